"""Absolute places: the pole from circumpolar stars, the equinox and the obliquity from the Sun.

The standard errors of a fit follow from its scatter, and are NaN if no observation is to spare.
"""

from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, Latitude, Longitude
from astropy.units import Quantity

from geodetic_astronomy._core.adjustment import adjust_linear
from geodetic_astronomy._core.quantities import (
    Floats,
    angle,
    arcsin_or_nan,
    latitude,
    latitude_radians,
    longitude,
    radians,
    refuse,
    value_in,
    wrap,
)
from geodetic_astronomy._core.words import flags
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.instruments._meridian import mean_reading, ratio, seconds, series, turned
from geodetic_astronomy.instruments._sides import NORTH_SOUTH, sign_of

__all__ = [
    "DiurnalTerm",
    "EquinoxAndObliquity",
    "LatitudeAndRefraction",
    "fit_equinox_and_obliquity",
    "fit_latitude_and_refraction",
    "fit_ra_diurnal_term",
    "obliquity_differential",
    "obliquity_from_solstices",
    "obliquity_from_sun",
    "sun_ra_differential",
    "sun_ra_from_declination",
]


class LatitudeAndRefraction(NamedTuple):
    """The latitude and the constant of refraction, with each star's latitude less the adopted."""

    latitude: Latitude
    sigma_latitude: Angle
    refraction_constant: Angle
    sigma_refraction_constant: Angle
    residuals: Angle


class EquinoxAndObliquity(NamedTuple):
    """What to add to a catalogue's right ascensions and to an ephemeris's obliquity."""

    d_ra: Angle
    sigma_d_ra: Angle
    d_obliquity: Angle
    sigma_d_obliquity: Angle
    #: In declination.
    residuals: Angle


class DiurnalTerm(NamedTuple):
    """A difference of right ascension, and the daily wave of which it has been freed."""

    ra_difference: Longitude
    sigma_ra_difference: Quantity
    amplitude: Quantity
    phase: Longitude
    residuals: Quantity


def fit_latitude_and_refraction(
    upper_zenith_distance: Quantity,
    lower_zenith_distance: Quantity,
    *,
    pole: str = "north",
    upper_factor: Any = None,
    lower_factor: Any = None,
) -> LatitudeAndRefraction:
    r"""Latitude and constant of refraction from circumpolar stars at both culminations.

    .. math:: 90° - |\varphi| = \tfrac12 (z_U + z_L) + \tfrac12 k (A_U + A_L)

    where the refraction is :math:`k A`, with the sign of :math:`z`. No declination is needed. The
    stars should differ widely in polar distance.

    Parameters
    ----------
    upper_zenith_distance, lower_zenith_distance : `~astropy.units.Quantity` ['angle']
        As observed for two or more stars, refraction included. They are counted towards the
        elevated pole, and are negative on the other side of the zenith.
    pole : {"north", "south"}, optional
        The elevated pole.
    upper_factor, lower_factor : array, optional
        The size of :math:`A`, from a theory of refraction and the weather. The default,
        :math:`\tan|z|`, serves only for stars that stay high.

    Returns
    -------
    `LatitudeAndRefraction`

    References
    ----------
    [Blazhko]_ §176.

    Examples
    --------
    >>> upper, lower = [28.99076, 9.99706] * u.deg, [30.98999, 49.98015] * u.deg
    >>> fit = fit_latitude_and_refraction(upper, lower)
    >>> fit.latitude.round(4), fit.refraction_constant.round()
    (<Latitude 60. deg>, <Angle 60. arcsec>)
    """
    top = latitude_radians(upper_zenith_distance, "upper_zenith_distance")
    bottom = latitude_radians(lower_zenith_distance, "lower_zenith_distance")
    refuse(bottom < top, lower_zenith_distance, "lower_zenith_distance must exceed the upper")
    north = -sign_of(pole, NORTH_SOUTH, "pole")

    def factor(z: Floats, given: Any, name: str) -> Floats:
        return np.tan(z) if given is None else np.sign(z) * value_in(given, u.one, name)

    top, bottom, first, second = series(
        upper_zenith_distance=top,
        lower_zenith_distance=bottom,
        upper_factor=factor(top, upper_factor, "upper_factor"),
        lower_factor=factor(bottom, lower_factor, "lower_factor"),
    )
    design = np.transpose([np.ones_like(top), north * (first + second) / 2])
    observed = north * (np.pi - top - bottom) / 2
    fit = adjust_linear(design, observed, ("latitude", "refraction_constant"))
    (phi, k), errors = fit.values, angle(np.sqrt(np.diag(fit.covariance)), u.arcsec)
    if abs(phi) > np.pi / 2:
        raise NoSolutionError("The zenith distances give a latitude beyond the pole")
    return LatitudeAndRefraction(
        latitude(phi), errors[0], angle(k, u.arcsec), errors[1], angle(fit.residuals, u.arcsec)
    )


def sun_ra_from_declination(dec: Quantity, obliquity: Quantity, *, northward: Any) -> Longitude:
    r"""Right ascension of the Sun from its declination.

    .. math:: \sin\alpha = \tan\delta \cot\varepsilon

    Exact on the ecliptic, from which the Sun strays by up to 1″. Use it near the equinoxes;
    `sun_ra_differential` shows why.

    Parameters
    ----------
    dec, obliquity : `~astropy.units.Quantity` ['angle']
        Apparent declination and true obliquity.
    northward : bool or array of bool
        The declination is growing, as it does from December to June.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        NaN if the declination exceeds the obliquity.

    References
    ----------
    [Blazhko]_ §178; [Kulikov]_ §29.

    Examples
    --------
    >>> sun_ra_from_declination(0 * u.deg, 23.44 * u.deg, northward=False)
    <Longitude 12. hourangle>
    """
    delta, epsilon = latitude_radians(dec, "dec"), latitude_radians(obliquity, "obliquity")
    alpha = arcsin_or_nan(ratio(np.tan(delta), np.tan(epsilon)))
    return longitude(np.where(flags(northward, "northward"), alpha, np.pi - alpha), u.hourangle)


def _slopes(alpha: Floats, epsilon: Floats) -> tuple[Floats, Floats]:
    """Give the derivatives of the ecliptic's declination by right ascension and by obliquity."""
    cos2_dec = 1 / (1 + (np.sin(alpha) * np.tan(epsilon)) ** 2)
    by_ra = np.cos(alpha) * np.tan(epsilon)
    return by_ra * cos2_dec, np.sin(alpha) / np.cos(epsilon) ** 2 * cos2_dec


def sun_ra_differential(
    ra: Quantity, obliquity: Quantity, d_dec: Quantity, d_obliquity: Quantity
) -> Angle:
    r"""Change of `sun_ra_from_declination` with small changes of its arguments.

    .. math:: d\alpha = \frac{d\delta}{\cos^2\delta \tan\varepsilon \cos\alpha}
              - \frac{\tan\alpha\, d\varepsilon}{\sin\varepsilon \cos\varepsilon}

    Parameters
    ----------
    ra, obliquity : `~astropy.units.Quantity` ['angle']
        The Sun's right ascension and the obliquity.
    d_dec, d_obliquity : `~astropy.units.Quantity` ['angle']
        The changes.

    Returns
    -------
    `~astropy.coordinates.Angle`
        NaN at a solstice.

    References
    ----------
    [Blazhko]_ §178.

    Examples
    --------
    >>> sun_ra_differential(0 * u.deg, 23.44 * u.deg, 1 * u.arcsec, 0 * u.arcsec).round(2)
    <Angle 2.31 arcsec>
    """
    by_ra, by_obliquity = _slopes(radians(ra, "ra"), latitude_radians(obliquity, "obliquity"))
    change = radians(d_dec, "d_dec") - by_obliquity * radians(d_obliquity, "d_obliquity")
    return angle(ratio(change, by_ra), u.arcsec)


def obliquity_from_sun(ra: Quantity, dec: Quantity) -> Angle:
    r"""Obliquity of the ecliptic from one place of the Sun.

    .. math:: \tan\varepsilon = \tan\delta / \sin\alpha

    Exact on the ecliptic. Use it near the solstices, in turn with `sun_ra_from_declination` near
    the equinoxes, until neither changes.

    Parameters
    ----------
    ra, dec : `~astropy.units.Quantity` ['angle']
        The Sun's apparent place.

    Returns
    -------
    `~astropy.coordinates.Angle`
        The true obliquity; NaN at an equinox.

    References
    ----------
    [Blazhko]_ §178; [Kulikov]_ §55, (56).

    Examples
    --------
    >>> obliquity_from_sun(18 * u.hourangle, -23.44 * u.deg)
    <Angle 23.44 deg>
    """
    tangent = np.tan(latitude_radians(dec, "dec"))
    return angle(np.arctan(ratio(tangent, np.sin(radians(ra, "ra")))))


def obliquity_differential(
    ra: Quantity, obliquity: Quantity, d_ra: Quantity, d_dec: Quantity
) -> Angle:
    r"""Change of `obliquity_from_sun` with small changes of its arguments.

    .. math:: d\varepsilon = \frac{\cos^2\varepsilon\, d\delta}{\cos^2\delta \sin\alpha}
              - \cot\alpha \sin\varepsilon \cos\varepsilon\, d\alpha

    Parameters
    ----------
    ra, obliquity : `~astropy.units.Quantity` ['angle']
        The Sun's right ascension and the obliquity.
    d_ra, d_dec : `~astropy.units.Quantity` ['angle']
        The changes.

    Returns
    -------
    `~astropy.coordinates.Angle`
        NaN at an equinox.

    References
    ----------
    [Blazhko]_ §178.

    Examples
    --------
    >>> obliquity_differential(90 * u.deg, 23.44 * u.deg, 15 * u.arcsec, 1 * u.arcsec).round(2)
    <Angle 1. arcsec>
    """
    by_ra, by_obliquity = _slopes(radians(ra, "ra"), latitude_radians(obliquity, "obliquity"))
    change = radians(d_dec, "d_dec") - by_ra * turned(d_ra, "d_ra")
    return angle(ratio(change, by_obliquity), u.arcsec)


def obliquity_from_solstices(june: Quantity, december: Quantity) -> Angle:
    r"""Obliquity of the ecliptic from the Sun's meridian zenith distances at the solstices.

    .. math:: \varepsilon = \tfrac12 (z_\mathrm{December} - z_\mathrm{June})

    The latitude cancels. Exact if each solstice falls at noon.

    Parameters
    ----------
    june, december : `~astropy.units.Quantity` ['angle']
        Freed of refraction and parallax; negative north of the zenith.

    Returns
    -------
    `~astropy.coordinates.Angle`

    References
    ----------
    [Sevarlic1963]_ §1.2.1, (182).

    Examples
    --------
    >>> obliquity_from_solstices(-13.44 * u.deg, 33.44 * u.deg)
    <Angle 23.44 deg>
    """
    return angle((radians(december, "december") - radians(june, "june")) / 2)


def fit_equinox_and_obliquity(
    ra: Quantity,
    dec: Quantity,
    ephemeris_ra: Quantity,
    ephemeris_dec: Quantity,
    obliquity: Quantity,
) -> EquinoxAndObliquity:
    r"""Correct a catalogue's equinox and the obliquity with a year's observations of the Sun.

    .. math:: \Delta A \cos\alpha_0 \tan\varepsilon
              + \Delta\varepsilon \sin\alpha_0 \sec^2\varepsilon
              = (\delta - \delta_0) \sec^2\delta_0
              - (\alpha - \alpha_0) \cos\alpha_0 \tan\varepsilon

    First order. The Sun's latitude cancels, and so does an error of the ephemeris along the
    ecliptic. The declinations have equal weights.

    Parameters
    ----------
    ra, dec : `~astropy.units.Quantity` ['angle']
        The observed places, with right ascensions measured from the catalogue's stars.
    ephemeris_ra, ephemeris_dec, obliquity : `~astropy.units.Quantity` ['angle']
        The ephemeris at the same instants, and the true obliquity that it uses.

    Returns
    -------
    `EquinoxAndObliquity`

    References
    ----------
    [Blazhko]_ §180; [Kulikov]_ §55, (57)-(58).

    Examples
    --------
    >>> ra, dec = [0, 90, 180, 270] * u.deg, [0, 23.44, 0, -23.44] * u.deg
    >>> fit_equinox_and_obliquity(ra - 0.75 * u.arcsec, dec, ra, dec, 23.44 * u.deg).d_ra.round(3)
    <Angle 0.75 arcsec>
    """
    alpha, delta, alpha_0, delta_0, epsilon = series(
        ra=radians(ra, "ra"),
        dec=latitude_radians(dec, "dec"),
        ephemeris_ra=radians(ephemeris_ra, "ephemeris_ra"),
        ephemeris_dec=latitude_radians(ephemeris_dec, "ephemeris_dec"),
        obliquity=latitude_radians(obliquity, "obliquity"),
    )
    slopes = _slopes(alpha_0, epsilon)
    observed = delta - delta_0 - slopes[0] * wrap(alpha - alpha_0)
    # Rounding would let observations at the solstices alone pass for a measure of the equinox.
    fit = adjust_linear(np.round(np.transpose(slopes), 14), observed, ("d_ra", "d_obliquity"))
    values, errors = angle(fit.values, u.arcsec), angle(np.sqrt(np.diag(fit.covariance)), u.arcsec)
    residuals = angle(fit.residuals, u.arcsec)
    return EquinoxAndObliquity(values[0], errors[0], values[1], errors[1], residuals)


def fit_ra_diurnal_term(
    interval: Quantity, first_sun_ha: Quantity, second_sun_ha: Quantity
) -> DiurnalTerm:
    r"""Difference of two stars' right ascensions, freed of an error with the period of a day.

    .. math:: \alpha_2 - \alpha_1 = \Delta T + \Delta u
              + 2x \sin\tfrac12 (t_1 - t_2) \sin\left[y + \tfrac12 (t_1 + t_2)\right]

    Each transit is taken to need the correction :math:`x \cos(t + y)`, where :math:`t` is the
    Sun's hour angle. The nights should be spread over the year.

    Parameters
    ----------
    interval : `~astropy.units.Quantity` ['angle' or 'time']
        :math:`\Delta T + \Delta u` on three or more days, reduced to one equinox.
    first_sun_ha, second_sun_ha : `~astropy.units.Quantity` ['angle']
        The Sun's hour angle at each star's transit.

    Returns
    -------
    `DiurnalTerm`

    References
    ----------
    [Blazhko]_ §180.

    Examples
    --------
    >>> t = [0, 6, 12, 18] * u.hourangle
    >>> interval = 12 * u.hour + [0.04, 0, -0.04, 0] * u.s
    >>> fit_ra_diurnal_term(interval, t, t + 12 * u.hourangle).amplitude.round(3)
    <Quantity 0.02 s>
    """
    observed, first, second = series(
        interval=turned(interval, "interval"),
        first_sun_ha=radians(first_sun_ha, "first_sun_ha"),
        second_sun_ha=radians(second_sun_ha, "second_sun_ha"),
    )
    waves = np.cos(first) - np.cos(second), np.sin(second) - np.sin(first)
    centre, names = mean_reading(observed), ("ra_difference", "x cos y", "x sin y")
    design = np.transpose([np.ones_like(first), *waves])
    fit = adjust_linear(design, wrap(observed - centre), names)
    excess, along, across = fit.values
    return DiurnalTerm(
        longitude(centre + excess, u.hourangle),
        seconds(np.sqrt(fit.covariance[0, 0])),
        seconds(np.hypot(along, across)),
        longitude(np.arctan2(across, along)),
        seconds(fit.residuals),
    )
