"""Woolard's nutation series, which the almanacs used from 1960 to 1983."""

from functools import cache
from pathlib import Path

import numpy as np

from geodetic_astronomy._core.dates import J1900, JulianDate
from geodetic_astronomy._core.quantities import ARCSEC, Floats, polynomial

# Brown's l, l', F, D and node, in arcseconds and Julian centuries from 1900 January 0.5.
_ARGUMENTS = (
    (1065976.59, 1717915856.79, 33.09, 0.0518),
    (1290513.0, 129596579.1, -0.54, -0.012),
    (40503.2, 1739527290.54, -11.56, -0.0012),
    (1262654.95, 1602961611.18, -5.17, 0.0068),
    (933059.79, -6962911.23, 7.48, 0.008),
)


@cache
def _terms() -> Floats:
    return np.loadtxt(Path(__file__).parent / "data" / "woolard.txt")


def fundamental_arguments(tt: JulianDate) -> list[Floats]:
    """Give l, l′, F, D and the longitude of the Moon's node in radians, not reduced to one turn."""
    t = tt.centuries_since(J1900)
    return [polynomial(t, *coefficients) * ARCSEC for coefficients in _ARGUMENTS]


def woolard_series(tt: JulianDate) -> tuple[Floats, Floats]:
    """Give the nutation in longitude and obliquity, in radians."""
    t, terms = tt.centuries_since(J1900), _terms()
    phases = np.stack(fundamental_arguments(tt), axis=-1) @ terms[:, :5].T
    psi, epsilon = np.sin(phases) @ terms[:, 5:7], np.cos(phases) @ terms[:, 7:]
    unit = 1e-4 * ARCSEC
    return (psi[..., 0] + psi[..., 1] * t) * unit, (epsilon[..., 0] + epsilon[..., 1] * t) * unit
