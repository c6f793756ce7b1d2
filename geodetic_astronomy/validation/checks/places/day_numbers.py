"""The day numbers, and the reduction by them."""

from dataclasses import replace

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.dates import JulianDate
from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.places import day_numbers as days
from geodetic_astronomy.places.day_number_reduction import (
    apply_day_numbers,
    second_order_terms,
    star_constants,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._erfa_stages import on_catalogue_axes
from geodetic_astronomy.validation._oracles import angles, jd, miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._sky_errors import aberrated, shift_errors, solar_orbit

_SHARED = "The nutation series and the Earth's velocity are ERFA's on both sides."
_DECLINATION = "declination (°)"
_MODELS = {"iau2006": (erfa.pmat06, erfa.pnm06a), "iau1976": (erfa.pmat76, erfa.pnm80)}


def _instants(sample: Sample, first: int = 1901, last: int = 2099) -> tuple[Time, Time]:
    """Draw instants, each with the nearest start of a Julian year."""
    sample.size = 200
    time = sample.times(first, last)
    return time, Time(np.round(time.jyear), format="jyear", scale="tt")


def _by_erfa(time: Time, equinox: Time, system: str = "iau2006") -> tuple[Floats, Floats]:
    """Give the matrix from the mean to the true equator, and the velocity on the mean axes."""
    mean, true = _MODELS[system][0](*jd(equinox)), _MODELS[system][1](*jd(time))
    return erfa.rxr(true, erfa.tr(mean)), erfa.rxp(mean, erfa.epv00(*jd(time))[1]["v"]) / erfa.DC


def _apparent(star: tuple[Quantity, Quantity], time: Time, equinox: Time) -> Floats:
    matrix, velocity = _by_erfa(time, equinox)
    return erfa.rxp(matrix, aberrated(*star, velocity))


def _differences(numbers: days.DayNumbers, matrix: Floats, velocity: Floats) -> Quantity:
    """Compare both forms with a rotation and a velocity; i and E are tested in the places."""
    (b, a, f), (x, y, _) = erfa.rm2v(matrix).T * u.rad, velocity.T * u.rad
    pole = numbers.g * np.cos(numbers.G) - a, numbers.g * np.sin(numbers.G) - b
    apex = numbers.h * np.cos(numbers.H) + x, numbers.h * np.sin(numbers.H) - y
    besselian = numbers.A - a, numbers.B - b, numbers.C - y, numbers.D + x
    return Quantity([*besselian, numbers.f + f, *pole, *apex])


@check(
    days.day_numbers,
    oracle="the rotation by erfa.pnm06a or erfa.pnm80, and the velocity of erfa.epv00",
    domain="1901-2099",
    bound={"iau2006": 0.87 * u.mas, "iau1976": 0.84 * u.mas},
    kind="approximation",
    note=_SHARED,
)
def numbers(sample: Sample, system: str) -> Errors:
    time, equinox = _instants(sample)
    ours = days.day_numbers(time, constant_system=system)
    return Errors(_differences(ours, *_by_erfa(time, equinox, system)), ours.tau, "τ (years)")


@check(
    days.day_numbers,
    oracle="astropy FK4, erfa.ab and erfa.pnm06a",
    domain="apparent places for |δ| < 80° in 1950, less the shared error of FK4's equinox",
    bound={"newcomb": 0.16 * u.arcsec, "iau1964": 0.14 * u.arcsec},
    kind="model",
)
def old_systems(sample: Sample, system: str) -> Errors:
    sample.size = 200
    star, time, equinox = sample.sky(80), sample.times(1949.5, 1950.5), Time("B1950")
    date = JulianDate(*jd(time))
    mean = angles(on_catalogue_axes(unit_vector(*star), "fk4", date))
    ours = apply_day_numbers(*mean, days.day_numbers(time, constant_system=system, equinox=equinox))
    velocity = erfa.epv00(*date)[1]["v"] / erfa.DC
    expected = erfa.rxp(erfa.pnm06a(*date), aberrated(*star, velocity))
    offset = np.median(turn(ours.ra - angles(expected)[0]))
    return Errors(miss((ours.ra - offset, ours.dec), expected), star[1].value, _DECLINATION)


@check(
    apply_day_numbers,
    oracle="erfa.pmpx, erfa.ab and erfa.pnm06a",
    domain="|δ| < 89°, up to 0.7″ a year, 1901-2099, both ways",
    bound={"first_order": 0.13 * u.arcsec, "second_order": 2.8 * u.mas},
    kind="approximation",
    note=_SHARED,
)
def apparent_place(sample: Sample, order: str) -> Errors:
    (time, equinox), (ra, dec) = _instants(sample), sample.sky(89)
    east, north = (sample.uniform(-0.5, 0.5) * u.arcsec / u.yr for _ in range(2))
    rates = (rad(rate * u.yr) for rate in (east / np.cos(dec), north))
    years = time.jyear - equinox.jyear
    moved = angles(erfa.pmpx(rad(ra), rad(dec), *rates, 0.0, 0.0, years, np.zeros(3)))
    seen, today = _apparent(moved, time, equinox), days.day_numbers(time)
    options = {"pm_ra_cosdec": east, "pm_dec": north, "second_order": order == "second_order"}
    there = miss(apply_day_numbers(ra, dec, today, **options), seen)
    back = miss(
        apply_day_numbers(*angles(seen), today, inverse=True, **options), unit_vector(ra, dec)
    )
    return Errors(Quantity([there, back]), dec.value, _DECLINATION)


@check(
    second_order_terms,
    oracle="what erfa.ab and erfa.pnm06a add to the first order",
    domain="1° to 0.2° from either pole, where the terms reach 0.5″",
    bound=12 * u.mas,
    kind="approximation",
    note=_SHARED,
)
def near_the_poles(sample: Sample) -> Errors:
    time, equinox = _instants(sample)
    star = sample.longitudes(), sample.uniform(89, 89.8) * sample.rng.choice([-1, 1], 200) * u.deg
    today = days.day_numbers(time)
    first = apply_day_numbers(*star, today, second_order=False)
    return shift_errors(*first, second_order_terms(*star, today), _apparent(star, time, equinox))


@check(
    star_constants,
    oracle="erfa.ab and erfa.pnm06a",
    domain="|δ| < 60°, 1901-2099",
    bound={"since_1960": 8.5 * u.mas, "before_1960": 7.3 * u.mas},
    kind="approximation",
    note=_SHARED,
)
def besselian_sum(sample: Sample, convention: str) -> Errors:
    (time, equinox), star, old = _instants(sample), sample.sky(60), convention == "before_1960"
    today = days.day_numbers(time, equinox=equinox, before_1960=old)
    own = star_constants(*star, equinox, before_1960=old)
    d_ra, d_dec = (
        today.A * a + today.B * b + today.C * c + today.D * d for a, b, c, d in (own[:4], own[4:])
    )
    return shift_errors(*star, (d_ra + today.E, d_dec), _apparent(star, time, equinox))


@check(
    days.aberration_day_numbers,
    oracle="the velocity of erfa.epv00",
    domain="1901-2099; the difference is that of the elliptic terms",
    bound=0.46 * u.arcsec,
    kind="approximation",
)
def from_the_sun(sample: Sample) -> Errors:
    sun, obliquity, velocity = solar_orbit(jd(_instants(sample)[0]))
    ours, (x, y, z) = days.aberration_day_numbers(sun, obliquity), velocity.T * u.rad
    polar = ours.h * np.sin(ours.H) - y, ours.h * np.cos(ours.H) + x
    errors = Quantity([ours.C - y, ours.D + x, ours.i - z, *polar])
    return Errors(errors, sun.to_value(u.deg) % 360, "the Sun's longitude (°)")


@check(
    days.day_numbers_from_elements,
    oracle="erfa.prec76, erfa.numat, and erfa.ab on a circular orbit",
    domain="|δ| < 80°, τ within half a year",
    bound=3.2 * u.mas,
    kind="approximation",
)
def from_elements(sample: Sample) -> Errors:
    star, sun, tau = sample.sky(80), sample.longitudes(), sample.uniform(-0.5, 0.5)
    dpsi, deps = sample.uniform(-19, 19) * u.arcsec, sample.uniform(-10, 10) * u.arcsec
    (zeta, z, n), epsilon = erfa.prec76(erfa.DJ00, 0, erfa.DJ00, erfa.DJY), 0.41
    rates, kappa = [zeta + z, n] * u.rad / u.yr, 20.445 * u.arcsec
    given = days.day_numbers_from_elements(
        tau, sun, dpsi, deps, epsilon * u.rad, *rates, aberration_constant=kappa
    )
    apex = erfa.trxp(erfa.rx(epsilon, np.eye(3)), unit_vector(sun - 90 * u.deg, 0 * u.deg))
    turning = erfa.rxr(
        erfa.numat(epsilon, rad(dpsi), rad(deps)), erfa.pmat76(erfa.DJ00, tau * erfa.DJY)
    )
    seen = erfa.rxp(turning, aberrated(*star, rad(kappa) * apex))
    return Errors(miss(apply_day_numbers(*star, given), seen), star[1].value, _DECLINATION)


@check(
    days.day_numbers_from_besselian,
    oracle="erfa.rm2v of erfa.pnm06a, and the velocity of erfa.epv00",
    domain="1901-2099, there and back, by both conventions",
    bound=1 * u.uas,
    also=[days.day_numbers_from_independent],
)
def from_an_almanac(sample: Sample) -> Quantity:
    time, equinox = _instants(sample)
    matrix, velocity = _by_erfa(time, equinox)
    (b, a, f), (x, y, _) = erfa.rm2v(matrix).T * u.rad, velocity.T * u.rad
    before, after = (erfa.pmat06(equinox.jd1, equinox.jd2 + half) for half in (-182.625, 182.625))
    _, n, m = erfa.rm2v(erfa.rxr(after, erfa.tr(before))).T
    e, tau, errors = m / n * a - f, time.jyear - equinox.jyear, []
    for old, first in ((False, a), (True, rad(a) / n)):
        options = {"equinox": equinox, "before_1960": old}
        one = days.day_numbers_from_besselian(tau, first, b, y, -x, e, **options)
        independent = one.f, one.g, one.G, one.h, one.H, one.i
        other = days.day_numbers_from_independent(tau, *independent, **options)
        slip = (other.A - first) * (n * u.rad if old else 1)
        errors += [slip, other.E - e, other.i - y * np.tan(erfa.obl06(*jd(equinox)))]
        errors += list(_differences(replace(other, A=a), matrix, velocity))
    return Quantity(errors)
