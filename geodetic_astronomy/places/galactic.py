"""Galactic coordinates whose longitude is counted from the node on the equator."""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, Latitude, Longitude
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import (
    Floats,
    angle,
    latitude,
    latitude_radians,
    longitude,
    radians,
)
from geodetic_astronomy._core.vectors import Vector, direction, r1, r3, transposed
from geodetic_astronomy.sphere.positions import Equatorial, _equatorial

__all__ = [
    "GalacticFromNode",
    "GalacticNode",
    "equatorial_to_galactic_from_node",
    "galactic_from_node_to_equatorial",
    "galactic_node",
]

# The pole of 1958, for the equinox B1950.
_POLE_RA, _POLE_DEC = 192.25 * u.deg, 27.4 * u.deg


class GalacticFromNode(NamedTuple):
    """Galactic longitude from the ascending node on the equator, and galactic latitude."""

    lon: Longitude
    lat: Latitude


class GalacticNode(NamedTuple):
    """Where the galactic equator crosses the celestial one northwards, and at what angle."""

    ra: Longitude
    inclination: Angle


def galactic_node(*, pole_ra: Quantity = _POLE_RA, pole_dec: Quantity = _POLE_DEC) -> GalacticNode:
    r"""Node and inclination of the galactic equator, from its pole.

    .. math:: \alpha_\Omega = \alpha_G + 90^\circ, \qquad i = 90^\circ - \delta_G

    Parameters
    ----------
    pole_ra, pole_dec : `~astropy.units.Quantity` ['angle'], optional
        The north galactic pole; by default that of 1958, 12h 49m and +27.4° for B1950.

    Returns
    -------
    GalacticNode

    References
    ----------
    [Kulikov]_ §7.

    Examples
    --------
    >>> galactic_node()
    GalacticNode(ra=<Longitude 282.25 deg>, inclination=<Angle 62.6 deg>)
    """
    ra, dec = np.broadcast_arrays(
        radians(pole_ra, "pole_ra"), latitude_radians(pole_dec, "pole_dec")
    )
    return GalacticNode(longitude(ra + np.pi / 2), angle(np.pi / 2 - dec))


def _matrix(pole_ra: Quantity, pole_dec: Quantity) -> Floats:
    node = galactic_node(pole_ra=pole_ra, pole_dec=pole_dec)
    return r1(node.inclination.rad) @ r3(node.ra.rad)


def equatorial_to_galactic_from_node(
    ra: Quantity, dec: Quantity, *, pole_ra: Quantity = _POLE_RA, pole_dec: Quantity = _POLE_DEC
) -> GalacticFromNode:
    r"""Galactic coordinates as the older literature counts them, from the node.

    Exact: the rotation :math:`R_1(i)\, R_3(\alpha_\Omega)` with the `galactic_node`. With the
    default pole, the longitude of `astropy.coordinates.Galactic` is larger by 33° and the latitude
    is the same. Work before 1958 used other poles, which can be given.

    Parameters
    ----------
    ra, dec : `~astropy.units.Quantity` ['angle']
        The mean place, without E-terms, for the equinox of the pole.
    pole_ra, pole_dec : `~astropy.units.Quantity` ['angle'], optional
        The north galactic pole; by default that of 1958, for B1950.

    Returns
    -------
    GalacticFromNode

    References
    ----------
    [Kulikov]_ §7 defines the coordinates.

    Examples
    --------
    The centre of the Galaxy:

    >>> equatorial_to_galactic_from_node(265.61 * u.deg, -28.917 * u.deg).lon.round(2)
    <Longitude 327. deg>
    """
    lon, lat = direction(ra, dec).transformed(_matrix(pole_ra, pole_dec)).angles()
    return GalacticFromNode(longitude(lon), latitude(lat))


def galactic_from_node_to_equatorial(
    lon: Quantity, lat: Quantity, *, pole_ra: Quantity = _POLE_RA, pole_dec: Quantity = _POLE_DEC
) -> Equatorial:
    """Right ascension and declination; the inverse of `equatorial_to_galactic_from_node`.

    Parameters
    ----------
    lon, lat : `~astropy.units.Quantity` ['angle']
        Galactic longitude from the node, and galactic latitude.
    pole_ra, pole_dec : `~astropy.units.Quantity` ['angle'], optional
        The north galactic pole; by default that of 1958, for B1950.

    Returns
    -------
    `~geodetic_astronomy.sphere.positions.Equatorial`
        For the equinox of the pole, without E-terms.

    References
    ----------
    [Kulikov]_ §7 defines the coordinates.

    Examples
    --------
    >>> galactic_from_node_to_equatorial(90 * u.deg, 0 * u.deg).dec
    <Latitude 62.6 deg>
    """
    star = Vector.towards(radians(lon, "lon"), latitude_radians(lat, "lat"))
    return _equatorial(star.transformed(transposed(_matrix(pole_ra, pole_dec))))
