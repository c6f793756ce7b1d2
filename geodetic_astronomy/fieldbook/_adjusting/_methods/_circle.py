"""What the methods with a theodolite share: levels, sets, faces and the mark."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from geodetic_astronomy._core.adjustment import Groups
from geodetic_astronomy._core.blunders import standardized
from geodetic_astronomy._core.quantities import ARCSEC, Floats, wrap
from geodetic_astronomy.earth.vertical import _deflection, _to_normal
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.fieldbook._adjusting import _sky
from geodetic_astronomy.fieldbook._adjusting._fit import (
    Fit,
    Observations,
    fit_chosen,
    fit_linear,
    weights,
)
from geodetic_astronomy.fieldbook._adjusting._outcome import Outcome, Result, unknown
from geodetic_astronomy.fieldbook._reading import _fields, _values
from geodetic_astronomy.fieldbook._reading._book import Book, Field, listed
from geodetic_astronomy.fieldbook._reporting._layout import AZIMUTH, SMALL
from geodetic_astronomy.instruments.theodolite import (
    _limb_in_azimuth,
    _reading_error,
    _reading_error_first_order,
)
from geodetic_astronomy.observing._sight import Sight

# No collimation is so large: the circle was turned between the faces.
_TURNED = 600 * ARCSEC
LEVEL_KEYS = {"level_value": Field(_fields.correction)}
_END = Field(_values.number)
#: For horizontal directions: the tilt of the horizontal axis, or the ends of its bubble.
CROSS_LEVEL_COLUMNS = {
    "level": Field(_fields.correction, 0.0),
    "level_left": _END,
    "level_right": _END,
}
#: For zenith distances: their correction, or the ends of the bubble along the line of sight.
ALTITUDE_LEVEL_COLUMNS = {
    "level": CROSS_LEVEL_COLUMNS["level"],
    "level_back": _END,
    "level_front": _END,
}

DIRECTION_KEYS = LEVEL_KEYS | {
    "collimation": Field(_fields.correction, 0.0),
    "axis_tilt": Field(_fields.correction, 0.0),
}
DIRECTION_COLUMNS = (
    _fields.SET_COLUMNS
    | CROSS_LEVEL_COLUMNS
    | {
        "horizontal": Field(_values.circle_reading),
        "angle": Field(_values.circle_reading),
        "zenith": Field(_values.circle_reading),
        "altitude": Field(_values.circle_reading),
    }
)


def level(book: Book, high: str, low: str) -> Floats:
    """Give the tilt of each row. The ends of the bubble count outwards from the level's middle."""
    read = book.filled(high) | book.filled(low)
    if not np.any(read):
        return book.column("level")
    book.refuse_where(read & book.filled("level"), "level", f"{high} and {low} give it already")
    value = book.need_key("level_value", "the ends of the bubble need the value of a division")
    tilt = (book.need(high, read) - book.need(low, read)) / 2 * value
    return np.where(read, tilt, book.column("level"))


def face_signs(book: Book, rows: Floats = True) -> Floats:
    """Give +1 for face 1 and −1 for face 2. If any row states its face, the marked ones must."""
    if np.any(book.filled("face")):
        book.need("face", rows)
    return 3 - 2 * book.column("face")


def sets(book: Book) -> Floats:
    """Give each row the number of its set, from zero. An empty cell continues the set above."""
    filled = book.filled("set")
    names = book.column("set")[np.maximum.accumulate(np.where(filled, np.arange(len(book)), 0))]
    if np.any(filled[1:] & filled[:-1] & (names[1:] == names[:-1])):
        book.need("set")  # the book names the set in every row, so a gap is a slip
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    return np.array([numbers[name] for name in names])


def marks(book: Book) -> Floats:
    """Mark the rows whose target is the mark."""
    names = {"mark", str(book.key("mark") or "mark").casefold()}
    found = np.array([name.casefold() in names for name in book.column("target")])
    if np.all(found):
        raise NoSolutionError("Every row is of the mark; add pointings at a star or the Sun")
    # A mark under another name would otherwise show up as a missing time, or a set without a mark.
    if not np.any(book.filled("ra")):
        _sky.named_targets(book, np.flatnonzero(~found), " If it is the mark, call it 'mark'.")
    return found


def vertical_readings(book: Book, correction: float = 0.0) -> tuple[Floats, Floats]:
    """Give the zenith distance of each row, or NaN, and the sign of the face that it implies."""
    book.refuse_where(
        book.filled("zenith") & book.filled("altitude"),
        "altitude",
        "the row has a zenith reading too",
    )
    reading = wrap(
        np.where(
            book.filled("zenith"),
            book.column("zenith") + correction,
            np.pi / 2 - book.column("altitude") - correction,
        )
    )
    return np.abs(reading), np.where(reading < 0, -1, 1)


class Azimuth(NamedTuple):
    """The azimuth of the mark, with the fit that gave it and the fit that tested the readings."""

    value: float
    solved: Fit
    tested: Fit


class Directions:
    """The horizontal readings of a book, reduced to face 1."""

    def __init__(self, book: Book) -> None:
        self.book, self.is_mark, self.is_angle = book, marks(book), book.filled("angle")
        book.refuse_where(
            self.is_angle & self.is_mark, "angle", "the mark has no angle from itself"
        )
        book.refuse_where(
            self.is_angle & book.filled("horizontal"),
            "angle",
            "the row has a horizontal reading too",
        )
        if np.any(self.is_angle) and not np.any(book.filled("horizontal")):
            book.need("angle")
        horizontal = book.need("horizontal", ~self.is_angle)
        self.sign, self.sets = face_signs(book), sets(book)
        self.read = np.where(
            self.is_angle, book.column("angle"), horizontal - np.pi * (self.sign < 0)
        )
        alone = ~self.is_angle & (np.bincount(self.sets, self.is_mark)[self.sets] == 0)
        book.refuse_where(alone, "set", "there is no row with the target mark in this set")
        if np.any(idle := np.bincount(self.sets, ~self.is_mark)[self.sets] == 0):
            rows = listed(np.flatnonzero(idle) + 1)
            book.warn(
                f"These rows of the mark have no body in their set, so give no azimuth: {rows}."
            )
        self.tilt = level(book, "level_left", "level_right")
        #: The number of each row's set and face.
        self.rounds = 2 * self.sets + (self.sign < 0)
        read_z = vertical_readings(book)[0][self.is_mark]
        self.mark_z = float(np.nanmedian(read_z)) if np.any(np.isfinite(read_z)) else np.pi / 2
        if not np.radians(20) < self.mark_z < np.radians(160):
            book.refuse_where(
                self.is_mark, "zenith", "the mark is too steep; the horizon is at 90°"
            )

    def _per_row(self, error: Any, z: Floats) -> Floats:
        """Give an error of the reading; an angle has the body's less the mark's."""
        return error(z, self.tilt) - self.is_angle * error(self.mark_z, 0.0)

    def computed(self, sky: _sky.Sky, seen: Sight) -> Floats:
        """Give the azimuth of each limb, or zero for the mark, with the errors that are known."""
        limb = _limb_in_azimuth(sky.semidiameter(seen), np.pi / 2 - seen.alt)
        sky.refuse_where(np.isnan(limb), "target", "it is in the zenith, which has no azimuth")
        return sky.spread(seen.az + sky.across * limb, 0.0)

    def instrument(self, sky: _sky.Sky, seen: Sight) -> tuple[Floats, dict[str, Floats]]:
        """Give the known errors of the readings, and the derivatives for the unknown ones."""
        book, z = self.book, np.pi / 2 - seen.alt
        # The telescope points at the refracted body. Mean air will do for errors so small.
        z = z - _sky.refraction(book, sky.rows, _sky.station(book)[0], quiet=True).at_true(z)
        z, sign = sky.spread(z, self.mark_z), self.sign
        c, b = book.key("collimation") * sign, book.key("axis_tilt") * sign
        known = self._per_row(lambda z, tilt: _reading_error(z, c, b + tilt), z)
        book.refuse_where(
            np.isnan(known), "target", "it is too near the zenith for this instrument"
        )
        terms = {
            name: sign * self._per_row(lambda z, _, e=errors: _reading_error_first_order(z, *e), z)
            for name, errors in (("collimation", (1.0, 0.0)), ("axis_tilt", (0.0, 1.0)))
            if not book.has_key(name) and np.ptp(sign)
        }
        if np.any(book.filled("face")) and not np.ptp(sign) and not book.has_key("collimation"):
            book.warn(
                "All pointings are in one face, so the errors of the axes stay in the azimuth."
            )
        return known, terms

    def _settings(self, zero: Floats) -> Floats:
        """Give each reading the number of its setting of the circle, from the zero it implies."""
        sets, turned = self.sets, np.ones(len(zero), dtype=bool)
        for kind in (self.is_mark, ~self.is_mark & ~self.is_angle):
            faces = [kind & (self.sign == sign) for sign in (1, -1)]
            first, second = (means(zero, sets, face) for face in faces)
            turned &= np.abs(wrap(first - second)) > _TURNED
            for face in faces:
                turned &= np.bincount(sets, face)[sets] > 0
        if np.any(turned):
            self.book.note("Where the circle was turned between the faces, each has its own zero.")
        return np.where(turned, self.rounds, 2 * sets)

    def _about_zero(self, observed: Floats, groups: Floats) -> Floats:
        return wrap(observed - means(observed, groups, ~self.is_angle) * ~self.is_angle)

    def adjust(
        self, observed: Floats, terms: dict[str, Floats], timing: Sequence[Floats] = ()
    ) -> Azimuth:
        """Adjust readings less computed azimuths; ``timing`` is the design of a round's times.

        The mark and a moving body are seldom pointed equally well. The angles between them, round
        by round, are alike all the same, so those give the scatter and are tested for blunders.
        The values come from whole sets, in which the mark's two faces give the collimation.
        """
        book, on_body, rows = self.book, ~self.is_mark, np.arange(len(observed))
        whole = self._settings(observed)
        lacking = (
            on_body & ~self.is_angle & (np.bincount(self.rounds, self.is_mark)[self.rounds] == 0)
        )
        paired = np.where(np.bincount(self.sets, lacking)[self.sets] > 0, whole, self.rounds)
        start = -typical(
            (observed - means(observed, paired, self.is_mark) * ~self.is_angle)[on_body]
        )
        observed, design = observed + start * on_body, -1.0 * on_body[:, np.newaxis]
        own = np.column_stack(
            [~self.is_angle, *(each * (self.sign == sign) for each in timing for sign in (1, -1))]
        ).astype(float)
        given = Observations(
            rows=rows, weights=weights(book, rows), optional=terms, groups=Groups(whole, own)
        )
        by_sets = partial(
            fit_chosen, book, design, self._about_zero(observed, whole), ["azimuth"], given
        )

        # The other face shows which reading of a bad round is to blame; failing that, the body's.
        size = standardized(by_sets(rows >= 0).adjustment) * np.where(on_body, 1, 0.99)
        largest = np.zeros(paired.max() + 1)
        np.maximum.at(largest, paired, size)
        asked = book.key("estimate")
        in_rounds = replace(
            given,
            optional={
                name: column for name, column in terms.items() if asked is None or name in asked
            },
            heed_key=False,
            groups=Groups(paired, own),
            presumed_good=size < 0.999 * largest[paired],
        )
        tested = fit_linear(
            book, design, self._about_zero(observed, paired), ["azimuth"], in_rounds
        )
        solved = by_sets(tested.adjustment.used)
        return Azimuth(start + solved["azimuth"], solved, tested)

    def outcome(self, found: Azimuth, sky: _sky.Sky, seen: Sight, *, timed: bool) -> Outcome:
        """Put the results together. Unless the pointings are ``timed``, UT1 does not matter."""
        here = _sky.station(self.book)
        return Outcome(
            found.tested,
            self._results(found.solved, found.value),
            "angle" if np.all(self.is_angle) else "direction",
            columns=sky.columns(seen),
            outside=sky.outside_errors(
                lambda other: sky.spread(wrap(other.seen_from(*here).az - seen.az), 0.0),
                timed=timed,
            ),
            plausible_scatter=60 * ARCSEC,
            estimator=found.solved,
        )

    def _results(self, fit: Fit, azimuth: float) -> list[Result]:
        """Give the azimuth, the geodetic one where the book allows, and the errors found."""
        book, gradient = self.book, fit.gradient(azimuth=1.0)
        results = [Result("azimuth", azimuth, AZIMUTH, gradient)]
        if not (book.has_key("latitude") and book.has_key("longitude")):
            book.note(
                "The geodetic position stands in for the astronomic one, so the deflection of the "
                "vertical is neglected; it changes the azimuth by a like amount."
            )
        elif (normal := geodetic_position(book)) is not None:
            xi, eta = _deflection(*_sky.station(book), *normal)
            geodetic = _to_normal(azimuth, np.pi / 2 - self.mark_z, normal[0], xi, eta)[0]
            results.append(Result("geodetic_azimuth", float(geodetic), AZIMUTH, gradient))
            results += [
                Result(name, float(value), SMALL, 0 * gradient)
                for name, value in (("xi", xi), ("eta", eta))
            ]
            book.note("xi, eta and the Laplace correction take the book's two positions as exact.")
        return results + [unknown(fit, name) for name in fit.names[1:]]


def geodetic_position(book: Book) -> tuple[float, float] | None:
    """Give the geodetic latitude and longitude, if the book has both."""
    names = ("geodetic_latitude", "geodetic_longitude")
    return (book.key(names[0]), book.key(names[1])) if all(map(book.has_key, names)) else None


def typical(angles: Floats) -> float:
    """Give the median of directions, wherever on the circle they lie."""
    mean = np.arctan2(np.sum(np.sin(angles)), np.sum(np.cos(angles)))
    return float(mean + np.median(wrap(angles - mean)))


def means(angles: Floats, groups: Floats, chosen: Floats) -> Floats:
    """Give each row the mean of the chosen directions in its group; zero if there are none."""
    return np.arctan2(*(np.bincount(groups, part(angles) * chosen) for part in (np.sin, np.cos)))[
        groups
    ]
