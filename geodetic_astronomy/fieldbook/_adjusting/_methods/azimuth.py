"""The azimuth of a mark from timed horizontal directions to stars, the Sun, the Moon or planets."""

import numpy as np

from geodetic_astronomy.fieldbook._adjusting import _sky
from geodetic_astronomy.fieldbook._adjusting._methods import _directions
from geodetic_astronomy.fieldbook._adjusting._outcome import Outcome
from geodetic_astronomy.fieldbook._reading import _fields
from geodetic_astronomy.fieldbook._reading._book import Book, Method


def _reduce(book: Book) -> Outcome:
    latitude, longitude = _sky.station(book)
    directions = _directions.Directions(book)
    sky = _sky.timed_sky(book, np.flatnonzero(~directions.is_mark), longitude)
    seen = sky.seen_from(latitude, longitude)
    sky.need_above(seen, -2)
    known, terms = directions.instrument(sky, seen)
    # A reading less its azimuth is the zero of the circle. Only the mark's azimuth is unknown.
    found = directions.adjust(sky, directions.read - known - directions.computed(sky, seen), terms)
    return directions.outcome(found, sky, seen, timed=True)


METHOD = Method(
    name="azimuth",
    title="Azimuth of a mark",
    keys=_fields.POINTING_KEYS | _directions.KEYS,
    columns=_fields.POINTING_COLUMNS | _directions.COLUMNS,
    reduce=_reduce,
)
