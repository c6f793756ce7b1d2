"""Where the bodies of a book stood. The slow quantities are computed once for each book."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, Self

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time

from geodetic_astronomy._core.dates import DAY
from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy._core.vectors import Vector
from geodetic_astronomy.constants._physical import AU_METRES
from geodetic_astronomy.constants.systems import CONSTANT_SYSTEMS
from geodetic_astronomy.corrections.atmosphere import _ZERO_CELSIUS, _Air
from geodetic_astronomy.corrections.refraction import _DEFAULT_MODEL, _MODELS
from geodetic_astronomy.earth._site import Site
from geodetic_astronomy.earth.orientation import _Instant, _instant, _uncertainty
from geodetic_astronomy.exceptions import UnknownTargetError
from geodetic_astronomy.fieldbook._reading import _clock
from geodetic_astronomy.fieldbook._reading._book import Book
from geodetic_astronomy.fieldbook._reporting._layout import ANGLE, AZIMUTH
from geodetic_astronomy.frames import MeanPlace
from geodetic_astronomy.observing._sight import Sight
from geodetic_astronomy.observing._target import Target, as_target
from geodetic_astronomy.places._chain import Moment, Station
from geodetic_astronomy.places._steps import Place, follow, undone
from geodetic_astronomy.sky._ephemeris import BODIES, is_builtin
from geodetic_astronomy.sky.bodies import _semidiameter
from geodetic_astronomy.sphere.coordinates import _to_horizon

# In au: a distance at which a star has no parallax.
_FAR = 1e13
# A station that moves by less than this many radians sees the Moon's light time change by 1e-4″.
_SAME_STATION = 1e-4


def station(book: Book, *, needed: bool = True) -> tuple[Any, Any]:
    """Give the book's latitude and longitude, or else its geodetic ones; None if not ``needed``."""
    found = []
    for name in ("latitude", "longitude"):
        stated = [key for key in (name, f"geodetic_{name}") if book.has_key(key)]
        found.append(book.key(stated[0]) if stated else book.need_key(name) if needed else None)
    return found[0], found[1]


def site_at(latitude: Floats, longitude: Floats, height: float) -> Site:
    """Make a site from radians and metres."""
    x, _, z = Vector.from_array(erfa.ufunc.gd2gc(erfa.WGS84, 0.0, latitude, height)[0])
    return Site(longitude, latitude, height, Vector(x, 0.0, z) / AU_METRES)


def refraction(book: Book, rows: Floats, latitude: float, *, quiet: bool = False) -> Any:
    """Give the model of refraction for some rows, with ``at_observed`` and ``at_true``.

    Weather that is noted in some rows only is interpolated between them. ``quiet`` is for a use
    in which the weather hardly matters, and gives no warnings.
    """
    height, values = book.key("height"), dict[str, Floats]()
    # The ICAO standard atmosphere, for what the book does not state.
    usual = {"pressure": 1013.25 * (1 - 2.25577e-5 * height) ** 5.25588}
    usual |= {"temperature": 15 - 0.0065 * height, "humidity": 0.5}
    for name, otherwise in usual.items():
        column, filled = book.column(name), book.filled(name)
        if np.any(filled) and not book.has_key(name):
            column = np.interp(np.arange(len(book)), np.flatnonzero(filled), column[filled])
        column = column[rows]
        if not quiet and np.isnan(column[0]) and np.any(values.get("pressure", 1)):
            unit = "hPa" if name == "pressure" else "°C"
            book.warn(f"The book has no {name}; the refraction is for {otherwise:.0f} {unit}.")
        column = np.nan_to_num(column, nan=otherwise)
        values[name] = float(column[0]) if np.all(column == column[0]) else column
    ratio = values["pressure"] / usual["pressure"]
    if not quiet and book.has_key("height") and np.any((ratio > 0) & (np.abs(ratio - 1) > 0.07)):
        book.warn(
            f"The pressure is far from the {usual['pressure']:.0f} hPa usual at this height. "
            "It must be that at the station, not at sea level, and in hPa unless it has a unit."
        )
    kelvin = values["temperature"] + _ZERO_CELSIUS
    air = _Air(values["pressure"], kelvin, values["humidity"], book.key("wavelength"))
    return _MODELS[_DEFAULT_MODEL](air, site_at(latitude, 0.0, height))


def named_targets(book: Book, rows: Floats, hint: str = "") -> Target:
    """Look up the targets of some rows, refusing the first that is unknown."""
    names = book.column("target")[rows]
    distinct = {name: index for index, name in enumerate(dict.fromkeys(names))}
    try:
        found = as_target(list(distinct))
        if found.bodies is not None and "pluto" in found.bodies and is_builtin():
            index = rows[names == list(distinct)[found.bodies.tolist().index("pluto")]][0]
            book.refuse(index, "target", "Pluto needs a JPL kernel as astropy's ephemeris")
    except UnknownTargetError:
        for name in distinct:
            try:
                as_target(name)
            except UnknownTargetError as error:
                book.refuse(rows[names == name][0], "target", f"{error}{hint}")
        raise
    return found.take(np.array([distinct[name] for name in names]))


def _rows_with_places(book: Book, rows: Floats) -> Floats:
    """Give the row that states each row's star place, or −1. A star's place need be given once."""
    given = book.filled("ra") | book.filled("dec")
    if not np.any(given):
        return np.full(len(rows), -1)
    for name in ("ra", "dec"):
        book.need(name, given)
    book.need_key("star_places", "say whether ra and dec are icrs, mean or apparent")
    names = [name.casefold() for name in book.column("target")]
    latest = {names[index]: index for index in np.flatnonzero(given)[::-1]}
    found = []
    for index in rows:
        if given[index]:
            latest[names[index]] = index
        elif names[index] in latest and names[index] in BODIES:
            book.refuse(index, "ra", "a body that moves needs its place in every row, or in none")
        found.append(latest.get(names[index], -1))
    return np.array(found)


def _catalogue_targets(book: Book, rows: Floats) -> Target:
    data = {name: book.column(name)[rows] * u.rad for name in ("ra", "dec")}
    options = {"obstime": book.key("epoch")} if book.has_key("epoch") else {}
    if np.any(book.filled("pm_ra_cosdec") | book.filled("pm_dec")):
        data |= {
            name: book.column(name)[rows] * u.mas / u.yr for name in ("pm_ra_cosdec", "pm_dec")
        }
        if book.key("star_places") == "icrs":
            book.need_key("epoch", "proper motions in the ICRS need it")
    if book.key("star_places") == "icrs":
        return as_target(SkyCoord(**data, **options))
    equinox = book.need_key("equinox", "mean places need it")
    frame = MeanPlace(**data, equinox=equinox, constant_system=book.key("constant_system"))
    return as_target(SkyCoord(frame, **options))


def _overlaid(place: Place, other: Place, where: Floats) -> Place:
    parts = [
        (*each.direction, _FAR if each.distance is None else each.distance)
        for each in (other, place)
    ]
    x, y, z, distance = (np.where(where, *pair) for pair in zip(*parts, strict=True))
    return Place(Vector(x, y, z), distance)


class Sky:
    """The targets of some rows of a book, by their indices, at their instants."""

    def __init__(self, book: Book, rows: Floats, time: Time) -> None:
        self.book, self.rows, self.time = book, rows, time
        self._system = CONSTANT_SYSTEMS[book.key("constant_system")]
        names = book.column("target")[rows]
        lowered = {name: name.lower() if name.lower() in BODIES else "" for name in set(names)}
        #: The name of each body of the solar system, in lower case; "" for a star.
        self.bodies = np.array([lowered[name] for name in names])
        #: For each row −1, 0 or +1: left to right, and lower to upper.
        self.across, self.up = book.column("limb")[rows].T
        self.refuse_where(
            ((self.across != 0) | (self.up != 0)) & (self.bodies == ""),
            "limb",
            "a star has no limb",
        )
        if np.any(np.isin(self.bodies, ("sun", "moon")) & ~book.filled("limb")[rows]):
            book.note("The Sun or the Moon without a limb is taken at its centre.")
        self._stating = _rows_with_places(book, rows)
        self._own = self._stating >= 0
        rough = ~np.isin(self.bodies, ("", "sun")) & ~self._own
        if np.any(rough) and is_builtin() and book.method.name != "fix":  # no sextant would notice
            book.warn(
                "astropy's built-in ephemeris errs by seconds of arc or more for the Moon and the "
                "planets, which the errors here leave out. A JPL kernel would remove that."
            )
        self._named = self._listed = None
        if np.any(named := ~self._own | (self.bodies != "")):
            self._named = named_targets(book, np.where(named, rows, rows[named][0]))
        self._stating = np.where(self._own, self._stating, self._stating.max())
        if np.any(self._own) and book.key("star_places") != "apparent":
            cause = "the place of the Sun, the Moon or a planet can be given only as apparent"
            self.refuse_where(self._own & (self.bodies != ""), "ra", cause)
            self._listed = _catalogue_targets(book, self._stating)
        self._set_instant(_instant(time))

    def _set_instant(self, instant: _Instant) -> None:
        self.instant, self.moment = instant, Moment(instant.tt, self._system)
        self._place: tuple[Floats, Floats, Place] | None = None

    def later(self, seconds: Floats) -> Self:
        """Give the same targets some seconds after their `time`."""
        other, now = copy.copy(self), self.instant
        other._set_instant(
            now._replace(ut1=now.ut1.plus(seconds / DAY), tt=now.tt.plus(seconds / DAY))
        )
        return other

    def refuse_where(self, bad: Floats, column: str, cause: str) -> None:
        """Refuse the book at the first of the marked pointings."""
        if np.any(bad):
            self.book.refuse(self.rows[np.argmax(bad)], column, cause)

    def _place_from(self, here: Station) -> Place:
        latitude, longitude = here.site.latitude, here.site.longitude
        if self._place is not None:
            moved = np.abs(latitude - self._place[0]) + np.abs(longitude - self._place[1])
            if np.all(moved < _SAME_STATION) or not np.any(self.bodies != ""):
                return self._place[2]
        place = None if self._named is None else self._named.seen_at(self.moment, here.observer)
        if self._listed is not None:
            own = self._listed.seen_at(self.moment, here.observer)
        elif np.any(self._own):
            direction = Vector.towards(*(self.book.column(n)[self._stating] for n in ("ra", "dec")))
            distance = None
            if place is not None and np.any(self._own & (self.bodies != "")):
                geocentric: Floats = follow(self.moment.to_apparent(), place).distance
                distance = np.where(self.bodies != "", geocentric, _FAR)
            own = follow(undone(self.moment.to_apparent()), Place(direction, distance))
        if place is None or np.any(self._own):
            place = own if place is None else _overlaid(place, own, self._own)
        self._place = latitude, longitude, place
        return place

    def seen_from(self, latitude: Floats, longitude: Floats) -> Sight:
        """Give the centres of the targets without refraction."""
        here = Station(
            self.instant, site_at(latitude, longitude, self.book.key("height")), self._system
        )
        here.moment = self.moment
        local = follow(here.to_local(), self._place_from(here))
        ha, dec = local.direction.angles()
        return Sight(ha, dec, *_to_horizon(ha, dec, latitude), local.distance)

    def semidiameter(self, seen: Sight) -> Floats:
        """Give radians; zero for a star."""
        radius = np.zeros(len(self.rows))
        for body in set(self.bodies.tolist()) - {""}:
            assert seen.distance is not None
            radius[self.bodies == body] = _semidiameter(body, seen.distance[self.bodies == body])
        return radius

    def need_above(self, seen: Sight, lowest: float) -> None:
        """Refuse the book if a body was below an altitude in degrees."""
        if np.any(below := seen.alt < np.radians(lowest)):
            index = np.argmax(below)
            name, depth = self.book.column("target")[self.rows[index]], -np.degrees(seen.alt[index])
            cause = f"{name} is {depth:.1f}° below the horizon at that time"
            self.refuse_where(below, "target", f"{cause}; check the name, the time and the station")

    def outside_errors(
        self, computed: Callable[[Sky], Floats], *, timed: bool = True
    ) -> dict[str, Floats]:
        """Give `Outcome.outside`: what one sigma of UT1, the pole and the clock does to a model."""
        now, sigma, plain = self.instant, _uncertainty(self.time), computed(self)
        nudged = {
            "the pole, x": now._replace(pole_x=now.pole_x + sigma.pole),
            "the pole, y": now._replace(pole_y=now.pole_y + sigma.pole),
        }
        if timed and np.any(sigma.ut1):
            nudged["UT1"] = now._replace(ut1=now.ut1.plus(sigma.ut1 / DAY))
        shifts = {}
        for name, instant in nudged.items():
            other = copy.copy(self)
            other.instant = instant
            shifts[name] = computed(other) - plain
        if timed and (seconds := self.book.key("sigma_clock_correction")):
            shifts["the clock correction"] = computed(self.later(seconds)) - plain
        return shifts

    def spread(self, values: Floats, otherwise: Any = np.nan) -> Floats:
        """Give a value for every row of the book."""
        spread = np.full(len(self.book), otherwise, dtype=object if otherwise == "" else float)
        spread[self.rows] = values
        return spread

    def columns(self, seen: Sight) -> dict[str, Any]:
        """Give `Outcome.columns`: the set and face if the book has them, the time and the place."""
        book = self.book
        columns = {name: book.column(name) for name in ("set", "face") if np.any(book.filled(name))}
        return columns | {
            "time": self.spread(_clock.labels(self.time), ""),
            "azimuth": (self.spread(seen.az), AZIMUTH),
            "altitude": (self.spread(seen.alt), ANGLE),
        }


def timed_sky(book: Book, rows: Floats, longitude: float) -> Sky:
    """Read the clock and the targets of some rows, by their indices."""
    if book.lacks_seconds:
        book.warn("No time has its seconds; a spreadsheet may have cut them off.")
    return Sky(book, rows, _clock.instants(book, rows, longitude))
