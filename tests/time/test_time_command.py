import json

import pytest

from geodetic_astronomy.cli import main


@pytest.fixture
def report(capsys):
    def run(line):
        assert main(["time", *line.split(), "--json"]) == 0
        printed = capsys.readouterr()
        assert "dubious" not in printed.err
        return json.loads(printed.out)

    return run


def test_june_1972(report):
    found = report("1972-06-01")
    assert found["ut1_minus_utc"] == pytest.approx(-0.555, abs=5e-4)
    assert found["delta_t"] == pytest.approx(42.184 + 0.555, abs=5e-4)
    assert (found["jd_tt"] - 2441469.5) * 86400 == pytest.approx(42.184, abs=1e-4)
    assert (found["weekday"], found["scales"]["gps"]) == ("Thursday", None)


@pytest.mark.parametrize("date", ["1967 BC May 6, 16:40", "-1966-05-06T16:40"])
def test_before_christ(report, date):
    found = report(f"{date} --calendar julian --scale ut1")
    assert found["jd_ut1"] == pytest.approx(1003102.194444, abs=5e-7, rel=0)
    assert (found["ut1_minus_utc"], found["delta_t_source"]) == (None, "extrapolated")
    assert found["dates"]["julian"] == "1967-05-06 BC"


def test_the_reform(report):
    found = report("1582-10-04T12:00 --calendar julian")
    assert (found["jd_ut1"], found["weekday"]) == (2299160, "Thursday")
    assert found["dates"]["gregorian"] == "1582-10-14"


def test_a_leap_second_in_zone_time(report):
    found = report("2017-01-01T05:29:60.5 --zone 5:30")
    assert found["scales"]["utc"] == "2016-12-31 23:59:60.500"
    assert found["scales"]["tt"] == "2017-01-01 00:01:08.684"
    assert found["weekday"] == "Saturday"


def test_laskas_evening(report):
    found = report(
        "1896 Nov 1 8h20m30s --day-start noon --scale mean --lon 1h36m11s --system newcomb"
    )
    assert found["scales"]["ut1"] == "1896-11-01 18:44:19.000"
    assert found["local"]["sidereal"].startswith("1896-11-01 23:06:41.")


def test_own_values_and_a_julian_date(report):
    found = report("JD 2415020.5 --scale et --delta-t -4.5")
    assert found["scales"]["ut1"] == "1900-01-01 00:00:04.500"
    assert found["delta_t_source"] == "user"
    assert report("MJD 50000 --ut1-utc 0.25")["scales"]["ut1"] == "1995-10-10 00:00:00.250"


def test_the_table(capsys):
    assert main(["time", "2020-03-01T20:00", "--scale", "utc", "--lon", "20.5", "--zone", "1"]) == 0
    printed = capsys.readouterr()
    assert not printed.err
    for expected in ("2020-03-01 21:00:00.000", "2020-03-01 20:01:09.184", "Sunday", "IERS-B"):
        assert expected in printed.out


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("1900-02-29", "not a leap year"),
        ("soon", "not a date"),
        ("2015-12-31T23:59:60", "no such second"),
        ("1900-01-01 --scale true", "needs --lon"),
        ("1900-01-01 --scale zone", "need --zone"),
        ("1900-01-01 --scale tt --zone 19", "between −12 and 14"),
        ("1900-01-01 --lon 400", "--lon"),
        ("1900-01-01 --delta-t 1e30", "--delta-t"),
        ("1900-01-01 --c01 no-such-file", "no-such-file"),
        ("JD 2451545 --zone 1", "Julian date"),
    ],
)
def test_bad_input_gives_one_line(capsys, line, reason):
    assert main(["time", *line.split()]) == 2
    printed = capsys.readouterr()
    assert reason in printed.err
    assert (printed.out, printed.err.count("\n")) == ("", 1)
