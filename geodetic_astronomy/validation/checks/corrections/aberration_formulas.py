"""The books' formulas of aberration and light time."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import FK4, CartesianRepresentation, FK4NoETerms
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections import annual_aberration as annual
from geodetic_astronomy.corrections import diurnal_aberration as diurnal
from geodetic_astronomy.corrections.light_time import (
    emission_time,
    light_time,
    planetary_aberration_first_order,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, jd, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._sky_errors import aberrated, shift_errors, solar_orbit

_C = erfa.CMPS * u.m / u.s
_KAPPA = 20.49552 * erfa.DAS2R
_LATITUDE = "ecliptic latitude (°)"


@check(
    annual.aberration_angle,
    oracle="the sum of the velocity vectors",
    domain="any direction, up to half the speed of light",
    bound=1 * u.uas,
)
def classical_angle(sample: Sample) -> Quantity:
    gamma, ratio = sample.uniform(0, 180, 90) * u.deg, sample.uniform(0, 0.5)
    star = unit_vector(gamma, 0 * u.deg)
    seen = star + erfa.sxp(ratio, [1.0, 0, 0])
    return annual.aberration_angle(gamma, ratio * _C) - erfa.sepp(star, seen) * u.rad


@check(
    annual.aberration_angle_first_order,
    oracle="erfa.ab",
    domain="any direction, at 30 km/s",
    bound=0.67 * u.mas,
    kind="approximation",
)
def first_order_angle(sample: Sample) -> Errors:
    gamma, ratio = sample.uniform(0, 180, 45) * u.deg, 1e-4
    seen = aberrated(gamma, 0 * u.deg, np.array([ratio, 0, 0]))
    error = annual.aberration_angle_first_order(gamma, ratio * _C) - turn(gamma - angles(seen)[0])
    return Errors(error, gamma.value, "distance from the apex (°)")


@check(
    annual.aberration_towards_apex_first_order,
    oracle="erfa.ab",
    domain="|δ| < 80°, any apex, up to 30 km/s",
    bound=6.1 * u.mas,
    kind="approximation",
)
def towards_an_apex(sample: Sample) -> Errors:
    star, apex, ratio = sample.sky(80), sample.sky(), sample.uniform(0, 1e-4)
    shift = annual.aberration_towards_apex_first_order(*star, *apex, ratio * _C)
    return shift_errors(*star, shift, aberrated(*star, erfa.sxp(ratio, unit_vector(*apex))))


@check(
    annual.aberration_first_order,
    oracle="erfa.ab",
    domain="|δ| < 80°, at the Earth's velocity",
    bound=8.8 * u.mas,
    kind="approximation",
)
def from_a_velocity(sample: Sample) -> Errors:
    star, v = sample.sky(80), erfa.epv00(*jd(sample.times(1901, 2099)))[1]["v"]
    shift = annual.aberration_first_order(*star, CartesianRepresentation(v.T * u.au / u.d))
    return shift_errors(*star, shift, aberrated(*star, v / erfa.DC))


@check(
    annual.annual_aberration_constant,
    oracle="the speeds at the apsides, by the energy integral",
    domain="0.3 to 30 au, eccentricity up to 0.9",
    bound=1 * u.uas,
)
def annual_constant(sample: Sample) -> Quantity:
    a, e, k = sample.uniform(0.3, 30), sample.uniform(0, 0.9), 0.01720209895
    fastest, slowest = (k * np.sqrt(2 / (a * (1 + side * e)) - 1 / a) for side in (-1, 1))
    kappa = annual.annual_aberration_constant(a * u.au, 2 * np.pi * a**1.5 / k * u.d, e)
    return kappa - (fastest + slowest) / 2 / erfa.DC * u.rad


@check(
    annual.annual_aberration_equatorial_first_order,
    oracle="erfa.ab, on a circular orbit or with the velocity of erfa.epv00",
    domain="|δ| < 80°, 1901-2099",
    bound={"circle": 8.4 * u.mas, "true_orbit": 0.47 * u.arcsec, "with_e_terms": 25 * u.mas},
    kind="approximation",
)
def annual_equatorial(sample: Sample, orbit: str) -> Errors:
    sample.size = 300
    star, time = sample.sky(80), sample.times(1901, 2099)
    sun, obliquity, v = solar_orbit(jd(time))
    shift = Quantity(annual.annual_aberration_equatorial_first_order(*star, sun, obliquity))
    if orbit == "circle":
        apex = unit_vector(sun - 90 * u.deg, 0 * u.deg)
        v = _KAPPA * erfa.trxp(erfa.rx(rad(obliquity), np.eye(3)), apex)
    if orbit == "with_e_terms":
        shift += Quantity(annual.e_terms_equatorial_first_order(*star, time))
    return shift_errors(*star, shift, aberrated(*star, v))


@check(
    annual.annual_aberration_ecliptic_first_order,
    oracle="erfa.ab, on a circular orbit",
    domain="|β| < 80°",
    bound=8.7 * u.mas,
    kind="approximation",
)
def annual_ecliptic(sample: Sample) -> Errors:
    star, sun, kappa = sample.sky(80), sample.longitudes(), sample.uniform(20.4, 20.6) * u.arcsec
    shift = annual.annual_aberration_ecliptic_first_order(*star, sun, aberration_constant=kappa)
    v = erfa.sxp(rad(kappa), unit_vector(sun - 90 * u.deg, 0 * u.deg))
    return shift_errors(*star, shift, aberrated(*star, v), _LATITUDE)


@check(
    annual.aberration_ellipse,
    oracle="erfa.ab, at the ends of the axes",
    domain="any latitude",
    bound=0.66 * u.mas,
    kind="approximation",
)
def ellipse(sample: Sample) -> Errors:
    star = 0 * u.deg, sample.latitudes()
    arcs = [erfa.sepp(unit_vector(*star), aberrated(*star, _KAPPA * v)) for v in np.eye(3)[[1, 0]]]
    error = Quantity(annual.aberration_ellipse(star[1])) - arcs * u.rad
    return Errors(error, star[1].value, _LATITUDE)


def _with_e_terms(ra: Quantity, dec: Quantity, equinox: Time) -> Floats:
    place = FK4NoETerms(ra, dec, equinox=equinox).transform_to(FK4(equinox=equinox))
    return unit_vector(place.ra, place.dec)


@check(
    annual.e_terms_equatorial_first_order,
    oracle="astropy FK4",
    domain="|δ| < 80°, B1900",
    bound=10 * u.uas,
    kind="approximation",
)
def e_terms_equatorial(sample: Sample) -> Errors:
    star, equinox = sample.sky(80), Time("B1900")
    shift = annual.e_terms_equatorial_first_order(*star, equinox)
    return shift_errors(*star, shift, _with_e_terms(*star, equinox))


@check(
    annual.e_terms_ecliptic_first_order,
    oracle="astropy FK4",
    domain="|β| < 80°, B1950",
    bound=10 * u.uas,
    kind="approximation",
)
def e_terms_ecliptic(sample: Sample) -> Errors:
    star, equinox = sample.sky(80), Time("B1950")
    tilt = erfa.rx(erfa.obl80(*jd(equinox)), np.eye(3))
    seen = erfa.rxp(tilt, _with_e_terms(*angles(erfa.trxp(tilt, unit_vector(*star))), equinox))
    return shift_errors(*star, annual.e_terms_ecliptic_first_order(*star, equinox), seen, _LATITUDE)


def _turning(latitude: Quantity, height: Floats = 0.0) -> Floats:
    """Give a station's velocity in units of c; the axes point to the meridian, east and pole."""
    return erfa.pvtob(0, rad(latitude), height, 0, 0, 0, 0)["v"] / erfa.CMPS


@check(
    diurnal.diurnal_aberration_constant,
    oracle="erfa.pvtob",
    domain="the equator, up to 10 km above it",
    bound=1 * u.uas,
)
def diurnal_constant(sample: Sample) -> Quantity:
    height = sample.uniform(0, 1e4)
    constant = diurnal.diurnal_aberration_constant((6378137 + height) * u.m)
    return constant - erfa.pm(_turning(0 * u.deg, height)) * u.rad


@check(
    diurnal.diurnal_aberration_equatorial_first_order,
    oracle="erfa.pvtob and erfa.ab",
    domain="|δ| < 89°, any latitude",
    bound=0.54 * u.mas,
    kind="approximation",
)
def diurnal_equatorial(sample: Sample) -> Errors:
    (ha, dec), latitude = sample.sky(89), sample.latitudes()
    shift = diurnal.diurnal_aberration_equatorial_first_order(ha, dec, latitude)
    errors = shift_errors(-ha, dec, shift, aberrated(-ha, dec, _turning(latitude))).errors
    return Errors(errors, latitude.value, "latitude (°)")


@check(
    diurnal.diurnal_aberration_horizontal_first_order,
    oracle="erfa.pvtob, erfa.ab and erfa.hd2ae",
    domain="|h| < 89°, any latitude",
    bound=0.53 * u.mas,
    kind="approximation",
)
def diurnal_horizontal(sample: Sample) -> Errors:
    (az, alt), latitude = sample.sky(89), sample.latitudes()
    ha, dec = erfa.ae2hd(rad(az), rad(alt), rad(latitude))
    east, dec = erfa.c2s(aberrated(-ha * u.rad, dec * u.rad, _turning(latitude)))
    seen = erfa.s2c(*erfa.hd2ae(-east, dec, rad(latitude)))
    shift = diurnal.diurnal_aberration_horizontal_first_order(az, alt, latitude)
    return Errors(shift_errors(az, alt, shift, seen).errors, latitude.value, "latitude (°)")


@check(
    emission_time, oracle="erfa.AULT", domain="up to 50 au", bound=0.01 * u.ms, also=[light_time]
)
def time_of_emission(sample: Sample) -> Quantity:
    time, distance = sample.times(1800, 2100), sample.uniform(0, 50)
    return (time - emission_time(time, distance * u.au)).to(u.s) - distance * erfa.AULT * u.s


@check(
    planetary_aberration_first_order,
    oracle="erfa.plan94 at the time of emission, and erfa.ab",
    domain="Mercury to Saturn, 1901-2099",
    bound=14 * u.mas,
    kind="approximation",
)
def planets(sample: Sample) -> Errors:
    (day, fraction), planet = jd(sample.times(1901, 2099)), sample.rng.choice([1, 2, 4, 5, 6], 500)

    def vector(later: Floats, earlier: Floats = 0.0) -> Floats:
        body = erfa.plan94(day, fraction + later - earlier, planet)["p"]
        return body - erfa.plan94(day, fraction + later, 3)["p"]

    step, distance = 1e-3, erfa.pm(vector(0.0))
    rates = turn(Quantity(angles(vector(step))) - Quantity(angles(vector(-step)))) / (
        2 * step * u.d
    )
    shift = planetary_aberration_first_order(rates[0], rates[1], distance * u.au)
    sent = vector(0.0, erfa.pm(vector(0.0, distance / erfa.DC)) / erfa.DC)
    velocity = erfa.plan94(day, fraction + step, 3)["p"] - erfa.plan94(day, fraction - step, 3)["p"]
    seen = aberrated(*angles(sent), velocity / (2 * step * erfa.DC))
    return Errors(shift_errors(*angles(vector(0.0)), shift, seen).errors, distance, "distance (au)")
