"""The stated errors are honest. Every trial reads and reduces a whole book."""

import astropy.units as u
import numpy as np
import pytest
from scipy import stats

import geodetic_astronomy as ga
from geodetic_astronomy.validation.checks._books import BOOKS, NIGHTS

SIGMA = {"equal-altitudes": 0.3, "fix": 30, "talcott": 0.4}


def hits(method, trials, at_mark=1.0):
    """Give the part of the trials in which each interval, and the ellipse, held the truth."""
    book, rng = BOOKS[method](NIGHTS["north"]), np.random.default_rng(6)
    held = []
    for _ in range(trials):
        errors = rng.normal(0, SIGMA.get(method, 1.5), len(book.columns["target"]))
        errors *= np.where(np.array(book.columns["target"]) == "mark", at_mark, 1)
        found = ga.reduce_fieldbook(book.table(errors))
        miss = {
            name: (found[name].value.deg - true + 180) % 360 - 180
            for name, true in book.truth.items()
        }
        trial = {
            name: abs(miss[name]) < (found[name].high - found[name].value).deg for name in miss
        }
        if (ellipse := found.error_ellipse) is not None:
            east = miss["longitude"] * np.cos(np.radians(book.truth["latitude"]))
            along = (miss["latitude"] + 1j * east) * np.exp(-1j * ellipse.azimuth.rad)
            radius = np.hypot(
                along.real / ellipse.semi_major.deg, along.imag / ellipse.semi_minor.deg
            )
            trial["ellipse"] = radius < ellipse.scale_95
        held.append(trial)
    return {name: float(np.mean([trial[name] for trial in held])) for name in held[0]}


@pytest.mark.slow
@pytest.mark.parametrize("method", BOOKS)
def test_the_intervals_hold_the_truth_in_1000_trials(method):
    found = hits(method, 1000)
    print(method, found)
    assert all(0.93 <= part <= 0.97 for part in found.values()), found


@pytest.mark.slow
@pytest.mark.parametrize("at_mark", [0.05, 10])
def test_the_mark_may_be_pointed_better_or_worse_than_the_star(at_mark):
    found = hits("azimuth", 1000, at_mark)
    print(at_mark, found)
    assert 0.93 <= found["azimuth"] <= 0.97


@pytest.mark.parametrize("method", BOOKS)
def test_the_intervals_hold_the_truth_in_60_trials(method):
    assert min(hits(method, 60).values()) >= 0.86


@pytest.mark.parametrize("method", BOOKS)
def test_the_covariance_is_that_of_the_response_to_each_pointing(method):
    """Nudge each observation in turn: independent errors add the squares of those responses."""
    book = BOOKS[method](NIGHTS["south"])
    exact = {"ut1_minus_utc": 0, "pole_x": 0, "pole_y": 0, "reject_blunders": "no"}
    if method == "fix":  # after a long run, the longitude of the sights depends on the latitude
        exact |= {"fix_time": "2020-01-03 00:00", "latitude": -29, "longitude": 28}
    nudges = np.eye(len(book.columns["target"]))
    plain, *nudged = (ga.reduce_fieldbook(book.table(each, **exact)) for each in (0.0, *nudges))
    response = np.array(
        [[(each[k].value - plain[k].value).value for k in plain.estimates] for each in nudged]
    )
    if "azimuth" in plain:
        response[:, 0] = (response[:, 0] + 180) % 360 - 180
    prior = (nudged[1].scatter / np.sqrt(nudged[1].variance_factor)).to_value(u.arcsec)
    stated = nudged[1].covariance / nudged[1].variance_factor / prior**2
    scale = np.sqrt(np.outer(np.diag(stated), np.diag(stated)))
    assert response.T @ response / scale == pytest.approx(stated / scale, abs=0.01)


def test_the_ellipse_and_the_deflection_follow_from_the_covariance():
    book = BOOKS["position"](NIGHTS["north"])
    geodetic = {f"geodetic_{name}": value for name, value in book.truth.items()}
    table = book.table(np.random.default_rng(7).normal(size=16), **geodetic)
    found = ga.reduce_fieldbook(table[[0, 1, 2, 3, 4, 5, 10, 11, 12, 13]])
    stretch = 3600 * np.array([1, np.cos(found["latitude"].value.rad)])
    expected = found.covariance[:2, :2] * np.outer(stretch, stretch)
    assert found.covariance[2:4, 2:4] == pytest.approx(expected, rel=1e-4)
    major, minor, azimuth, scale = found.error_ellipse
    axes = np.array(
        [[np.cos(azimuth.rad), -np.sin(azimuth.rad)], [np.sin(azimuth.rad), np.cos(azimuth.rad)]]
    )
    assert axes @ np.diag([major.arcsec, minor.arcsec]) ** 2 @ axes.T == pytest.approx(expected)
    assert scale == pytest.approx(
        np.sqrt(2 * stats.f.ppf(0.95, 2, found.degrees_of_freedom)), rel=1e-3
    )
