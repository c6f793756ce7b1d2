"""Each equation of condition recovers a known constant from observations simulated with ERFA."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import SkyCoord
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.determinations import constants_from_distances as distances
from geodetic_astronomy.determinations import constants_from_stars as stars
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import jd, rad
from geodetic_astronomy.validation._sample import Sample

#: The equatorial radius of WGS84, in metres.
RADIUS = 6378137.0


@check(
    distances.fit_ellipsoid,
    oracle="sums of short chords from erfa.gd2gce",
    domain="six arcs of 1° to 10° in both hemispheres; flattenings to 1/100; both semi-axes",
    bound=1 * u.mm,
)
def ellipsoid(sample: Sample) -> Quantity:
    sample.size, errors = 6, []
    for a, f in zip(sample.uniform(6.3e6, 6.4e6), sample.uniform(0, 0.01), strict=True):
        start = rad(sample.latitudes(80))
        end = start + np.radians(sample.uniform(1, 10)) * np.resize([1, -1], 6)
        points = erfa.gd2gce(a, f, 0, np.linspace(start, end, 201), 0)
        fine, coarse = (erfa.pm(np.diff(each, axis=0)).sum(0) for each in (points, points[::2]))
        found = distances.fit_ellipsoid((4 * fine - coarse) / 3 * u.m, start * u.rad, end * u.rad)
        errors += [found.equatorial_radius - a * u.m, (found.flattening - f) * a * u.m]
    return Quantity(errors)


@check(
    distances.solar_parallax_from_planet,
    oracle="the tangents to the Earth from two distances",
    domain="0.002 to 40 au",
    bound=1 * u.uas,
)
def solar_parallax_from_planet(sample: Sample) -> Quantity:
    far = 10 ** sample.uniform(-2.7, 1.6)
    planet, sun = (
        np.arctan2(RADIUS, np.sqrt((each * 1.5e11) ** 2 - RADIUS**2)) for each in (far, 1)
    )
    return distances.solar_parallax_from_planet(planet * u.rad, far * u.au) - sun * u.rad


@check(
    distances.fit_solar_parallax,
    oracle="a planet less the station of erfa.gd2gc, for two lengths of the au",
    domain="0.15 to 0.5 au, stations to 60°, the adopted parallax 0.05″ out",
    bound={"ra": 19 * u.uas, "dec": 18 * u.uas, "both": 14 * u.uas},
)
def solar_parallax(sample: Sample, measured: str) -> Quantity:
    sample.size, errors = 24, []
    night = np.arange(24) // 4
    for correction in (-0.05, 0.02, 0.05):
        ha, phi, height = (
            sample.uniform(-1.3, 1.3),
            rad(sample.latitudes(60)),
            sample.uniform(0, 4e3),
        )
        dec, far = rad(sample.latitudes(50))[night], sample.uniform(0.15, 0.5)[night]
        station, seen = erfa.gd2gc(1, 0, phi, height), []
        for parallax in np.radians((8.8 + np.array([0, correction])) / 3600):
            planet = erfa.s2p(-ha, dec, far * RADIUS / np.sin(parallax))
            seen.append(np.array(erfa.c2s(planet - station)))
        d_ra, d_dec = (seen[1] - seen[0] + 1e-5 * sample.uniform(-1, 1)[night]) * u.rad
        found = distances.fit_solar_parallax(
            None if measured == "dec" else d_ra,
            None if measured == "ra" else d_dec,
            ha * u.rad,
            dec * u.rad,
            far * u.au,
            phi * u.rad,
            night=night,
            height=height * u.m,
        )
        errors.append(found.correction - correction * u.arcsec)
    return Quantity(errors)


@check(
    distances.fit_astronomical_unit,
    oracle="echoes from the Venus of erfa.plan94",
    domain="1961-1967; the au and the radius, and the au with the radius given",
    bound=1 * u.mm,
)
def radar(sample: Sample) -> Quantity:
    sample.size = 30
    time, unit, radius = jd(sample.times(1961, 1967)), 149598500e3, 6052e3
    apart = erfa.plan94(*time, 2)["p"] - erfa.epv00(*time)[0]["p"]
    surface = apart * unit - radius * erfa.pn(apart)[1]
    delay, far = 2 * erfa.pm(surface) / erfa.CMPS * u.s, erfa.pm(apart) * u.au
    free = distances.fit_astronomical_unit(delay, far)
    held = distances.fit_astronomical_unit(delay, far, planet_radius=radius * u.m)
    found = [free.astronomical_unit, held.light_time * erfa.CMPS * u.m / u.s, free.planet_radius]
    return Quantity(found) - [unit, unit, radius] * u.m


#: The constant of aberration that erfa.epv00 implies, and the part of it that is made an error.
KAPPA, EXCESS = 20.49552 * u.arcsec, 0.005


def _aberration_residuals(ra: Floats, dec: Floats, time: Time) -> Quantity:
    velocity = erfa.rxp(erfa.pmat06(*jd(time)), erfa.epv00(*jd(time))[1]["v"]) / erfa.DC
    adopted, true = (
        np.array(erfa.c2s(erfa.ab(erfa.s2c(ra, dec), v, 1e9, np.sqrt(1 - erfa.pdp(v, v)))))
        for v in (velocity, velocity * (1 + EXCESS))
    )
    return erfa.anpm(true - adopted) * u.rad


def _programme(sample: Sample, first: float, last: float) -> tuple[Floats, Floats, Floats, Time]:
    sample.size = 120
    star = np.arange(sample.size) % 8
    ra, dec = (rad(each)[star] for each in sample.sky(80))
    return star, ra, dec, sample.times(first, last)


def _corrections(
    fit: Any, shifts: Quantity, ra: Floats, dec: Floats, time: Time, star: Floats
) -> Quantity:
    choices = (shifts[0], None), (None, shifts[1]), shifts
    return Quantity(
        [fit(*each, ra * u.rad, dec * u.rad, time, star=star).correction for each in choices]
    )


@check(
    stars.fit_aberration_constant,
    oracle="erfa.ab with the velocity of erfa.epv00 enlarged",
    domain="eight stars in two years, the adopted constant 0.1″ out; ra, dec and both",
    bound=0.0051 * u.mas,
)
def aberration_constant(sample: Sample) -> Quantity:
    star, ra, dec, time = _programme(sample, 1930, 1932)
    shifts = _aberration_residuals(ra, dec, time) + sample.uniform(-1, 1)[star] * u.arcsec
    return _corrections(stars.fit_aberration_constant, shifts, ra, dec, time, star) - EXCESS * KAPPA


@check(
    stars.aberration_from_closing_error,
    oracle="erfa.ab with the velocity of erfa.epv00 enlarged",
    domain="twelve groups at latitudes to 70°, the adopted constant 0.1″ out",
    bound=0.0056 * u.mas,
)
def closing_error(sample: Sample) -> Quantity:
    sample.size, errors = 12, []
    groups = (np.arange(12)[:, np.newaxis] + [0, 1]) % 12
    time = Time(
        1930.77 + (np.arange(12)[:, np.newaxis] + [0, 0.003]) / 12, format="jyear", scale="tt"
    )
    for phi in np.radians([-70, -30, 20, 39, 70]):
        ra, dec = np.radians(30 * groups), phi + np.radians(sample.uniform(-1, 1))[groups]
        wrong = sample.uniform(-1, 1)[groups] + sample.uniform(-0.3, 0.3)[:, np.newaxis]
        latitude = phi * u.rad + wrong * u.arcsec - _aberration_residuals(ra, dec, time)[1]
        errors.append(stars.aberration_from_closing_error(ra * u.rad, dec * u.rad, latitude, time))
    return Quantity(errors) - EXCESS * KAPPA


@check(
    stars.fit_nutation_constant,
    oracle="erfa.numat with the node of erfa.faom03 and the ellipse of a rigid Earth",
    domain="eight stars in 19 years, the adopted constant 0.05″ out; ra, dec and both",
    bound=9.6 * u.uas,
)
def nutation_constant(sample: Sample) -> Quantity:
    star, ra, dec, time = _programme(sample, 1905, 1924)
    node, epsilon, seen = erfa.faom03((time.jyear - 2000) / 100), erfa.obl06(*jd(time)), []
    for n in np.radians(np.array([9.21, 9.26]) / 3600):
        dpsi = -2 * n / np.tan(2 * epsilon) * np.sin(node)
        matrix = erfa.numat(epsilon, dpsi, n * np.cos(node))
        seen.append(np.array(erfa.c2s(erfa.rxp(matrix, erfa.s2c(ra, dec)))))
    wrong = sample.uniform(-1, 1)[star] + sample.uniform(-0.02, 0.02)[star] * (time.jyear - 1900)
    shifts = erfa.anpm(seen[1] - seen[0]) * u.rad + wrong * u.arcsec
    return _corrections(stars.fit_nutation_constant, shifts, ra, dec, time, star) - 0.05 * u.arcsec


@check(
    stars.fit_precession_constant,
    oracle="stars on circular orbits, in astropy's Galactic frame, and rotations of ERFA",
    domain="500 stars at 10 to 20 pc; every unknown as a year's motion, the Sun's at 1 kpc",
    bound=0.25 * u.uas,
    note="What remains is the second order of the Galaxy's rotation.",
)
def precession_constant(sample: Sample) -> Quantity:
    speed, slope, sun = 220.0, -3.0, np.array([10.0, 15.0, 7.0])  # km/s and kpc
    centre, far = erfa.s2p(np.radians(20), 0, 8), sample.uniform(0.01, 0.02)
    position = erfa.s2p(*(rad(each) for each in sample.sky()), far)

    def orbit(point: Floats) -> Floats:
        radius, along = erfa.pn(erfa.pxp(point - centre, [0, 0, 1]))
        return erfa.sxp(speed + slope * (radius - 8), along)

    velocity = orbit(position) - orbit(np.zeros(3)) - sun
    to_icrs = SkyCoord(
        [0, 90, 0], [0, 0, 90], unit="deg", frame="galactic"
    ).icrs.cartesian.xyz.value
    per_year = (u.km / u.s / u.kpc).to(1 / u.yr)
    now, ecliptic = position @ to_icrs.T, erfa.rx(erfa.obl06(2451545, 0), np.eye(3))
    dp, de, moved = 10.0 * u.mas, 11.3 * u.mas, []
    for years in (1.0, -1.0):
        frame = ecliptic.T @ erfa.rz(-years * rad(dp), ecliptic)
        then = (position + velocity * per_year * years) @ to_icrs.T
        then = erfa.rxp(erfa.rz(years * rad(de), frame), then)
        moved.append(np.array(erfa.tpxes(*erfa.c2s(then), *erfa.c2s(now))))
    motion = (moved[0] - moved[1]) / 2 * u.rad / u.yr
    parallax = (u.au / (far * u.kpc)).to_value(u.one) * u.rad
    found = stars.fit_precession_constant(*[*erfa.c2s(now) * u.rad, *motion, parallax])
    a, b = (speed / 8 - slope) / 2, -(speed / 8 + slope) / 2
    galaxy = [
        *(found.solar_motion.to_value(u.km / u.s) - sun),
        *(Quantity([found.oort_a, found.oort_b]).to_value(u.km / u.s / u.kpc) - [a, b]),
        2 * a * rad(found.centre_longitude - 20 * u.deg),
    ]
    turns = found.precession_correction * u.yr - dp, found.equinox_motion * u.yr - de
    return Quantity([*turns, *np.array(galaxy) * per_year * u.rad])
