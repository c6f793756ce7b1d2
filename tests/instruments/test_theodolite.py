import astropy.units as u
import numpy as np
import pytest

from geodetic_astronomy.instruments.theodolite import (
    horizontal_face_mean,
    horizontal_reading_error,
    horizontal_reading_error_first_order,
    semidiameter_in_azimuth,
)


@pytest.mark.parametrize("form", [horizontal_reading_error, horizontal_reading_error_first_order])
def test_the_zenith_has_no_azimuth(form):
    errors = form([0, 90] * u.deg, 10 * u.arcsec, 4 * u.arcsec)
    assert np.isnan(errors[0])
    assert errors[1].arcsec == pytest.approx(10)


def test_a_disc_over_the_zenith_has_no_left_limb():
    assert np.isnan(semidiameter_in_azimuth(16 * u.arcmin, 10 * u.arcmin))


def test_bad_arguments_are_named():
    with pytest.raises(u.UnitTypeError, match="face_2"):
        horizontal_face_mean(1 * u.deg, 181)
    with pytest.raises(ValueError, match="zenith_distance"):
        semidiameter_in_azimuth(16 * u.arcmin, 200 * u.deg)
