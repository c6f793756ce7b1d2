"""The length of twilight, and white nights."""

import astropy.units as u
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.sphere.twilight import is_white_night, twilight_duration
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import horizon_by_erfa
from geodetic_astronomy.validation._sample import Sample

_DEPRESSIONS = {"civil": 6 * u.deg, "nautical": 12 * u.deg, "astronomical": 18 * u.deg}


def _sinks_to(altitude: Quantity, dec: Quantity, latitude: Quantity) -> Quantity:
    """Find the hours after noon by bisection."""
    low, high = np.zeros(dec.shape), np.full(dec.shape, 12.0)
    for _ in range(45):
        hours = (low + high) / 2
        above = horizon_by_erfa(hours * u.hourangle, dec, latitude)[1] > altitude
        low, high = np.where(above, hours, low), np.where(above, high, hours)
    return low * u.h


@check(
    twilight_duration,
    oracle="bisection of erfa.hd2ae",
    domain="all seasons, up to the latitude at which twilight first lasts all night",
    bound=dict.fromkeys(_DEPRESSIONS, 0.001 * u.ms),
)
def duration(sample: Sample, twilight: str) -> Quantity:
    sample.size, depression = 200, _DEPRESSIONS[twilight]
    dec, latitude = sample.latitudes(23.44), sample.latitudes(66.55 - depression.value)
    expected = _sinks_to(-depression, dec, latitude) - _sinks_to(-50 * u.arcmin, dec, latitude)
    return twilight_duration(dec, latitude, twilight=twilight) - expected


@check(
    is_white_night,
    oracle="erfa.hd2ae at midnight",
    domain="all seasons and latitudes",
    bound=1e-10 * u.one,
    note="The error is 1 for a wrong answer.",
)
def white_nights(sample: Sample) -> Quantity:
    dec, latitude = sample.latitudes(23.44), sample.uniform(-90, 90) * u.deg
    midnight = horizon_by_erfa(180 * u.deg, dec, latitude)[1]
    return [
        is_white_night(dec, latitude, twilight=twilight) != (midnight > -depression)
        for twilight, depression in _DEPRESSIONS.items()
    ] * u.one
