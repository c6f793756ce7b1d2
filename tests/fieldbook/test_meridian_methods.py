"""The methods transit and meridian-circle: the Moscow journals, and simulated nights."""

import io
import json
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.table import Table

from geodetic_astronomy import reduce_fieldbook
from geodetic_astronomy.cli._main import main
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.validation.checks._meridian_model import Instrument, root

EXAMPLES = Path(__file__).parents[2] / "examples"
TRANSIT, RA, DEC = "1939-transit", "1934-right-ascensions", "1936-declinations"


def moscow(name, *changes):
    text = (EXAMPLES / f"moscow-{name}.csv").read_text("utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return reduce_fieldbook(io.StringIO(text))


def seconds(result, name):
    return result[name].value.to_value(u.s)


def arcsec_from(result, name, expected):
    return (result[name].value - Angle(expected)).wrap_at("180d").arcsec


@pytest.mark.parametrize(
    ("name", "correction", "azimuth"),
    [(TRANSIT, 25.2208, 0.5574), (f"{TRANSIT}-hipparcos", 25.2889, 0.5615)],
    ids=["blazhko-152a", "blazhko-152c"],
)
def test_transits_of_1939(name, correction, azimuth, capsys):
    assert main(["reduce", str(EXAMPLES / f"moscow-{name}.csv"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["results"]["clock_correction"]["value"] == pytest.approx(correction, abs=0.001)
    assert found["results"]["azimuth_error"]["value"] == pytest.approx(azimuth, abs=0.001)
    assert found["results"]["azimuth_error"]["unit"] == "s"
    assert not found["warnings"]


def test_1939_with_the_azimuth_held_as_the_book_does():
    found = moscow(TRANSIT, ("# circle", "# azimuth_error: 0.56 s\n# circle"))
    printed = [25.24, 25.25, 25.19, 25.17, 25.24, 25.19, 25.20, 25.26]
    assert found.residuals["clock_correction"].value == pytest.approx(printed, abs=0.011)
    assert found["clock_correction"].sigma.value == pytest.approx(0.0128, abs=0.0002)
    assert list(found.estimates) == ["clock_correction"]


def test_right_ascensions_of_1934():
    found = moscow(RA)
    assert seconds(found, "zero_point") == pytest.approx(33.131, abs=0.001)
    assert seconds(found, "n") == pytest.approx(0.122, abs=0.0005)
    printed = {"1323": "23h43m50.659s", "1325": "23h45m39.460s", "1326": "23h49m17.897s"}
    for star, place in printed.items():
        assert abs(arcsec_from(found, f"{star}.ra", place)) < 0.002 * 15
    assert not found.warnings


def test_right_ascensions_of_1934_with_hipparcos():
    found = moscow(f"{RA}-hipparcos")
    assert seconds(found, "zero_point") == pytest.approx(33.181, abs=0.002)
    assert seconds(found, "n") == pytest.approx(0.112, abs=0.001)
    by_hipparcos = {"1323": "23h43m50.646s", "1325": "23h45m39.480s", "1326": "23h49m18.028s"}
    for star, place in by_hipparcos.items():
        assert abs(arcsec_from(found, f"{star}.ra", place)) < 0.1 * 15


def test_the_mean_place_without_the_journals_reductions():
    # ERFA gives -4.181 s and -4.344 s where the journal has -4.186 s and -4.351 s.
    found = moscow(RA, *((f",{each}\n", ",\n") for each in (-1.258, -1.434, -0.857)))
    assert abs(arcsec_from(found, "1323.ra", "23h43m50.664s")) < 0.002 * 15
    assert abs(arcsec_from(found, "1325.ra", "23h45m39.467s")) < 0.002 * 15


@pytest.mark.parametrize(
    ("name", "equator", "places", "tolerance"),
    [
        (DEC, -49.73, ["12d34m23.26s", "53d29m02.28s", "78d03m06.14s"], 0.02),
        (f"{DEC}-hipparcos", -49.82, ["12d34m23.03s", "53d29m02.23s", "78d03m05.88s"], 0.4),
    ],
)
def test_declinations_of_1936(name, equator, places, tolerance):
    found = moscow(name)
    assert found["equator_point"].value.arcsec == pytest.approx(equator, abs=0.02)
    for star, place in zip((429, 436, 453), places, strict=True):
        assert abs(arcsec_from(found, f"{star}.dec", place)) < tolerance
    assert not found.warnings


def clock_text(hours):
    return Angle(hours % 24, u.hourangle).to_string(sep=":", precision=5, pad=True)


def southern_night(k, c, i=3 * u.arcsec):
    """Give sixteen stars at 34° S, two below the pole, and their sidereal times on the wire."""
    dec = [-5, -60, 20, -85, -34, -75, 5, -86, -20, -50, 30, -70, -40, 10, -65, -83] * u.deg
    lower = np.isin(np.arange(16), [7, 15])
    ra = (np.linspace(22.5, 26, 16) + 12 * lower) * u.hourangle
    one = Instrument(dec, -34 * u.deg, lower, i, k, c)
    meta = {"latitude": "34 S", "longitude": "18.5 E", "date": "2020-08-20", "pole_x": 0}
    meta |= {"pole_y": 0, "time_scale": "local-sidereal", "star_places": "apparent"}
    columns = {
        "target": [f"star {number}" for number in range(16)],
        "ra": ra.to(u.deg) % (360 * u.deg),
        "dec": dec,
        "culmination": one.culmination,
    }
    hours = one.clock(ra, aberration=True).to_value(u.hour) - 24 * lower
    return Table(columns, meta=meta), one, hours


@pytest.mark.parametrize("stated", [{}, {"clock_correction": "-500 s", "clock_rate": "3 s/d"}])
def test_a_transit_instrument_far_from_the_meridian(stated):
    side, wires = np.tile([1, -1, -1, 1], 4), np.tile([0, 20, -30, 10], 4) * u.arcsec
    book, one, hours = southern_night(10 * u.arcmin, side * (45 * u.arcsec + wires))
    # Each break comes half of a contact of 0.4 s late, and the pen 0.03 s early.
    hours = hours + (0.2 / np.cos(one.dec).value - 0.03) / 3600
    reading = hours.mean() + (hours - hours.mean()) / (1 + 4 / 86400) + 600 / 3600
    book["time"], book["wire_interval"] = clock_text(reading), wires
    book["circle"] = np.where(side > 0, "east", "west")
    book.meta |= {"method": "transit", "inclination": "3 arcsec", "contact_width": "0.4 s"}
    book.meta |= {"time_correction": "0.03 s", "estimate": "collimation, clock_rate"} | stated
    found = reduce_fieldbook(book)
    expected = {"clock_correction": -600, "azimuth_error": 40, "collimation": 3, "clock_rate": 4}
    for name, value in expected.items():
        tolerance = 0.01 if name == "clock_rate" else 0.001
        assert found[name].value.value == pytest.approx(value, abs=tolerance)
    assert not found.warnings


def test_a_clock_on_universal_time_and_a_blunder():
    book, _, hours = southern_night(20 * u.arcsec, np.tile([1, -1], 8) * 9 * u.arcsec)

    def lead(day):
        sidereal = erfa.gst06a(2459081.5, day, 2459081.5, day + 69.4 / 86400)
        return erfa.anpm(sidereal + np.radians(18.5 - 15 * hours))

    reading = 24 * root(lead, (hours - 23.2) / 24 + 1) - 100 / 3600
    reading[4] += 1 / 3600
    book["time"], book["circle"] = clock_text(reading), ["east", "west"] * 8
    book.meta |= {"method": "transit", "inclination": "0.2 s", "time_scale": "ut1"}
    found = reduce_fieldbook(book)
    assert seconds(found, "clock_correction") == pytest.approx(100, abs=0.001)
    assert seconds(found, "collimation") == pytest.approx(0.6, abs=0.001)
    assert list(np.flatnonzero(found.residuals["rejected"])) == [4]


def test_polar_stars_count_less_unless_the_book_says_otherwise():
    book, _, hours = southern_night(0 * u.deg, 0 * u.deg, 0 * u.deg)
    book["time"] = clock_text(hours + (np.arange(16) == 3) * 0.5 / 3600)
    book.meta |= {"method": "transit", "reject_blunders": "no"}
    weighted = seconds(reduce_fieldbook(book), "clock_correction")
    book.meta["weighting"] = "equal"
    assert abs(weighted) < abs(seconds(reduce_fieldbook(book), "clock_correction")) / 3


@pytest.mark.parametrize("grow", ["north", "south"])
def test_both_coordinates_in_the_south(grow):
    book, one, hours = southern_night(5 * u.arcsec, -8 * u.arcsec)
    az, alt = erfa.hd2ae(np.pi * one.lower, one.dec.to_value(u.rad), np.radians(-34))
    a, b = erfa.refco(1005, 12, 0.5, 0.574)
    z = root(lambda z: z + a * np.tan(z) + b * np.tan(z) ** 3 - (np.pi / 2 - alt), np.pi / 2 - alt)
    sign, drift = 1 if grow == "north" else -1, (hours - 24) / 24
    northward = np.degrees(np.sign(np.cos(az)) * z) - 34 + 6 * drift / 3600
    book["reading"] = (350 + sign * northward) % 360
    book["time"] = clock_text(hours - (300 + 2 * drift) / 3600)
    new = np.isin(np.arange(16), [1, 6, 15])
    truth, book = book[new], Table(book, masked=True)
    book["ra"].mask = book["dec"].mask = new
    book["role"] = np.where(new, "programme", "reference")
    book["reading"][8] += 10 / 3600
    book.meta |= {"method": "meridian-circle", "coordinates": "both", "readings_grow": grow}
    book.meta |= {"collimation": "-8 arcsec", "pressure": 1005, "temperature": 12}
    book.meta["estimate"] = "zero_point_drift, equator_point_drift"
    found = reduce_fieldbook(book)
    for star in truth:
        assert abs(arcsec_from(found, f"{star['target']}.ra", star["ra"] * u.deg)) < 0.01
        assert abs(arcsec_from(found, f"{star['target']}.dec", star["dec"] * u.deg)) < 0.05
    assert abs(arcsec_from(found, "equator_point", "350d")) < 0.2
    assert found["zero_point_drift"].value.value == pytest.approx(2, abs=0.01)
    assert found["equator_point_drift"].value.value == pytest.approx(6 * sign, abs=0.3)
    assert list(np.flatnonzero(found.residuals["rejected"])) == [8]


def test_the_equator_point_cancels_between_two_culminations():
    above = "453,programme,06:30,,,78 02 05.12,0.00,889 892 895,-1.57 -0.785 0,24.47,-14.07"
    below = "453,programme,06:31,,,101 55 26.0,0.00,889 892 895,-1.57 -0.785 0,24.47,-14.07,lower"
    heading = ("dec_to_mean [arcsec]", "dec_to_mean [arcsec],culmination")
    found = moscow(DEC, heading, (above, f"{above}\n{below}"))
    assert found["453.dec"].sigma.arcsec == pytest.approx(found.scatter.arcsec / np.sqrt(2))


def test_two_rows_of_one_star_are_averaged():
    row = "436,programme,06:16,,,53 28 24.82,-0.02,842 846 854,-1.57 0 1.57,2.36,-9.81\n"
    once, twice = moscow(DEC), moscow(DEC, (row, row + row.replace("24.82", "25.82")))
    assert arcsec_from(twice, "436.dec", once["436.dec"].value) == pytest.approx(0.5, abs=0.001)
    # Five reference stars and one or two observations of equal weight.
    ratio = np.sqrt((1 / 5 + 1 / 2) / (1 / 5 + 1))
    assert twice["436.dec"].sigma.deg / once["436.dec"].sigma.deg == pytest.approx(ratio)
    assert "differ" in moscow(DEC, (row, row + row.replace("53 28", "53 29"))).warnings[0]


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (TRANSIT, "-0.089 s", "-0.089", "key inclination.*needs a unit"),
        (TRANSIT, "09 42 25.75", "21 42 25.75", "row 1.*culmination"),
        (TRANSIT, "24 03", "-64 03", "row 1.*below the horizon"),
        (TRANSIT, "67 05", "90 00", "row 8.*too near the pole"),
        (TRANSIT, "time_correction", "wire_interval", "both positions"),
        (TRANSIT, "# circle", "# collimation_includes_aberration: yes\n# circle", "both"),
        (f"{TRANSIT}-hipparcos", "eps Leo", "Mars", "row 1.*stars only"),
        (RA, "reference,lower", "reference,upper", "row 7.*other culmination"),
        (RA, ",,,57 05,", ",,57 05,,", "row 2.*approximate_dec"),
        (RA, ",,,57 05,", ",,,,", "row 2.*approximate_dec: the cell is empty"),
        (RA, "reference", "programme", "needs reference stars"),
        (RA, "# result_equinox: B1935\n", "", "result_equinox is missing"),
        (RA, ",-1.434", ",", "row 3.*ra_to_mean"),
        (DEC, "# coordinates: dec\n", "", "coordinates is missing"),
        (DEC, "# micrometer_unit: 0.0202 arcsec\n", "", "micrometer_unit is missing"),
        (DEC, "859 871 881", "859 871", "row 1.*one number for each"),
        (DEC, "859 871 881", "859 " * 13, "more than 12"),
        (DEC, "78 02 05.12", "98 02 05.12", "row 5.*other culmination"),
        (DEC, "78 02 05.12", "278 02 05.12", "row 5.*below the horizon"),
    ],
)
def test_a_bad_book_is_refused_with_the_cause(name, old, new, message):
    with pytest.raises(ValueError, match=message):
        moscow(name, (old, new))


@pytest.mark.parametrize(
    ("name", "old", "new", "column"),
    [(TRANSIT, ",-0.07", ",", "time_correction"), (RA, ",-0.994,", ",,", "collimation")],
)
def test_a_gap_in_a_column_of_corrections_is_reported(name, old, new, column):
    assert f"The column {column} is empty" in moscow(name, (old, new)).warnings[0]


def test_stars_of_one_declination_give_no_azimuth():
    book, _, hours = southern_night(0 * u.deg, 0 * u.deg)
    book["time"], book.meta["method"] = clock_text(hours), "transit"
    with pytest.raises(NoSolutionError, match="azimuth_error"):
        reduce_fieldbook(book[[0, 0, 0]])


def test_a_programme_star_that_never_rises():
    with pytest.raises(ValueError, match=r"row 2 .* approximate_dec: .* below the horizon"):
        moscow(f"{RA}-hipparcos", (",57 05,", ",-57 05,"))
