"""Special positions of the daily motion, the parallactic angle and the rates."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.sphere.daily_motion import (
    azimuth_rate,
    parallactic_angle,
    parallactic_angle_from_horizon,
    zenith_distance_rate,
)
from geodetic_astronomy.sphere.special_positions import (
    Passage,
    almucantar_crossings,
    culminations,
    greatest_elongations,
    prime_vertical_crossings,
    rising_and_setting,
    vertical_crossings,
    visibility,
)
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import horizon_by_erfa, miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample

_BOTH = "erfa.hd2ae and erfa.hd2pa"
_EVERYWHERE = "the whole sky, from any latitude"


def _inconsistency(passage: Passage, dec: Quantity, latitude: Quantity) -> list[Quantity]:
    """Compare a passage with ERFA's position at its hour angle, as arcs on the sky."""
    az, alt = horizon_by_erfa(passage.ha, dec, latitude)
    q = erfa.hd2pa(rad(passage.ha), rad(dec), rad(latitude)) * u.rad
    return [
        miss((passage.az, passage.alt), unit_vector(az, alt)),
        turn(passage.parallactic_angle - q) * np.cos(alt) * np.cos(dec),
    ]


def _nearer_the_equator(sample: Sample) -> tuple[Quantity, Quantity]:
    """Draw a latitude other than zero, and before it one that is no larger."""
    far = sample.uniform(0.001, 90) * sample.rng.choice([-1, 1], sample.size) * u.deg
    return far * sample.uniform(-1, 1, 0), far


@check(parallactic_angle, oracle="erfa.hd2pa", domain=_EVERYWHERE, bound=1 * u.uas)
def parallactic_angle_from_hour_angle(sample: Sample) -> Quantity:
    (ha, dec), latitude = sample.sky(), sample.latitudes()
    expected = erfa.hd2pa(rad(ha), rad(dec), rad(latitude)) * u.rad
    alt = horizon_by_erfa(ha, dec, latitude)[1]
    return turn(parallactic_angle(ha, dec, latitude) - expected) * np.cos(alt)


@check(
    parallactic_angle_from_horizon,
    oracle="erfa.ae2hd and erfa.hd2pa",
    domain=_EVERYWHERE,
    bound=1 * u.uas,
)
def parallactic_angle_from_azimuth(sample: Sample) -> Quantity:
    (az, alt), latitude = sample.sky(), sample.latitudes()
    ha, dec = erfa.ae2hd(rad(az), rad(alt), rad(latitude))
    expected = erfa.hd2pa(ha, dec, rad(latitude)) * u.rad
    error = turn(parallactic_angle_from_horizon(az, alt, latitude) - expected)
    return error * np.cos(alt) * np.cos(dec)


@check(
    zenith_distance_rate,
    also=[azimuth_rate],
    oracle="differences of erfa.hd2ae, turning at the rate of erfa.era00",
    domain="|h| < 80°, any latitude",
    bound=1e-10 * u.one,
    note="The errors are in units of the Earth's rate of rotation.",
)
def rates(sample: Sample) -> Quantity:
    (az, alt), latitude = sample.sky(80), sample.latitudes()
    ha, dec = erfa.ae2hd(rad(az), rad(alt), rad(latitude))
    spin = erfa.anp(erfa.era00(erfa.DJ00, 0.25) - erfa.era00(erfa.DJ00, 0)) / 21600

    def change(seconds: float) -> Floats:
        later, earlier = (
            erfa.hd2ae(ha + spin * s, dec, rad(latitude)) for s in (seconds, -seconds)
        )
        return erfa.anpm(np.subtract(later, earlier))

    d_az, d_alt = (8 * change(2) - change(4)) / 24
    found = Quantity([azimuth_rate(az, alt, latitude), -zenith_distance_rate(az, latitude)])
    return (found.to_value(u.rad / u.s) - [d_az, d_alt]) / spin * u.one


@check(
    visibility,
    oracle="erfa.hd2ae through a day",
    domain="any star, latitude and horizon",
    bound=1e-10 * u.one,
    note="The error is 1 for a star in the wrong class.",
)
def visibility_classes(sample: Sample) -> Quantity:
    dec, latitude, horizon = sample.latitudes(), sample.latitudes(), sample.uniform(-19, 31) * u.deg
    above = horizon_by_erfa(np.arange(0, 360, 30)[:, None] * u.deg, dec, latitude)[1] > horizon
    expected = above.all(axis=0), above.any(axis=0) & ~above.all(axis=0), ~above.any(axis=0)
    return np.not_equal(visibility(dec, latitude, altitude=horizon), expected) * u.one


@check(culminations, oracle=_BOTH, domain="any star and latitude", bound=1 * u.uas)
def in_the_meridian(sample: Sample) -> Quantity:
    dec, latitude = sample.latitudes(), sample.latitudes()
    upper, lower = culminations(dec, latitude)
    errors = _inconsistency(upper, dec, latitude) + _inconsistency(lower, dec, latitude)
    return Quantity([*errors, turn(upper.ha), turn(lower.ha - 180 * u.deg)])


@check(
    almucantar_crossings,
    oracle=_BOTH,
    domain="|δ|, |φ| < 89.9°, from one culmination to the other",
    bound=1 * u.uas,
)
def on_the_almucantar(sample: Sample) -> Quantity:
    (ha, dec), latitude = sample.sky(89.9), sample.latitudes(89.9)
    alt = horizon_by_erfa(ha, dec, latitude)[1]
    east, west = almucantar_crossings(dec, latitude, alt)
    errors = _inconsistency(east, dec, latitude) + _inconsistency(west, dec, latitude)
    sides = [np.maximum(np.sin(east.ha), 0) * u.rad, np.minimum(np.sin(west.ha), 0) * u.rad]
    return Quantity([*errors, *sides, east.alt - alt, west.alt - alt])


@check(
    rising_and_setting,
    oracle="erfa.ae2hd",
    domain="|φ| < 89°, to within 0.1° of the north and south points",
    bound=1 * u.uas,
)
def on_the_horizon(sample: Sample) -> Quantity:
    az, latitude = sample.uniform(0.1, 179.9, 90) * u.deg, sample.latitudes(89)
    ha, dec = erfa.ae2hd(rad(az), 0.0, rad(latitude)) * u.rad
    rising, setting = rising_and_setting(dec, latitude)
    errors = [rising.ha - ha, setting.ha + ha, rising.az - az, setting.az + az]
    return turn(Quantity(errors)) * np.cos(latitude)


@check(prime_vertical_crossings, oracle=_BOTH, domain="|δ| ≤ |φ| ≤ 90°", bound=1 * u.uas)
def in_the_prime_vertical(sample: Sample) -> Quantity:
    dec, latitude = _nearer_the_equator(sample)
    east, west = prime_vertical_crossings(dec, latitude)
    errors = _inconsistency(east, dec, latitude) + _inconsistency(west, dec, latitude)
    return Quantity([*errors, turn(east.az - 90 * u.deg), turn(west.az - 270 * u.deg)])


@check(greatest_elongations, oracle=_BOTH, domain="|φ| ≤ |δ| ≤ 90°", bound=1 * u.uas)
def at_elongation(sample: Sample) -> Quantity:
    latitude, dec = _nearer_the_equator(sample)
    east, west = greatest_elongations(dec, latitude)
    errors = _inconsistency(east, dec, latitude) + _inconsistency(west, dec, latitude)
    right = 90 * u.deg
    return Quantity([*errors, east.parallactic_angle + right, west.parallactic_angle - right])


@check(
    vertical_crossings,
    oracle=_BOTH,
    domain="any azimuth, |h| < 89°, 0.001° < |φ| ≤ 90°",
    bound=1 * u.uas,
    note="The error of the altitude is weighted by cos δ cos q, which vanishes at elongation.",
)
def in_a_vertical(sample: Sample) -> Quantity:
    (az, alt), latitude = sample.sky(89), _nearer_the_equator(sample)[1]
    ha, dec = erfa.ae2hd(rad(az), rad(alt), rad(latitude)) * u.rad
    onwards = np.cos(erfa.hd2pa(rad(ha), rad(dec), rad(latitude))) * np.cos(dec)
    pairs = zip(*vertical_crossings(dec, latitude, az), strict=True)
    found = Passage(*(np.where(onwards > 0, *pair) for pair in pairs))
    return Quantity([*_inconsistency(found, dec, latitude), (found.alt - alt) * onwards])
