"""The ellipsoids, and the books' examples of the figure of the Earth."""

import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import Angle
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.constants.ellipsoids import ELLIPSOIDS, Ellipsoid
from geodetic_astronomy.earth import figure

LASKA = Ellipsoid(6377397 * u.m, 1 - 6356079 / 6377397)
LWOW = Angle("49d50m11s")


def log_radius(latitude, terms):
    radius = figure.geocentric_radius_series(latitude, ellipsoid=LASKA, terms=terms)
    return np.log10(radius.value / 6377397)


@pytest.mark.parametrize("name", ["WGS84", "GRS80", "WGS72"])
def test_the_modern_ellipsoids_are_erfas(name):
    ellipsoid = ELLIPSOIDS[name.lower()]
    found = ellipsoid.equatorial_radius.value, ellipsoid.flattening
    assert found == pytest.approx(tuple(erfa.eform(getattr(erfa, name))), rel=1e-13, abs=0)
    assert figure.geocentric_radius(0 * u.deg, ellipsoid=name) == ellipsoid.equatorial_radius


@pytest.mark.parametrize(
    ("name", "metres"),
    [
        ("bessel", 6356079),
        ("hayford", 6356912),
        ("krasovsky", 6356863),
        ("iau1964", 6356775),
        ("iau1976", 6356755),
    ],
)
def test_published_polar_radii(name, metres):
    assert ELLIPSOIDS[name].polar_radius.value == pytest.approx(metres, abs=0.5)


def test_an_ellipsoid_is_a_frozen_value():
    grs80 = ELLIPSOIDS["grs80"]
    assert grs80.mean_radius.value == pytest.approx(6371008.7714, abs=1e-4)
    assert len({grs80, pickle.loads(pickle.dumps(grs80))}) == 1
    with pytest.raises(ValueError, match="read-only"):
        grs80.equatorial_radius[...] = 0 * u.m


def test_kulikov_1_4():
    radius = figure.radius_from_meridian_arc(1877 * u.km, Angle("58d12m"), Angle("41d19m"))
    assert radius.value == pytest.approx(6369.8, abs=0.05)  # printed: 6371


def test_kulikov_1_5():
    arc = figure.meridian_arc(Angle("50d27m"), Angle("59d56m"), ellipsoid=Ellipsoid(6370 * u.km, 0))
    assert arc.to_value(u.km) == pytest.approx(1054, abs=0.5)


def test_kulikov_1_t1():
    central = figure.geocentric_latitude_series(45 * u.deg, ellipsoid="krasovsky", terms=1)
    assert (45 - central.degree) * 60 == pytest.approx(11.5, abs=0.05)


def test_kulikov_5_31a():
    latitude = Angle("55d42m")
    station = figure.geocentric_position(latitude, 150 * u.m, ellipsoid="krasovsky")
    assert (station.rho_sin, station.rho_cos) == pytest.approx((0.8225, 0.5648), abs=5e-5)
    assert (station.latitude - Angle("55d31m")).arcsec == pytest.approx(
        14.4, abs=0.05
    )  # printed: 19.8
    level = figure.geocentric_position(latitude, ellipsoid="krasovsky")
    s, c = level.rho_sin / np.sin(latitude.rad), level.rho_cos / np.cos(latitude.rad)
    assert (s, c) == pytest.approx((0.995585, 1.002291), abs=3e-6)


def test_laska_28():
    """Each term is found where its sine or cosine is 1."""

    def sum_of(terms, degrees):
        series = figure.geocentric_latitude_series(degrees * u.deg, ellipsoid=LASKA, terms=terms)
        return (series.degree - degrees) * 3600

    assert sum_of(1, 45) == pytest.approx(-690.65, abs=0.01)
    assert sum_of(2, 22.5) - sum_of(1, 22.5) == pytest.approx(1.16, abs=0.005)
    assert sum_of(3, 15) - sum_of(2, 15) == pytest.approx(-0.003, abs=0.0005)
    constant, first, second = log_radius(45 * u.deg, 1), *(log_radius(0 * u.deg, n) for n in (1, 2))
    found = 10 + constant, first - constant, second - first
    assert found == pytest.approx((9.9992747, 0.0007271, -0.0000018), abs=5e-8)


@pytest.mark.parametrize("way", [figure.geocentric_latitude, figure.geocentric_latitude_series])
def test_laska_29(way):
    found = way(LWOW, ellipsoid=LASKA) - Angle("49d38m")
    assert found.arcsec == pytest.approx(49.80, abs=0.005)  # printed: 57.55


def test_laska_30():
    assert 10 + log_radius(LWOW, 2) == pytest.approx(9.9991543, abs=1e-7)  # printed: 9.9993952


@given(st.floats(-90, 90), st.sampled_from(list(ELLIPSOIDS)))
def test_geocentric_latitude_there_and_back(degrees, name):
    central = figure.geocentric_latitude(degrees * u.deg, ellipsoid=name)
    back = figure.geocentric_latitude(central, ellipsoid=name, inverse=True)
    assert back.degree == pytest.approx(degrees, abs=1e-12)


def test_equal_latitudes_give_no_radius():
    assert np.isnan(figure.radius_from_meridian_arc(1 * u.km, 5 * u.deg, 5 * u.deg))


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: Ellipsoid(6378 * u.km, 298.3), "flattening"),
        (lambda: Ellipsoid(6378, 0), "equatorial_radius"),
        (lambda: Ellipsoid(np.nan * u.km, 0), "equatorial_radius"),
        (lambda: figure.geocentric_latitude(100 * u.deg), "latitude"),
        (lambda: figure.meridian_arc(0 * u.deg, 45), "second_latitude"),
        (lambda: figure.meridian_radius(0 * u.deg, ellipsoid="clarke"), "ellipsoid must be one of"),
        (lambda: figure.geocentric_latitude_series(0 * u.deg, terms=0), "terms"),
        (lambda: figure.tangent_ratio_series(0 * u.deg, -1), "ratio"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises((ValueError, TypeError), match=name):
        call()
