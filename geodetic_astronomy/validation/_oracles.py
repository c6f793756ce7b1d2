"""Adapters to ERFA and astropy that several subjects use. None calls a formula of the package."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord, angular_separation
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats


def rad(angle: Quantity) -> Floats:
    """Strip the unit."""
    return angle.to_value(u.rad)


def jd(time: Time) -> tuple[Floats, Floats]:
    """Give the two-part date in the time's own scale."""
    return time.jd1, time.jd2


def unit_vector(lon: Quantity, lat: Quantity) -> Floats:
    """Give ERFA's vector of a direction."""
    return erfa.s2c(rad(lon), rad(lat))


def angles(vector: Floats) -> tuple[Quantity, Quantity]:
    """Give the direction of ERFA's vector."""
    lon, lat = erfa.c2s(vector)
    return lon * u.rad, lat * u.rad


def miss(place: tuple[Quantity, ...], vector: Floats) -> Quantity:
    """Give the arc from a pair of angles to ERFA's vector."""
    return erfa.sepp(unit_vector(place[0], place[1]), vector) * u.rad


def arc(first: SkyCoord, second: SkyCoord) -> Quantity:
    """Give the arc between two coordinates as they stand, without any transformation."""
    one, other = (each.represent_as("unitspherical") for each in (first, second))
    return angular_separation(one.lon, one.lat, other.lon, other.lat)


def turn(difference: Quantity) -> Quantity:
    """Reduce a difference of angles to ±180°."""
    return erfa.anpm(rad(difference)) * u.rad


def rotation_between(first: Floats, second: Floats) -> Quantity:
    """Give the largest difference between the elements of two rotation matrices, as an angle."""
    return np.abs(first - second).max(axis=(-2, -1)) * u.rad


def horizon_by_erfa(ha: Quantity, dec: Quantity, latitude: Quantity) -> tuple[Quantity, Quantity]:
    """Give azimuth and altitude."""
    az, alt = erfa.hd2ae(rad(ha), rad(dec), rad(latitude))
    return az * u.rad, alt * u.rad
