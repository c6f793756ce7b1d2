from functools import partial

import numpy as np
import pytest
from scipy import stats

from geodetic_astronomy._core.adjustment import Groups, UndeterminedError, adjust_linear
from geodetic_astronomy._core.blunders import (
    BlunderSearch,
    critical_value,
    student_quantile,
    studentized,
)


def line(count):
    return np.column_stack([np.ones(count), np.linspace(-1, 1, count)])


def screened(design, observed, calls=None, optional=None, usual=1.0, **options):
    """Search observations whose plausible scatter is 0.05 to 60."""
    more = np.zeros((len(observed), 0)) if optional is None else optional

    def solve(columns, used):
        if calls is not None:
            calls.append(used)
        return adjust_linear(columns, observed, "abcd"[: columns.shape[1]], used=used)

    given = {"together": np.arange(len(observed)), "significance": 0.02, "resolution": 0.05}
    return BlunderSearch(
        bare=partial(solve, design),
        full=partial(solve, np.hstack([design, more])),
        optional=more * usual,
        plausible=60,
        **given | options,
    ).run()


def rejected(*arguments, **options):
    return np.flatnonzero(~screened(*arguments, **options).used).tolist()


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
    fits = [adjust_linear(line(count), each, "ab") for each in noise]
    limit = critical_value(0.1, fits[0], count - 3)
    alarms = sum(np.max(np.abs(studentized(each))) > limit for each in fits)
    assert 40 <= alarms <= 82  # 60 are expected, with a standard deviation of 7
    # An observation that fails the test stays, unless it is singled out.
    assert 30 <= sum(bool(rejected(line(count), each, significance=0.1)) for each in noise) <= 82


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
    assert rejected(np.ones((5, 1)), observed, resolution=0.5) == []


def test_observations_of_one_row_fall_together():
    observed = np.random.default_rng(5).normal(size=12) + 50 * (np.arange(12) == 2)
    assert rejected(line(12), observed, together=np.arange(12) % 6) == [2, 8]


def test_two_that_contradict_each_other_and_are_needed_are_kept_and_named():
    design = np.column_stack([np.arange(12) < 10, np.arange(12) >= 10]) * 1.0
    observed = np.random.default_rng(6).normal(size=12) + 90 * (np.arange(12) == 11)
    found = screened(design, observed)
    assert found.used.all()
    assert np.flatnonzero(found.disputed).tolist() == [10, 11]


def test_a_group_that_fails_as_one_is_left_out_whole():
    star = np.repeat(np.arange(5), 8)
    observed = np.random.default_rng(7).normal(size=40) + 300 * (star == 4)
    assert rejected(line(40), observed, groups=[star]) == list(range(32, 40))


def test_an_error_that_a_group_shares_is_no_blunder():
    star = np.repeat(np.arange(6), 50)
    observed = np.random.default_rng(8).normal(size=300) + 2.5 * (star == 2)
    assert len(rejected(line(300), observed, groups=[star])) <= 1


def test_the_search_sees_through_an_unknown_of_known_size():
    """The unknown acts on the last two alone, so by the residuals either may be the bad one."""
    last_two = (np.arange(10) >= 8)[:, np.newaxis] * 1.0
    observed = np.random.default_rng(9).normal(size=10) + 200 * (np.arange(10) == 8)
    assert rejected(np.ones((10, 1)), observed, optional=last_two, usual=2.0) == [8]
    vague = screened(np.ones((10, 1)), observed, optional=last_two, usual=300.0)
    assert np.flatnonzero(vague.disputed | vague.tied).tolist() == [8, 9]


@pytest.mark.parametrize("bad", range(3))
def test_one_degree_of_freedom_blames_no_row(bad):
    found = screened(line(3), 5000.0 * (np.arange(3) == bad))
    assert found.used.all()
    assert found.disputed.all()


def test_an_observation_that_nothing_checks_has_no_statistic():
    design = np.column_stack([np.ones(6), np.arange(6) == 0])
    found = studentized(adjust_linear(design, np.random.default_rng(10).normal(size=6), "ab"))
    assert np.isnan(found).tolist() == [True] + [False] * 5
