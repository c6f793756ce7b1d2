"""Besselian and Julian epochs."""

import astropy.units as u
from astropy.time import Time

from geodetic_astronomy._core.dates import B1900, BESSELIAN_YEAR, J2000, JULIAN_YEAR, JulianDate
from geodetic_astronomy._core.quantities import Floats, number_in
from geodetic_astronomy.earth._instants import tt_of

__all__ = [
    "besselian_epoch",
    "julian_epoch",
    "time_from_besselian_epoch",
    "time_from_julian_epoch",
]


def besselian_epoch(time: Time) -> Floats:
    r"""Besselian epoch of an instant.

    .. math:: B = 1900 + (\mathrm{JD} - 2415020.31352) / 365.242198781

    A Besselian year begins when the mean Sun, with aberration, reaches longitude 280°. The Julian
    date is that of TT, whereas `astropy.time.Time.byear` keeps the time's own scale.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The instant.

    Returns
    -------
    float or `~numpy.ndarray`

    References
    ----------
    [Sevarlic1963]_ §1.3.4.1; [Kulikov]_ §20.

    Examples
    --------
    >>> print(round(besselian_epoch(Time("2000-01-01 12:00", scale="tt")), 6))
    2000.001278
    """
    return tt_of(time).besselian_epoch()


def julian_epoch(time: Time) -> Floats:
    r"""Julian epoch of an instant.

    .. math:: J = 2000 + (\mathrm{JD} - 2451545) / 365.25

    The Julian date is that of TT, whereas `astropy.time.Time.jyear` keeps the time's own scale.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The instant.

    Returns
    -------
    float or `~numpy.ndarray`

    References
    ----------
    [Ogrizovic2007]_ §6.3.1.

    Examples
    --------
    >>> print(julian_epoch(Time("2000-01-01 12:00", scale="tt")))
    2000.0
    """
    return tt_of(time).julian_epoch()


def time_from_besselian_epoch(epoch: Floats) -> Time:
    """Instant of a Besselian epoch; the inverse of `besselian_epoch`.

    Parameters
    ----------
    epoch : float or array-like
        The year and its fraction.

    Returns
    -------
    `~astropy.time.Time`
        In the scale TT.

    References
    ----------
    [Sevarlic1963]_ §1.3.4.1; [Kulikov]_ §20.

    Examples
    --------
    >>> time_from_besselian_epoch(1950).iso
    '1949-12-31 22:09:46.862'
    """
    years = number_in(epoch, u.yr, "epoch") - 1900
    return JulianDate(B1900, years * BESSELIAN_YEAR).as_time("tt")


def time_from_julian_epoch(epoch: Floats) -> Time:
    """Instant of a Julian epoch; the inverse of `julian_epoch`.

    Parameters
    ----------
    epoch : float or array-like
        The year and its fraction.

    Returns
    -------
    `~astropy.time.Time`
        In the scale TT.

    References
    ----------
    [Ogrizovic2007]_ §6.3.1.

    Examples
    --------
    >>> time_from_julian_epoch(1991.25).iso
    '1991-04-02 13:30:00.000'
    """
    years = number_in(epoch, u.yr, "epoch") - 2000
    return JulianDate(J2000, years * JULIAN_YEAR).as_time("tt")
