"""Clock corrections from altitudes, and the rate, on observations simulated with ERFA."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.determinations.clock import (
    clock_correction_equal_altitudes,
    clock_correction_equal_altitudes_sun,
    clock_correction_from_sun,
    clock_correction_from_zenith_distance,
    clock_correction_zinger,
    noon_correction_first_order,
    zenith_distance_at_mean_time,
)
from geodetic_astronomy.determinations.clock_rates import clock_correction_at, clock_rate
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import horizon_by_erfa, jd, rad
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._simulated import (
    SIMULATED,
    as_clock,
    east_or_west,
    signs,
    star_at,
)

_RIGHT, _DAY = 90 * u.deg, 24 * u.h
_OFF_THE_MERIDIAN = "|φ| ≤ 85°, 10° or more from the meridian, corrections to ±11 h"


def _pointing(sample: Sample, side: Floats) -> Quantity:
    return -side * sample.uniform(10, 170, 90) * u.deg


def _correction(sample: Sample) -> Quantity:
    return sample.uniform(-11, 11, 0) * u.h


@check(
    clock_correction_from_zenith_distance,
    also=[clock_correction_from_sun],
    oracle=SIMULATED,
    domain=_OFF_THE_MERIDIAN,
    bound=0.001 * u.us,
)
def from_a_zenith_distance(sample: Sample) -> Quantity:
    latitude, z, ra = sample.latitudes(85), sample.uniform(5, 90) * u.deg, sample.longitudes()
    ha, dec = star_at(_pointing(sample, signs(sample)), _RIGHT - z, latitude)
    truth, equation, side = _correction(sample), sample.uniform(-15, 17) * u.min, east_or_west(ha)
    sidereal, mean = as_clock(ra + ha) - truth, as_clock(ha) + _DAY / 2 - equation - truth
    star = clock_correction_from_zenith_distance(ra, dec, z, latitude, sidereal % _DAY, side=side)
    sun = clock_correction_from_sun(dec, z, latitude, mean % _DAY, equation, side=side)
    return Quantity([star, sun]) - truth


@check(
    zenith_distance_at_mean_time,
    oracle=SIMULATED,
    domain="five pointings evenly over 16 minutes, z from 30° to 80°, any azimuth",
    bound=65 * u.mas,
    kind="approximation",
)
def mean_of_a_series(sample: Sample) -> Errors:
    latitude, z = sample.latitudes(), sample.uniform(30, 80) * u.deg
    ha, dec = star_at(sample.longitudes(), _RIGHT - z, latitude)
    series = (ha + np.arange(-2, 3)[:, np.newaxis] * u.deg) % (360 * u.deg)
    seen = _RIGHT - horizon_by_erfa(series, dec, latitude)[1]
    errors = zenith_distance_at_mean_time(series.T, dec, seen.T, latitude) - z
    return Errors(errors, z, "zenith distance")


@check(
    clock_correction_equal_altitudes, oracle=SIMULATED, domain=_OFF_THE_MERIDIAN, bound=0.001 * u.us
)
def equal_altitudes_of_a_star(sample: Sample) -> Quantity:
    latitude, alt, az = sample.latitudes(85), sample.uniform(0, 85) * u.deg, _pointing(sample, -1)
    ra, truth = sample.longitudes(), _correction(sample)
    east, west = (as_clock(ra + star_at(each, alt, latitude)[0]) - truth for each in (az, -az))
    return clock_correction_equal_altitudes(ra, east % _DAY, west % _DAY) - truth


def _sun(day: Floats, ut: Floats) -> tuple[Floats, Floats]:
    """Give the Sun's Greenwich hour angle and declination, without aberration or nutation."""
    earth = erfa.rxp(erfa.pmat06(day, ut), erfa.plan94(day, ut, 3)["p"])
    ra, dec = erfa.c2s(-earth)
    return erfa.gmst06(day, ut, day, ut) - ra, dec


@check(
    clock_correction_equal_altitudes_sun,
    also=[noon_correction_first_order],
    oracle="roots of erfa.hd2ae, for the Sun of erfa.plan94",
    domain="|φ| ≤ 65°, all year, 1 to 5 hours from noon",
    bound=24 * u.ms,
    kind="approximation",
)
def equal_altitudes_of_the_sun(sample: Sample) -> Errors:
    day, latitude = np.floor(sum(jd(sample.times(1950, 2050)))) + 0.5, sample.latitudes(65)
    noon, half = np.full(sample.size, 0.5), sample.uniform(1, 5) * u.h
    for _ in range(4):
        noon = noon - erfa.anpm(_sun(day, noon)[0]) / erfa.D2PI

    def altitude(ut: Floats) -> Floats:
        return erfa.hd2ae(*_sun(day, ut), rad(latitude))[1]

    east, west = noon - half.to_value(u.d), noon + half.to_value(u.d)
    for _ in range(4):
        here = altitude(west)
        west = west - 1e-6 * (here - altitude(east)) / (altitude(west + 1e-6) - here)
    before, dec, after = (_sun(day, noon + step)[1] * u.rad for step in (-0.01, 0, 0.01))
    rate, truth = (after - before) / (0.02 * u.d), _correction(sample)
    readings = east * u.d - truth, west * u.d - truth
    whole = clock_correction_equal_altitudes_sun(dec, latitude, *readings, rate, (0.5 - noon) * u.d)
    part = noon_correction_first_order(dec, latitude, (west - east) * u.d, rate)
    errors = Quantity([whole - truth, part - (noon - (east + west) / 2) * u.d])
    return Errors(errors, latitude, "latitude")


@check(
    clock_correction_zinger,
    oracle=SIMULATED,
    domain=_OFF_THE_MERIDIAN + ", level to 1′",
    bound=0.001 * u.us,
)
def zinger(sample: Sample) -> Quantity:
    latitude, alt = sample.latitudes(85), sample.uniform(15, 75) * u.deg
    level, truth = sample.uniform(-60, 60, 0) * u.arcsec, _correction(sample)
    first = sample.longitudes()
    second = first + sample.uniform(-3, 3) * u.deg
    east_ha, east_dec = star_at(_pointing(sample, -1), alt, latitude)
    west_ha, west_dec = star_at(_pointing(sample, 1), alt + level, latitude)
    stars = first - east_ha, east_dec, second - west_ha, west_dec
    east, west = ((as_clock(each) - truth) % _DAY for each in (first, second))
    return clock_correction_zinger(*stars, latitude, east, west, alt_difference=level) - truth


@check(
    clock_rate,
    also=[clock_correction_at],
    oracle="a mean-time clock against erfa.gmst06",
    domain="1900-2100, two corrections up to 30 days apart, carried up to 30 days",
    bound=1 * u.us,
)
def rate(sample: Sample) -> Quantity:
    day = np.floor(sum(jd(sample.times(1900, 2100))))
    times = np.array([0 * day, sample.uniform(1, 30), sample.uniform(-30, 30)])
    ahead = erfa.gmst06(day, times, day, times) - erfa.gmst06(day, 0, day, 0) - erfa.D2PI * times
    (t1, t2, t), (u1, u2, truth) = times * u.d, as_clock(erfa.anpm(ahead) * u.rad) + 25 * u.s
    return clock_correction_at(t, t1, u1, clock_rate(t1, u1, t2, u2)) - truth
