"""Rigorous parallax."""

import astropy.units as u
import erfa
from astropy.coordinates import CartesianRepresentation
from astropy.units import Quantity

from geodetic_astronomy.corrections.parallax import apply_annual_parallax, apply_diurnal_parallax
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import angles, jd, miss, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample


@check(
    apply_annual_parallax,
    oracle="erfa.pmpx",
    domain="the whole sky, parallax to 0.8″, both ways",
    bound=5 * u.uas,
    note="The way back takes the same parallax, though the distance from the Earth differs.",
)
def annual(sample: Sample) -> Quantity:
    star, earth = sample.stars(), erfa.epv00(*jd(sample.times(1901, 2099)))[1]["p"]
    observer = CartesianRepresentation(earth * u.au, xyz_axis=-1)
    parallax = star.parallax.to_value(u.arcsec)
    seen = erfa.pmpx(rad(star.ra), rad(star.dec), 0, 0, parallax, 0, 0, earth)
    there = apply_annual_parallax(star.ra, star.dec, star.parallax, observer)
    back = apply_annual_parallax(*angles(seen), star.parallax, observer, inverse=True)
    return Quantity([miss(there, seen), miss(back, unit_vector(star.ra, star.dec))])


@check(
    apply_diurnal_parallax,
    oracle="erfa.gd2gc and vector geometry",
    domain="the whole sky, any station, from half the Moon's distance, both ways",
    bound=1 * u.uas,
)
def diurnal(sample: Sample) -> Quantity:
    (ha, dec), site = sample.sky(), sample.sites()
    distance = 10 ** sample.uniform(8.3, 12) * u.m
    station = erfa.gd2gc(erfa.WGS84, 0, rad(site.lat), site.height.to_value(u.m))
    expected = erfa.sxp(distance.value, unit_vector(ha, dec)) - station
    there = apply_diurnal_parallax(ha, dec, distance, site)
    back = apply_diurnal_parallax(*there, site, inverse=True)
    stretch = (there.distance.value / erfa.pm(expected) - 1) * u.rad
    return Quantity([miss(there, expected), miss(back, unit_vector(ha, dec)), stretch])
