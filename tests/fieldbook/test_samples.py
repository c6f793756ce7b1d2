"""The examples, and observations that were really made."""

import io
import json
import pickle
import tomllib
from pathlib import Path

import astropy.units as u
import pytest
from astropy.coordinates import Angle

import geodetic_astronomy as ga
from geodetic_astronomy.corrections.refraction import refraction_ray_trace
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.fieldbook.reduction import _all_methods

EXAMPLES = Path(__file__).parents[2] / "examples"
# The truth of each simulation, and a tolerance in arcseconds.
TRUTH = {
    "azimuth-polaris": {"azimuth": (127.4321 * u.deg, 1.5)},
    "azimuth-sun": {"azimuth": (301.2345 * u.deg, 3)},
    "position": {
        "latitude": (44.8036667 * u.deg, 0.6),
        "longitude": (20.5133333 * u.deg, 0.85),
        "xi": (3.4 * u.arcsec, 0.6),
        "eta": (-5.1 * u.arcsec, 0.6),
    },
    "equal-altitudes": {
        "latitude": (46.05 * u.deg, 0.3),
        "longitude": (14.5 * u.deg, 0.43),
        "xi": (-6.2 * u.arcsec, 0.3),
        "eta": (2.7 * u.arcsec, 0.3),
    },
    "fix": {"latitude": (38.5 * u.deg, 45), "longitude": (-32.25 * u.deg, 55)},
    "talcott": {"latitude": (44.8036667 * u.deg, 0.2), "xi": (3.4 * u.arcsec, 0.2)},
    "polaris-auxiliary": {"azimuth": (212.5 * u.deg, 2)},
}


def reduced(text):
    return ga.reduce_fieldbook(io.StringIO(text))


@pytest.mark.parametrize("name", TRUTH)
def test_example(name):
    found = ga.reduce_fieldbook(EXAMPLES / f"{name}.csv")
    for key, (true, tolerance) in TRUTH[name].items():
        assert abs(found[key].value - true) < tolerance * u.arcsec
    assert found.rejected_rows == ([19] if name == "position" else [])
    assert len(found.warnings) == len(found.rejected_rows)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


def test_every_method_has_an_example():
    methods = {ga.reduce_fieldbook(path).method for path in EXAMPLES.glob("*.csv")}
    assert methods == set(_all_methods())


def test_published_books(external_data):
    path = external_data("fieldbooks/expected.json")
    for name, expected in json.loads(path.read_text()).items():
        found = ga.reduce_fieldbook(path.with_name(f"{name}.csv"))
        assert found.rejected_rows == expected.pop("rejected_rows", []), name
        for key, (true, tolerance) in expected.items():
            value = found[key].value
            assert abs(value - true * value.unit) < tolerance * u.arcsec, (name, key)


def test_seventeen_sights_in_the_atlantic_give_their_intercepts(external_data):
    cases = tomllib.loads(external_data("cases.toml").read_text("utf-8"))["case"]
    (case,) = (
        each
        for each in cases
        if "intercept_nmi" in each.get("recomputed", {}) and "ship_lat_lon" in each["published"]
    )
    sights = case["given"]["body_utc_hs"], case["published"]["ship_lat_lon"]
    assert len(sights[0]) == 17
    for (body, time, altitude), ship, expected in zip(
        *sights, case["recomputed"]["intercept_nmi"], strict=True
    ):
        target, _, limb = body.partition(" ")
        book = (
            f"# method: fix\n# latitude: {ship[0]}\n# longitude: {ship[1]}\n# eye_height: 2 m\n"
            "# index_correction: -1.5'\n# temperature: 25 C\n# pressure: 1020\n# solve_for: {}\n"
            f"time,target,limb,altitude\n{time},{target},{limb},{altitude}"
        )
        try:
            found = reduced(book.format("latitude"))
        except NoSolutionError:  # a body near the prime vertical
            found = reduced(book.format("longitude"))
        assert found.residuals["intercept"][0].arcmin == pytest.approx(expected, abs=0.2)


def test_laska_45_the_clock_at_vienna_in_1851():
    found = reduced(
        """# method: position
        # latitude: 48 11 43.6
        # longitude: 16 23
        # time_scale: local-mean
        # solve_for: clock_correction
        # pressure: 749.7 mmHg
        # temperature: 19.6 Ré
        time,target,limb,zenith
        1851-08-22 09:05:24.00,Sun,upper,51 23 36.4"""
    )
    # Láska finds −23.17 s. Against his almanac, today's equation of time makes −0.32 s, the
    # declination +0.06 s, and the semidiameter and parallax, 1.4″ together, +0.16 s.
    assert found["clock_correction"].value.to_value(u.s) == pytest.approx(-23.27, abs=0.1)


def test_laska_49_the_latitude_of_beni_suef_in_1822():
    # Láska's altitude of 49°17′22.8″ is free of refraction, and of a parallax of 5.8″.
    found = reduced(
        """# method: position
        # latitude: 29
        # longitude: 31.1
        # time_scale: local-mean
        # solve_for: latitude
        # pressure: 0
        time,target,altitude
        1822-10-20 11:01:10,Sun,49 17 17.0"""
    )
    # His almanac is 4″ off in declination, and he rounds the hour angle to 30″ or 7″ of latitude.
    assert abs(found["latitude"].value - Angle("29d06m30.85s")) < 12 * u.arcsec


def test_blazhko_135_refraction_in_the_astrolabe():
    air = ga.Atmosphere(1013.25 * u.hPa, 10 * u.deg_C, 0.5, 0.55 * u.um)
    assert refraction_ray_trace(30 * u.deg, air).arcsec == pytest.approx(33, abs=1)
    # A reduction without air finds that refraction as its common error.
    text = (EXAMPLES / "equal-altitudes.csv").read_text("utf-8")
    with_air = reduced(text.replace("982 hPa", "1013.25 hPa").replace("6 C", "10 C"))
    without = reduced(text.replace("982 hPa", "0"))
    assert (without["zenith"].value - with_air["zenith"].value).arcsec == pytest.approx(33, abs=1)
    assert abs(without["latitude"].value - with_air["latitude"].value) < 1 * u.mas
