"""What lies under a mask, as in a table's blank cell, is never used."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.table import MaskedColumn
from astropy.time import Time
from astropy.utils.masked import Masked

import geodetic_astronomy as ga
from geodetic_astronomy.sphere.coordinates import hour_angle_to_horizon

NOW, SITE = Time("2020-08-01 21:00"), EarthLocation(20.5 * u.deg, 44.8 * u.deg)
HALF_KNOWN = Masked([10, 0] * u.deg, mask=[False, True])


def blank(*values):
    return MaskedColumn(values, mask=[False, True])


def test_a_formula_gives_nan():
    alt = hour_angle_to_horizon(0 * u.deg, HALF_KNOWN, 45 * u.deg).alt
    np.testing.assert_allclose(alt.deg, [55, np.nan])
    rising = ga.next_event("Vega", "rise", NOW, SITE, altitude=HALF_KNOWN)
    assert rising.mask.tolist() == [False, True]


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
        ("masked", lambda: ga.star(blank("Vega", "Sirius"))),
        ("delta_t", lambda: ga.EarthOrientation(delta_t=Masked([9, 0] * u.s, mask=[False, True]))),
        ("humidity", lambda: ga.Atmosphere(1000 * u.hPa, 10 * u.deg_C, blank(0.5, 0))),
    ],
)
def test_a_setting_is_refused(name, call):
    with pytest.raises(ValueError, match=name):
        call()


def test_a_star_without_a_radial_velocity_is_still_seen():
    motion = dict.fromkeys(("pm_ra_cosdec", "pm_dec"), [10, 10] * u.mas / u.yr)
    place, speed = [[10, 10] * u.deg] * 2, [0, np.nan] * u.km / u.s
    stars = SkyCoord(*place, [10, 10] * u.pc, radial_velocity=speed, obstime="J2016", **motion)
    alt = ga.observe(stars, NOW, SITE).alt
    assert alt[1] == alt[0]
