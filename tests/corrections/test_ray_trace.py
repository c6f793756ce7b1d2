"""The ray trace, against PAL and published values, and as the default of the frames."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.tests.helper import assert_quantity_allclose
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

from geodetic_astronomy.corrections.atmosphere import Atmosphere, mmHg, refractivity
from geodetic_astronomy.corrections.dip import horizon_dip_ray_trace
from geodetic_astronomy.corrections.refraction import refraction_ray_trace
from geodetic_astronomy.exceptions import OutOfRangeWarning
from geodetic_astronomy.frames import Horizon

AIR = Atmosphere(1013.25 * u.hPa, 10 * u.deg_C)
STATION = {"obstime": Time("2015-03-20"), "location": EarthLocation(18 * u.deg, -33 * u.deg)}


def close(found, expected, atol):
    assert_quantity_allclose(found, expected, rtol=0, atol=atol)


def by_pal(z, air, latitude, height):
    refro = np.vectorize(pytest.importorskip("palpy").refro)
    weather = air.temperature.value + 273.15, air.pressure.value, air.relative_humidity.value
    z, phi = z.to_value(u.rad), latitude.to_value(u.rad)
    return refro(z, height.value, *weather, air.wavelength.value, phi, 0.0065, 1e-11) * u.rad


@pytest.mark.parametrize(
    ("first", "last", "bound"), [(0, 85, 0.002), (85, 90, 0.002), (90, 91, 0.15), (91, 91, 0.15)]
)
@pytest.mark.parametrize(
    ("hottest", "shortest", "longest"), [(46.8, 0.3, 2.5), (25, 1e3, 1e6)], ids=["light", "radio"]
)
def test_agrees_with_pal(first, last, bound, hottest, shortest, longest):
    rng = np.random.default_rng(4)

    def draw(low, high):
        return rng.uniform(low, high, 400)

    weather = draw(300, 1100) * u.hPa, draw(-60, hottest) * u.deg_C, draw(0, 1)
    air, z = Atmosphere(*weather, draw(shortest, longest) * u.micron), draw(first, last) * u.deg
    site = {"latitude": draw(-90, 90) * u.deg, "height": (draw(0, 110) ** 2 - 400) * u.m}
    close(refraction_ray_trace(z, air, **site), by_pal(z, air, **site), bound * u.arcsec)


@pytest.mark.parametrize(
    ("metres", "hpa", "celsius"),
    [(30, 1010, 20), (3000, 700, 25), (4200, 615, 0), (9000, 308, -43)],
)
def test_agrees_with_pal_on_the_sea_horizon(metres, hpa, celsius):
    air, height = Atmosphere(hpa * u.hPa, celsius * u.deg_C, 0.3), metres * u.m
    z = 90 * u.deg + horizon_dip_ray_trace(height, air)  # PAL stops at 93°, or 10 km
    expected = by_pal(z, air, 45 * u.deg, height)
    close(refraction_ray_trace(z, air, height=height), expected, 0.01 * u.arcsec)


def test_refraction_raytrace_table():
    """The table in the documentation of ERFA's refco."""
    air = Atmosphere(1005 * u.hPa, 280.15 * u.K, 0.8)
    found = refraction_ray_trace([10, 30, 45, 60, 70, 76, 80] * u.deg, air, latitude=50 * u.deg)
    close(found, [10.27, 33.61, 58.16, 100.51, 158.63, 229.45, 319.13] * u.arcsec, 0.1 * u.arcsec)


def test_refraction_pulkovo_horizon():
    """The Pulkovo tables and a fit to them, from hp41programs.yolasite.com/refraction.php."""
    air = Atmosphere(1013.25 * u.hPa, 15 * u.deg_C, 0, 0.59 * u.micron)
    errors = refraction_ray_trace([90, 88.5, 63] * u.deg, air).value - [1977.971, 1217.4, 111.7]
    assert np.all(np.abs(errors) < [5, 1, 1])


def test_the_horizon_frame_traces_rays_by_default():
    weather = {"pressure": 760 * mmHg, "temperature": 10 * u.deg_C, "obswl": 574 * u.nm}
    level = SkyCoord(0 * u.deg, 0 * u.deg, frame=Horizon(**STATION, **weather))
    without_air = SkyCoord(level.icrs.frame).transform_to(AltAz(**STATION))
    assert level.refraction_model == "ray-trace"
    close(without_air.alt, -2035 * u.arcsec, 2 * u.arcsec)


@given(
    st.floats(400, 1200),
    st.floats(-100, 70),
    st.floats(0, 1),
    st.one_of(st.floats(-1000, 30000), st.sampled_from([0, 10999.999, 11000])),
)
@pytest.mark.filterwarnings("ignore::geodetic_astronomy.exceptions.OutOfRangeWarning")
def test_monotonic_invertible_and_the_same_one_by_one(hpa, celsius, humidity, metres):
    z = np.unique([*np.linspace(0, 180, 91), *(90 + 7 * np.linspace(-1, 1, 201) ** 3)]) * u.deg
    one, each = (Atmosphere(p * u.hPa, celsius * u.deg_C, humidity) for p in (hpa, [hpa]))
    rho = refraction_ray_trace(z, one, height=metres * u.m)
    assert np.all(np.diff(z + rho) > 0)
    close(rho[[0, -1]], 0 * u.deg, 1 * u.uas)
    close(refraction_ray_trace(z, each, height=metres * u.m), rho, 0.02 * u.mas)
    for air in (one, each):
        close(
            refraction_ray_trace(z + rho, air, height=metres * u.m, inverse=True), rho, 20 * u.uas
        )


@pytest.mark.parametrize(("celsius", "microns"), [(10, 0.5), (44, 0.5), (33, 1e4)])
def test_continuous_across_the_horizon_and_the_last_ray(celsius, microns):
    air = Atmosphere(1000 * u.hPa, celsius * u.deg_C, 1, microns * u.micron)
    greatest_steps = []
    for count in (5001, 50001):
        with pytest.warns(OutOfRangeWarning, match="below the horizon") as caught:
            rho = refraction_ray_trace(np.linspace(88, 95, count) * u.deg, air)
        assert len(caught) == 1
        greatest_steps.append(np.abs(np.diff(rho)).max())
    assert greatest_steps[1] < greatest_steps[0] / 9  # a jump would not shrink


def test_a_frame_is_silent_and_reversible_far_below_the_horizon():
    frame = Horizon(**STATION, pressure=1000 * u.hPa)
    star = SkyCoord(np.arange(0, 360, 10) * u.deg, 40 * u.deg)
    seen = star.transform_to(frame)
    assert seen.alt.min() < -80 * u.deg
    assert star.separation(seen.icrs).max() < 10 * u.uas


@pytest.mark.parametrize("inverse", [False, True])
def test_broadcasts_with_nan_and_vacuum(inverse):
    air = Atmosphere([0, 1013.25] * u.hPa, 10 * u.deg_C, [1, 0])
    rho = refraction_ray_trace([[np.nan], [90.5]] * u.deg, air, inverse=inverse)
    assert np.isnan(rho[0]).all()
    assert rho[1, 0] == 0
    close(rho[1, 1], refraction_ray_trace(90.5 * u.deg, AIR, inverse=inverse), 1 * u.uas)
    many = refraction_ray_trace([np.nan, *[45] * 300] * u.deg, AIR, inverse=inverse)
    assert np.isnan(many).tolist() == [True] + [False] * 300
    assert refraction_ray_trace([] * u.deg, AIR, inverse=inverse).shape == (0,)
    vacuum = Atmosphere(0 * u.hPa, 0 * u.deg_C)
    assert not refraction_ray_trace(
        np.linspace(0, 91, 300) * u.deg, vacuum, inverse=inverse
    ).value.any()


def test_long_rows_of_weather():
    hpa = np.linspace(900, 1000, 10000)
    rho = refraction_ray_trace(80 * u.deg, Atmosphere(hpa * u.hPa, 5 * u.deg_C))
    last = refraction_ray_trace(80 * u.deg, Atmosphere(1000 * u.hPa, 5 * u.deg_C))
    close(rho[-1], last, 1 * u.uas)


def test_threads_agree():
    z, air = np.linspace(0, 91, 1000) * u.deg, Atmosphere(987.6 * u.hPa, 5.4 * u.deg_C)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: refraction_ray_trace(z, air), range(8)))
    assert all(np.array_equal(each, results[0]) for each in results)


def test_an_atmosphere_takes_any_units_and_pickles():
    for pressure, temperature in (
        (760 * mmHg, 283.15 * u.K),
        (101325 * u.Pa, 50 * u.imperial.deg_F),
    ):
        air = pickle.loads(pickle.dumps(Atmosphere(pressure, temperature, 0 * u.percent)))
        assert refractivity(air) == pytest.approx(refractivity(AIR), rel=2e-7)
    assert pickle.loads(pickle.dumps(760 * mmHg)).to_value(u.hPa) == pytest.approx(1013.25)


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"pressure": -1 * u.hPa}, "pressure"),
        ({"pressure": 1013 * mmHg}, "pressure"),
        ({"pressure": [1000, np.nan] * u.hPa}, "pressure"),
        ({"pressure": 1000}, "pressure"),
        ({"pressure": 760 * u.mm}, "pressure"),
        ({"temperature": 10 * u.K}, "temperature.*10.0 K"),
        ({"temperature": 283 * u.deg_C}, "temperature"),
        ({"temperature": np.nan * u.K}, "temperature"),
        ({"temperature": 10}, "temperature"),
        ({"relative_humidity": 50}, "relative_humidity"),
        ({"relative_humidity": np.nan}, "relative_humidity"),
        ({"wavelength": 0.574 * u.nm}, "wavelength"),
        ({"wavelength": np.inf * u.m}, "wavelength"),
        ({"pressure": 10 * u.hPa, "relative_humidity": 0.5}, "vapour pressure"),
        ({"pressure": [1, 2] * u.hPa, "temperature": [1, 2, 3] * u.deg_C}, "broadcast"),
    ],
)
def test_impossible_weather_is_refused_by_name(change, name):
    with pytest.raises((ValueError, u.UnitTypeError), match=name):
        Atmosphere(**{"pressure": 1000 * u.hPa, "temperature": 20 * u.deg_C, **change})


@pytest.mark.parametrize(
    ("change", "name"),
    [
        ({"zenith_distance": 45}, "zenith_distance"),
        ({"zenith_distance": -1 * u.deg}, "zenith_distance"),
        ({"atmosphere": None}, "atmosphere"),
        ({"latitude": 100 * u.deg}, "latitude"),
        ({"height": -6000 * u.km}, "height"),
        ({"atmosphere": Atmosphere(1 * u.bar, 50 * u.deg_C, 1, 1 * u.cm)}, "trap radio rays"),
    ],
)
def test_bad_arguments_are_named(change, name):
    with pytest.raises((ValueError, TypeError), match=name):
        refraction_ray_trace(**{"zenith_distance": 45 * u.deg, "atmosphere": AIR, **change})
