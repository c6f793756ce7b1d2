"""UT1, TT and the pole."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity
from astropy.utils import iers

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.earth.historical import historical_earth_orientation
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


def _table_ut1(time: Time) -> Floats:
    """Give UT1 in days since the midnight of UTC, which before 1972 drifted and stepped."""
    table, day = iers.IERS_B.open()[:3700], np.floor(time.mjd)
    tai = Time(table["MJD"], format="mjd").tai
    ut1_minus_tai = (
        table["UT1_UTC"].to_value(u.d) - (tai.jd1 - erfa.DJM0 - table["MJD"].value) - tai.jd2
    )
    since = (time.tai.jd1 - erfa.DJM0 - day) + time.tai.jd2
    return since + np.interp(time.tai.mjd, tai.mjd, ut1_minus_tai)


def _days_of_the_sixties(sample: Sample) -> Time:
    leaps = erfa.leap_seconds.get()[4:15]
    eves = erfa.cal2jd(leaps["year"], leaps["month"], 1)[1] - 1
    day = sample.including(np.floor(sample.uniform(37665, 41316)), *eves)
    return Time(day, sample.uniform(0, 0.9999), format="mjd")


@check(
    universal_time,
    oracle="UT1 − TAI of IERS-B, interpolated, and astropy Time.tai",
    domain="1962-1971, with the days that end in a step of UTC",
    bound=1 * u.us,
    note=_SHARED,
)
def ut1_before_leap_seconds(sample: Sample) -> Quantity:
    time = _days_of_the_sixties(sample)
    ours = universal_time(time)
    return ((ours.jd1 - erfa.DJM0 - np.floor(time.mjd)) + ours.jd2 - _table_ut1(time)) * u.d


@check(
    delta_t,
    oracle="the first row of IERS-B, and erfa.dat",
    domain="the last 10 seconds of 1961",
    bound=1 * u.us,
)
def no_step_in_1962(sample: Sample) -> Quantity:
    time = Time(37665, sample.uniform(-10, 0) / erfa.DAYSEC, format="mjd", scale="ut1")
    tt_minus_utc = (erfa.TTMTAI + erfa.dat(1962, 1, 1, 0.0)) * u.s
    return delta_t(time) - (tt_minus_utc - iers.IERS_B.open()["UT1_UTC"][0])


@check(
    historical_earth_orientation,
    oracle="UT1 − TAI of IERS-B; before 1962, the clock's reading",
    domain="astropy's Time.ut1, 1700-1971, with the days that end in a step of UTC",
    bound=1 * u.us,
)
def lent_to_astropy(sample: Sample) -> Quantity:
    sixties = _days_of_the_sixties(sample)
    expected = _table_ut1(sixties)
    day = sample.including(np.floor(sample.uniform(-58000, 37664)), 36933, 37299, 37511)
    minutes = sample.uniform(0, 1439).astype(int)
    with historical_earth_orientation():
        clock = erfa.dtf2d("UTC", *erfa.jd2cal(erfa.DJM0, day)[:3], *divmod(minutes, 60), 0.0)
        early, later = Time(*clock, format="jd").ut1, sixties.ut1
    return [
        (early.jd1 - erfa.DJM0 - day) + early.jd2 - minutes / 1440,
        (later.jd1 - erfa.DJM0 - np.floor(sixties.mjd)) + later.jd2 - expected,
    ] * u.d
