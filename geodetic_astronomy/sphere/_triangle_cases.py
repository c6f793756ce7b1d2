"""The six cases of the spherical triangle, in radians.

The textbook forms subtract nearly equal cosines in a small or a thin triangle. These are arranged
so that they do not. Each gives the three missing parts.
"""

import numpy as np

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy._core.rounding import snapped

Parts = tuple[Floats, Floats, Floats]
_ROUNDING = 4 * np.finfo(float).eps


def _of_sum(*terms: Floats) -> tuple[Floats, Floats]:
    """Give the sine and cosine of a sum as if it had been added without rounding."""
    total, lost = terms[0], 0.0
    for term in terms[1:]:
        before, total = total, total + term
        taken = total - before
        lost = lost + (before - (total - taken)) + (term - taken)
    sine, cosine = np.sin(total), np.cos(total)
    return sine + lost * cosine, cosine - lost * sine


def half_sums(a: Floats, b: Floats, c: Floats) -> list[tuple[Floats, Floats]]:
    """Give the sine and cosine of s, s − a, s − b and s − c, where 2s = a + b + c."""
    x, y, z = a / 2, b / 2, c / 2
    return [_of_sum(x, y, z), _of_sum(y, z, -x), _of_sum(z, x, -y), _of_sum(x, y, -z)]


def margin(factor: Floats, a: Floats, b: Floats, c: Floats) -> Floats:
    """Give a factor that vanishes in a flat triangle: zero within rounding, NaN if negative."""
    slack = _ROUNDING * (a + b + c) / 2
    # In a needle the factor is as small as the shortest side, and is then no rounding error.
    flat = np.minimum(slack, 1e-6 * np.minimum(np.minimum(a, b), c))
    return np.where(factor > flat, factor, np.where(factor >= -slack, 0.0, np.nan))


def _arctan2(y: Floats, x: Floats) -> Floats:
    """Give NaN where the angle is not determined."""
    return np.where((y == 0) & (x == 0), np.nan, np.arctan2(y, x))


def three_sides(a: Floats, b: Floats, c: Floats) -> Parts:
    """Give A, B and C by the half-angle formulas."""
    s, x, y, z = (np.sqrt(margin(sine, a, b, c)) for sine, _ in half_sums(a, b, c))
    return 2 * _arctan2(y * z, s * x), 2 * _arctan2(z * x, s * y), 2 * _arctan2(x * y, s * z)


def three_angles(A: Floats, B: Floats, C: Floats) -> Parts:
    """Give a, b and c by the half-side formulas."""
    whole, *others = (cosine for _, cosine in half_sums(A, B, C))
    s, x, y, z = (np.sqrt(margin(cosine, A, B, C)) for cosine in (-whole, *others))
    return 2 * _arctan2(s * x, y * z), 2 * _arctan2(s * y, z * x), 2 * _arctan2(s * z, x * y)


def delambre(a: Floats, b: Floats, sine: Floats, cosine: Floats) -> Parts:
    """Give ½(A + B), ½(A − B) and c, from the sine and cosine of ½C."""
    (sin_plus, cos_plus), (sin_minus, cos_minus) = _of_sum(a / 2, b / 2), _of_sum(a / 2, -b / 2)
    total = cos_minus * cosine, cos_plus * sine
    difference = sin_minus * cosine, sin_plus * sine
    c = 2 * np.arctan2(np.hypot(*difference), np.hypot(*total))
    return np.arctan2(*total), np.arctan2(*difference), c


def _outer_parts(
    a: Floats, b: Floats, between: Floats, sine: Floats, cosine: Floats
) -> tuple[Floats, Floats]:
    """Apply the four-part formula, in half angles. A small result keeps its relative precision."""
    even, odd = _of_sum(a, b)[0] * sine**2, _of_sum(a, -b)[0] * cosine**2
    return (
        _arctan2(np.sin(a) * np.sin(between), even - odd),
        _arctan2(np.sin(b) * np.sin(between), even + odd),
    )


def two_sides_about_an_angle(a: Floats, b: Floats, C: Floats) -> Parts:
    """Give A, B and c."""
    half = np.sin(C / 2), np.cos(C / 2)
    return *_outer_parts(a, b, C, *half), delambre(a, b, *half)[2]


def two_angles_about_a_side(A: Floats, B: Floats, c: Floats) -> Parts:
    """Give a, b and C. The polar triangle exchanges the sine and cosine of the half side."""
    half = np.cos(c / 2), np.sin(c / 2)
    return *_outer_parts(A, B, c, *half), np.pi - delambre(A, B, *half)[2]


def _ambiguous(x: Floats, y: Floats, facing: Floats, sides: bool) -> list[Parts]:
    """Solve from two like parts and the one facing the first; the acute solution comes first.

    Each solution is the part facing the second, the third like part, and the part facing that. The
    cosine rule is a quadratic in the tangent of half the third side (for angles, the cotangent of
    half the third angle), and each root is taken in the form that has no cancellation.
    """
    height, along = np.sin(y) * np.sin(facing), np.sin(y) * snapped(np.cos(facing))
    (sin_plus, cos_plus), (sin_minus, cos_minus) = _of_sum(x / 2, y / 2), _of_sum(x / 2, -y / 2)
    plus, minus = 2 * snapped(cos_plus) * cos_minus, -2 * sin_plus * sin_minus  # cos x ± cos y
    steep = np.abs(along) < height
    square = np.where(steep, along**2 - plus * minus, (np.sin(x) - height) * (np.sin(x) + height))
    noise = _ROUNDING * np.minimum(np.abs(along), height) * (np.sin(y) + y * np.abs(np.cos(y)))
    root = np.sqrt(np.where(square > noise, square, np.where(square >= -noise, 0.0, np.nan)))

    solutions = []
    for sign in (1, -1):
        direct = sign * along >= 0
        top = np.where(direct, along + sign * root, minus)
        bottom = np.where(direct, plus, along - sign * root)
        exists = (np.sign(top) * np.sign(bottom) > 0) & ((sign > 0) | (root > 0))
        sine, cosine = np.where(exists, np.abs(top), np.nan), np.abs(bottom)
        second = np.where(exists, np.arctan2(height, sign * root), np.nan)
        third = 2 * (np.arctan2(sine, cosine) if sides else np.arctan2(cosine, sine))
        sin_third = 2 * sine * cosine / (sine**2 + cosine**2)
        cos_last = np.sin(facing) * np.sin(second) * np.cos(third)
        cos_last = cos_last + (-1 if sides else 1) * np.cos(facing) * np.cos(second)
        last = np.arctan2(np.sin(facing) * sin_third, np.sin(x) * cos_last)
        solutions.append((second, third, last))
    return solutions


def two_sides_and_an_opposite_angle(a: Floats, b: Floats, A: Floats) -> list[Parts]:
    """Give B, c and C twice: with B acute or right, and with B obtuse."""
    return _ambiguous(a, b, A, sides=True)


def two_angles_and_an_opposite_side(A: Floats, B: Floats, a: Floats) -> list[Parts]:
    """Give b, C and c twice: with b up to a quadrant, and with b longer."""
    return _ambiguous(A, B, a, sides=False)
