"""Reading dates as people write them."""

import re
from typing import NamedTuple

from geodetic_astronomy._core.dates import DAY
from geodetic_astronomy.time.calendars import _MONTHS, astronomical_year

_ERA = re.compile(r"(?<![a-z])(b\.?c\.?(?:e\.?)?|a\.?d\.?|c\.?e\.?)(?![a-z])")
_DAY = r"(?P<day>\d{1,2})(?P<part>\.\d+)?"
_YEAR = r"(?P<year>[-+]?\d{1,5})"
_NAME = r"(?P<month>[a-z]{3,})\.?"
_SECONDS = r"(?P<second>\d{1,2}(?:\.\d*)?)"
_DATES = (
    rf"{_YEAR}-(?P<month>\d\d?)-{_DAY}",
    rf"{_YEAR} {_NAME} {_DAY}",
    rf"{_DAY} {_NAME} {_YEAR}",
    rf"{_NAME} {_DAY} {_YEAR}",
)
_CLOCKS = (
    rf"(?P<hour>\d\d?):(?P<minute>\d\d?)(?::{_SECONDS})?",
    rf"(?P<hour>\d\d?)h ?(?:(?P<minute>\d\d?)m ?(?:{_SECONDS}s)?)?",
)
_FORMS = [re.compile(rf"{date}(?:[ t]{clock})?", re.ASCII) for date in _DATES for clock in _CLOCKS]


class Written(NamedTuple):
    """A date that has been read but not yet checked against a calendar."""

    year: int
    month: int
    day: int
    #: Since the day's start; None if the text has no time.
    seconds: float | None
    #: Whether the seconds were written as 60 and a fraction.
    leap: bool


def _month(word: str, text: str) -> int:
    if word.isdigit():
        return int(word)
    for number, name in enumerate(_MONTHS, start=1):
        if name.lower().startswith(word):
            return number
    raise ValueError(f"{text!r} is not a date: {word!r} is not a month")


def _time_of_day(found: re.Match[str], text: str) -> tuple[float | None, bool]:
    if found["hour"] is None:
        return (float(found["part"]) * DAY if found["part"] else None), False
    if found["part"]:
        raise ValueError(f"{text!r} has both a fraction of a day and a time")
    hour, minute, second = (float(found[name] or 0) for name in ("hour", "minute", "second"))
    if hour > 23 or minute > 59 or second >= 61:
        raise ValueError(f"{text!r} is not a time: hours run to 23, minutes and seconds to 59")
    return hour * 3600 + minute * 60 + second, second >= 60


def read_date(text: str) -> Written:
    """Read 1896-11-01 20:20:30, 1967 BC May 6 16h40m, 6 May 1896 or 1896 Nov 1.3476."""
    plain = text.lower().replace("−", "-").replace(",", " ")
    eras = [word.replace(".", "") for word in _ERA.findall(plain)]
    # In "4 BC Mar 13" and "27 Sep AD 14" the era marks the year.
    marked = re.search(rf"^\s*(\d+)\s*{_ERA.pattern}|{_ERA.pattern}\s*(\d+)(?![\d:h])", plain)
    plain = " ".join(_ERA.sub(" ", plain).split())
    matches = [found for form in _FORMS if (found := form.fullmatch(plain))]
    if not matches or len(eras) > 1:
        raise ValueError(
            f"{text!r} is not a date and time, such as 1896-11-01 20:20:30 or 1967 BC May 6 16:40"
        )
    # In "44 March 15 BC" and "15 March 44 BC" the year is the number that cannot be a day.
    matches = [found for found in matches if 1 <= int(found["day"]) <= 31] or matches
    if marked:
        matches = [each for each in matches if each["year"] == (marked[1] or marked[4])] or matches
    found = matches[0]
    if len({(each["year"], each["day"]) for each in matches}) > 1 or (
        len(found["year"]) < 3 and not eras
    ):
        raise ValueError(f"{text!r} leaves the year in doubt: write it with four digits")
    year = astronomical_year(int(found["year"]), eras[0]) if eras else int(found["year"])
    return Written(
        year, _month(found["month"], text), int(found["day"]), *_time_of_day(found, text)
    )
