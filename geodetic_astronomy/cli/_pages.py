"""One table as a page for reading, as JSON, or as a CSV or ECSV file."""

import argparse
import csv
import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.table import QTable
from astropy.time import Time

from geodetic_astronomy._core.text import in_parts
from geodetic_astronomy.cli._output import print_json, print_table
from geodetic_astronomy.planning._stamps import stamps

_FORMATS = ("csv", "ecsv")


class Column(NamedTuple):
    """A column's heading and cells on the page, and its unit in the files."""

    heading: str
    cells: Callable[[Any], list[str]]
    unit: u.UnitBase | None = None


def add_output(parser: argparse.ArgumentParser) -> None:
    """Add ``--format`` and ``--output``."""
    parser.add_argument("--format", type=str.lower, choices=_FORMATS, help="instead of the page")
    parser.add_argument("--output", metavar="FILE", help="write a .csv or .ecsv file as well")


def file_format(arguments: argparse.Namespace) -> str | None:
    """Read the flags of `add_output`."""
    if arguments.output is None:
        if arguments.format and arguments.json:
            raise ValueError("--format and --json both want the standard output; add --output")
        return arguments.format
    kind = arguments.format or Path(arguments.output).suffix.lower().lstrip(".")
    if kind not in _FORMATS:
        raise ValueError(f"--output {arguments.output}: end it in .csv or .ecsv, or add --format")
    return kind


def text(values: Any) -> list[str]:
    """Write values as they are."""
    return [str(value) for value in values]


def decimal(digits: int, unit: Any = u.one, sign: str = "") -> Callable[[Any], list[str]]:
    """Make cells of numbers in a unit; NaN leaves a cell empty."""

    def cells(values: Any) -> list[str]:
        numbers = u.Quantity(values).to_value(unit).round(digits) + 0.0
        return [f"{x:{sign}.{digits}f}" if np.isfinite(x) else "" for x in numbers]

    return cells


def sexagesimal(
    digits: int, unit: Any = u.deg, sign: str = "", turn: int = 0
) -> Callable[[Any], list[str]]:
    """Make cells such as 44 48 13.2. A value that rounds up to ``turn`` becomes zero."""
    return lambda values: [
        in_parts(value, 3, digits, (" ", " ", ""), turn, sign)
        for value in values.to_value(unit).tolist()
    ]


def _plain(table: QTable, columns: Mapping[str, Column]) -> dict[str, list[Any]]:
    """Give the columns as numbers and text, with each unit in the name."""
    plain = {}
    for name in table.colnames:
        values, unit = table[name], columns[name].unit if name in columns else None
        if isinstance(values, Time):
            plain[name] = stamps(values)
        elif unit is not None:
            plain[f"{name}_{str(unit).lower()}"] = values.to_value(unit).tolist()
        else:
            plain[name] = np.asarray(values).tolist()
    return plain


def _file_text(
    table: QTable, columns: Mapping[str, Column], heading: Mapping[str, Any], kind: str
) -> str:
    stream = io.StringIO()
    if kind == "csv":
        plain = _plain(table, columns)
        rows = zip(*plain.values(), strict=True)
        cells = ([cell if cell == cell else "" for cell in row] for row in rows)  # NaN is blank
        csv.writer(stream, lineterminator="\n").writerows([list(plain), *cells])
        return stream.getvalue()
    table = QTable(table, meta=dict(heading))
    for name, column in columns.items():
        if column.unit is not None:
            # astropy does not know the gon, but reads it back as a multiple of the degree.
            unit = u.Unit("0.9 deg") if str(column.unit) == "gon" else column.unit
            table[name] = u.Quantity(table[name]).to(unit)
    table.write(stream, format="ascii.ecsv")
    return stream.getvalue()


def deliver(
    arguments: argparse.Namespace,
    table: QTable,
    columns: Mapping[str, Column],
    heading: Mapping[str, Any],
    *,
    key: str = "rows",
    above: str,
    below: str = "",
    left: int = 1,
) -> None:
    """Write what the flags ask for. ``heading`` heads the JSON, and is the ECSV's metadata."""
    kind = file_format(arguments)
    if kind and arguments.output:
        Path(arguments.output).write_text(_file_text(table, columns, heading, kind), "utf-8")
    if arguments.json:
        plain = _plain(table, columns)
        rows = [dict(zip(plain, row, strict=True)) for row in zip(*plain.values(), strict=True)]
        print_json({**heading, key: rows})
    elif kind and not arguments.output:
        print(_file_text(table, columns, heading, kind), end="")
    else:
        print(above, end="\n\n")
        shown = [(column.heading, column.cells(table[name])) for name, column in columns.items()]
        headings, cells = zip(*(pair for pair in shown if any(pair[1])), strict=True)
        print_table(headings, zip(*cells, strict=True), left=left)
        if below:
            print(f"\n{below}")
