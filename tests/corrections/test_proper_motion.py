import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.corrections import proper_motion as motion
from geodetic_astronomy.corrections import stellar_velocity as velocity
from geodetic_astronomy.corrections.proper_motion_from_places import (
    fit_proper_motion,
    proper_motion_from_two_epochs,
    proper_motion_from_two_epochs_first_order,
)
from geodetic_astronomy.corrections.space_motion import CatalogueEntry, apply_space_motion
from geodetic_astronomy.exceptions import NoSolutionError, OutOfRangeWarning

RATE = u.mas / u.yr


def close(found, expected, tolerance):
    assert u.allclose(found, expected, rtol=0, atol=tolerance), found


def epochs(*years):
    return Time(years, format="jyear", scale="tt")


def test_laska_35():
    ra, dec = Angle("0h03m00.16s"), Angle("28d31m05.6s")
    rates = motion.pm_ra_with_cos_dec(0.0095 * u.s / u.yr, dec), -0.156 * u.arcsec / u.yr
    found = motion.apply_proper_motion_series(ra, dec, *rates, 36 * u.yr, order=1)
    close(found.ra, Angle("0h03m00.50s"), Angle("0h0m0.005s"))  # printed 00.39
    close(found.dec, Angle("28d31m00.0s"), 0.05 * u.arcsec)


def test_ogrizovic_21():
    def speed(time):
        return velocity.transverse_velocity(1 * u.arcsec / time, 1 * u.arcsec).to_value(u.km / u.s)

    close(speed(u.yr), 4.74, 0.005)
    close(speed(u.d), 1731.5, 0.05)
    close(1 / speed(u.hyr), 21.09495, 5e-6)


def test_a_weighted_fit_is_numpys():
    rng = np.random.default_rng(3)
    years, weights = rng.uniform(1850, 1960, 9), rng.uniform(1, 10, 9)
    offsets = rng.normal(0, [[200], [90]] / np.sqrt(weights)) + [[30], [-50]] * (years - 1900)
    ra, dec = (offsets[0] * 2 * u.mas) % (360 * u.deg), offsets[1] * u.mas - 60 * u.deg
    fit = pickle.loads(pickle.dumps(fit_proper_motion(ra, dec, epochs(*years), weights=weights)))
    close(fit.epoch.jyear, np.average(years, weights=weights), 1e-9)
    found = (
        (fit.ra.wrap_at("180d") / 2, *fit[2:3], *fit[5::2]),
        (fit.dec + 60 * u.deg, *fit[3:4], *fit[6::2]),
    )
    for values, (place, rate, sigma, sigma_rate, residuals) in zip(offsets, found, strict=True):
        since = years - fit.epoch.jyear
        line, covariance = np.polyfit(since, values, 1, w=np.sqrt(weights), cov=True)
        close([rate * u.yr, place], line * u.mas, 0.02 * u.mas)
        close([sigma_rate * u.yr, sigma], np.sqrt(np.diag(covariance)) * u.mas, 0.02 * u.mas)
        close(residuals, (values - np.polyval(line, since)) * u.mas, 0.1 * u.mas)


def test_two_places_leave_no_standard_error():
    fit = fit_proper_motion(0 * u.deg, [0, 5] * u.arcsec, epochs(1900, 1950))
    close(fit.pm_dec, 100 * RATE, 1e-6 * RATE)
    assert np.isnan(fit.sigma_pm_dec)


@given(st.floats(0, 360), st.floats(-90, 90), st.floats(1, 1e4), st.floats(0, 360))
def test_a_motion_is_found_again(ra, dec, size, heading):
    rates = motion.proper_motion_components(size * RATE, heading * u.deg)
    star = CatalogueEntry(ra * u.deg, dec * u.deg, *rates)
    later = apply_space_motion(star, 80 * u.yr)
    found = proper_motion_from_two_epochs(*star[:2], *later[:2], 80 * u.yr)
    close(found, rates, 1e-5 * RATE)
    close(motion.total_proper_motion(*found).proper_motion, size * RATE, 1e-5 * RATE)


def test_what_has_no_value_is_nan():
    for function in (proper_motion_from_two_epochs, proper_motion_from_two_epochs_first_order):
        assert np.isnan(function(*[0, 0, 1, 1] * u.arcsec, 0 * u.yr).pm_dec)
    assert np.isnan(proper_motion_from_two_epochs(*[0, 0, 100, 0] * u.deg, 1 * u.yr).pm_dec)
    assert np.isnan(motion.total_proper_motion(0 * RATE, 0 * RATE).position_angle)
    assert np.isnan(motion.pm_ra_without_cos_dec(1 * RATE, -90 * u.deg))
    assert np.isnan(velocity.transverse_velocity(1 * RATE, 0 * u.mas))
    assert np.isnan(velocity.space_velocity(CatalogueEntry(0 * u.deg, 0 * u.deg)).norm())


def test_bad_input():
    places = [0, 1] * u.arcsec, [0, 1] * u.arcsec
    with pytest.raises(NoSolutionError, match="two different epochs"):
        fit_proper_motion(*places, epochs(1900, 1900))
    with pytest.raises(ValueError, match="weights"):
        fit_proper_motion(*places, epochs(1900, 1950), weights=[1, 0])
    with pytest.raises(ValueError, match="missing"):
        fit_proper_motion([0, np.nan] * u.deg, places[1], epochs(1900, 1950))
    with pytest.raises(ValueError, match="one row"):
        fit_proper_motion(*places, epochs([1900], [1950]))
    with pytest.raises(TypeError, match="pm_ra"):
        motion.pm_ra_with_cos_dec(0.0095, 0 * u.deg)
    with pytest.raises(ValueError, match="parallax"):
        velocity.transverse_velocity(1 * RATE, -1 * u.mas)
    with pytest.raises(ValueError, match="rest_wavelength"):
        velocity.radial_velocity_first_order(500 * u.nm, 0 * u.nm)
    with pytest.raises(ValueError, match="order"):
        motion.apply_proper_motion_series(*places, 1 * RATE, 1 * RATE, 1 * u.yr, order=3)
    with pytest.warns(OutOfRangeWarning, match="pole"):
        motion.apply_proper_motion_series(0 * u.deg, 89.999 * u.deg, 0 * RATE, 9 * RATE, 99 * u.yr)
