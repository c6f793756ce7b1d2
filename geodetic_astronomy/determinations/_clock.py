"""Clock readings as angles, with 24 hours to the turn."""

import astropy.units as u
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats, wrap
from geodetic_astronomy.time import _clock

#: In radians.
SECOND = 1 / _clock.RADIAN


def clock_radians(reading: Quantity, name: str) -> Floats:
    """Strip the unit from a reading, interval or correction, given as a time or as an angle."""
    return _clock.seconds(reading, name) * SECOND


def elapsed(start: Quantity | Time, end: Quantity | Time, start_name: str, end_name: str) -> Floats:
    """Give the interval between two instants, or two readings that run on past 24 hours."""
    if isinstance(start, Time) and isinstance(end, Time):
        return clock_radians(end - start, end_name)
    return clock_radians(end, end_name) - clock_radians(start, start_name)


def seconds(values: Floats) -> Quantity:
    """Turn radians into seconds of time."""
    return values / SECOND * u.s


def correction(values: Floats) -> Quantity:
    """Turn radians into a clock correction within ±12 hours."""
    return seconds(wrap(values))
