"""Finding the blunders among the observations of a linear adjustment.

Each residual is divided by its standard error as the *other* observations give it. That ratio
follows Student's t, and the test on the largest of them is equivalent to Pope's τ test. Which
observations are to blame is settled among the rival explanations.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.adjustment import Adjustment, UndeterminedError
from geodetic_astronomy._core.explanations import SLIP, Explainer
from geodetic_astronomy._core.patterns import (
    SHOWN,
)
from geodetic_astronomy._core.quantities import Floats

# From these degrees of freedom on, the median residual is a sound measure of the scatter.
_MANY = 30
_MEDIAN_TO_SIGMA = 1.4826
# A solution cannot do without observations whose loss multiplies its errors by so much.
_CRIPPLED = 15.0
# An explanation that is less probable than the best by this factor is ruled out.
_RULED_OUT = np.log(100)
# An observation that barely fails the test is left out if it is so much likelier than any other.
_SINGLED_OUT = np.log(5)


def student_quantile(tail: float, degrees_of_freedom: Floats) -> Floats:
    """Give the value that Student's t exceeds in size with the probability ``tail``."""
    from scipy.special import stdtrit

    return -stdtrit(degrees_of_freedom, tail / 2)


def critical_value(significance: float, fit: Adjustment, freedom: int) -> float:
    """Give the limit for `studentized`, with Bonferroni's allowance for the book's length."""
    return float(student_quantile(significance / len(fit.used), freedom)) if freedom > 0 else np.inf


def studentized(fit: Adjustment, resolution: Floats = 0.0) -> Floats:
    """Give each residual over its standard error as the others give it; NaN if none checks it.

    The scatter is never taken as less than ``resolution``, which is in the unit of the residuals.
    """
    scaled, redundancy = fit.residuals / fit.sigma, fit.redundancy
    # An observation that was left out adds the error of the solution to its own.
    share = np.where(fit.used, redundancy, 2 - redundancy)
    freedom = fit.degrees_of_freedom - fit.used.astype(int)
    testable = (share > SHOWN) & (freedom > 0)
    own = scaled**2 / np.where(testable, share, 1)
    others = (np.sum(scaled[fit.used] ** 2) - own * fit.used) / np.where(testable, freedom, 1)
    variance = np.maximum(others, np.maximum((resolution / fit.sigma) ** 2, 1e-30))
    return np.where(testable, np.sign(scaled) * np.sqrt(own / variance), np.nan)


class _Blame(NamedTuple):
    """What the best explanation blames, what it and its rivals do, and whether that is proven."""

    best: Floats
    all_of: Floats
    sure: bool
    #: Whether it is more probable than no slip at all.
    likely: bool
    slips: Sequence[Floats]


class Screening(NamedTuple):
    """The end of the search."""

    used: Floats
    #: How many separate slips it takes to explain the others.
    slips: int
    #: Rejected observations that may be good, as the test cannot tell them from the bad ones.
    tied: Floats
    #: Observations of which some are bad, and that the solution cannot do without.
    disputed: Floats
    #: Observations of which some are more likely bad than not, which is too little to reject them.
    suspected: Floats
    #: The observations that the most probable explanation keeps, and the evidence for it.
    trusted: Floats
    evidence: float
    #: Their scatter in units of the sigmas, less what usual errors of the instrument explain.
    scatter: float


@dataclass(frozen=True, kw_only=True)
class BlunderSearch(Explainer):
    """The search in one book."""

    #: Adjusts the observations marked as used, with the optional unknowns that they can give.
    full: Callable[[Floats], Adjustment]
    #: The chance that the test rejects anything from observations without a blunder.
    significance: float

    def _blamed(self, now: Adjustment, failed: bool) -> _Blame | None:
        """Choose among the explanations; None if the observations are best left as they are."""
        found = self._explanations(now, failed) if now.degrees_of_freedom else []
        if not found:
            return None
        odds = found[0].evidence - self._explained(now, []).evidence
        sure = odds > np.log(2 * SLIP / self.significance)
        singles = [each for each in found if self._is_one(now.used & ~each.fit.used)]
        if not sure and failed and singles:
            # Only Pope's test speaks for a blunder, and that is a test of one observation.
            first, *others = found = singles
            if not first.gross:
                alone = not others or others[0].evidence < first.evidence - _SINGLED_OUT
                one = now.used & ~first.fit.used
                return _Blame(one, one, True, True, first.slips) if alone else None
            sure = True
        best, *rivals = (
            now.used & ~each.fit.used
            for each in found
            if each.evidence > found[0].evidence - (_RULED_OUT if each.gross else _SINGLED_OUT)
        )
        # To blame the same observations and more is no rival explanation.
        all_of = np.any([best, *(each for each in rivals if np.any(best & ~each))], axis=0)
        return _Blame(best, all_of, sure, odds > 0, found[0].slips) if sure or odds > 0 else None

    def _far_out(self, fit: Adjustment) -> Floats:
        """Mark many blunders of a long book at once; one by one would cost its length squared."""
        checked = fit.used & (fit.redundancy > SHOWN)
        size = np.abs(fit.residuals / fit.sigma) / np.sqrt(
            np.where(checked, fit.redundancy, np.inf)
        )
        scatter = np.maximum(
            _MEDIAN_TO_SIGMA * np.median(size[checked]), self.resolution / fit.sigma
        )
        far = size > critical_value(self.significance, fit, fit.degrees_of_freedom - 1) * scatter
        number = fit.groups.number if fit.groups else self.together
        if len(np.unique(number[far])) < 3:
            return np.zeros_like(far)
        # A blunder shows in the rest of its group too, and a huge one in the whole book.
        largest = np.zeros(number.max() + 1)
        np.maximum.at(largest, number, size)
        return self._whole(far & (size >= largest[number] * (1 - 1e-7)) & (size > size.max() / 4))

    def _failing(self, fit: Adjustment, freedom: int) -> Floats:
        return np.abs(studentized(fit, self.resolution)) > critical_value(
            self.significance, fit, freedom
        )

    def _can_spare(self, used: Floats) -> bool:
        try:
            weaker = np.diag(self.bare(used).cofactor) / np.diag(self._first.cofactor)
            return self.full(used).degrees_of_freedom > 0 and np.max(weaker) < _CRIPPLED**2
        except UndeterminedError:
            return False

    def run(self) -> Screening:
        """Leave out the blunders."""
        used = self._first.used
        tied, disputed, suspected, in_bulk = (np.zeros_like(used) for _ in range(4))
        trusted, slips = None, list[Floats]()
        for _ in range(len(used)):
            full = self.full(used)
            many = full.degrees_of_freedom >= _MANY
            if many and np.any(far := self._far_out(full)) and self._can_spare(used & ~far):
                used, in_bulk = used & ~far, in_bulk | far
                continue
            now = self._first if np.all(used) else self.bare(used)
            failed = bool(np.any(used & self._failing(full, full.degrees_of_freedom - 1)))
            if (blamed := self._blamed(now, failed)) is None:
                break
            out = blamed.all_of
            if not blamed.sure:
                suspected = out
                break
            if not self._can_spare(used & ~out):
                if blamed.likely:
                    disputed, trusted = out, used & ~blamed.best
                    slips += blamed.slips
                break
            used, tied = used & ~out, tied | (out & np.any(out != blamed.best))
            slips += blamed.slips

        # Whatever went in bulk and agrees with the remaining observations was suspected wrongly.
        while np.any(in_bulk & ~used):
            full = self.full(used)
            cleared = (
                in_bulk & ~used & ~self._whole(self._failing(full, full.degrees_of_freedom) & ~used)
            )
            if not np.any(cleared):
                break
            used = used | cleared
        trusted = used if trusted is None else trusted
        evidence = self._evidence(slips, in_bulk & ~used)
        scatter = self._likelihood(self.bare(trusted)).scatter
        number = self._first.groups.number if self._first.groups else self.together
        count = len(slips) + len(np.unique(number[in_bulk & ~used]))
        return Screening(used, count, tied, disputed, suspected, trusted, evidence, scatter)
