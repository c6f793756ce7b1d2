"""Finding where tracks cross a locus, without missing a crossing or inventing one.

A function whose second derivative is below M departs from its chord over a step h by less than
Mh²/8. A step whose ends are both further from zero than that, on one side, holds no crossing; one
whose ends differ by more than Mh² is monotonic and holds one at most. Any other step is divided.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.dates import DAY
from geodetic_astronomy._core.quantities import ARCSEC, Floats, wrap
from geodetic_astronomy._core.vectors import Vector
from geodetic_astronomy.constants._physical import EARTH_ROTATION_RATE
from geodetic_astronomy.planning._loci import Locus
from geodetic_astronomy.planning._tracks import Tracks

#: An event this close after the start is the one that the start was taken from.
DEAD_TIME = 0.005 / DAY
_TOLERANCE = 0.00005 / DAY
_STEP, _PARTS = 1 / 8, 4
# 0.02 mas: below this the chain's own interpolation could fake a crossing.
_RESOLUTION = 1e-10
# Polar motion, diurnal aberration and light deflection move a declination by less than this.
_WOBBLE = 5 * ARCSEC
_FIRST_WINDOW, _LONGEST_WINDOW = 1.1, 32.0


class Steps(NamedTuple):
    """Intervals of days, with the function at both ends."""

    track: Floats
    early: Floats
    late: Floats
    at_early: Floats
    at_late: Floats

    def where(self, chosen: Floats) -> Steps:
        """Select some."""
        return Steps(*(part[chosen] for part in self))


def refine(function: Callable[[Floats, Floats], Floats], steps: Steps) -> Floats:
    """Find the one zero in each step by secants, halving wherever a secant leaves the bracket."""
    low, high = steps.early.copy(), steps.late.copy()
    last, at_last = steps.early.copy(), steps.at_early.copy()
    root = low + (high - low) * steps.at_early / (steps.at_early - steps.at_late)
    live = np.arange(len(root))
    for _ in range(60):
        if not len(live):
            break
        now = root[live]
        value = function(steps.track[live], now)
        before = (value > 0) == (steps.at_early[live] > 0)
        low[live[before]], high[live[~before]] = now[before], now[~before]
        with np.errstate(divide="ignore", invalid="ignore"):
            secant = now - value * (now - last[live]) / (value - at_last[live])
        inside = (secant >= low[live]) & (secant <= high[live])
        root[live] = np.where(inside, secant, (low[live] + high[live]) / 2)
        last[live], at_last[live] = now, value
        live = live[np.abs(root[live] - now) > _TOLERANCE]
    return root


@dataclass(frozen=True)
class Search:
    """One kind of event for some tracks. The locus broadcasts to their shape."""

    tracks: Tracks
    locus: Locus

    def _locus(self, track: Floats) -> Locus:
        pick, locus = self.tracks.pick, self.locus
        return replace(locus, latitude=pick(locus.latitude, track), angle=pick(locus.angle, track))

    def _value(self, track: Floats, days: Floats) -> Floats:
        return self._locus(track).value(self.tracks.direction(track, days))

    def _curvature(self, track: Floats, body: Vector) -> Floats:
        """Bound the second derivative of the function during one step from these directions."""
        locus, spin = self._locus(track), EARTH_ROTATION_RATE
        speed, parallax = self.tracks.pace.speed[track], self.tracks.pace.parallax[track]
        cos_dec = np.hypot(body.x, body.y) + speed * _STEP + 2 * parallax
        turning = 1.1 * locus.swing() * (spin**2 * cos_dec + 4 * spin * speed)
        # Parallax adds a half-daily term. The constant covers polar motion and light deflection.
        return turning + 8 * spin**2 * parallax * np.cos(locus.latitude) + 4 * speed**2 + 1e-3

    def _brackets(self, track: Floats, first: Floats, last: Floats) -> Steps:
        """Give steps that hold one zero each, and between them every zero."""
        counts = np.maximum(np.ceil((last - first) / _STEP).astype(int), 1)
        row = np.repeat(np.arange(len(track)), counts + 1)
        position = np.arange(len(row)) - (np.cumsum(counts + 1) - counts - 1)[row]
        days = first[row] + (last - first)[row] * (position / counts[row])
        track, body = track[row], self.tracks.direction(track[row], days)
        value, left = self._locus(track).value(body), np.flatnonzero(position < counts[row])
        steps = Steps(track[left], days[left], days[left + 1], value[left], value[left + 1])
        curvature, found = self._curvature(track, body)[left], []
        while True:
            bend = curvature * (steps.late - steps.early) ** 2
            changes = (steps.at_early > 0) != (steps.at_late > 0)
            simple = (np.abs(steps.at_late - steps.at_early) > bend) | (bend < 8 * _RESOLUTION)
            near = np.minimum(np.abs(steps.at_early), np.abs(steps.at_late)) <= bend / 8
            found.append(steps.where(changes & simple))
            doubtful = (changes | near) & ~simple
            if not np.any(doubtful):
                return Steps(*map(np.concatenate, zip(*found, strict=True)))
            steps = self._divided(steps.where(doubtful))
            curvature = np.repeat(curvature[doubtful], _PARTS)

    def _divided(self, steps: Steps) -> Steps:
        days = np.linspace(steps.early, steps.late, _PARTS + 1, axis=1)
        inner = self._value(np.repeat(steps.track, _PARTS - 1), days[:, 1:-1].ravel())
        value = np.column_stack([steps.at_early, inner.reshape(-1, _PARTS - 1), steps.at_late])
        ends = days[:, :-1], days[:, 1:], value[:, :-1], value[:, 1:]
        return Steps(np.repeat(steps.track, _PARTS), *(part.ravel() for part in ends))

    def between(self, track: Floats, first: Floats, last: Floats) -> tuple[Floats, Floats, Vector]:
        """Give the track, day and direction of every event between two days."""
        nothing = np.empty(0)
        steps = self._brackets(track, first, last) if len(track) else None
        if steps is None or not len(steps.track):
            return track[:0], nothing, Vector(nothing, nothing, nothing)
        days = refine(self._value, steps)
        body = self.tracks.direction(steps.track, days)
        counts = self._locus(steps.track).counts(body, steps.at_late > 0)
        return steps.track[counts], days[counts], Vector(*(part[counts] for part in body))

    def first(self, track: Floats, within: Floats) -> Floats:
        """Give the day of the first event, or NaN. ``within`` has a value for every track."""
        days, pace = np.full(len(within), np.nan), self.tracks.pace
        slow = pace.speed[track] < 3 * ARCSEC
        doubtful = self._by_closed_form(track[slow], within, days)
        self._by_scanning(np.concatenate([doubtful, track[~slow]]), within, days)
        return np.where(days <= within + DEAD_TIME, days, np.nan)

    def _by_closed_form(self, track: Floats, within: Floats, days: Floats) -> Floats:
        """Fill in the stars that clearly have the event; return those that are in doubt."""
        if not len(track):
            return track
        ha, dec = self.tracks.direction(track, DEAD_TIME).angles()
        locus, speed = self._locus(track), self.tracks.pace.speed[track]
        ahead = (np.array(locus.hour_angles(dec)) - ha) % (2 * np.pi)
        ahead = np.where(np.isnan(ahead), np.inf, ahead)
        branch, turn = np.argmin(ahead, axis=0), np.min(ahead, axis=0)
        clearance, happens = locus.clearance(dec), np.isfinite(turn)
        clear = clearance > _WOBBLE + speed * np.where(happens, _FIRST_WINDOW, within[track])
        live = np.flatnonzero(clear & happens)
        days[track[live]] = DEAD_TIME + turn[live] / EARTH_ROTATION_RATE
        for _ in range(4):
            if not len(live):
                break
            these = track[live]
            ha, dec = self.tracks.direction(these, days[these]).angles()
            wanted = np.choose(branch[live], self._locus(these).hour_angles(dec))
            step = wrap(wanted - ha) / EARTH_ROTATION_RATE
            days[these] += step
            # The star drifts during the step; the hour angle magnifies that by 1/clearance at most.
            live = live[np.abs(step) * ARCSEC > _TOLERANCE * clearance[live]]
        clear[live] = False
        clear &= ~happens | np.isfinite(days[track])
        days[track[~clear]] = np.nan
        return track[~clear]

    def _by_scanning(self, track: Floats, within: Floats, days: Floats) -> None:
        """Fill in the first events from ever longer windows."""
        pace, cursor, window = self.tracks.pace, np.full(len(within), DEAD_TIME), _FIRST_WINDOW
        if len(track):
            reach = pace.dec[track] + pace.parallax[track]
            track = track[self._locus(track).shortfall(np.zeros(len(track))) <= reach]
        while len(track):
            end = np.minimum(cursor[track] + window, within[track] + DEAD_TIME)
            crossing, when, _ = self.between(track, cursor[track], end)
            np.fmin.at(days, crossing, when)
            cursor[track] = end - DEAD_TIME  # the overlap keeps an event on the seam
            track = track[np.isnan(days[track]) & (end < within[track])]
            self._skip(track, cursor, within)
            track, window = track[cursor[track] < within[track]], min(2 * window, _LONGEST_WINDOW)

    def _skip(self, track: Floats, cursor: Floats, within: Floats) -> None:
        """Move on over the days in which the declination cannot come to allow the event."""
        pace = self.tracks.pace
        while len(track):
            shortfall = self._locus(track).shortfall(self.tracks.declination(track, cursor[track]))
            safe = (shortfall - pace.parallax[track] - _WOBBLE) / pace.speed[track]
            track, safe = track[safe > 0.5], safe[safe > 0.5]
            cursor[track] += 0.99 * safe  # the rest allows for the change of ΔT
            track = track[cursor[track] < within[track]]
