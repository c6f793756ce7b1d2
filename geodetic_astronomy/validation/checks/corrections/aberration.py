"""Rigorous aberration, the E-terms and the deflection of light."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import FK4, CartesianRepresentation, FK4NoETerms
from astropy.units import Quantity

from geodetic_astronomy.corrections.aberration import (
    apply_aberration,
    apply_diurnal_aberration,
    apply_e_terms,
    e_terms,
)
from geodetic_astronomy.corrections.deflection import apply_light_deflection
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import angles, jd, miss, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample


def _by_erfa(p: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Aberration by a velocity in units of c, far from the Sun's potential."""
    return erfa.ab(p, v, 1e9, np.sqrt(1 - erfa.pdp(v, v)))


@check(apply_aberration, oracle="erfa.ab", domain="the whole sky, both ways", bound=1 * u.uas)
def annual(sample: Sample) -> Quantity:
    (ra, dec), v = sample.sky(), erfa.epv00(*jd(sample.times(1901, 2099)))[1]["v"]
    velocity = CartesianRepresentation(v * u.au / u.d, xyz_axis=-1)
    seen = _by_erfa(unit_vector(ra, dec), v / erfa.DC)
    back = apply_aberration(*angles(seen), velocity, inverse=True)
    return Quantity(
        [miss(apply_aberration(ra, dec, velocity), seen), miss(back, unit_vector(ra, dec))]
    )


@check(
    apply_diurnal_aberration,
    oracle="erfa.pvtob and erfa.ab",
    domain="the whole sky, any station, both ways",
    bound=1 * u.uas,
)
def diurnal(sample: Sample) -> Quantity:
    (ha, dec), site = sample.sky(), sample.sites()
    v = erfa.pvtob(0, rad(site.lat), site.height.to_value(u.m), 0, 0, 0, 0)["v"] / erfa.CMPS
    seen = _by_erfa(unit_vector(-ha, dec), v) * [1, -1, 1]
    back = apply_diurnal_aberration(*angles(seen), site, inverse=True)
    there = apply_diurnal_aberration(ha, dec, site)
    return Quantity([miss(there, seen), miss(back, unit_vector(ha, dec))])


@check(apply_e_terms, oracle="astropy FK4", domain="the whole sky, 1800-2050", bound=5 * u.uas)
def e_terms_in_a_place(sample: Sample) -> Quantity:
    sample.size = 12
    errors = []
    for equinox in sample.times(1800, 2050):
        ra, dec = sample.sky()
        without = FK4(ra, dec, equinox=equinox).transform_to(FK4NoETerms(equinox=equinox))
        removed = apply_e_terms(ra, dec, equinox, inverse=True)
        errors.append(miss(removed, unit_vector(without.ra, without.dec)))
        errors.append(miss(apply_e_terms(without.ra, without.dec, equinox), unit_vector(ra, dec)))
    return Quantity(errors)


@check(
    e_terms,
    oracle="the eccentricity vector of erfa.plan94",
    domain="1800-2050",
    bound=0.15 * u.mas,
    kind="model",
    note="The oracle's orbit osculates; the E-terms are those of the mean orbit.",
)
def e_terms_from_the_orbit(sample: Sample) -> Quantity:
    equinox = sample.times(1800, 2050)
    state = erfa.plan94(*jd(equinox), 3)
    momentum, pole = erfa.pn(erfa.pxp(state["p"], state["v"]))
    circular = erfa.sxp(0.01720209895**2 / momentum, erfa.pxp(pole, erfa.pn(state["p"])[1]))
    elliptic = erfa.rxp(erfa.pmat76(*jd(equinox)), state["v"] - circular) / erfa.DC
    return erfa.pm(e_terms(equinox).get_xyz(xyz_axis=-1).value - elliptic) * u.rad


@check(
    apply_light_deflection,
    oracle="erfa.ld",
    domain="from the Sun's limb to its antipode, both ways",
    bound={"star": 1 * u.uas, "planet": 1 * u.uas},
)
def light_deflection(sample: Sample, source: str) -> Quantity:
    elongation = 10 ** sample.uniform(np.log10(0.27), np.log10(180)) * u.deg
    roll = erfa.rx(rad(sample.longitudes()), np.eye(3))
    anywhere = erfa.rz(rad(sample.longitudes()), erfa.ry(rad(sample.latitudes()), roll))
    e, radius = erfa.rxp(anywhere, [-1.0, 0, 0]), sample.uniform(0.98, 1.02)
    p = q = erfa.rxp(anywhere, unit_vector(elongation, 0 * u.deg))
    distance = sample.uniform(1.3, 30) * u.au if source == "planet" else None
    if distance is not None:
        q = erfa.pn(erfa.sxp(distance.value, p) + erfa.sxp(radius, e))[1]
    seen = erfa.ld(1.0, p, q, e, radius, 1e-6)
    observer = CartesianRepresentation(erfa.sxp(radius, e) * u.au, xyz_axis=-1)
    there = apply_light_deflection(*angles(p), observer, distance=distance)
    back = apply_light_deflection(*angles(seen), observer, distance=distance, inverse=True)
    return Quantity([miss(there, seen), miss(back, p)])
