"""The sextant's corrections, and sights reduced with the whole chain."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import AltAz, SkyCoord, get_body
from astropy.units import Quantity

from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.determinations.sights import azimuth_from_time, reduce_sight
from geodetic_astronomy.instruments.sextant import (
    altitude_artificial_horizon,
    altitude_sea_horizon,
    index_correction_from_sun,
    sextant_angle,
    true_altitude,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import miss, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample

_EARTH, _MOON, _SUN = 6378.137 * u.km, 1738.0916 * u.km, 696000 * u.km


def _limbs(sample: Sample, low: str, high: str) -> tuple[np.ndarray, np.ndarray]:
    """Draw −1, 0 or 1, with the name of that point of the disc."""
    index = sample.rng.integers(3, size=sample.size)
    return index - 1, np.array([low, "centre", high])[index]


@check(
    sextant_angle,
    also=[index_correction_from_sun, altitude_artificial_horizon],
    oracle="a simulated sextant over a level mirror, by erfa.sepp",
    domain="altitudes to 60°, index errors to 5′, an arc too long by up to 1 in 5,000",
    bound=1 * u.uas,
)
def artificial_horizon(sample: Sample) -> Quantity:
    (az, alt), zero = (sample.longitudes(), sample.uniform(1, 60) * u.deg), sample.uniform(-5, 5)
    zero, radius = zero * u.arcmin, sample.uniform(15.7, 16.3) * u.arcmin
    index = index_correction_from_sun((zero - 2 * radius) % (360 * u.deg), zero + 2 * radius)
    reading = (miss((az, alt), unit_vector(az, alt) * [1, 1, -1]) + zero) * 1.0002
    table = np.arange(0, 131, 10) * u.deg
    corrected = sextant_angle(
        reading, index.index_correction, calibration=(table, table / 1.0002 - table)
    )
    return Quantity([altitude_artificial_horizon(corrected) - alt, index.semidiameter - radius])


@check(
    altitude_sea_horizon,
    oracle="the tangent to a sphere, enlarged for a coefficient of refraction of 1/6",
    domain="heights of eye to 40 m, fore and back sights",
    bound=0.85 * u.arcsec,
    kind="model",
)
def sea_horizon(sample: Sample) -> Errors:
    height, sight = sample.uniform(0, 40) * u.m, sample.uniform(1, 179) * u.deg
    radius = 6371 * u.km / (1 - 1 / 6)
    found = altitude_sea_horizon(sight + np.arccos(radius / (radius + height)), height)
    return Errors(found - np.arcsin(np.sin(sight)), height, "height of eye")


@check(
    true_altitude,
    oracle="vectors on a spherical Earth",
    domain="the Moon from perigee to apogee, either limb, from the horizon to 89°",
    bound=1 * u.uas,
)
def limb_and_parallax(sample: Sample) -> Quantity:
    alt, distance = sample.uniform(0, 89) * u.deg, sample.uniform(356e3, 407e3) * u.km
    (sign, limb), refraction = _limbs(sample, "lower", "upper"), sample.uniform(0, 30) * u.arcsec
    across, up = distance * np.cos(alt), distance * np.sin(alt) - _EARTH
    seen = np.arctan2(up, across) + sign * np.arcsin(_MOON / np.hypot(across, up)) + refraction
    semidiameter, parallax = np.arcsin(_MOON / distance), np.arcsin(_EARTH / distance)
    found = true_altitude(seen, refraction, limb=limb, semidiameter=semidiameter, parallax=parallax)
    return found - alt


@check(
    reduce_sight,
    also=[azimuth_from_time],
    oracle="astropy AltAz, with refraction by erfa.refco",
    domain="any station and limb, 1975-2020, altitudes from 30° to 80°",
    bound={"Sun": 18 * u.mas, "Moon": 14 * u.mas},
    note="Both take the Moon and the Earth from ERFA, and its orientation from the IERS.",
)
def sights(sample: Sample, body: str) -> Quantity:
    sample.size = 60
    time, site, mark = sample.times(1975, 2020), sample.sites(), sample.longitudes()
    seen: SkyCoord = get_body(body, time, site).transform_to(AltAz(obstime=time, location=site))
    used = (seen.alt > 30 * u.deg) & (seen.alt < 80 * u.deg)
    time, site, mark, seen = time[used], site[used], mark[used], seen[used]
    sample.size = len(time)
    radius = np.arcsin({"Sun": _SUN, "Moon": _MOON}[body] / seen.distance)

    (sign, limb), (a, b) = _limbs(sample, "lower", "upper"), erfa.refco(900, 5, 0, 0.574)
    alt = true = seen.alt + sign * radius
    for _ in range(4):
        alt = true + (a / np.tan(alt) + b / np.tan(alt) ** 3) * u.rad
    air = Atmosphere(900 * u.hPa, 5 * u.deg_C)
    line = reduce_sight(body, time, site, alt, limb=limb, atmosphere=air)

    # The vertical that touches the disc has its pole at 90° + s from the centre.
    sign, limb = _limbs(sample, "left", "right")
    edge = seen.az
    for _ in range(12):
        off = miss((seen.az, seen.alt), unit_vector(edge + 90 * u.deg, 0 * edge)) - 90 * u.deg
        edge = edge + (sign * radius - off) / np.cos(seen.alt)
    found = azimuth_from_time(body, time, site, edge - mark, limb=limb)
    across = turn(Quantity([found - mark, line.az - seen.az])) * np.cos(seen.alt)
    return Quantity([line.intercept, *across])
