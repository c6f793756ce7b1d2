"""Latitude and longitude from timed zenith distances, measured with a theodolite."""

import numpy as np

from geodetic_astronomy._core.quantities import ARCSEC, Floats
from geodetic_astronomy.fieldbook._adjusting._methods import _altitudes, _circle
from geodetic_astronomy.fieldbook._adjusting._outcome import Outcome, unknown
from geodetic_astronomy.fieldbook._reading import _fields, _values
from geodetic_astronomy.fieldbook._reading._book import Book, Field, Method


def _zenith_distances(book: Book) -> tuple[Floats, Floats]:
    """Give the apparent zenith distances, and +1 or −1 for the face of each."""
    column = "altitude" if np.any(book.filled("altitude")) else "zenith"
    book.need(column, ~book.filled("zenith") | (column == "zenith"))
    z, implied = _circle.vertical_readings(book, book.key("index_correction"))
    book.refuse_where(z > np.radians(95), column, "the reading points below the horizon")
    sign = np.where(book.filled("face"), 3 - 2 * book.column("face"), implied)
    # A reading of face 2 may have been turned into a zenith distance already, but not the reverse.
    book.refuse_where(sign > implied, "face", "it says 1, but the reading is one of face 2")
    return z + _circle.level(book, "level_back", "level_front"), sign


def _reduce(book: Book) -> Outcome:
    z, sign = _zenith_distances(book)
    sights = _altitudes.Sights(book, z)
    observed, rate, refraction = _altitudes.unrefracted(sights)
    optional = {"index_error": -sign * rate} if np.ptp(sign) else {}
    optional |= {"altitude_error": rate, "refraction_error": refraction}
    sense = 1 if np.all(book.filled("altitude")) else -1
    known = ["index_error"] * book.has_key("index_correction")
    found = _altitudes.Model(
        sights=sights, observed=observed, sense=sense, optional=optional, on_request=known
    ).solve()
    if not {"altitude_error", "refraction_error"} & set(found.fit.names):
        what = "refraction" if np.ptp(sign) or known else "the index or of refraction"
        book.note(
            f"No common error of altitude was estimated, so an error of {what} is not removed."
        )
    return Outcome(
        found.fit,
        found.results + [unknown(found.fit, name) for name in optional if name in found.fit.names],
        "altitude" if sense > 0 else "zenith distance",
        columns=sights.sky.columns(found.seen),
        outside=found.outside,
        plausible_scatter=60 * ARCSEC,
        position_lines=sense * (sights.names == ("latitude", "longitude")),
    )


METHOD = Method(
    name="position",
    title="Position from zenith distances",
    keys=_fields.POINTING_KEYS
    | _altitudes.KEYS
    | _circle.LEVEL_KEYS
    | {"index_correction": Field(_fields.correction, 0.0)},
    columns=_fields.POINTING_COLUMNS
    | _fields.SET_COLUMNS
    | _circle.ALTITUDE_LEVEL_COLUMNS
    | {"zenith": Field(_values.circle_reading), "altitude": Field(_values.circle_reading)},
    reduce=_reduce,
)
