"""Longitude and time signals, on clocks simulated against ERFA's sidereal time."""

from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import TETE, get_body
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.determinations.longitude import (
    longitude_by_chronometer,
    longitude_by_telegraph,
    longitude_exchanged_observers,
    longitude_from_bracketed_signal,
    longitude_from_clock_corrections,
    personal_equation,
)
from geodetic_astronomy.determinations.time_signals import (
    clear_lunar_distance,
    clock_correction_from_signal,
    rhythmic_signal_time,
    time_from_lunar_distance,
)
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import arc, jd, miss, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._simulated import as_clock

_CLOCKS = "a clock simulated against erfa.era00"
_ANYWHERE = "any longitude and clock correction, rates to 5 s a day"


class _Clock(NamedTuple):
    """It gains steadily on the Earth's rotation angle. Instants are days from J2000."""

    start: Quantity
    gain: Floats

    @classmethod
    def drawn(cls, sample: Sample) -> "_Clock":
        return cls(sample.uniform(0, 24) * u.h, sample.uniform(-5, 5, 0) / 86400)

    def reading(self, days: Floats) -> Quantity:
        return self.start + days * 1.00273781191135448 * (1 + self.gain) * u.d

    def correction(self, days: Floats, longitude: Quantity) -> Quantity:
        local = erfa.era00(erfa.DJ00, days) * u.rad + longitude
        return as_clock(turn(local - self.reading(days).to_value(u.h) * u.hourangle))

    def both(self, days: Floats, longitude: Quantity) -> tuple[Quantity, Quantity]:
        return self.reading(days), self.correction(days, longitude)

    def rate(self) -> Quantity:
        return -self.gain / (1 + self.gain) * u.one


@check(
    longitude_from_clock_corrections,
    also=[longitude_from_bracketed_signal],
    oracle=_CLOCKS,
    domain=_ANYWHERE,
    bound=1 * u.uas,
)
def by_radio(sample: Sample) -> Quantity:
    clock, longitude = _Clock.drawn(sample), sample.longitudes()
    first, second = (clock.both(sample.uniform(*d), longitude) for d in ((0, 0.1), (0.3, 0.4)))
    signal = clock.both(sample.uniform(0.1, 0.3), 0 * longitude)
    found = [
        longitude_from_clock_corrections(
            first[1], signal[1], interval=first[0] - signal[0], clock_rate=clock.rate()
        ),
        longitude_from_bracketed_signal(*first, *second, *signal),
        longitude_from_bracketed_signal(*first, *second, *signal, clock_rate=clock.rate()),
    ]
    return turn(Quantity(found) - longitude)


@check(
    longitude_by_chronometer,
    oracle=_CLOCKS,
    domain=_ANYWHERE + ", journeys to 20 days, a personal error to 0.3 s",
    bound=1 * u.uas,
)
def by_chronometer(sample: Sample) -> Quantity:
    clock, personal = _Clock.drawn(sample), sample.uniform(-4.5, 4.5) * u.arcsec
    start, here, end = (sample.longitudes() for _ in range(3))
    length = sample.uniform(2, 20)
    found = longitude_by_chronometer(
        *clock.both(sample.uniform(0, 1) * length, here + personal),
        (*clock.both(0 * length, start + personal), start),
        (*clock.both(length, end + personal), end),
    )
    return turn(found - here)


@check(
    longitude_by_telegraph,
    also=[longitude_exchanged_observers, personal_equation],
    oracle="signals and observers simulated against erfa.era00",
    domain="any longitudes, delays to 0.2 s, personal errors to 0.3 s",
    bound=1 * u.uas,
)
def by_telegraph(sample: Sample) -> Quantity:
    base, station, delay = sample.longitudes(), sample.longitudes(), sample.uniform(0, 0.2) / 86400
    one, other = (sample.uniform(-4.5, 4.5) * u.arcsec for _ in range(2))

    def local(days: Floats, longitude: Quantity) -> Quantity:
        return as_clock(erfa.era00(erfa.DJ00, days) * u.rad + longitude) % (24 * u.h)

    def exchange(west: Quantity, east: Quantity) -> tuple[Quantity, Quantity]:
        out, back = sample.uniform(0, 1), sample.uniform(0, 1)
        return longitude_by_telegraph(
            local(out, west), local(out + delay, east), local(back, east), local(back + delay, west)
        )

    first, second = exchange(base + one, station + other), exchange(base + other, station + one)
    found = longitude_exchanged_observers(first[0], second[0])
    own = personal_equation(base, turn(base + one + other), turn(base + one - other))
    travelled = first[1].to_value(u.d) - delay * 1.00273781191135448
    errors = found[0] - (station - base), found[1] - (one - other), own + one, travelled * u.cycle
    return turn(Quantity(errors))


@check(
    clock_correction_from_signal,
    also=[rhythmic_signal_time],
    oracle="rhythmic signals simulated against erfa.gst06a and UT1",
    domain="1900-2020, any coincidence, delays to 0.1 s",
    bound={"sidereal": 30 * u.us, "mean": 1 * u.us},
)
def rhythmic_signals(sample: Sample, clock: str) -> Quantity:
    sample.size = 100
    middle, truth = sample.times(1900, 2020, "ut1"), sample.uniform(-11, 11) * u.h
    number, delay = np.round(sample.uniform(0, 305)), sample.uniform(0, 0.1)
    day, part = jd(middle)
    part = part + (number * 300 / 305 - 150 + delay) / 86400
    turns = erfa.gst06a(day, part, day, part) / erfa.D2PI if clock == "sidereal" else part + 0.5
    reading = rhythmic_signal_time(number, (turns * u.d - truth) % (24 * u.h), clock=clock)
    return clock_correction_from_signal(middle, reading, clock=clock, delay=delay * u.s) - truth


@check(
    clear_lunar_distance,
    oracle="erfa.sepp",
    domain="altitudes from 5° to 85°, 5° to 175° apart in azimuth",
    bound=1 * u.uas,
)
def clearing(sample: Sample) -> Quantity:
    apart = sample.uniform(5, 175) * u.deg
    moon, other = (sample.uniform(5, 85) * u.deg for _ in range(2))
    true = moon + np.cos(moon) * u.deg, other - 1 * u.arcmin / np.tan(other)
    seen, expected = (
        miss((0 * apart, first), unit_vector(apart, second))
        for first, second in ((moon, other), true)
    )
    return clear_lunar_distance(seen, moon, other, *true) - expected


@check(
    time_from_lunar_distance,
    oracle="astropy get_body",
    domain="the Sun, 20° to 160° from the Moon, 1975-2020, a guess up to 6 h off",
    bound=52 * u.ms,
    note="Both take the Moon and the Earth from ERFA.",
)
def lunar_distance(sample: Sample) -> Quantity:
    sample.size = 12
    time = sample.times(1975, 2020)
    moon, sun = (get_body(body, time).transform_to(TETE(obstime=time)) for body in ("moon", "sun"))
    distance, guess = arc(moon, sun), time + sample.uniform(-6, 6) * u.h
    usable = np.abs(distance - 90 * u.deg) < 70 * u.deg
    return (time_from_lunar_distance("Sun", guess[usable], distance[usable]) - time[usable]).to(u.s)
