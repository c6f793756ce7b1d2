"""Latitude from one star and from pairs, on observations simulated with ERFA."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.determinations.latitude import (
    hour_angle_versine,
    latitude_circummeridian_laska,
    latitude_circummeridian_series,
    latitude_from_altitude,
    latitude_from_culminations,
    latitude_from_meridian,
    latitude_pole_star_series,
)
from geodetic_astronomy.determinations.latitude_pairs import (
    declination_prime_vertical,
    latitude_pevtsov,
    latitude_prime_vertical,
    latitude_prime_vertical_series,
    latitude_sterneck,
    latitude_talcott,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, horizon_by_erfa, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._simulated import SIMULATED, signs, star_at

_RIGHT = 90 * u.deg
_AIR = Atmosphere(1000 * u.hPa, 10 * u.deg_C)


def _true(observed: Quantity) -> Quantity:
    a, b = erfa.refco(1000, 10, 0, 0.574)
    return observed + (a * np.tan(observed) + b * np.tan(observed) ** 3) * u.rad


def _side(az: Quantity) -> np.ndarray:
    return np.where(np.cos(az) > 0, "north", "south")


def _culmination(ha: Quantity) -> np.ndarray:
    return np.where(np.cos(ha) > 0, "upper", "lower")


@check(
    latitude_from_altitude,
    oracle=SIMULATED,
    domain="any station, h from −5° to 90°, 2° or more from the prime vertical",
    bound=1 * u.uas,
)
def single_altitude(sample: Sample) -> Quantity:
    latitude, alt = sample.latitudes(), sample.uniform(-5, 90, 0) * u.deg
    az = _RIGHT + signs(sample) * sample.uniform(2, 178, 90) * u.deg
    found = latitude_from_altitude(*star_at(az, alt, latitude), alt, side=_side(az))
    return found - latitude


@check(
    latitude_pole_star_series,
    oracle=SIMULATED,
    domain="either pole star, to 1.1° from its pole; |φ| ≤ 45° or ≤ 70°",
    bound={"45°": 10 * u.mas, "70°": 75 * u.mas},
    kind="approximation",
)
def pole_star(sample: Sample, limit: str) -> Errors:
    pole, ha = signs(sample), sample.longitudes()
    latitude = pole * sample.uniform(0, float(limit[:-1])) * u.deg
    dec = pole * sample.uniform(88.9, 89.5) * u.deg
    found = latitude_pole_star_series(ha, dec, horizon_by_erfa(ha, dec, latitude)[1])
    return Errors(found - latitude, latitude, "latitude")


@check(latitude_from_meridian, oracle=SIMULATED, domain="both culminations", bound=1 * u.uas)
def meridian(sample: Sample) -> Quantity:
    latitude, z = sample.latitudes(), sample.uniform(0, 90) * u.deg
    az = _RIGHT + signs(sample) * _RIGHT
    ha, dec = star_at(az, _RIGHT - z, latitude)
    return latitude_from_meridian(dec, z, side=_side(az), culmination=_culmination(ha)) - latitude


@check(latitude_from_culminations, oracle=SIMULATED, domain="circumpolar stars", bound=1 * u.uas)
def two_culminations(sample: Sample) -> Quantity:
    pole, height = signs(sample), sample.uniform(1, 90) * u.deg
    latitude, dec = pole * height, pole * (_RIGHT - sample.uniform(0, 1) * height)
    az, alt = horizon_by_erfa([[0], [180]] * u.deg, dec, latitude)
    upper, lower = (_RIGHT - alt) * np.sign(pole * np.cos(az))
    found = latitude_from_culminations(
        upper, np.abs(lower), pole=np.where(pole > 0, "north", "south")
    )
    return Quantity([found.latitude - latitude, found.dec - dec])


@check(hour_angle_versine, oracle="erfa.s2c", domain="any hour angle", bound=1 * u.uas)
def versine(sample: Sample) -> Quantity:
    ha = sample.longitudes()
    return hour_angle_versine(ha) - (1 - unit_vector(ha, 0 * ha)[:, 0]) * u.rad


def _near_the_meridian(sample: Sample) -> tuple[Quantity, tuple[Quantity, ...]]:
    latitude, z0 = sample.latitudes(85), sample.uniform(30, 80) * u.deg
    meridian_ha, dec = star_at(_RIGHT + signs(sample) * _RIGHT, _RIGHT - z0, latitude)
    minutes = sample.uniform(-10, 10, 0)
    ha = meridian_ha + minutes * u.deg / 4
    return minutes * u.min, (ha, dec, _RIGHT - horizon_by_erfa(ha, dec, latitude)[1], latitude)


_TEN_MINUTES = "within 10 minutes of either culmination, z from 30° to 80°"


@check(
    latitude_circummeridian_laska,
    oracle=SIMULATED,
    domain=_TEN_MINUTES,
    bound=0.53 * u.arcsec,
    kind="approximation",
)
def circummeridian_one_term(sample: Sample) -> Errors:
    minutes, given = _near_the_meridian(sample)
    return Errors(latitude_circummeridian_laska(*given) - given[3], minutes, "hour angle")


@check(
    latitude_circummeridian_series,
    oracle=SIMULATED,
    domain=_TEN_MINUTES,
    bound=1.8 * u.mas,
    kind="approximation",
)
def circummeridian_two_terms(sample: Sample) -> Errors:
    minutes, given = _near_the_meridian(sample)
    return Errors(latitude_circummeridian_series(*given) - given[3], minutes, "hour angle")


@check(
    latitude_talcott,
    oracle=SIMULATED + "; refraction by erfa.refco",
    domain="|φ| ≤ 85°, z from 1° to 40°, 20′ of micrometer, 10′ from the middle wire",
    bound={"no air": 1 * u.uas, "air": 0.25 * u.mas},
)
def talcott(sample: Sample, air: str) -> Quantity:
    sample.size = 200
    latitude, z = sample.latitudes(85), sample.uniform(1, 40) * u.deg
    micrometer, level = sample.uniform(-20, 20) * u.arcmin, sample.uniform(-5, 5) * u.arcsec
    stars = []
    for north, wire in ((-1, z + micrometer + level), (1, z)):
        # The wire is a great circle through the east and west points.
        aside = np.tan(sample.uniform(-10, 10, 0) * u.arcmin)
        az, alt = angles(Quantity([north * np.sin(wire), aside, np.cos(wire)]).value.T)
        stars.append(star_at(az, _RIGHT - _true(_RIGHT - alt) if air == "air" else alt, latitude))
    (south_ha, south_dec), (north_ha, north_dec) = stars
    found = latitude_talcott(
        south_dec,
        north_dec,
        micrometer,
        level_difference=level,
        south_ha=south_ha,
        north_ha=north_ha,
        atmosphere=_AIR if air == "air" else None,
    )
    return found - latitude


@check(
    latitude_sterneck,
    oracle=SIMULATED + "; refraction by erfa.refco",
    domain="|φ| ≤ 89.9°, z from 1° to 45°, an index error to 10″",
    bound={"no air": 1 * u.uas, "air": 5 * u.mas},
)
def sterneck(sample: Sample, air: str) -> Quantity:
    latitude, index = sample.latitudes(89.9), sample.uniform(-10, 10) * u.arcsec
    z = Quantity([sample.uniform(1, 45) * u.deg for _ in range(2)])
    true = (_true(z) if air == "air" else z) + index
    ha, dec = star_at([[180], [0]] * u.deg, _RIGHT - true, latitude)
    found = latitude_sterneck(
        *dec,
        *z,
        south_culmination=_culmination(ha[0]),
        north_culmination=_culmination(ha[1]),
        atmosphere=_AIR if air == "air" else None,
    )
    return Quantity([found.latitude - latitude, found.zenith_distance_correction - index])


@check(
    latitude_pevtsov,
    oracle=SIMULATED,
    domain="any station, h from 20° to 80°, within 50° of the meridian, level to 1′",
    bound=1 * u.uas,
)
def pevtsov(sample: Sample) -> Quantity:
    latitude, alt = sample.latitudes(), sample.uniform(20, 80) * u.deg
    level = sample.uniform(-60, 60, 0) * u.arcsec
    south = star_at(sample.uniform(130, 230) * u.deg, alt, latitude)
    north = star_at(sample.uniform(-50, 50) * u.deg, alt + level, latitude)
    return latitude_pevtsov(*south, *north, alt_difference=level) - latitude


@check(
    latitude_prime_vertical,
    also=[declination_prime_vertical],
    oracle="passages at 90° ∓ c from an axis placed with erfa.ae2hd",
    domain="|φ| from 10° to 80°, i to 1′, a wire to 5′ from the middle",
    bound=1 * u.uas,
)
def prime_vertical(sample: Sample) -> Quantity:
    latitude = signs(sample) * sample.uniform(10, 80) * u.deg
    dec, i = sample.uniform(0.3, 0.98) * latitude, sample.uniform(-60, 60) * u.arcsec
    axis = unit_vector(*star_at(0 * i, i, latitude))
    wire = rad(sample.uniform(-5, 5, 0) * u.arcmin) * np.array([[1], [-1]])
    ha, back = np.arccos((np.sin(wire) - axis[:, 2] * np.sin(dec)) / (axis[:, 0] * np.cos(dec)))
    found = latitude_prime_vertical(ha, dec, inclination=i, ha_reversed=back)
    again = declination_prime_vertical(ha, latitude, inclination=i, ha_reversed=back)
    return Quantity([found - latitude, again - dec])


@check(
    latitude_prime_vertical_series,
    oracle=SIMULATED,
    domain="|φ| from 30° to 60°, z ≤ 8°",
    bound=0.135 * u.arcsec,
    kind="approximation",
)
def prime_vertical_series(sample: Sample) -> Errors:
    latitude, z = signs(sample) * sample.uniform(30, 60) * u.deg, sample.uniform(0, 8) * u.deg
    found = latitude_prime_vertical_series(*star_at(-_RIGHT, _RIGHT - z, latitude))
    return Errors(found - latitude, z, "zenith distance")
