"""True and mean solar time, and the equation of time."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.earth.orientation import terrestrial_time
from geodetic_astronomy.time.solar import (
    equation_of_time,
    equation_of_time_series,
    mean_solar_time,
    true_solar_time,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd, rad
from geodetic_astronomy.validation._sample import Sample

_ORACLE = "erfa.era00 less the Sun's right ascension from erfa.apci13, ab and c2i06a"
_SHARED = "The Earth's orbit is erfa.epv00 on both sides."


def _in_time(angle: Floats) -> Quantity:
    return erfa.anpm(angle) / erfa.D2PI * u.d


def _in_arc(time: Quantity) -> Floats:
    return time.to_value(u.d) * erfa.D2PI


def _mean_hour_angle(ut1: Time) -> Floats:
    return erfa.D2PI * (ut1.jd1 % 1 + ut1.jd2)


def _true_hour_angle(ut1: Time) -> Floats:
    """Go by way of the celestial intermediate origin, with no equinox and no sidereal time."""
    tt = jd(terrestrial_time(ut1))
    astrom, _ = erfa.apci13(*tt)
    helio, bary, _ = erfa.ufunc.epv00(*tt)
    delay = (astrom["em"] / erfa.DC)[:, np.newaxis]
    _, sun = erfa.pn(-helio["p"] - (bary["v"] - helio["v"]) * delay)
    seen = erfa.ab(sun, astrom["v"], astrom["em"], astrom["bm1"])
    return erfa.era00(*jd(ut1)) - erfa.c2s(erfa.rxp(astrom["bpn"], seen))[0]


def _times(sample: Sample, first: float, last: float) -> Time:
    sample.size = 120
    return sample.times(first, last, "ut1")


@check(
    equation_of_time,
    oracle=_ORACLE,
    domain="1700-2020",
    bound={"iau2006": 0.01 * u.ms, "iau1976": 0.18 * u.ms, "newcomb": 3.1 * u.ms},
    note=_SHARED,
)
def equation(sample: Sample, system: str) -> Quantity:
    time = _times(sample, 1700, 2020)
    expected = _in_time(_true_hour_angle(time) - _mean_hour_angle(time))
    return equation_of_time(time, constant_system=system) - expected


@check(
    equation_of_time_series,
    oracle=_ORACLE,
    domain="1900-2020",
    bound={"true longitude": 35 * u.s, "as printed": 60 * u.s},
    kind="approximation",
)
def series(sample: Sample, form: str) -> Errors:
    time = _times(sample, 1900, 2020)
    expected = _in_time(_true_hour_angle(time) - _mean_hour_angle(time))
    ours = equation_of_time_series(time, true_longitude=form == "true longitude")
    return Errors(ours - expected, time.jyear % 1, "fraction of the year")


@check(true_solar_time, oracle=_ORACLE, domain="1700-2020", bound=0.01 * u.ms, note=_SHARED)
def true_time(sample: Sample) -> Quantity:
    time, east = _times(sample, 1700, 2020), sample.longitudes()
    ours = _in_arc(true_solar_time(time, east))
    return _in_time(ours - np.pi - _true_hour_angle(time) - rad(east))


@check(mean_solar_time, oracle="the Julian date of UT1", domain="1700-2020", bound=1 * u.us)
def mean_time(sample: Sample) -> Quantity:
    time, east = sample.times(1700, 2020, "ut1"), sample.longitudes()
    ours = _in_arc(mean_solar_time(time, east))
    return _in_time(ours - np.pi - _mean_hour_angle(time) - rad(east))
