"""Local, zone and sidereal time from one another, and a logbook's dates."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.earth.orientation import terrestrial_time
from geodetic_astronomy.time.civil import convert_solar_time, local_time_at, zone_number
from geodetic_astronomy.time.logbook import logbook_from_time, time_from_logbook
from geodetic_astronomy.time.sidereal_conversion import (
    mean_to_sidereal_interval,
    mean_to_sidereal_time,
    mean_to_sidereal_time_sevarlic,
    sidereal_time_at_day_start,
    sidereal_to_mean_time,
    sidereal_to_mean_time_sevarlic,
    time_from_sidereal_time,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd, turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks.time.solar_time import _true_hour_angle

_PER_TURN = u.d / u.cycle
_ALMANAC = "1900-2020, any longitude"


def _east(sample: Sample) -> Quantity:
    return sample.uniform(-180, 180, 0) * u.deg


def _midnights(sample: Sample) -> Floats:
    return np.floor(sample.times(1900, 2020).jd) + 0.5


def _gmst(midnight: Floats, since: Quantity) -> Quantity:
    return erfa.gmst82(midnight, since.to_value(u.d)) * u.rad


def _in_time(difference: Quantity) -> Quantity:
    return (turn(difference) * _PER_TURN).to(u.s)


@check(local_time_at, oracle="erfa.jd2cal", domain="any two meridians", bound=1 * u.us)
def another_meridian(sample: Sample) -> Quantity:
    universal, here, there = sample.uniform(0, 1) * u.d, _east(sample), _east(sample)
    (_, _, day, part), (_, _, other_day, other_part) = (
        erfa.jd2cal(2451559.5, (universal + each * _PER_TURN).to_value(u.d))
        for each in (here, there)
    )
    ours = local_time_at(part * u.d, here, there)
    return ours.time_of_day + (ours.days + day - other_day - other_part) * u.d


@check(zone_number, oracle="the nearest multiple of 15°", domain="any longitude", bound=1 * u.us)
def zones(sample: Sample) -> Quantity:
    east, numbers = _east(sample), np.arange(-12, 13)
    nearest = numbers[np.argmin(abs(east[:, np.newaxis] - 15 * u.deg * numbers), axis=1)]
    return (zone_number(east) - nearest) * u.h


@check(
    convert_solar_time,
    oracle="erfa.jd2cal, for a clock of each kind",
    domain="every pair of kinds; any longitude and zone",
    bound=1 * u.us,
)
def solar_kinds(sample: Sample) -> Quantity:
    sample.size = 50
    universal, east, zone = sample.uniform(0, 1) * u.d, _east(sample), sample.uniform(-12, 14) * u.h
    decree, equation = sample.uniform(0, 2) * u.h, sample.uniform(-15, 17) * u.min
    mean = universal + east * _PER_TURN
    clocks = {"universal": universal, "zone": universal + zone, "decree": universal + zone + decree}
    clocks |= {"mean": mean, "true": mean + equation}
    clocks |= {f"{kind}_from_noon": clocks[kind] - 12 * u.h for kind in ("mean", "true")}
    read = {kind: erfa.jd2cal(2451559.5, each.to_value(u.d))[2:] for kind, each in clocks.items()}
    site = {"longitude": east, "zone": zone, "decree": decree, "equation_of_time": equation}
    errors = []
    for source, (day, part) in read.items():
        for to, (other_day, other_part) in read.items():
            ours = convert_solar_time(part * u.d, source=source, to=to, **site)
            errors.append(ours.time_of_day + (ours.days + day - other_day - other_part) * u.d)
    return u.Quantity(errors)


@check(
    mean_to_sidereal_interval, oracle="erfa.gmst82", domain="up to 24 h, 1900-2020", bound=20 * u.us
)
def intervals(sample: Sample) -> Quantity:
    midnight, mean = _midnights(sample), sample.uniform(0, 23.9) * u.h
    sidereal = (_gmst(midnight, mean) - _gmst(midnight, 0 * u.h)) % (360 * u.deg) * _PER_TURN
    forward = mean_to_sidereal_interval(mean) - sidereal
    return u.Quantity([forward, mean_to_sidereal_interval(sidereal, inverse=True) - mean])


@check(
    sidereal_time_at_day_start,
    oracle="erfa.gmst82",
    domain=f"{_ALMANAC}, ±5 days",
    bound=0.1 * u.ms,
)
def day_start(sample: Sample) -> Quantity:
    midnight, east, days = _midnights(sample), _east(sample), np.rint(sample.uniform(-5, 5))
    ours = sidereal_time_at_day_start(_gmst(midnight, 0 * u.h), east, days=days)
    return _in_time(ours - east - _gmst(midnight + days, -east * _PER_TURN))


def _clock_and_sky(
    sample: Sample, kind: str
) -> tuple[Quantity, Quantity, Quantity, Quantity, Floats]:
    """Give a clock's reading, the local and the almanac's sidereal time, longitude and zone."""
    midnight, east, clock = _midnights(sample), _east(sample), sample.uniform(0.001, 23.999) * u.h
    zone = sample.uniform(-12, 14) if kind == "zone" else None
    lead = east * _PER_TURN if zone is None else zone * u.h
    return clock, _gmst(midnight, clock - lead) + east, _gmst(midnight, 0 * u.h), east, zone


_CLOCKS = {"local": 17 * u.us, "zone": 17 * u.us}


@check(mean_to_sidereal_time, oracle="erfa.gmst82", domain=_ALMANAC, bound=_CLOCKS)
def to_sidereal(sample: Sample, kind: str) -> Quantity:
    clock, sidereal, almanac, east, zone = _clock_and_sky(sample, kind)
    return _in_time(mean_to_sidereal_time(clock, almanac, east, zone=zone) - sidereal)


def _nearer(roots: tuple[Quantity, Quantity], clock: Quantity) -> Quantity:
    """Give the error of the root that should be the one: the second in the day's last minutes."""
    return np.where(clock > 86164.0905 * u.s, roots[1], roots[0]) - clock


@check(sidereal_to_mean_time, oracle="erfa.gmst82", domain=f"{_ALMANAC}, both roots", bound=_CLOCKS)
def to_mean(sample: Sample, kind: str) -> Quantity:
    clock, sidereal, almanac, east, zone = _clock_and_sky(sample, kind)
    return _nearer(sidereal_to_mean_time(sidereal, almanac, east, zone=zone), clock)


@check(
    time_from_sidereal_time,
    oracle="erfa.gst06a and gmst06",
    domain="1700-2020, any longitude, both roots",
    bound={"apparent": 1 * u.us, "mean": 1 * u.us},
)
def instant_of_sidereal_time(sample: Sample, kind: str) -> Quantity:
    sample.size = 100
    start, east = sample.times(1700, 2020, "ut1"), _east(sample)
    elapsed = sample.uniform(0.001, 23.999) * u.h
    time = Time(start.jd1, start.jd2 + elapsed.to_value(u.d), format="jd", scale="ut1")
    oracle = erfa.gst06a if kind == "apparent" else erfa.gmst06
    sidereal = oracle(*jd(time), *jd(terrestrial_time(time))) * u.rad + east
    first, second = (
        np.asarray((each.jd1 - start.jd1) + (each.jd2 - start.jd2)) * u.d
        for each in time_from_sidereal_time(sidereal, start, east, apparent=kind == "apparent")
    )
    return _nearer((first, second), elapsed)


@check(
    mean_to_sidereal_time_sevarlic,
    oracle="erfa.gmst82",
    domain="1950-2020, at Greenwich",
    bound=7 * u.min,
    kind="approximation",
    also=[sidereal_to_mean_time_sevarlic],
)
def in_the_head(sample: Sample) -> Errors:
    midnight, clock = np.floor(sample.times(1950, 2020).jd) + 0.5, sample.uniform(0.2, 23.8) * u.h
    (_, month, day, _), sidereal = erfa.jd2cal(midnight, 0.0), _gmst(midnight, clock)
    forward = _in_time(mean_to_sidereal_time_sevarlic(clock, month, day) - sidereal)
    back = sidereal_to_mean_time_sevarlic(sidereal, month, day).first - clock
    return Errors(u.Quantity([forward, back]), month + day / 31, "month")


def _written(time: Time, scale: str, east: Quantity) -> tuple[Floats, Floats, Floats, Quantity]:
    """Give the date and the time of day, counted from noon, at an instant in UT1."""
    local = time.jd2 + (east * _PER_TURN).to_value(u.d) - 0.5
    if scale == "true":
        local = local + erfa.anpm(_true_hour_angle(time) - erfa.D2PI * time.jd2) / erfa.D2PI
    year, month, day, part = erfa.jd2cal(time.jd1, local)
    if scale == "sidereal":
        greenwich = erfa.gst06a(*jd(time), *jd(terrestrial_time(time)))
        part = erfa.anp(greenwich + east.to_value(u.rad)) / erfa.D2PI
    return year, month, day, part * u.d


@check(
    time_from_logbook,
    oracle="erfa.jd2cal and gst06a, and the Sun's hour angle from ERFA",
    domain="1600-2020, any longitude, the day from noon",
    bound=dict.fromkeys(("mean", "true", "sidereal"), 1 * u.us),
    also=[logbook_from_time],
)
def logbook_local(sample: Sample, scale: str) -> Quantity:
    sample.size = 50
    time, east = sample.times(1600, 2020, "ut1"), _east(sample)
    *date, clock = _written(time, scale, east)
    style = {"scale": scale, "longitude": east, "day_start": "noon"}
    roots = (
        time_from_logbook(tuple(date), clock, root=root, **style) for root in ("first", "last")
    )
    there = np.fmin(*(abs((each - time).to(u.s)) for each in roots))
    back = logbook_from_time(time, **style)
    return u.Quantity([there, back.time_of_day - clock, (back.day - date[2]) * u.d])


@check(
    time_from_logbook,
    oracle="erfa.dtf2d",
    domain="1962-2020, half of the dates on days that end in a step of UTC",
    bound=1 * u.us,
    also=[logbook_from_time],
)
def logbook_utc(sample: Sample) -> Quantity:
    leaps = erfa.leap_seconds.get()[4:42]
    eves = sample.rng.choice(erfa.cal2jd(leaps["year"], leaps["month"], 1)[1] - 1, sample.size)
    mjd = np.where(sample.uniform(0, 1) < 0.5, eves, np.floor(sample.uniform(37665, 58849)))
    year, month, day, _ = erfa.jd2cal(erfa.DJM0, mjd)
    minutes, second = sample.uniform(0, 1439).astype(int), sample.uniform(0, 59.8)
    time = Time(*erfa.dtf2d("UTC", year, month, day, *divmod(minutes, 60), second), format="jd")
    clock = minutes * u.min + second * u.s
    ours = time_from_logbook((year, month, day), clock)
    there = ((ours.jd1 - time.jd1) + (ours.jd2 - time.jd2)) * u.d
    return u.Quantity([there, logbook_from_time(time).time_of_day - clock])
