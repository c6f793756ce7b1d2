"""The frames' less usual components: the altitude from the south, and motion without cos δ."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import UnitSphericalDifferential
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy.frames import MeanPlace, SouthHorizon
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import jd, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample

_RATE = u.rad / u.yr


@check(SouthHorizon, oracle="erfa.c2s of the same vector", domain="the whole sky", bound=1 * u.uas)
def altitude(sample: Sample) -> Quantity:
    vector = unit_vector(*sample.sky())
    seen = SouthHorizon(*vector.T, representation_type="cartesian")
    seen.representation_type = "physicsspherical"
    return seen.alt - erfa.c2s(vector)[1] * u.rad


@check(
    MeanPlace,
    oracle="erfa.s2pv, turned by erfa.pmat76",
    domain="the rate of right ascension itself, |δ| < 89°, from J2000 to J1900",
    bound=1 * u.uas / u.yr,
)
def motion_without_cos_dec(sample: Sample) -> Quantity:
    (ra, dec), equinox = sample.sky(89), Time("J1900", scale="tt")
    pm_ra, pm_dec = (sample.uniform(-1, 1) * u.arcsec / u.yr for _ in range(2))
    system = {"constant_system": "iau1976"}
    star = MeanPlace(
        ra, dec, pm_ra=pm_ra, pm_dec=pm_dec, differential_type=UnitSphericalDifferential, **system
    )
    ours = star.transform_to(MeanPlace(equinox=equinox, **system))
    ours.differential_type = "sphericalcoslat"
    motion = erfa.s2pv(rad(ra), rad(dec), 1, pm_ra.to_value(_RATE), pm_dec.to_value(_RATE), 0)
    _, lat, _, east, north, _ = erfa.pv2s(erfa.rxpv(erfa.pmat76(*jd(equinox)), motion))
    return Quantity([ours.pm_ra_cosdec, ours.pm_dec]) - [east * np.cos(lat), north] * _RATE
