"""Field books without noise must give back the truth that they were simulated from."""

import astropy.units as u
from astropy.units import Quantity

from geodetic_astronomy.fieldbook.reduction import reduce_fieldbook
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._books import BOOKS, NIGHTS


@check(
    reduce_fieldbook,
    oracle="books simulated with erfa.apco, atciq and atioq and a theodolite with errors",
    domain="80° S to 80° N, the date line, a mark at 0°, across midnight; 1934, 1972 and today",
    bound=dict.fromkeys(BOOKS, 10 * u.uas)
    | {"position": 0.9 * u.mas, "fix": 2.1 * u.mas, "polaris-auxiliary": 0.15 * u.mas},
    note="Both use Hipparcos-2 and IERS-B. The books are refracted by erfa.refco.",
)
def truth(sample: Sample, method: str) -> Quantity:
    errors = []
    for night in NIGHTS.values():
        book = BOOKS[method](night)
        found = reduce_fieldbook(book.table())
        errors += [turn(found[name].value - true * u.deg) for name, true in book.truth.items()]
    return Quantity(errors)
