"""From a file to a table: astropy's readers, and the separated values that VizieR exports."""

import os
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io.registry import IORegistryError
from astropy.table import Table
from astropy.units import UnitsWarning

from geodetic_astronomy.observing._catalogue_tables.headings import bare

_GUESSED = ("csv", "ascii", "ascii.csv", "ascii.tab", "ascii.basic", "ascii.commented_header")
_RULE = re.compile(r"-+(?:([\t|;,])-+)+")


def _vizier(path: Path) -> Table | None:
    """Read names, units, a rule and rows, all as text; None if the file is of another kind."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        if file.read(1) != "#":
            return None
        file.seek(0)
        lines = file.read().splitlines()
    kept = [line for line in lines if line and not line.startswith("#")]
    rule = _RULE.fullmatch(kept[2].rstrip()) if len(kept) > 2 else None
    if rule is None:
        return None
    if any(_RULE.fullmatch(line) for line in kept[3:]):
        raise ValueError("it holds several tables; export one")
    names, units, _, *rows = ([cell.strip() for cell in line.split(rule[1])] for line in kept)
    for number, row in enumerate(rows, 1):
        if len(row) != len(names):
            raise ValueError(f"row {number} has {len(row)} values for {len(names)} columns")
    table = Table(np.array(rows, dtype=str).reshape(-1, len(names)), names=names)
    for name, unit in zip(names, units, strict=False):
        table[name].meta["unit"] = unit
    systems = set()
    for cells in (line.split("\t") for line in lines if line.startswith("#")):
        if cells[0] == "#Column" and len(cells) > 3 and cells[1] in names:
            table[cells[1]].description = cells[3]
        if cells[0] == "#Coosys":
            systems.add(cells[-1].split(" ")[0].removeprefix("eq_"))
    if len(systems) == 1:
        table.meta["coosys"] = systems.pop()
    return table


def _plain_text(path: Path, **options: Any) -> Table:
    """Read a table whose types are guessed, keeping the sign of a declination of -00 degrees."""
    table = Table.read(path, **options)
    zeros = {
        name: float
        for name, column in table.columns.items()
        if bare(name).startswith("de") and column.dtype.kind == "i" and np.any(column == 0)
    }
    return Table.read(path, converters=zeros, **options) if zeros else table


def _by_astropy(path: Path, format: str | None) -> Table:
    if format is None and path.suffix.lower() == ".csv":
        with path.open("rb") as file:
            if not file.readline().startswith(b"# %ECSV"):  # astropy's CSV knows no comments
                return _plain_text(path, format="ascii.csv", comment="#", encoding="utf-8-sig")
        format = "ascii.ecsv"
    try:
        return (_plain_text if format in _GUESSED else Table.read)(path, format=format)
    except IORegistryError:
        if format is not None:
            raise ValueError(f"astropy has no table format {format!r}") from None
        return _plain_text(path, format="ascii")


def as_table(source: Any, format: str | None) -> Table:
    """Read a file, or take anything from which astropy makes a table."""
    if not isinstance(source, str | os.PathLike):
        try:
            return Table.from_pandas(source) if hasattr(source, "isnull") else Table(source)
        except (TypeError, ValueError) as error:
            raise TypeError(f"source must be a table or the path of a file: {error}") from None
    path = Path(source).expanduser()
    if not path.is_file():
        raise FileNotFoundError(f"There is no catalogue file {path}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnitsWarning)  # the units that matter are checked later
            table = _vizier(path) if format is None else None
            return _by_astropy(path, format) if table is None else table
    except (ValueError, TypeError, IndexError, OSError, ImportError) as error:
        cause = "astropy cannot tell its format" if "guess" in str(error) else str(error)
        raise ValueError(f"{path} cannot be read as a table: {cause}") from None
