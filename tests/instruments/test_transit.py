"""The books' examples for the transit instrument and the astrolabe, and awkward input."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, Longitude
from astropy.tests.helper import assert_quantity_allclose
from astropy.time import Time, TimeDelta
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.determinations.star_places import clock_rate_from_transits
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.frames import ApparentPlace
from geodetic_astronomy.instruments import astrolabe, transit
from geodetic_astronomy.instruments import transit_calibration as calibration
from geodetic_astronomy.instruments import transit_clock as clock
from geodetic_astronomy.instruments import transit_prime_vertical as prime_vertical
from geodetic_astronomy.instruments import transit_timing as timing
from geodetic_astronomy.observing.targets import locate
from geodetic_astronomy.sphere.special_positions import culminations

MOSCOW = Angle("55d45m")
RA = Angle(
    [
        "9h42m25.75s",
        "9h53m59.75s",
        "10h04m02.79s",
        "10h26m47.04s",
        "10h40m08.53s",
        "10h58m13.31s",
        "11h06m17.10s",
        "11h39m08.66s",
    ]
)
DEC = Angle(["24d03m", "41d21m", "17d03m", "56d18m", "23d30m", "56d42m", "44d50m", "67d05m"])
CLOCK = Angle(
    [
        "9h42m00.53s",
        "9h53m34.66s",
        "10h03m37.55s",
        "10h26m22.39s",
        "10h39m43.30s",
        "10h57m48.65s",
        "11h05m52.12s",
        "11h38m44.49s",
    ]
)
PIVOTS = [-0.04, 0.04, -0.04, 0.02, -0.04, 0.02, 0.04, -0.07] * u.s
PER_SECOND = 15 * u.arcsec / u.s


def close(found, expected, tolerance):
    assert_quantity_allclose(found, expected, atol=tolerance, rtol=0)


def night_of_1939(ra=RA, dec=DEC, **options):
    options = {"inclination": -0.089 * u.s, "collimation": -0.191 * u.s} | options
    return clock.fit_transits(ra, dec, CLOCK + PIVOTS * PER_SECOND, MOSCOW, **options)


def test_blazhko_130():
    front, incidence = Angle("60d00m40s"), 1 * u.deg
    simple = astrolabe.prism_working_altitude_first_order(front, 1.52)
    exact = astrolabe.prism_working_altitude(front, 1.52, incidence=incidence)
    close(simple, 60 * u.deg + 71.2 * u.arcsec, 1 * u.mas)
    close(2 * (exact - simple), 0.016 * u.arcsec, 1 * u.mas)


def test_blazhko_131():
    found = astrolabe.prism_azimuth_shift([600, 120, 60] * u.arcsec)
    close(found, [-0.3779, -0.0151, -0.0038] * u.arcsec, 0.1 * u.mas)
    close(-4 / 3 * found, [0.504, 0.020, 0.005] * u.arcsec, 1 * u.mas)  # as printed


def test_blazhko_133():
    roll = [600, 120, 60] * u.arcsec
    close(astrolabe.prism_roll_shift_blazhko(roll), [1.512, 0.060, 0.015] * u.arcsec, 1 * u.mas)
    close(astrolabe.prism_roll_shift(roll), [1.8894, 0.0756, 0.0189] * u.arcsec, 0.1 * u.mas)
    by_edge = astrolabe.prism_roll_shift(roll, level_with="edge")
    close(by_edge, [0.3779, 0.0151, 0.0038] * u.arcsec, 0.1 * u.mas)


def test_blazhko_140():
    found = transit.diurnal_aberration_collimation([0, 55.75] * u.deg)
    close(found, [-0.021, -0.012] * u.s, 0.5 * u.ms)


@pytest.mark.parametrize(
    ("t", "log_f_sec_dec", "k"),
    [
        (
            [60, 300, 600, 1200, 1500, 1800],
            [1.778, 2.477, 2.778, 3.079, 3.175, 3.254],
            [0, 3.5e-5, 14e-5, 55e-5, 86e-5, 124e-5],
        ),
        ([900], [2.954], [31e-5]),  # printed 2.951
    ],
    ids=["blazhko-141a", "blazhko-141b"],
)
def test_table_of_side_wires(t, log_f_sec_dec, k):
    dec = 89.9 * u.deg
    interval = timing.wire_interval(0 * u.s, t * u.s, dec)
    short = timing.side_wire_correction_first_order(interval, dec)
    close(np.log10(short / u.s), log_f_sec_dec, 0.001)
    close(np.log10(timing.side_wire_correction(interval, dec) / short), k, 5e-6)


def test_blazhko_152a():
    factors = transit.mayer_coefficients(DEC, MOSCOW)
    close(factors.collimation, [1.10, 1.33, 1.05, 1.80, 1.09, 1.82, 1.41, 2.57], 0.005)
    close(factors.inclination, [0.93, 1.29, 0.82, 1.80, 0.92, 1.82, 1.38, 2.52], 0.005)
    close(factors.azimuth_error, [0.575, 0.332, 0.654, -0.017, 0.582, -0.032, 0.268, -0.505], 0.002)
    terms = transit.transit_correction_mayer(DEC, MOSCOW, -0.089 * u.s, collimation=-0.203 * u.s)
    lags = clock.clock_correction_from_transit(RA, CLOCK + (terms + PIVOTS) * PER_SECOND)
    close(lags, [25.56, 25.44, 25.56, 25.16, 25.57, 25.17, 25.35, 24.98] * u.s, 0.01 * u.s)

    fit = night_of_1939()
    close(fit.clock_correction, 25.218 * u.s, 5 * u.ms)
    close(fit.azimuth_error, 0.56 * u.s, 5 * u.ms)
    close(fit.clock_time, 10.6 * u.hourangle, 0.05 * u.hourangle)
    close(fit.sigma_clock_correction, 0.0164 * u.s, 0.1 * u.ms)
    close(fit.sigma_azimuth_error, 0.0373 * u.s, 0.1 * u.ms)

    held = night_of_1939(azimuth_error=0.56 * u.s)
    printed = [25.24, 25.25, 25.19, 25.17, 25.24, 25.19, 25.20, 25.26] * u.s
    close(held.clock_correction + held.residuals, printed, 0.01 * u.s)
    close(held.sigma_clock_correction, 0.0128 * u.s, 0.1 * u.ms)
    assert held.sigma_azimuth_error == 0


def test_blazhko_152b():
    east = [53.76, 55.73, 57.66, 58.64, 1.71, 3.93, 5.66, 7.59, 10.81, 11.83]
    west = [15.82, 13.56, 11.57, 10.51, 7.66, 5.5, 3.51, 1.61, 58.61, 57.58]
    tape = 9 * u.hour + 52 * u.min + timing.unwrap_chronograph((east + west[::-1]) * u.s)
    found = timing.contact_mean_time(tape[:10], tape[:9:-1])
    close(found, Angle("9h53m34.66s"), 5 * u.ms * PER_SECOND)


def test_blazhko_152c():
    stars = [47908, 48833, 49583, 51459, 52457, 53910, 54539, 57111]
    time = Time("1939-04-11T18:47", scale="tt")
    place = locate(stars, ApparentPlace(obstime=time))
    offsets = [-0.068, -0.069, -0.100, -0.034, -0.067, -0.051, -0.065, -0.097] * u.s
    close((RA - place.ra) / PER_SECOND, offsets, 2 * u.ms)
    fit = night_of_1939(place.ra, place.dec)
    close(fit.clock_correction, 25.2889 * u.s, 1 * u.ms)
    close(fit.azimuth_error, 0.5615 * u.s, 2 * u.ms)


def test_laska_40():
    ra, reading = Angle("22h16m16.84s"), Angle("22h15m10.76s")
    close(clock.clock_correction_from_transit(ra, reading), 66.08 * u.s, 1 * u.ms)
    rate = clock_rate_from_transits(reading, ra - 68.24 * u.s * PER_SECOND)
    close(rate, 2.16 * u.s / u.day, 1 * u.ms / u.day)


def test_laska_41():
    upper, lower = culminations(Angle(["28d30m39s", "-8d43m31s", "88d44m53s"]), Angle("49d50m11s"))
    found = 90 * u.deg - u.Quantity([*upper.alt, lower.alt[2]])
    close(found, Angle(["21d19m32s", "58d33m42s", "38d54m42s", "41d24m56s"]), 0.5 * u.arcsec)


def test_laska_42():
    wires = Angle(["6h45m43s", "6h47m04s", "6h48m20.8s", "6h53m51s", "6h55m12s", "6h56m26s"])
    found = timing.wire_interval(wires, Angle("6h51m06.3s"), Angle("87d13m03.17s"))
    # Printed: 15.594, 11.703 and -11.958.
    close(found, [15.693, 11.762, 8.034, -7.996, -11.927, -15.520] * u.s, 3 * u.ms)


def test_laska_43():
    intervals = [15.694, 11.763, 8.034, 0, -7.996, -11.958, -15.52] * u.s
    wires, dec = [-8, -4.1, -0.4, 7.6, 15.6, 19.7, 23.3] * u.s, Angle("2d02m35.7s")
    each = wires + timing.side_wire_correction_first_order(intervals, dec)
    close(each, [7.70, 7.67, 7.64, 7.60, 7.60, 7.72, 7.77] * u.s, 0.015 * u.s)  # printed 7.71
    mean = timing.middle_wire_time(837 * u.min + wires, intervals, dec)
    close(mean, Angle("13h57m07.67s"), 5 * u.ms * PER_SECOND)


def test_laska_44():
    found = calibration.level_inclination(15.9, 11.1, 12.0, 16.8, 1.5 * u.arcsec)
    close(found, -0.68 * u.arcsec, 0.01 * u.arcsec)


def test_a_constant_may_be_an_angle_a_time_or_a_time_delta():
    forms = 30 * u.arcsec, 2 * u.s, (2 * u.s).to(u.min), TimeDelta(2 * u.s), Angle("0h0m2s")
    for c in forms:
        found = transit.transit_correction_mayer(60 * u.deg, MOSCOW, collimation=c)
        close(found, 4 * u.s, 1 * u.ns)
    assert transit.bessel_constants(1 * u.arcmin, 1 * u.s, MOSCOW).n.unit == u.arcmin
    assert transit.bessel_constants(TimeDelta(1 * u.s), 1 * u.s, MOSCOW).n.unit == u.s


@given(st.floats(-89, 89), st.floats(-30, 30), st.sampled_from(["upper", "lower"]))
def test_wire_interval_round_trip(dec, interval, culmination):
    star = {"dec": dec * u.deg, "culmination": culmination}
    delay = timing.side_wire_correction(interval * u.s, **star)
    close(timing.wire_interval(-delay, 0 * u.s, **star), interval * u.s, 1 * u.ns)


@given(st.floats(-90, 90), st.floats(-40, 40), st.floats(-40, 40))
def test_constants_round_trip(latitude, i, k):
    bessel = transit.bessel_constants(i * u.deg, k * u.deg, latitude * u.deg)
    close(u.Quantity(transit.mayer_constants(*bessel, latitude * u.deg)), [i, k] * u.deg, 1 * u.uas)


def test_no_solution_is_nan():
    deg, s = u.deg, u.s
    same = 1 * deg, 30 * deg, 240 * s
    for found in (
        transit.transit_correction(89.99 * deg, 0 * s, 0 * s, 10 * s),
        transit.transit_correction_bessel(90 * deg, 0 * s, 1 * s),
        transit.mayer_coefficients(-90 * deg, MOSCOW).collimation,
        timing.middle_wire_time([np.nan, np.nan] * s, [1, 2] * s, 0 * deg),
        clock.clock_and_azimuth_from_pair(*same, *same, MOSCOW).azimuth_error,
        clock.clock_correction_from_bessel(1 * s, 1 * s, 1 * s, 90 * deg),
        clock.azimuth_from_three_culminations(0 * s, 12 * u.hour, 0 * s, 0 * deg, MOSCOW),
        prime_vertical.prime_vertical_wire_passages(60 * deg, MOSCOW).east,
        *prime_vertical.prime_vertical_errors_first_order(60 * deg, MOSCOW, 1 * s),
        *prime_vertical.prime_vertical_errors_first_order(-10 * deg, MOSCOW, 1 * s),
        astrolabe.prism_working_altitude(100 * deg, 1.6),
    ):
        assert np.isnan(found)


def test_a_missed_contact_takes_its_pair_with_it():
    found = timing.contact_mean_time([86390, np.nan, 86396] * u.s, [12, 50, 6] * u.s)
    close(found, Longitude("0h0m1s"), 1 * u.uas)


def test_weights_and_a_known_rate():
    sigma = np.ones(8) * u.s
    sigma[2] = 1e6 * u.s
    keep = np.arange(8) != 2
    weighted = clock.fit_transits(RA, DEC, CLOCK, MOSCOW, sigma=sigma)
    without = clock.fit_transits(RA[keep], DEC[keep], CLOCK[keep], MOSCOW)
    close(weighted.azimuth_error, without.azimuth_error, 1 * u.us)
    free = night_of_1939(clock_rate=None)
    held = night_of_1939(clock_rate=free.clock_rate)
    close(held.residuals, free.residuals, 1 * u.us)
    assert free.sigma_clock_rate > 0 == held.sigma_clock_rate
    assert pickle.loads(pickle.dumps(free)).clock_rate == free.clock_rate


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dec": 30 * u.deg}, "do not determine"),
        ({"is_reversed": False, "dec": np.tile([10, 60], 4) * u.deg}, "collimation"),
        ({"collimation": 30 * u.deg}, "never reach the wire"),
    ],
)
def test_a_night_without_a_solution(options, message):
    with pytest.raises(NoSolutionError, match=message):
        night_of_1939(**options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: transit.transit_correction(DEC, 1.0, 0 * u.s), "m needs a unit"),
        (lambda: transit.mayer_coefficients(DEC, 100 * u.deg), "latitude must lie"),
        (lambda: transit.mayer_coefficients(DEC, MOSCOW, culmination="sp"), "culmination must"),
        (lambda: timing.unwrap_chronograph([10, 61] * u.s), "between 0 s and 60 s"),
        (lambda: calibration.level_inclination(15, 11, 16, 12, 1 * u.s), "the other way"),
        (lambda: calibration.level_inclination(1, 1, 1, 1, 1 * u.s, zero="left"), "zero must"),
        (lambda: night_of_1939(clock_rate=2.16), "clock_rate needs a unit"),
        (lambda: night_of_1939(is_reversed="no"), "is_reversed must"),
        (lambda: night_of_1939(sigma=0 * u.s), "sigma must be positive"),
        (lambda: night_of_1939(ra=RA[:3]), "differ in length"),
        (lambda: night_of_1939(ra=RA[:, np.newaxis]), "one series"),
        (lambda: night_of_1939(dec=90 * u.deg), "dec must be finite"),
        (lambda: astrolabe.prism_working_altitude(60 * u.deg, 0.5), "refractive_index"),
        (lambda: astrolabe.prism_roll_shift(1 * u.deg, level_with="wire"), "level_with"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
