"""The one rule for the weights and standard errors of the equatorial's and the plates' fits."""

import astropy.units as u
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.adjustment import Adjustment
from geodetic_astronomy._core.quantities import Floats, value_in


def given_sigma(sigma: Quantity | None, unit: u.UnitBase = u.rad) -> Floats:
    """Strip the unit from the observations' standard errors; without any, all weigh the same."""
    return 1.0 if sigma is None else value_in(sigma, unit, "sigma")


def variance_factor(found: Adjustment, stated: bool) -> float:
    """Let the scatter set the scale of the errors; with no redundancy, a stated sigma; else NaN."""
    return 1.0 if stated and not found.degrees_of_freedom else found.variance_factor


def standard_errors(found: Adjustment, stated: bool, gradients: Floats | None = None) -> Floats:
    """Give the errors of the unknowns, or of functions of them with these rows of derivatives."""
    rows = np.eye(len(found.values)) if gradients is None else np.asarray(gradients)
    return np.sqrt(np.sum(rows @ found.cofactor * rows, axis=-1) * variance_factor(found, stated))
