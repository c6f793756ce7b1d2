"""Finding a star catalogue's quantities among the columns of a table, and reading them."""

import re
import warnings
from collections.abc import Mapping
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import Table

from geodetic_astronomy._core.quantities import Floats, floats, one_of
from geodetic_astronomy.observing._catalogue_tables.headings import (
    PATTERNS,
    heading,
    plain,
    tag,
    texts,
)

_SEXAGESIMAL = re.compile(
    r"([-+]?)\s*(\d+)\s*([\s:hd°])\s*(\d+(?:\.\d*)?)\s*(?:[\s:m'′]\s*(?:(\d+(?:\.\d*)?)\s*[s\"″]?)?)?"
)
_SPELLINGS = {
    r"\b(?:century|cent|cen|cy|ha)\b": "hyr",
    r"\bdegrees?\b": "deg",
    r"^(?:h|hr|hours?|\W?h+:m+(?::s+)?\W?)$": "hourangle",
    r"^\W?d+:m+(?::s+)?\W?$": "deg",
    r"\bsec\b": "s",
}


def _unit(given: Any, quantity: str) -> u.UnitBase:
    text = str(given).strip()
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text)
    for style in ("generic", "cds"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", u.UnitsWarning)
            unit = u.Unit(text, format=style, parse_strict="silent")
        if not isinstance(unit, u.UnrecognizedUnit):
            return unit
    raise ValueError(f"The unit of {quantity} is not known to astropy: {str(given)!r}")


def _from_text(text: str) -> tuple[float, str]:
    """Read a decimal or sexagesimal number; also give the mark after its first part."""
    text = text.replace("−", "-")
    parts = _SEXAGESIMAL.fullmatch(text)
    if parts is None:
        return float(text or "nan"), ""
    minutes, seconds = float(parts[4]), float(parts[5] or 0)
    if minutes > 60 or seconds > 60:  # exactly 60 comes of rounding
        raise ValueError(text)
    size = int(parts[2]) + minutes / 60 + seconds / 3600
    return -size if parts[1] == "-" else size, parts[3]


class Columns:
    """The columns of a table that hold each quantity."""

    def __init__(
        self, table: Table, chosen: Mapping[str, Any], units: Mapping[str, Any], wanted: str
    ) -> None:
        """Take the ``chosen`` columns, and find the others, by a tag near ``wanted``."""
        self.table, self.units = table, units
        for quantity in (*chosen, *units):
            one_of(quantity, PATTERNS, "A key of columns or units")
        self.found: dict[str, list[str]] = {}
        for quantity in PATTERNS:
            given = chosen[quantity] if quantity in chosen else self._search(quantity, wanted)
            names = [given] if isinstance(given, str) else list(given or ())
            for name in names:
                if name not in table.colnames:
                    raise ValueError(
                        f"There is no column {name!r} for {quantity}; {self._listed()}"
                    )
            self.found[quantity] = names
            if quantity == "ra" and names:
                wanted = tag(names[0])
        for pair in (("ra", "dec"), ("pm_ra", "pm_dec")):
            lacking = [quantity for quantity in pair if not self.found[quantity]]
            if len(lacking) == 1 or "ra" in lacking:
                raise ValueError(
                    f"No column is recognised as {lacking[0]}: name it, as in "
                    f"columns={{{lacking[0]!r}: ...}}; {self._listed()}"
                )
        for quantity in units:
            self.need(quantity, "A unit")

    def need(self, quantity: str, what: str) -> None:
        """Refuse an option that would have no effect, because its quantity has no column."""
        if not self.found[quantity]:
            raise ValueError(
                f"{what} is given for {quantity}, but no column is recognised as that: name it, "
                f"as in columns={{{quantity!r}: ...}}; {self._listed()}"
            )

    def _listed(self) -> str:
        return f"the table has {', '.join(self.table.colnames) or 'no columns'}"

    def _search(self, quantity: str, wanted: str) -> list[str]:
        def rank(name: str) -> tuple[bool, bool, bool, int]:
            mark = tag(name)
            if quantity == "ra":  # the year first, then the kind of system
                other = bool(wanted[1:]) and mark[1:] != wanted[1:], not mark.startswith(wanted[:1])
            else:
                other = mark != wanted, False
            # A leading underscore marks what VizieR computed itself.
            return name.startswith("_"), *other, ["i", "j", "", "b"].index(mark[:1])

        matching = dict.fromkeys(
            name
            for part in (lambda name: name, lambda name: heading(name)[0])
            for pattern in PATTERNS[quantity]
            for name in self.table.colnames
            if re.fullmatch(pattern, plain(part(name)))
            and not re.search(r"[-±]$|^[A-Za-z]+-\d", name)  # DE- and DE-1900 are signs
        )
        names = list(matching)
        if quantity == "name":
            return names
        if quantity.startswith("pm"):
            names = [name for name in names if tag(name) in ("", wanted) or not wanted]
        return sorted(names, key=rank)[:1]

    def name(self, quantity: str) -> str:
        """Give the name of a quantity's column; empty if there is none."""
        return self.found[quantity][0] if self.found[quantity] else ""

    def unit(self, quantity: str) -> u.UnitBase | None:
        """Give the unit that the user or the table states."""
        name = self.name(quantity)
        if self.units.get(quantity) is not None and str(self.units[quantity]).strip():
            return _unit(self.units[quantity], quantity)
        # The brackets of "RA (J2000)" belong to the name, and are no unit.
        named = any(re.fullmatch(pattern, plain(name)) for pattern in PATTERNS[quantity])
        return self.unit_of(name, brackets=not named and not tag(heading(name)[1]))

    def unit_of(self, name: str, *, brackets: bool = True) -> u.UnitBase | None:
        """Give the unit that the table states for a column."""
        column = self.table[name]
        stated = column.unit, (column.info.meta or {}).get("unit"), heading(name)[1] * brackets
        given = next((each for each in stated if each is not None and str(each).strip()), None)
        return None if given is None else _unit(given, f"column {name!r}")

    def numbers(self, name: str) -> tuple[Floats, set[str]]:
        """Read a column, with NaN for blanks; also give the marks of its sexagesimal cells."""
        column = self.table[name]
        if not hasattr(column, "dtype") or column.ndim != 1:
            raise ValueError(f"Column {name!r} must hold one number in each row")
        if column.dtype.kind in "fiu":
            marks, values = set(), floats(column)
        else:
            read = []
            for row, text in enumerate(texts(column), 1):
                try:
                    read.append(_from_text(text))
                except ValueError:
                    raise ValueError(f"Row {row} of {name!r} is not a number: {text!r}") from None
            values, marks = np.array([value for value, _ in read]), {mark for _, mark in read}
        self.refuse(np.isinf(values), name, "must be finite")
        return values, marks - {""}

    def refuse(self, bad: Floats, name: str, rule: str) -> None:
        """Raise `ValueError` with the first row that breaks a rule."""
        if np.any(bad):
            row = int(np.argmax(bad))
            raise ValueError(f"Row {row + 1} of {name!r} {rule}; got {self.table[name][row]}")

    def converted(self, values: Floats, old: u.UnitBase, new: u.UnitBase, quantity: str) -> Floats:
        """Change the unit of a quantity's values."""
        if not old.is_equivalent(new):
            raise ValueError(
                f"Column {self.name(quantity)!r} is in {old}, but it needs the like of {new}"
            )
        return values * old.to(new)

    def in_time(self, quantity: str) -> bool:
        """Whether a motion is counted in seconds or hours of time."""
        unit = self.unit(quantity)
        return unit is not None and all(
            base.is_equivalent(u.s) or base == u.hourangle for base in unit.bases
        )

    def values(self, quantity: str, unit: u.UnitBase, assumed: bool) -> Floats | None:
        """Read a quantity in a unit; if ``assumed``, that is also the unit of bare numbers."""
        name = self.name(quantity)
        if not name:
            return None
        given = self.unit(quantity)
        if given is None and not assumed:
            raise ValueError(
                f"Column {name!r} has no unit: give one, as in units={{{quantity!r}: '{unit}'}}"
            )
        given = unit if given is None else given
        if quantity == "pm_ra" and self.in_time(quantity) and given.is_equivalent(u.one):
            given = given * u.Unit(15 * u.arcsec / u.s)
        return self.converted(self.numbers(name)[0], given, unit, quantity)
