"""ΔT before the IERS tables begin."""

from functools import cache
from pathlib import Path

import numpy as np

from geodetic_astronomy._core.quantities import Floats, polynomial, warn_if


@cache
def _rows() -> Floats:
    return np.loadtxt(Path(__file__).parent / "data" / "delta_t_spline.txt", unpack=True)


def spline_delta_t(year: Floats) -> Floats:
    """TT − UT1 in seconds from the spline of Morrison, Stephenson, Hohenkerk and Zawilski."""
    first, last, *coefficients = _rows()
    warn_if(year < first[0], "ΔT is not known before the year −720; its first value is held.")
    row = np.clip(np.searchsorted(first, year, side="right") - 1, 0, len(first) - 1)
    t = np.clip((year - first[row]) / (last[row] - first[row]), 0, 1)
    return polynomial(t, *(column[row] for column in coefficients))
