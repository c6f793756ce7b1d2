import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, SkyCoord
from astropy.time import Time

import geodetic_astronomy as ga
from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS
from geodetic_astronomy.frames import ApparentPlace
from geodetic_astronomy.planning.almanac import (
    almanac_dates,
    apparent_place_page,
    day_number_page,
    pole_star_page,
    sidereal_time_page,
    sun_page,
)


def test_the_sun_against_the_us_naval_observatory():
    # USNO's celestial navigation service, as recorded in the repository clay-good/geoprims.
    time = Time(["1995-07-07T11:59", "1999-10-15T00:00", "2009-11-21T18:03"], scale="ut1")
    page, close = sun_page(time), {"abs": 0.15 / 3600}
    expected = [358.543163, 183.502498, 94.254479]
    assert page["greenwich_hour_angle"].deg == pytest.approx(expected, **close)
    assert page["dec"].deg == pytest.approx([22.602766, -8.266416, -20.057375], **close)


def test_the_sun_as_sevarlic_looked_it_up():
    page = sun_page(almanac_dates(1961, 6)[5:7], constant_system="newcomb")
    assert page["dec"].arcmin - 22 * 60 == pytest.approx([36.2, 42.4], abs=0.06)
    assert page["equation_of_time"].value == pytest.approx([94.4, 83.6], abs=0.1)


def test_sidereal_time_in_the_almanacs_of_1960_and_1980():
    # As typed into the repository atmelino/JATexperimental.
    time = Time(["1960-03-07", "1980-07-08"], scale="ut1")
    page = sidereal_time_page(time, constant_system="newcomb")
    printed = Angle(["10h58m50.971s", "19h04m24.215s"])
    assert page["mean_sidereal_time"].hour == pytest.approx(printed.hour, abs=0.001 / 3600)
    assert page["equation_of_equinoxes"].value == pytest.approx([-0.046, -0.631], abs=0.01)


def test_day_numbers_in_the_almanac_of_1960():
    # From the same source.
    page = day_number_page(almanac_dates(1960, 7, scale="tt"), constant_system="newcomb")
    printed = {"A": 8.786, "B": 9.580, "C": 2.994, "D": -20.199}
    assert {name: page[name][0].arcsec for name in printed} == pytest.approx(printed, abs=0.01)
    assert (page["equinox"][0], page["equinox"][-1]) == ("B1960.000", "B1961.000")
    assert page["tau"][0] == pytest.approx(0.4974, abs=5e-5)


@pytest.mark.parametrize("system", CONSTANT_SYSTEMS)
def test_every_page_follows_the_constant_system(system):
    time, names = almanac_dates(1885, step=100 * u.d), ["Sirius", "Moon", "Polaris"]
    frame, options = (
        ApparentPlace(obstime=time, constant_system=system),
        {"constant_system": system},
    )
    page, sun = apparent_place_page(names, time, **options), sun_page(time, **options)
    assert list(page["star"]) == list(np.repeat(names, 4))
    expected = ga.locate(np.array([*names, "Sun"])[:, np.newaxis], frame).ravel()
    for name in ("ra", "dec"):
        found = np.concatenate([page[name].arcsec, sun[name].arcsec])
        assert found == pytest.approx(getattr(expected, name).arcsec, abs=1e-3)
    sidereal = sidereal_time_page(time, **options)["apparent_sidereal_time"]
    assert (sun["ra"] + sun["greenwich_hour_angle"]).deg % 360 == pytest.approx(
        sidereal.deg, abs=1e-9
    )
    pole = pole_star_page(time[0], 50 * u.deg, **options)
    assert -pole["ha"][0].deg == pytest.approx(page["ra"][8].deg, abs=1e-7)


def test_coordinates_are_numbered():
    page = apparent_place_page(SkyCoord([1, 2], [3, 4], unit="deg"), Time("2000-01-01"))
    assert list(page["star"]) == [0, 1]


@pytest.mark.parametrize(
    ("date", "options", "count"),
    [
        ((1900,), {}, 365),
        ((2000,), {}, 366),
        ((2000, 2), {}, 29),
        ((-4, 12), {}, 31),
        ((2000,), {"step": 10 * u.d}, 37),
        ((2000, 12, 31), {"step": 20 * u.min}, 72),
    ],
)
def test_dates(date, options, count):
    assert len(almanac_dates(*date, **options)) == count


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: almanac_dates(2000, 13), "month"),
        (lambda: almanac_dates(1900, 2, 29), "1 to 28"),
        (lambda: almanac_dates(2000, day=3), "needs a month"),
        (lambda: almanac_dates(2000, step=0 * u.d), "positive"),
        (lambda: almanac_dates(2000, step=1 * u.s), "million"),
        (lambda: almanac_dates(2000, step=1), "needs a unit"),
        (lambda: almanac_dates(20000), "year"),
        (lambda: sun_page(2000.0), "astropy Time"),
        (lambda: pole_star_page(Time("2000-01-01"), 100 * u.deg), "latitude"),
        (lambda: pole_star_page(Time("2000-01-01"), [1, 2] * u.deg), "single"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
