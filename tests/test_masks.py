"""What lies under a mask, as in a table's blank cell, is never used."""

import astropy.units as u
import numpy as np
import pytest
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked

import geodetic_astronomy as ga
from geodetic_astronomy.sphere.coordinates import hour_angle_to_horizon


def blank(*values):
    return MaskedColumn(values, mask=[False, True])


def test_a_formula_gives_nan():
    dec = Masked([10, 0] * u.deg, mask=[False, True])
    alt = hour_angle_to_horizon(0 * u.deg, dec, 45 * u.deg).alt
    np.testing.assert_allclose(alt.deg, [55, np.nan])


@pytest.mark.parametrize(
    "options",
    [
        {"date": "1951-07-01 21:00", "scale": "zone", "zone": blank(2, 0)},
        {"date": (1951, 7, blank(1, 0)), "time_of_day": 19 * u.h},
        {"date": blank("1951-07-01 19:00", "")},
        {"date": "1951-07-01 20:00", "scale": "mean", "longitude": Masked([15, 0] * u.deg, [0, 1])},
    ],
)
def test_a_logbook_gives_a_masked_instant(options):
    time = ga.time_from_logbook(**options)
    assert time.mask.tolist() == [False, True]
    assert str(time[0].iso) == "1951-07-01 19:00:00.000"


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("delta_t", lambda: ga.EarthOrientation(delta_t=Masked([9, 0] * u.s, mask=[False, True]))),
        ("humidity", lambda: ga.Atmosphere(1000 * u.hPa, 10 * u.deg_C, blank(0.5, 0))),
    ],
)
def test_a_setting_is_refused(name, call):
    with pytest.raises(ValueError, match=name):
        call()
