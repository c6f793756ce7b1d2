import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.time import Time

import geodetic_astronomy as ga
from geodetic_astronomy.planning.almanac import almanac_dates
from geodetic_astronomy.planning.programmes import observing_programme

SITE = EarthLocation(lat=44.8 * u.deg, lon=20.5 * u.deg)


def with_own(value, text="2020-03-01 20:00"):
    time = Time(np.full(np.shape(value), text))
    time.delta_ut1_utc = value
    return time


def test_an_event_follows_the_ut1_set_on_its_start():
    early, late = ga.next_event("Sirius", "set", with_own([0.5, -0.2]), SITE)
    assert (late - early).sec == pytest.approx(0.7, abs=1e-3)


def test_a_programme_follows_the_ut1_set_on_its_start():
    end = Time("2020-03-01 20:30")
    early, late = (
        observing_programme("meridian", with_own(value), end, SITE).sights["time"][0]
        for value in (0.5, -0.2)
    )
    assert (late - early).sec == pytest.approx(0.7, abs=1e-3)


def test_hours_stay_whole_on_the_day_of_a_leap_second():
    hours = almanac_dates(2016, 12, 31, step=6 * u.h, scale="utc").iso
    assert [text[11:] for text in hours] == [f"{hour:02}:00:00.000" for hour in (0, 6, 12, 18)]


def test_a_pole_star_on_the_horizon_gets_a_caution():
    start, equator = Time("2020-03-01 19:00"), EarthLocation(lat=2 * u.deg, lon=20 * u.deg)
    programme = observing_programme("polaris", start, start + 1 * u.h, equator)
    assert any("below 10°" in note for note in programme.notes)
