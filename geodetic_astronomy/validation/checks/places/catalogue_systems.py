"""Space motion, and catalogue entries between FK4, FK5 and the ICRS."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.space_motion import CatalogueEntry, apply_space_motion
from geodetic_astronomy.places.catalogue_systems import (
    fk4_to_fk5,
    fk5_to_fk4,
    fk5_to_icrs,
    icrs_to_fk5,
)
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import miss, rad
from geodetic_astronomy.validation._sample import Sample

_STARS = "the whole sky, up to 11″ a year"
_LATER = "Compared now and a century later, which tests the motions too."
_TROPICAL = erfa.DTY / erfa.DJY


def _for_erfa(star: CatalogueEntry, year: float = 1.0) -> tuple[Floats, ...]:
    """Give ERFA's six numbers, with proper motions for a year of that many Julian years."""
    east, north = (pm.to_value(u.rad / u.yr) * year for pm in (star.pm_ra_cosdec, star.pm_dec))
    parallax, receding = star.parallax.to_value(u.arcsec), star.radial_velocity.to_value("km/s")
    return rad(star.ra), rad(star.dec), east / np.cos(rad(star.dec)), north, parallax, receding


def _apart(ours: CatalogueEntry, theirs: tuple[Floats, ...], year: float = 1.0) -> Quantity:
    def after(star: tuple[Floats, ...], years: float) -> Floats:
        return erfa.pmpx(*star, years, np.zeros(3))

    ra, dec, east, north, parallax, receding = theirs
    theirs = ra, dec, east / year, north / year, parallax, receding
    return [erfa.sepp(after(_for_erfa(ours), t), after(theirs, t)) for t in (0, 100)] * u.rad


@check(
    apply_space_motion,
    oracle="erfa.pmpx",
    domain=f"{_STARS}, ±300 years in two steps",
    bound=1 * u.uas,
)
def space_motion(sample: Sample) -> Quantity:
    star, first, second = sample.stars(), sample.uniform(-150, 150), sample.uniform(-150, 150)
    moved = apply_space_motion(apply_space_motion(star, first * u.yr), second * u.yr)
    return miss(moved, erfa.pmpx(*_for_erfa(star), first + second, np.zeros(3)))


def _fk4_sample(sample: Sample, kind: str) -> CatalogueEntry:
    star = sample.stars(89.999)
    return star if kind == "moving" else CatalogueEntry(star.ra, star.dec)


@check(
    fk4_to_fk5,
    oracle="erfa.fk425",
    domain=_STARS,
    bound={"at_rest": 2 * u.uas, "moving": 1 * u.mas},
    note=_LATER,
)
def from_fk4(sample: Sample, kind: str) -> Quantity:
    star = _fk4_sample(sample, kind)
    return _apart(fk4_to_fk5(star), erfa.fk425(*_for_erfa(star, _TROPICAL)))


@check(
    fk5_to_fk4,
    oracle="erfa.fk524",
    domain=_STARS,
    bound={"at_rest": 50 * u.uas, "moving": 1 * u.mas},
    note=_LATER,
)
def to_fk4(sample: Sample, kind: str) -> Quantity:
    star = _fk4_sample(sample, kind)
    return _apart(fk5_to_fk4(star), erfa.fk524(*_for_erfa(star)), _TROPICAL)


@check(fk5_to_icrs, oracle="erfa.fk52h", domain=_STARS, bound=0.1 * u.mas, note=_LATER)
def from_fk5(sample: Sample) -> Quantity:
    star = sample.stars(89.999)
    return _apart(fk5_to_icrs(star), erfa.fk52h(*_for_erfa(star)))


@check(icrs_to_fk5, oracle="erfa.h2fk5", domain=_STARS, bound=0.1 * u.mas, note=_LATER)
def to_fk5(sample: Sample) -> Quantity:
    star = sample.stars(89.999)
    return _apart(icrs_to_fk5(star), erfa.h2fk5(*_for_erfa(star)))
