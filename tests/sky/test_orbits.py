"""Kepler motion, the Sun and the Moon: the book's tables, and the edges."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

import geodetic_astronomy as ga
from geodetic_astronomy.corrections.nutation import nutation_angles
from geodetic_astronomy.corrections.precession import mean_obliquity
from geodetic_astronomy.exceptions import OutOfRangeWarning
from geodetic_astronomy.frames import ApparentPlace
from geodetic_astronomy.sky import kepler
from geodetic_astronomy.sky.bodies import brightness_ratio, distance_from_semidiameter, semidiameter
from geodetic_astronomy.sky.moon import (
    longitude_in_orbit,
    month_lengths,
    moon_node_brown,
    moon_phase,
)
from geodetic_astronomy.sky.sun import (
    sun_longitude_from_declination,
    sun_mean_longitude_newcomb,
    sun_position_newcomb,
)
from geodetic_astronomy.sphere.coordinates import equatorial_to_ecliptic


def A(text):
    return Angle(text.split())


def may_1961(*days):
    return Time([f"1961-05-{day:02}" for day in days], scale="tt")


def test_sevarlic_table_1():
    time = Time(["1961-01-02", "1961-04-02", "1961-07-02", "1961-10-02"], scale="tt")
    before, now, after = (sun_position_newcomb(time + days * u.d) for days in (-0.5, 0, 0.5))
    square = now.distance.value**2
    assert square == pytest.approx([0.9669, 0.9990, 1.0337, 1.0018], abs=0.0004)
    printed = pytest.approx([3548, 3547, 3548, 3547], abs=1)
    assert square * (after.lon - before.lon).arcsec == printed
    assert [2 * kepler.areal_velocity(1 * u.au, 0.0167).value * 206264.8] * 4 == printed


def test_sevarlic_table_2():
    axes = [0.387, 0.723, 1.524, 5.203, 9.539] * u.au
    periods = [0.241, 0.615, 1.881, 11.860, 29.460] * u.yr
    printed = pytest.approx([1, 1, 1, 1.001, 1], abs=0.003)
    assert (kepler.orbital_period(axes) / periods).to_value(u.one) ** 2 == printed
    assert (axes / kepler.semi_major_axis(periods)).to_value(u.one) ** 3 == printed


def test_sevarlic_eq_285():
    radius = 384000 * u.km / 60
    falling = kepler.gravitational_acceleration(60 * radius, gm=981 * u.Gal * radius**2)
    turning = kepler.centripetal_acceleration(384000 * u.km, 27.3 * u.d)
    assert u.Quantity([falling, turning], u.Gal).value == pytest.approx([0.273] * 2, abs=0.0006)


def test_sevarlic_eq_295():
    printed = [27.3215817, 27.3216610, 27.2122200, 27.5545505, 29.5305882]
    assert u.Quantity(month_lengths(Time("J1900"))).value == pytest.approx(printed, abs=1e-6)


def test_sevarlic_eq_317():
    lon = sun_mean_longitude_newcomb(Time(["J1800", "J1900", "J2000"])).arcsec
    assert lon[1] == pytest.approx(Angle("279d41m48.04s").arcsec, abs=1e-4)
    rate, change = 129600000 + (lon[2] - lon[0]) / 2, lon[2] - 2 * lon[1] + lon[0]
    year = 1296000 * 36525 * 86400 / np.array([rate, rate + change])
    assert [year[0], year[1] - year[0]] == pytest.approx([31556925.9747, -0.5303], abs=0.0001)
    assert year[0] / 1296000 == pytest.approx(24.349, abs=0.0005)


def test_sevarlic_table_5():
    time = may_1961(1, 9, 15, 21)
    moon = ga.locate("Moon", ApparentPlace(obstime=time))
    obliquity = mean_obliquity(time) + nutation_angles(time)[1]
    lon, lat = equatorial_to_ecliptic(moon.ra, moon.dec, obliquity)
    assert lon.arcmin == pytest.approx(A("223d10m 335d38m 57d31m 131d28m").arcmin, abs=0.6)
    # The second latitude is printed without its sign.
    assert lat.arcmin == pytest.approx(A("4d43m -0d13m -5d00m -1d45m").arcmin, abs=0.6)
    printed = [943.5, 965.8, 925.4, 886.7]
    assert semidiameter("moon", moon.distance).arcsec == pytest.approx(printed, abs=0.2)


def test_sevarlic_table_5_orbit():
    node = moon_node_brown(may_1961(5, 13, 19, 27))
    found = longitude_in_orbit(A("279d04m 30d53m 107d39m 204d44m"), node, inclination=5.15 * u.deg)
    assert found.arcmin == pytest.approx(A("278d57m 30d59m 107d32m 204d51m").arcmin, abs=0.6)
    *far, mean = distance_from_semidiameter("moon", [968.2, 943.0, 892.9, 929.5, 935.89] * u.arcsec)
    assert (u.Quantity(far) / mean).value == pytest.approx([0.967, 0.992, 1.048, 1.007], abs=6e-4)


@pytest.mark.parametrize(
    "body", ["Sun", "Moon", "Mercury", "Venus", "Mars", "Jupiter", "Saturn", "Uranus", "Neptune"]
)
def test_semidiameters_are_near_pyephems(body):
    other = getattr(pytest.importorskip("ephem"), body)("2010/1/1")
    found = semidiameter(body, other.earth_distance * u.au)
    # PyEphem's Venus is the top of its clouds.
    assert found.arcsec == pytest.approx(other.size / 2, rel=0.015 if body == "Venus" else 0.004)


def test_the_almanacs_semidiameters():
    assert semidiameter("sun", 1 * u.au).arcsec == pytest.approx(959.63, abs=0.02)
    assert semidiameter("moon", 384400 * u.km).arcsec == pytest.approx(932.6, abs=0.1)


@given(st.floats(-50, 50), st.floats(0, 0.9999))
def test_anomalies_round_trip_in_the_same_revolution(mean, e):
    back = kepler.mean_anomaly(kepler.true_anomaly(mean * u.rad, e), e)
    assert back.radian == pytest.approx(mean, abs=1e-11)


def test_keplers_equation_at_the_pericentre_of_a_long_ellipse():
    x, e = np.logspace(-12, -3, 19)[:, None], 1 - np.logspace(-15, -1, 15)
    mean = (1 - e) * x + e * (x**3 / 6 - x**5 / 120)
    assert kepler.eccentric_anomaly(mean * u.rad, e).radian / x == pytest.approx(1, rel=1e-13)


def test_keplers_equation_converges_everywhere():
    x, e = np.linspace(-np.pi, np.pi, 400)[:, None], 1 - np.logspace(-15, 0, 100)
    found = kepler.eccentric_anomaly((x - e * np.sin(x)) * u.rad, e)
    assert np.abs(found.radian - x).max() < 1e-12


def test_the_sun_is_never_beyond_the_tropics():
    assert np.isnan(sun_longitude_from_declination(24 * u.deg, 23.4 * u.deg, northward=True))


@pytest.mark.parametrize(
    "function", [moon_phase, moon_node_brown, month_lengths, sun_position_newcomb]
)
def test_masked_and_remote_times(function):
    time = may_1961(1, 2)
    time[1] = np.ma.masked
    found = function(time)
    assert np.isnan(found[-1] if isinstance(found, tuple) else found).tolist() == [False, True]
    with pytest.warns(OutOfRangeWarning) as caught:
        function(Time("J500"))
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kepler.true_anomaly(1 * u.deg, 1.0), "eccentricity must be"),
        (lambda: kepler.eccentric_anomaly(1.0, 0.1), "mean_anomaly needs a unit"),
        (lambda: kepler.orbital_period(-1 * u.au), "semi_major_axis must be positive"),
        (lambda: kepler.radius_vector(1 * u.deg, 1, 0.1), "semi_major_axis needs a unit"),
        (lambda: kepler.semi_major_axis(1 * u.yr, gm=1 * u.kg), "gm must be convertible"),
        (lambda: kepler.equation_of_centre_series(1 * u.deg, 0.1, terms=4), "terms must be"),
        (lambda: semidiameter("Vega", 1 * u.pc), "body must be one of"),
        (lambda: semidiameter("sun", 1 * u.km), "distance must be at least"),
        (lambda: distance_from_semidiameter("sun", 0 * u.deg), "semidiameter must be above"),
        (lambda: brightness_ratio(1 * u.m), "magnitude_difference must be"),
        (lambda: sun_longitude_from_declination(0 * u.deg, 1 * u.rad, northward="no"), "northward"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_the_series_warns_where_it_diverges():
    with pytest.warns(OutOfRangeWarning):
        kepler.equation_of_centre_series(1 * u.deg, 0.7)
