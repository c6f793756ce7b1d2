"""Mean and apparent sidereal time."""

import astropy.units as u
import erfa
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy.earth.orientation import terrestrial_time
from geodetic_astronomy.time.sidereal import (
    apparent_sidereal_time,
    equation_of_the_equinoxes,
    mean_sidereal_time,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd, turn
from geodetic_astronomy.validation._sample import Sample


def _tt(ut1: Time) -> tuple[float, float]:
    return jd(terrestrial_time(ut1))


@check(mean_sidereal_time, oracle="erfa.gmst82", domain="1700-2020", bound=10 * u.uas)
def mean_iau1982(sample: Sample) -> Quantity:
    time, east = sample.times(1700, 2020, "ut1"), sample.longitudes()
    ours = mean_sidereal_time(time, east, constant_system="iau1976")
    return turn(ours - east - erfa.gmst82(*jd(time)) * u.rad)


@check(
    mean_sidereal_time,
    oracle="erfa.gmst82 less the equinox correction of FK4",
    domain="1700-2020",
    bound=2 * u.mas,
    note="The IAU 1982 expression is Newcomb's plus 0.035 s at 1950 and 0.085 s a century, "
    "and 0.0002 s times the square of the centuries from 2000. Its cubic term remains.",
)
def mean_newcomb(sample: Sample) -> Quantity:
    time = sample.times(1700, 2020, "ut1")
    t = (time.jyear - 2000) / 100
    correction = (0.035 + 0.085 * (t + 0.5) + 0.0002 * t**2) * 15 * u.arcsec
    ours = mean_sidereal_time(time, constant_system="newcomb")
    return turn(ours + correction - erfa.gmst82(*jd(time)) * u.rad)


@check(equation_of_the_equinoxes, oracle="erfa.eqeq94", domain="1700-2100", bound=5 * u.uas)
def equinoxes_iau1994(sample: Sample) -> Quantity:
    time = sample.times(1700, 2100)
    ours = equation_of_the_equinoxes(time, constant_system="iau1976")
    return ours - erfa.eqeq94(*jd(time)) * u.rad


@check(
    apparent_sidereal_time,
    oracle="erfa.gst06a",
    domain="1700-2020",
    bound=1 * u.uas,
    note="The models are ERFA's; this checks how they are put together.",
)
def apparent_iau2006(sample: Sample) -> Quantity:
    time, east = sample.times(1700, 2020, "ut1"), sample.longitudes()
    expected = erfa.gst06a(*jd(time), *_tt(time)) * u.rad
    return turn(apparent_sidereal_time(time, east) - east - expected)


@check(
    apparent_sidereal_time,
    oracle="erfa.gst06a",
    domain="1900-2020",
    bound={"newcomb": 1.6 * u.arcsec, "iau1976": 0.35 * u.arcsec},
    kind="model",
    note="Each system's equinox differs; its star places differ with it, so hour angles agree.",
)
def apparent_against_today(sample: Sample, system: str) -> Errors:
    time = sample.times(1900, 2020, "ut1")
    ours = apparent_sidereal_time(time, constant_system=system)
    return Errors(turn(ours - erfa.gst06a(*jd(time), *_tt(time)) * u.rad), time.jyear, "year")
