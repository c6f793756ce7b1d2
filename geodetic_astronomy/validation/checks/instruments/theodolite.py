"""The theodolite, against a model of its axes built from ERFA's rotations."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.instruments.theodolite import (
    horizontal_face_mean,
    horizontal_reading_error,
    horizontal_reading_error_first_order,
    semidiameter_in_azimuth,
    vertical_face_mean,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample

_AXES = "a model of the axes, from erfa.rx, ry and rz"


def _pointed(
    horizontal: Quantity, vertical: Quantity, collimation: Quantity, inclination: Quantity
) -> tuple[Quantity, Quantity]:
    """Give the azimuth and zenith distance of the line of sight; x is ahead, y right and z up."""
    turned = erfa.rx(-rad(inclination), erfa.rz(rad(horizontal), np.eye(3)))
    raised = erfa.ry(rad(vertical - 90 * u.deg), turned)
    az, alt = angles(erfa.trxp(raised, unit_vector(-collimation, 0 * u.deg)))
    return az, 90 * u.deg - alt


@check(
    horizontal_reading_error, oracle=_AXES, domain="2° < z < 178°; errors to 1°", bound=1 * u.uas
)
def reading_error(sample: Sample) -> Quantity:
    reading, (c, i) = sample.longitudes(), (sample.uniform(-1, 1) * u.deg for _ in range(2))
    az, z = _pointed(reading, sample.uniform(2, 178, 90) * u.deg, c, i)
    return turn(reading - az - horizontal_reading_error(z, c, i))


@check(
    horizontal_reading_error_first_order,
    oracle=_AXES,
    domain="5° < z < 175°; errors to 1′",
    bound=7 * u.mas,
    kind="approximation",
)
def reading_error_first_order(sample: Sample) -> Errors:
    reading, (c, i) = sample.longitudes(), (sample.uniform(-1, 1) * u.arcmin for _ in range(2))
    az, z = _pointed(reading, sample.uniform(5, 175, 90) * u.deg, c, i)
    errors = turn(reading - az - horizontal_reading_error_first_order(z, c, i))
    return Errors(errors, z.to(u.deg), "zenith distance")


@check(
    semidiameter_in_azimuth,
    oracle="the arc from the centre to the wire's vertical plane",
    domain="1° < z < 95°; semidiameters to 0.5°",
    bound=1 * u.uas,
)
def limb(sample: Sample) -> Quantity:
    z, radius = sample.uniform(1, 95, 90) * u.deg, sample.uniform(0, 0.5) * u.deg
    normal = unit_vector(semidiameter_in_azimuth(radius, z) - 90 * u.deg, 0 * u.deg)
    return 90 * u.deg - erfa.sepp(normal, unit_vector(0 * u.deg, 90 * u.deg - z)) * u.rad - radius


@check(horizontal_face_mean, oracle=_AXES, domain="2° < z < 178°; errors to 1°", bound=1 * u.uas)
def horizontal_faces(sample: Sample) -> Quantity:
    az, vertical = sample.longitudes(), sample.uniform(2, 178, 90) * u.deg
    c, i = (sample.uniform(-1, 1) * u.deg for _ in range(2))
    first, second = (az - _pointed(0 * az, each, c, i)[0] for each in (vertical, -vertical))
    found = horizontal_face_mean(first, second)
    return np.hypot(turn(found.mean - az), turn(first - found.error - az))


@check(vertical_face_mean, oracle=_AXES, domain="2° < z < 178°; errors to 1°", bound=1 * u.uas)
def vertical_faces(sample: Sample) -> Quantity:
    vertical, index = sample.uniform(2, 178, 90) * u.deg, sample.uniform(-1, 1) * u.deg
    other = 360 * u.deg - vertical
    z = _pointed(0 * index, other, 0 * index, 0 * index)[1]
    found = vertical_face_mean(vertical + index, other + index)
    return np.hypot(found.mean - z, found.error - index)
