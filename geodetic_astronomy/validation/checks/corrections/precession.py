"""Rigorous precession and the obliquity."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import FK4NoETerms
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy.corrections.precession import (
    mean_obliquity,
    precess,
    precession_lieske,
    precession_matrix,
    precession_newcomb,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd, miss, rad, rotation_between, unit_vector
from geodetic_astronomy.validation._sample import Sample

_J2000 = Time("J2000")


def _by_astropy(ra: Quantity, dec: Quantity, start: Time, end: Time) -> np.ndarray:
    """Precess one place at a time: astropy 6.1 takes no arrays of FK4 equinoxes."""
    places = (
        FK4NoETerms(*place, equinox=first).transform_to(FK4NoETerms(equinox=last))
        for *place, first, last in zip(ra, dec, start, end, strict=True)
    )
    return np.array([unit_vector(place.ra, place.dec) for place in places])


@check(precession_newcomb, oracle="astropy FK4NoETerms", domain="1700-2100", bound=1 * u.uas)
def newcomb_angles(sample: Sample) -> Quantity:
    sample.size = 60
    (ra, dec), start, end = sample.sky(), sample.times(1700, 2100), sample.times(1700, 2100)
    zeta, z, theta = map(rad, precession_newcomb(start, end))
    matrix = erfa.rz(-z, erfa.ry(theta, erfa.rz(-zeta, np.eye(3))))
    return (
        erfa.sepp(erfa.rxp(matrix, unit_vector(ra, dec)), _by_astropy(ra, dec, start, end)) * u.rad
    )


@check(precession_lieske, oracle="erfa.prec76", domain="1000-3000", bound=1 * u.uas)
def lieske_angles(sample: Sample) -> Quantity:
    end = sample.times(1000, 3000)
    return Quantity(precession_lieske(end)) - erfa.prec76(erfa.DJ00, 0, *jd(end)) * u.rad


@check(precession_matrix, oracle="erfa.pmat76", domain="1000-3000", bound=1 * u.uas)
def lieske_matrix(sample: Sample) -> Quantity:
    end = sample.times(1000, 3000)
    ours = precession_matrix(_J2000, end, constant_system="iau1976")
    return rotation_between(ours, erfa.pmat76(*jd(end)))


@check(
    precess,
    oracle="astropy FK4NoETerms",
    domain="the whole sky; both equinoxes in 1800-2050",
    bound=1 * u.mas,
    note="astropy goes straight between the equinoxes, and this package through B1950.",
)
def newcomb_place(sample: Sample) -> Quantity:
    sample.size = 60
    (ra, dec), start, end = sample.sky(), sample.times(1800, 2050), sample.times(1800, 2050)
    ours = precess(ra, dec, start, end, constant_system="newcomb")
    return miss(ours, _by_astropy(ra, dec, start, end))


@check(
    precession_matrix,
    oracle="erfa.ltp, the long-term precession",
    domain="from J2000 to 1800-2100",
    bound={"newcomb": 2 * u.arcsec, "iau1976": 0.7 * u.arcsec, "iau2006": 2.5 * u.mas},
    kind="model",
)
def against_today(sample: Sample, system: str) -> Errors:
    end = sample.times(1800, 2100)
    ours = precession_matrix(_J2000, end, constant_system=system)
    return Errors(rotation_between(ours, erfa.ltp(end.jyear)), end.jyear, "year")


@check(mean_obliquity, oracle="erfa.obl80", domain="1000-3000", bound=1 * u.uas)
def obliquity_iau1976(sample: Sample) -> Quantity:
    time = sample.times(1000, 3000)
    return mean_obliquity(time, constant_system="iau1976") - erfa.obl80(*jd(time)) * u.rad


@check(
    mean_obliquity,
    oracle="erfa.obl06",
    domain="1700-2100",
    bound={"newcomb": 0.1 * u.arcsec, "iau1976": 0.1 * u.arcsec},
    kind="model",
)
def obliquity_against_today(sample: Sample, system: str) -> Errors:
    time = sample.times(1700, 2100)
    error = mean_obliquity(time, constant_system=system) - erfa.obl06(*jd(time)) * u.rad
    return Errors(error, time.jyear, "year")
