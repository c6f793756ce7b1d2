"""The constants of the books' rules for refraction and dip."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity, imperial

from geodetic_astronomy.corrections.dip import horizon_dip_blazhko
from geodetic_astronomy.corrections.refraction_formulas import refraction_first_order
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._sample import Sample


@check(
    refraction_first_order,
    oracle="the refractivity in erfa.refco",
    domain="Kulikov's constant: dry air at 0 °C and 760 mmHg, 0.574 µm",
    bound=0.09 * u.arcsec,
    kind="model",
)
def kulikovs_constant(sample: Sample) -> Errors:
    a, b = erfa.refco(1013.25, 0, 0, 0.574)
    # A − B = γ (1 − γ/2), where γ is the refractivity.
    refractivity = (1 - np.sqrt(1 - 2 * (a - b))) * u.rad
    z = sample.uniform(1, 75) * u.deg
    errors = refraction_first_order(z) / np.tan(z) - refractivity
    return Errors(errors, z.value, "zenith distance (°)")


@check(horizon_dip_blazhko, oracle="astropy's foot", domain="up to 400 feet", bound=1 * u.uas)
def dip_in_feet(sample: Sample) -> Quantity:
    minutes = sample.uniform(0, 20)
    return horizon_dip_blazhko(minutes**2 * imperial.ft) - minutes * u.arcmin
