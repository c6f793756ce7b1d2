"""A position, or a clock's correction, from timed altitudes: the core of three methods."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from astropy.coordinates import angular_separation

from geodetic_astronomy._core.adjustment import UndeterminedError, adjust_linear
from geodetic_astronomy._core.quantities import ARCSEC, Floats, wrap
from geodetic_astronomy._core.vectors import Vector
from geodetic_astronomy.earth.vertical import _deflection
from geodetic_astronomy.fieldbook._adjusting import _sky
from geodetic_astronomy.fieldbook._adjusting._fit import Fit, Observations, fit, weights
from geodetic_astronomy.fieldbook._adjusting._methods._geometry import need_spread
from geodetic_astronomy.fieldbook._adjusting._outcome import Result
from geodetic_astronomy.fieldbook._reading import _clock, _values
from geodetic_astronomy.fieldbook._reading._book import Book, Field
from geodetic_astronomy.fieldbook._reporting._layout import LATITUDE, LONGITUDE, SECONDS, SMALL
from geodetic_astronomy.observing._sight import Sight
from geodetic_astronomy.time._clock import SIDEREAL_RATE

_BOTH = ("latitude", "longitude")
# No plumb line on the Earth leans so far.
_LARGEST_DEFLECTION = 120 * ARCSEC
# A result so far from the stated position points to a wrong sign, zone or date.
_FAR = np.radians(3)


def _unknowns(cell: str, style: _values.Style) -> tuple[str, ...]:
    words = cell.lower().replace("clock correction", "clock_correction").replace(",", " ").split()
    asked = set(words) - {"and"}
    names = tuple(name for name in (*_BOTH, "clock_correction") if name in asked)
    if not names or len(names) < len(asked) or {"longitude", "clock_correction"} <= asked:
        raise ValueError("must name latitude, one of longitude and clock_correction, or both")
    return names


KEYS = {"solve_for": Field(_unknowns)}


def at_rest(latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """Give the track of an observer who does not move."""
    return latitude, longitude


def deflection(book: Book, found: Fit, latitude: float, longitude: float) -> list[Result]:
    """Give ξ and η, as far as the book has geodetic coordinates for what was found."""
    north, east = (name in found.names and book.has_key(f"geodetic_{name}") for name in _BOTH)
    normal = (
        book.key("geodetic_latitude") if north else latitude,
        book.key("geodetic_longitude") if east else longitude,
    )
    xi, eta = _deflection(latitude, longitude, *normal)
    if np.hypot(xi, eta) > _LARGEST_DEFLECTION:
        book.warn("The deflection of the vertical exceeds 2′; check the clock and the station.")
    return [
        *[Result("xi", float(xi), SMALL, found.gradient(latitude=1.0))] * north,
        *[Result("eta", float(eta), SMALL, found.gradient(longitude=np.cos(latitude)))] * east,
    ]


class Sights:
    """The clock, the targets and the starting position of a book of altitudes."""

    def __init__(self, book: Book, apparent_z: Floats) -> None:
        self.book, self.apparent_z, self.rows = book, apparent_z, np.arange(len(book))
        local = _clock.is_local(book)
        self.names = book.key("solve_for") or (("latitude", "clock_correction") if local else _BOTH)
        if local and "longitude" in self.names:
            raise ValueError("key solve_for: a clock on local time cannot give the longitude")
        self.latitude, self.longitude = _sky.station(book, needed=self.names != _BOTH)
        if book.key("time_scale") not in ("utc", "ut1") and self.longitude is None:
            book.need_key("longitude", "the date of a sidereal reading depends on it")
        self.sky = _sky.timed_sky(book, self.rows, self.longitude or 0.0)
        if self.latitude is None or self.longitude is None:
            self.latitude, self.longitude = self._guess()

    def _guess(self) -> tuple[float, float]:
        """Find the zenith from sin h = zenith · body, which is linear in its three components."""
        seen = self.sky.seen_from(0.0, 0.0)
        bodies = Vector.towards(-seen.ha, seen.dec).to_array()
        try:
            found = adjust_linear(bodies, np.cos(self.apparent_z), "xyz")
            if np.trace(found.cofactor) < 400:
                longitude, latitude = Vector(*found.values).angles()
                return float(latitude), float(longitude)
        except UndeterminedError:
            pass
        name = "latitude" if self.latitude is None else "longitude"
        return self.book.need_key(name, "these bodies fit two places, so a rough value is needed")


@dataclass(kw_only=True)
class Model:
    """How a method's altitudes depend on the unknowns. Derivatives are those of an altitude."""

    sights: Sights
    #: The observed altitudes of the limbs, without refraction.
    observed: Floats
    #: +1 to give the residuals as altitudes, −1 as zenith distances.
    sense: int = 1
    #: The derivatives for a common error that must be estimated, under the name altitude_error.
    common: Floats | None = None
    optional: Mapping[str, Floats] = field(default_factory=dict)
    on_request: Sequence[str] = ()
    #: The error of one pointing, as to its order of size.
    nominal: float = ARCSEC
    #: From the position that is sought to that of each pointing.
    track: Callable[[Floats, Floats], tuple[Floats, Floats]] = at_rest

    def __post_init__(self) -> None:
        self.names = (*self.sights.names, *(() if self.common is None else ["altitude_error"]))
        self.start = {"latitude": self.sights.latitude, "longitude": self.sights.longitude}

    def _place(self, values: Mapping[str, float]) -> tuple[_sky.Sky, float, float]:
        known, sky = self.start | dict(values), self.sights.sky
        later = sky.later(known["clock_correction"]) if "clock_correction" in known else sky
        return later, known["latitude"], known["longitude"]

    def _limbs(self, sky: _sky.Sky, latitude: float, longitude: float) -> tuple[Floats, Sight]:
        seen = sky.seen_from(*self.track(latitude, longitude))
        return seen.alt + sky.up * sky.semidiameter(seen), seen

    def _linearised(self, values: Floats) -> tuple[Floats, Floats]:
        named = dict(zip(self.names, values, strict=True))
        sky, latitude, longitude = self._place(named)
        computed, seen = self._limbs(sky, latitude, longitude)
        there, onward = self.track(latitude, longitude)
        eastward = np.sin(seen.az) * np.cos(there)
        # The same run spans more longitude nearer the pole.
        stretch = wrap(onward - longitude) * np.tan((there + latitude) / 2)
        columns = {"latitude": np.cos(seen.az) + eastward * stretch, "longitude": eastward}
        if "clock_correction" in named:
            columns["clock_correction"] = (
                self._limbs(sky.later(0.1), latitude, longitude)[0] - computed
            ) / 0.1
        if self.common is not None:
            columns["altitude_error"] = self.common
            computed = computed + self.common * named["altitude_error"]
        design = np.column_stack([columns[name] for name in self.names])
        return self.sense * (self.observed - computed), self.sense * design

    def solve(self) -> Solution:
        """Adjust the book."""
        book, sky, rows = self.sights.book, self.sights.sky, self.sights.rows
        computed, seen = self._limbs(*self._place({}))
        intercepts = self.observed - computed
        lowest = min(np.degrees(self.observed.min()), 0.0) - 2
        sky.need_above(seen, lowest - 2 * np.degrees(np.median(np.abs(intercepts))))
        if np.median(np.abs(intercepts)) < np.radians(1):  # or else the azimuths mean little
            need_spread(book, seen.az, self.names, warn=False)
        given = Observations(
            rows=rows,
            weights=weights(book, rows, self.nominal),
            resolution=0.05 * self.nominal,
            optional={name: self.sense * column for name, column in self.optional.items()},
            on_request=self.on_request,
        )
        start = [self.start.get(name, 0.0) for name in self.names]
        try:
            found = fit(book, self._linearised, start, self.names, given)
        except UndeterminedError:
            need_spread(book, seen.az, self.names)
            raise
        sky, latitude, longitude = self._place({name: found[name] for name in self.names})
        seen, used = self._limbs(sky, latitude, longitude)[1], found.adjustment.used
        sky.need_above(seen, lowest)
        need_spread(
            book, seen.az[used], self.names, when="" if np.all(used) else "without the blunders, "
        )
        self._mind_distance(latitude, longitude)
        outside = sky.outside_errors(
            lambda other: self.sense * self._limbs(other, latitude, longitude)[0],
            timed=not (_clock.is_local(book) and "clock_correction" in self.names),
        )
        return Solution(found, self._results(found, latitude, longitude), seen, intercepts, outside)

    def _mind_distance(self, latitude: float, longitude: float) -> None:
        book, stated = self.sights.book, (self.start["longitude"], self.start["latitude"])
        apart = angular_separation(longitude, latitude, *stated)
        if apart > _FAR and book.has_key("latitude") and book.has_key("longitude"):
            twice = " Two bodies fit a second place too." * (len(set(book.column("target"))) == 2)
            book.warn(
                f"The result is {np.degrees(apart):.0f}° from the position in the book; check its "
                f"signs, the date and the clock's zone.{twice}"
            )

    def _results(self, found: Fit, latitude: float, longitude: float) -> list[Result]:
        book, northward = self.sights.book, 1.0
        latitude = float(wrap(latitude))
        if abs(latitude) > np.pi / 2:  # the search went over the pole
            latitude, longitude, northward = (
                np.sign(latitude) * np.pi - latitude,
                longitude + np.pi,
                -1.0,
            )
        per_second = SIDEREAL_RATE if book.key("time_scale").endswith("sidereal") else 1.0
        results = [
            Result("latitude", latitude, LATITUDE, found.gradient(latitude=northward)),
            Result("longitude", longitude, LONGITUDE, found.gradient(longitude=1.0)),
        ]
        if "clock_correction" in self.names:
            if np.any(book.filled("clock_correction")):
                book.note(
                    "The clock correction that was found is to be added to those of the rows."
                )
            total = book.key("clock_correction") + found["clock_correction"] * per_second
            results.append(
                Result(
                    "clock_correction", total, SECONDS, found.gradient(clock_correction=per_second)
                )
            )
        results = [result for result in results if result.name in self.names]
        return results + deflection(book, found, latitude, longitude)


@dataclass(frozen=True)
class Solution:
    """The adjusted altitudes."""

    fit: Fit
    #: The position or the clock's correction, and the deflection of the vertical.
    results: list[Result]
    seen: Sight
    #: Observed less computed altitude at the starting position.
    intercepts: Floats
    outside: dict[str, Floats]


def unrefracted(sights: Sights, *, quiet: bool = False) -> tuple[Floats, Floats, Floats]:
    """Give true altitudes, their rate with the apparent ones, and refraction over that at 45°."""
    model, z = (
        _sky.refraction(sights.book, sights.rows, sights.latitude, quiet=quiet),
        sights.apparent_z,
    )
    step = 10 * ARCSEC
    rho, usual = model.at_observed(z), np.mean(model.at_observed(np.array(np.pi / 4)))
    rate = 1 + (model.at_observed(z + step) - rho) / step
    return np.pi / 2 - z - rho, rate, rho / usual if usual else 0 * rho
