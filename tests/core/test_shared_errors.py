"""Variances of shared errors, against the analysis of variance of balanced layouts."""

import numpy as np
import pytest

from geodetic_astronomy._core.adjustment import Groups, adjust_linear
from geodetic_astronomy._core.patterns import Visible, patterns
from geodetic_astronomy._core.shared_errors import shared_variances


def variances(table, *labels):
    fit = adjust_linear(np.ones((table.size, 1)), table.ravel(), "a")
    return shared_variances(fit, [patterns(each.ravel()) for each in labels], 1e-12)


def test_one_way():
    rng = np.random.default_rng(0)
    table = rng.normal(size=(7, 4)) + 2 * rng.normal(size=(7, 1))
    within, between = table.var(axis=1, ddof=1).mean(), 4 * table.mean(axis=1).var(ddof=1)
    found = variances(table, np.indices(table.shape)[0])
    assert found.values == pytest.approx([within, (between - within) / 4], rel=1e-6)
    # The mean's variance is the mean square between the groups over 28, which has 6 degrees.
    shares = np.array([1, 4]) / between
    assert 2 / (shares @ found.covariance @ shares) == pytest.approx(6, rel=1e-3)


def test_stars_crossed_with_nights():
    rng = np.random.default_rng(1)
    table = rng.normal(size=(8, 5)) + 3 * rng.normal(size=(8, 1)) + 2 * rng.normal(size=5)
    rest = table - table.mean(axis=0) - table.mean(axis=1, keepdims=True) + table.mean()
    single = np.sum(rest**2) / (7 * 4)
    expected = {
        0: table.mean(axis=1).var(ddof=1) - single / 5,
        1: table.mean(axis=0).var(ddof=1) - single / 8,
    }
    found = variances(table, *np.indices(table.shape))
    assert found.values[0] == pytest.approx(single, rel=0.01)
    assert dict(zip(found.factors, found.values[1:], strict=True)) == pytest.approx(
        expected, rel=0.01
    )


def test_more_groups_than_are_worked_out_one_by_one():
    rng = np.random.default_rng(2)
    table = rng.normal(size=(2000, 3)) + 2 * rng.normal(size=(2000, 1))
    found = variances(table, np.indices(table.shape)[0])
    assert found.values[0] + 3 * found.values[1] == pytest.approx(13, rel=0.35)


def test_groups_that_agree_share_nothing():
    table = np.random.default_rng(3).normal(size=(6, 4))
    table -= table.mean(axis=1, keepdims=True)
    found = variances(table, np.indices(table.shape)[0])
    assert not found.factors
    assert found.values == pytest.approx([table.var(ddof=1)])


def test_what_patterns_leave_in_the_residuals():
    rng = np.random.default_rng(4)
    groups = Groups(np.repeat(np.arange(5), 6), rng.normal(size=(30, 2)))
    design, sigma, used = rng.normal(size=(30, 2)), rng.uniform(1, 3, 30), np.arange(30) != 3
    fit = adjust_linear(design, rng.normal(size=30), "ab", sigma=sigma, used=used, groups=groups)
    given = patterns(rng.integers(-1, 4, 30), rng.normal(size=30))
    whole = np.hstack([design, *(groups.design * (groups.number == k)[:, None] for k in range(5))])
    whole, columns = (whole / sigma[:, None])[used], given.toarray()[used]
    left = columns - whole @ np.linalg.lstsq(whole, columns, rcond=None)[0]
    seen = Visible(fit, given)
    assert seen.products(np.arange(4)) == pytest.approx(left.T @ left)
    assert seen.squares == pytest.approx(np.sum(left**2, axis=0))
