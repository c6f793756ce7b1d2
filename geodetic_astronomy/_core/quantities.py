"""The boundary between quantities and the float arrays that formulas work on."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle, EarthLocation, Latitude, Longitude
from astropy.time import Time, TimeDelta
from astropy.units import Quantity

from geodetic_astronomy.exceptions import OutOfRangeWarning

#: A float or an array of floats. numpy's annotations cannot follow broadcasting between them.
Floats: TypeAlias = Any

ARCSEC = np.pi / 648000
_ROUNDING = 1e-14


def mask_of(values: Any) -> Any:
    """Give the mask of numpy's or astropy's masked values; False for any others."""
    mask = getattr(values, "mask", False)
    return mask if isinstance(mask, np.ndarray | np.bool_) else False


def floats(values: Any, fill: float = np.nan) -> Floats:
    """Make an array of floats, with ``fill`` in place of whatever lies under a mask."""
    plain, mask = np.asarray(getattr(values, "unmasked", values), dtype=float), mask_of(values)
    return plain if mask is False else np.where(mask, fill, plain)


def value_in(quantity: Quantity, unit: u.UnitBase, name: str) -> Floats:
    """Strip the unit from an argument, naming the argument if it has none or a wrong one.

    Masked elements become NaN.
    """
    if isinstance(quantity, TimeDelta):
        quantity = quantity.to(u.s)
    if not isinstance(quantity, Quantity):
        if unit == u.one:
            return floats(quantity)
        raise u.UnitTypeError(f"{name} needs a unit, such as {unit}; got {type(quantity).__name__}")
    if hasattr(quantity, "mask"):
        quantity = floats(quantity) << quantity.unit
    if quantity.dtype != np.float64:
        quantity = Quantity(quantity, dtype=np.float64)
    try:
        return quantity.to_value(unit)
    except u.UnitsError:
        given = str(quantity.unit) or "a dimensionless number"
        raise u.UnitTypeError(f"{name} must be convertible to '{unit}'; got {given}") from None


def radians(quantity: Quantity, name: str) -> Floats:
    """Strip the unit from an angle."""
    return value_in(quantity, u.rad, name)


def latitude_radians(quantity: Quantity, name: str) -> Floats:
    """Strip the unit from a latitude, declination or altitude, which lies within ±90°."""
    values = radians(quantity, name)
    refuse(np.abs(values) > np.pi / 2 + _ROUNDING, quantity, f"{name} must lie within ±90°")
    return values


def zenith_radians(quantity: Quantity, name: str) -> Floats:
    """Strip the unit from a zenith distance or another arc of 0° to 180°."""
    values = radians(quantity, name)
    outside = np.abs(values - np.pi / 2) > np.pi / 2 + _ROUNDING
    refuse(outside, quantity, f"{name} must lie between 0° and 180°")
    return values


def refuse(bad: Any, given: Any, rule: str) -> None:
    """Raise `ValueError` with the rule and the first value that breaks it."""
    if np.any(bad):
        raise ValueError(f"{rule}; got {np.broadcast_to(given, np.shape(bad), subok=True)[bad][0]}")


def as_time(time: Time, name: str) -> Time:
    """Insist on a `~astropy.time.Time`."""
    if not isinstance(time, Time):
        raise TypeError(f"{name} must be an astropy Time; got {type(time).__name__}")
    return time


def as_location(location: EarthLocation, name: str = "location") -> EarthLocation:
    """Insist on an `~astropy.coordinates.EarthLocation`."""
    if not isinstance(location, EarthLocation):
        raise TypeError(f"{name} must be an astropy EarthLocation; got {type(location).__name__}")
    return location


def one_of(choice: str, choices: Any, name: str) -> str:
    """Insist on one of a few strings."""
    if not isinstance(choice, str) or choice not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {choice!r}")
    return choice


def angle(values: Floats, unit: u.UnitBase = u.deg) -> Angle:
    """Turn radians into an angle: degrees by default, ``u.arcsec`` for a small correction."""
    return Angle(values * u.rad.to(unit), unit)


def longitude(values: Floats, unit: u.UnitBase = u.deg) -> Longitude:
    """Turn radians into an azimuth, right ascension or sidereal time of 0° to 360°."""
    return Longitude(values * u.rad.to(unit), unit)


def signed_longitude(values: Floats, unit: u.UnitBase = u.deg) -> Longitude:
    """Turn radians into an hour angle or geographic longitude of −180° to 180°."""
    return Longitude(values * u.rad.to(unit), unit, wrap_angle=180 * u.deg)


def latitude(values: Floats) -> Latitude:
    """Turn radians into a latitude, declination or altitude."""
    return Latitude(np.degrees(values), u.deg)


def wrap(values: Floats) -> Floats:
    """Reduce radians to the range −π to π, leaving small angles exactly as they are."""
    return values - 2 * np.pi * np.round(values / (2 * np.pi))


def _within_one(values: Floats) -> Floats:
    return np.where(np.abs(values) <= 1 + _ROUNDING, np.clip(values, -1, 1), np.nan)


def arccos_or_nan(values: Floats) -> Floats:
    """Arc cosine that forgives rounding and gives NaN, silently, where there is no solution."""
    return np.arccos(_within_one(values))


def arcsin_or_nan(values: Floats) -> Floats:
    """Arc sine that forgives rounding and gives NaN, silently, where there is no solution."""
    return np.arcsin(_within_one(values))


def polynomial(x: Floats, *coefficients: Floats) -> Floats:
    """Evaluate a polynomial whose coefficients are given from the constant term up."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


_warned: ContextVar[set[object] | None] = ContextVar("warned", default=None)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """Keep a function that runs the chain many times from repeating its warnings; a decorator."""
    already = _warned.get()
    token = _warned.set(set() if already is None else already)
    try:
        yield
    finally:
        _warned.reset(token)


def warn_if(outside: Any, message: str, category: type[Warning] = OutOfRangeWarning) -> None:
    """Warn once if any element is outside a model's range, pointing at the user's own line."""
    if not np.any(outside):
        return
    if (warned := _warned.get()) is not None:
        caller = sys._getframe(1)
        if (caller.f_code, caller.f_lineno) in warned:
            return
        warned.add((caller.f_code, caller.f_lineno))
    level, frame = 1, sys._getframe()
    inner = ("geodetic_astronomy.", "astropy.", "functools", "contextlib")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(inner):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
