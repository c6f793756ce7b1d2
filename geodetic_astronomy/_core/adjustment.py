"""The one least-squares adjustment behind every fit in the package."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.exceptions import NoSolutionError

# A singular value below this part of the largest leaves a combination of unknowns undetermined.
_SINGULAR = 1e-9


class UndeterminedError(NoSolutionError):
    """The observations leave some unknowns free."""

    def __init__(self, message: str, names: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.names = tuple(names)


@dataclass(frozen=True)
class Adjustment:
    """A solution on floats. Residuals are observed less computed, for unused observations too."""

    values: Floats
    #: The covariance that the given sigmas imply.
    cofactor: Floats
    residuals: Floats
    sigma: Floats
    used: Floats
    #: The derivatives of the computed values, a row for each observation.
    design: Floats
    #: What became of the `Groups`, if there were any.
    groups: Elimination | None = None

    @property
    def degrees_of_freedom(self) -> int:
        """Observations used less unknowns."""
        eliminated = self.groups.count if self.groups else 0
        return int(np.sum(self.used)) - len(self.values) - eliminated

    @property
    def variance_factor(self) -> float:
        """The weighted sum of squares for each degree of freedom; NaN without any."""
        squares = float(np.sum((self.residuals / self.sigma)[self.used] ** 2))
        return squares / self.degrees_of_freedom if self.degrees_of_freedom else np.nan

    @property
    def covariance(self) -> Floats:
        """The covariance that the scatter of the residuals implies."""
        return self.cofactor * self.variance_factor

    @cached_property
    def influence(self) -> Floats:
        """The change of each unknown, a row for each, with each observation."""
        return self.cofactor @ (self.design.T * (self.used / self.sigma**2))

    def leftover(self, columns: Floats) -> Floats:
        """Give the residuals that other columns of observations would leave."""
        columns = self.groups(columns) if self.groups else columns
        return columns - self.design @ (self.influence @ columns)

    @cached_property
    def redundancy(self) -> Floats:
        """The part of each used observation's error that shows in its own residual."""
        weighted = self.design / self.sigma[:, np.newaxis]
        in_group = self.groups.leverage if self.groups else 0.0
        return 1 - np.sum((weighted @ self.cofactor) * weighted, axis=1) - in_group


class Groups(NamedTuple):
    """Unknowns that each touch a few observations only, such as the zero of the circle in a set.

    They are eliminated group by group, so the work grows only as the number of observations.
    """

    #: The group of each observation, counted from zero.
    number: Floats
    #: The derivatives with respect to the group's own unknowns, a row for each observation.
    design: Floats


class Elimination:
    """Takes out of any column of observations what the unknowns of the groups can absorb."""

    def __init__(self, groups: Groups, sigma: Floats, used: Floats) -> None:
        self.number, self.design = groups
        # A group that is left out altogether is fitted to itself, so that it keeps residuals.
        absent = np.bincount(self.number, used)[self.number] == 0
        self.weighted = self.design * ((used | absent) / sigma**2)[:, np.newaxis]
        normal = self._sums(self.weighted[:, :, np.newaxis] * self.design[:, np.newaxis, :])
        inverse = np.linalg.pinv(normal, 1e-12, hermitian=True)[self.number]
        self.spread = np.einsum("ij,ijk->ik", self.design, inverse)
        leverage = np.sum(self.spread * self.design, axis=1) / sigma**2
        self.count = round(float(np.sum(leverage[used])))
        # Fitting itself takes from such a group's residuals what a prediction would add to them.
        self.leverage = np.where(absent, -leverage, leverage)

    def _sums(self, values: Floats) -> Floats:
        sums = [np.bincount(self.number, column) for column in values.reshape(len(values), -1).T]
        return np.transpose(sums).reshape(self.number.max() + 1, *values.shape[1:])

    def __call__(self, columns: Floats) -> Floats:
        """Give what the groups leave of some columns."""
        sums = self._sums(self.weighted[:, :, np.newaxis] * columns[:, np.newaxis, :])
        return columns - np.einsum("ij,ijk->ik", self.spread, sums[self.number])


def _weights(count: int, sigma: Floats, used: Floats | None) -> tuple[Floats, Floats]:
    sigma = np.broadcast_to(np.asarray(sigma, dtype=float), count)
    if not np.all(np.isfinite(sigma) & (sigma > 0)):
        raise ValueError("Every sigma must be a positive number")
    return sigma, np.ones(count, dtype=bool) if used is None else np.asarray(used, dtype=bool)


def _pseudo_inverse(weighted: Floats, names: Sequence[str]) -> Floats:
    """Invert a weighted design, naming the unknowns that it cannot tell apart."""
    from scipy.linalg import svd

    if len(weighted) < len(names):
        unknowns = f"{len(names)} unknowns ({', '.join(names)})"
        raise UndeterminedError(f"{len(weighted)} observations cannot give {unknowns}", names)
    scale = np.linalg.norm(weighted, axis=0)
    scale = np.where(scale > 0, scale, 1.0)
    left, singular, right = svd(weighted / scale, full_matrices=False)
    free = np.any(np.abs(right[singular <= _SINGULAR * singular[0]]) > 1e-3, axis=0)
    if np.any(free):
        loose = [name for name, is_free in zip(names, free, strict=True) if is_free]
        raise UndeterminedError(f"The observations do not determine {', '.join(loose)}", loose)
    return (right.T / singular / scale[:, np.newaxis]) @ left.T


def adjust_linear(
    design: Floats,
    observed: Floats,
    names: Sequence[str],
    *,
    sigma: Floats = 1.0,
    used: Floats | None = None,
    groups: Groups | None = None,
) -> Adjustment:
    """Solve ``design @ values = observed``; ``names`` are the unknowns', for the messages."""
    design, observed = np.asarray(design, dtype=float), np.asarray(observed, dtype=float)
    sigma, used = _weights(len(observed), sigma, used)
    if not (np.all(np.isfinite(design[used])) and np.all(np.isfinite(observed[used]))):
        raise ValueError("An observation to be adjusted is not a finite number")
    if groups is not None:
        eliminate = Elimination(groups, sigma, used)
        rest = eliminate(np.column_stack([design, observed]))
        # What rounding leaves of a column that the groups absorb must not pass for information.
        before, after = (np.linalg.norm(each[used], axis=0) for each in (design, rest[:, :-1]))
        reduced = rest[:, :-1] * (after > _SINGULAR * before)
        found = adjust_linear(reduced, rest[:, -1], names, sigma=sigma, used=used)
        return replace(found, groups=eliminate)
    inverse = _pseudo_inverse((design / sigma[:, np.newaxis])[used], names)
    values = inverse @ (observed / sigma)[used]
    return Adjustment(values, inverse @ inverse.T, observed - design @ values, sigma, used, design)


def adjust(
    residuals: Callable[[Floats], Floats],
    start: Floats,
    names: Sequence[str],
    *,
    step: Floats = 1e-6,
    design: Callable[[Floats], Floats] | None = None,
    sigma: Floats = 1.0,
    used: Floats | None = None,
) -> Adjustment:
    """Minimise ``residuals(values)``, which are observed less computed.

    ``step`` is a small change of each unknown, within which the model is linear. ``design`` gives
    the derivatives of the computed values; without it they are central differences over ``step``.
    """
    from scipy.optimize import least_squares

    start = np.asarray(start, dtype=float)
    step, first = np.broadcast_to(step, start.shape), residuals(start)
    sigma, used = _weights(len(first), sigma, used)

    def derivatives(values: Floats) -> Floats:
        if design is not None:
            return design(values)
        changes = [residuals(values - move) - residuals(values + move) for move in np.diag(step)]
        return np.transpose(changes) / (2 * step)

    def finished(values: Floats, misfit: Floats) -> tuple[Adjustment, bool]:
        """Take one linear step, and tell whether it was so small that it is the last."""
        linear = adjust_linear(derivatives(values), misfit, names, sigma=sigma, used=used)
        small = bool(np.all(np.abs(linear.values) < 0.01 * np.abs(step)))
        return replace(linear, values=values + linear.values), small

    # This refuses a singular problem before the search can wander in it. From an exact solution
    # the search would chase rounding errors.
    solution, small = finished(start, first)
    if small:
        return solution
    found = least_squares(
        lambda move: (residuals(start + move * step) / sigma)[used],
        np.zeros_like(start),
        lambda move: -(derivatives(start + move * step) * step / sigma[:, np.newaxis])[used],
        method="lm",
        x_scale="jac",
        ftol=1e-12,
        xtol=1e-12,
        max_nfev=100,
    )
    values = start + found.x * step
    solution, small = finished(values, residuals(values))
    if not (found.success or small):
        raise NoSolutionError(f"The adjustment of {', '.join(names)} does not converge")
    return solution
