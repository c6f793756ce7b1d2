"""The effect of polar motion on a station."""

from astropy.units import Quantity

from geodetic_astronomy._core import quantities
from geodetic_astronomy._core.quantities import Floats, latitude_radians, radians, signed_longitude
from geodetic_astronomy._core.vectors import Vector, r1, r2, transposed
from geodetic_astronomy.sphere.positions import Geographic

__all__ = ["instantaneous_position"]


def _polar_motion_matrix(x: Floats, y: Floats) -> Floats:
    """From the axes of the instantaneous pole to those of the conventional one."""
    return r1(-y) @ r2(-x)


def instantaneous_position(
    latitude: Quantity,
    longitude: Quantity,
    pole_x: Quantity,
    pole_y: Quantity,
    *,
    inverse: bool = False,
) -> Geographic:
    r"""Latitude and longitude of a station, referred to the instantaneous pole.

    Exact at any latitude: the vertical is turned by :math:`R_2(x) R_1(y)`.

    Parameters
    ----------
    latitude, longitude : `~astropy.units.Quantity` ['angle']
        The station, referred to the conventional pole. Longitude is positive east.
    pole_x, pole_y : `~astropy.units.Quantity` ['angle']
        Coordinates of the pole, as from `~geodetic_astronomy.earth.orientation.pole`.
    inverse : bool, optional
        Go from the instantaneous pole to the conventional one instead.

    Returns
    -------
    `~geodetic_astronomy.sphere.positions.Geographic`

    References
    ----------
    [Ogrizovic2007]_ §7.3, where longitude is positive west; [Kulikov]_ §13.

    Examples
    --------
    >>> moved = instantaneous_position(45 * u.deg, 0 * u.deg, 0.2 * u.arcsec, 0 * u.arcsec)
    >>> (moved.latitude - 45 * u.deg).to(u.arcsec)
    <Angle 0.2 arcsec>
    """
    up = Vector.towards(radians(longitude, "longitude"), latitude_radians(latitude, "latitude"))
    matrix = _polar_motion_matrix(radians(pole_x, "pole_x"), radians(pole_y, "pole_y"))
    lam, phi = up.transformed(matrix if inverse else transposed(matrix)).angles()
    return Geographic(quantities.latitude(phi), signed_longitude(lam))
