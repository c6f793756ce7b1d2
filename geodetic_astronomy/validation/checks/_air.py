"""Weather samples, and a ray traced step by step, for the checks of refraction."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.validation._sample import Sample

ZENITH_DISTANCE = "observed zenith distance"
LOWLAND = "900-1050 hPa, −25 to 30 °C"
EARTH = 6378120.0


def lowland(sample: Sample, humidity: float = 0.0) -> Atmosphere:
    """Draw the weather of `LOWLAND`."""
    return Atmosphere(
        sample.uniform(900, 1050) * u.hPa, sample.uniform(-25, 30) * u.deg_C, humidity
    )


def refco(air: Atmosphere) -> tuple[Floats, Floats]:
    """Give ERFA's two coefficients."""
    return erfa.refco(
        air.pressure.value, air.temperature.value, air.relative_humidity.value, air.wavelength.value
    )


def refractivity_by_erfa(air: Atmosphere) -> Floats:
    """Recover n − 1 from ERFA's two coefficients, whose difference is γ − γ²/2."""
    a, b = refco(air)
    return 2 * (a - b) / (1 + np.sqrt(1 - 2 * (a - b)))


def series_by_erfa(z: Quantity, air: Atmosphere) -> Quantity:
    """Give ERFA's refraction at an observed zenith distance."""
    a, b = refco(air)
    return (a * np.tan(z) + b * np.tan(z) ** 3) * u.rad


def stepped_ray(z: float, air: Atmosphere, latitude: float, height: float) -> tuple[float, float]:
    """Follow one ray of light outwards, and give its bending and its least height.

    The ray equation and the hydrostatic equation are integrated together along the path. Neither
    the invariant of the ray nor the closed form of the pressure is used.
    """
    from scipy.integrate import solve_ivp

    p0, t0 = air.pressure.value, air.temperature.value + 273.15
    dry = refractivity_by_erfa(Atmosphere(air.pressure, air.temperature, 0, air.wavelength))
    of_air, of_vapour = dry * t0 / p0, 11.2684e-6
    e0 = (dry - refractivity_by_erfa(air)) * t0 / of_vapour
    weight = 9.784 * (1 - 0.0026 * np.cos(2 * latitude) - 2.8e-7 * height) / 8314.32

    def lower(h: float, p: float) -> tuple[float, float, float]:
        t = t0 - 0.0065 * (h - height)
        e = e0 * (t / t0) ** 18.36
        dp, de = -weight * (28.9644 * (p - e) + 18.0152 * e) / t, -0.0065 * 18.36 * e / t
        excess = (of_air * p - of_vapour * e) / t
        return excess, (of_air * dp - of_vapour * de + 0.0065 * excess) / t, dp

    def upper(h: float, excess: float) -> tuple[float, float, float]:
        slope = -excess * weight * 28.9644 / (t0 - 0.0065 * (11000 - height))
        return excess, slope, slope

    def through(layer: Any, state: Any, top: float) -> Any:
        def rates(path: float, y: Any) -> list[float]:
            (excess, slope, change), sine, cosine = layer(y[0], y[3]), np.sin(y[1]), np.cos(y[1])
            bend = -slope / (1 + excess) * sine
            return [cosine, bend - sine / (EARTH + y[0]), bend, change * cosine]

        def leaves(path: float, y: Any) -> float:
            return y[0] - top

        leaves.terminal = True  # type: ignore[attr-defined]
        events = [leaves, lambda path, y: np.cos(y[1])]
        longest = min(1e5, 5e3 / max(np.cos(z), 1e-9))  # a trial step must not leave the air
        options = {"rtol": 1e-10, "atol": 1e-14, "first_step": 1e3, "max_step": longest}
        return solve_ivp(rates, (0, 3e6), state, "DOP853", events=events, **options).y_events

    (end,), level = through(lower, [height, z, 0.0, p0], 11000)
    (end,), _ = through(upper, [*end[:3], lower(end[0], end[3])[0]], 80000)
    return end[2], level[0][0] if len(level) else height
