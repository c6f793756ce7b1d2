"""Clock and azimuth from transits, and the instrument in the prime vertical."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.instruments import transit_clock as clock
from geodetic_astronomy.instruments.transit_prime_vertical import (
    prime_vertical_errors_first_order,
    prime_vertical_wire_passages,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import rad
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._meridian_model import (
    ORACLE,
    Instrument,
    as_angle,
    as_time,
    coin,
    root,
    small,
    star,
)

_DAY = 86400 * u.s


@check(
    clock.clock_correction_from_transit,
    oracle=ORACLE,
    domain="a perfect instrument, both culminations, corrections to 11h",
    bound=0.001 * u.ms,
)
def one_star(sample: Sample) -> Quantity:
    one, ra = Instrument.drawn(sample, 0 * u.deg), sample.longitudes()
    correction = sample.uniform(-11, 11) * u.hour
    reading = (one.clock(ra) - correction) % _DAY
    return (
        clock.clock_correction_from_transit(ra, reading, culmination=one.culmination) - correction
    )


@check(
    clock.clock_correction_from_bessel,
    oracle="erfa.ae2hd",
    domain="|φ| ≤ 85°, constants to 15″",
    bound=0.001 * u.ms,
    kind="approximation",
)
def from_bessel(sample: Sample) -> Errors:
    one = Instrument.drawn(sample, 15 * u.arcsec).but(latitude=sample.latitudes(85))
    (m, n), correction = one.bessel(), sample.uniform(-60, 60) * u.s
    found = clock.clock_correction_from_bessel(as_angle(correction) + m, n, one.i, one.latitude)
    return Errors(found - correction, one.latitude, "latitude")


def _polar(sample: Sample) -> Instrument:
    """Draw level instruments without collimation, and stars near the elevated pole."""
    latitude, nil = sample.latitudes(70), 0 * u.deg
    dec = np.where(latitude < 0, -1, 1) * sample.uniform(75, 89) * u.deg
    return Instrument(dec, latitude, coin(sample), nil, small(sample, 15 * u.arcsec), nil)


@check(
    clock.clock_and_azimuth_from_pair,
    oracle=ORACLE,
    domain="|φ| ≤ 70°, polar stars of 75° to 89° at both culminations, |k| ≤ 15″, rates to 5 s/d",
    bound=0.01 * u.ms,
    kind="approximation",
)
def pair(sample: Sample) -> Errors:
    polar, ra = _polar(sample), sample.longitudes()
    one = polar.but(dec=sample.latitudes(30), lower=False)
    polar_ra = ra + small(sample, 30 * u.deg) - polar.lower * 180 * u.deg
    correction, rate = sample.uniform(-600, 600) * u.s, sample.uniform(-5, 5) * u.s / u.day
    first = one.clock(ra) - correction
    second = first + (polar.clock(polar_ra) - one.clock(ra)) / (1 + rate)
    stars = ra, one.dec, first % _DAY, polar_ra, polar.dec, second % _DAY
    found = clock.clock_and_azimuth_from_pair(
        *stars, one.latitude, culmination=polar.culmination, clock_rate=rate
    )
    errors = [found.clock_correction - correction, found.azimuth_error - as_time(rad(one.k))]
    return Errors(Quantity(errors), polar.dec, "declination of the polar star")


@check(
    clock.azimuth_from_three_culminations,
    oracle=ORACLE,
    domain="|φ| ≤ 70°, stars of 75° to 89°, |k| ≤ 15″, rates to 5 s/d",
    bound=0.1 * u.ms,
    kind="approximation",
)
def three_culminations(sample: Sample) -> Errors:
    one, ra = _polar(sample), sample.longitudes()
    d_ra, d_k = ([small(sample, limit * u.arcsec) for _ in range(2)] for limit in (10, 2))
    second = one.but(lower=~one.lower, k=one.k + d_k[0]).clock(ra + d_ra[0]) + one.lower * _DAY
    third = one.but(k=one.k + d_k[1]).clock(ra + d_ra[1]) + _DAY
    pace = 1 + sample.uniform(-5, 5) / 86400
    t1, t2, t3 = ((each / pace - 40 * u.s) % _DAY for each in (one.clock(ra), second, third))
    found = clock.azimuth_from_three_culminations(
        t1,
        t2,
        t3,
        one.dec,
        one.latitude,
        ra_changes=d_ra,
        azimuth_changes=d_k,
        culmination=one.culmination,
    )
    return Errors(found - as_time(rad(one.k)), one.dec, "declination")


@check(
    clock.fit_transits,
    oracle="erfa.pvtob and erfa.ab, in a vector model of the instrument",
    domain="|φ| ≤ 80°, 12 stars to |δ| = 85°, constants to 10′, nights across 0h",
    bound=0.01 * u.ms,
)
def night(sample: Sample) -> Quantity:
    sample.size, errors = 12, []
    for latitude, middle in zip(sample.latitudes(80), sample.longitudes(), strict=True):
        k, c = sample.rng.uniform(-10, 10, 2) * u.arcmin
        flipped, rate = np.arange(12) % 2 == 1, sample.rng.uniform(-5, 5) * u.s / u.day
        one = Instrument.drawn(sample, 10 * u.arcmin, 85)
        one = one.but(latitude=latitude, k=k, c=np.where(flipped, -1, 1) * c)
        ra = middle + small(sample, 45 * u.deg) - one.lower * 180 * u.deg
        true, correction = one.clock(ra, aberration=True), sample.rng.uniform(-11, 11) * u.hour
        readings = true.mean() + (true - true.mean()) / (1 + rate) - correction
        options = {"culmination": one.culmination, "is_reversed": flipped, "clock_rate": None}
        fit = clock.fit_transits(
            ra, one.dec, readings % _DAY, latitude, inclination=one.i, **options
        )
        errors += [fit.clock_correction - correction, (fit.clock_rate - rate) * u.hour]
        errors += [fit.azimuth_error - as_time(rad(k)), fit.collimation - as_time(rad(c))]
    return Quantity(errors)


def _in_prime_vertical(sample: Sample, errors: Quantity) -> tuple[Instrument, Floats, Floats]:
    """Draw instruments with the axis north and south; give the two hour angles on the wire."""
    latitude = np.where(coin(sample), 1, -1) * sample.uniform(15, 80) * u.deg
    one = Instrument.drawn(sample, errors)
    one = one.but(latitude=latitude, dec=latitude * sample.uniform(0.3, 0.95))
    axis, dec, phi = erfa.s2c(-rad(one.k), rad(one.i)), rad(one.dec), rad(latitude)

    def beyond_the_wire(ha: Floats) -> Floats:
        return erfa.sepp(star(ha, dec, phi), axis) - np.pi / 2 - rad(one.c)

    start = np.arccos(np.tan(dec) / np.tan(phi))
    return one, root(beyond_the_wire, -start), root(beyond_the_wire, start)


@check(
    prime_vertical_wire_passages,
    oracle=ORACLE,
    domain="15° ≤ |φ| ≤ 80°, δ from 0.3 φ to 0.95 φ, constants to 10′",
    bound=1 * u.uas,
)
def prime_vertical(sample: Sample) -> Quantity:
    one, east, west = _in_prime_vertical(sample, 10 * u.arcmin)
    found = prime_vertical_wire_passages(one.dec, one.latitude, one.i, one.k, one.c)
    return Quantity(found) - [east, west] * u.rad


@check(
    prime_vertical_errors_first_order,
    oracle=ORACLE,
    domain="15° ≤ |φ| ≤ 80°, δ from 0.3 φ to 0.95 φ, constants to 15″",
    bound=36 * u.mas,
    kind="approximation",
)
def prime_vertical_errors(sample: Sample) -> Errors:
    one, east, west = _in_prime_vertical(sample, 15 * u.arcsec)
    found = prime_vertical_errors_first_order(one.dec, one.latitude, one.i, one.k, one.c)
    naive = np.arctan(np.tan(one.dec) / np.cos((west - east) / 2))
    errors = (
        found.d_latitude - (naive - one.latitude),
        as_angle(found.delay) - (east + west) / 2 * u.rad,
    )
    return Errors(Quantity(errors), one.latitude, "latitude")
