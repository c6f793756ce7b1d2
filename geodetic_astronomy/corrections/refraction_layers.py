"""The layers of the air: any measured profile, their curvature, their shares and their tilt."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import (
    Floats,
    angle,
    latitude_radians,
    radians,
    refuse,
    value_in,
    zenith_radians,
)
from geodetic_astronomy._core.stations import station_latitude
from geodetic_astronomy._core.words import is_lower
from geodetic_astronomy.corrections.dip import _MEAN_RADIUS, _metres, _radius
from geodetic_astronomy.sphere.positions import HorizontalShift

__all__ = [
    "layer_curvature_angle",
    "refraction_integral",
    "refraction_share",
    "tilted_layer_shift",
    "tilted_layer_transit_delay",
]

_SEVARLIC_CONSTANT = 60.154 * u.arcsec
# Ševarlić and Brkić, table 11: kilometres, and the percentage of the refraction that arises below.
_SHARES = (
    (0, 0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 40),
    (0, 0.13, 1.2, 5.6, 10.6, 19.6, 41.5, 67.0, 92.9, 98.5, 99.7),
)
_LEAST = 1e-15  # the cosine of a right angle, after rounding


def refraction_integral(
    zenith_distance: Quantity,
    height: Quantity,
    refractivity: Floats,
    *,
    radius: Quantity = _MEAN_RADIUS,
) -> Angle:
    r"""Refraction through spherical layers with any tabulated index, such as a sounding's.

    .. math:: \rho = \int_1^{n_0} \frac{n_0 r_0 \sin z'}{\sqrt{n^2 r^2 - n_0^2 r_0^2 \sin^2 z'}}
        \, \frac{dn}{n}

    Between two levels :math:`n` is taken as a power of :math:`r`, for which the integral is exact.
    Above the last there is no air, so the table should reach 60 km or more.

    Parameters
    ----------
    zenith_distance : `~astropy.units.Quantity` ['angle']
        The observed zenith distance.
    height : `~astropy.units.Quantity` ['length']
        The levels, in a rising row. The observer is at the first.
    refractivity : `~numpy.ndarray`
        :math:`n - 1` at each level, as from
        `~geodetic_astronomy.corrections.atmosphere.refractivity`.
    radius : `~astropy.units.Quantity` ['length'], optional
        Of the Earth.

    Returns
    -------
    `~astropy.coordinates.Angle`
        True less observed zenith distance. NaN below the horizontal, and for a trapped ray.

    References
    ----------
    [Kulikov]_ §32; [Ogrizovic2007]_ §5.1.2.

    Examples
    --------
    >>> levels = np.linspace(0, 90, 901) * u.km
    >>> refraction_integral(80 * u.deg, levels, 2.927e-4 * np.exp(-levels / (8 * u.km))).round()
    <Angle 331. arcsec>
    """
    z, earth = zenith_radians(zenith_distance, "zenith_distance"), _radius(radius)
    levels, excess = value_in(height, u.m, "height"), value_in(refractivity, u.one, "refractivity")
    if np.ndim(levels) != 1 or np.shape(excess) != np.shape(levels) or not len(levels):
        raise ValueError("height and refractivity must be rows of the same length")
    if np.ndim(earth):
        raise ValueError("radius must be one length")
    refuse(~(np.diff(levels) > 0), height[1:], "height must rise from level to level")
    refuse(~((excess >= 0) & (excess < 0.01)), excess, "refractivity must be n - 1, about 0.0003")
    # The last step, to empty space, has no thickness.
    log_index, r = np.log1p(np.append(excess, 0)), earth + np.append(levels, levels[-1])
    log_growth = log_index - log_index[0] + np.log(r / r[0])  # of n r
    sine, cosine = np.sin(z), np.where(z <= np.pi / 2, np.cos(z), np.nan)
    total, below = 0.0 * cosine, np.arctan2(sine, cosine)
    for fall, gain, grown in zip(
        -np.diff(log_index), np.diff(log_growth), np.expm1(2 * log_growth[1:]), strict=True
    ):
        square = cosine**2 + grown
        above = np.arctan2(sine, np.sqrt(np.where(square >= 0, square, np.nan)))
        # Where n r is constant, the ray keeps its zenith distance and the quotient is a tangent.
        total = total + fall * ((below - above) / gain if abs(gain) > 1e-11 else np.tan(above))
        below = above
    return angle(total, u.arcsec)


def layer_curvature_angle(
    zenith_distance: Quantity, height: Quantity, *, radius: Quantity = _MEAN_RADIUS
) -> Angle:
    r"""Angle between the observer's horizon and a layer, where a straight ray crosses the layer.

    .. math:: \sin(z - \alpha) = \frac{R}{R + H} \sin z

    Exact. It is also the angle at the Earth's centre, and shows where plane layers stop serving.

    Parameters
    ----------
    zenith_distance : `~astropy.units.Quantity` ['angle']
        Of the ray.
    height : `~astropy.units.Quantity` ['length']
        :math:`H`, of the layer above the observer.
    radius : `~astropy.units.Quantity` ['length'], optional
        Of the Earth.

    Returns
    -------
    `~astropy.coordinates.Angle`

    References
    ----------
    [Sevarlic1963]_ §1.3.1.1, (338).

    Examples
    --------
    >>> layer_curvature_angle(60 * u.deg, 20 * u.km).round(1)
    <Angle 18.5 arcmin>
    """
    z = zenith_radians(zenith_distance, "zenith_distance")
    ratio = 1 + _metres(height, "height") / _radius(radius)
    return angle(z - np.arcsin(np.sin(z) / ratio), u.arcmin)


def refraction_share(height: Quantity) -> Floats:
    r"""Fraction of the refraction that arises between sea level and a height.

    An empirical table, interpolated in the logarithm of the remainder and continued beyond its end
    at 40 km. It is within about 0.02 of the standard atmosphere. Multiply the effect of a tilt by
    it when only the air below that height is tilted.

    Parameters
    ----------
    height : `~astropy.units.Quantity` ['length']
        Above the sea.

    Returns
    -------
    float or `~numpy.ndarray`

    References
    ----------
    [Sevarlic1963]_ §1.3.1.2, table 11, and §1.3.1.6.

    Examples
    --------
    >>> print(refraction_share(10 * u.km).round(3))
    0.67
    """
    km, (levels, percent) = _metres(height, "height") / 1000, np.array(_SHARES)
    rest = np.log1p(-percent / 100)
    slope = (rest[-1] - rest[-2]) / (levels[-1] - levels[-2])
    return 0 - np.expm1(np.interp(km, levels, rest) + slope * np.maximum(km - levels[-1], 0))


def _positive(values: Floats) -> Floats:
    return np.where(values > _LEAST, values, np.nan)


def tilted_layer_shift(
    az: Quantity,
    alt: Quantity,
    tilt: Quantity,
    tilt_azimuth: Quantity,
    *,
    refraction_constant: Quantity = _SEVARLIC_CONSTANT,
) -> HorizontalShift:
    r"""Shift of a star by a tilt of the layers of air, beyond the ordinary refraction.

    .. math:: dA = -k i \sin(A - A_0) \sec z \csc z, \qquad dh = -k i \cos(A - A_0) \sec^2 z

    For plane layers, to the first order in the tilt. Subtract it from an observed place.

    Parameters
    ----------
    az, alt : `~astropy.units.Quantity` ['angle']
        The observed place.
    tilt, tilt_azimuth : `~astropy.units.Quantity` ['angle']
        :math:`i` and :math:`A_0`: the zenith distance and the azimuth of the layers' normal.
    refraction_constant : `~astropy.units.Quantity` ['angle'], optional
        :math:`k`, for the weather and for the `refraction_share` that is tilted.

    Returns
    -------
    `~geodetic_astronomy.sphere.positions.HorizontalShift`
        NaN on and below the horizon; the azimuth's also at the zenith.

    References
    ----------
    [Sevarlic1963]_ §1.3.1.6, (352) to (354).

    Examples
    --------
    >>> tilted_layer_shift(0 * u.deg, 90 * u.deg, 10 * u.arcmin, 0 * u.deg).d_alt.round(3)
    <Angle -0.175 arcsec>
    """
    h = latitude_radians(alt, "alt")
    away = radians(az, "az") - radians(tilt_azimuth, "tilt_azimuth")
    secant = 1 / _positive(np.sin(h))
    size = -radians(refraction_constant, "refraction_constant") * radians(tilt, "tilt") * secant
    d_az, d_alt = size * np.sin(away) / _positive(np.cos(h)), size * np.cos(away) * secant
    return HorizontalShift(angle(d_az, u.arcsec), angle(d_alt, u.arcsec))


def tilted_layer_transit_delay(
    dec: Quantity,
    latitude: Quantity,
    tilt: Quantity,
    tilt_azimuth: Quantity,
    *,
    culmination: Any = "upper",
    refraction_constant: Quantity = _SEVARLIC_CONSTANT,
) -> Quantity:
    r"""Delay of a star's transit of the meridian by a tilt of the layers of air.

    .. math:: T' - T = k i \sin A_0 \sec z \sec\delta

    For plane layers, to the first order in the tilt. At the lower culmination
    :math:`180^\circ - \delta` stands for :math:`\delta`.

    Parameters
    ----------
    dec, latitude : `~astropy.units.Quantity` ['angle']
        Of the star and of the station.
    tilt, tilt_azimuth : `~astropy.units.Quantity` ['angle']
        :math:`i` and :math:`A_0`: the zenith distance and the azimuth of the layers' normal.
    culmination : {"upper", "lower"}, or an array of them, optional
        Above or below the pole.
    refraction_constant : `~astropy.units.Quantity` ['angle'], optional
        :math:`k`, for the weather and for the `refraction_share` that is tilted.

    Returns
    -------
    `~astropy.units.Quantity` ['time']
        Observed less undisturbed, in sidereal seconds. NaN below the horizon and at the pole.

    References
    ----------
    [Sevarlic1963]_ §1.3.1.6, (355).

    Examples
    --------
    >>> tilted_layer_transit_delay(45 * u.deg, 45 * u.deg, 15 * u.arcmin, 90 * u.deg).round(3)
    <Quantity 0.025 s>
    """
    delta, phi = latitude_radians(dec, "dec"), station_latitude(latitude)
    side = np.where(is_lower(culmination), -1, 1)
    east = radians(tilt, "tilt") * np.sin(radians(tilt_azimuth, "tilt_azimuth"))
    cos_z = _positive(side * np.cos(phi - side * delta))
    late = (
        side
        * radians(refraction_constant, "refraction_constant")
        * east
        / (cos_z * _positive(np.cos(delta)))
    )
    return late * 43200 / np.pi * u.s
