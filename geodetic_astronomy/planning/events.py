"""When a star, the Sun, the Moon or a planet reaches a special position of its daily motion."""

from collections.abc import Sequence
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.table import QTable
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.blocks import common_shape
from geodetic_astronomy._core.dates import J2000
from geodetic_astronomy._core.quantities import (
    Floats,
    as_time,
    as_words,
    described,
    each_warning_once,
    is_text,
    latitude,
    latitude_radians,
    longitude,
    one_of,
    radians,
    refuse,
    value_in,
)
from geodetic_astronomy.constants.systems import get_constant_system
from geodetic_astronomy.earth._instants import own_ut1_minus_utc
from geodetic_astronomy.earth._site import Site
from geodetic_astronomy.observing._target import read_target
from geodetic_astronomy.planning._loci import Almucantar, Elongation, Locus, Meridian, Vertical
from geodetic_astronomy.planning._search import DEAD_TIME, Search
from geodetic_astronomy.planning._tracks import Tracks, days_between, read_start
from geodetic_astronomy.sphere.coordinates import _horizon_matrix
from geodetic_astronomy.sphere.twilight import _TWILIGHT_ALTITUDES

__all__ = ["EVENTS", "all_events", "next_event"]

_HORIZON = 0 * u.deg
# The curve, its sign, and its angle in degrees unless an argument gives that.
_LOCI: dict[str, tuple[type[Locus], int, float | None]] = {
    "rise": (Almucantar, 1, None),
    "set": (Almucantar, -1, None),
    "transit": (Meridian, 1, 0),
    "lower_transit": (Meridian, -1, 0),
    "prime_vertical_east": (Vertical, 1, 90),
    "prime_vertical_west": (Vertical, 1, 270),
    "elongation_east": (Elongation, -1, 0),
    "elongation_west": (Elongation, 1, 0),
    "vertical": (Vertical, 1, None),
    **{f"{kind}_dawn": (Almucantar, 1, depth) for kind, depth in _TWILIGHT_ALTITUDES.items()},
    **{f"{kind}_dusk": (Almucantar, -1, depth) for kind, depth in _TWILIGHT_ALTITUDES.items()},
}
#: The names that `next_event` and `all_events` take.
EVENTS = tuple(_LOCI)


def _searches(
    target: Any,
    events: Sequence[str],
    start: Time,
    location: EarthLocation,
    altitude: Quantity,
    az: Quantity | None,
    constant_system: str,
    **others: Floats,
) -> tuple[list[Search], Floats]:
    """Check the arguments; give a search for each event, and the elements that are not masked."""
    loci = [_LOCI[one_of(event, _LOCI, "event")] for event in events]
    system = get_constant_system(constant_system)
    source, date, site = read_target(target), read_start(start, "start"), Site.of(location)
    height = latitude_radians(altitude, "altitude")
    bearing = 0.0 if az is None else radians(az, "az")
    if np.any(height != 0) and not {"rise", "set"} & set(events):
        raise ValueError(f"altitude belongs to the events 'rise' and 'set'; got {events[0]!r}")
    if (az is not None) != ("vertical" in events):
        raise ValueError("The event 'vertical' needs az, and no other event takes it")
    for event in events:
        if event.endswith(("dawn", "dusk")) and not np.all(source.bodies == "sun"):
            raise ValueError(f"The target of {event!r} must be 'Sun'")
    arrays = {"start": date.fraction, "location": site.latitude, "altitude": height, "az": bearing}
    arrays |= others
    shape = common_shape(target=source.shape, **{k: np.shape(v) for k, v in arrays.items()})
    tracks = Tracks(source, date, start.scale, site, system, shape, own_ut1_minus_utc(start))
    given = {Almucantar: height, Vertical: bearing}
    searches = [
        Search(tracks, kind(site.latitude, given[kind] if own is None else np.radians(own), sign))
        for kind, sign, own in loci
    ]
    known = np.isfinite(sum(arrays.values()) + source.place.direction.x)
    return searches, np.flatnonzero(tracks.spread(known))


def _like(time: Time, start: Time) -> Time:
    """Make a result print as the start does."""
    time.format, time.precision = start.format, start.precision
    return time


@each_warning_once()
def next_event(
    target: Any,
    event: str,
    start: Time,
    location: EarthLocation,
    *,
    altitude: Quantity = _HORIZON,
    az: Quantity | None = None,
    within: Quantity | None = None,
    constant_system: str = "iau2006",
) -> Time:
    """Time of the first rising, transit, elongation, twilight or other event after ``start``.

    The positions are those of `~geodetic_astronomy.observing.targets.observe`: topocentric, of the
    centre, without refraction. A star's time is its closed form, iterated on those positions. The
    Sun, Moon and planets, and stars that only just have the event, are searched with a bound on
    the curvature of their path, which finds every crossing deeper than 0.02 mas. All arguments
    but ``event`` broadcast.

    Parameters
    ----------
    target : str, int, a sequence of them, or `~astropy.coordinates.SkyCoord`
        As for `~geodetic_astronomy.observing.targets.observe`.
    event : str
        An event counts whether or not it is above the horizon.

        * ``"rise"``, ``"set"``: the centre passes ``altitude`` upwards, downwards.
        * ``"transit"``, ``"lower_transit"``: the hour angle is 0, 12ʰ.
        * ``"prime_vertical_east"``, ``"prime_vertical_west"``: the azimuth is 90°, 270°.
        * ``"elongation_east"``, ``"elongation_west"``: the parallactic angle is −90°, 90°.
        * ``"vertical"``: the azimuth is ``az``.
        * ``"civil_dawn"``, ``"civil_dusk"``, and the same with ``nautical`` and ``astronomical``:
          the Sun, which must be the target, passes −6°, −12°, −18°.
    start : `~astropy.time.Time`
        An event less than 5 ms after it counts as past, so that a result can be the next start.
    location : `~astropy.coordinates.EarthLocation`
        The station. At a pole its longitude defines the meridian.
    altitude : `~astropy.units.Quantity` ['angle'], optional
        Of the unrefracted centre. The almanacs take −50′ for the Sun and −34′ for a star.
    az : `~astropy.units.Quantity` ['angle'], optional
        For ``"vertical"``.
    within : `~astropy.units.Quantity` ['time'], optional
        How far to look. By default two days for a star, whose daily motion repeats; a year and a
        week for the Sun and Moon, which outlasts any polar night; and for a planet a year more
        than its revolution.
    constant_system : str, optional
        The constants and models of the reduction.

    Returns
    -------
    `~astropy.time.Time`
        In the scale of ``start``; masked where there is no event. A "UTC" before 1962 is UT1.

    References
    ----------
    [Sevarlic1963]_ §1.3.1.4; [Kulikov]_ §25.

    Examples
    --------
    >>> belgrade = EarthLocation(lat=44.8 * u.deg, lon=20.5 * u.deg)
    >>> evening = Time("2020-03-01 18:00", precision=0)
    >>> print(next_event("Arcturus", "rise", evening, belgrade))
    2020-03-01 18:54:07
    >>> next_event(["Polaris", "Sirius"], "set", evening, belgrade).mask
    array([ True, False])
    """
    start = as_time(start, "start")
    span = 0.0 if within is None else value_in(within, u.d, "within")
    if within is not None:
        refuse(~(np.isfinite(span) & (span > 0)), within, "within must be positive and finite")
    (search,), known = _searches(
        target, [event], start, location, altitude, az, constant_system, within=span
    )
    tracks = search.tracks
    days = search.first(known, tracks.pace.cycle if within is None else tracks.spread(span))
    return _like(tracks.start.plus(days.reshape(tracks.shape)).as_time(start.scale), start)


@each_warning_once()
def all_events(
    target: Any,
    event: str | Sequence[str],
    start: Time,
    end: Time,
    location: EarthLocation,
    *,
    altitude: Quantity = _HORIZON,
    az: Quantity | None = None,
    constant_system: str = "iau2006",
) -> QTable:
    """Every event of one or more kinds after ``start``, up to and including ``end``.

    Parameters
    ----------
    target : str, int, a sequence of them, or `~astropy.coordinates.SkyCoord`
        As for `~geodetic_astronomy.observing.targets.observe`.
    event : str or a sequence of str
        As for `next_event`.
    start, end : `~astropy.time.Time`
        The interval. Intervals that adjoin share no event and lose none.
    location : `~astropy.coordinates.EarthLocation`
        The station.
    altitude, az : `~astropy.units.Quantity` ['angle'], optional
        As for `next_event`.
    constant_system : str, optional
        The constants and models of the reduction.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each event, in order of time: ``index``, the flat index into the shape to which
        the arguments broadcast; ``event``; ``time``, in the scale of ``start``; and the
        unrefracted ``az`` and ``alt``.

    References
    ----------
    [Sevarlic1963]_ §1.3.1.4; [Kulikov]_ §25.

    Examples
    --------
    >>> tromso = EarthLocation(lat=69.65 * u.deg, lon=18.96 * u.deg)
    >>> start, end = Time("2020-11-26", precision=0), Time("2021-01-16")
    >>> table = all_events("Sun", "rise", start, end, tromso, altitude=-50 * u.arcmin)
    >>> print(table["time"])
    ['2020-11-26 10:05:17' '2021-01-15 10:25:25']
    """
    if not is_text(event):
        raise ValueError(f"event must name at least one event; got {described(event)}")
    events = list(dict.fromkeys(as_words(event).ravel().tolist()))
    start, end = as_time(start, "start"), as_time(end, "end")
    common_shape(start=np.shape(start), end=np.shape(end))
    span = days_between(start, end)
    refuse(span < 0, span * u.d, "end − start must not be negative")
    searches, known = _searches(
        target, events, start, location, altitude, az, constant_system, end=span
    )
    tracks = searches[0].tracks
    first, last = np.full(len(known), DEAD_TIME), tracks.spread(span)[known] + DEAD_TIME
    found = []
    for name, search in zip(events, searches, strict=True):
        track, days, body = search.between(known, first, last)
        horizontal = body.transformed(_horizon_matrix(tracks.pick(tracks.site.latitude, track)))
        found.append((track, np.full(len(track), name), days, *horizontal.angles()))
    track, names, days, azimuths, altitudes = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((track, tracks.pick(tracks.start.days_since(J2000), track) + days))
    return QTable(
        {
            "index": track[order],
            "event": names[order],
            "time": _like(tracks.time(track[order], days[order]), start),
            "az": longitude(azimuths[order]),
            "alt": latitude(altitudes[order]),
        }
    )
