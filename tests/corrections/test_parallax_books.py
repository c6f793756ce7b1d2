"""The books' examples and tables of parallax and distance."""

import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import Angle, EarthLocation
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from geodetic_astronomy.constants.ellipsoids import Ellipsoid
from geodetic_astronomy.corrections.annual_parallax import (
    annual_parallax_equatorial_first_order,
    trigonometric_parallax,
)
from geodetic_astronomy.corrections.distances import (
    distance_from_annual_parallax,
    distance_from_horizontal_parallax,
    distance_ratio_aristarchus,
    horizontal_parallax,
    parallax_from_two_stations,
)
from geodetic_astronomy.corrections.diurnal_parallax import (
    diurnal_parallax_equatorial_first_order,
    parallax_in_altitude,
    parallax_in_altitude_first_order,
    refraction_less_parallax,
)
from geodetic_astronomy.corrections.parallax import apply_diurnal_parallax
from geodetic_astronomy.corrections.refraction_formulas import refraction_first_order
from geodetic_astronomy.earth.figure import geocentric_position
from geodetic_astronomy.exceptions import NoSolutionError

#: The Earth's radius for a solar parallax of 8.80″.
RADIUS = np.sin(8.8 * u.arcsec) * u.au
QUARTERS_OF_1961 = Time(["1961-01-01", "1961-04-01", "1961-07-01", "1961-10-01"], scale="tt")


def close(found, expected, atol):
    assert_allclose(getattr(found, "value", found), expected, rtol=0, atol=atol)


def test_kulikov_5_30():
    close(horizontal_parallax(0.378 * u.au, radius=RADIUS), 23.28, 0.005)


def test_kulikov_5_31b():
    ra, dec = Angle("14h42m20s"), Angle("10d37m10s")
    shift = diurnal_parallax_equatorial_first_order(
        Angle("14h04m11s") - ra,
        dec,
        Angle("55d42m"),
        horizontal_parallax(3 * u.au, radius=RADIUS),
        height=150 * u.m,
        ellipsoid="krasovsky",
    )
    close((dec - shift.d_dec - Angle("10d37m")).arcsec, 12.1, 0.05)
    close((ra - shift.d_ra - Angle("14h42m")).arcsec / 15, 19.981, 0.0005)


@pytest.mark.parametrize(
    ("star", "parallax", "sun", "far", "expected"),
    [
        (("19h49m", "8d46m"), 0.204, ("22h10m", "-11d21m"), 1, (0.0078, -0.0646)),
        (("6h42.7m", "-16d37m"), 0.37, ("18h41.7m", "-23d06m"), 0.9832865, (0.0001, -0.2325)),
        (("19h49m", "8d46m"), 0.204, ("22h13m", "-11d05m"), 1, (0.0079, -0.0634)),
    ],
    ids=["kulikov-5-32", "kulikov-5-33", "sevarlic-53"],
)
def test_annual_parallax(star, parallax, sun, far, expected):
    """The books print one or two figures; these are the recomputed four."""
    shift = annual_parallax_equatorial_first_order(
        *map(Angle, star), parallax * u.arcsec, *map(Angle, sun), sun_distance=far * u.au
    )
    close([shift.d_ra.arcsec / 15, shift.d_dec.arcsec], expected, 6e-5)


def test_laska_26():
    close(horizontal_parallax(60 * u.m, radius=1 * u.m), 57 * 60 + 18, 0.5)


def test_laska_27():
    parallax, a = [3600, 60, 8.9, 8.8, 8.7] * u.arcsec, 6377.397 * u.km
    found = distance_from_horizontal_parallax(parallax, radius=a)
    close(found / a, [57, 3437, 23176, 23439, 23708], 1)
    # Printed: 149805000 for the fourth.
    assert_allclose(found.value, [365361, 21923805, 147801000, 149481000, 151198600], rtol=2e-4)


def test_sevarlic_51():
    close(parallax_in_altitude_first_order(Angle("50d20m30.5s"), 8.76 * u.arcsec), 6.74, 0.005)


def test_sevarlic_52():
    place, sphere = (Angle("22h42m26s"), Angle("-20d45m")), Ellipsoid(6378 * u.km, 0)
    belgrade, parallax = Angle("44d48m12s"), 8.94 * u.arcsec
    shift = diurnal_parallax_equatorial_first_order(*place, belgrade, parallax, ellipsoid=sphere)
    close(shift.d_ra / 15, 0.150, 0.0005)
    close(shift.d_dec, -8.01, 0.005)


def test_sevarlic_table_14():
    found = distance_from_horizontal_parallax(
        [3600, 1800, 600, 60, 10, 1] * u.arcsec, radius=1 * u.km
    )
    close(found, [57, 115, 344, 3438, 20626, 206265], 0.5)


def test_sevarlic_table_15_sun():
    far = erfa.pm(erfa.epv00(QUARTERS_OF_1961.jd, 0)[0]["p"]) * u.au
    close(horizontal_parallax(far, radius=RADIUS), [8.95, 8.81, 8.66, 8.79], 0.005)


def test_sevarlic_table_15_moon():
    far = erfa.pm(erfa.moon98(QUARTERS_OF_1961.jd, 0)["p"]) * u.au
    printed = Angle(["0d54m14s", "0d55m52s", "1d00m42s", "0d55m33s"])
    close(horizontal_parallax(far, radius=6378.388 * u.km), printed.arcsec, 0.5)


def test_sevarlic_table_16():
    found = horizontal_parallax([0.983, 0.55, 0.26, 0.37, 3.95, 8.0, 17.29] * u.au, radius=RADIUS)
    close(found, [8.95, 16.00, 33.85, 23.78, 2.23, 1.10, 0.51], 0.005)  # printed: 1.00 for Saturn


@pytest.mark.parametrize(
    ("parallax", "printed"),
    [
        (8.8 * u.arcsec, [9.08, 18.89, 30.33, 44.82, 64.95, 96.57, 157.00, 332.48]),  # not 97.57
        (57 * u.arcmin, [-9.72, -19.13, -27.92, -35.80, -42.47, -47.62, -50.81, -50.44]),
    ],
    ids=["sevarlic-table-17-sun", "sevarlic-table-17-moon"],
)
def test_refraction_less_parallax(parallax, printed):
    z = np.arange(10, 81, 10) * u.deg
    refraction = refraction_first_order(z, refraction_constant=60.154 * u.arcsec)
    close(refraction_less_parallax(z, refraction, parallax).to(parallax.unit), printed, 0.01)


def test_sevarlic_table_18():
    found = distance_from_annual_parallax([0.760, 0.375, 0.293, 0.198, 0.545, 0.107] * u.arcsec)
    close(found.to(u.lyr), [4.3, 8.7, 11.1, 16.5, 6.0, 30.5], 0.05)


def test_meeus_11a_40a_parallax():
    """Meeus, Astronomical Algorithms, examples 11.a and 40.a: Mars from Palomar."""
    latitude, height = Angle("33d21m22s"), 1706 * u.m
    station = geocentric_position(latitude, height, ellipsoid="iau1976")
    close([station.rho_sin, station.rho_cos], [0.546861, 0.836339], 5e-7)
    date = Time("2003-08-28T03:17:00", scale="ut1").jd
    sidereal = Angle(erfa.gst94(date, 0), u.rad) - Angle("7h47m27s")
    ha, dec, far = sidereal - 339.530208 * u.deg, -15.771083 * u.deg, 0.37276 * u.au
    exact = apply_diurnal_parallax(ha, dec, far, EarthLocation(0 * u.deg, latitude, height))
    shift = diurnal_parallax_equatorial_first_order(
        ha, dec, latitude, horizontal_parallax(far), height=height
    )
    for seen_ha, seen_dec in (exact[:2], (ha - shift.d_ra, dec + shift.d_dec)):
        close((sidereal - seen_ha - Angle("22h38m")).wrap_at("180d").arcsec / 15, 8.54, 0.005)
        close((Angle("-15d46m") - seen_dec).arcsec, 30.0, 0.05)


@given(st.floats(0, 179), st.floats(0, 30), st.floats(0.99, 1.01))
def test_parallax_in_altitude_there_and_back(degrees, parallax, rho):
    lowered = parallax_in_altitude(degrees * u.deg, parallax * u.deg, rho=rho, inverse=True)
    back = parallax_in_altitude(degrees * u.deg + lowered, parallax * u.deg, rho=rho)
    close(back, lowered.value, 1e-8)


def test_two_dates_give_a_parallax_and_its_error():
    # Half the difference of the right ascensions; the declinations' 0.02″ is the only residual.
    ra, dec = 45 * u.deg + [0.3, -0.3] * u.arcsec, [0.01, -0.01] * u.arcsec
    fit = pickle.loads(pickle.dumps(trigonometric_parallax(ra, dec, [135, 315] * u.deg, 0 * u.deg)))
    close([fit.parallax.arcsec, fit.sigma_parallax.arcsec, fit.ra.deg], [0.3, 0.01, 45], 1e-7)
    assert fit.pm_ra_cosdec == fit.pm_dec == 0


@pytest.mark.parametrize("sun_ra", [[135, 135], [135], [45, 225]])
def test_a_parallax_needs_a_baseline(sun_ra):
    with pytest.raises(NoSolutionError, match="parallax"):
        trigonometric_parallax(45 * u.deg, 0 * u.deg, sun_ra * u.deg, 0 * u.deg)


def test_no_solution_is_nan():
    assert np.isnan(horizontal_parallax(1000 * u.km))
    close(distance_from_annual_parallax([-1, 0] * u.mas), [np.nan, np.inf], 0)
    assert np.isnan(distance_ratio_aristarchus(90 * u.deg))
    diverging = parallax_from_two_stations(*[10, 10, 40, 0] * u.deg)
    assert all(np.isnan(each) for each in diverging)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: horizontal_parallax(0 * u.km), "distance"),
        (lambda: distance_from_annual_parallax(0.3), "parallax"),
        (lambda: parallax_in_altitude(1 * u.deg, -1 * u.arcsec), "parallax"),
        (lambda: parallax_in_altitude(1 * u.deg, 1 * u.deg, rho=6378 * u.km), "rho"),
        (lambda: parallax_from_two_stations(*[30, 30, -30, 30] * u.deg), "north_latitude"),
        (lambda: diurnal_parallax_equatorial_first_order(*[0, 0, 100, 1] * u.deg), "latitude"),
        (lambda: annual_parallax_equatorial_first_order(*[0, 0, 0, 0, 100] * u.deg), "sun_dec"),
        (lambda: trigonometric_parallax(*[0, 0, 0, 0] * u.deg), "one row"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises((ValueError, TypeError), match=name):
        call()
