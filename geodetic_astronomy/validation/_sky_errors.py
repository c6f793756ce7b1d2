"""Adapters to ERFA for the checks of aberration, proper motion and the other small shifts."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.space_motion import CatalogueEntry
from geodetic_astronomy.validation._check import Errors
from geodetic_astronomy.validation._oracles import miss, rad, unit_vector


def aberrated(lon: Quantity, lat: Quantity, velocity: Floats) -> Floats:
    """Give ERFA's vector of a star seen at a velocity in units of c, far from the Sun."""
    return erfa.ab(unit_vector(lon, lat), velocity, 1e9, np.sqrt(1 - erfa.pdp(velocity, velocity)))


def shift_errors(
    lon: Quantity, lat: Quantity, shift: Any, expected: Floats, label: str = "declination (°)"
) -> Errors:
    """Give the arc from a shifted place to ERFA's vector, against the second coordinate."""
    return Errors(miss((lon + shift[0], lat + shift[1]), expected), lat.to_value(u.deg), label)


def solar_orbit(date: tuple[Floats, Floats]) -> tuple[Quantity, Quantity, Floats]:
    """Give the Sun's longitude, the obliquity and the Earth's velocity in units of c, of date."""
    heliocentric, barycentric = erfa.epv00(*date)
    sun = erfa.c2s(erfa.rxp(erfa.ecm06(*date), -heliocentric["p"]))[0]
    velocity = erfa.rxp(erfa.pmat06(*date), barycentric["v"]) / erfa.DC
    return sun * u.rad, erfa.obl06(*date) * u.rad, velocity


def moved(star: CatalogueEntry, years: Floats) -> Floats:
    """Give ERFA's vector of a star after some years of its space motion."""
    (east, north), dec = Quantity(star[2:4]).to_value(u.rad / u.yr), rad(star.dec)
    rest = star.parallax.to_value(u.arcsec), star.radial_velocity.to_value(u.km / u.s)
    return erfa.pmpx(rad(star.ra), dec, east / np.cos(dec), north, *rest, years, np.zeros(3))
