"""A catalogue's right ascension and declination, also if split: RAh, RAm, RAs; DE-, DEd, DEm."""

import re

import astropy.units as u
import numpy as np

from geodetic_astronomy._core.quantities import Floats, warn_if
from geodetic_astronomy.exceptions import GeodeticAstronomyWarning
from geodetic_astronomy.observing._catalogue_tables.columns import Columns
from geodetic_astronomy.observing._catalogue_tables.headings import (
    STEMS,
    bare,
    heading,
    plain,
    tag,
    texts,
)

# The endings of the parts, and how many make an hour or a degree. The CDS has tenths too.
_PARTS = {
    "m|(arc)?min(ute)?s?": 60,
    "dm": 600,
    "s|(arc)?sec(ond)?s?": 3600,
    "ds": 36_000,
    "cs": 360_000,
}
_SOUTH, _NORTH = {"-", "−", "–", "-1", "s", "south"}, {"", "+", "1", "+1", "n", "north"}


def _sibling(found: Columns, quantity: str, ending: str) -> str:
    """Find the column of the same coordinate and equinox that has an ending."""
    own, pattern = tag(found.name(quantity)), f"{STEMS[quantity]}(?:{ending})"
    names = (name for name in found.table.colnames if tag(name) == own)
    return next((name for name in names if re.fullmatch(pattern, bare(name))), "")


def _sign_column(found: Columns) -> str:
    stem = STEMS["dec"]
    signs = [
        name
        for name in found.table.colnames
        if re.fullmatch(rf"{stem}[-±](?:[jb]?\d{{4}})?", name.lower())
        or re.fullmatch(rf"(?:{stem})?(?:sign|sgn)(?:{stem})?", bare(name))
    ]
    own = [name for name in signs if tag(name) == tag(found.name("dec"))]
    return next(iter(own or [name for name in signs if not tag(name)]), "")


def _part(found: Columns, name: str, per_whole: float, in_hours: bool) -> Floats:
    """Read a part as a fraction of the whole's unit."""
    values, unit = found.numbers(name)[0], found.unit_of(name)
    if unit is not None and unit.is_equivalent(u.h):
        per_whole = u.h.to(unit)
    elif unit is not None and unit.is_equivalent(u.deg):
        per_whole = (u.hourangle if in_hours else u.deg).to(unit)
    values = values / per_whole
    found.refuse(np.abs(values) > 1 + 1e-12, name, "must not exceed an hour or a degree")
    return values


def _joined(found: Columns, quantity: str, whole: Floats) -> tuple[Floats, bool]:
    """Add the minutes, the seconds and the sign to a coordinate; also tell if it had parts."""
    name, parts = found.name(quantity), []
    # Beside a split angle there may be a decimal one.
    first = _sibling(found, quantity, "h" if quantity == "ra" else "d")
    if first in ("", name) and not np.any(whole % 1 > 0):
        in_hours = quantity == "ra" and "deg" not in plain(name)
        for ending, per_whole in _PARTS.items():
            if column := _sibling(found, quantity, ending):
                values = _part(found, column, per_whole, in_hours)
                parts.append(values if per_whole < 3600 else np.nan_to_num(values))
    south = np.signbit(whole) | np.any(np.less(parts, 0), axis=0)
    if sign := _sign_column(found) if quantity == "dec" else "":
        cells = np.char.lower(texts(found.table[sign]))
        found.refuse(~np.isin(cells, [*_SOUTH, *_NORTH]), sign, "must be + or -, N or S")
        contrary = south & np.isin(cells, [*_NORTH - {""}])
        found.refuse(contrary, sign, f"contradicts the minus sign in {name!r}")
        south = south | np.isin(cells, [*_SOUTH])
    elif parts and quantity == "dec" and found.table[name].dtype.kind in "iu":
        warn_if(
            np.any(whole == 0) and not np.any(south & (whole == 0)),
            f"Column {name!r} holds integers, which cannot be −0, so the stars within a degree of "
            "the equator are taken as northern. Give the signs in a column 'DE-'.",
            GeodeticAstronomyWarning,
        )
    total = np.abs(whole) + sum(map(np.abs, parts))
    return np.where(south, -total, total), bool(parts)


def degrees(found: Columns, quantity: str) -> Floats:
    """Read the right ascension or the declination."""
    name, unit = found.name(quantity), found.unit(quantity)
    values, marks = found.numbers(name)
    values, in_parts = _joined(found, quantity, values)
    marks |= {":"} if in_parts else set()
    if marks & {"d", "°", "h"}:
        unit = u.hourangle if "h" in marks else u.deg
    elif unit is None:
        name_alone = bare(name) + plain(heading(name)[1])
        if "deg" in plain(name):
            unit = u.deg
        elif "rad" in plain(name):
            unit = u.rad
        elif quantity == "ra" and (marks or re.search("hour|hms|(ra|on|ha)hr?$", name_alone)):
            unit = u.hourangle
        elif quantity == "dec" or np.any(values > 24) or np.all(np.isnan(values)):
            unit = u.deg
        else:
            raise ValueError(
                f"Column {name!r} could be in hours or in degrees: give units={{'ra': 'deg'}} "
                "or units={'ra': 'hourangle'}"
            )
    values = found.converted(values, unit, u.deg, quantity)
    limit = 90 if quantity == "dec" else 360
    found.refuse(np.abs(values) > limit + 1e-12, name, f"must lie within ±{limit}°")
    return np.clip(values, -limit, limit)
