"""Calendars, Julian days and the kinds of year."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.time.calendars import (
    astronomical_year,
    calendar_date,
    calendar_year_length,
    convert_date,
    day_of_week,
    historical_year,
    is_leap_year,
    julian_day,
    modified_julian_day,
)
from geodetic_astronomy.time.years import fictitious_year_bessel, sidereal_year, year_lengths
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd
from geodetic_astronomy.validation._sample import Sample

_EXACT = 0.1 * u.ms
_DOMAIN = "the years −4712 to 6087"
_COUNTED = "counting the days of every month"
_EACH = dict.fromkeys(("gregorian", "julian", "milankovic"), _EXACT)
_YEARS = np.arange(-4712, 6088)
# A year, a month and the Julian date of its start. Milanković's calendar joined the Gregorian.
_ANCHORS = {
    "julian": (-4712, 1, -0.5),
    "gregorian": (2000, 1, 2451544.5),
    "milankovic": (2000, 1, 2451544.5),
}


def _month_lengths(calendar: str) -> Floats:
    centuries = {
        "julian": True,
        "gregorian": _YEARS % 400 == 0,
        "milankovic": np.isin(_YEARS % 900, (200, 600)),
    }
    lengths = np.tile([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31], (len(_YEARS), 1))
    lengths[:, 1] += np.where(_YEARS % 100 == 0, centuries[calendar], _YEARS % 4 == 0)
    return lengths


def _dates(sample: Sample, calendar: str) -> tuple[tuple[Floats, Floats, Floats], Floats]:
    """Give dates, with the ends of every century's February, and the Julian dates of their 0h."""
    lengths = _month_lengths(calendar)
    starts = (np.cumsum(lengths) - lengths.ravel()).reshape(lengths.shape)
    year, month, origin = _ANCHORS[calendar]
    starts = starts - starts[year - _YEARS[0], month - 1] + origin
    row, column = (
        sample.uniform(0, len(_YEARS) - 1).astype(int),
        sample.uniform(0, 11.9).astype(int),
    )
    day = 1 + (sample.uniform(0, 0.999) * lengths[row, column]).astype(int)
    centuries = np.flatnonzero(_YEARS % 100 == 0)
    row, column = np.append(row, centuries), np.append(column, np.ones_like(centuries))
    day = np.append(day, lengths[centuries, 1])
    return (_YEARS[row], column + 1, day), starts[row, column] + day - 1


def _days_apart(ours: tuple[Floats, ...], theirs: tuple[Floats, ...]) -> Quantity:
    return np.abs(np.subtract(ours[:3], theirs[:3])).T @ [365, 30, 1] * u.d


@check(julian_day, oracle=_COUNTED, domain=_DOMAIN, bound=_EACH)
def to_julian_day(sample: Sample, calendar: str) -> Quantity:
    date, start = _dates(sample, calendar)
    part = sample.rng.random(len(start))
    return (julian_day(*date, part * u.d, calendar=calendar) - start - part) * u.d


@check(calendar_date, oracle=_COUNTED, domain=_DOMAIN, bound=_EACH)
def from_julian_day(sample: Sample, calendar: str) -> Quantity:
    date, start = _dates(sample, calendar)
    part = sample.rng.integers(0, 1024, len(start)) / 1024
    ours = calendar_date(start + part, calendar=calendar)
    return _days_apart(ours, date) + abs(ours.time_of_day - part * u.d)


@check(convert_date, oracle="erfa.jd2cal", domain=_DOMAIN, bound=_EACH)
def to_gregorian(sample: Sample, calendar: str) -> Quantity:
    date, start = _dates(sample, calendar)
    return _days_apart(convert_date(*date, source=calendar, to="gregorian"), erfa.jd2cal(start, 0))


@check(is_leap_year, oracle=_COUNTED, domain=_DOMAIN, bound=_EACH, also=[calendar_year_length])
def leap_years(sample: Sample, calendar: str) -> Quantity:
    lengths = _month_lengths(calendar).sum(axis=1) * u.d
    each = (365 + is_leap_year(_YEARS, calendar=calendar)) * u.d - lengths
    return np.append(each, calendar_year_length(calendar) - lengths.mean())


@check(modified_julian_day, oracle="erfa.cal2jd", domain=_DOMAIN, bound=_EXACT)
def modified(sample: Sample) -> Quantity:
    date, start = _dates(sample, "gregorian")
    _, mjd = erfa.cal2jd(*date)
    return [modified_julian_day(start) - mjd, modified_julian_day(mjd, inverse=True) - start] * u.d


@check(day_of_week, oracle="Python's datetime", domain="the years 2 to 9000", bound=_EXACT)
def weekday(sample: Sample) -> Quantity:
    sample.size = 100
    time = sample.times(2, 9000)
    return (day_of_week(time.jd) - [each.isoweekday() for each in time.datetime]) * u.d


@check(
    astronomical_year,
    oracle="counting the years of the Julian period, from 4713 BC",
    domain=_DOMAIN,
    bound=_EXACT,
    also=[historical_year],
)
def eras(sample: Sample) -> Quantity:
    count = np.concatenate([np.arange(4713, 0, -1), np.arange(1, _YEARS[-1] + 1)])
    era = np.where(np.arange(len(count)) < 4713, "BC", "AD")
    back = historical_year(_YEARS)
    return [astronomical_year(count, era) - _YEARS, back.year - count, back.era != era] * u.yr


def _rate(argument: np.ufunc, time: Time) -> Quantity:
    """Give the turns in a day of one of ERFA's fundamental arguments."""
    t, step = (time.jd - erfa.DJ00) / erfa.DJC, 1e-4
    return (
        erfa.anpm(argument(t + step) - argument(t - step)) / (2 * step * erfa.DJC * erfa.D2PI) / u.d
    )


@check(
    year_lengths,
    oracle="the rates of erfa.faf03, fad03, faom03, falp03 and fapa03",
    domain="1500-2500",
    bound={
        "tropical": 0.26 * u.s,
        "sidereal": 0.15 * u.s,
        "anomalistic": 1 * u.s,
        "eclipse": 1.6 * u.s,
        "platonic": 8 * u.yr,
    },
    kind="model",
)
def years(sample: Sample, kind: str) -> Errors:
    time = sample.times(1500, 2500)
    from_node, precession = (
        _rate(erfa.faf03, time) - _rate(erfa.fad03, time),
        _rate(erfa.fapa03, time),
    )
    from_equinox = from_node + _rate(erfa.faom03, time)
    rates = {
        "tropical": from_equinox,
        "sidereal": from_equinox - precession,
        "anomalistic": _rate(erfa.falp03, time),
        "eclipse": from_node,
        "platonic": precession,
    }
    return Errors(getattr(year_lengths(time), kind) - 1 / rates[kind], time.jyear, "year")


@check(sidereal_year, oracle="the rates of erfa.fae03 and fapa03", domain="1500-2500", bound=_EXACT)
def sidereal_from_tropical(sample: Sample) -> Quantity:
    time = sample.times(1500, 2500)
    earth, precession = _rate(erfa.fae03, time), _rate(erfa.fapa03, time)
    tropical = 1 / (earth + precession)
    return sidereal_year(tropical, precession * tropical * u.cycle) - 1 / earth


@check(
    fictitious_year_bessel, oracle="erfa.epb2jd", domain="1750-1950", bound=6 * u.min, kind="model"
)
def bessels_year(sample: Sample) -> Errors:
    year = np.arange(1750, 1951)
    start = fictitious_year_bessel(year).start
    return Errors((sum(jd(start)) - sum(erfa.epb2jd(year))) * u.d, year, "year")
