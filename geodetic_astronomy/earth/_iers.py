"""UT1 − UTC and the pole from the IERS tables that astropy holds."""

from functools import cache
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np

from geodetic_astronomy._core.dates import MJD_ZERO
from geodetic_astronomy._core.quantities import Floats, warn_if

#: 1962 January 1, where the tables begin.
FIRST_MJD = 37665.0


def tai_minus_utc(mjd: Floats, fraction: Floats = 0.0) -> Floats:
    """Seconds, at a fraction of the day ``mjd``. The bare ufuncs raise no "dubious year"."""
    year, month, day, _, _ = erfa.ufunc.jd2cal(MJD_ZERO, mjd)
    return erfa.ufunc.dat(year, month, day, fraction)[0]


class _Series(NamedTuple):
    mjd: Floats
    ut1_minus_utc: Floats
    #: The jump of UTC between each row and the next, which must not be interpolated.
    step: Floats
    x: Floats
    y: Floats

    @classmethod
    def read(cls, table: Any) -> "_Series":
        mjd = np.array(table["MJD"].to_value(u.d))
        step = tai_minus_utc(mjd + 1) - tai_minus_utc(mjd, 1.0)
        x, y = (table[name].to_value(u.rad) for name in ("PM_x", "PM_y"))
        return cls(mjd, np.array(table["UT1_UTC"].to_value(u.s)), step, x, y)

    def at(self, mjd: Floats) -> tuple[Floats, Floats, Floats]:
        row = np.clip(np.searchsorted(self.mjd, mjd, side="right") - 1, 0, len(self.mjd) - 2)
        part = np.clip((mjd - self.mjd[row]) / (self.mjd[row + 1] - self.mjd[row]), 0, 1)
        change = self.ut1_minus_utc[row + 1] - self.ut1_minus_utc[row] - self.step[row]
        x, y = (v[row] + part * (v[row + 1] - v[row]) for v in (self.x, self.y))
        return self.ut1_minus_utc[row] + part * change, x, y


@cache
def _final_series() -> _Series:
    from astropy.utils import iers

    return _Series.read(iers.IERS_B.open())


def tabulated(mjd: Floats) -> tuple[Floats, Floats, Floats]:
    """UT1 − UTC in seconds and the pole in radians, at a modified Julian date of UTC.

    IERS-B serves as far as it reaches: astropy's default table begins only in 1973.
    """
    final = _final_series()
    values = final.at(mjd)
    recent = mjd > final.mjd[-1]
    if not np.any(recent):
        return values
    from astropy.utils import iers

    rapid = _Series.read(iers.earth_orientation_table.get())
    warn_if(mjd > rapid.mjd[-1], "The date is past the IERS table, whose last values are held.")
    dut1, x, y = (np.where(recent, *pair) for pair in zip(rapid.at(mjd), values, strict=True))
    return dut1, x, y
