"""The Earth's orientation: UT1, TT and the pole at an instant."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import Angle
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.dates import DAY, MJD_ZERO, JulianDate, unmasked
from geodetic_astronomy._core.quantities import Floats, angle, as_time, radians, value_in
from geodetic_astronomy.earth._iers import FIRST_MJD, tabulated
from geodetic_astronomy.earth._spline import spline_delta_t

__all__ = ["EarthOrientation", "Pole", "delta_t", "pole", "terrestrial_time", "universal_time"]


class Pole(NamedTuple):
    """The instantaneous pole from the conventional one: x towards Greenwich, y towards 90° W."""

    x: Angle
    y: Angle


class _Instant(NamedTuple):
    """All that a reduction needs to know of a time. The pole is in radians."""

    ut1: JulianDate
    tt: JulianDate
    pole_x: Floats
    pole_y: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class EarthOrientation:
    """The source of UT1, TT and the pole. Values given here replace the tabulated ones.

    Parameters
    ----------
    ut1_minus_utc : `~astropy.units.Quantity` ['time'], optional
        UT1 − UTC, from 1962.
    delta_t : `~astropy.units.Quantity` ['time'], optional
        TT − UT1.
    pole_x, pole_y : `~astropy.units.Quantity` ['angle'], optional
        Coordinates of the pole.

    Examples
    --------
    >>> with EarthOrientation(delta_t=24 * u.s).use():
    ...     delta_t(Time("1934-06-01", scale="ut1"))
    <Quantity 24. s>
    """

    ut1_minus_utc: Quantity | None = None
    delta_t: Quantity | None = None
    pole_x: Quantity | None = None
    pole_y: Quantity | None = None

    @contextmanager
    def use(self) -> Iterator[EarthOrientation]:
        """Make every function and frame of the package use this orientation, in this thread."""
        token = _current.set(self)
        try:
            yield self
        finally:
            _current.reset(token)

    def _at(self, time: Time) -> _Instant:
        universal = time.scale in ("utc", "ut1")
        read = time if universal else time.tt
        given = JulianDate(read.jd1, read.jd2)
        utc = given
        if not universal:
            utc = JulianDate(*erfa.ufunc.taiutc(*erfa.ufunc.tttai(*given)[:2])[:2])
        early = utc.days_since(MJD_ZERO) < FIRST_MJD

        own = (
            self.pole_x,
            self.pole_y,
            self.ut1_minus_utc if time.scale == "utc" else self.delta_t,
        )
        needed = any(value is None for value in own)
        dut1, x, y = tabulated(utc.days_since(MJD_ZERO)) if needed else (0.0, 0.0, 0.0)
        if self.ut1_minus_utc is not None:
            dut1 = value_in(self.ut1_minus_utc, u.s, "ut1_minus_utc")
        ut1 = JulianDate(*erfa.ufunc.utcut1(*utc, dut1)[:2])
        lag = _utc_to_tt(utc).days_after(ut1)
        if np.any(early):
            lag = np.where(early, spline_delta_t(given.julian_epoch()) / DAY, lag)
        if self.delta_t is not None:
            lag = value_in(self.delta_t, u.d, "delta_t")

        if time.scale == "utc":
            ut1 = given.plus(np.where(early, 0.0, ut1.days_after(given)))
        else:
            ut1 = given if universal else given.plus(-lag)
        x = np.where(early, 0.0, x) if self.pole_x is None else radians(self.pole_x, "pole_x")
        y = np.where(early, 0.0, y) if self.pole_y is None else radians(self.pole_y, "pole_y")
        return _Instant(ut1, ut1.plus(lag), x, y)


_current = ContextVar("earth_orientation", default=EarthOrientation())  # noqa: B039 (frozen)


def _utc_to_tt(utc: JulianDate) -> JulianDate:
    return JulianDate(*erfa.ufunc.taitt(*erfa.ufunc.utctai(*utc)[:2])[:2])


def _instant(time: Time, name: str = "time") -> _Instant:
    """UT1, TT and the pole, from the orientation in use. A masked time gives NaN."""
    filled, blank = unmasked(as_time(time, name))
    instant = _current.get()._at(filled)
    return instant._replace(ut1=instant.ut1.plus(blank), tt=instant.tt.plus(blank))


def _tt(time: Time, name: str = "time") -> JulianDate:
    """TT alone, which reads no table unless the time follows the Earth's rotation."""
    if as_time(time, name).scale in ("utc", "ut1"):
        return _instant(time).tt
    filled, blank = unmasked(time)
    return JulianDate(filled.tt.jd1, filled.tt.jd2 + blank)


def universal_time(time: Time) -> Time:
    """UT1 at an instant.

    Unlike `astropy.time.Time.ut1`, this is right before 1973. A "UTC" before 1962 is read as UT1.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The instant, in any scale.

    Returns
    -------
    `~astropy.time.Time`
        In the scale UT1.

    References
    ----------
    [Ogrizovic2007]_ §7.2.1; [Kulikov]_ §22.

    Examples
    --------
    >>> universal_time(Time("1972-06-01 00:00:00")).iso
    '1972-05-31 23:59:59.445'
    """
    return _instant(time).ut1.as_time("ut1")


def terrestrial_time(time: Time) -> Time:
    """TT at an instant.

    Unlike `astropy.time.Time.tt`, this is right before 1960. TT continues ephemeris time.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The instant, in any scale.

    Returns
    -------
    `~astropy.time.Time`
        In the scale TT.

    References
    ----------
    [Ogrizovic2007]_ §4.3.

    Examples
    --------
    >>> terrestrial_time(Time("2020-01-01 00:00:00")).iso
    '2020-01-01 00:01:09.184'
    """
    return _tt(time).as_time("tt")


def delta_t(time: Time) -> Quantity:
    """ΔT, which is TT − UT1.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The instant, in any scale.

    Returns
    -------
    `~astropy.units.Quantity` ['time']

    References
    ----------
    [Sevarlic1963]_ §1.2.12; [Kulikov]_ §22; [Morrison2021]_.

    Examples
    --------
    >>> delta_t(Time("1900-01-01", scale="ut1")).round(1)
    <Quantity -2. s>
    """
    instant = _instant(time)
    return instant.tt.days_after(instant.ut1) * DAY * u.s


def pole(time: Time) -> Pole:
    """Coordinates of the instantaneous pole, from the IERS; zero before 1962.

    Parameters
    ----------
    time : `~astropy.time.Time`
        The instant, in any scale.

    Returns
    -------
    Pole

    References
    ----------
    [Ogrizovic2007]_ §7.2.2; [Kulikov]_ §13.

    Examples
    --------
    >>> pole(Time("2020-01-01")).x.round(3)
    <Angle 0.077 arcsec>
    """
    instant = _instant(time)
    return Pole(angle(instant.pole_x, u.arcsec), angle(instant.pole_y, u.arcsec))
