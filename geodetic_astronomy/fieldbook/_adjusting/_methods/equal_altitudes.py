"""Latitude and longitude from the times at which stars cross one altitude, as in an astrolabe."""

from dataclasses import replace

import numpy as np

from geodetic_astronomy._core.quantities import ARCSEC
from geodetic_astronomy.fieldbook._adjusting._fit import Term
from geodetic_astronomy.fieldbook._adjusting._methods import _altitudes, _circle
from geodetic_astronomy.fieldbook._adjusting._outcome import Outcome, Result, unknown
from geodetic_astronomy.fieldbook._reading import _fields, _values
from geodetic_astronomy.fieldbook._reading._book import Book, Field, Method
from geodetic_astronomy.fieldbook._reporting._layout import ANGLE, Kind

_DRIFT = Kind("arcsec / h", ARCSEC)
_ZENITH = {
    "zenith": Field(_values.within(_values.angle, np.radians(1), np.radians(90), "1° and 90°"))
}


def _reduce(book: Book) -> Outcome:
    if not np.any(book.filled("zenith")):
        book.need_key("zenith", "it is the nominal zenith distance")
    nominal = book.need("zenith")
    sights = _altitudes.Sights(book, nominal + _circle.level(book, "level_back", "level_front"))
    # The common error takes up whatever is wrong with the mean refraction.
    observed, rate, *_ = _altitudes.unrefracted(sights, quiet=True)
    days = sights.sky.instant.ut1.days_since(sights.sky.instant.ut1.day[0])
    found = _altitudes.Model(
        sights=sights,
        observed=observed,
        common=rate,
        optional={"altitude_drift": Term(24 * (days - days.mean()) * rate, 3 * ARCSEC, True)},
    ).solve()
    fit = found.fit
    if abs(fit["altitude_error"]) > np.radians(0.5):
        book.doubt(
            "instrument", "The stars crossed more than 30′ from the nominal zenith distance."
        )
    zenith = (book.key("zenith") or np.median(nominal)) + fit["altitude_error"]
    results = [
        *found.results,
        Result("zenith", zenith, ANGLE, fit.gradient(altitude_error=1.0)),
        unknown(fit, "altitude_error"),
    ]
    if "altitude_drift" in fit.names:
        results.append(unknown(fit, "altitude_drift", _DRIFT))
    return replace(found, results=results)


METHOD = Method(
    name="equal-altitudes",
    title="Position from equal altitudes",
    keys=_fields.POINTING_KEYS | _altitudes.KEYS | _circle.LEVEL_KEYS | _ZENITH,
    columns=_fields.POINTING_COLUMNS | _circle.ALTITUDE_LEVEL_COLUMNS | _ZENITH,
    reduce=_reduce,
)
