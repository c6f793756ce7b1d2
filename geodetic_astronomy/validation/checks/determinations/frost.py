"""Frost's method with its error budget, and Ward's rules, on observations simulated with ERFA."""

import astropy.units as u
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.determinations.frost import (
    azimuth_frost,
    azimuth_frost_branches,
    azimuth_frost_two_altitudes,
    frost_coefficient,
    frost_interval,
    hour_angle_frost,
    latitude_frost,
    latitude_frost_first_order,
)
from geodetic_astronomy.determinations.frost_errors import (
    frost_coefficient_change,
    frost_timing_error,
    frost_tolerances,
)
from geodetic_astronomy.determinations.ward import azimuth_ward, latitude_ward, ward_coefficient
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import horizon_by_erfa, turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._simulated import (
    SIMULATED,
    PoleStarPair,
    as_clock,
    east_or_west,
    signs,
)

_PAIRS = "either pole star, |φ| from 20° to 60°, 3° or more of hour angle from the meridian"
_OF_1934 = "Polaris of 1934 with δ Cas or ζ UMa at 45°, and their mirror images"


def _azimuth(pair: PoleStarPair) -> Quantity:
    given = pair.dec, pair.star_dec, pair.star_alt, pair.latitude, pair.angle
    return azimuth_frost(*given, opposite=pair.opposite)


def _altitudes(pair: PoleStarPair) -> tuple[Quantity, Quantity, Quantity, Quantity]:
    return pair.dec, pair.alt, pair.star_dec, pair.star_alt


@check(frost_interval, oracle="hour angles by definition", domain="any pair", bound=1 * u.uas)
def interval(sample: Sample) -> Quantity:
    ra, opposite = sample.longitudes(), signs(sample) < 0
    later = sample.uniform(-89, 89, 0) * u.deg
    found = frost_interval(ra, (ra + later + opposite * 180 * u.deg) % (360 * u.deg))
    wrong_side = (found.opposite != opposite) * u.rad
    return Quantity([found.interval.to_value(u.h) * u.hourangle - later, wrong_side])


@check(
    azimuth_frost,
    also=[azimuth_frost_two_altitudes, azimuth_frost_branches],
    oracle=SIMULATED,
    domain=_PAIRS,
    bound=1 * u.uas,
)
def azimuth(sample: Sample) -> Quantity:
    pair = PoleStarPair.drawn(sample)
    free = azimuth_frost_two_altitudes(*_altitudes(pair), pair.angle, opposite=pair.opposite)
    both = azimuth_frost_branches(
        pair.dec, pair.star_dec, pair.latitude, pair.angle, opposite=pair.opposite
    )
    return turn(Quantity([_azimuth(pair), free, np.where(pair.on_lower_branch(), *both)]) - pair.az)


@check(frost_coefficient, oracle=SIMULATED, domain=_PAIRS, bound=1e-12 * u.one)
def coefficient(sample: Sample) -> Quantity:
    pair = PoleStarPair.drawn(sample)
    found = frost_coefficient(pair.dec, pair.star_dec, pair.latitude, opposite=pair.opposite)
    observed = np.sin(pair.az) / (np.cos(pair.star_alt) * np.sin(pair.angle))
    return found - np.where(pair.opposite, -observed, observed)


@check(latitude_frost, also=[hour_angle_frost], oracle=SIMULATED, domain=_PAIRS, bound=1 * u.uas)
def latitude_and_hour_angle(sample: Sample) -> Quantity:
    pair = PoleStarPair.drawn(sample)
    latitude, side = (
        latitude_frost(*_altitudes(pair), opposite=pair.opposite),
        east_or_west(pair.ha),
    )
    ha = hour_angle_frost(*_altitudes(pair), latitude, opposite=pair.opposite, side=side)
    return Quantity([latitude - pair.latitude, turn(ha - pair.ha)])


def _of_1934(sample: Sample) -> PoleStarPair:
    pole, opposite, star_ha = signs(sample), signs(sample) < 0, sample.longitudes()
    star_dec, dec = np.where(opposite, 55.27, 59.89) * u.deg, 88.9486 * u.deg
    ha = star_ha + opposite * 180 * u.deg
    return PoleStarPair.at(pole * 45 * u.deg, ha, pole * dec, star_ha, pole * star_dec)


@check(
    latitude_frost_first_order,
    oracle=SIMULATED,
    domain=_OF_1934,
    bound=4.5 * u.deg,
    kind="approximation",
)
def latitude_short(sample: Sample) -> Errors:
    pair = _of_1934(sample)
    found = latitude_frost_first_order(*_altitudes(pair), opposite=pair.opposite)
    return Errors(found - pair.latitude, pair.star_ha, "hour angle of the auxiliary star")


@check(
    azimuth_ward,
    oracle=SIMULATED,
    domain=_OF_1934,
    bound=55 * u.arcmin,
    kind="approximation",
)
def ward_azimuth(sample: Sample) -> Errors:
    pair = _of_1934(sample)
    found = azimuth_ward(pair.dec, pair.star_dec, pair.latitude, pair.angle, opposite=pair.opposite)
    return Errors(turn(found - pair.az), pair.star_ha, "hour angle of the auxiliary star")


@check(
    ward_coefficient,
    oracle="the extremes of erfa.hd2ae, on a grid",
    domain=_OF_1934,
    bound=2e-9 * u.one,
    note="The error is that of the grid.",
)
def ward_ratio(sample: Sample) -> Quantity:
    sample.size = 12
    pair, grid = _of_1934(sample), np.linspace(-100, 0, 2001)[:, np.newaxis] * u.deg
    a, a1 = (
        np.arcsin(np.sin(horizon_by_erfa(grid, dec, pair.latitude)[0]).max(axis=0))
        for dec in (pair.dec, pair.star_dec)
    )
    found = ward_coefficient(pair.dec, pair.star_dec, pair.latitude, opposite=pair.opposite)
    return found - a / np.where(pair.opposite, a1 + a, a1 - a)


@check(latitude_ward, oracle=SIMULATED, domain=_OF_1934, bound=26 * u.arcmin, kind="approximation")
def ward_latitude(sample: Sample) -> Errors:
    pair = _of_1934(sample)
    found = latitude_ward(*_altitudes(pair), opposite=pair.opposite)
    return Errors(found - pair.latitude, pair.star_ha, "hour angle of the auxiliary star")


@check(
    frost_coefficient_change,
    oracle="central differences of the coefficient",
    domain=_PAIRS + "; changes to 10″",
    bound=1e-10 * u.one,
)
def coefficient_change(sample: Sample) -> Quantity:
    pair = PoleStarPair.drawn(sample)
    given = Quantity([pair.dec, pair.star_dec, pair.latitude])
    d = Quantity([sample.uniform(-10, 10) * u.arcsec for _ in range(3)])
    after, before = (frost_coefficient(*(given + e), opposite=pair.opposite) for e in (d, -d))
    found = frost_coefficient_change(
        *given, opposite=pair.opposite, d_dec=d[0], d_star_dec=d[1], d_latitude=d[2]
    )
    return found - (after - before) / 2


@check(
    frost_tolerances,
    oracle="central differences of the azimuth",
    domain=_PAIRS + "; errors of 1″",
    bound=1 * u.uas,
)
def tolerances(sample: Sample) -> Quantity:
    pair, step, allowed = PoleStarPair.drawn(sample), 1 * u.arcsec, 10 * u.arcsec

    def coefficient(at: PoleStarPair) -> Quantity:
        return frost_coefficient(at.dec, at.star_dec, at.latitude, opposite=at.opposite)

    found, errors = frost_tolerances(pair.star_alt, pair.angle, coefficient(pair), allowed), []
    for field, tolerance in zip(("latitude", "star_alt", "angle"), found, strict=True):
        one, other = (pair._replace(**{field: getattr(pair, field) + e}) for e in (step, -step))
        change = np.abs(coefficient(one) - coefficient(other)) if field == "latitude" else 2 * step
        errors.append(np.abs(turn(_azimuth(one) - _azimuth(other))) - allowed * change / tolerance)
    return Quantity(errors)


@check(
    frost_timing_error,
    oracle="central differences of " + SIMULATED,
    domain=_PAIRS + "; errors to 0.1 s",
    bound=1 * u.uas,
)
def timing(sample: Sample) -> Quantity:
    pair, late = PoleStarPair.drawn(sample), sample.uniform(-1.5, 1.5) * u.arcsec
    one, other = (pair.at(*pair[:3], pair.star_ha + e, pair.star_dec) for e in (late, -late))
    changes = one.angle - other.angle, one.star_alt - other.star_alt
    expected = turn(Quantity([*changes, _azimuth(one) - _azimuth(other)])) / 2
    found = frost_timing_error(
        pair.dec, pair.star_ha, pair.star_dec, pair.latitude, as_clock(late), opposite=pair.opposite
    )
    return Quantity(found) - expected
