"""Special positions at the poles, on the equator, in the zenith and where there are none."""

import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.exceptions import OutOfRangeWarning
from geodetic_astronomy.sphere.daily_motion import azimuth_rate, zenith_distance_rate
from geodetic_astronomy.sphere.differentials import ecliptic_differentials, horizon_differentials
from geodetic_astronomy.sphere.short_ephemerides import (
    greatest_altitude_hour_angle_first_order,
    near_meridian_ephemeris_series,
    near_prime_vertical_ephemeris_first_order,
    pole_star_ephemeris_first_order,
    semidiurnal_arc_change_first_order,
)
from geodetic_astronomy.sphere.special_positions import (
    almucantar_crossings,
    culminations,
    greatest_elongations,
    prime_vertical_crossings,
    rising_and_setting,
    vertical_crossings,
    visibility,
)
from geodetic_astronomy.sphere.twilight import is_white_night, twilight_duration

deg = u.deg
PAIRS = [culminations, greatest_elongations, prime_vertical_crossings, rising_and_setting]


def values(pair):
    return np.array([u.Quantity(passage).to_value(deg) for passage in pair])


@pytest.mark.parametrize("function", PAIRS)
@given(st.floats(1, 89), st.floats(-89, 89))
def test_the_south_mirrors_the_north(function, dec, latitude):
    north, south = (function(sign * dec * deg, sign * latitude * deg) for sign in (1, -1))
    for one, other in zip(north, south, strict=True):
        there = erfa.ufunc.s2c(one.az.radian, one.alt.radian) * [-1, 1, 1]
        expected = pytest.approx(there, abs=1e-7, nan_ok=True)
        assert erfa.ufunc.s2c(other.az.radian, other.alt.radian) == expected


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (rising_and_setting, (60, 45)),
        (rising_and_setting, (-60, 45)),
        (rising_and_setting, (10, 90)),
        (rising_and_setting, (0, -90)),
        (rising_and_setting, (90, 0)),
        (almucantar_crossings, (90, 45, 45)),
        (almucantar_crossings, (0, 45, 46)),
        (prime_vertical_crossings, (-50, 45)),
        (prime_vertical_crossings, (0, 0)),
        (prime_vertical_crossings, (10, 0)),
        (greatest_elongations, (40, -45)),
        (greatest_elongations, (0, 0)),
        (vertical_crossings, (80, 45, 60)),
        (vertical_crossings, (80, 45, 180)),
        (vertical_crossings, (0, 0, 90)),
        (culminations, (np.nan, 0)),
    ],
)
def test_no_passage_is_nan_in_every_field(function, arguments):
    assert np.isnan(values(function(*arguments * deg))).all()


def test_a_grazing_star_rises_and_sets_at_once():
    dec = np.arange(1, 90) * deg
    assert visibility(dec, 90 * deg - dec).rises_and_sets.all()
    assert visibility(-dec, 90 * deg - dec).rises_and_sets.all()
    assert np.abs(rising_and_setting(dec, 90 * deg - dec).west.ha.deg) == pytest.approx(180)
    assert rising_and_setting(-dec, 90 * deg - dec).west.ha.deg == pytest.approx(0)


def test_a_star_through_the_zenith():
    star = 40 * deg, 40 * deg
    for function in (prime_vertical_crossings, greatest_elongations):
        assert values(function(*star)) == pytest.approx(
            np.array([[0, 90, 90, -90], [0, 270, 90, 90]])
        )
    close = almucantar_crossings(*star, 90 * deg - 1 * u.mas).west.ha
    assert (close * np.cos(star[0])).to_value(u.mas) == pytest.approx(1, rel=1e-6)
    assert np.isnan(azimuth_rate(0 * deg, 90 * deg, star[1]))
    assert np.isnan(horizon_differentials(0 * deg, *star, d_ha=1 * u.arcsec).d_az)
    assert np.isnan(near_meridian_ephemeris_series(1 * deg, *star).alt)


def test_on_the_equator_elongation_is_at_the_horizon():
    found = values(greatest_elongations(-30 * deg, 0 * deg))
    assert found == pytest.approx(np.array([[-90, 120, 0, -90], [90, 240, 0, 90]]))


def test_vertical_crossings_are_those_of_a_search():
    dec, latitude, az = np.random.default_rng(3).uniform(-1, 1, (3, 200)) * [[1.5], [1.5], [np.pi]]
    off = erfa.anpm(erfa.hd2ae(np.linspace(0, 2 * np.pi, 3001)[:, None], dec, latitude)[0] - az)
    steps = np.diff(np.sign(off), axis=0) * (np.abs(np.diff(off, axis=0)) < np.pi)
    clockwise, anticlockwise = vertical_crossings(dec * u.rad, latitude * u.rad, az * u.rad)
    assert np.array_equal(~np.isnan(clockwise.ha), (steps > 0).any(axis=0))
    assert np.array_equal(~np.isnan(anticlockwise.ha), (steps < 0).any(axis=0))


@pytest.mark.parametrize("function", PAIRS)
def test_arguments_broadcast_and_results_pickle(function):
    found = pickle.loads(pickle.dumps(function([[-70], [20]] * deg, [-30, 10, 60] * deg)))
    assert {field.shape for passage in found for field in passage} == {(2, 3)}


@pytest.mark.parametrize("function", [*PAIRS, visibility, twilight_duration, is_white_night])
def test_bad_star_or_station(function):
    with pytest.raises(ValueError, match="latitude must lie within"):
        function(0 * deg, 100 * deg)
    with pytest.raises(u.UnitTypeError, match="dec needs a unit"):
        function(0.5, 10 * deg)


def test_rates_in_sidereal_time():
    rate = zenith_distance_rate(90 * deg, 0 * deg, ha_rate=15 * deg / u.h)
    assert rate.to_value(u.arcsec / u.s) == pytest.approx(-15)
    with pytest.raises(u.UnitTypeError, match="ha_rate"):
        zenith_distance_rate(90 * deg, 0 * deg, ha_rate=15 * deg)


def test_longitude_has_no_differential_at_its_pole():
    assert np.isnan(ecliptic_differentials(270 * deg, 66 * deg, 24 * deg, d_ra=1 * u.mas).d_lon)


def test_twilight_without_an_end_or_a_sunset():
    solstice = 23.44 * deg
    assert np.isnan(twilight_duration(solstice, [61, 70, -70, 90] * deg)).all()
    assert is_white_night(-solstice, [-90, -70, -61, -60, 70] * deg).tolist() == [1, 1, 1, 0, 0]
    assert is_white_night(solstice, [48, 49] * deg, twilight="astronomical").tolist() == [0, 1]


def test_twilight_to_any_altitude():
    found = twilight_duration(0 * deg, 0 * deg, twilight=-6.5 * deg, altitude=0 * deg)
    assert found.to_value(u.min) == pytest.approx(26)
    with pytest.raises(ValueError, match="must end below"):
        twilight_duration(0 * deg, 0 * deg, twilight=6 * deg)
    with pytest.raises(ValueError, match="twilight must be one of"):
        twilight_duration(0 * deg, 0 * deg, twilight="dusk")


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (pole_star_ephemeris_first_order, (10, 87, 45)),
        (pole_star_ephemeris_first_order, (10, -89, -90)),
        (near_prime_vertical_ephemeris_first_order, (80, 0, 45)),
        (near_meridian_ephemeris_series, (8, 0, 45)),
        (near_meridian_ephemeris_series, (5, 44.99, 45)),
    ],
)
def test_short_ephemerides_warn_once_outside_their_range(function, arguments):
    with pytest.warns(OutOfRangeWarning) as caught:
        function(*np.repeat(np.array(arguments)[:, None], 3, axis=1) * deg)
    assert len(caught) == 1


def test_short_forms_without_a_solution():
    assert np.isnan(near_prime_vertical_ephemeris_first_order(10 * deg, 60 * deg, 45 * deg).az)
    assert np.isnan(semidiurnal_arc_change_first_order([45, 60] * deg, 45 * deg, 0.5 * deg)).all()
    rate = 1 * u.arcmin / u.h
    assert np.isnan(
        greatest_altitude_hour_angle_first_order(0 * deg, [89.99, 90] * deg, rate)
    ).all()
