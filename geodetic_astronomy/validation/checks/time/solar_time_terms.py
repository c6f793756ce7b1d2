"""The two terms of the equation of time, without the higher ones that hide their coefficients."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time

from geodetic_astronomy.time.solar import equation_of_time_series
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd
from geodetic_astronomy.validation._sample import Sample


@check(
    equation_of_time_series,
    oracle="tan²(ε/2) sin 2L − 2e sin M, from erfa.obl80, plan94 and the fundamental arguments",
    domain="1890, when the perigee was where the series has it",
    bound=3 * u.s,
    kind="approximation",
    note="The coefficients are rounded to 6 s.",
)
def leading_terms(sample: Sample) -> Errors:
    day = np.arange(366)
    time = Time(2411368.5, day, format="jd", scale="ut1")
    t, distance = (time.jyear - 2000) / 100, erfa.pm(erfa.plan94(*jd(time), 3)["p"])
    e = np.ptp(distance) / (distance.max() + distance.min())
    mean = erfa.faf03(t) + erfa.faom03(t) - erfa.fad03(t)
    reduction = np.tan(erfa.obl80(*jd(time)) / 2) ** 2 * np.sin(2 * mean)
    expected = (reduction - 2 * e * np.sin(erfa.falp03(t))) / erfa.DS2R * u.s
    ours = equation_of_time_series(time, true_longitude=False)
    return Errors(ours - expected, day, "day of the year")
