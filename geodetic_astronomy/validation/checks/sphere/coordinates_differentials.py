"""The differentials of the conversions, against finite changes."""

from collections.abc import Callable
from typing import Any

import astropy.units as u
import erfa
import numpy as np

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.sphere.differentials import (
    displacement_first_order,
    ecliptic_differentials,
    equatorial_differentials,
    horizon_differentials,
    hour_angle_differentials,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import miss, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample

_DOMAIN = "changes of up to 10″, more than 5° from the pole of the result"


def _about_x(lon: Floats, lat: Floats, angle: Floats) -> tuple[Floats, Floats]:
    return erfa.c2s(erfa.rxp(erfa.rx(angle, np.eye(3)), erfa.s2c(lon, lat)))


def _about_x_backwards(lon: Floats, lat: Floats, angle: Floats) -> tuple[Floats, Floats]:
    return _about_x(lon, lat, -angle)


def _against_finite_changes(
    sample: Sample,
    function: Callable[..., Any],
    names: tuple[str, str, str],
    exact: Callable[..., Any],
    inverse: Callable[..., Any],
) -> Errors:
    (lon, lat), tilt = sample.sky(85), sample.latitudes()
    start = np.array([*inverse(rad(lon), rad(lat), rad(tilt)), rad(tilt)])
    changes = [sample.uniform(-10, 10) for _ in names] * u.arcsec
    d_lon, d_lat = function(*(start * u.rad), **dict(zip(names, changes, strict=True)))
    expected = erfa.s2c(*exact(*(start + rad(changes))))
    return Errors(miss((lon + d_lon, lat + d_lat), expected), lat, "latitude-like coordinate")


@check(
    horizon_differentials,
    oracle="erfa.hd2ae",
    domain=_DOMAIN,
    bound=12 * u.mas,
    kind="approximation",
)
def in_the_horizon(sample: Sample) -> Errors:
    names = "d_ha", "d_dec", "d_latitude"
    return _against_finite_changes(sample, horizon_differentials, names, erfa.hd2ae, erfa.ae2hd)


@check(
    hour_angle_differentials,
    oracle="erfa.ae2hd",
    domain=_DOMAIN,
    bound=10 * u.mas,
    kind="approximation",
)
def in_hour_angle(sample: Sample) -> Errors:
    names = "d_az", "d_alt", "d_latitude"
    return _against_finite_changes(sample, hour_angle_differentials, names, erfa.ae2hd, erfa.hd2ae)


@check(
    ecliptic_differentials, oracle="erfa.rx", domain=_DOMAIN, bound=7 * u.mas, kind="approximation"
)
def in_the_ecliptic(sample: Sample) -> Errors:
    names, ways = ("d_ra", "d_dec", "d_obliquity"), (_about_x, _about_x_backwards)
    return _against_finite_changes(sample, ecliptic_differentials, names, *ways)


@check(
    equatorial_differentials,
    oracle="erfa.rx",
    domain=_DOMAIN,
    bound=10 * u.mas,
    kind="approximation",
)
def in_the_equator(sample: Sample) -> Errors:
    names, ways = ("d_lon", "d_lat", "d_obliquity"), (_about_x_backwards, _about_x)
    return _against_finite_changes(sample, equatorial_differentials, names, *ways)


@check(
    displacement_first_order,
    oracle="a difference of vectors",
    domain="|k| ≤ 21″, |δ| < 85°",
    bound=10 * u.mas,
    kind="approximation",
)
def away_from_a_point(sample: Sample) -> Errors:
    (ra, dec), origin, size = sample.sky(85), sample.sky(), sample.uniform(-21, 21) * u.arcsec
    expected = unit_vector(ra, dec) - erfa.sxp(rad(size), unit_vector(*origin))
    d_ra, d_dec = displacement_first_order(ra, dec, *origin, size)
    return Errors(miss((ra + d_ra, dec + d_dec), expected), dec, "declination")
