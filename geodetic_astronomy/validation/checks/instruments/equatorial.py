"""The equatorial mount and its micrometers, against models made of ERFA's vectors."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.instruments import equatorial, micrometers, polar_axis, ring_micrometer
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import rad, turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._air import refco

MOUNT = "a mount as a tilted and turned horizon in erfa.ae2hd"
TUBE = "a tube on two axes, as vectors"
FOCUS = "wires in the focal plane of erfa.tpxes"
RING = "points of a small circle, as vectors"
ARCMIN = np.radians(1 / 60)


def _line_of_sight(hour: Floats, along: Floats, collimation: Floats) -> tuple[Floats, Floats]:
    """Give hour angle and declination; ``along`` runs on through the pole on the other side."""
    counterweight = erfa.s2c(hour + np.pi / 2, 0.0)
    square = erfa.sxp(np.cos(collimation), erfa.s2c(hour, along))
    return erfa.c2s(square - erfa.sxp(np.sin(collimation), counterweight))


@check(
    equatorial.declination_circle_index,
    oracle=TUBE,
    domain="any declination, index errors to 20°",
    bound={"continuous": 1 * u.uas, "quadrants": 1 * u.uas},
)
def declination_index(sample: Sample, numbering: str) -> Quantity:
    along, index = rad(sample.latitudes()), np.radians(sample.uniform(-20, 20))
    dec = _line_of_sight(np.pi, np.pi - along, 0.0)[1]
    reverse = erfa.anp(np.pi - along - index)
    reverse = reverse if numbering == "continuous" else np.pi - reverse
    found = equatorial.declination_circle_index(
        erfa.anp(along - index) * u.rad, reverse * u.rad, numbering=numbering
    )
    return Quantity([found.index_correction - index * u.rad, found.dec - dec * u.rad])


@check(
    equatorial.hour_circle_errors_first_order,
    oracle=TUBE,
    domain="|δ| ≤ 70°, collimation to 30′, any index error",
    bound=0.18 * u.arcsec,
    kind="approximation",
)
def hour_circle(sample: Sample) -> Errors:
    along, c = rad(sample.latitudes(70)), sample.uniform(-30, 30) * ARCMIN
    index, first, second = rad(sample.longitudes()), *(sample.uniform(-1, 1) for _ in range(2))
    east, dec = _line_of_sight(first, along, c)
    west, _ = _line_of_sight(second + np.pi, np.pi - along, c)
    two_indices = sample.rng.integers(2, size=sample.size)
    given = east, first - index, west, second + np.pi * two_indices - index, dec
    found = equatorial.hour_circle_errors_first_order(*given * u.rad)
    errors = [turn(found.index_correction - index * u.rad), found.collimation - c * u.rad]
    return Errors(Quantity(errors), np.degrees(dec) * u.deg, "declination")


@check(equatorial.field_diameter, oracle="erfa.seps", domain="to 12 hours", bound=1 * u.uas)
def field_diameter(sample: Sample) -> Quantity:
    t, dec = sample.uniform(0, 3) * u.rad, sample.latitudes()
    return equatorial.field_diameter(t, dec) - erfa.seps(0, rad(dec), rad(t), rad(dec)) * u.rad


@check(
    equatorial.field_diameter_first_order,
    oracle="erfa.seps",
    domain="fields to 30′, |δ| ≤ 80°",
    bound=0.18 * u.arcsec,
    kind="approximation",
)
def field_diameter_first_order(sample: Sample) -> Errors:
    dec = sample.latitudes(80)
    t = sample.uniform(1, 120) / np.cos(rad(dec))
    exact = erfa.seps(0, rad(dec), np.radians(t / 240), rad(dec)) * u.rad
    return Errors(equatorial.field_diameter_first_order(t * u.s, dec) - exact, dec, "declination")


def _by_mount(ha: Floats, dec: Floats, mount: Any, air: Atmosphere | None = None) -> Floats:
    """Give the declination circle's reading. ``mount`` is the latitude and the two errors."""
    phi, d_az, d_alt = mount
    az, alt = erfa.hd2ae(ha, dec, phi)
    if air is not None:
        (a, b), true = refco(air), alt
        for _ in range(5):
            alt = true + a / np.tan(alt) + b / np.tan(alt) ** 3
    return erfa.ae2hd(az - d_az, alt, phi + np.where(phi < 0, -d_alt, d_alt))[1]


def _axis_error(found: polar_axis.PolarAxis, mount: Any) -> Quantity:
    phi, d_az, d_alt = mount
    ha, dec = erfa.ae2hd(d_az + np.pi * (phi < 0), np.abs(phi) + d_alt, phi)
    apart = erfa.seps(ha, dec, 0, np.where(phi < 0, -np.pi, np.pi) / 2)
    truth = [d_az, d_alt, apart * np.sin(ha), apart * np.cos(ha)] * u.rad
    errors = Quantity([found.d_az, found.d_alt, found.west, found.above]) - truth
    errors[0] *= np.cos(phi)
    return errors


def _mounts(sample: Sample, lowest: float, arcmin: float) -> Floats:
    phi = np.radians(sample.uniform(lowest, 85)) * np.resize([1, -1], sample.size)
    return np.array([phi, *(sample.uniform(-arcmin, arcmin) * ARCMIN for _ in range(2))])


def _aligned(sample: Sample, weather: str, lowest: float, observe: Any) -> Quantity:
    sample.size = 10
    air = Atmosphere(1010 * u.hPa, 5 * u.deg_C) if weather == "air" else None
    return Quantity([_axis_error(observe(m, air), m) for m in _mounts(sample, lowest, 180).T])


def _east_and_south(phi: float) -> tuple[Floats, Floats]:
    return erfa.ae2hd(np.radians([90, 180, 290]), np.radians([35, 60, 40]), phi)


IN_AIR = "In air the oracle refracts by erfa.refco, and the formula by the ray trace."


@check(
    polar_axis.polar_axis_from_circles,
    oracle=MOUNT,
    domain="|φ| ≤ 85°, errors to 3°",
    bound={"vacuum": 1 * u.uas, "air": 0.0055 * u.arcsec},
    note=IN_AIR,
)
def axis_from_circles(sample: Sample, weather: str) -> Quantity:
    def observe(mount: Floats, air: Atmosphere | None) -> polar_axis.PolarAxis:
        stars = _east_and_south(mount[0])
        ha, dec, reading = [*stars, _by_mount(*stars, mount, air)] * u.rad
        return polar_axis.polar_axis_from_circles(ha, dec, reading, mount[0] * u.rad, air)

    return _aligned(sample, weather, 0, observe)


@check(
    polar_axis.polar_axis_from_drift,
    oracle=MOUNT,
    domain="|φ| ≤ 85°, errors to 3°, drifts of 20 minutes",
    bound={"vacuum": 1 * u.uas, "air": 0.021 * u.arcsec},
    note=IN_AIR,
)
def axis_from_drift(sample: Sample, weather: str) -> Quantity:
    def observe(mount: Floats, air: Atmosphere | None) -> polar_axis.PolarAxis:
        start, dec = _east_and_south(mount[0])
        end = start + np.radians(5)
        drift = _by_mount(end, dec, mount, air) - _by_mount(start, dec, mount, air)
        start, end, dec, drift = [start, end, dec, drift] * u.rad
        return polar_axis.polar_axis_from_drift(start, end, dec, drift, mount[0] * u.rad, air)

    return _aligned(sample, weather, 0, observe)


@check(
    polar_axis.polar_axis_from_three_stars,
    oracle=MOUNT,
    domain="25° ≤ |φ| ≤ 85°, errors to 3°, stars 6° from the pole",
    bound={"vacuum": 1 * u.uas, "air": 0.02 * u.arcsec},
    note=IN_AIR,
)
def axis_from_three_stars(sample: Sample, weather: str) -> Quantity:
    def observe(mount: Floats, air: Atmosphere | None) -> polar_axis.PolarAxis:
        ha, dec = np.radians([10, -100, 165]), np.radians([84, 84.1, 83.8]) * np.sign(mount[0])
        ha, dec, offset = [ha, dec, _by_mount(ha, dec, mount, air) - dec[0]] * u.rad
        return polar_axis.polar_axis_from_three_stars(ha, dec, offset, mount[0] * u.rad, air)

    return _aligned(sample, weather, 25, observe)


@check(
    polar_axis.polar_axis_from_drift_first_order,
    oracle=MOUNT,
    domain="|φ| ≤ 85°, |δ| ≤ 70°, errors to 5′, no refraction",
    bound=0.63 * u.arcsec,
    kind="approximation",
)
def axis_from_drift_first_order(sample: Sample) -> Errors:
    mount, dec, given = _mounts(sample, 0, 5), sample.latitudes(70), []
    for middle in (0, np.pi / 2):
        half = np.radians(sample.uniform(7.5, 30))
        ends = [_by_mount(middle + each, rad(dec), mount) for each in (-half, half)]
        given += [(ends[1] - ends[0]) * u.rad, 2 * half * u.rad]
    found = polar_axis.polar_axis_from_drift_first_order(*[*given, mount[0] * u.rad])
    return Errors(_axis_error(found, mount), dec, "declination")


@check(
    polar_axis.polar_axis_from_three_stars_first_order,
    oracle=MOUNT,
    domain="|φ| ≤ 85°, stars 3° from the pole, errors to 5′, no refraction",
    bound=5.6 * u.arcsec,
    kind="approximation",
)
def axis_from_three_stars_first_order(sample: Sample) -> Errors:
    mount = _mounts(sample, 5, 5)
    dec = np.radians([sample.uniform(86.8, 87.2) for _ in range(3)]) * np.sign(mount[0])
    offset = _by_mount(np.radians([[0], [90], [180]]), dec, mount) - dec[1]
    found = polar_axis.polar_axis_from_three_stars_first_order(
        dec.T * u.rad, offset.T * u.rad, mount[0] * u.rad
    )
    return Errors(_axis_error(found, mount), np.hypot(found.west, found.above), "error of the axis")


#: A turn of the screw, in focal lengths.
PITCH = 1e-4


@check(
    micrometers.filar_differences,
    oracle=FOCUS,
    domain="|δ| ≤ 85°, a field of 20′",
    bound=4.3 * u.mas,
    kind="approximation",
)
def filar_differences(sample: Sample) -> Errors:
    ha, centre = rad(sample.longitudes()), rad(sample.latitudes(85))
    star = rad(sample.longitudes())
    ra = np.array([star + sample.uniform(-60, 60) * ARCMIN, star])
    dec = centre + np.array([sample.uniform(-10, 10) for _ in range(2)]) * ARCMIN
    times, turns = erfa.anp(ra + ha) * u.rad, erfa.tpxes(0, dec, 0, centre)[1] / PITCH + 30
    found = micrometers.filar_differences(times[0], turns[0], times[1], turns[1], PITCH * u.rad)
    errors = Quantity(found) - [ra[0] - ra[1], dec[0] - dec[1]] * u.rad
    return Errors(errors, (dec[0] - dec[1]) / ARCMIN * u.arcmin, "difference of declination")


@check(
    micrometers.screw_value_from_declinations,
    also=[micrometers.screw_value_from_transits],
    oracle=FOCUS,
    domain="|δ| ≤ 89°, a field of 20′; relative error",
    bound=3.2e-06 * u.one,
    kind="approximation",
)
def screw_value(sample: Sample) -> Errors:
    sample.size, errors = 30, []
    centres, across = sample.latitudes(89), np.linspace(-10, 10, 5) * ARCMIN
    for centre in rad(centres):
        turns = erfa.tpxes(0, centre + across, 0, centre)[1] / PITCH + 30
        first = micrometers.screw_value_from_declinations((centre + across) * u.rad, turns)
        t = across / np.cos(centre)
        turns = erfa.tpxes(t, centre, 0, centre)[0] / PITCH + 30
        second = micrometers.screw_value_from_transits(t * u.rad, turns, centre * u.rad)
        errors.append([rad(each.screw_value) / PITCH - 1 for each in (first, second)])
    return Errors(np.transpose(errors) * u.one, centres, "declination")


@check(
    micrometers.filar_orientation_error_first_order,
    oracle=FOCUS,
    domain="|δ| ≤ 70°, Δδ to 10′, tilts to 2°",
    bound=0.56 * u.mas,
    kind="approximation",
)
def filar_orientation(sample: Sample) -> Errors:
    centre, tilt = rad(sample.latitudes(70)), np.radians(sample.uniform(-2, 2))
    north = sample.uniform(-5, 5) * ARCMIN * [[1], [-1]]
    east = np.zeros_like(north)
    for _ in range(6):
        xi, eta = erfa.tpxes(east, centre + north, 0, centre)
        east = east - (xi * np.cos(tilt) - eta * np.sin(tilt)) / np.cos(centre)
    screw = erfa.tpxes(0, centre + north, 0, centre)[1] * np.cos(tilt)
    found = micrometers.filar_orientation_error_first_order(*[2 * north[0], centre, tilt] * u.rad)
    truth = [east[1] - east[0], screw[0] - screw[1] - 2 * north[0]] * u.rad
    return Errors(Quantity(found) - truth, np.degrees(tilt) * u.deg, "tilt")


def _pairs(sample: Sample, arcmin: float) -> tuple[Floats, Floats, Floats]:
    """Give the distance and position angle at the middle, and the pair's image, as ξ + iη."""
    middle = [rad(each) for each in sample.sky(89)]
    half = sample.uniform(0.1, arcmin) * ARCMIN / 2 * np.exp(1j * rad(sample.longitudes()))
    star, companion = (erfa.tpsts(each.real, each.imag, *middle) for each in (-half, half))
    return erfa.seps(*star, *companion), erfa.pas(*middle, *companion), 2 * half


@check(
    micrometers.filar_position_angle,
    oracle="erfa.pas",
    domain="any pair, zero and sense of the circle",
    bound=10 * u.uas,
)
def filar_position_angle(sample: Sample) -> Quantity:
    _, p, image = _pairs(sample, 20)
    zero, flips = rad(sample.longitudes()), sample.rng.integers(2, size=(3, sample.size))
    sense = 1 - 2 * flips[0]
    reading = zero + sense * np.arctan2(image.real, image.imag) + np.pi * flips[1]
    parallel = zero + sense * np.pi / 2 + np.pi * flips[2]
    quadrant = (p // (np.pi / 2) + 0.5) * np.pi / 2
    found = micrometers.filar_position_angle(
        reading * u.rad, parallel * u.rad, quadrant * u.rad, reverse=sense < 0
    )
    return turn(found - p * u.rad)


@check(
    micrometers.double_distance,
    also=[micrometers.filar_separation],
    oracle="erfa.seps and " + FOCUS,
    domain="pairs to 20′",
    bound=4.5 * u.mas,
    kind="approximation",
)
def filar_distance(sample: Sample) -> Errors:
    r, _, image = _pairs(sample, 20)
    turns, zero = np.abs(image) / PITCH * sample.rng.choice([-1, 1], sample.size), 30.2
    single = micrometers.filar_separation(zero + turns, zero, PITCH * u.rad)
    double = micrometers.double_distance(zero - turns, zero + turns, PITCH * u.rad)
    return Errors(Quantity([single, double]) - r * u.rad, r / ARCMIN * u.arcmin, "separation")


@check(
    micrometers.heliometer_measure,
    also=[micrometers.heliometer_constants],
    oracle="erfa.seps and erfa.pas; two images in the focal plane",
    domain="pairs to 1°, the constants from twenty others",
    bound=47 * u.mas,
    kind="approximation",
)
def heliometer(sample: Sample) -> Errors:
    r, p, image = _pairs(sample, 60)
    half_turn = sample.rng.integers(2, size=sample.size)
    slide = np.abs(image) / PITCH * (1 - 2 * half_turn)
    circle = (np.arctan2(image.real, image.imag) + np.pi * half_turn - 3.1) * u.rad
    first, second = 100 - slide, 100 + slide
    known = first[:20], second[:20], circle[:20], r[:20] * u.rad, p[:20] * u.rad
    scale, index, *_ = micrometers.heliometer_constants(*known)
    found = micrometers.heliometer_measure(first, second, circle, scale, index)
    errors = [found.separation - r * u.rad, turn(found.position_angle - p * u.rad) * r]
    return Errors(Quantity(errors), r / ARCMIN * u.arcmin, "separation")


def _ring(sample: Sample, r: Floats, limit: float) -> tuple[Floats, ...]:
    """Give the centre, and for a body and a star the half chord in time, declination and side."""
    centre = rad(sample.latitudes(limit))
    sides = np.where(sample.rng.integers(2, size=(2, sample.size)), 1, -1)
    psi = np.radians([sample.uniform(15, 35), sample.uniform(50, 70)])
    half, dec = erfa.tpsts(np.tan(r) * np.sin(psi), sides * np.tan(r) * np.cos(psi), 0, centre)
    return centre, half, dec, np.where(sides > 0, "north", "south")


def _ring_errors(sample: Sample, r: Floats, limit: float, differences: Any, radius: Any) -> Errors:
    centre, half, dec, sides = _ring(sample, r, limit)
    d_ra = sample.uniform(-60, 60) * ARCMIN
    middle = rad(sample.longitudes()) + np.array([d_ra, 0 * d_ra])
    times = erfa.anp([middle[i] + sign * half[i] for i in (0, 1) for sign in (-1, 1)]) * u.rad
    found = differences(*times, dec[1] * u.rad, r * u.rad, side=sides[0], star_side=sides[1])
    size = radius(*[2 * half[0], dec[0], 2 * half[1], dec[1]] * u.rad)
    errors = Quantity([*found, size]) - [d_ra, dec[0] - dec[1], r + 0 * d_ra] * u.rad
    return Errors(errors, np.degrees(centre) * u.deg, "declination")


@check(
    ring_micrometer.ring_differences,
    also=[ring_micrometer.ring_radius],
    oracle=RING,
    domain="|δ| ≤ 88°, radii of 3′ to 30′",
    bound=1 * u.uas,
)
def ring(sample: Sample) -> Quantity:
    exact = ring_micrometer.ring_differences, ring_micrometer.ring_radius
    return _ring_errors(sample, sample.uniform(3, 30) * ARCMIN, 88, *exact).errors


@check(
    ring_micrometer.ring_differences_first_order,
    also=[ring_micrometer.ring_radius_first_order],
    oracle=RING,
    domain="|δ| ≤ 80°",
    bound={"radius 10′": 5.5 * u.arcsec, "radius 10″": 1.5 * u.mas},
    kind="approximation",
)
def ring_first_order(sample: Sample, radius: str) -> Errors:
    flat = ring_micrometer.ring_differences_first_order, ring_micrometer.ring_radius_first_order
    return _ring_errors(sample, 10 * ARCMIN / (60 if "″" in radius else 1), 80, *flat)
