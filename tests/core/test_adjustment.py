import numpy as np
import pytest
from scipy import optimize, stats

from geodetic_astronomy._core.adjustment import adjust, adjust_linear
from geodetic_astronomy.exceptions import NoSolutionError

X = np.linspace(0, 3, 12)
NOISE = np.random.default_rng(3).normal(0, 0.02, 12)
LINE = np.column_stack([X**0, X])


def test_a_line_is_scipys():
    found, expected = adjust_linear(LINE, 2 * X + NOISE, "ab"), stats.linregress(X, 2 * X + NOISE)
    assert found.values == pytest.approx([expected.intercept, expected.slope])
    errors = [expected.intercept_stderr, expected.stderr]
    assert np.sqrt(np.diag(found.covariance)) == pytest.approx(errors)
    assert found.redundancy.sum() == pytest.approx(10)


def test_a_weighted_curve_is_scipys():
    def model(x, a, b):
        return a * np.exp(-b * x)

    y, sigma = model(X, 2, 0.7) + NOISE, 0.01 * (1 + X)
    found = adjust(lambda values: y - model(X, *values), [1, 1], "ab", sigma=sigma)
    values, covariance = optimize.curve_fit(model, X, y, sigma=sigma)
    assert found.values == pytest.approx(values, rel=1e-6)
    assert found.covariance == pytest.approx(covariance, rel=1e-4)


def test_a_start_on_the_exact_solution():
    def misfit(values):  # nothing but rounding errors, which no step can lessen
        return (np.exp(values[0] * X + 20) - np.exp(0.7 * X) * np.exp(20)) / -np.exp(20)

    assert adjust(misfit, [0.7], "a").values == pytest.approx([0.7], abs=1e-13)


def test_an_unused_observation_keeps_its_residual():
    found = adjust_linear(LINE, 2 * X + 5 * (X == 0), "ab", used=X > 0)
    assert found.residuals == pytest.approx(5.0 * (X == 0), abs=1e-12)


def test_free_unknowns_are_named():
    with pytest.raises(NoSolutionError, match=r"do not determine slope, twin$"):
        adjust_linear(np.column_stack([LINE, 2 * X]), X, ["offset", "slope", "twin"])
    with pytest.raises(NoSolutionError, match="1 observations"):
        adjust_linear(LINE[:1], X[:1], "ab")
