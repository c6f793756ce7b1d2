"""Proper motion, space velocity and the reduction of radial velocities."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import ICRS, CartesianRepresentation, SkyCoord
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections import proper_motion as motion
from geodetic_astronomy.corrections import proper_motion_from_places as from_places
from geodetic_astronomy.corrections import stellar_velocity as velocity
from geodetic_astronomy.corrections.space_motion import CatalogueEntry
from geodetic_astronomy.places.radial_velocity import barycentric_radial_velocity
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, jd, miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._sky_errors import moved

_RATE, _ROUNDING, _KM_PER_SECOND = u.rad / u.yr, 1 * u.uas / u.yr, u.km / u.s
_FAST = "up to 11″ a year"
_DECLINATION = "declination (°)"


def _after(star: CatalogueEntry, years: Floats) -> Floats:
    """Move a star without its radial velocity."""
    return moved(CatalogueEntry(*star[:4]), years)


def _in_astropy(star: CatalogueEntry) -> ICRS:
    given = star._asdict()
    return ICRS(distance=given.pop("parallax").to(u.pc, u.parallax()), **given)


@check(
    motion.pm_ra_with_cos_dec,
    oracle="astropy's spherical differentials",
    domain=f"|δ| < 89.9°, {_FAST}, both ways",
    bound=_ROUNDING,
    also=[motion.pm_ra_without_cos_dec],
)
def cosine(sample: Sample) -> Quantity:
    star = sample.stars(89.9)
    pm_ra = _in_astropy(star).represent_as("spherical", "spherical").differentials["s"].d_lon
    in_time = pm_ra.to_value(u.arcsec / u.yr) / 15 * u.s / u.yr
    there = [motion.pm_ra_with_cos_dec(each, star.dec) - star[2] for each in (pm_ra, in_time)]
    return Quantity([*there, motion.pm_ra_without_cos_dec(star.pm_ra_cosdec, star.dec) - pm_ra])


@check(
    motion.total_proper_motion,
    oracle="erfa.sepp and erfa.pap on the path of erfa.pmpx",
    domain=f"|δ| < 89.9°, {_FAST}, both ways",
    bound=_ROUNDING,
    also=[motion.proper_motion_components],
)
def size_and_direction(sample: Sample) -> Quantity:
    star = sample.stars(89.9)
    start, end = _after(star, 0.0), _after(star, 100.0)
    size, heading = np.tan(erfa.sepp(start, end)) / 100 * _RATE, erfa.pap(start, end) * u.rad
    total = motion.total_proper_motion(*star[2:4])
    aside = size * rad(turn(total.position_angle - heading))
    back = Quantity(motion.proper_motion_components(size, heading)) - Quantity(star[2:4])
    return Quantity([total.proper_motion - size, aside, *back])


@check(
    motion.proper_motion_change,
    oracle="second differences of erfa.pmpx",
    domain=f"|δ| < 80°, {_FAST}; the change in a year",
    bound=_ROUNDING,
)
def change(sample: Sample) -> Quantity:
    star = sample.stars(80)
    before, now, after = (Quantity(angles(_after(star, years))) for years in (-1.0, 0.0, 1.0))
    ours = Quantity(motion.proper_motion_change(star.dec, *star[2:4])) * u.yr
    return ours - (turn(after - now) - turn(now - before)) / u.yr


@check(
    motion.apply_proper_motion_series,
    oracle="erfa.pmpx",
    domain=f"|δ| < 80°, {_FAST}, 50 years either way",
    bound={"first": 2.4 * u.arcsec, "second": 9.9 * u.mas},
    kind="approximation",
)
def series(sample: Sample, order: str) -> Errors:
    star, years = sample.stars(80), sample.rng.choice([-50, 50], 500)
    ours = motion.apply_proper_motion_series(*star[:4], years * u.yr, order=1 + (order == "second"))
    return Errors(miss(ours, _after(star, years)), star.dec.value, _DECLINATION)


@check(
    from_places.proper_motion_from_two_epochs,
    oracle="erfa.pmpx",
    domain=f"the whole sky, {_FAST}, 10 to 200 years either way",
    bound=_ROUNDING,
)
def two_epochs(sample: Sample) -> Quantity:
    star, years = sample.stars(), sample.uniform(10, 200) * sample.rng.choice([-1, 1], 500)
    later = angles(_after(star, years))
    ours = from_places.proper_motion_from_two_epochs(star.ra, star.dec, *later, years * u.yr)
    return Quantity(ours) - Quantity(star[2:4])


@check(
    from_places.proper_motion_from_two_epochs_first_order,
    oracle="erfa.pmpx",
    domain=f"|δ| < 89°, {_FAST}, over 50 years",
    bound=1.3 * u.mas / u.yr,
    kind="approximation",
)
def two_epochs_first_order(sample: Sample) -> Errors:
    star = sample.stars(89)
    first, second = angles(_after(star, -25.0)), angles(_after(star, 25.0))
    ours = from_places.proper_motion_from_two_epochs_first_order(*first, *second, 50 * u.yr)
    return Errors(Quantity(ours) - Quantity(star[2:4]), star.dec.value, _DECLINATION)


@check(
    from_places.fit_proper_motion,
    oracle="simulated places from erfa.pmpx",
    domain=f"the whole sky, {_FAST}, eight weighted places in 150 years",
    bound=2 * u.uas,
    note="The fitted entry is carried over 100 years, which tests its motion too.",
)
def least_squares(sample: Sample) -> Quantity:
    sample.size, errors = 15, []
    for values in zip(*sample.stars(), strict=True):
        star = CatalogueEntry(*values)
        years, weights = sample.rng.uniform(1850, 2000, 8), sample.rng.uniform(1, 9, 8)
        middle = np.average(years, weights=weights)
        epochs = Time(years, format="jyear", scale="tt")
        places = angles(_after(star, years - middle))
        fit = from_places.fit_proper_motion(*places, epochs, weights=weights)
        found = _after(CatalogueEntry(*fit[:4]), np.array([0, 100]) + middle - fit.epoch.jyear)
        errors.append(erfa.sepp(found, _after(star, np.array([0, 100]))))
    return errors * u.rad


@check(
    velocity.space_velocity,
    oracle="astropy's Cartesian velocity",
    domain="the whole sky, 1.3 to 1000 pc",
    bound=1 * u.mm / u.s,
    also=[velocity.transverse_velocity],
)
def in_space(sample: Sample) -> Quantity:
    star = sample.stars()
    expected = _in_astropy(star).velocity.d_xyz.to(_KM_PER_SECOND)
    across = erfa.pm(erfa.pxp(expected.value.T, unit_vector(star.ra, star.dec))) * _KM_PER_SECOND
    ours = velocity.transverse_velocity(np.hypot(*star[2:4]), star.parallax)
    return Quantity([*(velocity.space_velocity(star).xyz - expected), ours - across])


@check(
    velocity.radial_velocity_first_order,
    oracle="astropy's relativistic Doppler shift",
    domain="up to 100 km/s",
    bound=22 * u.m / u.s,
    kind="approximation",
)
def doppler(sample: Sample) -> Errors:
    speed, rest = sample.uniform(-100, 100) * _KM_PER_SECOND, 589 * u.nm
    seen = speed.to(u.nm, u.doppler_relativistic(rest))
    error = velocity.radial_velocity_first_order(seen, rest) - speed
    return Errors(error, speed.value, "radial velocity (km/s)")


@check(
    velocity.diurnal_radial_velocity_correction,
    oracle="erfa.pvtob",
    domain="the whole sky, any station",
    bound=1 * u.mm / u.s,
)
def rotation_of_the_earth(sample: Sample) -> Quantity:
    (ha, dec), site = sample.sky(), sample.sites()
    v = erfa.pvtob(0, rad(site.lat), site.height.to_value(u.m), 0, 0, 0, 0)["v"]
    ours = velocity.diurnal_radial_velocity_correction(ha, dec, site)
    return ours - erfa.pdp(v, unit_vector(-ha, dec)) * u.m / u.s


@check(
    velocity.annual_radial_velocity_correction,
    oracle="the change of the distance from erfa.epv00 to a far star",
    domain="the whole sky, 1901-2099",
    bound=1 * u.mm / u.s,
)
def orbit_of_the_earth(sample: Sample) -> Quantity:
    sample.size = 100
    star, (day, fraction), step = sample.sky(), jd(sample.times(1901, 2099)), 0.005
    before, now, after = (erfa.epv00(day, fraction + side * step)[1] for side in (-1, 0, 1))
    nearer = erfa.pdp(after["p"] - before["p"], unit_vector(*star)) / (2 * step) * u.au / u.d
    earth = CartesianRepresentation(now["v"].T * u.au / u.d)
    return velocity.annual_radial_velocity_correction(*star, earth) - nearer


@check(
    barycentric_radial_velocity,
    oracle="astropy's SkyCoord.radial_velocity_correction",
    domain="the whole sky, any station, 1980-2020",
    bound=6.2 * u.m / u.s,
    kind="approximation",
    note="The Earth's velocity is ERFA's on both sides. The difference is that of relativity.",
)
def to_the_barycentre(sample: Sample) -> Errors:
    sample.size = 60
    star, time, site = sample.sky(), sample.times(1980, 2020), sample.sites()
    measured = sample.uniform(-1, 1) * _KM_PER_SECOND
    correction = SkyCoord(*star).radial_velocity_correction(obstime=time, location=site)
    error = barycentric_radial_velocity(*star, measured, time, site) - measured - correction
    return Errors(error, correction.to_value(_KM_PER_SECOND), "correction (km/s)")
