"""Parsers of single cells. Each takes the text and the book's `Style`, and gives SI or radians.

A parser raises `ValueError` with the cause alone; the book adds the row, the column and the text.
"""

from __future__ import annotations

import math
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Any

import astropy.units as u
from astropy.coordinates import Angle

from geodetic_astronomy._core.quantities import ARCSEC

DEGREE, GON, HOUR = math.pi / 180, math.pi / 200, math.pi / 12
#: The ways in which calculators and data loggers pack minutes and seconds behind the point.
PACKED = ("ddd.mmss", "dd.mm")


@dataclass(frozen=True)
class Style:
    """How a book, or one of its columns, writes its values."""

    #: "deg", "gon" or one of `PACKED`: the unit of a bare angle in the table.
    angle_unit: str = "deg"
    #: The unit of bare numbers, if the column's heading gives one.
    unit: str = ""
    decimal_comma: bool = False
    #: "dmy", "mdy", or "" if the book does not show which.
    date_order: str = ""
    in_table: bool = True
    calendar: str = "gregorian"


Parser = Callable[[str, Style], Any]

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "º": "°", "˚": "°"}
    | dict.fromkeys("′’‘´`ʹ", "'")
    | dict.fromkeys("″”“ʺ", '"')
)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)"
_WITH_UNIT = re.compile(rf"([+-]?) ?({_NUMBER}(?:[eE][+-]?\d+)?) ?(\D*|[a-zA-Z/ ]+-?\d)")
_SEXAGESIMAL = re.compile(
    rf"([+-]?) ?(\d+)(?: ?(°|d|deg|h) ?|[ :\-])({_NUMBER})"
    rf"(?:(?: ?['m] ?|[ :\-])({_NUMBER}) ?[\"s]?| ?['m])?"
)
_ANGLE_UNITS = (
    dict.fromkeys(("°", "d", "deg", "degree", "degrees", "dms"), DEGREE)
    | dict.fromkeys(("gon", "g", "grad", "grads"), GON)
    | dict.fromkeys(("'", "arcmin"), 60 * ARCSEC)
    | dict.fromkeys(('"', "arcsec"), ARCSEC)
    | dict.fromkeys(("h", "hourangle", "hms"), HOUR)
    | {"mgon": GON / 1e3, "cc": GON / 1e4, "rad": 1.0, "mas": ARCSEC / 1e3}
)


def tidy(text: str) -> str:
    """Replace typographic signs and wide digits by plain ones, and runs of spaces by one."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    # A spreadsheet keeps a cell as text with a leading apostrophe, or as ="…".
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.lstrip("'").replace("''", '"').split())


def _pointed(text: str, style: Style) -> str:
    """Make the decimal sign a point, and drop marks between thousands where they are certain."""
    if "," not in text:
        return text
    if re.match(r"[+-]?\d{1,3}(,\d{3})+\.\d", text):
        return text.replace(",", "")
    if re.match(r"[+-]?\d{1,3}(\.\d{3})+,\d", text):
        text = text.replace(".", "")
    return text.replace(",", ".")


def _number_and_unit(text: str, style: Style) -> tuple[float, str]:
    text = tidy(text)
    if not style.decimal_comma and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}\D*", text):
        raise ValueError(
            "may have a decimal comma or a comma between thousands; use a point or none"
        )
    text = re.sub(r"^([+-]?\d{1,3}) (?=\d{3}\b)", r"\1", text)
    match = _WITH_UNIT.fullmatch(_pointed(text, style))
    if not match or not math.isfinite(value := float(match[1] + match[2])):
        raise ValueError("is not a number")
    return value, match[3].strip() or style.unit


@lru_cache(maxsize=256)
def _factor(unit: str, base: str) -> float | None:
    """Ask astropy for a unit that the short lists here lack."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return float(u.Unit(unit).to(base))
    except (ValueError, TypeError):
        return None


def text(cell: str, style: Style) -> str:
    """Keep the text, on one line and without control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in cell).split())


def label(cell: str, style: Style) -> str:
    """Read the name of a set, in which case does not count and 1, 01 and 1.0 are the same."""
    if re.fullmatch(r"#[A-Z/0]+[!?]|#{3,}", cell):
        raise ValueError("is a spreadsheet's error")
    if re.fullmatch(r"\+?\d{1,15}([.,]0*|([.,]\d+)?[eE]\+?0?\d)?", tidy(cell)):
        return f"{float(tidy(cell).replace(',', '.')):.15g}"
    return text(cell, style).upper()


def number(cell: str, style: Style) -> float:
    """Read a number without a unit."""
    value, unit = _number_and_unit(cell, style)
    if unit and unit != style.unit:
        raise ValueError("is not a plain number")
    return value


def measure(base: str, bare: str | None, units: Mapping[str, float] | None = None) -> Parser:
    """Make a parser of a quantity in the unit ``base``.

    A bare number is in the unit ``bare``; with None it is refused, unless it is zero. ``units``
    gives spellings, in lower case, beyond astropy's, each with its size in ``base``.
    """

    def parse(cell: str, style: Style) -> float:
        value, unit = _number_and_unit(cell, style)
        if not unit and bare is None and value:
            raise ValueError("needs a unit")
        unit = unit or bare or base
        factor = (
            (units or {}).get(unit.lower()) or _factor(unit, base) or _factor(unit.lower(), base)
        )
        if factor is None:
            raise ValueError(f"has the unit {unit!r}, which cannot be converted to {bare or base}")
        return value * factor

    return parse


def within(parser: Parser, low: float, high: float, span: str) -> Parser:
    """Add a range to a parser; ``span`` is that range in words, such as "0 and 1200 hPa"."""

    def parse(cell: str, style: Style) -> float:
        value = parser(cell, style)
        if not low - 1e-12 * abs(low) <= value <= high + 1e-12 * abs(high):
            raise ValueError(f"must lie between {span}")
        return float(value)

    return parse


def positive(parser: Parser) -> Parser:
    """Make a parser refuse zero and less."""

    def parse(cell: str, style: Style) -> float:
        if not (value := parser(cell, style)) > 1e-30 or value > 1e30:
            raise ValueError("must be a positive number")
        return float(value)

    return parse


def choice(*names: str, **spellings: Any) -> Parser:
    """Make a parser of one of some words, in any case; ``spellings`` gives more, with values."""

    def squeezed(word: str) -> str:
        return re.sub(r"[\s_\-]|\.0*$", "", word.casefold())

    meanings = {squeezed(k): v for k, v in ({name: name for name in names} | spellings).items()}

    def parse(cell: str, style: Style) -> Any:
        try:
            return meanings[squeezed(tidy(cell))]
        except KeyError:
            raise ValueError(f"is not one of {', '.join(names or spellings)}") from None

    return parse


def _sexagesimal(match: re.Match[str]) -> float:
    minutes, seconds = float(match[4]), float(match[5] or 0)
    if match[5] and not minutes.is_integer():
        raise ValueError("has both a fraction of a minute and seconds")
    for name, value in (("minutes", minutes), ("seconds", seconds)):
        # Exactly 60 seconds is what rounding leaves of 59.996.
        if value > 60 or (value == 60 and name == "minutes"):
            raise ValueError(f"has {value:g} {name}; they must be below 60")
    return (-1 if match[1] == "-" else 1) * (int(match[2]) + minutes / 60 + seconds / 3600)


def _unpacked(number: str, unit: str) -> float:
    """Read degrees from the digits of DDD.MMSS or DD.MM, which a float would not keep."""
    whole, digits = f"{abs(Decimal(number)):.10f}".split(".")
    parts = (digits[:2], f"{digits[2:4]}.{digits[4:]}")
    if unit == "dd.mm":
        parts = (f"{digits[:2]}.{digits[2:]}", "0")
    for name, part in zip(("minutes", "seconds"), parts, strict=True):
        if float(part) >= 60:
            raise ValueError(
                f"has {float(part):g} {name} as {unit.upper()}; write deg after a decimal"
            )
    size = int(whole) + float(parts[0]) / 60 + float(parts[1]) / 3600
    return -size if number.startswith("-") else size


def _angle(cell: str, style: Style, sexagesimal: float = DEGREE) -> float:
    plain = _pointed(tidy(cell), style).lower()
    if len(plain) > 60:
        raise ValueError("is not an angle")
    plain = re.sub(r"([\"'s])(\.\d+)$", r"\2\1", plain)  # 13″.20, as the old books print it
    packed = style.unit.lower() or style.angle_unit * style.in_table
    if packed in PACKED:
        if re.fullmatch(rf"[+-]? ?{_NUMBER}(e[+-]?\d\d?)?", plain):
            return _unpacked(plain.replace(" ", ""), packed) * DEGREE
        style = Style(decimal_comma=style.decimal_comma)
    stated = _ANGLE_UNITS.get(tidy(style.unit).lower()) or _factor(style.unit, "rad")
    if style.unit and stated is None and style.unit.lower() not in ("d m s", "° ′ ″", "h m s"):
        raise ValueError(f"stands under {style.unit!r}, which is not a unit of angle")
    bare = stated or (GON if style.angle_unit == "gon" and style.in_table else DEGREE)
    if match := _SEXAGESIMAL.fullmatch(plain.removesuffix(" deg")):
        if match[3]:
            return _sexagesimal(match) * _ANGLE_UNITS[match[3]]
        if bare == GON and sexagesimal == DEGREE and not plain.endswith("deg"):
            raise ValueError("is in parts, in a book kept in gon; write a decimal, or add °")
        return _sexagesimal(match) * (stated if stated in (DEGREE, HOUR) else sexagesimal)
    if match := _WITH_UNIT.fullmatch(plain):
        factor = _ANGLE_UNITS.get(match[3]) or _factor(match[3], "rad") if match[3] else bare
        if factor and math.isfinite(value := float(match[1] + match[2])):
            return value * factor
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return float(Angle(tidy(cell)).rad)
    except (ValueError, Warning, u.UnitsError, OverflowError):
        raise ValueError("is not an angle, such as 44.8037, 44 48 13.2 or 44°48.22′") from None


def angle(cell: str, style: Style) -> float:
    """Read a decimal in the book's unit, ``d m s``, ``d m.m``, or an angle with its unit."""
    return _angle(cell, style)


def right_ascension(cell: str, style: Style) -> float:
    """Read hours if sexagesimal, else degrees, even in a book kept in gon."""
    value = _angle(cell, Style(unit=style.unit, decimal_comma=style.decimal_comma), HOUR)
    if not 0 <= value <= 2 * math.pi:
        raise ValueError("must lie between 0 and 24 h; in parts, it is read as hours")
    return value


def _with_hemisphere(plus: str, minus: str, limit: int) -> Parser:
    words = "north|south|east|west|[nsew]"
    pattern = re.compile(rf"(?:({words})\.? ?)?(.*?)(?: ?(?<![a-z])({words})\.?)?", re.IGNORECASE)

    def parse(cell: str, style: Style) -> float:
        plain = tidy(cell)[:80]
        # In 44d48m13s the last letter is the seconds'; in 44d48m13sS and 44d48mS it is not.
        plain = re.sub(r"(?<=[\d.][dms])([NSEW])$", r" \1", plain, flags=re.IGNORECASE)
        match = pattern.fullmatch(plain)
        assert match is not None
        before, body, after = match.groups()
        if after in ("s", "S") and re.search(r"[mM] ?[\d.,]+[sS]$", plain):
            body, after = body + "s", None
        side = (before or after or "")[:1].upper()
        if side and (side not in (plus, minus) or (before and after)):
            raise ValueError(f"may be marked {plus} or {minus} only")
        if side and body.startswith("-"):
            raise ValueError(f"has both a minus sign and {side}")
        value = _angle(body, Style(unit=style.unit, decimal_comma=style.decimal_comma))
        if abs(value) > limit * DEGREE * (1 + 1e-15):
            raise ValueError(f"must lie within ±{limit}°")
        return -value if side == minus else value

    return parse


#: Also for declinations. A bare number is in degrees, even in a book kept in gon.
latitude = _with_hemisphere("N", "S", 90)
longitude = _with_hemisphere("E", "W", 360)


def of_station(parser: Parser) -> Parser:
    """Make a latitude or a longitude follow a book that is kept in DDD.MMSS or DD.MM."""

    def parse(cell: str, style: Style) -> float:
        follows = style.angle_unit in PACKED and not style.unit
        return float(parser(cell, replace(style, unit=style.angle_unit) if follows else style))

    return parse


circle_reading = within(
    angle, -2 * math.pi, 2 * math.pi, "−360° and 360° (400 gon: see angle_unit)"
)


def small_angle(cell: str, style: Style) -> float:
    """Read a correction or a standard error: bare, it is arcseconds in the table, refused above."""
    plain = _pointed(tidy(cell), style)
    if not re.fullmatch(rf"[+-]? ?{_NUMBER}([eE][+-]?\d+)?", plain):
        return _angle(cell, style)
    if not style.in_table and float(plain.replace(" ", "")):
        raise ValueError("needs a unit, such as arcsec, arcmin or mgon")
    return _angle(cell, Style(unit=style.unit or "arcsec"))


_SECONDS = {"s": 1.0, "sec": 1.0, "ms": 1e-3, "m": 60.0, "min": 60.0, "h": 3600.0}
_seconds = measure("s", "s", _SECONDS)


def duration(cell: str, style: Style) -> float:
    """Read seconds: ``-23.17``, ``2 min``, ``-1m23.4s``, ``0:01:23.4`` or ``0h01m23.4s``."""
    plain = _pointed(tidy(cell), style).lower()
    plain = re.sub(rf"^([+-]?) ?(\d+ ?m ?{_NUMBER} ?s?)$", r"\g<1>0h\2", plain)
    match = _SEXAGESIMAL.fullmatch(plain)
    if match and match[3] in (None, "h"):
        if not (match[3] or match[5]):
            raise ValueError(
                "may be hours and minutes or minutes and seconds; write h:m:s or 1m23s"
            )
        return _sexagesimal(match) * 3600
    return float(_seconds(cell, Style(unit=style.unit, decimal_comma=True)))


def temperature(cell: str, style: Style) -> float:
    """Read degrees Celsius, from °C, K, °F or °Ré."""
    value, unit = _number_and_unit(cell, style)
    scale = re.sub(r"deg(rees?)?|[°_ ]", "", unit.lower())
    celsius = dict.fromkeys(("", "c", "celsius"), value) | {"k": value - 273.15}
    celsius |= {"f": (value - 32) / 1.8, "re": value * 1.25, "ré": value * 1.25}
    if scale not in celsius:
        raise ValueError("is not in C, K, F or Ré")
    if not -100 <= celsius[scale] <= 70:
        raise ValueError("must lie between −100 and 70 °C")
    return celsius[scale]


def humidity(cell: str, style: Style) -> float:
    """Read a fraction. A bare number above 1 is a percentage."""
    value, unit = _number_and_unit(cell, style)
    fraction = value / 100 if unit or value > 1 else value
    if unit not in ("", "%", "percent") or not 0 <= fraction <= 1:
        raise ValueError("must lie between 0 and 100 %")
    return fraction


_MM_HG = 1.33322387
_hectopascals = measure(
    "hPa",
    "hPa",
    dict.fromkeys(("hpa", "mb", "mbar"), 1.0)
    | dict.fromkeys(("mmhg", "mm hg", "torr"), _MM_HG)
    | {"inhg": 25.4 * _MM_HG, "kpa": 10.0, "pa": 0.01},
)


def pressure(cell: str, style: Style) -> float:
    """Read hectopascals; zero stands for no refraction."""
    value = float(_hectopascals(cell, style))
    if value and not 200 <= value <= 1200:
        raise ValueError("must lie between 200 and 1200 hPa, or be 0 for no refraction")
    return value


metres = measure("m", "m", dict.fromkeys(("ft", "feet"), 0.3048) | {"metres": 1.0, "meters": 1.0})
yes_or_no = choice(yes=True, no=False, true=True, false=False, on=True, off=False)
