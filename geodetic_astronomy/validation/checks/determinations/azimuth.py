"""Azimuth from one body, and the methods with two stars, on observations simulated with ERFA."""

import astropy.units as u
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.determinations.azimuth import (
    azimuth_at_elongation,
    azimuth_from_altitude,
    azimuth_from_hour_angle,
    pole_star_azimuth_krasovsky,
)
from geodetic_astronomy.determinations.two_stars import (
    Branches,
    Orientation,
    latitude_one_vertical,
    orientation_krasovsky,
    orientation_mikhailov,
    orientation_one_vertical,
    orientation_zhongolovich,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import horizon_by_erfa, turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._simulated import (
    SIMULATED,
    PoleStarPair,
    as_clock,
    east_or_west,
    signs,
    star_at,
)


@check(
    azimuth_from_hour_angle,
    also=[azimuth_from_altitude],
    oracle=SIMULATED,
    domain="|φ| ≤ 89°, h from −5° to 85°, 1° or more from the meridian",
    bound=1 * u.uas,
)
def one_body(sample: Sample) -> Quantity:
    latitude, alt, mark = sample.latitudes(89), sample.uniform(-5, 85) * u.deg, sample.longitudes()
    az = signs(sample) * sample.uniform(1, 179, 90) * u.deg
    ha, dec = star_at(az, alt, latitude)
    timed = azimuth_from_hour_angle(ha, dec, latitude, az - mark)
    measured = azimuth_from_altitude(dec, alt, latitude, az - mark, side=east_or_west(ha))
    return turn(Quantity([timed, measured]) - mark)


@check(
    azimuth_at_elongation,
    oracle="the extreme of erfa.hd2ae, by search",
    domain="|φ| ≤ 80°, stars from 1° beyond the zenith to the pole",
    bound=1 * u.uas,
)
def elongation(sample: Sample) -> Quantity:
    pole, side, height = signs(sample), signs(sample), sample.uniform(0, 80)
    latitude, mark = pole * height * u.deg, sample.longitudes()
    dec = pole * (height + 1 + sample.uniform(0, 1) * (88.9 - height)) * u.deg
    ha = side * 60 * u.deg
    for step in 30 * 0.5 ** np.arange(30):
        trials = ha + [[-step], [0], [step]] * u.deg
        az = horizon_by_erfa(trials, dec, latitude)[0]
        best = np.argmin(pole * np.cos(az), axis=0), np.arange(sample.size)
        ha = trials[best]
    return turn(azimuth_at_elongation(dec, latitude, az[best] - mark, side=east_or_west(ha)) - mark)


@check(
    pole_star_azimuth_krasovsky,
    oracle=SIMULATED,
    domain="either pole star, to 1.1° from its pole; |φ| ≤ 60°",
    bound=0.92 * u.arcsec,
    kind="approximation",
)
def pole_star_short(sample: Sample) -> Errors:
    pole, ha = signs(sample), sample.longitudes()
    latitude, dec = pole * sample.uniform(0, 60) * u.deg, pole * sample.uniform(88.9, 89.5) * u.deg
    found = pole_star_azimuth_krasovsky(ha, dec, latitude)
    return Errors(turn(found - horizon_by_erfa(ha, dec, latitude)[0]), latitude, "latitude")


def _misses(found: Orientation, *truth: Quantity) -> Quantity:
    return Quantity([turn(each - true) for each, true in zip(found, truth, strict=True)])


def _chosen(found: Branches, lower: np.ndarray) -> Orientation:
    return Orientation(*(np.where(lower, *pair) for pair in zip(*found, strict=True)))


def _timed_pair(sample: Sample) -> tuple[PoleStarPair, Quantity, Quantity, Quantity, Quantity]:
    """Give a pair with its two right ascensions, the interval and the sidereal time."""
    pair = PoleStarPair.drawn(sample, on_one_hour_circle=False)
    theta, later = sample.longitudes(), sample.uniform(-30, 30, 0) * u.deg
    return pair, theta - pair.ha, theta + later - pair.star_ha, as_clock(later), theta


_PAIRS = "either pole star, |φ| from 20° to 60°, any hour angles, up to 2 h between the pointings"


@check(orientation_krasovsky, oracle=SIMULATED, domain=_PAIRS, bound=1 * u.uas)
def krasovsky(sample: Sample) -> Quantity:
    pair, ra, star_ra, interval, theta = _timed_pair(sample)
    found = orientation_krasovsky(
        ra, pair.dec, star_ra, pair.star_dec, pair.latitude, pair.angle, interval=interval
    )
    return _misses(_chosen(found, pair.on_lower_branch()), pair.az, pair.latitude, theta)


@check(orientation_zhongolovich, oracle=SIMULATED, domain=_PAIRS, bound=1 * u.uas)
def zhongolovich(sample: Sample) -> Quantity:
    pair, ra, star_ra, interval, theta = _timed_pair(sample)
    found = orientation_zhongolovich(
        ra, pair.dec, pair.alt, star_ra, pair.star_dec, pair.angle, interval=interval
    )
    # Below the point of its vertical that is nearest to the pole star.
    lower = turn(pair.star_alt - np.arctan2(np.tan(pair.alt), np.cos(pair.angle))) < 0
    return _misses(_chosen(found, lower), pair.az, pair.latitude, theta)


@check(orientation_mikhailov, oracle=SIMULATED, domain=_PAIRS, bound=1 * u.uas)
def mikhailov(sample: Sample) -> Quantity:
    pair, ra, star_ra, interval, theta = _timed_pair(sample)
    side = np.where(np.sin(pair.angle) > 0, "right", "left")
    found = orientation_mikhailov(
        ra, pair.dec, pair.alt, star_ra, pair.star_dec, pair.star_alt, side=side, interval=interval
    )
    return _misses(found, pair.az, pair.latitude, theta)


@check(
    orientation_one_vertical,
    also=[latitude_one_vertical],
    oracle=SIMULATED,
    domain="|φ| ≤ 85°, verticals 2° or more from the meridian and the prime vertical",
    bound=1 * u.uas,
)
def one_vertical(sample: Sample) -> Quantity:
    latitude, theta = sample.latitudes(85), sample.longitudes()
    az = (sample.uniform(2, 88) + 90 * sample.rng.integers(4, size=sample.size)) * u.deg
    # An altitude of more than 90° lies beyond the zenith.
    alt, star_alt = sample.uniform(10, 50) * u.deg, sample.uniform(60, 160) * u.deg
    (ha, dec), (star_ha, star_dec) = star_at(az, alt, latitude), star_at(az, star_alt, latitude)
    later = sample.uniform(-4, 4, 0) * u.deg
    stars = theta - ha, dec, theta + later - star_ha, star_dec
    found = orientation_one_vertical(*stars, latitude, interval=as_clock(later))
    # The other zenith is the mirror image of this one in the vertical's point nearest to the pole.
    middle, nearest = (alt + star_alt) / 2, np.arctan2(np.tan(latitude), np.cos(az))
    lower = np.sin(middle) < np.sin(2 * nearest - middle)
    alone = latitude_one_vertical(*stars, as_clock(theta), interval=later) - latitude
    return Quantity([*_misses(_chosen(found, lower), az, latitude, theta), alone])
