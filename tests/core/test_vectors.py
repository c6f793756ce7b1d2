"""Long arrays take shorter ways through the trigonometry, and must agree with numpy's."""

from itertools import product

import numpy as np
import pytest

from geodetic_astronomy._core.vectors import Vector, sine_and_cosine

LONG = 5000


def test_sine_and_cosine_of_a_long_array():
    angles = np.r_[np.random.default_rng(0).uniform(-50, 50, LONG), np.arange(-8, 9) * np.pi / 2]
    expected = np.sin(angles), np.cos(angles)
    np.testing.assert_allclose(sine_and_cosine(angles), expected, rtol=0, atol=5e-16)


@pytest.mark.parametrize(
    "corners",
    [
        [v for v in product((-1, -1e-300, -0.0, 0.0, 1e-300, 1), repeat=3) if 1 in np.abs(v[:2])],
        [(0.0, 0.0, 1), (-0.0, 0.0, -1), (0.0, 0.0, 0.0)],
        [(np.nan, 1, 1), (1, 1, np.nan)],
    ],
    ids=["axes", "poles", "unknown"],
)
def test_angles_of_a_long_array(corners):
    x, y, z = np.r_[np.random.default_rng(0).normal(size=(LONG, 3)), corners].T
    expected = np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))
    np.testing.assert_allclose(Vector(x, y, z).angles(), expected, rtol=0, atol=1e-15)
