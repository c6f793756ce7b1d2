"""The tables and error estimates of Frost (1934).

The article prints no star places; these are from Hipparcos, for the mean equinox of each year.
"""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.tests.helper import assert_quantity_allclose
from astropy.time import Time

from geodetic_astronomy.determinations.frost import (
    azimuth_frost,
    azimuth_frost_branches,
    azimuth_frost_two_altitudes,
    frost_coefficient,
    frost_interval,
    latitude_frost_first_order,
)
from geodetic_astronomy.determinations.frost_errors import (
    frost_coefficient_change,
    frost_timing_error,
    frost_tolerances,
)
from geodetic_astronomy.determinations.two_stars import orientation_krasovsky
from geodetic_astronomy.determinations.ward import azimuth_ward, latitude_ward, ward_coefficient
from geodetic_astronomy.frames import MeanPlace
from geodetic_astronomy.observing.targets import locate
from geodetic_astronomy.sphere.coordinates import hour_angle_to_horizon
from geodetic_astronomy.sphere.special_positions import almucantar_crossings, greatest_elongations

POLARIS, MIZAR = Angle("88d56m55.0s"), Angle("55d16m10.7s")
TEN_SECONDS = 10 * u.arcsec


def close(found, expected, tolerance):
    assert_quantity_allclose(found, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    ("star", "opposite", "latitudes", "table"),
    [
        ("63d18m23.2s", False, range(41, 49), [4126, 4114, 4102, 4090, 4077, 4062, 4046, 4028]),
        ("49d40m56.1s", True, [42, 43, 44, 45, 47, 48], [2370, 2344, 2315, 2280, 2189, 2124]),
        ("49d40m56.1s", True, [41, 46], [2393, 2238]),  # recomputed
    ],
    ids=["frost-1", "frost-2", "frost-3"],
)
def test_table_1(star, opposite, latitudes, table):
    given = Angle("88d54m28.8s"), Angle(star), list(latitudes) * u.deg
    close(ward_coefficient(*given, opposite=opposite) * 1e5, table, 3)
    az = azimuth_ward(*given, (-10 if opposite else 10) * u.deg, opposite=opposite)
    close(az.deg * 1e4, table, 3)


@pytest.mark.parametrize(
    ("angles", "arcmin", "tolerance"),
    [
        (
            [5, 10, 15, 25, 30, 35, 40, 44, 48, 50, 52],
            [19.0, 32.1, 44.5, 67.2, 76.6, 84.4, 89.5, 90.9, 88.4, 84.8, 78.1],
            0.5,
        ),
        ([20, 51], [56.02, 82.21], 0.01),  # recomputed
    ],
    ids=["frost-4", "frost-5"],
)
def test_table_2(angles, arcmin, tolerance):
    stars = map(Angle, ["1h35m15.97s", "88d54m47.1s", "13h20m59.37s", "55d18m22.5s"])
    found = orientation_krasovsky(*stars, 44 * u.deg, -(angles * u.deg)).lower
    close(found.az.arcmin, arcmin, tolerance)


@pytest.mark.parametrize(
    ("rows", "arcsec"),
    [
        (
            [
                (1, 0.044344, 0.044350, 0.044350),
                (5, 0.044303, 0.044247, 0.221235),
                (10, 0.044171, 0.043949, 0.439491),
                (15, 0.043955, 0.043456, 0.651845),
                (21, 0.043530, 0.042565, 0.893880),
                (30, 0.042356, 0.040449, 1.213499),
                (35, 0.041255, 0.038739, 1.355890),
                (40, 0.039662, 0.036520, 1.460806),
                (45, 0.037336, 0.033617, 1.512774),
                (46, 0.036754, 0.032933, 1.514955),
                (48, 0.035419, 0.031420, 1.508193),
            ],
            7,
        ),
        (
            [  # recomputed
                (20, 0.043597, 0.042719, 0.854371),
                (25, 0.043083, 0.041731, 1.043277),
                (32, 0.041936, 0.039793, 1.273361),
                (49, 0.034610, 0.030546, 1.496776),
                (50, 0.033761, 0.029640, 1.481977),
            ],
            0.2,
        ),
    ],
    ids=["frost-6", "frost-7"],
)
def test_table_3(rows, arcsec):
    angle, f, k, az = np.transpose(rows)
    found = azimuth_frost_branches(POLARIS, MIZAR, 46 * u.deg, -angle * u.deg, opposite=True).lower
    close(found, az * u.deg, arcsec * u.arcsec)
    close(np.sin(found) / np.sin(angle * u.deg), f, 5e-5)
    close(found.deg / angle, k, 5e-5)


def test_the_branch_that_table_3_lacks():
    both = azimuth_frost_branches(POLARIS, MIZAR, 46 * u.deg, [-30, -60] * u.deg, opposite=True)
    close(both.upper.deg, [0.2487, np.nan], 5e-5)
    assert np.isnan(both.lower[1])


def test_frost_8():
    ha = greatest_elongations(Angle("55d16m"), 45 * u.deg).west.ha
    close(ha, Angle("46d07m"), 0.5 * u.arcmin)


def test_frost_9():
    dec, latitude = Angle("55d16m"), 45 * u.deg
    star = almucantar_crossings(dec, latitude, latitude).west
    close(star.ha, Angle("71d46m"), 1 * u.arcmin)
    # There, equation 15 needs no latitude.
    az = hour_angle_to_horizon(star.ha + 180 * u.deg, POLARIS, latitude).az
    found = azimuth_frost(POLARIS, dec, 0 * u.deg, 0 * u.deg, star.az - az, opposite=True)
    close(found, az, 1 * u.uas)


@pytest.mark.parametrize("opposite", [True, False])
def test_equation_19_with_its_factor_corrected(opposite):
    angle = 40 * u.deg
    az = azimuth_frost_two_altitudes(POLARIS, 0 * u.deg, MIZAR, 0 * u.deg, angle, opposite=opposite)
    az = az.wrap_at(180 * u.deg)
    printed = np.tan((POLARIS + MIZAR) / 2) * np.tan((POLARIS - MIZAR) / 2)
    factor = -printed if opposite else -1 / printed
    close(np.tan(az + angle / 2), factor * np.tan(-angle / 2), 1e-12)


@pytest.mark.parametrize(
    ("stars", "opposite", "table", "tolerance"),
    [
        (["55d16m10.7s"], True, [31377], 10),
        (["35d16m16.1s", "59d53m34.4s", "63d20m45.5s"], False, [22744, 37732, 42406], 60),
        # Recomputed: the printed values are up to 5 % off.
        (["55d16m10.7s", "-10d49m02.5s", "49d38m32.1s"], True, [31382, 18750, 27741], 1),
    ],
    ids=["frost-10", "frost-11", "frost-12"],
)
def test_table_4_coefficients(stars, opposite, table, tolerance):
    close(frost_coefficient(POLARIS, Angle(stars), opposite=opposite) * 1e6, table, tolerance)


def mean_places(names, *years):
    return [locate(names, MeanPlace(equinox=Time(year, format="byear"))) for year in years]


def test_frost_13():
    now, then = mean_places(["Polaris", "delta Cas", "epsilon Cas", "Mizar"], 1934.0, 1935.0)
    moved, opposite = then.dec - now.dec, frost_interval(now.ra[0], now.ra[1:]).opposite
    change = frost_coefficient_change(
        now.dec[0], now.dec[1:], opposite=opposite, d_dec=moved[0], d_star_dec=moved[1:]
    )
    close(change * 1e7, [-1814, -2042, -1509], 10)  # printed as 279, 316 and −244


@pytest.mark.parametrize(
    ("stars", "seconds", "opposite"),
    [
        (["1h06m01.75s", "13h21m16.30s", "13h21m42.78s"], [-1983, -1069, -1042], [0, 1, 1]),
        (["1h21m28.77s", "1h49m37.43s", "13h44m56.50s"], [-1056.1, 632.5, 351.6], [0, 0, 1]),
    ],
    ids=["frost-14", "frost-15"],
)
def test_table_4_intervals(stars, seconds, opposite):
    found = frost_interval(Angle("1h39m04.88s"), Angle(stars))
    close(found.interval, seconds * u.s, 0.5 * u.s)
    assert found.opposite.tolist() == opposite


def test_frost_16():
    names = ["Polaris", "beta And", "delta Cas", "epsilon Cas", "Mizar", "Spica", "eta UMa"]
    before, after = mean_places(names, 1933.5, 1934.5)
    printed = np.array([33.742, 3.357, 3.915, 4.303, 2.418, 3.159, 2.366])
    variation = (after.ra - before.ra).hour * 3600
    close(variation[0], printed[0], 0.02)
    close(variation[1:], printed[1:], 0.002)
    first, second = (frost_interval(each.ra[0], each.ra[1:]).interval for each in (before, after))
    close(second - first, (printed[1:] - printed[0]) * u.s, 0.02 * u.s)


@pytest.mark.parametrize(
    ("latitudes", "table"),
    [
        ([41, 42, 44, 46, 47], [1.325012, 1.345632, 1.390163, 1.439557, 1.466280]),
        ([43, 45], [1.3673275, 1.4142136]),  # recomputed
    ],
    ids=["frost-17", "frost-18"],
)
def test_table_5(latitudes, table):
    f = frost_coefficient(POLARIS, MIZAR, latitudes * u.deg, opposite=True)
    close(f / frost_coefficient(POLARIS, MIZAR, opposite=True), table, 1.5e-6)


def test_frost_19():
    close(frost_tolerances(45 * u.deg, 45 * u.deg, 0.045, TEN_SECONDS).coefficient, 1e-4, 1e-5)


def test_frost_20():
    found = frost_tolerances([0, 60] * u.deg, 0 * u.deg, 0.045, TEN_SECONDS)
    close(found.horizontal_angle.arcmin, [3.7, 7.4], 0.05)
    assert np.all(np.isinf(found.star_alt))


def test_frost_21():
    found = frost_tolerances(60 * u.deg, 60 * u.deg, 0.045, TEN_SECONDS)
    close(found.star_alt, Angle("0d04m56s"), 0.5 * u.arcsec)


def test_frost_22():
    ha = u.Quantity([np.arccos(0.71 * u.one), 120 * u.deg])
    late = frost_timing_error(POLARIS, ha, Angle("55d16m"), 45 * u.deg, 60 * u.s, opposite=True)
    close(abs(late.d_horizontal_angle[0]), 20 * u.arcsec, 1 * u.arcsec)
    close(late.d_horizontal_angle[1], 7 * u.arcmin, 0.5 * u.arcmin)


def test_frost_23():
    star = 90 * u.deg, Angle("55d16m"), 45 * u.deg
    change = -frost_timing_error(POLARIS, *star, 10 * u.s, opposite=True).d_star_alt
    close(change, 0.50 * 150 * u.arcsec, 1 * u.arcsec)
    # For an upper bound Frost divides by the cosine of 60°, not by that of the star's altitude.
    bound = change * np.cos(hour_angle_to_horizon(*star).alt) / np.cos(60 * u.deg)
    close(bound, 2 * u.arcmin, 0.1 * u.arcmin)


@pytest.mark.parametrize("pole", [1, -1])
@pytest.mark.parametrize(("opposite", "star_alt"), [(False, 76), (True, 16)])
def test_the_rough_latitudes_in_the_meridian(pole, opposite, star_alt):
    given = [pole * 89, 47, pole * 60, star_alt] * u.deg
    close(latitude_ward(*given, opposite=opposite), pole * 46 * u.deg, 1 * u.uas)
    # Equation 38 puts 1 for the factor of sin h in the exact equation 37.
    arc = np.radians(89 + 60 if opposite else 89 - 60)
    factor = (np.cos(np.radians(60)) - np.cos(np.radians(89))) / np.sin(arc)
    sine = np.sin(46 * u.deg) + (1 - factor) * np.sin(47 * u.deg)
    close(np.sin(latitude_frost_first_order(*given, opposite=opposite)), pole * sine, 1e-12)
