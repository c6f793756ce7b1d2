"""The ordinary slips that run through a whole book, each as another way to read it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import erfa
import numpy as np

from geodetic_astronomy._core.dates import DAY, MJD_ZERO
from geodetic_astronomy._core.quantities import Floats, wrap
from geodetic_astronomy.fieldbook._adjusting._outcome import Outcome
from geodetic_astronomy.fieldbook._reading import _values
from geodetic_astronomy.fieldbook._reading._book import Book, in_rows
from geodetic_astronomy.fieldbook._reading._sheet import Key
from geodetic_astronomy.fieldbook._reading._stamps import Stamp, date_text, zone_text
from geodetic_astronomy.fieldbook._reading._values import Style
from geodetic_astronomy.fieldbook._reporting._layout import LATITUDE, LONGITUDE, Layout
from geodetic_astronomy.time._clock import SIDEREAL_RATE

_ZONES = 3600 * np.array([*range(-12, 15), -9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 9.5, 10.5])
_READINGS = ("horizontal", "angle", "zenith", "altitude", "reading")
_STATION = ("latitude", "longitude", "geodetic_latitude", "geodetic_longitude")
_SIDES = (("left", "centre", "right"), ("lower", "centre", "upper"))
_DECIMAL = re.compile(r"(?i)[nsew+\-−]? ?\d+[.,](\d+) ?[nsew]?")
# A refused book is tried in every zone, which takes too long beyond so many rows.
_LONG = 3000


class Misreading(NamedTuple):
    """A slip that the book may have, and the book without it."""

    id: str
    cause: str
    #: What to change, to follow "With".
    change: str
    book: Book
    #: The logarithm of the odds for it, before any fit.
    odds: float
    rows: Floats = ()


def _lessened(outcome: Outcome, shifts: Floats) -> Floats:
    """Give the part of the sum of squares that remains after each change of the computed values."""
    fit = outcome.fit.adjustment
    before, after = (
        (each / fit.sigma) ** 2
        for each in (fit.residuals, fit.residuals - fit.leftover(shifts.T).T)
    )
    # The rows that were left out may be blunders, or the very ones that show the slip.
    return np.minimum(
        *(after @ rows / (before @ rows + 1e-300) for rows in (fit.used, fit.used | True))
    )


def _promising(outcome: Outcome, turns: Floats) -> Floats:
    """Give the indices of the few changes of the hour angles that are worth a whole reduction."""
    if outcome.turn is not None:
        left = np.abs(wrap(turns - outcome.turn))
        return np.flatnonzero(left < min(np.radians(1.5), abs(outcome.turn)))
    if outcome.turned is None:
        return np.arange(0)
    rest = np.nan_to_num(_lessened(outcome, outcome.turned(turns)), nan=np.inf)
    # What the Sun's declination does in those hours is left out here, so the bar is low.
    return np.array([each for each in np.argsort(rest)[:3] if rest[each] < 0.8], dtype=int)


def _with_key(book: Book, name: str, text: str) -> str:
    return f"'# {name}: {text}'" + (f" in {book.where[name]}" if name in book.where else "")


def _zones(book: Book, outcome: Outcome | None) -> Iterator[Misreading]:
    if not np.any(book.filled("time")) or book.key("time_scale") not in ("utc", "ut1"):
        return
    stamps = book.column("time")
    own = stamps[book.filled("time"), 2][0]
    now = book.key("time_zone") if np.isnan(own) else own
    steps = np.unique([*(_ZONES - now), -1800, 1800])
    steps = steps[steps != 0]
    if outcome is not None:
        steps = steps[_promising(outcome, -2 * np.pi * steps / DAY)]
    elif len(book) > _LONG:
        return
    for step in steps:
        text = zone_text(now + step)
        change = _with_key(book, "time_zone", text) if np.isnan(own) else f"{text} after the times"
        other = book.reread(
            {"time_zone": book.key("time_zone") + step}, {"time": stamps + np.array([0, 0, step])}
        )
        likely = abs(step) == 3600 or (now == 0 and _is_near(book, step))
        odds = -3.0 if likely else -5.0 if abs(step) in (1800, DAY / 2) else -6.5
        yield Misreading("time-zone", "The clock's zone may be wrong.", change, other, odds)


def _is_near(book: Book, zone: float) -> bool:
    """Tell whether a zone is one that the station may keep."""
    stated = [book.key(name) for name in _STATION[1::2] if book.has_key(name)]
    return bool(stated) and abs(wrap(2 * np.pi * zone / DAY - stated[0])) < np.radians(35)


def _signs(book: Book, layout: Layout, outcome: Outcome | None) -> Iterator[Misreading]:
    """Turn the station's signs. With an ``outcome``, nothing is amiss and most are not tried."""
    for name, kind in (("longitude", LONGITUDE), ("latitude", LATITUDE)):
        keys = {key: -book.key(key) for key in (name, f"geodetic_{name}") if book.has_key(key)}
        if outcome is not None and keys:
            turn = 2 * np.array([*keys.values()][:1])
            on_sun = outcome.limbs is not None and outcome.turned is not None
            if not (len(_promising(outcome, turn)) if name == "longitude" else on_sun):
                continue
        if any(keys.values()):
            lines = (
                _with_key(book, key, layout.value(np.degrees(value), kind, np.nan))
                for key, value in keys.items()
            )
            cause = f"The {name} may have the wrong sign."
            yield Misreading(f"{name}-sign", cause, " and ".join(lines), book.reread(keys), -3.5)


def _redated(book: Book, changed: Floats, rows: Floats = True) -> Book:
    """Change the days of the marked rows; with all the rows, those of the keys too."""
    columns = {
        name: book.column(name).copy() for name in ("time", "date") if book.filled(name).any()
    }
    for days in (column.reshape(len(book), -1)[:, 0] for column in columns.values()):
        chosen = np.isfinite(days) & rows
        days[chosen] = changed(days[chosen])
    keys = {}
    for name in ("date", "fix_time", "clock_epoch") if rows is True else ():
        if book.has_key(name):
            value = book.key(name)
            day = value.day if isinstance(value, Stamp) else value
            day = float(changed(np.array([day]))[0]) if np.isfinite(day) else day
            keys[name] = value._replace(day=day) if isinstance(value, Stamp) else day
    return book.reread(keys, columns)


def _swapped(days: Floats) -> Floats:
    year, month, day, _, _ = erfa.ufunc.jd2cal(MJD_ZERO, days)
    return np.where(day <= 12, erfa.ufunc.cal2jd(year, np.minimum(day, 12), month)[1], np.nan)


def _dates(book: Book, outcome: Outcome | None) -> Iterator[Misreading]:
    """Change the dates. With an ``outcome``, nothing is amiss and most changes are not tried."""
    if "time" not in book.method.columns or not len(days := book.days()):
        return
    others = _swapped(days)
    swaps = book.key("calendar") == "gregorian" and np.all(np.isfinite(others))
    # For stars another date is another hour angle, unless the book's own dates move apart.
    if swaps and outcome is not None and outcome.limbs is None and not np.ptp(others - days):
        swaps = len(_promising(outcome, 2 * np.pi * (SIDEREAL_RATE - 1) * (others - days)[:1]))
    if swaps and np.any(others != days):
        change = f"the date {date_text(others[0])} for {date_text(days[0])}"
        if book.has_key("date_order"):
            order = {"dmy": "mdy", "mdy": "dmy"}[book.key("date_order")]
            change = f"{_with_key(book, 'date_order', order)}, that is {change},"
        cause = "Day and month may be swapped."
        yield Misreading("day-month", cause, change, _redated(book, _swapped), -4.0)
    for step in (-1, 1) if outcome is None else ():
        change = f"the date {date_text(days[0] + step)} for {date_text(days[0])}"
        other = _redated(book, lambda days, step=step: days + step)
        yield Misreading("date", "The date may be a day out.", change, other, -5.0)


def _midnight(book: Book) -> Iterator[Misreading]:
    if not np.any(timed := book.filled("time")) or book.key("time_scale").endswith("sidereal"):
        return
    rows = np.flatnonzero(timed)
    apart = np.where(book.filled("date"), book.column("date"), np.nan)
    days = np.fmin(book.column("time")[:, 0], apart)[rows]
    seconds = book.column("time")[rows, 1]
    known = np.isfinite(days)
    above = np.append(book.key("date") or np.nan, days)
    above = above[np.maximum.accumulate(np.where(np.isfinite(above), np.arange(len(above)), 0))]
    back = np.append(False, np.diff(seconds) < -DAY * 0.7) & known & (days == above[:-1])
    if np.any(back):
        since = np.maximum.accumulate(np.where(back, np.arange(len(rows)), -1))
        late = rows[(since >= 0) & (days == days[since]) & (seconds < DAY / 2)]
        yield Misreading(
            "midnight",
            f"The clock goes back by nearly a day in {in_rows(rows[back])}, as if the date was not "
            "advanced at midnight.",
            f"the next day's date in {in_rows(late)}",
            _redated(book, lambda days: days + 1, np.isin(np.arange(len(book)), late)),
            3.0,
            late,
        )


def _chance_of_digits(cells: list[str], unit: str) -> float | None:
    """Give the logarithm of the chance that decimals pass for minutes and seconds, if all do."""
    fractions = set()
    for cell in cells:
        if match := _DECIMAL.fullmatch(cell):
            if match[1][0] > "5" or (unit == "ddd.mmss" and match[1][2:3] > "5"):
                return None
            fractions.add(match[1].rstrip("0"))
    if not (fractions := fractions - {""}):
        return None
    # Readings that are close to each other begin alike, and count once.
    count = len({each[0] for each in fractions})
    if unit == "ddd.mmss":
        count += len({each[:3] for each in fractions if len(each) > 2})
    return float(np.log(0.6) * count)


def _bare_station(book: Book) -> list[Key]:
    keys = (key for key in book.sheet.keys if key.name in _STATION and book.has_key(key.name))
    return [key for key in keys if not key.unit and _DECIMAL.fullmatch(key.text)]


def _station_units(book: Book, layout: Layout) -> Iterator[Misreading]:
    bare, now = _bare_station(book), book.key("angle_unit")
    unit = "deg" if now in _values.PACKED else _values.PACKED[layout.in_minutes]
    chance = 0.0 if unit == "deg" else _chance_of_digits([key.text for key in bare], unit)
    if not bare or chance is None:
        return
    keys, lines = {}, []
    for name, text, *_ in bare:
        north = name.endswith("latitude")
        keys[name] = (_values.latitude if north else _values.longitude)(text, Style(unit=unit))
        value = layout.value(np.degrees(keys[name]), LATITUDE if north else LONGITUDE, np.nan)
        lines.append(_with_key(book, name, value))
    cause = f"The station's numbers may be in {unit.upper()}, not in decimals."
    if unit == "deg":
        cause, chance = f"The station's numbers may be decimals, not {now.upper()}.", -2.5
    yield Misreading("ddd-mmss", cause, " and ".join(lines), book.reread(keys), -3.5 - chance)


def _in_unit(book: Book, unit: str, marked: list[Key]) -> Iterator[Book]:
    """Read the book in another unit, if it can be, with ``deg`` after the ``marked`` keys."""
    keys = [key._replace(unit="deg") if key in marked else key for key in book.sheet.keys]
    keys = [*(key for key in keys if key.name != "angle_unit"), Key("angle_unit", unit, "")]
    try:
        other = book.reparsed(replace(book.sheet, keys=keys))
    except ValueError:
        return
    yield other


def _reading_units(book: Book, amiss: bool) -> Iterator[Misreading]:
    now, bare, columns = book.key("angle_unit"), _bare_station(book), book.sheet.columns
    places = [k for k, (name, unit) in enumerate(columns) if name in _READINGS and not unit]
    cells = [cell for place in places for cell in book.sheet.cells[place] if cell]
    for unit in _values.PACKED if now == "deg" else ():
        if (chance := _chance_of_digits(cells, unit)) is not None:
            cause = f"The readings seem to be in {unit.upper()}, not in decimals."
            change = _with_key(book, "angle_unit", unit)
            for other in _in_unit(book, unit, []):
                yield Misreading("ddd-mmss", cause, change, other, -3.0 - chance)
            change += ", and deg after the station's numbers,"
            for other in _in_unit(book, unit, bare) if bare else ():
                yield Misreading("ddd-mmss", cause, change, other, -3.5 - chance)
    if amiss and now in ("deg", "gon") and cells and all(map(_DECIMAL.fullmatch, cells)):
        unit = "gon" if now == "deg" else "deg"
        cause, change = "The unit of angle may be wrong.", _with_key(book, "angle_unit", unit)
        for other in _in_unit(book, unit, []):
            yield Misreading("angle-unit", cause, change, other, -4.0)


def _limbs(book: Book, outcome: Outcome, amiss: bool) -> Iterator[Misreading]:
    if outcome.limbs is None:
        return
    axis, shift, from_centre = outcome.limbs
    disc, limbs = shift != 0, book.column("limb")
    now, radii = limbs[disc, axis], from_centre[disc] / shift[disc]
    choices = [-now, 0 * now - 1, 0 * now + 1, 0 * now]
    if "face" in book.method.columns:
        choices += [side * (3 - 2 * book.column("face")[disc]) for side in (-1, 1)]
    if abs(np.ptp(radii) - 2) < 0.3:  # the readings themselves fall on the two sides of the disc
        choices.append(np.where(radii > radii.min() + 1, 1, -1))
    for sides in {each.tobytes(): each for each in choices if np.any(each != now)}.values():
        changed = limbs.copy()
        changed[disc, axis] = sides
        moved = ((changed - limbs)[:, axis] * shift)[np.newaxis]
        if amiss or _lessened(outcome, moved)[0] < 0.8:
            rows = np.flatnonzero(disc)
            parts = (
                f"{_SIDES[axis][side + 1]} in {in_rows(rows[(sides == side) & (sides != now)])}"
                for side in np.unique(sides[sides != now])
            )
            cause = "The limbs may be wrong." if np.any(now) else "The limbs may be missing."
            odds = -3.5 if np.any(now) else -2.5
            other = book.reread({}, {"limb": changed})
            yield Misreading(
                "limb", cause, f"the limb {' and '.join(parts)}", other, odds, rows[sides != now]
            )


def _has_pattern(outcome: Outcome) -> bool:
    """Tell whether the residuals of a long book are more alike, star by star, than noise is."""
    fit, stars = outcome.fit.adjustment, outcome.fit.observations.kin.get("star")
    if fit.degrees_of_freedom < 200 or stars is None:
        return True
    chosen = fit.used & (stars >= 0)
    residuals = (fit.residuals / fit.sigma)[chosen][np.argsort(stars[chosen], kind="stable")]
    return bool(np.mean(np.diff(residuals) ** 2) < 1.7 * np.mean(residuals**2))


def misreadings(book: Book, outcome: Outcome | None) -> Iterator[Misreading]:
    """Give the slips that are worth a trial; ``outcome`` is None for a book that was refused."""
    layout = Layout(in_minutes=book.method.name == "fix")
    amiss = outcome is None or bool(book.doubts) or outcome.away > np.radians(1)
    yield from _midnight(book)
    if outcome is not None and not amiss and not _has_pattern(outcome):
        yield from (each for each in _reading_units(book, amiss) if each.odds > 0)
        return
    amiss = amiss or book.by_day
    yield from _reading_units(book, amiss)
    yield from _station_units(book, layout)
    if outcome is not None:
        yield from _limbs(book, outcome, amiss or not np.all(outcome.fit.adjustment.used))
    if "branch" in book.method.keys:  # the stars tell the time
        return
    yield from _signs(book, layout, None if amiss else outcome)
    yield from _dates(book, None if amiss else outcome)
    yield from _zones(book, outcome)
