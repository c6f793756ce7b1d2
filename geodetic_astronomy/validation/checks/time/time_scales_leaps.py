"""UTC through the days that end in a step, and UT1 − UTC from a given ΔT."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy.earth.orientation import EarthOrientation, orientation_parameters
from geodetic_astronomy.time.scales import time_in_scale
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import jd
from geodetic_astronomy.validation._sample import Sample


@check(
    time_in_scale,
    oracle="erfa.tttai and taiutc",
    domain="the day before and the day after every leap second from 1972 to 2016",
    bound=1 * u.ns,
)
def days_with_a_leap_second(sample: Sample) -> Quantity:
    table = erfa.leap_seconds.get()
    table = table[(table["tai_utc"] > 10) & (table["year"] <= 2017)]
    days = np.add(*erfa.cal2jd(table["year"], table["month"], 1))[:, np.newaxis]
    tt = Time(days, sample.uniform(-1, 1), format="jd", scale="tt")
    ours, (day, part) = time_in_scale(tt, "utc"), erfa.taiutc(*erfa.tttai(*jd(tt)))
    return ((ours.jd1 - day) + (ours.jd2 - part)) * u.d


@check(
    orientation_parameters,
    oracle="erfa.dat and TT − TAI",
    domain="UT1 − UTC from a ΔT that the user gives, 1962-2020",
    bound=1 * u.ns,
)
def given_delta_t(sample: Sample) -> Quantity:
    utc = sample.times(1962.1, 2020, "utc")
    lead = erfa.TTMTAI + erfa.dat(*erfa.jd2cal(*jd(utc)))
    expected = sample.uniform(-0.9, 0.9) * u.s
    with EarthOrientation(delta_t=lead * u.s - expected).use():
        return orientation_parameters(utc).ut1_minus_utc - expected
