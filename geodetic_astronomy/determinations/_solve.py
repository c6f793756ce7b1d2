"""The equations that the classical methods come down to, solved on arrays of floats."""

from collections.abc import Callable

import numpy as np

from geodetic_astronomy._core.quantities import Floats, arccos_or_nan
from geodetic_astronomy._core.rounding import divided
from geodetic_astronomy._core.vectors import Vector

_ROUNDING = 1e-15


def root_or_nan(square: Floats) -> Floats:
    """Square root that forgives rounding and gives NaN, silently, where there is none."""
    return np.sqrt(np.where(square >= -_ROUNDING, np.abs(square), np.nan))


def latitude_or_nan(phi: Floats) -> Floats:
    """Give NaN for a latitude or an altitude beyond ±90°, forgiving rounding."""
    return np.where(np.abs(phi) <= np.pi / 2 + 1e-12, np.clip(phi, -np.pi / 2, np.pi / 2), np.nan)


def harmonic_roots(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Solve a cos x + b sin x = c: the root where the left side rises, then where it falls."""
    peak, half = np.arctan2(b, a), arccos_or_nan(divided(c, np.hypot(a, b)))
    return peak - half, peak + half


def in_plane(one: Vector, alt1: Floats, other: Vector, alt2: Floats) -> Vector:
    """Give the part of the zenith that lies in the plane of two directions with these altitudes."""
    middle, apart = one + other, other - one
    along = divided(np.sin(alt1) + np.sin(alt2), middle.dot(middle))
    return middle * along + apart * divided(np.sin(alt2) - np.sin(alt1), apart.dot(apart))


def circles_meet(one: Vector, alt1: Floats, other: Vector, alt2: Floats) -> tuple[Vector, Vector]:
    """Give the two zeniths from which two directions have these altitudes.

    The first lies on the side of ``one.cross(other)``.
    """
    foot, normal = in_plane(one, alt1, other, alt2), one.cross(other)
    out = normal * divided(root_or_nan(1 - foot.dot(foot)), normal.norm())
    return foot + out, foot - out


def newton(function: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Find the zero of a function of an angle near a start; NaN where the search fails."""
    x, step = start, 1e-6
    for _ in range(40):
        slope = (function(x + step) - function(x - step)) / (2 * step)
        change = np.clip(divided(function(x), slope), -0.3, 0.3)
        x = x - change
        if not np.any(np.abs(change) > 1e-11):
            break
    return np.where(np.abs(change) < 1e-9, x, np.nan)


def quadratic_harmonic_roots(function: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """Find every zero of a trigonometric polynomial of degree two, and its slope there.

    The four roots lie along a new first axis, with NaN for those that are not real.
    """
    values = np.array([function(x) for x in np.arange(5) * 2 * np.pi / 5])
    known = np.all(np.isfinite(values), axis=0)
    c0, c1, c2 = np.fft.rfft(np.where(known, values, 1.0), axis=0) / 5
    # Without a second harmonic two roots go to zero and infinity; a tiny one keeps them finite.
    lead = np.where(np.abs(c2) > 1e-13, c2, 1e-13)
    companion = np.zeros((*np.shape(c0), 4, 4), dtype=complex)
    companion[..., 0, :] = -np.stack([c1, c0, np.conj(c1), np.conj(lead)], -1) / lead[..., None]
    companion[..., [1, 2, 3], [0, 1, 2]] = 1
    z = np.moveaxis(np.linalg.eigvals(companion), -1, 0)
    x = np.where(known & (np.abs(np.abs(z) - 1) < 1e-6), np.angle(z), np.nan)
    for _ in range(3):
        first, second = c1 * np.exp(1j * x), c2 * np.exp(2j * x)
        slope = -2 * (first + 2 * second).imag
        change = divided((c0 + 2 * first + 2 * second).real, slope)
        x = x - change
    return np.where(np.abs(change) < 1e-7, x, np.nan), slope
