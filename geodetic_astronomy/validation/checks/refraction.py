"""Refraction."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy.corrections.atmosphere import Atmosphere, refractivity
from geodetic_astronomy.corrections.refraction import refraction_tangent_series
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._sample import Sample

_WEATHER = "500-1100 hPa, −40 to 45 °C, any humidity, 0.35-2 µm"


def _weather(sample: Sample) -> tuple[Atmosphere, tuple[np.ndarray, np.ndarray]]:
    p, t = sample.uniform(500, 1100), sample.uniform(-40, 45)
    humidity, wavelength = sample.uniform(0, 1), sample.uniform(0.35, 2)
    air = Atmosphere(p * u.hPa, t * u.deg_C, humidity, wavelength * u.micron)
    return air, erfa.refco(p, t, humidity, wavelength)


@check(refractivity, oracle="erfa.refco", domain=_WEATHER, bound=1 * u.uas)
def refractive_index(sample: Sample) -> Quantity:
    air, (a, b) = _weather(sample)
    return (refractivity(air) - (1 - np.sqrt(1 - 2 * (a - b)))) * u.rad


@check(
    refraction_tangent_series, oracle="erfa.refco", domain=f"z ≤ 79°; {_WEATHER}", bound=1 * u.uas
)
def tangent_series(sample: Sample) -> Quantity:
    (air, (a, b)), z = _weather(sample), sample.uniform(0, 79) * u.deg
    expected = (a * np.tan(z) + b * np.tan(z) ** 3) * u.rad
    back = refraction_tangent_series(z + expected, air, inverse=True)
    return Quantity([refraction_tangent_series(z, air), back]) - expected
