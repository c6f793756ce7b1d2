"""The books' examples and tables of refraction and dip."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from numpy.testing import assert_allclose

from geodetic_astronomy.corrections import dip, refraction_layers
from geodetic_astronomy.corrections.atmosphere import Atmosphere, mmHg, refractivity
from geodetic_astronomy.corrections.refraction import refraction_ray_trace
from geodetic_astronomy.corrections.refraction_equatorial import refraction_equatorial_first_order
from geodetic_astronomy.corrections.refraction_formulas import (
    refraction_bennett,
    refraction_constant_cauchy,
    refraction_first_order,
    refraction_kulikov,
    refraction_plane_layers,
    refraction_radau,
    refraction_radau_first_order,
    weather_factors,
)
from geodetic_astronomy.corrections.refraction_tables import (
    bessel_logarithms,
    pressure_from_mercury_barometer,
    pulkovo_logarithms,
    refraction_bessel,
    refraction_from_logarithms,
    refraction_pulkovo,
)
from geodetic_astronomy.exceptions import OutOfRangeWarning

K = 60.154 * u.arcsec
TABLE_9 = [20, 40, 60, 70, 80, 85, 86, 87, 88, 89] * u.deg


def close(found, expected, atol):
    assert_allclose(getattr(found, "value", found), expected, rtol=0, atol=atol)


def air(millimetres, celsius, *rest):
    return Atmosphere(millimetres * mmHg, celsius * u.deg_C, *rest)


PULKOVO = air(751.51, 9.31, 0.626, 575.3 * u.nm)


def traced_with_sevarlics_constant(z, celsius):
    """Thin the air until its refractivity is that of 60.154″."""
    return refraction_ray_trace(
        z, air(760 * K.to_value(u.rad) / refractivity(air(760, 0)), celsius)
    )


def test_blazhko_165():
    foot = 0.3048 * u.m
    close(dip.horizon_dip_blazhko(foot).arcsec, 60, 1e-9)
    close(dip.horizon_dip(foot).arcsec, 58.3, 0.05)
    close(dip.horizon_dip_geometric(foot).arcsec, 63.8, 0.05)


def test_the_dip_in_hot_air_is_that_of_a_ray_of_constant_curvature():
    weather, height, radius = air(700, 50), 500 * u.m, 6378120 * u.m
    gradient = refractivity(weather) * (0.03408 - 0.0065) / 323.15 / u.m  # of n, by hydrostatics
    expected = dip.horizon_dip_geometric(height, radius=radius / (1 - radius * gradient))
    close(dip.horizon_dip_ray_trace(height, weather).arcsec, expected.arcsec, 0.1)


def test_altitude_corrections_na1993():
    """The example in the Nautical Almanac for 1993."""
    lowered = dip.horizon_dip(5.4 * u.m)
    z = (90 - np.array([21.3283, 3.3367, 4.5433, 49.6083])) * u.deg + lowered
    close(lowered.degree, 0.0681, 1e-4)
    found = refraction_bennett(z, Atmosphere(982 * u.hPa, -3 * u.deg_C))
    close(found.degree, [0.0431, 0.2304, 0.1834, 0.0144], 6e-5)


@pytest.mark.parametrize(
    ("height", "metres"), [(1.8, 4789), (40, 22574)], ids=["kulikov-1-1", "kulikov-1-2"]
)
def test_distance_of_the_horizon(height, metres):
    close(dip.horizon_distance(height * u.m, radius=6370 * u.km).to(u.m), metres, 0.5)


def test_kulikov_1_3():
    close(dip.height_from_horizon_distance(50 * u.km, radius=6370 * u.km), 196, 0.5)


def test_blazhko_172j():
    found = refraction_from_logarithms([1.00575, 1.53864, 1.09174], [0.01546, 0.01553, 0.0156])
    close(found, [10.5, 35.82, 12.8], 0.005)
    close(np.log10(found.value), [1.02121, 1.55417, 1.10734], 5e-6)  # printed: 1.02111


def test_blazhko_172k():
    hours = [6.1, 6.4, 6.7, 6.85, 6.97, 6.2, 6.27, 6.5]
    z = [9.98, 30.984, 12.107, 21.305, 31.437, 43.168, 2.268, 22.293] * u.deg
    reading, attached, outside = (
        np.interp(hours, [6, 6.9], ends) for ends in ([751.55, 751.2], [0.6, -0.1], [-0.5, -0.7])
    )
    printed = np.array([10.5, 35.82, 12.8, 23.28, 36.48, 55.93, 2.36, 24.47])
    moscow = attached * u.deg_C, 55.75 * u.deg, 150 * u.m
    pressure = pressure_from_mercury_barometer(reading * u.mm, *moscow)
    modern = refraction_ray_trace(z, Atmosphere(pressure, outside * u.deg_C, 0.5))
    assert_allclose(modern.value, printed, rtol=0.002, atol=0.005)
    mercury = dict(zip(["barometer_temperature", "latitude", "height"], moscow, strict=True))
    tables = refraction_pulkovo(z, air(reading, outside, 0.5), **mercury)
    assert_allclose(tables.value, printed, rtol=0.001, atol=0.005)


def test_kulikov_5_24():
    close(refraction_first_order(Angle("40d57.8m"), air(755.33, -11.5)), 54.32, 0.005)


def test_kulikov_app1_1():
    # The wavelength is that which gives the example's D, whose table is missing.
    z, weather = Angle("35d12m23.15s"), Atmosphere(1015.1 * u.hPa, 8.4 * u.deg_C, 0, 575.7 * u.nm)
    given = {
        "vapour_pressure": 19.1 * u.hPa,
        "barometer_temperature": 17.2 * u.deg_C,
        "latitude": Angle("55d46m"),
        "height": 146 * u.m,
    }
    terms = pulkovo_logarithms(z, weather, **given)
    close(terms.coefficient, 1.76006, 1e-5)
    close(terms[3:], [0.00140, 0.00567, -0.00122, -0.00080, -0.00001, -0.00015], 5.1e-6)
    close(refraction_pulkovo(z, weather, **given), 41.07, 0.005)  # printed: 44.07


def test_kulikov_app1_2():
    z = [10, 30.5, 45, 60, 70, 75, 78.5, 80] * u.deg
    found = np.log10(refraction_pulkovo(z, PULKOVO, vapour_pressure=5.5 * mmHg).value)
    close(found[:3], [1.0066, 1.5303, 1.7598], 5e-5)
    close(found[3:], [1.99738, 2.19550, 2.32549, 2.44040, 2.49901], 2.1e-5)


def test_kulikov_app1_3():
    z = [20, 45, 60, 70, 75] * u.deg
    found = np.log10(refraction_kulikov(z, PULKOVO).value / np.tan(z))
    close(found, [1.76024, 1.75981, 1.75880, 1.75650, 1.75325], 6e-6)
    close(found[:4], [1.76025, 1.75980, 1.75881, 1.75657], 1e-4)  # table I, another theory


def test_kulikov_app1_4():
    terms = pulkovo_logarithms(45 * u.deg, air(751.51, [-29.9, -20, 0, 8.4, 20, 29.9]))
    close(terms.temperature * 1e5, [6506, 4769, 1458, 140, -1618, -3063], 1.2)


def test_kulikov_app1_5():
    terms = pulkovo_logarithms(45 * u.deg, air([665, 680, 700, 724], 9.31))
    close(terms.pressure * 1e5, [-5311, -4343, -3084, -1620], 0.5)


def test_the_fits_follow_table_1_of_pulkovo():
    terms = pulkovo_logarithms([50, 65, 72, 77, 79, 80] * u.deg, PULKOVO)
    close(terms.coefficient, [1.75960, 1.75801, 1.75564, 1.75131, 1.74783, 1.74533], 1.5e-5)
    close(terms.temperature_exponent, [1.0022, 1.0064, 1.0130, 1.0253, 1.0344, 1.0409], 3e-4)
    close(terms.pressure_exponent[3:], [1.0029, 1.0038, 1.0044], 1.2e-4)


def test_laska_18():
    z, mean = [40, 50, 60, 70, 75, 80] * u.deg, air(751.5, 9.31, 0.5)
    printed = [1.76119, 1.76082, 1.76001, 1.75771, 1.75457, 1.74623]
    close(bessel_logarithms(z, mean).coefficient, printed, 1e-9)
    close(np.log10(refraction_ray_trace(z, mean).value / np.tan(z)), printed, 0.002)


def test_bessels_table_near_the_horizon():
    terms = bessel_logarithms([80, 85, 86, 87, 88, 89] * u.deg, PULKOVO)
    close(terms.coefficient, [1.74623, 1.71020, 1.68908, 1.65114, 1.57995, 1.40764], 1e-9)
    close(terms.temperature_exponent, [1.0420, 1.1229, 1.1624, 1.2215, 1.3141, 1.4653], 1e-9)
    close(terms.pressure_exponent, [1.0041, 1.0127, 1.0172, 1.0244, 1.0368, 1.0593], 1e-9)


def test_laska_19():
    found = bessel_logarithms(45 * u.deg, air(np.arange(720, 781, 10), 0)).pressure
    close(found, [-0.01860, -0.01261, -0.00670, -0.00087, 0.00488, 0.01056, 0.01616], 1e-5)


def test_laska_20():
    attached = np.arange(-20, 31, 10) * u.deg_C
    found = bessel_logarithms(45 * u.deg, PULKOVO, barometer_temperature=attached).mercury
    close(found, [0.0014, 0.0007, 0, -0.0007, -0.0014, -0.0021], 1e-5)  # printed: +0.0007 at 10 °C


def test_laska_21():
    found = bessel_logarithms(45 * u.deg, air(750, [-20, -10, 0, 5, 10, 15, 20, 25, 30]))
    close(found.temperature * 1e5, [4734, 3060, 1448, 664, -106, -863, -1607, -2338, -3057], 2)


def test_laska_22():
    z = np.arange(10, 81, 10) * u.deg
    found = refraction_bessel(z, air(752.7, 9.31), barometer_temperature=10 * u.deg_C)
    close(found[:-1], [10.2, 21.0, 33.3, 48.4, 68.7, 99.7, 157.3], 0.05)
    close(found[-1], 316, 0.5)


def test_laska_23():
    found = refraction_bessel(75 * u.deg, air(760, 15), barometer_temperature=10 * u.deg_C)
    close(found, 209.85, 0.01)  # printed: 209.8


def test_laska_24():
    close(refraction_first_order(70 * u.deg, refraction_constant=57.5 * u.arcsec), 158.0, 0.05)


def test_ogrizovic_9():
    close(refraction_constant_cauchy(0.54 * u.micron).radian, 0.0002927, 5e-8)
    normal = Atmosphere(1013.24 * u.hPa, 0 * u.deg_C)
    close(refraction_plane_layers(45 * u.deg, normal), 60.4, 0.05)


@pytest.mark.parametrize(("unit", "coefficient"), [(mmHg, 21.27), (u.hPa, 15.96)])
def test_ogrizovic_10(unit, coefficient):
    """The printed 21.3″ is for mmHg, though the text asks for mbar."""
    weather, k = Atmosphere(700 * unit, 27 * u.deg_C), refraction_constant_cauchy(1 * u.micron)
    found = refraction_first_order(45 * u.deg, weather, refraction_constant=k)
    close(found * 300 / 700 / 1.00567, coefficient, 0.005)


def test_sevarlic_47():
    normal, factors = 72.39 * u.arcsec, (-0.073, -0.031)
    close(refraction_radau(normal, factors), 65.03, 0.006)
    close(refraction_radau_first_order(normal, factors), 64.86, 0.005)


def test_sevarlic_48():
    normal, factors = 190.23 * u.arcsec, (-0.0458, -0.0256)
    close(refraction_radau(normal, factors), 176.87, 0.005)
    close(refraction_radau(normal, (-0.0458, 0), alpha=1.012), 181.42, 0.01)
    close(refraction_radau(normal, factors, alpha=1.012, beta=1.002), 176.76, 0.005)


def test_sevarlic_table_8():
    z, height = [5, 30, 45, 60, 75, 80] * u.deg, [[20], [50]] * u.km
    found = refraction_layers.layer_curvature_angle(z, height, radius=6378 * u.km)
    close(found, [[0.9, 6.2, 10.7, 18.5, 39.3, 58.2], [2.3, 15.4, 26.6, 45.8, 94.9, 136.3]], 0.06)


def test_sevarlic_table_9_approximate():
    with pytest.warns(OutOfRangeWarning):
        found = refraction_first_order(TABLE_9, air(760, 10), refraction_constant=K)
    close(found.arcmin, [0.4, 0.8, 1.7, 2.7, 5.5, 11.1, 13.8, 18.4, 27.7, 55.4], 0.06)


def test_sevarlic_table_9_exact():
    found = traced_with_sevarlics_constant(TABLE_9, 10).arcmin
    close(found[:-1], [0.4, 0.8, 1.7, 2.6, 5.3, 9.8, 11.6, 14.2, 18.1], 0.1)
    close(found[-1], 24.4, 0.4)


def test_sevarlic_table_10():
    found = traced_with_sevarlics_constant([75, 85, 87, 88, 89, 90] * u.deg, 10).value
    assert_allclose(found[:4], [214, 590, 861, 1097], rtol=0.01)
    assert_allclose(found[4:], [1476, 2106], rtol=0.04)


def test_sevarlic_table_radau_normal():
    close(traced_with_sevarlics_constant(Angle(["50d20m", "72d30m"]), 0), [72.37, 188.57], 0.1)


def test_sevarlic_table_radau_factors():
    found = weather_factors(air([736.5, 740.5], [20.5, 12.5]), expansion=0.00384)
    close(found, [[-0.073, -0.0458], [-0.031, -0.0256]], 1e-4)


def test_sevarlic_table_11():
    found = K * refraction_layers.refraction_share([0.01, 0.1, 0.5, 1, 2, 5, 10, 20, 30, 40] * u.km)
    close(found, [0.08, 0.72, 3.37, 6.38, 11.79, 24.96, 40.30, 55.88, 59.25, 59.97], 0.005)


def test_sevarlic_table_13():
    tilt, mid = [1, 5, 10, 15] * u.arcmin, 45 * u.deg
    shift = refraction_layers.tilted_layer_shift(0 * u.deg, 90 * u.deg, tilt, 180 * u.deg)
    close(shift.d_alt, [0.018, 0.088, 0.175, 0.262], 0.0006)
    assert np.isnan(shift.d_az).all()
    delay = refraction_layers.tilted_layer_transit_delay(mid, mid, tilt, 90 * u.deg)
    close(delay, [0.002, 0.008, 0.016, 0.025], 0.0005)


def test_sevarlic_table_17_refraction():
    found = refraction_first_order(np.arange(10, 81, 10) * u.deg, refraction_constant=K)
    close(found, [10.61, 21.90, 34.73, 50.48, 71.69, 104.19, 165.27, 341.15], 0.01)


@pytest.mark.parametrize(
    "model",
    [
        refraction_plane_layers,
        refraction_first_order,
        refraction_kulikov,
        refraction_bennett,
        refraction_bessel,
        refraction_pulkovo,
    ],
)
def test_range_vacuum_and_bad_input(model):
    with pytest.warns(OutOfRangeWarning) as caught:
        found = model([0, 45, 92] * u.deg, air([[0], [760]], 0))
    assert len(caught) == 1
    assert np.isnan(found[:, 2]).all()
    close(found[0, :2], 0, 0)
    close(found[1, :2], [0, 60.3], 2 if model is refraction_bennett else 0.5)
    with pytest.raises(TypeError, match="zenith_distance"):
        model(45, PULKOVO)
    with pytest.raises(TypeError, match="atmosphere"):
        model(45 * u.deg, 1000 * u.hPa)


def test_the_integral_is_snells_law_for_a_thin_layer():
    z, n = np.radians([0, 30, 80]), 1.0003
    found = refraction_layers.refraction_integral(z * u.rad, [0] * u.m, [n - 1])
    close(found.radian, np.arcsin(n * np.sin(z)) - z, 1e-15)


def test_the_integral_has_no_value_for_trapped_rays_or_below_the_horizontal():
    duct = [0, 0.1, 80] * u.km, [4e-4, 3e-4, 0]
    found = refraction_layers.refraction_integral([80, 89.9, 91] * u.deg, *duct)
    assert np.isnan(found).tolist() == [False, True, True]


def test_no_refraction_in_the_zenith():
    shift = refraction_equatorial_first_order(0 * u.deg, 30 * u.deg, 30 * u.deg, 0 * u.deg)
    close(u.Quantity(shift), 0, 0)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: dip.horizon_dip(-1 * u.m), "height"),
        (lambda: dip.horizon_dip(3), "height"),
        (lambda: dip.horizon_distance(1 * u.m, radius=0 * u.m), "radius"),
        (lambda: weather_factors(PULKOVO, expansion=273), "expansion"),
        (lambda: refraction_constant_cauchy(0 * u.m), "wavelength"),
        (lambda: refraction_from_logarithms(1.5, 1545), "terms"),
        (lambda: refraction_pulkovo(1 * u.deg, air(760, 0, 0, 1 * u.cm)), "wavelength"),
        (lambda: refraction_pulkovo(1 * u.deg, PULKOVO, height=1 * u.km), "latitude"),
        (lambda: refraction_pulkovo(1 * u.deg, PULKOVO, vapour_pressure=800 * mmHg), "vapour"),
        (
            lambda: pressure_from_mercury_barometer(760 * u.mm, 20 * u.K, 0 * u.deg),
            "barometer_temp",
        ),
        (lambda: refraction_layers.refraction_integral(1 * u.deg, [1, 0] * u.m, [0, 0]), "height"),
        (lambda: refraction_layers.refraction_integral(1 * u.deg, [0] * u.m, [1.0003]), "n - 1"),
        (
            lambda: refraction_layers.refraction_integral(1 * u.deg, [0] * u.m, [0, 0]),
            "same length",
        ),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises((ValueError, TypeError), match=name):
        call()
