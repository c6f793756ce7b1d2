import csv
from collections import Counter
from importlib import import_module
from pathlib import Path

import geodetic_astronomy as ga

DOCS = Path(__file__).parents[1] / "docs"


def rows(name):
    with (DOCS / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_every_method_is_indexed_once():
    index = rows("book_index.csv")
    assert list(index[0]) == ["guide", "method", "section", "function", "note"]
    assert len({(row["guide"], row["method"]) for row in index}) == len(index) == 439
    without = [row for row in index if not row["function"]]
    assert len(without) <= 30
    assert all(row["note"] for row in without)


def test_every_function_in_the_index_is_public():
    for row in rows("book_index.csv"):
        if row["function"]:
            module, _, name = row["function"].rpartition(".")
            assert "._" not in row["function"]
            assert name in import_module(module).__all__, row
            assert hasattr(import_module(module), name)


def test_every_book_has_its_errata():
    errata = rows("errata.csv")
    assert all(all(row.values()) for row in errata)
    assert len(Counter(row["book"] for row in errata)) == 6


def test_the_front_door_opens():
    assert [name for name in ga.__all__ if not hasattr(ga, name)] == []
    assert not hasattr(ga, "astrology")
