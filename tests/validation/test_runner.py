import json
import warnings
from dataclasses import replace

import astropy.units as u
import numpy as np
import pytest

from geodetic_astronomy.cli import main
from geodetic_astronomy.time import sidereal
from geodetic_astronomy.validation import runner

CHECK = runner._select(["coordinates"])[0]


def warns(sample):
    warnings.warn("unexpected", UserWarning, stacklevel=1)
    return 0 * u.uas


@pytest.mark.parametrize(
    "measure",
    [
        lambda sample: [0, -2] * u.uas,
        lambda sample: [0, np.nan] * u.uas,
        lambda sample: [] * u.uas,
        lambda sample: 0 * u.m,
        lambda sample: 1 / 0,
        warns,
    ],
    ids=["too large", "nan", "empty", "wrong unit", "raises", "warns"],
)
def test_a_check_fails(measure):
    result = runner._run(replace(CHECK, measure=measure, bound=1 * u.uas))
    assert not result.passed
    assert json.loads(json.dumps(result.as_dict(), allow_nan=False))["passed"] is False


def test_worst_and_rms():
    result = runner._run(replace(CHECK, measure=lambda sample: [3, -4] * u.mas, bound=5 * u.mas))
    assert (result.samples, result.max_error, result.passed) == (2, 4 * u.mas, True)
    assert result.rms_error.to_value(u.mas) == pytest.approx(12.5**0.5)


def test_samples_repeat_and_hold_the_poles():
    first, second = (CHECK.sample().latitudes() for _ in range(2))
    assert np.array_equal(first, second)
    assert {-90, 0, 90} <= set(first.value)


def test_a_wrong_coefficient_makes_the_command_fail(monkeypatch, capsys):
    origin, (constant, *rest) = sidereal._MEAN_SUN["newcomb"]
    monkeypatch.setitem(sidereal._MEAN_SUN, "newcomb", (origin, (constant + 0.001, *rest)))
    assert main(["validate", "sidereal_time"]) == 1
    assert "FAILED sidereal_time.mean_newcomb" in capsys.readouterr().out
