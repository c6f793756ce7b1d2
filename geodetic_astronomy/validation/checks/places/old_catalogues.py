"""FK3 and FK4 entries of any equinox, and galactic coordinates from the node."""

import astropy.units as u
import erfa
from astropy.coordinates import FK4NoETerms, Galactic
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.proper_motion import ProperMotion
from geodetic_astronomy.corrections.space_motion import CatalogueEntry
from geodetic_astronomy.places import galactic
from geodetic_astronomy.places.old_catalogues import fk3_to_icrs, fk4_to_icrs, icrs_to_fk4
from geodetic_astronomy.sphere.positions import EquatorialShift
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import angles, miss, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._sky_errors import moved

_B1950 = Time("B1950")


def _by_astropy_and_erfa(star: CatalogueEntry, equinox: Time, epoch: Time, year: float) -> Floats:
    """Give the ICRS direction in a year, of an FK4 entry that has no radial velocity."""
    date = Time(year, format="jyear", scale="tt")
    # The E-terms stay in the place while it moves and is precessed; fk45z removes them.
    later = FK4NoETerms(*angles(moved(star, year - epoch.jyear)), equinox=equinox)
    old = later.transform_to(FK4NoETerms(equinox=_B1950))
    in_fk5 = erfa.fk45z(rad(old.ra), rad(old.dec), date.byear)
    return erfa.s2c(*erfa.fk5hz(*in_fk5, date.jd1, date.jd2))


def _entries(sample: Sample) -> CatalogueEntry:
    east, north = (sample.uniform(-0.7, 0.7) * u.arcsec / u.yr for _ in range(2))
    return CatalogueEntry(*sample.sky(89), east, north)


@check(
    fk4_to_icrs,
    oracle="astropy FK4NoETerms, erfa.pmpx, erfa.fk45z and erfa.fk5hz",
    domain="|δ| < 89°, up to 1″ a year, equinoxes B1875 to B1975; places in 1900 and 2000",
    bound=0.16 * u.mas,
    also=[icrs_to_fk4],
    note="The oracle moves the star in FK4, and the package partly in FK5.",
)
def from_fk4(sample: Sample) -> Quantity:
    sample.size, errors = 100, []
    for equinox, epoch in (Time(["B1875", "B1875"]), Time(["B1975", "B1960"])):
        star = _entries(sample)
        ours = fk4_to_icrs(star, equinox=equinox, epoch=epoch)
        back = icrs_to_fk4(ours, equinox=equinox, epoch=epoch)
        for year in (1900, 2000):
            expected = _by_astropy_and_erfa(star, equinox, epoch, year)
            errors.append(erfa.sepp(moved(ours, year - 2000), expected))
            errors.append(erfa.sepp(moved(back, year - 1950), moved(star, year - 1950)))
    return errors * u.rad


@check(
    fk3_to_icrs,
    oracle="astropy FK4NoETerms, erfa.pmpx, erfa.fk45z and erfa.fk5hz",
    domain="|δ| < 89°, up to 1″ a year, B1925, with simulated systematic differences",
    bound=0.088 * u.mas,
    note="The oracle moves the star in FK4, and the package partly in FK5.",
)
def from_fk3(sample: Sample) -> Quantity:
    sample.size = 100
    star, equinox = _entries(sample), Time("B1925")
    shift = EquatorialShift(*(sample.uniform(-1, 1) * u.arcsec for _ in range(2)))
    drift = ProperMotion(*(sample.uniform(-10, 10) * u.mas / u.yr for _ in range(2)))
    older = CatalogueEntry(*(new - by for new, by in zip(star, (*shift, *drift), strict=False)))
    ours = fk3_to_icrs(older, equinox=equinox, place_correction=shift, motion_correction=drift)
    return miss(ours, _by_astropy_and_erfa(star, equinox, equinox, 2000))


@check(
    galactic.equatorial_to_galactic_from_node,
    oracle="astropy Galactic, less 33° of longitude",
    domain="the whole sky, both ways",
    bound=1 * u.uas,
    also=[galactic.galactic_from_node_to_equatorial],
)
def from_the_node(sample: Sample) -> Quantity:
    star = sample.sky()
    modern = FK4NoETerms(*star).transform_to(Galactic())
    expected = modern.l - 33 * u.deg, modern.b
    there = miss(galactic.equatorial_to_galactic_from_node(*star), unit_vector(*expected))
    return Quantity(
        [there, miss(galactic.galactic_from_node_to_equatorial(*expected), unit_vector(*star))]
    )


@check(galactic.galactic_node, oracle="vector products", domain="any pole", bound=1 * u.uas)
def node(sample: Sample) -> Quantity:
    ra, dec = sample.sky(89.9)
    ours, pole, north = (
        galactic.galactic_node(pole_ra=ra, pole_dec=dec),
        unit_vector(ra, dec),
        [0.0, 0, 1],
    )
    tilt = ours.inclination - erfa.sepp(pole, north) * u.rad
    return Quantity([miss((ours.ra, 0 * u.deg), erfa.pxp(north, pole)), tilt])
