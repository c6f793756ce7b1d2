"""The unit boundary of instruments and clocks, where 1 s of time is 15″."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.time import TimeDelta
from astropy.units import Quantity

from geodetic_astronomy._core.dates import DAY
from geodetic_astronomy._core.quantities import (
    Floats,
    latitude_radians,
    refuse,
    value_in,
    wrap,
)
from geodetic_astronomy._core.rounding import divided
from geodetic_astronomy._core.words import is_lower
from geodetic_astronomy.time import _clock

#: A second of time, in radians.
SECOND = 1 / _clock.RADIAN
#: The default of an instrumental constant.
NIL = 0 * u.s
#: The default of a clock's rate.
NO_RATE = 0 * u.s / u.day


def _is_time(quantity: Quantity) -> bool:
    return isinstance(quantity, TimeDelta) or quantity.unit.is_equivalent(u.s)


def turned(quantity: Quantity, name: str) -> Floats:
    """Strip the unit from an angle or a sidereal time, giving radians."""
    return _clock.seconds(quantity, name) * SECOND


def seconds(values: Floats) -> Quantity:
    """Turn radians into seconds of time."""
    return values / SECOND * u.s


def like(values: Floats, given: Quantity) -> Quantity:
    """Turn radians into the unit of an argument that `turned` has read."""
    if _is_time(given):
        return seconds(values).to(getattr(given, "unit", u.s))
    return Angle(values * u.rad.to(given.unit), given.unit)


def rate(clock_rate: Quantity, name: str = "clock_rate") -> Floats:
    """Strip the unit from the change of a clock correction, giving seconds per second."""
    if getattr(clock_rate, "unit", None) == u.one:
        return value_in(clock_rate, u.one, name)
    return value_in(clock_rate, u.s / u.day, name) / DAY


def continued(dec: Quantity, culmination: Any = "upper", name: str = "dec") -> Floats:
    """Give the declination, counted on through the pole (180° − δ) for a lower culmination."""
    delta = latitude_radians(dec, name)
    # A star at the pole never crosses a wire; its secant would be merely huge.
    delta = np.where(np.abs(delta) >= np.pi / 2 - 1e-14, np.nan, delta)
    return np.where(is_lower(culmination), np.pi - delta, delta)


def transit_sidereal_time(ra: Quantity, culmination: Any, name: str = "ra") -> Floats:
    """Give the sidereal time of a culmination."""
    return turned(ra, name) + np.pi * is_lower(culmination)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Divide, giving NaN where the denominator is nothing but rounding."""
    return divided(numerator, denominator, 1e-13)


def mean_reading(readings: Floats) -> Floats:
    """Average along the last axis, across 0h if need be, leaving out what is NaN."""
    readings = np.atleast_1d(readings)
    centre = np.arctan2(np.nansum(np.sin(readings), -1), np.nansum(np.cos(readings), -1))
    offsets = wrap(readings - centre[..., np.newaxis])
    return centre + ratio(np.nansum(offsets, -1), np.sum(np.isfinite(offsets), -1))


def series(**named: Floats) -> list[Floats]:
    """Broadcast the arguments of a fit to one finite value for each observation."""
    try:
        arrays = np.broadcast_arrays(*map(np.atleast_1d, named.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(each)}" for name, each in named.items())
        raise ValueError(f"The arguments differ in length: {shapes}") from None
    if arrays[0].ndim != 1 or not arrays[0].size:
        raise ValueError(f"A fit takes one series of observations; got shape {arrays[0].shape}")
    for name, values in zip(named, arrays, strict=True):
        refuse(~np.isfinite(values), values, f"{name} must be finite, and no star at a pole")
    return list(arrays)
