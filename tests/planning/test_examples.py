import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, EarthLocation, Longitude
from astropy.time import Time

from geodetic_astronomy.exceptions import OutOfRangeWarning
from geodetic_astronomy.planning.events import next_event
from geodetic_astronomy.planning.planisphere import planisphere_circle, planisphere_point
from geodetic_astronomy.planning.seasons import season_starts
from geodetic_astronomy.planning.tabulated import (
    daylight_first_order,
    interpolate_newton,
    transit_time_first_order,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*dubious year")
ALMANAC = 94.4 * u.s, 6.2 * u.arcmin / u.d, -10.8 * u.s / u.d


def test_laska_17():
    ra = Longitude(["21h58m28.4s", "22h27m15.4s", "22h55m25.4s", "23h23m03.3s"])
    sums = [ra[0].hour, *(interpolate_newton(ra[:count], 0.5).hour for count in (2, 3, 4))]
    assert np.diff(sums) * 3600 == pytest.approx([863.5, 4.6, 0.3], abs=0.05)
    assert sums[-1] == pytest.approx(Angle("22h12m56.83s").hour, abs=0.01 / 3600)


def test_ogrizovic_7():
    seasons = season_starts(np.arange(1995, 2005))
    assert [set(time.ymdhms["month"]) for time in seasons] == [{3}, {6}, {9}, {12}]
    assert [list(time.ymdhms["day"]) for time in seasons] == [
        [21, 20, 20, 20, 21, 20, 20, 20, 21, 20],
        [21] * 10,
        [23, 22, 22, 23, 23, 22, 22, 23, 23, 22],
        [22, 21, 21, 22, 22, 21, 21, 22, 22, 21],
    ]


# Belgrade's sunset and day are the recomputed ones: the book subtracts 1.6 min for 1.4 min.
@pytest.mark.parametrize(
    ("latitude", "longitude", "expected"),
    [
        ("44d48m12s", "1h22m03.2s", ["4h15m00s", "19h42m16s", "15h27m11s"]),
        ("45d49m00s", "1h03m56.0s", ["4h11m06s", "19h46m12s", "15h35m06s"]),
    ],
    ids=["sevarlic-49", "sevarlic-49-zagreb"],
)
def test_sunrise_and_sunset(latitude, longitude, expected):
    latitude, longitude, hours = Angle(latitude), Angle(longitude), Angle(expected).hour
    day = daylight_first_order(Angle("22d36m12s"), latitude, longitude, *ALMANAC)
    assert u.Quantity(day).to_value(u.h) == pytest.approx(hours, abs=6 / 3600)
    midnight, station = Time("1961-06-06", scale="ut1"), EarthLocation(longitude, latitude)
    for event, local in zip(("rise", "set"), hours, strict=False):
        time = next_event("Sun", event, midnight, station, altitude=-50 * u.arcmin)
        assert (time.jd - midnight.jd) * 24 + longitude.hour == pytest.approx(local, abs=6 / 3600)


def test_a_polar_day_has_no_sunset():
    day = daylight_first_order(22.6 * u.deg, [80, -80] * u.deg, 0 * u.deg, *ALMANAC)
    assert np.all(np.isnan(u.Quantity(day)))


def test_interpolation_through_zero_hours_and_along_the_first_axis():
    assert interpolate_newton(Longitude([23.5, 0.5, 1.5], "hourangle"), 0.75).hour == pytest.approx(
        0.25
    )
    assert list(interpolate_newton([[0, 1], [1, 3], [4, 5]], [0.5, 1.5])) == [0.25, 4]
    assert interpolate_newton([1 * u.deg, 120 * u.arcmin], 0.5) == 1.5 * u.deg
    with pytest.warns(OutOfRangeWarning):
        assert interpolate_newton([0, 1], 2) == 2


def test_seasons_in_each_scale():
    ut1, tt = (season_starts(1700, scale=scale).june_solstice for scale in ("ut1", "tt"))
    assert season_starts(1700).june_solstice.jd == ut1.jd
    assert (tt.jd - ut1.jd) * 86400 == pytest.approx(14, abs=2)  # Morrison and others' ΔT


def test_straight_lines_and_the_far_pole_are_not_on_the_planisphere():
    assert np.isnan(planisphere_circle(90 * u.deg, 0 * u.deg, 45 * u.deg, 90 * u.deg).radius)
    assert np.isnan(planisphere_point(0 * u.deg, 90 * u.deg, pole="south").x)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: interpolate_newton([1], 0.5), "two entries"),
        (lambda: interpolate_newton([1, 2], 1 * u.h), "fraction"),
        (lambda: season_starts(2000.5), "whole number"),
        (lambda: season_starts("2000"), "whole number"),
        (lambda: season_starts(2000, scale="tai"), "scale"),
        (lambda: planisphere_point(0 * u.deg, 0 * u.deg, pole="up"), "pole"),
        (lambda: transit_time_first_order(*[0, 0, 0] * u.deg, 400 * u.deg / u.d), "ra_rate"),
        (lambda: daylight_first_order(*[0, 0, 0] * u.deg, *ALMANAC[:2], -10.8), "time_rate"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
