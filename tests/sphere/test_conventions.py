"""The converters, and the gon."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, CartesianRepresentation, Longitude
from astropy.time import TimeDelta
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.sphere.conventions import (
    arc_to_time,
    azimuth_from_north,
    azimuth_from_south,
    complement,
    east_longitude,
    gon,
    mgon,
    time_to_arc,
    west_longitude,
)
from geodetic_astronomy.sphere.matrices import direction_angles
from geodetic_astronomy.sphere.special_positions import culminations


def test_the_gon_is_an_ordinary_unit():
    assert (400 * gon).to_value(u.deg) == pytest.approx(360)
    assert (1 * mgon).to_value(u.arcsec) == pytest.approx(3.24)
    assert culminations(0 * gon, 50 * gon).upper.alt.to_value(gon) == pytest.approx(50)
    assert pickle.loads(pickle.dumps(Angle(45 * u.deg).to(gon))).value == pytest.approx(50)


def test_the_gon_is_not_in_astropys_registry():
    with pytest.raises(ValueError, match="gon"):
        u.Unit("gon")
    with u.add_enabled_units([gon]):
        assert u.Quantity("100 gon").to_value(u.deg) == pytest.approx(90)


@given(st.floats(-1000, 1000), st.sampled_from([u.deg, gon, u.hourangle, u.rad]))
def test_round_trips_keep_the_unit(value, unit):
    start = value * unit
    for back in (
        azimuth_from_north(azimuth_from_south(start)),
        east_longitude(west_longitude(start)),
    ):
        assert back.unit == unit
        assert abs(np.sin((back - start) / 2)) < 1e-12
    assert u.isclose(time_to_arc(arc_to_time(start)), start, rtol=1e-14, atol=1e-12 * u.deg)


def test_ranges_do_not_follow_the_argument():
    assert azimuth_from_south(Longitude(10 * u.deg, wrap_angle=180 * u.deg)).deg == 190
    assert east_longitude(Longitude(77 * u.deg)).deg == -77


def test_a_time_delta_is_an_interval():
    assert time_to_arc(TimeDelta(-0.25, format="jd")).deg == -90


def test_a_null_vector_has_no_direction():
    assert np.isnan(u.Quantity(direction_angles(CartesianRepresentation([0, 0, 0] * u.m)))).all()


@pytest.mark.parametrize(
    ("function", "bad", "message"),
    [
        (azimuth_from_south, 10, "az needs a unit"),
        (east_longitude, 1 * u.h, "longitude must be convertible"),
        (time_to_arc, 1 * u.hourangle, "interval must be convertible"),
        (arc_to_time, 1 * u.s, "arc must be convertible"),
        (complement, 100 * u.deg, "arc must lie within"),
        (lambda arc: complement(arc, inverse=True), -1 * u.deg, "arc must lie between"),
        (direction_angles, [1, 0, 0], "vector must be a CartesianRepresentation"),
    ],
)
def test_bad_input(function, bad, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(bad)
