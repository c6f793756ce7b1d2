"""The divided circle of a meridian circle."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.instruments import meridian_circle as circle
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import rad, turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._meridian_model import (
    ORACLE,
    Instrument,
    root,
    small,
    star,
)


def _reading(sight: Floats, zenith_point: Quantity) -> Quantity:
    """Read a circle that grows towards the north."""
    return (zenith_point + np.arctan2(sight[..., 0], sight[..., 2]) * u.rad) % (360 * u.deg)


@check(
    circle.nadir_point,
    oracle="a ray reflected in a horizontal mirror",
    domain="any setting of the circle",
    bound=1 * u.uas,
)
def nadir(sample: Sample) -> Quantity:
    zenith = sample.longitudes()
    sight = erfa.s2c(0, rad(small(sample, 30 * u.arcsec)) - np.pi / 2)
    found = circle.nadir_point(_reading(sight, zenith), _reading(sight * [-1, -1, 1], zenith))
    return turn(Quantity(found) - Quantity([_reading(np.array([0, 0, -1]), zenith), zenith]))


@check(
    circle.declination_from_zenith_distance,
    also=[circle.zenith_distance_from_circle],
    oracle="erfa.ae2hd and erfa.refco",
    domain="any latitude, both sides of the zenith to 75°, both culminations, stars and limbs",
    bound=1 * u.uas,
)
def absolute_declination(sample: Sample) -> Quantity:
    latitude, zenith, z = sample.latitudes(), sample.longitudes(), np.radians(sample.uniform(0, 75))
    az, (a, b) = np.pi * sample.rng.integers(2, size=sample.size), erfa.refco(1000, 10, 0.5, 0.55)
    refraction = a * np.tan(z) + b * np.tan(z) ** 3
    dec = erfa.ae2hd(az, np.pi / 2 - z - refraction, rad(latitude))[1] * u.rad
    centre, top, bottom = (
        _reading(erfa.s2c(az, np.pi / 2 - z + limb), zenith) for limb in (0, 0.0047, -0.0047)
    )
    found = [
        circle.zenith_distance_from_circle(centre, zenith, refraction * u.rad),
        circle.zenith_distance_from_circle(top, zenith, refraction * u.rad, other_limb=bottom),
    ]
    return circle.declination_from_zenith_distance(Quantity(found), latitude) - dec


@check(
    circle.declination_from_circle,
    also=[circle.equator_point],
    oracle=ORACLE,
    domain="the whole sky, any latitude, both culminations",
    bound=1 * u.uas,
)
def relative_declination(sample: Sample) -> Quantity:
    latitude, zenith = sample.latitudes(), sample.longitudes()
    known, new = (Instrument.drawn(sample, 0 * u.deg, 90) for _ in range(2))
    first, second, equator = (
        _reading(star(np.pi * lower, rad(dec), rad(latitude)), zenith)
        for dec, lower in ((known.dec, known.lower), (new.dec, new.lower), (0 * u.deg, False))
    )
    point = circle.equator_point(first, known.dec, culmination=known.culmination)
    return Quantity(
        [circle.declination_from_circle(second, point) - new.dec, turn(point - equator)]
    )


@check(
    circle.micrometer_correction,
    oracle="a star in the focal plane of a vector model, by erfa.tpxes",
    domain="|δ| ≤ 88°, both culminations, 3′ from the meridian, 2″ from the zero, tilts to 10′",
    bound=0.45 * u.mas,
    kind="approximation",
)
def micrometer(sample: Sample) -> Errors:
    one, f = Instrument.drawn(sample, 0 * u.deg, 88), small(sample, 3 * u.arcmin)
    tilt, miss = small(sample, 10 * u.arcmin), small(sample, 2 * u.arcsec)
    dec, phi, culmination = rad(one.dec), rad(one.latitude), np.pi * one.lower
    seen = star(root(lambda ha: star(ha, dec, phi)[:, 1] - np.sin(rad(f)), culmination), dec, phi)
    # About the axis the circle's reading is a longitude, and the way across the wires a latitude.
    setting = _reading(star(culmination, dec, phi), 0 * u.deg) - miss
    north, across = erfa.tpxes(rad(_reading(seen, 0 * u.deg)), rad(f), rad(setting), 0)
    offset = (north - across * np.tan(rad(tilt))) * u.rad
    found = circle.micrometer_correction(
        offset, f, one.dec, wire_tilt=tilt, culmination=one.culmination
    )
    return Errors(found - miss, one.dec, "declination")
