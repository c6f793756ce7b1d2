"""Level, pivots, collimation and mire of a transit instrument."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.instruments import transit_calibration as calibration
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import rad
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._meridian_model import (
    ORACLE,
    Instrument,
    as_angle,
    coin,
    root,
    small,
)


@check(
    calibration.level_inclination,
    oracle="the highest point of a simulated curved tube",
    domain="inclination and error of the level to 10″, either position first",
    bound={"end": 1 * u.uas, "middle": 1 * u.uas},
)
def level(sample: Sample, zero: str) -> Quantity:
    i, error = small(sample, 10 * u.arcsec), small(sample, 10 * u.arcsec)
    division, half = sample.uniform(1, 3) * u.arcsec, sample.uniform(21, 25)
    readings, first = [], np.where(coin(sample), 1, -1)
    for westward in (first, -first):
        tube = erfa.ry(rad(i + westward * error), np.eye(3))  # x points west

        def slope(arc: Floats, tube: Floats = tube) -> Floats:
            return erfa.rxp(tube, erfa.s2c(0, -arc))[..., 2]

        bubble = root(slope, 0.0) / rad(division)
        ends = np.array([bubble + half, bubble - half])
        readings += list(ends * [[1], [-1]] if zero == "middle" else 50 + westward * ends)
    west, east, west_reversed, east_reversed = readings
    found = calibration.level_inclination(
        west, east, west_reversed, east_reversed, division, zero=zero
    )
    return found - i


@check(
    calibration.pivot_inequality,
    oracle="circles lying in V-shaped bearings, under a level with V-shaped feet",
    domain="radii differing by up to 5 µm on an axis of 0.5 m, bearings of 60° to 120°",
    bound=1 * u.uas,
)
def unequal_pivots(sample: Sample) -> Quantity:
    radii, step = 0.02 + sample.uniform(-5e-6, 5e-6) * [[0], [1]], sample.uniform(-2e-5, 2e-5)
    rise = 1 / np.sin(np.radians(sample.uniform(30, 60)))
    true, read = [], []
    for west, east in (radii, radii[::-1]):
        centres = np.array([step + west * rise, east * rise])
        tops = centres + np.array([west, east]) * rise
        true.append(np.arctan2(centres[0] - centres[1], 0.5) * u.rad)
        read.append(np.arctan2(tops[0] - tops[1], 0.5) * u.rad)
    x, first, second = calibration.pivot_inequality(*read)
    return Quantity([first - true[0], second - true[1], x - (true[0] - read[0])])


@check(
    calibration.pivot_irregularities,
    oracle="a mark turned about a wobbling axis, by erfa.rv2m",
    domain="a mark 20″ off the axis, wobbles to 1″ with two and three waves to the turn",
    bound=1 * u.uas,
)
def irregular_pivots(sample: Sample) -> Quantity:
    z, errors = np.radians(np.arange(0, 360, 15)), []
    for a, b, phase in sample.rng.uniform(-1, 1, (20, 3)):
        up, south = a * np.cos(2 * z + phase) * u.arcsec, b * np.sin(3 * z - phase) * u.arcsec
        one = Instrument(z, z, False, up + 3 * u.arcsec, south - 5 * u.arcsec, z)
        offset = rad(20 * u.arcsec) * erfa.s2c(0, 3 * phase)
        mark = one.west_end + erfa.rxp(erfa.rv2m(erfa.sxp(z, [0.0, 1, 0])), offset)
        found = calibration.pivot_irregularities(z * u.rad, mark[:, 2] * u.rad, -mark[:, 0] * u.rad)
        errors += [found.inclination - up, found.azimuth_error - south]
    return Quantity(errors)


def _on_mark(one: Instrument, az: Quantity, screw: Quantity) -> tuple[Floats, Floats]:
    """Read a mark on the horizon in both positions; the middle wire reads 10."""
    mark = erfa.s2c(rad(az), 0)
    first, second = (erfa.sepp(mark, end) - np.pi / 2 for end in (one.west_end, -one.west_end))
    return 10 + (first - rad(one.c)) / rad(screw), 10 + (second - rad(one.c)) / rad(screw)


@check(
    calibration.collimation_from_collimator,
    also=[calibration.azimuth_change_from_mire],
    oracle=ORACLE,
    domain="marks north and south, constants to 15″",
    bound=1 * u.uas,
)
def collimator_and_mire(sample: Sample) -> Quantity:
    one, north = Instrument.drawn(sample, 15 * u.arcsec), coin(sample)
    az, screw = ~north * 180 * u.deg + small(sample, 1 * u.arcmin), 67 * u.arcsec
    later = one.but(k=small(sample, 15 * u.arcsec), c=small(sample, 15 * u.arcsec))
    first, second = _on_mark(one, az, screw), _on_mark(later, az, screw)
    side = np.where(north, "north", "south")
    change = calibration.azimuth_change_from_mire(*first, *second, screw, side=side)
    c = calibration.collimation_from_collimator(*first, 10, screw)
    return Quantity([c - one.c, change - (later.k - one.k)])


@check(
    calibration.collimation_from_nadir,
    oracle="a ray reflected in a horizontal mirror",
    domain="constants to 10′",
    bound=1 * u.uas,
)
def nadir(sample: Sample) -> Quantity:
    one = Instrument.drawn(sample, 10 * u.arcmin)
    axis = one.west_end
    down = erfa.pn(erfa.sxp(axis[:, 2], axis) - [0, 0, 1])[1]
    sight = erfa.sxp(np.cos(rad(one.c)), down) - erfa.sxp(np.sin(rad(one.c)), axis)
    # The objective inverts: what is seen farther east lies farther west in the focal plane.
    offset = erfa.sepp(sight * [-1, -1, 1], axis) - erfa.sepp(sight, axis)
    return calibration.collimation_from_nadir(offset * u.rad, one.i) - one.c


@check(
    calibration.collimation_from_polar_star,
    oracle=ORACLE,
    domain="|δ| ≤ 89°, any latitude, both culminations, constants to 15″",
    bound=0.2 * u.mas,
    kind="approximation",
)
def polar_star(sample: Sample) -> Errors:
    one, ra = Instrument.drawn(sample, 15 * u.arcsec), sample.longitudes()
    other = one.but(c=-one.c, i=small(sample, 15 * u.arcsec))
    first, second = (each.clock(ra) % (1 * u.day) for each in (one, other))
    found = calibration.collimation_from_polar_star(
        first, second, one.dec, one.latitude, one.i, other.i, culmination=one.culmination
    )
    return Errors(as_angle(found) - one.c, one.dec, "declination")
