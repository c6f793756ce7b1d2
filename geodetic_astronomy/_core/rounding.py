"""Arithmetic on sines and cosines that vanish but for rounding."""

import numpy as np

from geodetic_astronomy._core.quantities import Floats

#: A sine or cosine below this is zero but for rounding, as ``cos(π/2)`` is.
NEGLIGIBLE = 1e-15


def snapped(values: Floats) -> Floats:
    """Make a sine or cosine that vanishes but for rounding vanish exactly."""
    return np.where(np.abs(values) < NEGLIGIBLE, 0.0, values)


def divided(numerator: Floats, denominator: Floats, least: float = NEGLIGIBLE) -> Floats:
    """Divide by a sine or cosine; NaN, silently, where that vanishes."""
    return numerator / np.where(np.abs(denominator) < least, np.nan, denominator)


def root_of_product(first: Floats, second: Floats) -> Floats:
    """Square root of a product of two sines or cosines; NaN, silently, where it is negative."""
    product = snapped(first) * snapped(second)
    return np.sqrt(np.where(product < 0, np.nan, np.abs(product)))
