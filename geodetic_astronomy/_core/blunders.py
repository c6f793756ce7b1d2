"""Finding blunders among the observations of a linear adjustment.

Each residual is divided by its standard error as the *other* observations give it. That ratio
follows Student's t, and the test on the largest of them is equivalent to Pope's τ test.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.adjustment import Adjustment, UndeterminedError
from geodetic_astronomy._core.quantities import Floats

# Below this redundancy no other observation checks this one.
_UNCHECKED = 1e-6
# From these degrees of freedom on, the median residual is a sound measure of the scatter.
_MANY = 30
_MEDIAN_TO_SIGMA = 1.4826
# Blunders can hide each other. So many more suspects are set aside on trial, if that leaves
# enough degrees of freedom; a stricter test then keeps the false alarms near their stated rate.
_LOOK_AHEAD, _LEAST_FREEDOM, _STRICTER = 3, 4, 0.05


class Screening(NamedTuple):
    """An adjustment without its blunders."""

    adjustment: Adjustment
    #: Observations that fail the test together, and that the solution cannot do without.
    disputed: Floats


def student_quantile(tail: float, degrees_of_freedom: Floats) -> Floats:
    """Give the value that Student's t exceeds in size with the probability ``tail``."""
    from scipy.special import stdtrit

    return -stdtrit(degrees_of_freedom, tail / 2)


def standardized(fit: Adjustment) -> Floats:
    """Give the size of each residual in units of the standard error that the given sigmas imply."""
    return np.abs(fit.residuals / fit.sigma) / np.sqrt(np.maximum(fit.redundancy, _UNCHECKED))


def studentized(fit: Adjustment, resolution: Floats = 0.0) -> Floats:
    """Give each residual in units of its standard error; zero where nothing checks it.

    The scatter is never taken as less than ``resolution``, which is in the unit of the residuals.
    """
    scaled, redundancy = fit.residuals / fit.sigma, fit.redundancy
    # An observation that was left out adds the error of the solution to its own.
    share = np.where(fit.used, redundancy, 2 - redundancy)
    freedom = fit.degrees_of_freedom - fit.used.astype(int)
    testable = (share > _UNCHECKED) & (freedom > 0)
    own = scaled**2 / np.where(testable, share, 1)
    others = (np.sum(scaled[fit.used] ** 2) - own * fit.used) / np.where(testable, freedom, 1)
    variance = np.maximum(others, np.maximum((resolution / fit.sigma) ** 2, 1e-30))
    return np.where(testable, np.sign(scaled) * np.sqrt(own / variance), 0.0)


@dataclass(frozen=True)
class BlunderTest:
    """The test, with the chance that it rejects anything from observations without a blunder."""

    significance: float
    resolution: Floats = 0.0
    #: Observations with the same number here stand or fall together.
    together: Floats | None = None
    #: Where the test cannot tell observations apart, these are presumed good.
    presumed_good: Floats = False

    def limit(self, fit: Adjustment, freedom: int, stricter: float = 1.0) -> float:
        """Give the critical value, with Bonferroni's allowance for the number of observations."""
        if freedom < 1:
            return np.inf
        return float(student_quantile(stricter * self.significance / len(fit.used), freedom))

    def _whole(self, chosen: Floats) -> Floats:
        return chosen if self.together is None else np.isin(self.together, self.together[chosen])

    def _worst(self, fit: Adjustment, stricter: float) -> tuple[Floats, bool]:
        """Give the next suspects, and whether they fail the test."""
        size = np.abs(studentized(fit, self.resolution)) * fit.used
        limit = self.limit(fit, fit.degrees_of_freedom - 1, stricter)
        failed = bool(size.max() > limit)
        # Ties are judged without the scatter, which is rounding noise beside a huge blunder.
        plain = standardized(fit) * (size > 0)
        worst = (size > 0) & (plain >= plain.max() * (1 - 1e-7))
        if fit.degrees_of_freedom >= _MANY and np.any(worst):
            # One at a time would cost the square of the book's length.
            scatter = _MEDIAN_TO_SIGMA * np.median(plain[size > 0])
            far = plain > limit * np.maximum(scatter, self.resolution / fit.sigma)
            failed = failed or bool(np.any(far))
            worst |= far & (plain > plain.max() / 2) & self._clear_of_others(fit, plain)
        doubtful = worst & ~np.asarray(self.presumed_good)
        return self._whole(doubtful if np.any(doubtful) else worst), failed

    @staticmethod
    def _clear_of_others(fit: Adjustment, size: Floats) -> Floats:
        """Mark the worst of each group, whose blunder shows in the rest of that group too."""
        if fit.group_number is None:
            return True
        largest = np.zeros(fit.group_number.max() + 1)
        np.maximum.at(largest, fit.group_number, size)
        return size >= largest[fit.group_number] * (1 - 1e-7)

    def screen(self, solve: Callable[[Floats], Adjustment], first: Adjustment) -> Screening:
        """Leave out the blunders. ``solve(used)`` adjusts the observations marked as used."""
        kept = trial = first
        disputed, ahead = np.zeros_like(first.used), 0
        while trial.degrees_of_freedom > (_LEAST_FREEDOM if ahead else 1) and ahead <= _LOOK_AHEAD:
            suspects, failed = self._worst(trial, _STRICTER if ahead else 1.0)
            if not np.any(suspects):
                break
            try:
                trial = solve(trial.used & ~suspects)
            except UndeterminedError:
                disputed = suspects & failed
                break
            if trial.degrees_of_freedom < 1:
                disputed = suspects & failed
                break
            kept, ahead = (trial, 0) if failed else (kept, ahead + 1)

        # Whatever agrees with the remaining observations was suspected wrongly.
        while np.any(out := first.used & ~kept.used):
            size = np.abs(studentized(kept, self.resolution))
            guilty = self._whole(out & (size > self.limit(kept, kept.degrees_of_freedom)))
            cleared = out & ~guilty
            if not np.any(cleared):
                break
            kept = solve(kept.used | cleared)
        return Screening(kept, disputed)
