"""The kinds of year."""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.dates import (
    BESSELIAN_YEAR,
    DAY,
    J1900,
    JULIAN_CENTURY,
    JULIAN_YEAR,
    JulianDate,
    warn_if_remote,
)
from geodetic_astronomy._core.quantities import Floats, polynomial, radians, value_in
from geodetic_astronomy.constants._orbits import GENERAL_PRECESSION, SUN_MEAN_LONGITUDE
from geodetic_astronomy.corrections._woolard import _ARGUMENTS
from geodetic_astronomy.earth._instants import tt_of
from geodetic_astronomy.time._clock import HOUR
from geodetic_astronomy.time.calendars import _CALENDARS, _whole

__all__ = [
    "FictitiousYear",
    "YearLengths",
    "fictitious_year_bessel",
    "sidereal_year",
    "year_lengths",
]

# Seconds east of Greenwich.
_PARIS = 561.0


class YearLengths(NamedTuple):
    """The times in which the mean Sun returns to each of four points, and the equinox to a star."""

    #: To the equinox.
    tropical: Quantity
    #: To a fixed direction.
    sidereal: Quantity
    #: To the perigee.
    anomalistic: Quantity
    #: To the Moon's node.
    eclipse: Quantity
    #: One turn of the equinox at its present rate.
    platonic: Quantity


class FictitiousYear(NamedTuple):
    """The start of a Besselian year."""

    #: In the scale UT1.
    start: Time
    #: Where it is then mean noon of January 0, or January 1 in a leap year; east of Paris.
    meridian: Angle


def _motion(t: Floats, longitude: tuple[float, ...]) -> Floats:
    """Differentiate the polynomial of a longitude, as far as its square term."""
    return polynomial(t, longitude[1], 2 * longitude[2])


def year_lengths(time: Time) -> YearLengths:
    r"""Lengths of the tropical, sidereal, anomalistic and eclipse years, from Newcomb's Sun.

    Each is 360° over the rate at which the mean Sun leaves the point in question. In arcseconds a
    Julian century, with :math:`T` from 1900, the rates from the equinox are
    :math:`129602768.13 + 2.178 T` for the Sun, :math:`5025.75 + 2.22 T` for a fixed direction,
    :math:`6189.03 + 3.26 T` for the perigee and, after Brown, :math:`-6962911.23 + 14.96 T` for the
    Moon's node. The tropical year of 1900 defined the ephemeris second. Today's theories differ by
    a second or so. For the civil years see
    `~geodetic_astronomy.time.calendars.calendar_year_length`.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The epoch.

    Returns
    -------
    YearLengths
        In days of 86,400 seconds; the Platonic year in Julian years.

    References
    ----------
    [Sevarlic1963]_ §1.2.1, §1.2.12; [Ogrizovic2007]_ §4.2.2, §4.3.1; [Laska1896]_ on time.

    Examples
    --------
    >>> year_lengths(Time("J1900")).tropical.to(u.s).round(4)
    <Quantity 31556925.9747 s>
    """
    t = warn_if_remote(tt_of(time)).centuries_since(J1900)
    turn = 1296000 * JULIAN_CENTURY * u.d
    sun = _motion(t, SUN_MEAN_LONGITUDE)
    # Newcomb gives the precession for a tropical century, and the other rates for a Julian one.
    star = polynomial(t, *GENERAL_PRECESSION) * (JULIAN_YEAR / BESSELIAN_YEAR)
    perigee, node = polynomial(t, 6189.03, 3.26), _motion(t, _ARGUMENTS[4])
    years = (turn / (sun - point) for point in (0.0, star, perigee, node))
    return YearLengths._make([*years, (turn / star).to(u.yr)])


def sidereal_year(tropical_year: Quantity, precession: Quantity) -> Quantity:
    r"""Sidereal year from the tropical one.

    .. math:: S = T \frac{360°}{360° - p}

    Parameters
    ----------
    tropical_year : `~astropy.units.Quantity` ['time']
        Its length.
    precession : `~astropy.units.Quantity` ['angle']
        The general precession in that time.

    Returns
    -------
    `~astropy.units.Quantity` ['time']

    References
    ----------
    [Sevarlic1963]_ §1.2.1, (185).

    Examples
    --------
    >>> sidereal_year(365.2422 * u.d, 50.26 * u.arcsec).round(4)
    <Quantity 365.2564 d>
    """
    turns = radians(precession, "precession") / (2 * np.pi)
    return value_in(tropical_year, u.d, "tropical_year") / (1 - turns) * u.d


def fictitious_year_bessel(year: Floats) -> FictitiousYear:
    r"""Start of the Besselian year, by Bessel's own formula for its meridian.

    .. math:: k = -2^h 25^m 32.698^s + 11^m 12.18798^s t + 0.002975^s t^2 - 6^h f

    with :math:`t` in years from 1800 and :math:`f` the remainder of the year on division by 4.
    Nineteenth-century reductions count from this instant. It is about four minutes later than
    Newcomb's, which is `~geodetic_astronomy.time.epochs.time_from_besselian_epoch`.

    Parameters
    ----------
    year : int or array-like
        The year. The formula keeps the leap years of 1801 to 1899, so outside them the day of the
        noon moves as in the Julian calendar.

    Returns
    -------
    FictitiousYear

    References
    ----------
    [Laska1896]_ on the fictitious year.

    Examples
    --------
    >>> start, meridian = fictitious_year_bessel(1891)
    >>> print(start.iso, meridian.to_string(precision=1))
    1890-12-31 15:16:17.956 -3h25m39.0s
    """
    t = _whole(year, "year") - 1800
    k = polynomial(t, -8732.698, 672.18798, 0.002975) - 6 * HOUR * (t % 4)
    noon = _CALENDARS["gregorian"].day_number(1804, 1, 1) + JULIAN_YEAR * (t - 4) - (t % 4) / 4
    return FictitiousYear(
        JulianDate(noon, -(k + _PARIS) / DAY).as_time("ut1"), Angle(k / HOUR, u.hourangle)
    )
