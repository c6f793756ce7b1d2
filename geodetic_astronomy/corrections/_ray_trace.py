"""The ray trace as a model of the chain: both directions, the whole sphere, and a table."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, lru_cache, partial

import numpy as np

from geodetic_astronomy._core.blocks import blockwise
from geodetic_astronomy._core.quantities import Floats, polynomial
from geodetic_astronomy.corrections._ray import HORIZON, Layers
from geodetic_astronomy.corrections.atmosphere import _Air
from geodetic_astronomy.earth._site import Site

_Function = Callable[[Floats], Floats]

# From this many zenith distances in one atmosphere, a table is less work than tracing each.
_MANY = 256


def _inverted(refraction: _Function, true: Floats, last: Floats) -> Floats:
    """Solve z + ρ(z) = true for z up to ``last`` by secants, and give ρ."""
    z = np.minimum(true, HORIZON)
    rho, low, high = refraction(z), np.zeros_like(z), last
    # ρ′ is near ρ / (sin z cos z), and levels off at the horizon.
    slope = 1 + rho / (np.sin(z) * np.cos(z) + 0.05)
    for _ in range(60):
        miss = z + rho - true
        step = miss / slope
        moving = np.abs(step) > 2e-12
        if not np.any(moving):
            break
        low, high = np.where(miss < 0, z, low), np.where(miss > 0, z, high)
        trial = z - step
        trial = np.where((trial < low) | (trial > high), (z + np.clip(trial, low, high)) / 2, trial)
        trial = np.where(moving, trial, z)
        later = refraction(trial)
        moved = trial - z
        slope = np.where(moved != 0, 1 + (later - rho) / np.where(moved != 0, moved, 1), slope)
        z, rho = trial, later
    return rho - (slope - 1) * step


def _continued(traced: _Function, z: Floats, last: Floats, rho: Floats) -> Floats:
    """Let the refraction fall evenly from ``rho`` at the last ray to nothing at the nadir."""
    beyond = z >= last
    return np.where(beyond, rho * (np.pi - z) / (np.pi - last), traced(np.where(beyond, 0.0, z)))


def _traced(layers: Layers, z: Floats, inverse: bool) -> Floats:
    def within(z: Floats, last: Floats) -> Floats:
        return _inverted(layers.refraction, z, last) if inverse else layers.refraction(z)

    z = z + np.zeros(np.broadcast(*layers).shape)
    if not np.any(z > HORIZON):
        return within(z, HORIZON)
    last = layers.last_ray()
    rho = layers.refraction(last)
    return _continued(lambda z: within(z, last), z, last + rho if inverse else last, rho)


class _Table:
    """Quintics in pieces that shrink geometrically towards the horizon from both sides.

    The refraction changes fastest there, and has a corner for an observer at the tropopause.
    """

    _FINEST, _TOLERANCE = 1e-7, 2e-11
    _NODES = (1 - np.cos(np.linspace(0, np.pi, 6))) / 2

    def __init__(self, function: _Function, horizon: float, last: float) -> None:
        self.horizon, self.last = horizon, last
        for doubling in range(8):  # ordinary air needs none, or one
            self.count = 128 << doubling  # on each side
            self.up = -self.count / np.log1p(horizon / self._FINEST)
            self.down = self.count / np.log1p((last - horizon) / self._FINEST)
            values = function(self._within_pieces(self._NODES))
            self.coefficients = np.linalg.solve(np.vander(self._NODES, increasing=True), values)
            middles = self._within_pieces(0.5)
            if np.max(np.abs(self(middles) - function(middles))) < self._TOLERANCE:
                break

    def _within_pieces(self, fractions: Floats) -> Floats:
        at = np.add.outer(fractions, np.arange(-self.count, self.count))
        offset = self._FINEST * np.expm1(at / np.where(at < 0, self.up, self.down))
        return np.clip(self.horizon + np.sign(at) * offset, 0, self.last)

    def __call__(self, z: Floats) -> Floats:
        offset = z - self.horizon
        scale = np.where(offset < 0, self.up, self.down)
        at = np.log1p(np.abs(offset) / self._FINEST) * scale + self.count
        piece = np.fmin(at, 2 * self.count - 1).astype(np.intp)  # fmin drops NaN
        return polynomial(at - piece, *self.coefficients.take(piece, axis=1))


@lru_cache(maxsize=32)
def _tabulated(layers: Layers) -> tuple[_Function, _Function]:
    """Give the refraction at an observed and at a true zenith distance. Neither has any state."""
    last, edge = layers.last_ray(), max(layers.grazing(layers.floor()), HORIZON + 1e-7)
    at_horizon, at_edge, at_last = layers.refraction(np.array([HORIZON, edge, last]))
    there = _Table(layers.refraction, HORIZON, edge)
    back = _Table(lambda true: _inverted(there, true, edge), HORIZON + at_horizon, edge + at_edge)

    def look_up(table: _Table, end: float, z: Floats) -> Floats:
        rho = _continued(table, z, end, at_last)
        # The few rays that pass under the floor lie beyond a corner, where the table stops.
        deep = (z > table.last) & (z < end)
        if np.any(deep):
            rho[deep] = _traced(layers, z[deep], table is back)
        return rho

    return partial(look_up, there, last), partial(look_up, back, last + at_last)


class RayTrace:
    """Refraction by the integral through the standard atmosphere."""

    def __init__(self, layers: Layers) -> None:
        self.layers = layers

    @classmethod
    def at_site(cls, air: _Air, site: Site) -> RayTrace:
        """Take the site's height above the ellipsoid for that above the sea."""
        return cls(Layers.of(air, site.latitude, site.height))

    @cached_property
    def _single(self) -> bool:
        """Whether there is one atmosphere, and it is known."""
        return np.broadcast(*self.layers).shape == () and bool(np.isfinite(sum(self.layers)))

    def _refraction(self, z: Floats, inverse: bool) -> Floats:
        if np.size(z) >= _MANY and self._single:
            table = _tabulated(Layers(*map(float, self.layers)))[inverse]
            return blockwise(lambda z: [table(z)], z)[0]
        # Each ray takes a row of nodes, so fewer go into a block.
        return blockwise(
            lambda z, *air: [_traced(Layers(*air), z, inverse)], z, *self.layers, block=8192
        )[0]

    def at_observed(self, observed: Floats) -> Floats:
        """Give the refraction to add to an observed zenith distance."""
        return self._refraction(observed, False)

    def at_true(self, true: Floats) -> Floats:
        """Give the refraction to subtract from a true zenith distance."""
        return self._refraction(true, True)
