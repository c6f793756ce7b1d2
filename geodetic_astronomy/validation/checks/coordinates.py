"""Conversions between coordinate systems."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.sphere.coordinates import (
    ecliptic_to_equatorial,
    equatorial_to_ecliptic,
    horizon_to_hour_angle,
    hour_angle_to_horizon,
)
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import horizon_by_erfa, miss, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample

_EVERYWHERE = "the whole sky, from any latitude"


@check(hour_angle_to_horizon, oracle="erfa.hd2ae", domain=_EVERYWHERE, bound=1 * u.uas)
def to_horizon(sample: Sample) -> Quantity:
    (ha, dec), latitude = sample.sky(), sample.latitudes()
    expected = unit_vector(*horizon_by_erfa(ha, dec, latitude))
    return miss(hour_angle_to_horizon(ha, dec, latitude), expected)


@check(horizon_to_hour_angle, oracle="erfa.ae2hd", domain=_EVERYWHERE, bound=1 * u.uas)
def from_horizon(sample: Sample) -> Quantity:
    (az, alt), latitude = sample.sky(), sample.latitudes()
    expected = erfa.s2c(*erfa.ae2hd(rad(az), rad(alt), rad(latitude)))
    return miss(horizon_to_hour_angle(az, alt, latitude), expected)


@check(equatorial_to_ecliptic, oracle="erfa.rx", domain="the whole sky", bound=1 * u.uas)
def to_ecliptic(sample: Sample) -> Quantity:
    (ra, dec), obliquity = sample.sky(), sample.uniform(22, 25) * u.deg
    expected = erfa.rxp(erfa.rx(rad(obliquity), np.eye(3)), unit_vector(ra, dec))
    return miss(equatorial_to_ecliptic(ra, dec, obliquity), expected)


@check(ecliptic_to_equatorial, oracle="erfa.eceq06", domain="the whole sky", bound=1 * u.uas)
def from_ecliptic(sample: Sample) -> Quantity:
    (lon, lat), date = sample.sky(), (erfa.DJ00, sample.uniform(-1e5, 1e5))
    expected = erfa.rxp(erfa.pmat06(*date), erfa.s2c(*erfa.eceq06(*date, rad(lon), rad(lat))))
    return miss(ecliptic_to_equatorial(lon, lat, erfa.obl06(*date) * u.rad), expected)
