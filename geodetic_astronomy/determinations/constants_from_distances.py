"""The size of the Earth and of its orbit, from equations of condition."""

from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import Angle
from astropy.units import Quantity

from geodetic_astronomy._core.adjustment import adjust, adjust_linear
from geodetic_astronomy._core.quantities import (
    Floats,
    angle,
    arcsin_or_nan,
    one_value_in,
    refuse,
    value_in,
)
from geodetic_astronomy._core.stations import SEA_LEVEL
from geodetic_astronomy.corrections.distances import horizontal_parallax
from geodetic_astronomy.corrections.diurnal_parallax import (
    _parallax_radians,
    diurnal_parallax_equatorial_first_order,
)
from geodetic_astronomy.determinations._conditions import fit_correction, numbered
from geodetic_astronomy.determinations.constants_from_stars import ConstantCorrection
from geodetic_astronomy.earth.figure import _ends, _meridian_distance
from geodetic_astronomy.instruments._errors import given_sigma, standard_errors
from geodetic_astronomy.instruments._meridian import series

__all__ = [
    "EllipsoidFit",
    "RadarFit",
    "fit_astronomical_unit",
    "fit_ellipsoid",
    "fit_solar_parallax",
    "solar_parallax_from_planet",
]

_LIGHT_KM = erfa.CMPS / 1000


class EllipsoidFit(NamedTuple):
    """The ellipsoid that fits some meridian arcs; a negative flattening is a prolate one."""

    equatorial_radius: Quantity
    flattening: float
    sigma_equatorial_radius: Quantity
    sigma_flattening: float
    #: Measured less computed.
    residuals: Quantity


class RadarFit(NamedTuple):
    """The scale of the solar system from echoes."""

    astronomical_unit: Quantity
    #: The time that light takes to cover it.
    light_time: Quantity
    solar_parallax: Angle
    planet_radius: Quantity
    sigma_astronomical_unit: Quantity
    #: NaN if the radius was given.
    sigma_planet_radius: Quantity
    #: Measured less computed delays.
    residuals: Quantity


def fit_ellipsoid(
    arc: Quantity,
    first_latitude: Quantity,
    second_latitude: Quantity,
    *,
    sigma: Quantity | None = None,
) -> EllipsoidFit:
    r"""Radius and flattening of the Earth from two or more measured arcs of meridians.

    .. math::

        S = a (1 - e^2) \int_{\varphi_1}^{\varphi_2} (1 - e^2 \sin^2\varphi)^{-3/2} d\varphi

    is solved by least squares, with the exact integral. The arcs must lie at different distances
    from the equator. Deflections of the vertical in the latitudes go into the residuals.

    Parameters
    ----------
    arc : `~astropy.units.Quantity` ['length']
        The lengths at sea level. Their sign is ignored.
    first_latitude, second_latitude : `~astropy.units.Quantity` ['angle']
        Of the ends, in either order.
    sigma : `~astropy.units.Quantity` ['length'], optional
        The standard error of each arc, with 31 m for 1″ of error in its amplitude.

    Returns
    -------
    `EllipsoidFit`

    References
    ----------
    [Kulikov]_ §54.

    Examples
    --------
    A degree at the equator and one at the pole:

    >>> found = fit_ellipsoid([110574.39, 111693.86] * u.m, [0, 89] * u.deg, [1, 90] * u.deg)
    >>> print(f"{found.equatorial_radius.to(u.km):.1f}, 1/{1 / found.flattening:.1f}")
    6378.1 km, 1/298.3
    """
    start, end = _ends(first_latitude, second_latitude)
    length, start, end, weights = series(
        arc=np.abs(value_in(arc, u.m, "arc")),
        first_latitude=start,
        second_latitude=end,
        sigma=given_sigma(sigma, u.m),
    )
    refuse((start == end) | (length == 0), length * u.m, "An arc needs a length and two latitudes")

    def residuals(values: Floats) -> Floats:
        a, f = values
        ends = [_meridian_distance(phi, f * (2 - f)) for phi in (start, end)]
        return length - a * np.abs(ends[1] - ends[0])

    sphere = np.sum(length) / np.sum(np.abs(end - start))
    names = ["the radius", "the flattening"]
    found = adjust(residuals, [sphere, 0.003], names, step=[1e-4 * sphere, 1e-4], sigma=weights)
    (a, f), (sigma_a, sigma_f) = found.values, standard_errors(found, sigma is not None)
    return EllipsoidFit(a * u.m, float(f), sigma_a * u.m, float(sigma_f), found.residuals * u.m)


def _in_au(distance: Quantity) -> Floats:
    far = value_in(distance, u.au, "distance")
    refuse(far <= 0, distance, "distance must be positive")
    return far


def solar_parallax_from_planet(parallax: Quantity, distance: Quantity) -> Angle:
    r"""Solar parallax from that of a planet, whose distance in au its orbit gives.

    .. math:: \sin\pi_\odot = \Delta \sin p

    Exact. `~geodetic_astronomy.constants.relations.solar_constants` turns it into kilometres.

    Parameters
    ----------
    parallax : `~astropy.units.Quantity` ['angle']
        The planet's equatorial horizontal parallax.
    distance : `~astropy.units.Quantity` ['length']
        Its distance, in `~astropy.units.au`, here the unit of the orbit whose length is sought.

    Returns
    -------
    `~astropy.coordinates.Angle`

    References
    ----------
    [Sevarlic1963]_ §1.3.2.2, eq. 371, for small angles.

    Examples
    --------
    >>> print(f"{solar_parallax_from_planet(48.9 * u.arcsec, 0.18 * u.au):.2f}")
    8.80 arcsec
    """
    return angle(arcsin_or_nan(_in_au(distance) * np.sin(_parallax_radians(parallax))), u.arcsec)


def fit_solar_parallax(
    d_ra: Quantity | None,
    d_dec: Quantity | None,
    ha: Quantity,
    dec: Quantity,
    distance: Quantity,
    latitude: Quantity,
    *,
    night: Any = 0,
    height: Quantity = SEA_LEVEL,
    sigma: Quantity | None = None,
) -> ConstantCorrection:
    r"""Correction to the solar parallax from places of a near planet.

    .. math::

        \Delta\alpha &= dA - \frac{d\pi}{\Delta} \rho \cos\varphi' \sec\delta \sin t \\
        \Delta\delta &= dD - \frac{d\pi}{\Delta} \rho
            (\sin\varphi' \cos\delta - \cos\varphi' \sin\delta \cos t)

    The errors :math:`dA` and :math:`dD` of the ephemeris are eliminated night by night. So this is
    at once the method of evening and morning at one station, that of an eastern and a western
    station, and that of a northern and a southern one. It is of the first order in :math:`d\pi`.

    Parameters
    ----------
    d_ra, d_dec : `~astropy.units.Quantity` ['angle'] or None
        Observed less computed with the adopted parallax; ``d_ra`` has no factor cos δ. If the
        computed places are geocentric, the correction is the whole parallax. Either may be None.
    ha, dec : `~astropy.units.Quantity` ['angle']
        The planet's place.
    distance : `~astropy.units.Quantity` ['length']
        Its distance in `~astropy.units.au`, by the ephemeris.
    latitude : `~astropy.units.Quantity` ['angle']
        Of the station of each observation.
    night : array-like, optional
        A label for each observation. Those with one label share an error of the ephemeris.
    height : `~astropy.units.Quantity` ['length'], optional
        Of the stations. By default zero, or that of an EarthLocation as ``latitude``.
    sigma : `~astropy.units.Quantity` ['angle'], optional
        The standard error of each observation, as an arc.

    Returns
    -------
    `~geodetic_astronomy.determinations.constants_from_stars.ConstantCorrection`

    References
    ----------
    [Kulikov]_ §56.

    Examples
    --------
    >>> d_ra, ha = [1.3, 1.1] * u.arcsec, [-30, 30] * u.deg
    >>> found = fit_solar_parallax(d_ra, None, ha, 0 * u.deg, 0.2 * u.au, 0 * u.deg)
    >>> print(f"{found.correction:.3f}")
    0.040 arcsec
    """
    trial = 1 / _in_au(distance) * u.arcsec
    shift = diurnal_parallax_equatorial_first_order(ha, dec, latitude, trial, height=height)
    nights = numbered(night, "night")
    found = fit_correction(d_ra, d_dec, dec, shift, 1 * u.arcsec, nights, sigma, "the parallax")
    return ConstantCorrection(*found)


def fit_astronomical_unit(
    delay: Quantity,
    distance: Quantity,
    *,
    planet_radius: Quantity | None = None,
    sigma: Quantity | None = None,
) -> RadarFit:
    r"""Length of the astronomical unit from radar echoes of a planet.

    .. math:: \tau = 2 \tau_A \Delta - 2 R / c, \qquad A = c \tau_A

    by least squares, for the light time :math:`\tau_A` and the planet's radius :math:`R`. The
    speed of light is that of the SI. The Sun's gravity, which delays an echo by microseconds
    near inferior conjunction, is left out.

    Parameters
    ----------
    delay : `~astropy.units.Quantity` ['time']
        From each signal to its echo.
    distance : `~astropy.units.Quantity` ['length']
        From the station to the planet's centre in `~astropy.units.au`, by the ephemeris: the mean
        of the ways out and back. The au is here the unit whose length is sought.
    planet_radius : `~astropy.units.Quantity` ['length'], optional
        By default it is fitted, which needs echoes from different distances.
    sigma : `~astropy.units.Quantity` ['time'], optional
        The standard error of each delay.

    Returns
    -------
    `RadarFit`
        The solar parallax is for the equatorial radius of WGS84.

    References
    ----------
    [Kulikov]_ §56, which has the station's radius in the parallax for the equator's.

    Examples
    --------
    >>> found = fit_astronomical_unit(299.3625 * u.s, 0.3 * u.au, planet_radius=6052 * u.km)
    >>> print(f"{found.light_time:.3f}, {found.solar_parallax:.3f}")
    499.005 s, 8.794 arcsec
    """
    seconds, far, weights = series(
        delay=value_in(delay, u.s, "delay"),
        distance=_in_au(distance),
        sigma=given_sigma(sigma, u.s),
    )
    refuse(seconds <= 0, seconds * u.s, "delay must be positive")
    design = np.column_stack([far, -np.ones(len(far))]) * 2 / _LIGHT_KM
    names, known = ["the astronomical unit", "the planet's radius"], []
    if planet_radius is not None:
        known = [one_value_in(planet_radius, u.km, "planet_radius")]
        seconds, design, names = seconds - design[:, 1] * known[0], design[:, :1], names[:1]
    found = adjust_linear(design, seconds, names, sigma=weights)
    unit, radius = [*found.values, *known] * u.km
    sigma_unit, sigma_radius = [*standard_errors(found, sigma is not None), np.nan][:2] * u.km
    light_time, left = found.values[0] / _LIGHT_KM * u.s, found.residuals * u.s
    return RadarFit(
        unit, light_time, horizontal_parallax(unit), radius, sigma_unit, sigma_radius, left
    )
