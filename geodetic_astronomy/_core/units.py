"""The units of a star's motion. They are made once, since dividing units is slow."""

import astropy.units as u
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats

RAD_PER_YEAR = u.rad / u.yr
ARCSEC_PER_YEAR = u.arcsec / u.yr
MAS_PER_YEAR = u.mas / u.yr
AU_PER_YEAR = u.au / u.yr
KM_PER_SECOND = u.km / u.s


def in_mas_per_year(rate: Floats) -> Quantity:
    """Turn radians a year into a proper motion."""
    return (rate * RAD_PER_YEAR).to(MAS_PER_YEAR)
