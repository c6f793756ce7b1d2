"""The equation of the transit instrument, its side wires and its micrometer."""

import astropy.units as u
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.instruments import transit
from geodetic_astronomy.instruments import transit_timing as timing
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._meridian_model import (
    ORACLE,
    Instrument,
    as_angle,
    as_time,
    small,
)

_DAY = 86400 * u.s


@check(
    transit.transit_correction,
    oracle=ORACLE,
    domain="|δ| ≤ 89°, any latitude, both culminations, constants to 10′",
    bound=0.001 * u.ms,
)
def exact_equation(sample: Sample) -> Quantity:
    one = Instrument.drawn(sample, 10 * u.arcmin)
    found = transit.transit_correction(one.dec, *one.bessel(), one.c, culmination=one.culmination)
    return found - one.early()


@check(
    transit.bessel_constants,
    also=[transit.mayer_constants],
    oracle="erfa.ae2hd",
    domain="any latitude, constants to 20°",
    bound=1 * u.uas,
)
def constants_both_ways(sample: Sample) -> Quantity:
    one = Instrument.drawn(sample, 20 * u.deg)
    found = (*transit.bessel_constants(one.i, one.k, one.latitude),)
    back = (*transit.mayer_constants(*one.bessel(), one.latitude),)
    return Quantity(found + back) - Quantity([*one.bessel(), one.i, one.k])


@check(
    transit.bessel_constants_first_order,
    also=[transit.mayer_constants_first_order],
    oracle="erfa.ae2hd",
    domain="any latitude, constants to 10′",
    bound=3.3 * u.mas,
    kind="approximation",
)
def constants_first_order(sample: Sample) -> Errors:
    one = Instrument.drawn(sample, 10 * u.arcmin)
    found = (*transit.bessel_constants_first_order(one.i, one.k, one.latitude),)
    back = (*transit.mayer_constants_first_order(*one.bessel(), one.latitude),)
    errors = Quantity(found + back) - Quantity([*one.bessel(), one.i, one.k])
    return Errors(errors, np.hypot(one.i, one.k), "error of the axis")


@check(
    transit.transit_correction_bessel,
    oracle=ORACLE,
    domain="|δ| ≤ 89°, any latitude, both culminations, constants to 15″",
    bound=0.7 * u.ms,
    kind="approximation",
)
def bessel(sample: Sample) -> Errors:
    one = Instrument.drawn(sample, 15 * u.arcsec)
    found = transit.transit_correction_bessel(
        one.dec, *one.bessel(), one.c, culmination=one.culmination
    )
    return Errors(found - one.early(), one.dec, "declination")


@check(
    transit.transit_correction_mayer,
    also=[transit.mayer_coefficients],
    oracle=ORACLE,
    domain="|δ| ≤ 89°, any latitude, both culminations, constants to 15″",
    bound=0.13 * u.ms,
    kind="approximation",
)
def mayer(sample: Sample) -> Errors:
    one = Instrument.drawn(sample, 15 * u.arcsec)
    constants = one.i, one.k, one.c
    found = transit.transit_correction_mayer(
        one.dec, one.latitude, *constants, culmination=one.culmination
    )
    return Errors(found - one.early(), one.dec, "declination")


@check(
    transit.diurnal_aberration_collimation,
    oracle="erfa.pvtob and erfa.ab, in a vector model of the instrument",
    domain="|δ| ≤ 89°, any latitude, both culminations",
    bound=0.001 * u.ms,
)
def diurnal_aberration(sample: Sample) -> Quantity:
    one = Instrument.drawn(sample, 15 * u.arcsec)
    c = one.c + as_angle(transit.diurnal_aberration_collimation(one.latitude))
    found = transit.transit_correction(one.dec, *one.bessel(), c, culmination=one.culmination)
    return found - one.early(aberration=True)


def _side_wire(sample: Sample, limit: float = 89) -> Instrument:
    return Instrument.drawn(sample, 0 * u.deg, limit).but(c=small(sample, 10 * u.arcmin))


@check(
    timing.side_wire_correction,
    also=[timing.wire_interval],
    oracle=ORACLE,
    domain="|δ| ≤ 89°, both culminations, wires to 10′",
    bound=0.001 * u.ms,
)
def side_wires(sample: Sample) -> Quantity:
    one, middle = _side_wire(sample), sample.uniform(0, 1) * _DAY
    delay = one.early()
    interval = timing.wire_interval(
        (middle - delay) % _DAY, middle, one.dec, culmination=one.culmination
    )
    found = timing.side_wire_correction(one.c, one.dec, culmination=one.culmination)
    return Quantity([found - delay, interval - as_time(one.c.to_value(u.rad))])


@check(
    timing.side_wire_correction_first_order,
    oracle=ORACLE,
    domain="|δ| ≤ 80°, both culminations, wires to 10′",
    bound=13 * u.ms,
    kind="approximation",
)
def side_wires_first_order(sample: Sample) -> Errors:
    one = _side_wire(sample, 80)
    found = timing.side_wire_correction_first_order(one.c, one.dec, culmination=one.culmination)
    return Errors(found - one.early(), np.abs(found), "time from the wire")


@check(
    timing.middle_wire_time,
    also=[timing.personal_equation_from_transits],
    oracle=ORACLE,
    domain="|δ| ≤ 89°, both culminations, four uneven wires, across 0h",
    bound=0.001 * u.ms,
)
def mean_of_the_wires(sample: Sample) -> Quantity:
    one, ra = Instrument.drawn(sample, 0 * u.deg), sample.longitudes()
    wires, lag = [-7, -2, 1, 5] * u.arcmin, sample.uniform(-0.3, 0.3) * u.s
    times = Quantity([one.but(c=wire).clock(ra) for wire in wires]).T % _DAY
    mean = timing.middle_wire_time(times, wires, one.dec, culmination=one.culmination)
    halves = times[:, :2], wires[:2], times[:, 2:] + lag[:, np.newaxis], wires[2:]
    found = timing.personal_equation_from_transits(*halves, one.dec, culmination=one.culmination)
    return Quantity([as_time(turn(mean - as_angle(one.clock(ra))).value), found - lag])


@check(
    timing.contact_mean_time,
    also=[timing.unwrap_chronograph],
    oracle=ORACLE,
    domain="|δ| ≤ 75°, both culminations, constants to 15″, contacts 6″ wide and to 3′ out",
    bound=0.02 * u.ms,
)
def impersonal_micrometer(sample: Sample) -> Quantity:
    one, ra = Instrument.drawn(sample, 15 * u.arcsec, 75), sample.longitudes()
    onward, width = np.where(one.lower, -1, 1), 6 * u.arcsec
    # Each contact is met before and after reversal, and breaks at its far edge.
    sights = [onward * f + one.c for f in [3, 2, 1] * u.arcmin]
    sights += [-each for each in reversed(sights)]
    times = Quantity([one.but(c=each - onward * width / 2).clock(ra) for each in sights]).T
    tape = timing.unwrap_chronograph(times % (60 * u.s)) + (times - times % (60 * u.s))[:, :1]
    found = timing.contact_mean_time(tape[:, :3], tape[:, :2:-1], one.dec, contact_width=width)
    return turn(found - as_angle(one.but(c=0 * u.deg).clock(ra))).value * as_time(1.0)
