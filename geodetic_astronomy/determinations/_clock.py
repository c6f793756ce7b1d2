"""Intervals and corrections of a clock as angles, with 24 hours to the turn."""

from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats, as_time, is_text, wrap
from geodetic_astronomy.instruments._meridian import seconds, turned


def reading(given: Quantity | Time | str, name: str) -> Quantity | Time:
    """Take an instant, also as text, or what a clock shows."""
    if isinstance(given, Time) or is_text(given):
        return as_time(given, name)
    turned(given, name)
    return given


def elapsed(start: Quantity | Time, end: Quantity | Time, start_name: str, end_name: str) -> Floats:
    """Give the interval between two instants, or two readings that run on past 24 hours."""
    start, end = reading(start, start_name), reading(end, end_name)
    if isinstance(start, Time) and isinstance(end, Time):
        return turned(end - start, end_name)
    return turned(end, end_name) - turned(start, start_name)


def correction(values: Floats) -> Quantity:
    """Turn radians into a clock correction within ±12 hours."""
    return seconds(wrap(values))
