import csv
import io
import json
import re
import shlex
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, EarthLocation
from astropy.table import QTable
from astropy.time import Time
from hypothesis import given
from hypothesis import strategies as st

import geodetic_astronomy as ga
from geodetic_astronomy.cli import main
from geodetic_astronomy.cli._commands import plan
from geodetic_astronomy.cli._pages import sexagesimal
from geodetic_astronomy.planning.programmes import METHODS

pytestmark = pytest.mark.filterwarnings("ignore:.*dubious year")
PLAN = "plan --start 2020-03-01T12:00 --hours 1 --lat -33:52 --lon 151.2 --method"
SITE = EarthLocation(151.2 * u.deg, Angle("-33d52m"))
DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def run(capsys):
    def output(command):
        assert main(shlex.split(command)) == 0
        return capsys.readouterr().out

    return output


def test_the_command_has_every_method():
    assert tuple(plan._METHODS) == METHODS


@pytest.mark.parametrize("method", METHODS)
def test_plan_as_json_and_as_a_page(run, method):
    command = f"{PLAN} {method} --pressure 990 --pointing-error 3 --count 4"
    report, page = json.loads(run(f"{command} --json")), run(command).splitlines()
    sights = report["sights"]
    time, air = Time([row["time"] for row in sights]), ga.Atmosphere(990 * u.hPa, 10 * u.deg_C)
    seen = ga.observe([row["star"] for row in sights], time, SITE, atmosphere=air)
    assert [row["alt_deg"] for row in sights] == pytest.approx(seen.alt.deg, abs=1e-5)
    assert report["pointing_error_arcsec"] == pytest.approx(3)
    for row, line in zip(sights, page[5:], strict=False):
        _, az, vertical, *_ = re.findall(r"\d+ \d\d \d\d", line)
        expected = row["az_deg"], row["alt_deg" if method == "sextant" else "zenith_distance_deg"]
        assert Angle([az, vertical], u.deg).deg == pytest.approx(expected, abs=0.51 / 3600)
        assert row["star"] in line
    for name in ("latitude", "longitude", "azimuth"):
        if sigma := report[f"sigma_{name}_arcsec"]:
            assert any(line.split()[:1] == [name] and f"{sigma:.2f}″" in line for line in page)


def test_gon_on_the_page_and_in_the_files(run, tmp_path):
    command, path = f"{PLAN} equal-altitude --count 4", tmp_path / "night.ecsv"
    degrees = [row["az_deg"] for row in json.loads(run(f"{command} --json"))["sights"]]
    page = run(f"{command} --unit gon --output {path}")
    assert "33.3333" in page
    assert f"{degrees[0] / 0.9:.4f}" in page
    assert "0.62 mgon" in page
    table = QTable.read(path)
    assert table["az"].to_value(u.deg) == pytest.approx(degrees)
    assert table["az"].value == pytest.approx(np.divide(degrees, 0.9))
    assert isinstance(table["time"], Time)
    assert table.meta["method"] == "equal-altitude"
    rows = csv.DictReader(io.StringIO(run(f"{command} --unit gon --format csv")))
    assert [float(row["az_gon"]) for row in rows] == pytest.approx(table["az"].value)


@pytest.mark.parametrize(("year", "scale", "other"), [(1939, "UT1", "UTC"), (2020, "UTC", "UT1")])
def test_a_programme_before_1962_is_headed_ut1(run, year, scale, other):
    page = run(f"{PLAN.replace('2020', str(year))} meridian --count 2")
    assert page.splitlines()[0].endswith(scale)
    assert other not in page


@pytest.mark.parametrize(("year", "scale"), [(1939, "UT1"), (2020, "UTC")])
def test_the_chart_names_the_scale_as_the_page_does(run, tmp_path, year, scale):
    pytest.importorskip("matplotlib")
    run(f"{PLAN.replace('2020', str(year))} meridian --count 2 --chart {tmp_path / 'sky.svg'}")
    assert f" {scale}; latitude" in (tmp_path / "sky.svg").read_text(encoding="utf-8")


def test_the_chart_is_written(run, tmp_path):
    pytest.importorskip("matplotlib")
    run(f"{PLAN} meridian --chart {tmp_path / 'sky.png'}")
    assert (tmp_path / "sky.png").read_bytes().startswith(b"\x89PNG")


def test_both_commands_take_a_catalogue(run, tmp_path):
    path = tmp_path / "stars.ecsv"
    place = {"ra": [140, 145] * u.deg, "dec": [-60, -10] * u.deg}
    QTable({"name": ["one", "two"], **place}).write(path)
    flags = f"--catalogue {path} --catalogue-frame icrs --json"
    sights = json.loads(run(f"{PLAN} meridian {flags}"))["sights"]
    assert [(row["star"], row["az_deg"]) for row in sights] == [("one", 180), ("two", 0)]
    rows = json.loads(run(f"almanac stars --year 2000 --month 1 --day 1 {flags}"))["rows"]
    assert [row["ra_deg"] for row in rows] == pytest.approx([140, 145], abs=0.02)


@pytest.mark.parametrize(
    ("page", "count"),
    [
        ("sidereal", 365),
        ("sun --month 2 --day 3 --step 1h", 24),
        ("day-numbers --month 2", 28),
        ("day-numbers --month 2 --before-1960 --equinox B1900", 28),
        ("stars --star Vega --star 'alpha Cru' --month 1 --at-transit", 8),
        ("stars --magnitude -1", 37),
        ("polaris --month 3 --scale tt", 31),
        ("polaris-azimuth --lat -20 --step 1h", 24),
        ("seasons", 4),
    ],
)
def test_every_page_in_every_form(run, tmp_path, page, count):
    command = f"almanac {page} --year 1899 --system newcomb"
    report = json.loads(run(f"{command} --json --output {tmp_path / 'page.csv'}"))
    rows = list(csv.DictReader((tmp_path / "page.csv").read_text("utf-8").splitlines()))
    assert rows == [{key: str(value) for key, value in row.items()} for row in report["rows"]]
    table = QTable.read(run(f"{command} --format ecsv"), format="ascii.ecsv")
    assert table.meta["constant_system"] == report["constant_system"] == "newcomb"
    lines = run(command).partition("--\n")[2].splitlines()
    assert len(lines) == len(table) == len(rows) == count
    for name, key in zip(table.colnames, rows[0], strict=True):
        if isinstance(table[name], u.Quantity):
            assert key == f"{name}_{str(table[name].unit).lower()}"
            assert table[name].value == pytest.approx([float(row[key]) for row in rows])
        assert f"``{key}``" in (DOCS / "commands" / "almanac.rst").read_text("utf-8")


def test_printed_pages_against_old_almanacs(run):
    assert "10 58 50.971" in run("almanac sidereal --year 1960 --month 3 --system newcomb")
    *_, minutes, seconds, _, _ = run("almanac sun --year 1961 --month 6 --day 6").split()
    assert (minutes, float(seconds)) == ("+1", pytest.approx(34.4, abs=0.1))


def test_a_year_before_our_era(run, capsys):
    assert "-0500-03-2" in run("almanac seasons --year -500")
    table = QTable.read(run("almanac sun --year -500 --month 1 --format ecsv"), format="ascii.ecsv")
    assert table["time"].jd[0] == 1538438.5


@given(st.floats(-359, 359), st.integers(0, 3))
def test_sexagesimal_cells_read_back(value, digits):
    (cell,) = sexagesimal(digits)([value] * u.deg)
    assert Angle(cell, u.deg).deg == pytest.approx(value, abs=0.5001 * 10**-digits / 3600)


def test_sexagesimal_cells_carry():
    cells = sexagesimal(0, sign="+", turn=360)([359.99999, -0.00001, -0.5] * u.deg)
    assert cells == ["+0 00 00", "+0 00 00", "-0 30 00"]


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        (f"{PLAN} meridian --magnitude -3", 1, "No stars down to magnitude -3"),
        (f"{PLAN} meridian --start 2020-03-01T02:00", 1, "The Sun is never below"),
        (f"{PLAN} zinger", 2, "--method"),
        (f"{PLAN} meridian --end 2020-03-02", 2, "not allowed with"),
        (f"{PLAN} meridian --hours 30", 2, "0 to 24 hours"),
        (f"{PLAN} meridian --start tonight", 2, "--start"),
        (f"{PLAN} meridian --lat 100", 2, "--lat"),
        (f"{PLAN} meridian --spacing 0", 2, "spacing"),
        (f"{PLAN} polaris --pole-star Polarris", 2, "Polaris"),
        (f"{PLAN} polaris --output night.txt", 2, ".csv or .ecsv"),
        (f"{PLAN} polaris --format csv --json", 2, "--output"),
        (f"{PLAN} polaris --output no/such/folder.csv", 2, "No such file"),
        ("almanac sun --year 2001 --month 2 --day 29", 2, "1 to 28"),
        ("almanac sun --year 2001 --star Vega", 2, "--star has no effect"),
        ("almanac sun --year 2001 --step fast", 2, "--step"),
        ("almanac stars --year 2001 --magnitude -3", 2, "No star"),
        ("almanac polaris-azimuth --year 2001", 2, "needs --lat"),
        ("almanac day-numbers --year 2001 --equinox soon", 2, "--equinox"),
    ],
)
def test_failures_are_one_line(capsys, command, status, message):
    assert main(shlex.split(command)) == status
    output = capsys.readouterr()
    assert not output.out
    assert message in output.err
    assert output.err.count("\n") == 1


@pytest.mark.parametrize("south", ["33.9S", "33.9s", "33:54:00s", "S33d54m", "-33d54m00s"])
def test_hemispheres_on_the_command_line(run, south):
    found = json.loads(run(f"{PLAN} meridian --lat {south} --lon 208.8W --json"))
    assert (found["latitude_deg"], found["longitude_deg"]) == (-33.9, -208.8)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"{PLAN} meridian --lat -33.9S", "both a minus sign and S"),
        (f"{PLAN} meridian --lat 70.5W", "N or S only"),
        (f"{PLAN} meridian --catalogue k.csv --output k.csv", "would overwrite"),
        (f"{PLAN} meridian --chart c.png --output c.png --format csv", "would overwrite"),
        ("almanac stars --year 2020 --catalogue k.csv --output ./k.csv", "would overwrite"),
        ("validate --list --output l.json", "--list takes no"),
        ("validate nutation --threshold 0.1", "without --compare"),
    ],
)
def test_flags_that_contradict_each_other(capsys, monkeypatch, tmp_path, command, message):
    monkeypatch.chdir(tmp_path)
    Path("k.csv").write_text("ra,dec\n30,10\n")
    assert main(shlex.split(command)) == 2
    assert message in capsys.readouterr().err
    assert Path("k.csv").read_text() == "ra,dec\n30,10\n"


def test_redirected_output_keeps_greek_letters(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr("sys.stdout", stream)
    command = "almanac stars --year 2020 --month 1 --day 1 --star 'μ Ori' --format csv"
    assert main(shlex.split(command)) == 0
    assert "μ Ori" in stream.buffer.getvalue().decode("utf-8")


def test_polaris_at_transit_is_on_the_meridian(run):
    rows = json.loads(run("almanac polaris --year 2020 --month 10 --at-transit --json"))["rows"]
    hour_angles = np.array([row["greenwich_hour_angle_deg"] for row in rows])
    assert np.all(np.abs((hour_angles + 180) % 360 - 180) < 0.1 / 3600)
