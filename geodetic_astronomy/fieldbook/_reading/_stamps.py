"""Dates and clock readings, in the spellings that cannot be mistaken."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from geodetic_astronomy.fieldbook._reading._values import Style, tidy
from geodetic_astronomy.time.calendars import _calendar, _checked_day_number

_DAY_NUMBER_OF_MJD_ZERO = 2400001
_MONTHS = "january february march april may june july august september october november december"
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DATE = re.compile(
    _WEEKDAY + r"(\d{8}(?=[t ]|$)|\d{1,4}([-/])\d\d?\2\d{1,4}|\d{1,4}\. ?\d\d?\. ?\d{1,4}\.?"
    r"|\d{1,4}(?:st|nd|rd|th)?[-/. ]*(?:[a-z]{3,9}|[ivx]{1,2})[-/., ]+\d{1,4}\.?"
    r"|[a-z]{3,9}[-/. ]+\d\d?(?:st|nd|rd|th)?[-/, ]+\d{2,4})(?:$|,? ?t ?|,? (?:at )?|_)"
)
_ZONE = r"(z|ut|(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|utc|gmt)"
_CLOCK = re.compile(
    r"(\d\d?)(?: ?h ?|[: ]|\.(?=\d\d\.))(\d\d?)(?:(?: ?m ?|[:. ])(\d\d?(?:\.\d*)?) ?s?| ?m)?"
    rf" ?(?:([ap])\.?m\.?)? ?{_ZONE}?"
)
_COMPACT = re.compile(rf"(\d\d)(\d\d)(\d\d(?:\.\d*)?)() ?{_ZONE}?")
_DAY_OR_MONTH = re.compile(r"\W*(\d\d?)[-/.] ?(\d\d?)[-/.] ?\d{4}")


class Stamp(NamedTuple):
    """A reading as written. What it does not state is NaN."""

    #: The modified Julian date of its midnight.
    day: float
    seconds: float
    #: Seconds east of Greenwich.
    offset: float


def date_order(cells: Iterable[str]) -> str:
    """Tell from a day above 12 whether a book puts the day or the month first."""
    found = set()
    for start in {cell[:14] for cell in cells}:
        if (match := _DAY_OR_MONTH.match(start)) and (int(match[1]) > 12) != (int(match[2]) > 12):
            found.add("dmy" if int(match[1]) > 12 else "mdy")
    return found.pop() if len(found) == 1 else ""


def lack_seconds(cells: Iterable[str]) -> bool:
    """Tell whether three or more readings all end with their minutes."""
    count = 0
    for cell in cells:
        if not re.search(r"(?:^|[ tT])\d\d?:\d\d(?: ?[apAP][mM])?$", cell):
            return False
        count += 1
    return count >= 3


def _month(word: str) -> int:
    for number, name in enumerate(_MONTHS.split(), 1):
        if word == _ROMAN[number - 1] or (len(word) > 2 and name.startswith(word)):
            return number
    raise ValueError(f"has the unknown month {word!r}")


@lru_cache(maxsize=1024)
def _day(text: str, order: str, calendar: str) -> int:
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    if len(parts) == 1:
        parts = [text[:4], text[4:6], text[6:]]
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif len(parts[2]) != 4:
        raise ValueError("is an ambiguous date: write the year in four digits, as in 2024-09-18")
    else:
        day, month, year = parts
        if day.isdigit() and month.isdigit() and not order:
            # Dates with points have the day first wherever they are written.
            if int(day) != int(month) and max(int(day), int(month)) <= 12 and "." not in text:
                raise ValueError(
                    "is an ambiguous date: write it as year-month-day, "
                    "or add '# date_order: dmy' or '# date_order: mdy'"
                )
            if int(month) > 12:
                raise ValueError("has the month first, but other dates have the day first")
        if not day.isdigit() or (order == "mdy" and month.isdigit()):
            day, month = month, day
    number = int(month) if month.isdigit() else _month(month)
    try:
        found = _checked_day_number(int(year), number, int(day), _calendar(calendar))
    except ValueError:
        raise ValueError("is not a day of the calendar") from None
    return int(found) - _DAY_NUMBER_OF_MJD_ZERO


def zone_offset(cell: str, style: Style) -> float:
    """Read ``+02:00``, ``UTC-5`` or ``Z`` as seconds east of Greenwich."""
    match = re.fullmatch(
        r"(?:z|utc?|gmt)? ?(?:([+-]?)(\d\d?)(?::?([0-5]\d))?(?: ?h)?)?", tidy(cell).lower()
    )
    if not match or int(match[2] or 0) > 14:
        raise ValueError("has no offset from Greenwich such as +02:00, of 14 hours at most")
    return (-1 if match[1] == "-" else 1) * (int(match[2] or 0) * 3600 + int(match[3] or 0) * 60.0)


def zone_text(seconds: float) -> str:
    """Spell an offset from Greenwich as `zone_offset` reads it."""
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    return f"{'-' if seconds < 0 else '+'}{hours:02d}:{minutes:02d}"


def date_text(day: float, calendar: str = "gregorian") -> str:
    """Spell a modified Julian date with the month as a word, which cannot be taken for the day."""
    year, month, number = _calendar(calendar).date(int(day) + _DAY_NUMBER_OF_MJD_ZERO)
    return f"{int(number)} {_MONTHS.split()[int(month) - 1].capitalize()} {int(year)}"


def implied_keys(label: str) -> dict[str, str] | None:
    """Give the keys that the brackets in ``time (UTC+2)`` amount to; None if it is not clear."""
    text = tidy(label).lower()
    if re.fullmatch(r"[ymdhs][ymdhst :./\-]*|iso ?(8601)?|24 ?h|", text):
        order = re.match(r"(d)d?\W?m|(m)m?\W?d", text)
        return {"date_order": "dmy" if order[1] else "mdy"} if order else {}
    if text in ("ut", "gmt"):  # which may mean UTC or UT1
        return {"time_zone": "0"}
    if re.fullmatch(_ZONE, text):
        return {"time_zone": text} | ({"time_scale": "utc"} if text.startswith("utc") else {})
    return {"time_scale": "ut1"} if text == "ut1" else None


def _time_of_day(text: str, style: Style) -> tuple[float, float]:
    match = _CLOCK.fullmatch(text) or _COMPACT.fullmatch(text)
    if re.fullmatch(r"\d{5}\.\d+|0\.\d+", text):
        raise ValueError(
            "seems a spreadsheet's number of a day; format the column as date and time"
        )
    if not match:
        raise ValueError("is not a time, such as 2024-09-18T19:01:30.6 or 19:01:30.6")
    if re.fullmatch(r"\d+[: ]\d+\.\d*", text):
        raise ValueError(
            "lacks the hours or the seconds; a spreadsheet may have cut the time short"
        )
    hours, minutes, seconds = int(match[1]), int(match[2]), float(match[3] or 0)
    if match[4]:
        if not 1 <= hours <= 12:
            raise ValueError(f"has {hours} hours with AM or PM")
        hours = hours % 12 + 12 * (match[4] == "p")
    # Only the last minute of a day can have a leap second.
    limits = ("hours", hours, 24), ("minutes", minutes, 60)
    for name, value, limit in (*limits, ("seconds", seconds, 60 + ((hours, minutes) == (23, 59)))):
        if value >= limit:
            raise ValueError(f"has {value:g} {name}; they must be below {limit - limit % 12}")
    offset = zone_offset(match[5], style) if match[5] else math.nan
    return hours * 3600 + minutes * 60 + seconds, offset


def _stamp(cell: str, style: Style) -> Stamp:
    text = re.sub(r"(?<=\d),(?=\d)", ".", tidy(cell).lower())
    if len(text) > 80:
        raise ValueError("is not a date or a time")
    if not (match := _DATE.match(text)):
        return Stamp(math.nan, *_time_of_day(text, style))
    rest = text[match.end() :]
    time = _time_of_day(rest, style) if rest else (math.nan, math.nan)
    return Stamp(_day(match[1], style.date_order, style.calendar), *time)


def stamp(cell: str, style: Style) -> Stamp:
    """Read a time of day, with or without its date and its offset from Greenwich."""
    found = _stamp(cell, style)
    if math.isnan(found.seconds):
        raise ValueError("has no time of day")
    return found


def date(cell: str, style: Style) -> float:
    """Read a date alone, as a modified Julian date."""
    if not _DATE.match(tidy(cell).lower()):
        raise ValueError("is not a date, such as 2024-09-18")
    found = _stamp(cell, style)
    if found.seconds > 0:
        raise ValueError("has a time of day, which belongs in the column time")
    return found.day
