"""Annual parallax to the first order, and its measurement."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import Distance
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.annual_parallax import (
    annual_parallax_angle_first_order,
    annual_parallax_ecliptic_first_order,
    annual_parallax_equatorial_first_order,
    parallax_ellipse,
    trigonometric_parallax,
)
from geodetic_astronomy.corrections.distances import distance_from_annual_parallax
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, jd, miss, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample

_VARIANTS = "with the Sun's distance, or on a circle of 1 au"
_PARALLAX = 0.8 * u.arcsec


def _seen(lon: Quantity, lat: Quantity, earth: Floats) -> Floats:
    return erfa.pmpx(rad(lon), rad(lat), 0, 0, _PARALLAX.value, 0, 0, earth)


def _earth(sample: Sample) -> Floats:
    return erfa.epv00(*jd(sample.times(1901, 2099)))[0]["p"]


@check(
    annual_parallax_equatorial_first_order,
    oracle="erfa.pmpx",
    domain=f"|δ| ≤ 80°, a parallax of 0.8″, {_VARIANTS}",
    bound={"distance": 13 * u.uas, "circle": 17 * u.mas},
    kind="approximation",
)
def equatorial(sample: Sample, variant: str) -> Errors:
    (ra, dec), earth = sample.sky(80), _earth(sample)
    far = (erfa.pm(earth) if variant == "distance" else 1) * u.au
    shift = annual_parallax_equatorial_first_order(
        ra, dec, _PARALLAX, *angles(-earth), sun_distance=far
    )
    errors = miss((ra + shift.d_ra, dec + shift.d_dec), _seen(ra, dec, earth))
    return Errors(errors, dec, "declination")


@check(
    annual_parallax_ecliptic_first_order,
    also=[annual_parallax_angle_first_order],
    oracle="erfa.pmpx",
    domain="|β| ≤ 80°, a parallax of 0.8″; the place, and the length of the shift",
    bound=13 * u.uas,
    kind="approximation",
)
def ecliptic(sample: Sample) -> Errors:
    (lon, lat), sun_longitude, far = (
        sample.sky(80),
        sample.longitudes(),
        sample.uniform(0.983, 1.017),
    )
    sun = erfa.s2p(rad(sun_longitude), 0, far)
    seen, away = _seen(lon, lat, -sun), far * u.au
    shift = annual_parallax_ecliptic_first_order(
        lon, lat, _PARALLAX, sun_longitude, sun_distance=away
    )
    length = annual_parallax_angle_first_order(_PARALLAX, miss((lon, lat), sun), sun_distance=away)
    errors = [miss((lon + shift.d_lon, lat + shift.d_lat), seen), length - miss((lon, lat), seen)]
    return Errors(Quantity(errors), lat, "ecliptic latitude")


@check(
    parallax_ellipse,
    oracle="the greatest and least shifts by erfa.pmpx on a circular orbit",
    domain="any ecliptic latitude, a parallax of 0.8″",
    bound=5 * u.uas,
)
def ellipse(sample: Sample) -> Quantity:
    lon, lat = sample.sky()
    orbit = unit_vector(lon + np.arange(0, 360, 15)[:, np.newaxis] * u.deg, 0 * u.deg)
    shifts = miss((lon, lat), _seen(lon, lat, orbit))
    major, minor = parallax_ellipse(lat, _PARALLAX)
    return Quantity([major - shifts.max(axis=0), minor - shifts.min(axis=0)])


@check(
    trigonometric_parallax,
    oracle="places simulated by erfa.pmpx",
    domain="the whole sky, parallax to 0.8″, eight dates in three years, moving 0.1″ a year",
    bound=5 * u.uas,
)
def measured(sample: Sample) -> Quantity:
    sample.size, errors = 8, []
    time = sample.times(1960, 1963)
    earth, years = erfa.epv00(*jd(time))[0]["p"], time.jyear - time.jyear.mean()
    sun, motion = angles(-earth), rad([0.06, -0.08] * u.arcsec)
    for ra, dec, parallax in zip(*sample.sky(89.9), sample.uniform(0, 0.8), strict=True):
        star = rad(ra), rad(dec), motion[0] / np.cos(rad(dec)), motion[1], parallax, 0
        seen = angles(erfa.pmpx(*star, years, earth))
        fit = trigonometric_parallax(*seen, *sun, sun_distance=erfa.pm(earth) * u.au, time=time)
        errors += [fit.parallax - parallax * u.arcsec, miss(fit[2:4], unit_vector(ra, dec))]
        errors += [*(Quantity(fit[4:]) * u.yr - motion * u.rad), fit.sigma_parallax]
    return Quantity(errors)


@check(
    distance_from_annual_parallax,
    oracle="astropy's Distance",
    domain="1 µas to 1″",
    bound=1e-11 * u.one,
)
def distance(sample: Sample) -> Quantity:
    parallax = 10 ** sample.uniform(-6, 0) * u.arcsec
    return distance_from_annual_parallax(parallax) / Distance(parallax=parallax) - 1
