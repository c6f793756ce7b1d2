"""Finding a star catalogue's quantities among the columns of a table, and reading them."""

import re
import warnings
from collections.abc import Mapping
from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import Table

from geodetic_astronomy._core.quantities import Floats, one_of

_TAG = r"(?:icrs|[jb]?(?:1[6-9]|20)\d\d)?"
# What a column may be called, in lower case and without punctuation, best first.
_PATTERNS = {
    "ra": [rf"(?:ra|rightascension|alpha){_TAG}(?:deg|degrees|rad|hours|hms)?{_TAG}", "rah"],
    "dec": [rf"(?:dec?|decl|declination|delta){_TAG}(?:deg|degrees|rad|dms)?{_TAG}", "ded"],
    "pm_ra": [rf"(?:pm|mu)(?:ra|alpha)(?:cosdec|cosde)?{_TAG}"],
    "pm_dec": [rf"(?:pm|mu)(?:dec?|delta){_TAG}"],
    "parallax": ["parallax|plx|plxvalue"],
    "radial_velocity": ["radialvelocity|rv|radvel|vrad|hrv"],
    "magnitude": ["vmag|v", "mag|magnitude", "hpmag|vtmag|gmag|photgmeanmag|pmag|ptm"],
    "epoch": ["refepoch|epoch"],
    "name": [
        "name|names|star|starname|proper|propername|commonname|mainid|designation|object|bayer",
        "id|no|number|fk[3-6]|gc|pgc|hr|bs",
        "hip|hd|sao|ppm|dm|bd|tyc|sourceid|source",
    ],
}
_SEXAGESIMAL = re.compile(
    r"([-+]?)\s*(\d+)\s*([\s:hd°])\s*(\d+(?:\.\d*)?)\s*(?:[\s:m'′]\s*(?:(\d+(?:\.\d*)?)\s*[s\"″]?)?)?"
)
_SPELLINGS = {
    r"\b(?:century|cent|cen|cy|ha)\b": "hyr",
    r"\bdegrees?\b": "deg",
    r"^(?:h|hr|hours?|\W?h:m(?::s)?\W?)$": "hourangle",
    r"^\W?d:m(?::s)?\W?$": "deg",
    r"\bsec\b": "s",
}


def plain(name: str) -> str:
    """Drop the case and the punctuation of a column's name."""
    return re.sub(r"[^a-z0-9]", "", name.lower())


def tag(name: str) -> str:
    """Give what a column's name says of its system: "icrs", "b1950", "j2000" or nothing."""
    found = re.search(r"icrs|[jb]?(\d{4})", plain(name))
    if found is None:
        return ""
    return found[0] if found[0][0].isalpha() else ("b" if found[1] < "1984" else "j") + found[1]


def texts(column: Any) -> list[str]:
    """Give every cell as text, empty where it is masked."""
    values = np.asarray(getattr(column, "unmasked", column))
    if values.dtype.kind == "S":
        values = np.char.decode(values, "utf-8")
    missing = np.broadcast_to(getattr(column, "mask", False), values.shape)
    cells = (
        "" if gone or cell is None or cell != cell else cell
        for cell, gone in zip(values.tolist(), missing, strict=True)
    )
    return [
        " ".join(str(int(cell) if isinstance(cell, float) and cell % 1 == 0 else cell).split())
        for cell in cells
    ]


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
    return (int(parts[2]) + minutes / 60 + seconds / 3600) * (-1 if parts[1] == "-" else 1), parts[
        3
    ]


class Columns:
    """The columns of a table that hold each quantity."""

    def __init__(
        self, table: Table, chosen: Mapping[str, Any], units: Mapping[str, Any], wanted: str
    ) -> None:
        """Take the ``chosen`` columns, and find the others; prefer those tagged as ``wanted``."""
        self.table, self.units = table, units
        for quantity in (*chosen, *units):
            one_of(quantity, _PATTERNS, "A key of columns or units")
        self.found: dict[str, list[str]] = {}
        for quantity in _PATTERNS:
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

    def _listed(self) -> str:
        return f"the table has {', '.join(self.table.colnames) or 'no columns'}"

    def _search(self, quantity: str, wanted: str) -> list[str]:
        def rank(name: str) -> tuple[bool, bool, int]:
            mark = tag(name)
            # A leading underscore marks what VizieR computed itself.
            fitting = mark.startswith(wanted) if quantity == "ra" else mark == wanted
            return name.startswith("_"), not fitting, ["i", "j", "", "b"].index(mark[:1])

        names = [
            name
            for pattern in _PATTERNS[quantity]
            for name in self.table.colnames
            if re.fullmatch(pattern, plain(name)) and not name.endswith("-")  # DE- is a sign
        ]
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
        column = self.table[self.name(quantity)]
        stated = self.units.get(quantity), column.unit, (column.info.meta or {}).get("unit")
        given = next((each for each in stated if each is not None and str(each).strip()), None)
        return None if given is None else _unit(given, quantity)

    def numbers(self, name: str) -> tuple[Floats, set[str]]:
        """Read a column, with NaN for blanks; also give the marks of its sexagesimal cells."""
        column = self.table[name]
        if not hasattr(column, "dtype") or column.ndim != 1:
            raise ValueError(f"Column {name!r} must hold one number in each row")
        if column.dtype.kind in "fiu":
            values = np.asarray(getattr(column, "unmasked", column), dtype=float)
            marks, values = set(), np.where(getattr(column, "mask", False), np.nan, values)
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

    def _joined(self, name: str) -> Floats | None:
        """Read an angle that is split as the CDS does it: RAh, RAm, RAs; DE-, DEd, DEm, DEs."""
        minutes, seconds, sign = (name[:-1] + end for end in "ms-")
        if plain(name) not in ("rah", "ded") or minutes not in self.table.colnames:
            return None
        whole = self.numbers(name)[0]
        total = np.abs(whole) + self.numbers(minutes)[0] / 60
        if seconds in self.table.colnames:
            total = total + np.nan_to_num(self.numbers(seconds)[0]) / 3600
        south = np.signbit(whole)
        if sign in self.table.colnames:
            south = np.array(texts(self.table[sign])) == "-"
        return np.where(south, -total, total)

    def degrees(self, quantity: str) -> Floats:
        """Read the right ascension or the declination."""
        name, unit = self.name(quantity), self.unit(quantity)
        values, marks = self.numbers(name)
        if (joined := self._joined(name)) is not None:
            values, marks = joined, {":"}
        if marks & {"d", "°", "h"}:
            unit = u.hourangle if "h" in marks else u.deg
        elif unit is None:
            if "deg" in plain(name):
                unit = u.deg
            elif "rad" in plain(name):
                unit = u.rad
            elif quantity == "ra" and (marks or re.search("hours|hms|^rah$", plain(name))):
                unit = u.hourangle
            elif quantity == "dec" or np.any(values > 24) or np.all(np.isnan(values)):
                unit = u.deg
            else:
                raise ValueError(
                    f"Column {name!r} could be in hours or in degrees: give units={{'ra': 'deg'}} "
                    "or units={'ra': 'hourangle'}"
                )
        values = self._converted(values, unit, u.deg, quantity)
        limit = 90 if quantity == "dec" else 360
        self.refuse(np.abs(values) > limit + 1e-12, name, f"must lie within ±{limit}°")
        return np.clip(values, -limit, limit)

    def _converted(self, values: Floats, old: u.UnitBase, new: u.UnitBase, quantity: str) -> Floats:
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
        return self._converted(self.numbers(name)[0], given, unit, quantity)
