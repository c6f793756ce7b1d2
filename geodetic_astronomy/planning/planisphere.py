"""The polar stereographic star chart, and the circles of its overlay for a latitude."""

from typing import NamedTuple

import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import (
    Floats,
    latitude_radians,
    one_of,
    radians,
    zenith_radians,
)
from geodetic_astronomy._core.stations import station_latitude
from geodetic_astronomy._core.vectors import Vector, direction
from geodetic_astronomy.sphere.coordinates import _horizon_matrix

__all__ = ["ChartCircle", "ChartPoint", "planisphere_circle", "planisphere_point"]

_POLES = {"north": 1, "south": -1}


class ChartPoint(NamedTuple):
    """From the pole, in radii of the equator: x towards the hour angle 0, y towards the west."""

    x: Floats
    y: Floats


class ChartCircle(NamedTuple):
    """A centre, as in `ChartPoint`, and a radius."""

    x: Floats
    y: Floats
    radius: Floats


def _projected(centre: Vector, radius: Floats, pole: str) -> ChartCircle:
    nearness = _POLES[one_of(pole, _POLES, "pole")] * centre.z + np.cos(radius)
    # What passes through the far pole has no finite image.
    nearness = np.where(np.abs(nearness) > 1e-14, nearness, np.nan)
    return ChartCircle(centre.x / nearness, centre.y / nearness, np.abs(np.sin(radius) / nearness))


def planisphere_point(ha: Quantity, dec: Quantity, *, pole: str = "north") -> ChartPoint:
    r"""Place of a star on a stereographic chart about a celestial pole.

    .. math:: (x, y) = \tan(45° \mp \delta / 2)\,(\cos t, \sin t)

    Exact.

    Parameters
    ----------
    ha, dec : `~astropy.units.Quantity` ['angle']
        Hour angle and declination.
    pole : {"north", "south"}, optional
        The centre of the chart.

    Returns
    -------
    ChartPoint
        NaN for the other pole.

    References
    ----------
    [Sevarlic1963]_ §1.2.7.

    Examples
    --------
    >>> print(planisphere_point(0 * u.deg, 44.8 * u.deg).x.round(3))
    0.416
    """
    return ChartPoint(*_projected(direction(ha, dec, "ha"), 0.0, pole)[:2])


def planisphere_circle(
    az: Quantity, alt: Quantity, latitude: Quantity, radius: Quantity, *, pole: str = "north"
) -> ChartCircle:
    r"""Image on the chart of a circle of the horizon system.

    A circle of radius :math:`\rho` about the point :math:`(t, \delta)` stays a circle, with

    .. math:: (x, y, r) = \frac{(\cos\delta \cos t, \cos\delta \sin t, \sin\rho)}
        {\cos\rho \pm \sin\delta}

    Exact. The horizon is the circle of 90° about the zenith, an almucantar a smaller one, and the
    prime vertical that of 90° about the north point. The horizon's image is centred at
    :math:`\cot\varphi`, not on the zenith's image as Ševarlić draws it.

    Parameters
    ----------
    az, alt : `~astropy.units.Quantity` ['angle']
        The circle's centre on the sky.
    latitude : `~astropy.units.Quantity` ['angle']
        The station's.
    radius : `~astropy.units.Quantity` ['angle']
        The circle's radius on the sky.
    pole : {"north", "south"}, optional
        The centre of the chart.

    Returns
    -------
    ChartCircle
        NaN where the image is a straight line, as the meridian's is.

    References
    ----------
    [Sevarlic1963]_ §1.2.7.

    Examples
    --------
    >>> horizon = planisphere_circle(0 * u.deg, 90 * u.deg, 44.8 * u.deg, 90 * u.deg)
    >>> print(horizon.x.round(3), horizon.radius.round(3))
    1.007 1.419
    """
    centre = Vector.towards(radians(az, "az"), latitude_radians(alt, "alt"))
    centre = centre.transformed(_horizon_matrix(station_latitude(latitude)))
    return _projected(centre, zenith_radians(radius, "radius"), pole)
