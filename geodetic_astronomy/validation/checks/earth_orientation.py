"""UT1, TT and the pole."""

import astropy.units as u
import numpy as np
from astropy.time import Time
from astropy.units import Quantity
from astropy.utils import iers

from geodetic_astronomy.earth.orientation import (
    delta_t,
    orientation_parameters,
    pole,
    terrestrial_time,
    universal_time,
)
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._sample import Sample

_SHARED = "The table is the same; its reading and the arithmetic are not."


@check(
    universal_time,
    oracle="astropy Time.ut1 with IERS-B",
    domain="1972-2023",
    bound=1 * u.us,
    note=_SHARED,
)
def ut1_from_utc(sample: Sample) -> Quantity:
    time = sample.times(1972.01, 2023, "utc")
    ours = universal_time(time)
    time.delta_ut1_utc = iers.IERS_B.open().ut1_utc(time)
    return ((ours.jd1 - time.ut1.jd1) + (ours.jd2 - time.ut1.jd2)) * u.d


@check(terrestrial_time, oracle="astropy Time.tt", domain="1962-2023", bound=1 * u.us)
def tt_from_utc(sample: Sample) -> Quantity:
    time = sample.times(1962.01, 2023, "utc")
    return (terrestrial_time(time) - time.tt).to(u.s)


@check(delta_t, oracle="astropy Time with IERS-B", domain="1972-2023", bound=1 * u.us, note=_SHARED)
def tt_less_ut1(sample: Sample) -> Quantity:
    time = sample.times(1972.01, 2023, "utc")
    ours = delta_t(time)
    time.delta_ut1_utc = iers.IERS_B.open().ut1_utc(time)
    return ours - ((time.tt.jd1 - time.ut1.jd1) + (time.tt.jd2 - time.ut1.jd2)) * u.d


@check(pole, oracle="astropy IERS_B.pm_xy", domain="1962-2023", bound=1 * u.uas, note=_SHARED)
def pole_coordinates(sample: Sample) -> Quantity:
    time = sample.times(1962.01, 2023, "utc")
    (x, y), (table_x, table_y) = pole(time), iers.IERS_B.open().pm_xy(time)
    return np.hypot(x - table_x, y - table_y)


@check(
    orientation_parameters,
    oracle="the columns of astropy's IERS_B",
    domain="0h UTC, 1962-2023; UT1 − UTC and the errors",
    bound=1e-10 * u.one,
    note=_SHARED,
)
def tabulated_errors(sample: Sample) -> Quantity:
    rows = iers.IERS_B.open()[sample.uniform(0, 22_000).astype(int)]
    ours = orientation_parameters(Time(rows["MJD"], format="mjd"))
    sigma_pole = np.hypot(rows["e_PM_x"], rows["e_PM_y"]) / np.sqrt(2)
    return u.Quantity(
        [
            (ours.ut1_minus_utc - rows["UT1_UTC"]) / u.s,
            (ours.sigma_ut1 - rows["e_UT1_UTC"]) / u.s,
            (ours.sigma_pole - sigma_pole) / u.arcsec,
        ]
    )
