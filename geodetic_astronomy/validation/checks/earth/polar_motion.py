"""The effect of polar motion on a station."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.earth.polar_motion import (
    instantaneous_position,
    polar_motion_shift,
    polar_motion_shift_first_order,
    pole_from_latitudes,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample


@check(
    instantaneous_position,
    oracle="erfa.pom00",
    domain="any station; the pole within 1″",
    bound={"forward": 1 * u.uas, "inverse": 1 * u.uas},
)
def station(sample: Sample, way: str) -> Quantity:
    (lon, lat), inverse = sample.sky(), way == "inverse"
    x, y = (sample.uniform(-1, 1) * u.arcsec for _ in range(2))
    turned = erfa.rxp if inverse else erfa.trxp
    expected = turned(erfa.pom00(rad(x), rad(y), 0.0), unit_vector(lon, lat))
    return miss(instantaneous_position(lat, lon, x, y, inverse=inverse)[::-1], expected)


def _by_erfa(lat: Quantity, lon: Quantity, x: Quantity, y: Quantity) -> Quantity:
    """Give the shifts; that of azimuth from a mark on the horizon, at any bearing."""
    matrix = erfa.pom00(rad(x), rad(y), 0.0)
    mark = angles(erfa.pn(erfa.pxp(unit_vector(lon, lat), [0.3, -0.5, 0.8]))[1])
    before = lon, lat, *mark
    after = [
        each
        for point in ((lon, lat), mark)
        for each in angles(erfa.trxp(matrix, unit_vector(*point)))
    ]
    bearing = (erfa.pas(*map(rad, after)) - erfa.pas(*map(rad, before))) * u.rad
    return turn(u.Quantity([after[1] - lat, after[0] - lon, bearing]))


def _wander(sample: Sample) -> tuple[Quantity, Quantity]:
    return sample.uniform(-0.6, 0.6) * u.arcsec, sample.uniform(-0.6, 0.6) * u.arcsec


@check(
    polar_motion_shift,
    oracle="erfa.pom00 and pas",
    domain="|φ| < 89.9°; the pole within 0.6″",
    bound=1 * u.uas,
)
def shift(sample: Sample) -> Quantity:
    (lon, lat), pole = sample.sky(89.9), _wander(sample)
    return u.Quantity(polar_motion_shift(lat, lon, *pole)) - _by_erfa(lat, lon, *pole)


@check(
    polar_motion_shift_first_order,
    oracle="erfa.pom00 and pas",
    domain="|φ| < 80°; the pole within 0.6″",
    bound=60 * u.uas,
    kind="approximation",
)
def shift_first_order(sample: Sample) -> Errors:
    (lon, lat), pole = sample.sky(80), _wander(sample)
    ours = u.Quantity(polar_motion_shift_first_order(lat, lon, *pole))
    return Errors(ours - _by_erfa(lat, lon, *pole), lat, "latitude")


@check(
    pole_from_latitudes,
    oracle="latitudes simulated with erfa.pom00",
    domain="five stations within ±60°; the pole within 0.6″",
    bound={"pole": 10 * u.uas, "kimura": 10 * u.uas},
)
def pole_from_stations(sample: Sample, unknowns: str) -> Quantity:
    sample.size, kimura = 40, unknowns == "kimura"
    lon, lat = [141, 67, 8, -77, -123] * u.deg, [39, -35, 60, 0, -60] * u.deg
    (x, y), z = _wander(sample), sample.uniform(-0.1, 0.1) * kimura * u.arcsec
    change = _by_erfa(lat, lon, x[:, np.newaxis], y[:, np.newaxis])[0] + z[:, np.newaxis]
    return u.Quantity(pole_from_latitudes(change, lon, kimura=kimura)[:3]) - u.Quantity([x, y, z])
