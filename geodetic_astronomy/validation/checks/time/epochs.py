"""Besselian and Julian epochs."""

import astropy.units as u
import erfa
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy.time.epochs import (
    besselian_epoch,
    julian_epoch,
    time_from_besselian_epoch,
    time_from_julian_epoch,
)
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import jd
from geodetic_astronomy.validation._sample import Sample

_YEARS = "the years −1000 to 3000"
_ROUNDING = 0.1 * u.ms


@check(besselian_epoch, oracle="erfa.epb", domain=_YEARS, bound=_ROUNDING)
def besselian(sample: Sample) -> Quantity:
    time = sample.times(-1000, 3000)
    return (besselian_epoch(time) - erfa.epb(*jd(time))) * u.yr


@check(julian_epoch, oracle="erfa.epj", domain=_YEARS, bound=_ROUNDING)
def julian(sample: Sample) -> Quantity:
    time = sample.times(-1000, 3000)
    return (julian_epoch(time) - erfa.epj(*jd(time))) * u.yr


@check(time_from_besselian_epoch, oracle="astropy Time, byear", domain=_YEARS, bound=_ROUNDING)
def from_besselian(sample: Sample) -> Quantity:
    epoch = sample.uniform(-1000, 3000, 1900, 1950)
    return (time_from_besselian_epoch(epoch) - Time(epoch, format="byear", scale="tt")).to(u.s)


@check(time_from_julian_epoch, oracle="astropy Time, jyear", domain=_YEARS, bound=_ROUNDING)
def from_julian(sample: Sample) -> Quantity:
    epoch = sample.uniform(-1000, 3000, 2000)
    return (time_from_julian_epoch(epoch) - Time(epoch, format="jyear", scale="tt")).to(u.s)
