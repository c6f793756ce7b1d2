from functools import partial

import numpy as np
import pytest
from scipy import stats

from geodetic_astronomy._core.adjustment import Groups, UndeterminedError, adjust_linear
from geodetic_astronomy._core.blunders import BlunderTest, student_quantile, studentized


def line(count):
    return np.column_stack([np.ones(count), np.linspace(-1, 1, count)])


def screened(design, observed, test=None, calls=None):
    def solve(used=None):
        if calls is not None:
            calls.append(used)
        return adjust_linear(design, observed, "abc"[: design.shape[1]], used=used)

    return (test or BlunderTest(0.02)).screen(solve, solve())


def rejected(*arguments, **options):
    return np.flatnonzero(~screened(*arguments, **options).adjustment.used).tolist()


def test_groups_give_what_the_full_design_gives():
    rng = np.random.default_rng(1)
    number, own = np.repeat(np.arange(6), 5), rng.normal(size=(30, 2))
    design, observed, sigma = rng.normal(size=(30, 2)), rng.normal(size=30), rng.uniform(1, 3, 30)
    spelt_out = np.hstack([design, *(own * (number == k)[:, np.newaxis] for k in range(6))])
    options = {"sigma": sigma, "used": np.arange(30) != 7}
    full = adjust_linear(spelt_out, observed, "abcdefghijklmn", **options)
    short = adjust_linear(design, observed, "ab", groups=Groups(number, own), **options)
    assert short.degrees_of_freedom == full.degrees_of_freedom == 15
    assert short.values == pytest.approx(full.values[:2])
    assert short.covariance == pytest.approx(full.covariance[:2, :2])
    assert short.residuals == pytest.approx(full.residuals)
    assert short.redundancy == pytest.approx(full.redundancy)


def test_an_unknown_that_the_groups_absorb_is_undetermined():
    groups = Groups(np.repeat([0, 1, 2], 3), np.ones((9, 1)))
    with pytest.raises(UndeterminedError):
        adjust_linear(
            np.repeat([0.1, 0.7, 0.3], 3)[:, np.newaxis], np.arange(9), "a", groups=groups
        )


def test_the_statistic_is_that_of_a_prediction_from_the_others():
    observed = np.random.default_rng(2).normal(size=9)
    solve = partial(adjust_linear, np.ones((9, 1)), observed, "a")
    expected = stats.ttest_ind(observed[:1], observed[1:]).statistic
    assert studentized(solve())[0] == pytest.approx(expected)
    assert studentized(solve(used=np.arange(9) > 0))[0] == pytest.approx(expected)
    assert student_quantile(0.05, 4) == pytest.approx(2.776, abs=5e-4)


@pytest.mark.parametrize("count", [6, 14, 60])
def test_false_alarms_come_at_the_stated_rate(count):
    noise = np.random.default_rng(count).normal(size=(600, count))
    alarms = sum(bool(rejected(line(count), each, BlunderTest(0.1))) for each in noise)
    assert 40 <= alarms <= 82  # 60 are expected, with a standard deviation of 7


def test_blunders_that_hide_each_other():
    observed = np.random.default_rng(3).normal(size=12)
    observed[[3, 5, 8]] += 60
    assert rejected(line(12), observed) == [3, 5, 8]


def test_many_blunders_take_few_adjustments():
    rng, calls = np.random.default_rng(4), []
    observed, bad = rng.normal(size=5000), np.arange(0, 5000, 10)
    observed[bad] += 10 ** rng.uniform(1.3, 3, 500)
    assert rejected(line(5000), observed, calls=calls) == bad.tolist()
    assert len(calls) < 20


def test_rounding_is_no_blunder():
    observed = np.array([5.0, 5, 5, 5, 6])
    assert rejected(np.ones((5, 1)), observed) == [4]
    assert rejected(np.ones((5, 1)), observed, BlunderTest(0.02, resolution=0.5)) == []


def test_observations_of_one_row_fall_together():
    observed = np.random.default_rng(5).normal(size=12) + 50 * (np.arange(12) == 2)
    assert rejected(line(12), observed, BlunderTest(0.02, together=np.arange(12) % 6)) == [2, 8]


def test_two_that_contradict_each_other_and_are_needed_are_kept_and_named():
    design = np.column_stack([np.arange(12) < 10, np.arange(12) >= 10]) * 1.0
    observed = np.random.default_rng(6).normal(size=12) + 90 * (np.arange(12) == 11)
    found = screened(design, observed)
    assert found.adjustment.used.all()
    assert np.flatnonzero(found.disputed).tolist() == [10, 11]
