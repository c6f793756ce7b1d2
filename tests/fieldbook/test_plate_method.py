"""The method ``plate``, on the simulated example and on changes to it."""

import io
import json
import re
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK5, SkyCoord
from astropy.table import Table

import geodetic_astronomy as ga
from geodetic_astronomy.cli._main import main
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.instruments.plates import fit_plate

EXAMPLE = Path(__file__).parents[2] / "examples" / "simulated-plate.csv"
TRUTH = {"comet": "00 00 14.809 -62 10 10.95", "nova": "00 03 29.092 -62 50 29.28"}
STATION = ("latitude", "longitude", "height", "pressure", "temperature")


def example(*without, **keys):
    dropped = "|".join((*without, *keys, "nothing"))
    text = re.sub(rf"# ({dropped}):.*\n", "", EXAMPLE.read_text("utf-8"))
    return "".join(f"# {name}: {value}\n" for name, value in keys.items()) + text


def reduced(text):
    return ga.reduce_fieldbook(io.StringIO(text))


def test_the_example_through_the_command(capsys):
    assert main(["reduce", str(EXAMPLE), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["method"] == "plate"
    assert [row["row"] for row in found["observations"] if row["rejected"]] == [7]
    assert found["scatter"]["value"] == pytest.approx(0.2, abs=0.05)
    assert found["results"]["scale"]["value"] == pytest.approx(206264.8 / 3440, rel=2e-4)
    for name, text in TRUTH.items():
        truth = SkyCoord(text, unit=(u.hourangle, u.deg))
        for axis in ("ra", "dec"):
            result = found["results"][f"{name}.{axis}"]
            assert result["unit"] == "deg"
            assert abs(result["value"] - getattr(truth, axis).deg) < 2.5 * result["sigma"]


def test_refraction_shows_in_four_constants_and_not_in_six():
    assert reduced(example(*STATION)).scatter > 1.1 * reduced(example()).scatter
    with_air, without = (reduced(example(*keys, constants=6)) for keys in ((), STATION))
    assert abs(with_air["nova.dec"].value - without["nova.dec"].value) < 0.02 * u.arcsec


def test_a_time_in_another_zone_or_an_astronomical_day():
    plain = reduced(example())["scale"].value
    for keys in (
        {"plate_time": "1975-10-05 23:00", "time_zone": "+10:00"},
        {"plate_time": "1975-10-05 01:00", "day_begins": "noon"},
        {"plate_time": "1975-10-05 22:56:17", "time_scale": "local-mean"},
    ):
        assert abs(reduced(example(**keys))["scale"].value - plain) < 1e-6 * u.arcsec


def table(centre=(40.0, 88.9), count=14, **keys):
    """A tilted plate with distortion, the pole on it, and two objects."""
    rng = np.random.default_rng(2)
    xi, eta = np.radians(rng.uniform(-2, 2, (2, count + 2)))
    ra, dec = np.degrees(erfa.tpsts(xi, eta, *np.radians(centre)))
    x, y = 5e4 * np.array([eta, xi]) * (1 + 0.3 * (xi**2 + eta**2) - 0.004 * xi)
    x, y = x + rng.normal(900, 0.05, count + 2), y + rng.normal(700, 0.05, count + 2)
    ra, dec = (np.ma.array(each, mask=np.arange(count + 2) >= count) for each in (ra, dec))
    meta = {"method": "plate", "centre_ra": centre[0], "centre_dec": centre[1], **keys}
    return Table(
        {"target": [""] * count + ["A", "B"], "ra": ra, "dec": dec, "x": x, "y": y}, meta=meta
    )


def test_the_method_agrees_with_the_function():
    book = table(estimate="tilt, distortion")
    found, stars, objects = ga.reduce_fieldbook(book), book[:-2], book[-2:]
    sky = [np.array(stars[name]) * u.deg for name in ("ra", "dec")]
    plate = fit_plate(
        stars["x"].data, stars["y"].data, *sky, 40 * u.deg, 88.9 * u.deg, tilt=True, distortion=True
    )
    places = plate.positions(objects["x"].data, objects["y"].data)
    for index, name in enumerate("AB"):
        ra, dec = found[f"{name}.ra"], found[f"{name}.dec"]
        assert abs(ra.value - places.ra[index]) < 1 * u.mas
        assert abs(dec.value - places.dec[index]) < 0.01 * u.mas
        assert u.isclose(ra.sigma * np.cos(dec.value), places.sigma_ra_cosdec[index], rtol=1e-4)
        assert u.isclose(dec.sigma, places.sigma_dec[index], rtol=1e-4)
    assert abs(found["distortion"].value - 0.3) < 3 * found["distortion"].sigma
    assert abs(found["tilt_xi"].value - 0.004 * u.rad) < 3 * found["tilt_xi"].sigma
    assert found["position_angle"].value.deg == pytest.approx(90, abs=0.01)
    # With the axes exchanged, the scale is the mean of b and d, and the angle is e over b.
    covariance, scale = plate.constants.covariance, plate.constants.scale.value
    of_scale = np.sqrt(covariance[np.ix_([1, 3], [1, 3])].sum()) / 2
    assert found["scale"].sigma.rad == pytest.approx(of_scale, rel=0.01)
    assert found["position_angle"].sigma.rad == pytest.approx(
        np.sqrt(covariance[4, 4]) / scale, rel=0.01
    )


@pytest.mark.parametrize("keys", [{"constants": 4}, {"estimate": "tilt, distortion"}])
def test_a_misidentified_star_is_rejected(keys):
    book = table(count=20, **keys)
    book["dec"][4] -= 0.5
    assert ga.reduce_fieldbook(book).rejected_rows == [5]


def test_mean_places_of_another_equinox_keep_the_refraction():
    rows = example().split("y [mm]\n")[1]
    old = FK5(equinox="J1800")
    lines = []
    for line in rows.splitlines():
        cells = line.split(",")
        if cells[1]:
            star = SkyCoord(cells[1], cells[2], unit=(u.hourangle, u.deg))
            star = star.spherical_offsets_by(*[float(pm) * -24.24 * u.mas for pm in cells[3:5]])
            star = star.transform_to(old)
            cells[1:5] = f"{star.ra.deg:.9f}", f"{star.dec.deg:.9f}", "", ""
        lines.append(",".join(cells))
    centre = SkyCoord(359.8 * u.deg, -62.5 * u.deg).transform_to(old)
    keys = {"centre_ra": centre.ra.deg, "centre_dec": centre.dec.deg, "equinox": "J1800"}
    head = example(star_places="mean", **keys).split("y [mm]\n")[0]
    found, plain = reduced(head + "y [mm]\n" + "\n".join(lines)), reduced(example())
    assert abs(found.scatter - plain.scatter) < 0.1 * u.mas
    nova = SkyCoord(found["nova.ra"].value, found["nova.dec"].value, frame=old)
    assert nova.separation(SkyCoord(plain["nova.ra"].value, plain["nova.dec"].value)) < 1 * u.mas


def test_a_missing_proper_motion_brings_a_warning():
    found = reduced(example().replace(",-3.4,", ",,"))
    assert "An empty proper motion was taken as zero, in row 1." in found.warnings


def test_mean_places_have_the_epoch_of_their_equinox():
    found = reduced(example("epoch", star_places="mean", equinox="J2000"))
    assert abs(found["nova.dec"].value - reduced(example())["nova.dec"].value) < 0.01 * u.mas


def test_an_object_far_outside_the_stars_brings_a_warning():
    found = reduced(example() + "stray,,,,,900,80\n")
    assert any("do not surround stray" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("text", "match"),
    [
        (example("centre_dec"), "centre_dec is missing"),
        (example("plate_time"), "plate_time is missing"),
        (example("epoch"), "epoch is missing"),
        (example("longitude"), "longitude is missing"),
        (example(plate_time="13:00:00"), "needs a date"),
        (example(plate_time="1975-10-05 13:00", latitude="50 N"), "below the horizon"),
        (example(constants=5), "is not one of 4, 6"),
        (example(estimate="coma"), "can give tilt, distortion"),
        (example(constants=6, mirrored="no"), "the opposite"),
        (example(mirrored="no"), "the opposite"),
        (example(centre_dec="62 30"), "row 1 .*over 80°"),
        (example(star_places="apparent"), "holds its proper motion"),
        (example() + ",,,,,1,2\n", "row 21 .*needs a name"),
        (example() + "half,1.0,,,,1,2\n", "row 21 .*column dec"),
        (example() + "lost,,,,,1,\n", "row 21 .*column y"),
    ],
    ids=lambda each: each if len(each) < 40 else "book",
)
def test_bad_books(text, match):
    with pytest.raises(ValueError, match=match):
        reduced(text)


@pytest.mark.parametrize("count", [0, 2])
def test_too_few_stars(count):
    with pytest.raises(NoSolutionError, match=f"need 3 reference stars.*has {count}"):
        ga.reduce_fieldbook(table(count=count))


def test_a_gross_blunder_does_not_hide_the_hand():
    found = reduced(example().replace("65.2219", "652.219"))
    assert found.rejected_rows == [1, 7]
    assert any("is mirrored" in note for note in found.notes)


def test_an_object_is_checked_only_by_a_second_measure():
    once = reduced(example())
    assert once.verdict == "unchecked"
    assert "rows 19, 20" in once.notes[-1]
    again = "".join(line + "\n" for line in example().splitlines()[-2:])
    twice = reduced(example() + again)
    assert twice.verdict == "sound"
    assert abs(twice["nova.dec"].value - once["nova.dec"].value) < 1 * u.uas
    # The error of the constants stays, and the variance of the object's own measure is halved.
    gained = once["nova.dec"].sigma.arcsec ** 2 - twice["nova.dec"].sigma.arcsec ** 2
    assert gained == pytest.approx(once.scatter.arcsec**2 / 2, rel=0.01)
    apart = reduced(example() + "nova,,,,,1,2\n")
    assert {(each.id, each.rows) for each in apart.doubts} == {("blunder", (20, 21))}


def test_right_ascensions_in_decimal_hours():
    book = table(centre=(40.0, 20.0))
    book["x"], book["y"] = 80 + (book["x"] - 900) / 1e3, 80 + (book["y"] - 700) / 1e3
    book["ra"], book["dec"] = 40 + (book["ra"] - 40) / 30, 20 + (book["dec"] - 20) / 30
    assert not ga.reduce_fieldbook(book).doubts
    book["ra"] /= 15
    book.meta["centre_ra"] /= 15
    assert "15.0 times as large" in ga.reduce_fieldbook(book).doubts[0].text
