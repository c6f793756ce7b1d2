import astropy.units as u
import numpy as np
import pytest

from geodetic_astronomy.earth.polar_motion import (
    polar_motion_shift,
    polar_motion_shift_first_order,
    pole_from_latitudes,
)
from geodetic_astronomy.exceptions import NoSolutionError

CROSS = [0, 90, 180, 270] * u.deg


def test_blazhko_182():
    shift = polar_motion_shift_first_order(
        55 * u.deg, 0 * u.deg, [0.1, 0.3] * u.arcsec, 0 * u.arcsec
    )
    np.testing.assert_allclose(shift.d_latitude.rad * 6356e3, [3, 9], atol=0.5)


def test_the_poles():
    at_pole = 90 * u.deg, 0 * u.deg, 0 * u.arcsec, 0.3 * u.arcsec
    assert np.isnan(polar_motion_shift_first_order(*at_pole).d_az)
    assert polar_motion_shift(*at_pole).d_latitude.arcsec == pytest.approx(-0.3)
    with pytest.raises(ValueError, match="latitude"):
        polar_motion_shift(100 * u.deg, *at_pole[1:])


def test_the_errors_of_four_stations_in_a_cross():
    """Opposite stations give x and y as half their difference, and z as the mean of all."""
    change = [0.32, -0.1, -0.08, 0.3] * u.arcsec
    found = pole_from_latitudes(change, CROSS, kimura=True)
    np.testing.assert_allclose(u.Quantity(found[:3]).value, [0.2, 0.2, 0.11])
    np.testing.assert_allclose(found.residuals.value, [0.01, -0.01, 0.01, -0.01])
    np.testing.assert_allclose(u.Quantity(found[3:6]).value, 0.02 / np.sqrt([2, 2, 4]))
    known = pole_from_latitudes(change, CROSS, sigma=0.1 * u.arcsec)
    np.testing.assert_allclose(u.Quantity(known[2:6]).value, [0, 0.1 / 2**0.5, 0.1 / 2**0.5, 0])


def test_a_series_with_gaps():
    series = [[0.1, -0.2, -0.1, 0.2], [0.1, -0.2, np.nan, np.nan], [0.1, np.nan, -0.1, np.nan]]
    found = pole_from_latitudes(series * u.arcsec, CROSS)
    np.testing.assert_allclose(found.pole_y.value, [0.2, 0.2, np.nan])
    assert list(np.isnan(found.sigma_pole_x)) == [False, True, True]


def test_stations_that_cannot_give_the_pole():
    with pytest.raises(NoSolutionError, match="pole_y"):
        pole_from_latitudes([0.1, -0.1] * u.arcsec, CROSS[::2])
    with pytest.raises(NoSolutionError, match="2 observations"):
        pole_from_latitudes([0.1, -0.1] * u.arcsec, CROSS[:2], kimura=True)
    with pytest.raises(ValueError, match="last axis"):
        pole_from_latitudes([0.1, -0.1] * u.arcsec, CROSS)
