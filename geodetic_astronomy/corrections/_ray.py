"""The refraction integral through a two-layer atmosphere, on floats in metres and radians.

The temperature falls evenly up to the tropopause and is constant above it. The air is in
hydrostatic equilibrium, and the vapour pressure is a power of the temperature. The constants are
those of Hohenkerk and Sinclair's standard atmosphere.

Rays from below the horizon pass beneath the observer. The troposphere goes on downwards as far as
a floor, where it would become hotter than any air or begin to trap rays. Under the floor the
curvature of a level ray stays as it is there.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.quantities import Floats, refuse
from geodetic_astronomy.corrections.atmosphere import _Air

HORIZON = np.pi / 2

_SEA_LEVEL = 6378120.0
_TROPOPAUSE, _TOP = 11000.0, 80000.0
_LAPSE_RATE = 0.0065
_VAPOUR_POWER = 18.36
_GAS_CONSTANT, _DRY_AIR, _WATER = 8314.32, 28.9644, 18.0152

# Rays are traced until they pass this far below the sea, so that they reach 91° from any height.
_UNDERGROUND = 2500.0
_HOTTEST = 320.0
# A level ray that curves as much as the Earth never leaves it. This ratio keeps clear of that.
_STEEPEST = 0.85

#: From a height above the observer to n − 1 and its derivative.
_Profile = Callable[[Floats], tuple[Floats, Floats]]


@cache
def _gauss(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights on 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


class Layers(NamedTuple):
    """The atmosphere about an observer. With τ = T/T₀, n − 1 is a sum of three powers of τ."""

    #: The observer's distance from the centre.
    radius: Floats
    #: The fall of τ for each metre.
    cooling: Floats
    #: The pressure of dry air goes as this power of τ.
    power: Floats
    dry: Floats
    wet: Floats
    dipole: Floats
    #: Above the observer.
    tropopause: Floats

    @classmethod
    def of(cls, air: _Air, latitude: Floats, height: Floats) -> Layers:
        """Build the atmosphere that has this weather at the observer."""
        rule = "height must lie between -10000 and 100000 m for a ray to be traced"
        outside = (height < -1e4) | (height > 1e5)
        refuse(outside & (air.pressure > 0), height, rule)
        height = np.where(outside, 0.0, height)[()]  # where there is no air
        gravity = 9.784 * (1 - 0.0026 * np.cos(2 * latitude) - 2.8e-7 * height)
        power = gravity * _DRY_AIR / (_GAS_CONSTANT * _LAPSE_RATE)
        vapour = air.vapour_pressure()
        # Vapour is lighter than air, so the pressure is (p + w) τ^power − w τ^_VAPOUR_POWER.
        w = vapour * (1 - _WATER / _DRY_AIR) * power / (_VAPOUR_POWER - power)
        of_air, of_vapour, of_dipoles = air.coefficients()
        layers = cls(
            _SEA_LEVEL + height,
            _LAPSE_RATE / air.temperature,
            power,
            of_air * (air.pressure + w),
            of_vapour * vapour - of_air * w,
            of_dipoles * vapour,
            np.maximum(_TROPOPAUSE - height, 0),
        )
        rule = "relative_humidity is so high at this temperature that the air would trap radio rays"
        refuse(layers._curvature_bound(1.0) >= _STEEPEST, air.humidity, rule)
        return layers

    def troposphere(self, height: Floats) -> tuple[Floats, Floats]:
        """Give n − 1 and its derivative at a height above the observer."""
        tau = 1 - self.cooling * height
        logarithm = np.log(tau)
        dry = self.dry * np.exp((self.power - 1) * logarithm)
        vapour = np.exp((_VAPOUR_POWER - 1) * logarithm)
        wet, dipole = self.wet * vapour, self.dipole * vapour / tau
        slope = (self.power - 1) * dry + (_VAPOUR_POWER - 1) * wet + (_VAPOUR_POWER - 2) * dipole
        return dry + wet + dipole, -self.cooling / tau * slope

    def stratosphere(self) -> _Profile:
        """Give the same for the isothermal layer."""
        base, _ = self.troposphere(self.tropopause)
        decay = self.power * self.cooling / (1 - self.cooling * self.tropopause)

        def profile(height: Floats) -> tuple[Floats, Floats]:
            refractivity = base * np.exp(decay * (self.tropopause - height))
            return refractivity, -decay * refractivity

        return profile

    def _curvature_bound(self, tau: Floats) -> Floats:
        """Bound the curvature of a level ray, in units of the Earth's. It is log-convex in ln τ."""
        vapour = (_VAPOUR_POWER - 2) * tau ** (_VAPOUR_POWER - 2)
        down = (self.power - 1) * self.dry * tau ** (self.power - 2) + self.dipole * vapour / tau
        # Vapour bends light upwards. A quarter as much of that could already fold the image over.
        up = -self.wet * vapour
        return self.radius * self.cooling * np.maximum(down, 4 * up)

    def _growth(self, height: Floats, refractivity: Floats) -> Floats:
        """Give n r less its value at the observer, without cancellation."""
        here = self.dry + self.wet + self.dipole
        return height * (1 + refractivity) + self.radius * (refractivity - here)

    def _index_radius(self) -> Floats:
        """Give n r at the observer."""
        return self.radius * (1 + self.dry + self.wet + self.dipole)

    def _deepest(self) -> Floats:
        return np.maximum(self.radius - _SEA_LEVEL, 0) + _UNDERGROUND

    def floor(self) -> Floats:
        """Give the depth of the troposphere below the observer."""
        hottest = np.maximum(_HOTTEST * self.cooling / _LAPSE_RATE, 1)
        tau = np.minimum(1 + self.cooling * self._deepest(), hottest)
        here, there = (np.maximum(self._curvature_bound(at), 1e-30) for at in (1.0, tau))
        room = np.log(_STEEPEST / here)
        return (tau ** (room / np.maximum(np.log(there / here), room)) - 1) / self.cooling

    def _at_depth(self, depth: Floats) -> tuple[Floats, Floats]:
        """Give the fall of n r from the observer, and a level ray's curvature over the Earth's."""
        refractivity, slope = self.troposphere(-depth)
        curvature = -(self.radius - depth) * slope / (1 + refractivity)
        return np.maximum(-self._growth(-depth, refractivity), 0), curvature

    def grazing(self, depth: Floats) -> Floats:
        """Give the zenith distance of the ray that is level at a depth below the observer."""
        within = np.minimum(depth, self.floor())
        (drop, curvature), here = self._at_depth(within), self._index_radius()
        under = np.log1p((within - depth) / (self.radius - within))
        drop = drop - (here - drop) * np.expm1((1 - curvature) * under)
        return HORIZON + 2 * np.arcsin(np.sqrt(drop / (2 * here)))

    def last_ray(self) -> Floats:
        """Give the greatest zenith distance that is traced."""
        return np.maximum(self.grazing(self._deepest()), np.radians(91))

    def _lowest_point(self, drop: Floats) -> Floats:
        """Give the height, which is negative, at which n r has fallen by so much."""
        height = np.zeros_like(drop)
        for count in range(30):  # Newton's method
            refractivity, slope = self.troposphere(height)
            rate = 1 + refractivity + (self.radius + height) * slope
            step = (self._growth(height, refractivity) + drop) / rate
            # A nanometre of rounding would be the whole depth of a ray that is all but level.
            moving = np.abs(step) > (1e-9 if count else 0)
            if not np.any(moving):
                break
            height = height - np.where(moving, step, 0)
        return height

    def _bending(
        self, profile: _Profile, bottom: Floats, top: Floats, square: Floats, count: int
    ) -> Floats:
        """Integrate dn/(n Q) through a layer, given Q² at its bottom.

        Along the ray n r sin ζ is constant, and tan ζ is that over Q = n r cos ζ, which vanishes
        as a square root where the ray is level. The variable q, whose square is linear in the
        height and osculates Q² at the bottom, leaves a smooth integrand for Gauss's rule.
        """
        (base, slope), radius = profile(bottom), self.radius + bottom
        start = radius * (1 + base)
        rate = 2 * start * (1 + base + radius * slope)
        first = np.sqrt(square)
        rise = rate * (top - bottom)
        span = rise / (np.sqrt(square + rise) + first + 1e-30)

        nodes, weights = _gauss(count)
        along = np.multiply.outer(nodes, span)
        linear = along * (along + 2 * first)
        above = linear / rate
        refractivity, slope = profile(bottom + above)
        index = 1 + refractivity
        gain = above * index + radius * (refractivity - base)
        # The 10 m², a micrometre of height, keep the rounding of an empty layer out of the root.
        ratio = 1 + (gain * (gain + 2 * start) - linear) / (square + linear + 10)
        total = np.einsum("i,i...", weights, slope / (index * np.sqrt(ratio)))
        return -2 * span / rate * total

    def _beneath(self, dip: Floats) -> Floats:
        """Give the bending from the ray's lowest point up to the observer."""
        here, (floor_drop, curvature) = self._index_radius(), self._at_depth(self.floor())
        drop = 2 * here * np.sin(dip / 2) ** 2
        invariant, bottom = here - drop, self._lowest_point(np.minimum(drop, floor_drop))
        square = np.maximum(drop - floor_drop, 0) * (here - floor_drop + invariant)
        under = curvature / (1 - curvature) * np.arctan2(np.sqrt(square), invariant)
        return under + invariant * self._bending(self.troposphere, bottom, 0.0, square, 10)

    def refraction(self, observed: Floats) -> Floats:
        """Trace rays, as far as `last_ray`. The argument has the full shape of the result."""
        here, pause, stratosphere = self._index_radius(), self.tropopause, self.stratosphere()
        square, growth = (here * np.cos(observed)) ** 2, self._growth(pause, stratosphere(pause)[0])
        lower = self._bending(self.troposphere, 0.0, pause, square, 16)
        square = square + np.maximum(growth, 0) * (growth + 2 * here)
        top = np.maximum(_SEA_LEVEL + _TOP - self.radius, 30000)  # some air above any observer
        upper = self._bending(stratosphere, pause, top, square, 20)
        total = here * np.sin(observed) * (lower + upper)
        # A ray from below the horizon left the observer's height at the supplementary angle.
        if np.any(observed > HORIZON):
            total = total + 2 * self._beneath(np.maximum(observed - HORIZON, 0))
        return total
