"""Triangles at the edges: tiny, thin, flat, ambiguous and impossible."""

import pickle
from fractions import Fraction
from itertools import combinations
from math import asin, factorial, sqrt

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.exceptions import OutOfRangeWarning
from geodetic_astronomy.sphere.triangles import Triangle, solve_right_triangle, solve_triangle
from geodetic_astronomy.sphere.trigonometry import (
    napier_middle_part,
    narrow_triangle_first_order,
    polar_triangle,
    small_triangle_first_order,
    spherical_excess,
    triangle_differentials,
)

OCTANT = Triangle(*[90] * 6 * u.deg)


def degrees(**parts):
    found = solve_triangle(**{name: part * u.deg for name, part in parts.items()})
    return [u.Quantity(triangle).value for triangle in found]


def cos(x):
    """In exact fractions, to 1e-80."""
    return sum((-(Fraction(x) ** 2)) ** k / factorial(2 * k) for k in range(40))


def sin(x):
    return sum((-1) ** k * Fraction(x) ** (2 * k + 1) / factorial(2 * k + 1) for k in range(40))


def from_cosine(cosine):
    return 2 * asin(sqrt((1 - cosine) / 2))


@pytest.mark.parametrize(
    "sides",
    [(3e-15, 4e-15, 5e-15), (1e-14, 1.0, 1.0), (1e-12, 2.0, 2.0 + 5e-13), (1.0, 1.5, 2.5 - 1e-13)],
    ids=["tiny", "needle", "skew needle", "flat"],
)
def test_a_small_angle_keeps_its_relative_precision(sides):
    a, b, c = sides
    expected = from_cosine((cos(a) - cos(b) * cos(c)) / (sin(b) * sin(c)))
    found = solve_triangle(a=a * u.rad, b=b * u.rad, c=c * u.rad).first.A.radian
    assert found == pytest.approx(expected, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    "parts", [(1.0, 1.0 + 1e-13, 1e-13), (2e-16, 3e-16, 1.0), (3.0, 3.0, 1e-20)]
)
def test_a_short_side_keeps_its_relative_precision(parts):
    a, b, C = parts
    expected = from_cosine(cos(a) * cos(b) + sin(a) * sin(b) * cos(C))
    found = solve_triangle(a=a * u.rad, b=b * u.rad, C=C * u.rad).first.c.radian
    assert found == pytest.approx(expected, rel=1e-14, abs=0)


@given(*[st.floats(1, 179)] * 3)
def test_every_solution_from_any_three_parts_is_a_triangle(a, b, C):
    triangle = dict(zip("abcABC", degrees(a=a, b=b, C=C)[0], strict=True))
    for names in combinations(triangle, 3):
        for found in degrees(**{name: triangle[name] for name in names}):
            if not np.isnan(found[0]):
                sides, angles = np.radians(found).reshape(2, 3)
                y, z = np.roll(sides, 1), np.roll(sides, 2)
                rule = np.cos(y) * np.cos(z) + np.sin(y) * np.sin(z) * np.cos(angles)
                assert np.cos(sides) == pytest.approx(rule, abs=1e-13)


def test_the_number_of_solutions_is_that_of_a_search():
    a, b, A = np.random.default_rng(5).uniform(0.05, np.pi - 0.05, (3, 300))
    c = np.linspace(0, np.pi, 4001)[:, None]
    gap = np.cos(b) * np.cos(c) + np.sin(b) * np.sin(c) * np.cos(A) - np.cos(a)
    expected = (np.diff(np.sign(gap), axis=0) != 0).sum(axis=0)
    assert set(expected) == {0, 1, 2}
    sides = solve_triangle(a=a * u.rad, b=b * u.rad, A=A * u.rad)
    polar = solve_triangle(A=(np.pi - a) * u.rad, B=(np.pi - b) * u.rad, a=(np.pi - A) * u.rad)
    for first, second in (sides, polar):
        assert np.array_equal(~np.isnan(first.a), expected >= 1)
        assert np.array_equal(~np.isnan(second.a), expected == 2)
    assert np.all(sides.first.B[expected == 2] < 90 * u.deg)
    assert np.all(polar.first.b[expected == 2] < 90 * u.deg)


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ({"a": 30, "b": 10, "c": 20}, [30, 10, 20, 180, 0, 0]),
        ({"a": 120, "b": 120, "c": 120}, [120, 120, 120, 180, 180, 180]),
        ({"A": 50, "B": 60, "C": 70}, [0, 0, 0, 50, 60, 70]),
        ({"a": 30, "b": 10, "C": 0}, [30, 10, 20, 180, 0, 0]),
        ({"a": 30, "b": 90, "A": 30}, [30, 90, 90, 30, 90, 90]),
        ({"a": 60, "b": 60, "A": np.degrees(np.arccos(1 / 3))}, [60] * 3 + [70.528779365509] * 3),
        ({"A": 90, "B": 90, "c": 40}, [90, 90, 40, 90, 90, 40]),
    ],
    ids=["flat", "hemisphere", "plane", "folded", "tangent", "isosceles", "half lune"],
)
def test_a_limiting_case_has_one_solution(parts, expected):
    first, second = degrees(**parts)
    assert first == pytest.approx(expected, abs=1e-11)
    assert np.isnan(second).all()


@pytest.mark.parametrize(
    "parts",
    [
        {"a": 10, "b": 20, "c": 40},
        {"a": 130, "b": 130, "c": 130},
        {"A": 50, "B": 50, "C": 50},
        {"A": 170, "B": 170, "C": 20},
        {"a": 10, "b": 80, "A": 60},
        {"a": 90, "b": 90, "A": 90},
        {"A": 90, "B": 90, "a": 90},
        {"a": 40, "b": 40, "c": 0},
        {"a": 40, "b": 40, "C": 0},
        {"a": np.nan, "b": 40, "C": 10},
    ],
    ids=str,
)
def test_no_triangle_or_infinitely_many_is_nan(parts):
    assert np.isnan(degrees(**parts)).all()


def test_a_leg_and_its_opposite_angle_have_two_solutions():
    first, second = solve_right_triangle(a=30 * u.deg, A=45 * u.deg)
    assert [first.c.deg, second.c.deg] == pytest.approx([45, 135])
    assert (first.b + second.b).deg == pytest.approx(180)


def test_parts_broadcast_and_results_pickle():
    found = solve_triangle(a=[[40], [50]] * u.deg, c=[1, 1.1, 1.2] * u.rad, A=2 * u.hourangle)
    again = pickle.loads(pickle.dumps(found))
    assert {part.shape for triangle in again for part in triangle} == {(2, 3)}


def test_excess_at_its_limits():
    found = spherical_excess(*np.transpose([[120] * 3, [10, 20, 30], [10, 20, 31]]) * u.deg)
    assert found.deg == pytest.approx([360, 0, np.nan], nan_ok=True)


def test_differentials_of_parts_that_fix_nothing_are_nan():
    found = triangle_differentials(OCTANT, d_a=1 * u.arcsec, d_b=0 * u.deg, d_A=0 * u.deg)
    assert np.isnan(u.Quantity(found)).all()


def test_short_forms_warn_outside_their_range():
    with pytest.warns(OutOfRangeWarning, match="narrow"):
        narrow_triangle_first_order(5 * u.deg, 10 * u.deg, 60 * u.deg)
    with pytest.warns(OutOfRangeWarning, match="small"):
        small_triangle_first_order(5 * u.deg, 11 * u.deg, 60 * u.deg)


def test_bad_input():
    right = 90 * u.deg
    with pytest.raises(TypeError, match=r"exactly 3 .* got a, b$"):
        solve_triangle(a=right, b=right)
    with pytest.raises(TypeError, match=r"exactly 2 .* got a, b, c"):
        solve_right_triangle(a=right, b=right, c=right)
    with pytest.raises(ValueError, match="C must lie between"):
        solve_triangle(a=right, b=right, C=190 * u.deg)
    with pytest.raises(u.UnitTypeError, match="b needs a unit"):
        solve_triangle(a=right, b=1.0, C=right)
    with pytest.raises(TypeError, match="must be a Triangle"):
        polar_triangle(solve_triangle(a=right, b=right, c=right))
    with pytest.raises(TypeError, match="exactly 3"):
        triangle_differentials(OCTANT, d_a=right)
    with pytest.raises(ValueError, match="parts must be one of"):
        napier_middle_part(right, right, parts="near")
