"""The IAU 1964 system and the relations between constants, against Kulikov's figures."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.constants.ellipsoids import ELLIPSOIDS
from geodetic_astronomy.constants.iau1964 import (
    IAU1964,
    RECIPROCAL_MASSES,
    PrimaryConstants,
    derived_constants,
)
from geodetic_astronomy.constants.relations import (
    flattening_and_moon_mass_first_order,
    precession_and_nutation_first_order,
    solar_constants,
)
from geodetic_astronomy.constants.systems import get_constant_system


@pytest.mark.parametrize(
    ("name", "printed", "last_digit"),
    [
        ("solar_parallax", 8.79405 * u.arcsec, 1e-5),
        ("light_time", 499.012 * u.s, 1e-3),
        ("aberration_constant", 20.4958 * u.arcsec, 1e-4),
        ("flattening", 0.0033529 * u.one, 1e-7),
        ("gm_sun", 132718e15 * u.m**3 / u.s**2, 1e15),
        ("sun_over_earth", 332958 * u.one, 1),  # lost from the copy; recomputed
        ("sun_over_earth_and_moon", 328912.5 * u.one, 0.1),  # printed 328042
        ("moon_distance", 384400 * u.km, 1),
        ("moon_sine_parallax", 3422.451 * u.arcsec, 1e-3),  # printed 3422.454
        ("moon_parallax", 3422.6085 * u.arcsec, 1e-3),  # printed 3422.608
        ("lunar_inequality", 6.43987 * u.arcsec, 1e-5),
        ("parallactic_inequality", 124.986 * u.arcsec, 1e-3),
    ],
)
def test_kulikov_app7_1(name, printed, last_digit):
    found = u.Quantity(getattr(derived_constants(), name), printed.unit)
    assert found.value == pytest.approx(printed.value, abs=last_digit / 2)


def test_kulikov_7_t1():
    parallax, aberration, speed, mass, _ = solar_constants(solar_parallax=[8.7, 8.9] * u.arcsec)
    assert (aberration * parallax).value == pytest.approx([180.245] * 2, rel=5e-5)
    assert (speed * parallax).value == pytest.approx([261.98] * 2, rel=5e-5)
    assert parallax.value / np.cbrt(mass) == pytest.approx([607.052] * 2, rel=5e-5)


def test_kulikov_7_t2():
    found = solar_constants(solar_parallax=8.794 * u.arcsec).aberration_constant
    assert found.arcsec == pytest.approx(20.496, abs=0.0005)


def test_the_rest_of_the_package_uses_the_same_system():
    derived = derived_constants()
    assert (
        derived.aberration_constant.round(3) == get_constant_system("iau1964").aberration_constant
    )
    assert ELLIPSOIDS["iau1964"].equatorial_radius == IAU1964.equatorial_radius
    assert ELLIPSOIDS["iau1964"].flattening == pytest.approx(derived.flattening, abs=5e-8)


def test_the_listed_mass_of_the_earth_is_the_old_one():
    parallax = solar_constants(earth_moon_mass=1 / RECIPROCAL_MASSES["earth and moon"])[0]
    assert parallax.arcsec == pytest.approx(8.790, abs=0.0005)


@given(st.floats(0.001, 0.01), st.floats(0.005, 0.05))
def test_precession_and_nutation_round_trip(flattening, mass):
    found = flattening_and_moon_mass_first_order(
        *precession_and_nutation_first_order(flattening, mass)
    )
    assert found == pytest.approx((flattening, mass), rel=1e-12)


def test_too_much_nutation_has_no_solution():
    assert np.isnan(flattening_and_moon_mass_first_order(50 * u.arcsec / u.yr, 20 * u.arcsec)).all()


def test_primary_constants_broadcast_pickle_and_stay_as_they_are():
    """The limits that the resolution gives for the unit are those of its light time."""
    unit = [149597, 149601] * u.Mm
    primary = PrimaryConstants(astronomical_unit=unit, speed_of_light=[299793, 299792] * u.km / u.s)
    unit[0] = 1 * u.m
    found = derived_constants(pickle.loads(pickle.dumps(primary)))
    assert found.light_time.value == pytest.approx([499.001, 499.016], abs=5e-4)
    with pytest.raises(ValueError, match="read-only"):
        IAU1964.astronomical_unit[...] = 1 * u.m


def test_bad_input():
    with pytest.raises(u.UnitTypeError, match="speed_of_light needs a unit"):
        PrimaryConstants(speed_of_light=3e8)
    with pytest.raises(ValueError, match="moon_mass must be positive"):
        PrimaryConstants(moon_mass=0)
    with pytest.raises(TypeError, match="primary must be"):
        derived_constants("iau1964")
    with pytest.raises(TypeError, match=r"exactly one of .* got none"):
        solar_constants()
    with pytest.raises(ValueError, match="solar_parallax must be positive"):
        solar_constants(solar_parallax=0 * u.arcsec)
