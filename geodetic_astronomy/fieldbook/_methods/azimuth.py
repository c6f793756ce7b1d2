"""The azimuth of a mark from timed horizontal directions to stars, the Sun, the Moon or planets."""

import numpy as np

from geodetic_astronomy._core.adjustment import Groups
from geodetic_astronomy._core.quantities import ARCSEC, wrap
from geodetic_astronomy.fieldbook import _fields, _sky
from geodetic_astronomy.fieldbook._book import Book, Method
from geodetic_astronomy.fieldbook._fit import Observations, fit_linear, weights
from geodetic_astronomy.fieldbook._methods import _circle
from geodetic_astronomy.fieldbook._outcome import Outcome


def _reduce(book: Book) -> Outcome:
    latitude, longitude = _sky.station(book)
    directions, rows = _circle.Directions(book), np.arange(len(book))
    is_mark, is_angle = directions.is_mark, directions.is_angle
    sky = _sky.timed_sky(book, rows[~is_mark], longitude)
    seen = sky.seen_from(latitude, longitude)
    sky.need_above(seen, -2)
    known, terms = directions.instrument(sky, seen)

    # A reading less its azimuth is the zero of the circle. Only the mark's azimuth is unknown.
    observed = directions.read - known - directions.computed(sky, seen)
    groups = directions.settings(observed)
    start, observed = directions.from_mark(observed, groups)
    given = Observations(
        rows=rows,
        weights=weights(book, rows),
        optional=terms,
        groups=Groups(groups, 1.0 * ~is_angle[:, np.newaxis]),
        presumed_good=is_mark,
    )
    design = -1.0 * ~is_mark[:, np.newaxis]
    fit = fit_linear(book, design, observed, ["azimuth"], given)
    return Outcome(
        fit,
        directions.results(fit, start + fit["azimuth"]),
        "angle" if np.all(is_angle) else "direction",
        columns=sky.columns(seen),
        outside=sky.outside_errors(
            lambda other: sky.spread(wrap(other.seen_from(latitude, longitude).az - seen.az), 0.0)
        ),
        plausible_scatter=60 * ARCSEC,
    )


METHOD = Method(
    name="azimuth",
    title="Azimuth of a mark",
    keys=_fields.POINTING_KEYS | _circle.DIRECTION_KEYS,
    columns=_fields.POINTING_COLUMNS | _circle.DIRECTION_COLUMNS,
    reduce=_reduce,
)
