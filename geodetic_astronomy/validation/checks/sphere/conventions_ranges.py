"""Angles compared as they stand, where a whole turn too many would be a wrong result."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.sphere.conventions import east_longitude, west_longitude
from geodetic_astronomy.sphere.special_positions import culminations
from geodetic_astronomy.time.civil import zone_number
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import rad
from geodetic_astronomy.validation._sample import Sample


def _two_turns(sample: Sample) -> Quantity:
    """Draw longitudes, some on either side of the date line but none on it."""
    return sample.uniform(-360, 360, -180.001, -179.999, 179.999, 180.001) * u.deg


@check(
    west_longitude,
    also=[east_longitude],
    oracle="erfa.anpm",
    domain="two whole turns, which come back within ±180°",
    bound=1 * u.uas,
)
def longitudes(sample: Sample) -> Quantity:
    given = _two_turns(sample)
    expected = erfa.anpm(-rad(given))
    return [rad(each(given)) - expected for each in (west_longitude, east_longitude)] * u.rad


@check(
    zone_number,
    oracle="erfa.anpm",
    domain="two whole turns, which come back within ±12 hours",
    bound=0.1 * u.ms,
)
def zones(sample: Sample) -> Quantity:
    given = _two_turns(sample)
    return (zone_number(given) - np.rint(np.degrees(erfa.anpm(rad(given))) / 15)) * u.h


@check(
    culminations,
    oracle="erfa.hd2pa",
    domain="the parallactic angle, 0° or 180°, of stars and stations to 89°",
    bound=1 * u.uas,
)
def parallactic_angle_on_the_meridian(sample: Sample) -> Quantity:
    dec, latitude = (sample.rng.uniform(-89, 89, sample.size) * u.deg for _ in range(2))
    errors = [
        rad(passage.parallactic_angle) - erfa.hd2pa(ha, rad(dec), rad(latitude))
        for passage, ha in zip(culminations(dec, latitude), (0, np.pi), strict=True)
    ]
    return errors * u.rad
