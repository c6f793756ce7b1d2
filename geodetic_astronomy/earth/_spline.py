"""ΔT before the IERS tables begin."""

from functools import cache
from pathlib import Path

import numpy as np

from geodetic_astronomy._core.quantities import Floats, polynomial

#: The spline's first year.
FIRST_YEAR = -720
#: Seconds in the square of the centuries from 1825: the long-term parabola of Stephenson,
#: Morrison and Hohenkerk (2016).
PARABOLA = 32.5
# The spline agrees with atomic time (IERS C01) in 1959, and is 0.38 s below it by 1962.
_JOIN = (1959.0, 1962.0)

# The authors' error estimates in seconds, thinned out. They have 0.05 s to the end, but the last
# entry is what the comparison with atomic time (IERS C01) shows.
_SIGMA = {
    -2000: 1080, -1600: 720, -900: 360, -720: 180, -400: 130, 0: 90, 500: 40, 1000: 15, 1620: 20,
    1660: 15, 1670: 10, 1680: 5, 1730: 2, 1770: 1, 1800: 0.5, 1809: 0.2, 1831: 0.1, 1870: 0.05,
    1950: 0.05, 1955: 0.2,
}  # fmt: skip


@cache
def _rows() -> Floats:
    rows = np.loadtxt(Path(__file__).parent / "data" / "delta_t_spline.txt", unpack=True)
    # Rounding leaves steps of a millisecond between rows, which would show in the length of day.
    rows[3, :-1] += rows[2, 1:] - rows[2:, :-1].sum(axis=0)
    return rows


def _parabola(year: Floats) -> Floats:
    return PARABOLA * ((year - 1825) / 100) ** 2


def _published(year: Floats) -> Floats:
    """Evaluate the spline of Morrison, Stephenson, Hohenkerk and Zawilski; its ends are held."""
    first, last, *coefficients = _rows()
    year = np.minimum(np.maximum(year, first[0]), last[-1])
    row = np.searchsorted(first, year, side="right") - 1
    t = (year - first[row]) / (last[row] - first[row])
    return polynomial(t, *(column[row] for column in coefficients))


def early_delta_t(year: Floats, in_1962: float) -> Floats:
    """TT − UT1 in seconds: the spline, led to its value for 1962 and extended by the parabola."""
    join = np.interp(year, _JOIN, (0.0, in_1962 - _published(_JOIN[1])))
    return _published(year) + join + _parabola(np.minimum(year, FIRST_YEAR)) - _parabola(FIRST_YEAR)


def early_sigma(year: Floats) -> Floats:
    """Give the standard error of `early_delta_t`; before the estimates it grows as ΔT does."""
    years, sigmas = list(_SIGMA), list(_SIGMA.values())
    growth = _parabola(np.minimum(year, years[0])) / _parabola(years[0])
    return np.interp(year, years, sigmas) * growth
