"""Position lines, the run of a ship, and fixes."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.determinations.navigation import (
    dead_reckoning,
    intercept_fix,
    position_line,
    running_fix,
    two_body_fix,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import miss, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._simulated import signs, star_at

_SIMULATED = "sights simulated with erfa.ae2hd"


def _sight(
    az: Quantity, alt: Quantity, latitude: Quantity, longitude: Quantity
) -> tuple[Quantity, Quantity, Quantity]:
    """Give the Greenwich hour angle, the declination and the altitude."""
    ha, dec = star_at(az, alt, latitude)
    return ha - longitude, dec, alt


def _two_bodies(sample: Sample, highest: float = 88) -> list[tuple[Quantity, Quantity]]:
    az = sample.longitudes()
    apart = sample.uniform(20, 160, 90) * signs(sample) * u.deg
    return [(each, sample.uniform(5, highest) * u.deg) for each in (az, az + apart)]


def _sailed(
    latitude: Quantity, longitude: Quantity, course: Quantity, miles: np.ndarray
) -> tuple[Quantity, Quantity]:
    """Integrate the easting along the run, by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    arc = miles * u.arcmin
    passed = latitude + arc * np.cos(course) * (nodes[:, np.newaxis] + 1) / 2
    easting = arc * np.sin(course) * (weights / 2 @ (1 / np.cos(passed)).value)
    return latitude + arc * np.cos(course), longitude + easting


@check(
    dead_reckoning,
    oracle="quadrature of the course",
    domain="|φ| ≤ 80°, any course, ±400 nautical miles",
    bound=1 * u.uas,
)
def rhumb_line(sample: Sample) -> Quantity:
    start, miles = sample.sky(80)[::-1], sample.uniform(-400, 400, 0)
    course = sample.uniform(0, 360, 90, 90 + 1e-7, 180, 270) * u.deg
    found = dead_reckoning(*start, course, miles * 1852 * u.m)
    return miss(found[::-1], unit_vector(*_sailed(*start, course, miles)[::-1]))


@check(position_line, oracle=_SIMULATED, domain="any station", bound=1 * u.uas)
def intercept(sample: Sample) -> Quantity:
    station, (az, alt) = sample.sky()[::-1], _two_bodies(sample)[0]
    towards = sample.uniform(-60, 60) * u.arcmin
    gha, dec, _ = _sight(az, alt, *station)
    line = position_line(gha, dec, alt + towards, *station)
    return Quantity([line.intercept - towards, turn(line.az - az), line.alt - alt])


@check(
    intercept_fix,
    oracle=_SIMULATED,
    domain="two lines crossing at 20° or more, h ≤ 70°, assumed position to 15′ off",
    bound=4 * u.arcsec,
    kind="approximation",
)
def crossed_lines(sample: Sample) -> Errors:
    sample.size = 40
    (longitude, latitude), off = sample.sky(), sample.uniform(0, 15) * u.arcmin
    az, alt = (Quantity(pair) for pair in zip(*_two_bodies(sample, 70), strict=True))
    sights = _sight(az, alt, latitude, longitude)
    west, assumed, _ = _sight(sample.longitudes(), 90 * u.deg - off, latitude, longitude)
    lines = position_line(*sights, assumed, -west)
    found = [
        Quantity(intercept_fix(lines.intercept[:, i], lines.az[:, i], assumed[i], -west[i]))
        for i in range(sample.size)
    ]
    errors = miss(Quantity(found).T[::-1], unit_vector(longitude, latitude))
    return Errors(errors, off, "distance of the assumed position")


@check(
    two_body_fix,
    oracle=_SIMULATED + "; the other root by reflection",
    domain="any station, lines crossing at 20° or more",
    bound=1 * u.uas,
)
def both_roots(sample: Sample) -> Quantity:
    (longitude, latitude), bodies = sample.sky(), _two_bodies(sample)
    first, second = (_sight(*body, latitude, longitude) for body in bodies)
    fix, zenith = two_body_fix(*first, *second), unit_vector(longitude, latitude)
    normal = erfa.pn(erfa.pxp(*(unit_vector(-gha, dec) for gha, dec, _ in (first, second))))[1]
    mirrored = zenith - erfa.sxp(2 * erfa.pdp(zenith, normal), normal)
    north = zenith[:, 2:] >= mirrored[:, 2:]
    apart = np.abs(turn(bodies[1][0] - bodies[0][0]))
    return Quantity(
        [
            miss(fix.northern[::-1], np.where(north, zenith, mirrored)),
            miss(fix.southern[::-1], np.where(north, mirrored, zenith)),
            fix.crossing_angle - np.minimum(apart, 180 * u.deg - apart),
        ]
    )


@check(
    running_fix,
    oracle=_SIMULATED + " from both ends of a run found by quadrature",
    domain="|φ| ≤ 75°, runs to 100 nautical miles, h ≤ 80°, start to 20′ off",
    bound=1 * u.uas,
)
def with_a_run(sample: Sample) -> Quantity:
    start, course, miles = sample.sky(75)[::-1], sample.longitudes(), sample.uniform(0, 100)
    end, (first, second) = _sailed(*start, course, miles), _two_bodies(sample, 80)
    latitude, longitude = (each + sample.uniform(-20, 20) * u.arcmin for each in end)
    sights = _sight(*first, *start) + _sight(*second, *end)
    found = running_fix(*sights, latitude, longitude, course, miles * 1852 * u.m)
    return miss(found[::-1], unit_vector(*end[::-1]))
