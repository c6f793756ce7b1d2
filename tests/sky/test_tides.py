"""The tide: the book's examples, a published value and a gravimeter's own corrections."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, EarthLocation
from astropy.time import Time

import geodetic_astronomy as ga
from geodetic_astronomy.sky.tides import (
    gravity_tide_correction_series,
    plumb_line_tide,
    rigid_tide,
    rigid_tide_series,
)
from geodetic_astronomy.sphere.conventions import complement, east_longitude
from geodetic_astronomy.sphere.coordinates import hour_angle, hour_angle_to_horizon
from geodetic_astronomy.time.sidereal import apparent_sidereal_time

GRAVITY = 980574.04 * u.mGal
BELGRADE = EarthLocation(lat=Angle("44d48m10s"), lon=east_longitude(Angle("-1h22m03.2s")))
BENIN = EarthLocation(lat=9.7 * u.deg, lon=1.6 * u.deg)
MOON = Angle("0d57m02.7s"), 1 / 81.56
SUN = 8.80 * u.arcsec, 333510


def test_sevarlic_46():
    time = Time("1961-12-24 00:14:04.40", scale="ut1")
    sidereal = apparent_sidereal_time(time, BELGRADE.lon)
    assert abs(sidereal - Angle("7h45m17.11s")) < Angle("0h0m0.05s")
    ha = hour_angle(Angle("7h45m17.094s"), sidereal)
    z = complement(hour_angle_to_horizon(ha, Angle("19d06m24.73s"), BELGRADE.lat).alt)
    assert abs(z - Angle("25d41m45s")) < 0.5 * u.arcsec
    tide = rigid_tide_series(z, Angle("0d55m07.8s"), 1 / 81.45, gravity=GRAVITY)
    assert tide.d_gravity.to_value(u.mGal) == pytest.approx(-0.0713, abs=1e-4)  # printed +0.059
    assert tide.horizontal.to_value(u.mGal) == pytest.approx(0.058, abs=5e-4)
    assert tide.deflection.arcsec == pytest.approx(0.012, abs=5e-4)

    # The Moon stands due south, so the bob swings south and the zenith north.
    xi, eta = plumb_line_tide(time, BELGRADE, elastic_factor=1, body="moon")
    assert [xi.arcsec, eta.arcsec] == pytest.approx([0.012, 0], abs=6e-4)
    correction = ga.gravity_tide_correction(time, BELGRADE, gravimetric_factor=1, body="moon")
    assert correction.to_value(u.mGal) == pytest.approx(0.0713, abs=0.002)


@pytest.mark.parametrize(
    ("body", "ratio", "deflection"), [(MOON, 8925000, 0.017), (SUN, 19310000, 0.008)]
)
def test_sevarlic_eq_307(body, ratio, deflection):
    tide = rigid_tide_series([0, 45] * u.deg, *body, gravity=GRAVITY)
    assert (-GRAVITY / tide.d_gravity[0]).to_value(u.one) == pytest.approx(ratio, abs=5000)
    assert tide.deflection[1].arcsec == pytest.approx(deflection, abs=5e-4)


def table_6(dec, body):
    place = [0, 0, 40, 90, 130, 180] * u.deg, dec * u.deg, Angle("44d48.2m")
    found = gravity_tide_correction_series(*place, *body, gravimetric_factor=1.2, gravity=GRAVITY)
    return found.to_value(u.mGal), hour_angle_to_horizon(*place).alt


def test_sevarlic_table_6_sun():
    printed = [0.016, 0.049, 0.012, -0.031, -0.019, 0.016]
    assert table_6([0, 23.5, 12, 0, 8, 0], SUN)[0] == pytest.approx(printed, abs=0.001)


def test_sevarlic_table_6_moon():
    printed = [0.032, 0.113, 0.023, -0.066, -0.040, 0.036]
    found, alt = table_6([0, 28, 12, 0, 8, 0], MOON)
    # The table was computed with the wrong third term of (305), which is put back here.
    wrong = -1.2 * GRAVITY.value * MOON[1] * 3 * np.sin(MOON[0]) ** 4 * np.sin(alt)
    assert found + wrong.value == pytest.approx(printed, abs=0.001)


def test_longman_2015():
    """The test values of J. R. Leeman's LongmanTide."""
    site = EarthLocation(lat=40.7914 * u.deg, lon=282.1414 * u.deg, height=370 * u.m)
    found = [
        ga.gravity_tide_correction(Time("2015-04-23"), site, gravimetric_factor=1.1575, body=body)
        for body in ("moon", "sun", None)
    ]
    assert u.Quantity(found).value == pytest.approx([0.03240, -0.02887, 0.00353], abs=0.0004)


def test_cg5_tide_benin_2013():
    """Six corrections written by a Scintrex CG-5 (Hector and Hinderer 2016)."""
    instants = "15T05:57:01 15T16:51:39 19T15:04:31 21T11:26:02 23T09:47:01 23T20:02:22"
    found = ga.gravity_tide_correction(Time([f"2013-09-{x}" for x in instants.split()]), BENIN)
    written = [0.054, -0.042, 0.024, 0.121, -0.017, -0.051]
    assert found.to_value(u.mGal) == pytest.approx(written, abs=0.003)


def test_all_readings_of_the_cg5(external_data):
    lines = external_data("cg5_benin_2013.txt").read_text("latin-1").splitlines()
    rows = [row for row in map(str.split, lines) if len(row) == 15 and row[0][0].isdigit()]
    assert len(rows) == 2096
    time = Time([f"{row[14].replace('/', '-')} {row[11]}" for row in rows])
    errors = ga.gravity_tide_correction(time, BENIN).value - [float(row[8]) for row in rows]
    assert np.abs(errors).max() < 0.003


def test_times_and_stations_broadcast_and_a_masked_time_is_nan():
    time = Time(["1900-01-01", "2010-06-01"], scale="ut1")[:, None].copy()
    time[1] = np.ma.masked
    sites = EarthLocation(lat=[-90, 0, 45] * u.deg, lon=[0, 180, 20] * u.deg)
    for found in (ga.gravity_tide_correction(time, sites), *plumb_line_tide(time, sites)):
        assert np.isnan(found).tolist() == [[False] * 3, [True] * 3]


def test_bad_input():
    time = Time("2010-01-01")
    with pytest.raises(TypeError, match="time must be"):
        ga.gravity_tide_correction(2010.0, BENIN)
    with pytest.raises(TypeError, match="location must be"):
        ga.gravity_tide_correction(time, (9.7, 1.6))
    with pytest.raises(ValueError, match="body must be one of"):
        plumb_line_tide(time, BENIN, body="venus")
    with pytest.raises(ValueError, match="gravimetric_factor must be positive"):
        ga.gravity_tide_correction(time, BENIN, gravimetric_factor=-1.16)
    with pytest.raises(ValueError, match="parallax must lie"):
        rigid_tide(0 * u.deg, 0 * u.deg, 1)
    with pytest.raises(ValueError, match="degree must be"):
        rigid_tide_series(0 * u.deg, *MOON, degree=4)
