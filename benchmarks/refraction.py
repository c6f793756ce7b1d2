"""The ray trace against PAL's."""

from collections.abc import Iterator
from itertools import count

import astropy.units as u
import numpy as np

from benchmarks._measure import Row, costs
from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.corrections.refraction import refraction_ray_trace


def refraction() -> Iterator[Row]:
    """Trace from the zenith to the horizon."""
    import palpy

    z = np.random.default_rng(0).uniform(0, np.pi / 2, 10**6)
    runs = count()

    def ours() -> np.ndarray:
        # A new pressure each time, so that the table is built in every run.
        air = Atmosphere((1005 + 1e-9 * next(runs)) * u.hPa, 280 * u.K, 0.5)
        return refraction_ray_trace(z << u.rad, air).rad

    def pal() -> np.ndarray:
        return palpy.refroVector(z, 0.0, 280.0, 1005.0, 0.5, 0.574, np.pi / 4, 0.0065, 1e-8)

    mine, theirs = costs(ours, pal, memory=False)
    apart = np.degrees(np.max(np.abs(mine.result - theirs.result))) * 3600
    ratio, work = theirs.seconds / mine.seconds, "refraction of 10⁶ altitudes"
    yield Row(work, "PAL refro", mine, theirs, ratio, "≥ 50", f"{apart:.2g}″", apart < 0.02)
