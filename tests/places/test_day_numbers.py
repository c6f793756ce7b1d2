import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, SkyCoord, angular_separation
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

import geodetic_astronomy as ga
from geodetic_astronomy.corrections.nutation_series import nutation_laska
from geodetic_astronomy.corrections.precession_rates import precession_rates_bessel
from geodetic_astronomy.corrections.proper_motion import pm_ra_with_cos_dec
from geodetic_astronomy.exceptions import OutOfRangeWarning
from geodetic_astronomy.frames import ApparentPlace, MeanPlace
from geodetic_astronomy.places.day_number_reduction import apply_day_numbers, star_constants
from geodetic_astronomy.places.day_numbers import (
    day_numbers_from_besselian,
    day_numbers_from_elements,
    day_numbers_from_independent,
)

SECOND, NEWCOMB = 15 * u.arcsec, {"constant_system": "newcomb"}
SYSTEMS = ["newcomb", "iau1964", "iau1976", "iau2006"]
NAMES = ["tau", *"ABCDEfgGhHi"]
JULY = Time(["1960-07-01", "1960-07-02"], scale="tt")
ETA_CAS = Angle("0h46m39.737s"), Angle("57d36m14.26s")


def close(found, expected, tolerance):
    assert u.allclose(found, expected, rtol=0, atol=tolerance), found


def test_besselian_day_numbers_1960():
    # The almanac's values, as typed into JAT's hw4.java.
    found = ga.day_numbers(JULY, equinox=Time("B1960"), **NEWCOMB)
    close(found.tau, [0.4974, 0.5001], 5e-5)
    printed = [[8.786, 8.818], [9.580, 9.572], [2.994, 3.302], [-20.199, -20.140]] * u.arcsec
    close([found.A, found.B, found.C, found.D], printed, 0.001 * u.arcsec)
    close(found.E, [-0.0004, -0.0005] * SECOND, 5e-5 * SECOND)


def test_independent_day_numbers_1960():
    # The almanac's values, as typed into JAT's hw4a_Indep.java.
    found = ga.day_numbers(JULY, equinox="B1961", **NEWCOMB)
    close(found.tau, [-0.5026, -0.4999], 5e-5)
    close(found.f, [-1.7266, -1.7217] * SECOND, 0.0001 * SECOND)
    printed = [[14.781, 14.751], [20.420, 20.410], [1.300, 1.434]] * u.arcsec
    close([found.g, found.h, found.i], printed, 0.0011 * u.arcsec)
    close(found.G, Angle(["9h18m24s", "9h18m10s"]), 1.5 * SECOND)
    close(found.H, Angle(["11h26m14s", "11h22m43s"]), 1.5 * SECOND)


def test_kulikov_6_38a():
    found = np.array(star_constants(*ETA_CAS, Time("B1960"), **NEWCOMB))
    close(found[:4] / 15, [0.1746, 0.1029, 0.1218, 0.0252], 1e-4)
    close(found[4:], [0.979, -0.202, 0.062, 0.827], 5e-4)


def test_kulikov_6_38b():
    found = ga.day_numbers(Time(2436994.0924, format="jd", scale="ut1"), **NEWCOMB)
    close(found.tau, 0.1622, 5e-5)
    printed = [3.076, 8.783, -17.657, 7.005, 0] * u.arcsec
    close([found.A, found.B, found.C, found.D, found.E], printed, 0.03 * u.arcsec)
    close([found.C, found.D], printed[2:4], 0.002 * u.arcsec)


def test_kulikov_6_38c():
    printed = [3.076, 8.783, -17.657, 7.005] * u.arcsec
    numbers = day_numbers_from_besselian(0.1622, *printed, equinox=Time("B1960"), **NEWCOMB)
    east, north = pm_ra_with_cos_dec(0.1370 * u.s / u.yr, ETA_CAS[1]), -0.524 * u.arcsec / u.yr
    found = apply_day_numbers(
        *ETA_CAS, numbers, pm_ra_cosdec=east, pm_dec=north, second_order=False
    )
    close(found.ra, Angle("0h46m39.226s"), 0.002 * SECOND)
    close(found.dec, Angle("57d36m20.11s"), 0.01 * u.arcsec)


def test_laska_36():
    sun, obliquity = 41.054 * u.deg, Angle("23d27m10s")
    given = sun, *nutation_laska(330.117 * u.deg, sun), obliquity
    rates = precession_rates_bessel(Time("B1896"))[:2]
    found = day_numbers_from_elements(0.3316, *given, *rates, aberration_constant=20.445 * u.arcsec)
    # The almanac had more terms of nutation than the lecture's two.
    close(found.f, 21.98 * u.arcsec, 0.1 * u.arcsec)
    close(np.log10(found.g.arcsec), 1.0963, 0.002)
    close(found.G, Angle("319d56m"), 5 * u.arcmin)
    close(np.log10([found.h.arcsec, -found.i.arcsec]), [1.2901, 0.7879], 1e-4)
    close(found.H, Angle("226d29m"), 0.5 * u.arcmin)


def test_laska_37():
    f, g, h, i = [21.98, 10**1.0963, 10**1.2901, -(10**0.7879)] * u.arcsec
    printed = f, g, Angle("319d56m"), h, Angle("226d29m"), i
    numbers = day_numbers_from_independent(0.3315, *printed, equinox=Time("B1896"), **NEWCOMB)
    ra, dec = Angle("0h03m00.64s"), Angle("28d30m58.6s")
    east, north = pm_ra_with_cos_dec(0.0095 * u.s / u.yr, dec), -0.156 * u.arcsec / u.yr
    found = apply_day_numbers(ra, dec, numbers, pm_ra_cosdec=east, pm_dec=north, second_order=False)
    close(found.ra, Angle("0h03m00.73s"), 0.01 * SECOND)
    close(found.dec, Angle("28d30m56.5s"), 0.05 * u.arcsec)


@pytest.mark.parametrize("system", SYSTEMS)
def test_day_numbers_agree_with_the_chain_of_their_system(system):
    rng = np.random.default_rng(5)
    ra, dec = rng.uniform(0, 360, 300) * u.deg, rng.uniform(-88, 88, 300) * u.deg
    for time in Time(["1896-04-30", "1960-06-30", "1975-09-10"], scale="tt"):
        numbers = ga.day_numbers(time, constant_system=system)
        mean = SkyCoord(ra, dec, frame=MeanPlace(equinox=numbers.equinox, constant_system=system))
        rigorous = mean.transform_to(ApparentPlace(obstime=time, constant_system=system))
        apart = angular_separation(*apply_day_numbers(ra, dec, numbers), rigorous.ra, rigorous.dec)
        # Only the chain of the newer systems deflects light, by 4 mas at 90° from the Sun.
        assert np.median(apart) < 6 * u.mas
        assert system in ("iau1976", "iau2006") or apart.max() < 4 * u.mas


def test_the_equinox_is_the_nearest_start_of_a_year_or_before_1960_the_last():
    assert ga.day_numbers(JULY, **NEWCOMB).equinox.byear.round(9).tolist() == [1960, 1961]
    assert ga.day_numbers(Time("2020-11-01")).equinox.jyear_str == "J2021.000"
    times = Time([1950, 1950.9, 1951], format="byear", scale="tt")
    close(ga.day_numbers(times, before_1960=True, **NEWCOMB).tau, [0, 0.9, 0], 1e-9)


def test_before_1960_a_is_in_years_and_cannot_be_mixed():
    year = {"equinox": Time("B1960"), **NEWCOMB}
    old = ga.day_numbers(JULY, before_1960=True, **year)
    close(old.A, np.array([8.786, 8.818]) / 20.0417, 5e-5)
    constants = star_constants(0 * u.deg, 0 * u.deg, before_1960=True, **year)
    close([constants.a, constants.a_prime], [46.10183, 20.04173] * u.arcsec, 1e-5 * u.arcsec)
    with pytest.raises(u.UnitsError):
        old.A * star_constants(*ETA_CAS, **year).a + old.E
    with pytest.raises(TypeError, match="A needs a unit"):
        day_numbers_from_besselian(old.tau, old.A, old.B, old.C, old.D, **year)
    with pytest.raises(TypeError, match="before 1960"):
        day_numbers_from_besselian(old.tau, old.B, old.B, old.C, old.D, before_1960=True, **year)


@pytest.mark.parametrize("system", SYSTEMS)
def test_arrays_masks_and_pickling(system):
    time = Time([["1950-03-01", "1983-10-01"], ["2001-01-01", "2020-08-01"]], scale="tt")
    time[1, 0] = np.ma.masked
    many = pickle.loads(pickle.dumps(ga.day_numbers(time, constant_system=system)))
    one = ga.day_numbers(time[0, 1], constant_system=system)
    for name in NAMES:
        assert np.isnan(getattr(many, name)).tolist() == [[False, False], [True, False]]
        assert u.isclose(getattr(many, name)[0, 1], getattr(one, name), rtol=1e-9)
    assert np.isnan(apply_day_numbers(*ETA_CAS, many).ra).sum() == 1
    several = ga.day_numbers(time[0, 0], constant_system=system, equinox=Time(["B1950", "B1951"]))
    assert {np.shape(getattr(several, name)) for name in NAMES} == {(2,)}


@given(st.floats(0, 360), st.floats(-89.88, 89.88), st.booleans())
def test_there_and_back(ra, dec, second_order):
    mean, numbers = [ra, dec] * u.deg, ga.day_numbers(JULY[0], **NEWCOMB)
    options = {"pm_ra_cosdec": 1 * u.arcsec / u.yr, "second_order": second_order}
    apparent = apply_day_numbers(*mean, numbers, **options)
    back = apply_day_numbers(*apparent, numbers, inverse=True, **options)
    assert angular_separation(*mean, *back) < 1 * u.uas


def test_limits_and_bad_input():
    numbers = ga.day_numbers(JULY[0])
    with pytest.warns(OutOfRangeWarning, match="pole"):
        assert np.isnan(apply_day_numbers(0 * u.deg, -90 * u.deg, numbers).ra)
    with pytest.warns(OutOfRangeWarning, match="1.5 years"):
        apply_day_numbers(*ETA_CAS, ga.day_numbers(JULY[0], equinox="B1950"))
    with pytest.raises(TypeError, match="time"):
        ga.day_numbers(1960.5)
    with pytest.raises(TypeError, match="equinox"):
        ga.day_numbers(JULY, equinox=1960)
    with pytest.raises(TypeError, match="numbers"):
        apply_day_numbers(*ETA_CAS, JULY)
    with pytest.raises(ValueError, match="dec"):
        apply_day_numbers(0 * u.deg, 100 * u.deg, numbers)
