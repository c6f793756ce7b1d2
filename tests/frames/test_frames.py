import pickle
import subprocess
import sys

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, ICRS, AltAz, EarthLocation, SkyCoord
from astropy.table import QTable
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

import geodetic_astronomy as ga
from geodetic_astronomy import frames
from geodetic_astronomy._core.blocks import _BLOCK
from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS
from geodetic_astronomy.corrections.nutation import nutate
from geodetic_astronomy.frames import ApparentPlace, Horizon, LocalEquatorial, MeanPlace

TIME = Time("1995-06-01 21:00")
SITE = EarthLocation(lat=-33.9 * u.deg, lon=18.5 * u.deg, height=100 * u.m)
MOTION = {"pm_ra_cosdec": 60 * u.mas / u.yr, "pm_dec": 80 * u.mas / u.yr}
DISTANCE, RECEDING = {"distance": 20 * u.pc}, {"radial_velocity": 30 * u.km / u.s}
every_frame = pytest.mark.parametrize("name", frames.__all__)


def frame(name, system="iau2006", time=TIME):
    cls = getattr(frames, name)
    known = {"equinox": time, "obstime": time, "location": SITE, "constant_system": system}
    return cls(**{key: value for key, value in known.items() if key in cls.frame_attributes})


@every_frame
@given(
    system=st.sampled_from(list(CONSTANT_SYSTEMS)),
    ra=st.floats(0, 360),
    dec=st.sampled_from([-90.0, 90.0]) | st.floats(-90, 90),
)
def test_round_trip(name, system, ra, dec):
    start = ICRS(ra * u.deg, dec * u.deg)
    assert (
        start.transform_to(frame(name, system)).transform_to(ICRS()).separation(start) < 10 * u.uas
    )


@every_frame
@pytest.mark.parametrize("system", ["newcomb", "iau2006"])
@pytest.mark.parametrize(
    "more", [MOTION, MOTION | DISTANCE, MOTION | DISTANCE | RECEDING, MOTION | RECEDING]
)
def test_motions_and_distances_go_there_and_back(name, system, more):
    there = SkyCoord(50 * u.deg, -60 * u.deg, **more).transform_to(frame(name, system))
    repr(there)
    back = there.icrs
    for component, value in more.items():
        assert u.isclose(getattr(back, component), value, rtol=1e-4)


def test_a_radial_velocity_alone_is_kept():
    there = ICRS(1 * u.deg, 2 * u.deg, **RECEDING).transform_to(frame("ApparentPlace"))
    assert u.isclose(there.radial_velocity, RECEDING["radial_velocity"])


def test_the_turning_of_the_earth_is_no_proper_motion():
    seen = SkyCoord(50 * u.deg, -60 * u.deg, **MOTION).transform_to(frame("Horizon"))
    assert u.isclose(np.hypot(seen.pm_az_cosalt, seen.pm_alt), 100 * u.mas / u.yr, rtol=1e-3)


def test_fk4_proper_motions_are_those_of_fk425():
    still = {key: 0 * value for key, value in MOTION.items()}
    star = MeanPlace(1 * u.rad, 0.5 * u.rad, **still, constant_system="newcomb")
    found = star.transform_to(MeanPlace(constant_system="iau1976"))
    _, dec, east, north, _, _ = erfa.fk425(1, 0.5, 0, 0, 0, 0)
    expected = [east * np.cos(dec), north] * u.rad / u.yr
    assert u.allclose([found.pm_ra_cosdec, found.pm_dec], expected, atol=0.001 * u.mas / u.yr)


def test_a_loopback_precesses():
    old = SkyCoord(
        10 * u.deg, 20 * u.deg, frame=MeanPlace, equinox="B1900", constant_system="newcomb"
    )
    new = old.transform_to(MeanPlace(equinox="B1950"))
    expected = FK4(10 * u.deg, 20 * u.deg, equinox="B1900").transform_to(FK4(equinox="B1950"))
    assert new.constant_system == "newcomb"
    assert FK4(new.ra, new.dec).separation(FK4(expected.ra, expected.dec)) < 1 * u.mas


def test_an_old_place_stays_in_its_system():
    star = MeanPlace(10 * u.deg, 20 * u.deg, constant_system="newcomb")
    found = star.transform_to(frame("TruePlace", "newcomb", Time("B1950")))
    expected = nutate(star.ra, star.dec, Time("B1950"), constant_system="newcomb")
    assert ICRS(found.ra, found.dec).separation(ICRS(*expected)) < 1 * u.uas


def test_an_incoming_equinox_is_respected():
    given = SkyCoord(10 * u.deg, 20 * u.deg, frame=FK5(equinox="J1900"))
    found = given.transform_to(MeanPlace(equinox="J2000"))
    expected = given.transform_to(FK5(equinox="J2000"))
    assert ICRS(found.ra, found.dec).separation(ICRS(expected.ra, expected.dec)) < 0.05 * u.arcsec


def test_default_equinoxes():
    assert MeanPlace().equinox == Time("J2000")
    assert MeanPlace(constant_system="iau1964").equinox == Time("B1950")


def test_stars_and_instants_broadcast():
    stars, times = SkyCoord([0, 90, 200] * u.deg, [10, -80, 45] * u.deg), TIME + [[0], [5]] * u.h
    found = stars.transform_to(Horizon(obstime=times, location=SITE))
    expected = stars.transform_to(AltAz(obstime=times, location=SITE))
    assert found.shape == (2, 3)
    assert u.allclose(found.az, expected.az, atol=1 * u.mas, rtol=0)
    assert u.isclose(found[1, 2].alt, expected[1, 2].alt, atol=1 * u.mas, rtol=0)


def test_more_stars_than_one_block():
    rng = np.random.default_rng(0)
    stars = SkyCoord(*rng.uniform(-90, 90, (2, _BLOCK // 100 + 20, 100)) * u.deg, distance=2 * u.pc)
    expected = stars.transform_to(AltAz(obstime=TIME, location=SITE))
    for found in (stars.transform_to(frame("Horizon")), ga.observe(stars, TIME, SITE)):
        assert u.allclose(found.alt, expected.alt, atol=0.1 * u.mas, rtol=0)
        assert u.allclose(found.distance, expected.distance, rtol=1e-12)


def test_refraction_is_astropys_high_in_the_sky_and_can_be_removed():
    weather = {"pressure": 1000 * u.hPa, "temperature": 5 * u.deg_C, "obswl": 0.5 * u.micron}
    star = SkyCoord(200 * u.deg, -10 * u.deg)
    found = star.transform_to(Horizon(obstime=TIME, location=SITE, **weather))
    expected = star.transform_to(AltAz(obstime=TIME, location=SITE, **weather))
    assert abs(found.alt - expected.alt) < 0.05 * u.arcsec
    assert found.icrs.separation(star) < 0.1 * u.mas


def test_the_air_mass():
    low = SkyCoord(az=0 * u.deg, alt=30 * u.deg, frame=frame("Horizon"))
    assert u.allclose([low.secz, low.transform_to("southhorizon").secz], 2)


def test_hour_angles_are_signed():
    east = SkyCoord(az=90 * u.deg, alt=10 * u.deg, frame=frame("Horizon"))
    assert -6 < east.transform_to(LocalEquatorial).ha.hour < 0


def test_cartesian_input():
    point = SkyCoord(1, 2, 3, unit=u.au, representation_type="cartesian")
    back = point.transform_to(frame("ApparentPlace")).icrs
    assert u.allclose(back.cartesian.xyz, [1, 2, 3] * u.au, rtol=1e-12)


@every_frame
@pytest.mark.parametrize("kind", ["pickle", "ecsv", "fits"])
@pytest.mark.parametrize("more", [{}, MOTION | DISTANCE | RECEDING], ids=["bare", "moving"])
def test_storage(name, kind, more, tmp_path):
    more = {key: value * [1, 2] for key, value in more.items()}
    saved = SkyCoord([10, 20] * u.deg, [5, -5] * u.deg, **more).transform_to(frame(name, "newcomb"))
    if kind == "pickle":
        read = pickle.loads(pickle.dumps(saved))
    else:
        QTable({"place": saved}).write(tmp_path / f"table.{kind}")
        read = QTable.read(tmp_path / f"table.{kind}")["place"]
    assert (type(read.frame), read.constant_system) == (type(saved.frame), "newcomb")
    assert read.icrs.separation(saved.icrs).max() < 1 * u.uas
    for component in more:
        assert u.allclose(getattr(read.icrs, component), getattr(saved.icrs, component))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: MeanPlace(constant_system="fk4"), "constant_system must be one of"),
        (lambda: Horizon(refraction_model="none"), "refraction_model must be one of"),
        (lambda: ApparentPlace(), "needs the attribute obstime"),
        (lambda: Horizon(obstime=TIME), "needs the attribute location"),
        (lambda: Horizon(obstime=TIME, location=SITE, pressure=-5 * u.hPa), "pressure"),
    ],
)
def test_bad_attributes(make, cause):
    with pytest.raises(ValueError, match=cause):
        ICRS(1 * u.deg, 1 * u.deg).transform_to(make())


def test_importing_changes_nothing_in_astropy():
    program = """
import sys
from astropy.coordinates import frame_transform_graph as graph, SkyCoord, solar_system_ephemeris
from astropy.time import TIME_FORMATS
from astropy.utils import iers
built_in = sorted(graph.frame_set, key=str)
def state():
    paths = [graph.find_shortest_path(a, b) for a in built_in for b in built_in]
    plain = SkyCoord(1, 2, unit="deg").fk5
    settings = iers.conf.auto_download, iers.conf.auto_max_age, solar_system_ephemeris.get()
    return paths, repr(plain), plain.obstime, settings, list(TIME_FORMATS)
before = state()
loaded = set(sys.modules)
import geodetic_astronomy
assert state() == before
assert not [name for name in set(sys.modules) - loaded if name.startswith(("scipy", "matplotlib"))]
"""
    subprocess.run([sys.executable, "-c", program], check=True)
