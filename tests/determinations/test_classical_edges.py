"""Bad input, geometry without a solution, shapes and round trips of the classical methods."""

import inspect
import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.tests.helper import assert_quantity_allclose
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

import geodetic_astronomy as ga
from geodetic_astronomy.determinations import (
    azimuth,
    clock,
    clock_rates,
    frost,
    frost_errors,
    latitude,
    latitude_pairs,
    longitude,
    navigation,
    sights,
    time_signals,
    two_stars,
    ward,
)
from geodetic_astronomy.earth import vertical
from geodetic_astronomy.exceptions import NoSolutionError, OutOfRangeWarning
from geodetic_astronomy.instruments import sextant

MILE = u.imperial.nmi
NOON, SITE = Time("2020-03-02 12:00"), EarthLocation(lat=45 * u.deg, lon=20 * u.deg)

# Every function of plain angles and times, with arguments in degrees for which it has a solution.
SOLVABLE = {
    azimuth.azimuth_from_hour_angle: [30, 89, 45, 10],
    azimuth.azimuth_from_altitude: [30, 45, 45, 10],
    azimuth.azimuth_at_elongation: [60, 45, 10],
    azimuth.pole_star_azimuth_krasovsky: [30, 89, 45],
    clock.clock_correction_from_zenith_distance: [10, 20, 50, 45, 60],
    clock.clock_correction_from_sun: [20, 50, 45, 60, 1],
    clock.clock_correction_equal_altitudes: [10, 330, 50],
    clock.clock_correction_zinger: [135, 30, 45, 31, 45, 89, 91],
    clock_rates.clock_rate: [0, 0.1, 360, 0.2],
    frost.frost_interval: [25, 200],
    frost.frost_coefficient: [89, 55, 46],
    frost.azimuth_frost: [89, 55, 30, 46, 35],
    frost.azimuth_frost_branches: [89, 55, 46, 35],
    frost.azimuth_frost_two_altitudes: [89, 46, 55, 30, 35],
    frost.latitude_frost: [89, 46, 55, 30],
    frost.latitude_frost_first_order: [89, 46, 55, 30],
    frost.hour_angle_frost: [89, 46, 55, 30, 46],
    frost_errors.frost_coefficient_change: [89, 55, 46],
    frost_errors.frost_timing_error: [89, 120, 55, 46, 0.1],
    latitude.latitude_from_altitude: [5, 10, 50],
    latitude.latitude_pole_star_series: [5, 89, 50],
    latitude.latitude_from_meridian: [10, 30],
    latitude.latitude_from_culminations: [30, 50],
    latitude.hour_angle_versine: [2],
    latitude.latitude_circummeridian_laska: [2, 20, 30, 50],
    latitude.latitude_circummeridian_series: [2, 20, 30, 50],
    latitude_pairs.latitude_talcott: [30, 60, 0.1],
    latitude_pairs.latitude_sterneck: [30, 65, 15, 20],
    latitude_pairs.latitude_pevtsov: [19, 8, 65, 69],
    latitude_pairs.latitude_prime_vertical: [50, 30],
    latitude_pairs.declination_prime_vertical: [50, 45],
    latitude_pairs.latitude_prime_vertical_series: [10, 45],
    longitude.longitude_from_clock_corrections: [1, 20],
    longitude.longitude_from_bracketed_signal: [0, 1, 60, 1.01, 30, 20],
    longitude.longitude_by_telegraph: [0, 1, 2, 1],
    longitude.longitude_exchanged_observers: [1, 1.001],
    longitude.personal_equation: [1, 1.001, 1.002],
    navigation.position_line: [20, 10, 60, 40, -20],
    navigation.two_body_fix: [-45, 0, 30, 45, 0, 30],
    sextant.index_correction_from_sun: [0.55, -0.5],
    sextant.sextant_angle: [30, 0.02],
    sextant.altitude_artificial_horizon: [100],
    sextant.true_altitude: [30, 0.03],
    time_signals.clear_lunar_distance: [60, 20, 60, 20.85, 59.99],
    two_stars.orientation_krasovsky: [24, 89, 200, 55, 44, -30],
    two_stars.orientation_zhongolovich: [24, 89, 45, 200, 60, -30],
    two_stars.orientation_mikhailov: [24, 89, 45, 200, 55, 30],
    two_stars.latitude_one_vertical: [90, 0, 55, 30, 0],
    two_stars.orientation_one_vertical: [30, 10, 35, 80, 45],
    vertical.vertical_deflection: [45, 20, 45.001, 20.001],
    vertical.vertical_deflection_first_order: [45, 20, 45.001, 20.001],
    vertical.astronomic_position: [45, 20, 0.001, 0.002],
    vertical.deflection_component: [30, 0.001, 0.002],
    vertical.reduce_to_normal: [30, 5, 45, 0.001, 0.002],
    vertical.laplace_azimuth: [30, 5, 45, 0.001, 0.002],
    vertical.direction_correction_first_order: [30, 5, 0.001, 0.002],
    vertical.geodetic_zenith_distance_first_order: [30, 85, 0.001, 0.002],
    ward.ward_coefficient: [89, 55, 46],
    ward.azimuth_ward: [89, 55, 46, 10],
    ward.latitude_ward: [89, 46, 55, 30],
}
SIDES = {"latitude_from": "south", "orientation": "left", "": "west"}
each_function = pytest.mark.parametrize("function", SOLVABLE, ids=lambda each: each.__name__)


def call(function, **changes):
    names = inspect.signature(function).parameters
    arguments = dict(zip(names, SOLVABLE[function] * u.deg, strict=False))
    side = next(word for start, word in SIDES.items() if function.__name__.startswith(start))
    arguments |= {k: v for k, v in {"side": side, "opposite": True}.items() if k in names}
    return function(**arguments | changes)


def numbers(function):
    return zip(inspect.signature(function).parameters, SOLVABLE[function], strict=False)


def leaves(result):
    return [x for part in result for x in leaves(part)] if isinstance(result, tuple) else [result]


def close(found, expected, tolerance):
    assert_quantity_allclose(found, expected, rtol=0, atol=tolerance)


@each_function
def test_a_bare_number_or_an_impossible_latitude_is_refused_by_name(function):
    for name, value in numbers(function):
        with pytest.raises(u.UnitTypeError, match=f"^{name} "):
            call(function, **{name: value})
        if name.rstrip("12").endswith(("dec", "latitude", "alt")):
            with pytest.raises(ValueError, match=f"^{name} must lie within"):
                call(function, **{name: 100 * u.deg})


@each_function
def test_every_argument_broadcasts_and_passes_nan_on_in_silence(function):
    alone = leaves(pickle.loads(pickle.dumps(call(function))))
    assert all(np.shape(each) == () and np.isfinite(each) for each in alone)
    for name, value in numbers(function):
        several = leaves(call(function, **{name: [[value, np.nan, value]] * 2 * u.deg}))
        assert any(np.isnan(each[1, 1]) for each in several), name
        for each, one in zip(several, alone, strict=True):
            assert each.shape == (2, 3), name
            assert_quantity_allclose(each[1, 2], one, rtol=1e-9)


@pytest.mark.parametrize(
    ("function", "changes"),
    [
        (azimuth.azimuth_from_altitude, {"alt": 80}),
        (azimuth.azimuth_at_elongation, {"dec": 30}),
        (clock.clock_correction_from_zenith_distance, {"zenith_distance": 10}),
        (clock.clock_correction_zinger, {"latitude": 90}),
        (clock_rates.clock_rate, {"second_time": 0}),
        (frost.azimuth_frost, {"latitude": 90}),
        (frost.hour_angle_frost, {"star_alt": 5}),
        (latitude.latitude_from_altitude, {"ha": 60}),
        (latitude.latitude_from_meridian, {"dec": 70}),
        (latitude_pairs.latitude_pevtsov, {"south_dec": 75}),
        (latitude_pairs.latitude_prime_vertical, {"ha": 90, "dec": 0}),
        (navigation.two_body_fix, {"first_alt": 60, "second_alt": 60}),
        (navigation.two_body_fix, {"second_greenwich_ha": -45}),
        (time_signals.clear_lunar_distance, {"distance": 10}),
        (two_stars.orientation_krasovsky, {"horizontal_angle": 70}),
        (two_stars.orientation_krasovsky, {"horizontal_angle": 150}),
        (two_stars.orientation_zhongolovich, {"horizontal_angle": 70}),
        (two_stars.orientation_mikhailov, {"star_alt": 2}),
        (two_stars.latitude_one_vertical, {"star_ra": 90, "sidereal_time": 90}),
        (two_stars.orientation_one_vertical, {"dec": 0, "star_dec": 1}),
        (ward.ward_coefficient, {"star_dec": 30}),
    ],
)
def test_no_solution_is_nan(function, changes):
    found = call(function, **{name: value * u.deg for name, value in changes.items()})
    assert all(np.isnan(each) for each in leaves(found))


@pytest.mark.parametrize(
    ("function", "changes", "message"),
    [
        (azimuth.azimuth_from_altitude, {"side": "north"}, "side must be one of 'east', 'west'"),
        (latitude.latitude_from_meridian, {"side": ["south", 1]}, "side must be one of"),
        (latitude.latitude_from_meridian, {"culmination": "low"}, "culmination must be one of"),
        (latitude.latitude_from_culminations, {"upper_zenith_distance": 60 * u.deg}, "not exceed"),
        (latitude_pairs.latitude_talcott, {"north_dec": 20 * u.deg}, "the northern star"),
        (latitude_pairs.latitude_sterneck, {"north_dec": 20 * u.deg}, "the northern star"),
        (frost.latitude_frost, {"opposite": "no"}, "opposite must be True or False"),
        (
            longitude.longitude_from_clock_corrections,
            {"clock_rate": 0.5},
            "clock_rate needs a unit",
        ),
        (
            longitude.longitude_from_clock_corrections,
            {"clock_rate": 0.5 * u.s},
            "clock_rate must be",
        ),
        (sextant.true_altitude, {"limb": "lower"}, "needs the semidiameter"),
        (sextant.sextant_angle, {"calibration": [[60, 0], [0, 0]] * u.deg}, "increasing"),
        (sextant.altitude_artificial_horizon, {"measured": -1 * u.deg}, "between 0° and 180°"),
    ],
)
def test_bad_input(function, changes, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(function, **changes)


@pytest.mark.parametrize(
    ("function", "changes"),
    [
        (azimuth.pole_star_azimuth_krasovsky, {"dec": 80 * u.deg}),
        (latitude.latitude_pole_star_series, {"alt": [85, 86] * u.deg}),
        (latitude.latitude_circummeridian_series, {"ha": 10 * u.deg}),
        (sextant.sextant_angle, {"calibration": [[40, 60], [0, 0]] * u.deg}),
    ],
)
def test_one_warning_outside_the_range(function, changes):
    with pytest.warns(OutOfRangeWarning) as caught:
        call(function, **changes)
    assert len(caught) == 1


@pytest.mark.parametrize("angle", [0, 1e-12, 1e-7, 180])
def test_krasovsky_with_both_stars_in_one_vertical(angle):
    """The quartic falls to a quadratic there."""
    stars = [24, 89, 200, 20] * u.deg
    found = two_stars.orientation_krasovsky(*stars, 44 * u.deg, angle * u.deg)
    ha, dec = found.lower.sidereal_time - stars[::2], stars[1::2]
    az = erfa.hd2ae(ha.rad, dec.to_value(u.rad), np.radians(44))[0]
    close(erfa.anpm(az[1] - az[0] - np.radians(angle)), 0, 1e-12)
    assert np.isnan(found.upper.az)


@pytest.mark.parametrize(
    ("pole_star", "star", "pole"), [("Polaris", "Mizar", 1), ("sigma Oct", "Acrux", -1)]
)
def test_a_night_without_a_clock(pole_star, star, pole):
    """Real stars through the whole chain; diurnal aberration and polar motion are left over."""
    site, time = EarthLocation(lat=pole * 40 * u.deg, lon=20 * u.deg), Time("2020-03-01 19:00")
    place = ga.locate([pole_star, star], ga.frames.ApparentPlace(obstime=time))
    interval, opposite = frost.frost_interval(*place.ra)
    seen = ga.observe([pole_star, star], time + [0, 1] * interval / 1.00273791, site)
    (dec, star_dec), (alt, star_alt), angle = place.dec, seen.alt, seen.az[1] - seen.az[0]
    found = frost.latitude_frost(dec, alt, star_dec, star_alt, opposite=opposite)
    close(found, site.lat, 0.6 * u.arcsec)
    az = frost.azimuth_frost(dec, star_dec, star_alt, found, angle, opposite=opposite)
    close(az, seen.az[0], 1 * u.arcsec)


def test_sights_refuse_the_limb_of_a_star():
    for target in ("Vega", ["Sun", "Vega"], SkyCoord(10 * u.deg, 20 * u.deg)):
        with pytest.raises(ValueError, match="limb is for the Sun"):
            sights.reduce_sight(target, NOON, SITE, 30 * u.deg, limb="lower")
    with pytest.raises(ValueError, match="limb must be one of 'left'"):
        sights.azimuth_from_time("Sun", NOON, SITE, 30 * u.deg, limb="lower")


def test_a_centre_past_the_zenith():
    found = sextant.true_altitude(89.9 * u.deg, 0 * u.deg, limb="lower", semidiameter=0.25 * u.deg)
    close(found, 89.85 * u.deg, 1 * u.uas)


@pytest.mark.parametrize("az", [[0, 180], [90, 270], [35, 35], [35]])
def test_parallel_lines_give_no_fix(az):
    with pytest.raises(NoSolutionError):
        navigation.intercept_fix(1 * u.arcmin, az * u.deg, 40 * u.deg, 0 * u.deg)


def test_a_run_past_the_pole_and_sights_that_never_meet():
    assert np.all(np.isnan(u.Quantity(navigation.dead_reckoning(*[89, 0, 0] * u.deg, 61 * MILE))))
    given = [-45, 0, 60, 45, 0, 60, 0, 0, 90] * u.deg
    assert np.all(np.isnan(u.Quantity(navigation.running_fix(*given, 10 * MILE))))


def test_a_lunar_distance_that_is_not_reached_is_masked():
    found = time_signals.time_from_lunar_distance("Sun", NOON, [86, 140] * u.deg)
    assert found.mask.tolist() == [False, True]
    assert time_signals.time_from_lunar_distance("Sun", NOON, 140 * u.deg).mask


def test_signals_are_numbered_and_clocks_named():
    with pytest.raises(ValueError, match="between 0 and 305"):
        time_signals.rhythmic_signal_time(306, 0 * u.s, clock="mean")
    with pytest.raises(ValueError, match="clock must be one of"):
        time_signals.clock_correction_from_signal(NOON, 0 * u.s, clock="solar")


def test_a_rate_between_instants():
    rate = clock_rates.clock_rate(NOON, 1 * u.s, NOON + 2 * u.d, 2 * u.s)
    close(rate, 0.5 * u.s / u.d, 1e-9 * u.s / u.d)
    close(
        clock_rates.clock_correction_at(NOON + 6 * u.h, NOON, 1 * u.s, rate), 1.125 * u.s, 1 * u.ns
    )


def test_a_given_rate_weighs_both_corrections_alike():
    found = longitude.longitude_from_bracketed_signal(
        *[0, 10, 7200, 14, 0, 0] * u.s, clock_rate=0 * u.s / u.d
    )
    close(found, 12 * 15 * u.arcsec, 1 * u.uas)


def test_a_profile_needs_two_stations():
    for line in (SITE, SITE.reshape(1)):
        with pytest.raises(ValueError, match="two or more stations"):
            vertical.geoid_profile(line, [1, 2] * u.arcsec, 0 * u.arcsec)


@given(st.floats(-75, 75), st.floats(-180, 180), st.floats(0, 360), st.floats(0, 800))
def test_a_run_there_and_back(lat, lon, course, miles):
    there = navigation.dead_reckoning(lat * u.deg, lon * u.deg, course * u.deg, miles * MILE)
    back = navigation.dead_reckoning(*there, course * u.deg, -miles * MILE)
    close(back.latitude.deg, lat, 1e-10)
    close(erfa.anpm(back.longitude.rad - np.radians(lon)), 0, 1e-12)


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(-100, 100), st.floats(-100, 100))
def test_a_deflection_there_and_back(lat, lon, xi, eta):
    geodetic, tilt = [lat, lon] * u.deg, [xi, eta] * u.arcsec
    found = vertical.vertical_deflection(*vertical.astronomic_position(*geodetic, *tilt), *geodetic)
    close(u.Quantity(found), tilt, 1 * u.uas)
