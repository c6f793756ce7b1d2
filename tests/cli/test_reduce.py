import csv
import io
import json
import re
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

import geodetic_astronomy as ga
from geodetic_astronomy.cli import main
from geodetic_astronomy.fieldbook._reporting import _html

EXAMPLES = Path(__file__).parents[2] / "examples"
SLIPS = Path(__file__).parents[1] / "fieldbook" / "slips"
POSITION = EXAMPLES / "position.csv"


def run(capsys, *arguments, status=0):
    assert main(["reduce", *map(str, arguments)]) == status
    out, err = capsys.readouterr()
    assert (out if status else err) == ""
    return err if status else out


def test_json(capsys):
    found = json.loads(run(capsys, POSITION, "--json"))
    assert (found["format"], found["method"]) == (1, "position")
    latitude, xi = found["results"]["latitude"], found["results"]["xi"]
    assert (latitude["unit"], xi["unit"]) == ("deg", "arcsec")
    assert latitude["value"] == pytest.approx(44.8036667, abs=0.6 / 3600)
    # Student's t for the 12 degrees of freedom between the 16 stars, which share small errors.
    assert np.diff(xi["interval_95"]) / xi["sigma"] == pytest.approx(2 * 2.179, abs=0.02)
    assert (found["verdict"], found["doubts"]) == ("sound", [])
    assert np.sqrt(found["covariance"]["matrix"][0][0]) == pytest.approx(latitude["sigma"])
    blunder = found["observations"][18]
    assert (blunder["row"], blunder["target"], blunder["rejected"]) == (19, "HIP 112440", True)
    assert blunder["residual"] == pytest.approx(60, abs=3)
    assert "Row 19" in found["warnings"][0]


def test_the_verdict_in_every_form(capsys, tmp_path):
    book, page = SLIPS / "midnight-date-not-advanced.csv", tmp_path / "a.html"
    found = json.loads(run(capsys, book, "--json", "--html", page))
    (doubt,) = found["doubts"]
    assert (found["verdict"], doubt["id"], doubt["rows"]) == ("doubtful", "midnight", [10, 11])
    assert doubt["text"] in found["warnings"]
    assert found["understood"]["zone"] == "-06:00 from Greenwich"
    shown = Tags(page.read_text("utf-8")).text
    for text in (shown, " ".join(run(capsys, book).split())):
        assert text.count("Verdict: doubtful") == text.count(doubt["text"]) == 1
        assert all(each in text for each in found["understood"].values())


@pytest.mark.parametrize(
    ("book", "status"),
    [(POSITION, 0), (EXAMPLES / "simulated-plate.csv", 1), (SLIPS / "sun-no-limb.csv", 1)],
    ids=["sound", "unchecked", "doubtful"],
)
def test_strict(capsys, book, status):
    plain = run(capsys, book)
    assert main(["reduce", str(book), "--strict"]) == status
    assert capsys.readouterr().out == plain


def test_flags(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(POSITION.read_bytes())))
    found = json.loads(run(capsys, "-", "--json", "--keep-blunders", "--system", "IAU1976"))
    assert not any(each["rejected"] for each in found["observations"])
    assert found["constant_system"] == "iau1976"


def test_a_catalogue_of_ones_own(capsys, tmp_path):
    polaris = ga.star("Polaris")
    (tmp_path / "stars.csv").write_text(
        f"name,ra,dec\nPolaris,{polaris.ra.deg},{polaris.dec.deg + 0.01}\n"
    )
    book, flags = (
        EXAMPLES / "azimuth-polaris.csv",
        ["--json", "--catalogue", tmp_path / "stars.csv"],
    )
    flags += [
        "--catalogue-frame",
        "icrs",
        "--catalogue-unit",
        "ra=deg",
        "--catalogue-unit",
        "dec=deg",
    ]
    azimuth = json.loads(run(capsys, book, *flags))["results"]["azimuth"]["value"]
    # Near elongation, 0.01° nearer the pole is 0.01° sec φ nearer the meridian.
    assert azimuth == pytest.approx(127.4321 - 0.0141, abs=0.001)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("position", r"latitude +44°48′13\.\d\d″ N +0\.\d\d″"),
        ("azimuth-sun", r"azimuth +334\.70\d+ gon +0\.\d\d mgon"),
        ("fix", r"longitude +32°15\.\d+′ W"),
    ],
)
def test_the_report_is_in_the_books_own_unit(capsys, name, pattern):
    text = run(capsys, EXAMPLES / f"{name}.csv")
    assert re.search(pattern, text)
    assert max(map(len, text.splitlines())) <= 110


def test_bad_input_and_no_solution(capsys, tmp_path):
    book = tmp_path / "book.csv"
    assert "book.csv" in run(capsys, book, status=2)
    book.write_text("\n".join(POSITION.read_text("utf-8").splitlines()[:13]), "utf-8")
    assert run(capsys, book, status=1).count("add stars near azimuth") == 1
    assert "would overwrite" in run(capsys, book, "--csv", book, status=2)


def test_a_book_on_the_standard_input_is_not_overwritten(capsys, monkeypatch, tmp_path):
    book = tmp_path / "book.csv"
    book.write_bytes(POSITION.read_bytes())
    with book.open(encoding="utf-8") as file:
        monkeypatch.setattr(sys, "stdin", file)
        assert "would overwrite" in run(capsys, "-", "--csv", book, status=2)
    assert book.read_bytes() == POSITION.read_bytes()


def test_a_warning_of_the_chain_is_in_the_report(capsys, monkeypatch):
    from geodetic_astronomy._core.quantities import warn_if
    from geodetic_astronomy.fieldbook._adjusting import _sky

    site_at = _sky.site_at
    monkeypatch.setattr(_sky, "site_at", lambda *x: warn_if(True, "Held.") or site_at(*x))
    assert json.loads(run(capsys, POSITION, "--json"))["warnings"][1:] == ["Held."]


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_names_stay_text(capsys, tmp_path):
    markup, book = "<script>alert(1)</script>", tmp_path / "book.csv"
    text = (EXAMPLES / "azimuth-polaris.csv").read_text("utf-8").replace(",mark,", ",=1+1,")
    text = text.replace("horizontal\n", "horizontal,note\n").replace(
        "35.47", f"35.47,@{markup}\x1b[2J"
    )
    book.write_text(f"# mark: =1+1\n# title: </title>{markup}\n{text}", "utf-8")
    assert "\x1b" not in run(
        capsys, book, "--html", tmp_path / "a.html", "--csv", tmp_path / "a.csv"
    )
    page = Tags((tmp_path / "a.html").read_text("utf-8"))
    assert "script" not in page.tags
    assert page.text.count(markup) == 3
    first = next(csv.DictReader(io.StringIO((tmp_path / "a.csv").read_text("utf-8-sig"))))
    assert (first["target"], first["note"][:2]) == ("'=1+1", "'@")
    assert float(first["residual [arcsec]"]) < 0


def test_the_page_holds_its_plots(monkeypatch):
    pytest.importorskip("matplotlib")
    found = ga.reduce_fieldbook(POSITION)
    page = Tags(found.to_html())
    assert [source[:18] for source in page.sources] == ["data:image/svg+xml"] * 3
    assert "Row 19 was left out" in page.text
    monkeypatch.setattr(_html, "find_spec", lambda name: None)
    assert "The plots need matplotlib" in found.to_html()
