"""Errors of a displacement on the sky, for the checks of the first-order formulas."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.validation._check import Errors
from geodetic_astronomy.validation._oracles import miss, unit_vector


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
