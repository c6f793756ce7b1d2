"""Finding the blunders among the observations of a linear adjustment.

Pope's test tells whether there is one. Which observations are to blame is settled among rival
explanations, each a few slips of one observation or of a group, by how probable each makes the
readings. An explanation loses if it needs an implausible scatter or error of the instrument.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.adjustment import Adjustment, UndeterminedError
from geodetic_astronomy._core.patterns import (
    SHOWN,
    UNCHECKED,
    Patterns,
    Visible,
    patterns,
    side_by_side,
)
from geodetic_astronomy._core.quantities import Floats

# From these degrees of freedom on, the median residual is a sound measure of the scatter.
_MANY = 30
_MEDIAN_TO_SIGMA = 1.4826
# So many suspects are paired with each other, and so many explanations are worked out in full.
_SUSPECTS, _EXPLANATIONS, _MOST_SLIPS = 40, 16, 6
# A group that is off by less than so many times the scatter shares an error, and is no blunder.
_GROSS = 7.0
# One book in ten has a slip, and one in four of those a further one. Its size is anything within
# a factor of e⁸.
_SLIP, _FURTHER_SLIP, _ANY_SIZE = 0.1, 0.25, np.log(np.sqrt(2 * np.pi) / 16)
# An explanation that is less probable than the best by this factor is ruled out.
_RULED_OUT = np.log(100)
# An observation that barely fails the test is left out if it is so much likelier than any other.
_SINGLED_OUT = np.log(5)
# An error of the instrument is mostly of its usual size, but now and then far larger.
_LARGER, _HOW_OFTEN = np.array([1.0, 5.0, 50.0]), np.log([0.95, 0.048, 0.002])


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


def usual_scatter(fit: Adjustment, resolution: float, plausible: float, stated: bool) -> float:
    """Give the scatter to expect, in units of the sigmas: as stated, or between its limits."""
    return 1.0 if stated else float(np.sqrt(resolution * plausible) / np.median(fit.sigma))


class Explanation(NamedTuple):
    """The adjustment without some slips, and without the instrument's errors as unknowns."""

    fit: Adjustment
    #: The logarithm of the probability of the slips and the readings, but for a constant.
    evidence: float
    #: Whether the slips are far beyond the scatter.
    gross: bool
    slips: int


class _Weighed(NamedTuple):
    """A fit at its most probable scatter, all in units of the sigmas."""

    evidence: float
    scatter: float
    residuals: Floats
    #: For an observation that was left out, the variance of its computed value.
    vague: Floats


class _Blame(NamedTuple):
    """What the best explanation blames, what it and its rivals do, and whether that is proven."""

    best: Floats
    all_of: Floats
    sure: bool
    #: Whether it is more probable than no slip at all.
    likely: bool = True
    slips: int = 1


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


def _pairs(products: Floats, misfit: Floats) -> Floats:
    """Give what each two patterns take off the sum of squares; on the diagonal, each alone."""
    own = np.diag(products)
    area = np.outer(own, own) - products**2
    gain = np.outer(misfit**2, own)
    gain = gain + gain.T - 2 * np.outer(misfit, misfit) * products
    gain = np.triu(gain / np.where(area > UNCHECKED * np.outer(own, own), area, np.inf), 1)
    return gain + np.diag(misfit**2 / own)


def _extended(products: Floats, misfit: Floats, start: Sequence[int]) -> Iterator[list[int]]:
    """Add to some patterns, one at a time, the one that explains most of what they leave."""
    taken, least = list(start), UNCHECKED * np.diag(products)
    while len(taken) < _MOST_SLIPS:
        absorbed = np.linalg.solve(products[np.ix_(taken, taken)], products[taken])
        own = np.diag(products) - np.sum(products[taken] * absorbed, axis=0)
        if not np.any(own > least):
            return
        gain = (misfit - misfit[taken] @ absorbed) ** 2 / np.where(own > least, own, np.inf)
        taken = [*taken, int(np.argmax(np.where(own > least, gain, -1)))]
        yield taken


@dataclass(frozen=True, kw_only=True)
class BlunderSearch:
    """The search in one book. Sizes are in the unit of the residuals."""

    #: Adjusts the observations marked as used, without the ``optional`` unknowns.
    bare: Callable[[Floats], Adjustment]
    #: The same, with those of them that are to be estimated.
    full: Callable[[Floats], Adjustment]
    #: What each error of the instrument, of its usual size, does to the observations.
    optional: Floats
    #: Observations with the same number here, from zero, stand or fall together.
    together: Floats
    #: Ways to sort the observations into groups that may fail as one; see `patterns`.
    groups: Sequence[Floats] = ()
    #: The chance that the test rejects anything from observations without a blunder.
    significance: float
    #: The least scatter that is believed, and the largest that is plausible.
    resolution: float
    plausible: float
    #: Whether the sigmas say what scatter to expect.
    stated: bool = False

    @cached_property
    def _first(self) -> Adjustment:
        return self.bare(np.ones(len(self.together), dtype=bool))

    @cached_property
    def _suspects(self) -> Patterns:
        """Give a pattern for each observation, and for each distinct group of several."""
        count, sigma = len(self.together), self._first.sigma
        found = patterns(np.arange(count))
        if self.groups:
            groups = side_by_side([patterns(labels, 1 / sigma) for labels in self.groups])
            marks = groups.T @ (sigma * np.sin(1.0 + np.arange(count)) ** 2)
            distinct = np.unique(np.round(marks, 9), return_index=True)[1]
            several = distinct[np.diff(groups.indptr)[distinct] > 1]
            found = side_by_side([found, groups[:, several]])
        return found

    def _whole(self, chosen: Floats) -> Floats:
        return np.bincount(self.together, chosen)[self.together] > 0

    def _members(self, suspect: int) -> Floats:
        marked, ends = np.zeros(len(self.together), dtype=bool), self._suspects.indptr
        marked[self._suspects.indices[ends[suspect] : ends[suspect + 1]]] = True
        return self._whole(marked)

    @cached_property
    def _scatters(self) -> tuple[float, float, float]:
        """Give the logarithms of the least and the usual scatter, and the latter's spread."""
        usual = np.log(usual_scatter(self._first, self.resolution, self.plausible, self.stated))
        least = min(np.log(self.resolution / np.median(self._first.sigma)), usual)
        return least, usual, 0.7 if self.stated else np.log(self.plausible / self.resolution) / 6

    def _likelihood(self, fit: Adjustment) -> _Weighed:
        """Weigh a fit, with the errors of the instrument taken as random and of usual size."""
        residuals, freedom = fit.residuals / fit.sigma, fit.degrees_of_freedom
        effects = fit.leftover(self.optional) / fit.sigma[:, np.newaxis]
        strengths, axes = np.linalg.eigh(effects[fit.used].T @ effects[fit.used])
        shown = strengths > 1e-10 * np.sum((self.optional.T / fit.sigma) ** 2)
        strengths, effects = strengths[shown], effects @ axes[:, shown] / np.sqrt(strengths[shown])
        found = residuals[fit.used] @ effects[fit.used]
        rest = np.sum((residuals - effects @ found)[fit.used] ** 2)
        least, usual, spread = self._scatters
        sums = rest + np.append(0, np.cumsum(found**2))
        fitted = np.log(sums / np.maximum(freedom - np.arange(len(sums))[::-1], 1) + 1e-300) / 2
        logs = np.maximum(np.append(least + np.arange(0, 22, 0.1), fitted), least)
        single = np.exp(2 * logs)[:, np.newaxis]
        variances = single[..., np.newaxis] + np.multiply.outer(_LARGER**2, strengths)
        evidence = (
            _HOW_OFTEN
            - np.sum(np.log(variances) + found**2 / variances, axis=-1) / 2
            - ((freedom - len(found)) * np.log(single) + rest / single) / 2
            - ((logs[:, np.newaxis] - usual) / spread) ** 2 / 2
        )
        best = np.unravel_index(np.argmax(evidence), evidence.shape)
        # What is left out is predicted with the errors of the unknowns, the instrument's too.
        kept = 1 - single[best[0]] / variances[best]
        vague = np.maximum(1 - fit.redundancy + effects**2 @ kept, -0.999)
        scatter = float(np.exp(logs[best[0]]))
        return _Weighed(float(evidence[best]), scatter, residuals - effects @ (found * kept), vague)

    def _explained(self, now: Adjustment, slips: Sequence[Floats]) -> Explanation:
        fit = self.bare(now.used & ~np.any(slips, axis=0)) if slips else now
        evidence, scatter, residuals, vague = self._likelihood(fit)
        gross, spread = True, scatter
        for count, slip in enumerate(slips, 1):
            own, rows = residuals[slip], len(np.unique(self.together[slip]))
            size = np.sqrt(np.mean(own**2 / (1 + vague[slip])))
            chance = count * (_FURTHER_SLIP if count > 1 else _SLIP) / (self.together.max() + 1)
            evidence += np.log(chance) + _ANY_SIZE
            evidence -= np.log(max(size, scatter)) + 2 * np.log(max(rows / 2, 1))
            # If the other groups share errors too, each of them counts as one observation.
            between = 1 + np.maximum(vague[slip], rows * vague[slip])
            gross &= np.mean(own**2 / between) > (_GROSS * scatter) ** 2
            spread = max(spread, np.std(own))
        # A slip common to a group explains all its observations; otherwise each needs its own.
        more = max(now.degrees_of_freedom - fit.degrees_of_freedom - len(slips), 0)
        evidence -= more * (np.log(spread) + 0.5 + (spread > 3 * scatter))
        return Explanation(fit, evidence, bool(gross), len(slips))

    def _leads(self, now: Adjustment, failed: bool) -> list[tuple[int, ...]]:
        """Give the most promising choices of suspects, judged by the sum of squares alone."""
        seen, freedom = Visible(now, self._suspects), now.degrees_of_freedom
        effects = now.leftover(self.optional) * (now.used / now.sigma)[:, np.newaxis]
        residuals, crossed = now.residuals * now.used / now.sigma, seen.patterns.T @ effects
        (least, usual), spread = np.exp(2 * np.array(self._scatters[:2])), self._scatters[2]
        ranks: dict[tuple[int, ...], float] = {}
        # The instrument's errors are held first to their usual sizes, and then hardly at all.
        for larger in _LARGER[[0, -1]] if effects.size else [1.0]:
            normal = effects.T @ effects + usual / larger**2 * np.eye(effects.shape[1])
            taken = np.linalg.solve(normal, np.column_stack([crossed.T, effects.T @ residuals]))
            misfit = seen.misfit - crossed @ taken[:, -1]
            own = seen.squares - np.sum(crossed * taken[:, :-1].T, axis=1)
            total = residuals @ residuals - residuals @ effects @ taken[:, -1]
            checked = np.flatnonzero(seen.checked & (own > 0))
            top = checked[np.argsort(-(misfit[checked] ** 2) / own[checked])[:_SUSPECTS]]
            if not len(top):
                continue
            products, misfit = seen.products(top) - crossed[top] @ taken[:, top], misfit[top]
            np.fill_diagonal(products, own[top])
            gains = _pairs(products, misfit)
            best = np.transpose(np.unravel_index(np.argsort(-gains, axis=None)[:12], gains.shape))
            choices = [[index] for index in range(min(len(top), 12))]
            choices += [list(pair) for pair in best if pair[0] < pair[1]]
            for choice in [*choices, *_extended(products, misfit, sorted(set(best[0])))]:
                if len(choice) > freedom:
                    continue
                sizes = np.linalg.solve(products[np.ix_(choice, choice)], misfit[choice])
                left = max(total - sizes @ misfit[choice], least * freedom)
                members = np.maximum(np.diff(self._suspects.indptr)[top[choice]], 1)
                smallest = np.min(sizes**2 * seen.whole[top[choice]] / members)
                alone = len(choice) == 1 and top[choice[0]] < len(now.used)
                cost = np.log(1 + smallest * freedom / left) / 2 + np.log(len(now.used)) + 2
                rank = freedom * np.log(max(total, left) / left) / 2 - len(choice) * cost
                # What a wrong star leaves in its own group is not counted, so the bars are low.
                hopeful = smallest > (_GROSS / 2) ** 2 * left / freedom and (
                    rank > -5 or total > usual * np.exp(4 * spread) * freedom
                )
                if hopeful or (alone and failed):
                    key = tuple(sorted(top[choice].tolist()))
                    ranks[key] = max(ranks.get(key, -np.inf), rank)
        return sorted(ranks, key=lambda key: -ranks[key])[:_EXPLANATIONS]

    def _explanations(self, now: Adjustment, failed: bool) -> list[Explanation]:
        """Give the rival explanations, the most probable first."""
        found: dict[bytes, Explanation] = {}
        for lead in self._leads(now, failed):
            slips: list[Floats] = []
            for members in sorted((self._members(each) & now.used for each in lead), key=np.sum)[
                ::-1
            ]:
                if np.any(new := members & ~np.any(slips, axis=0)):
                    slips.append(new)
            if np.sum(slips) > np.sum(now.used) / 2:
                continue
            with suppress(UndeterminedError):
                one = self._explained(now, slips)
                alone = self._is_one(now.used & ~one.fit.used)
                rival = found.get(one.fit.used.tobytes())
                if (one.gross or (alone and failed)) and (
                    not rival or one.evidence > rival.evidence
                ):
                    found[one.fit.used.tobytes()] = one
        return sorted(found.values(), key=lambda each: -each.evidence)

    def _blamed(self, now: Adjustment, failed: bool) -> _Blame | None:
        """Choose among the explanations; None if the observations are best left as they are."""
        found = self._explanations(now, failed) if now.degrees_of_freedom else []
        if not found:
            return None
        odds = found[0].evidence - self._explained(now, []).evidence
        sure = odds > np.log(2 * _SLIP / self.significance)
        singles = [each for each in found if self._is_one(now.used & ~each.fit.used)]
        if not sure and failed and singles:
            # Only Pope's test speaks for a blunder, and that is a test of one observation.
            first, *others = found = singles
            if not first.gross:
                alone = not others or others[0].evidence < first.evidence - _SINGLED_OUT
                one = now.used & ~first.fit.used
                return _Blame(one, one, True) if alone else None
            sure = True
        best, *rivals = (
            now.used & ~each.fit.used
            for each in found
            if each.evidence > found[0].evidence - (_RULED_OUT if each.gross else _SINGLED_OUT)
        )
        # To blame the same observations and more is no rival explanation.
        all_of = np.any([best, *(each for each in rivals if np.any(best & ~each))], axis=0)
        return _Blame(best, all_of, sure, odds > 0, found[0].slips) if sure or odds > 0 else None

    def _is_one(self, marked: Floats) -> bool:
        return not np.ptp(self.together[marked])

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
            return self.full(used).degrees_of_freedom > 0
        except UndeterminedError:
            return False

    def run(self) -> Screening:
        """Leave out the blunders."""
        used = self._first.used
        tied, disputed, suspected, in_bulk = (np.zeros_like(used) for _ in range(4))
        trusted, slips = None, 0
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
        evidence = self._explained(self._first, [] if np.all(trusted) else [~trusted]).evidence
        scatter = self._likelihood(self.bare(trusted)).scatter
        number = self._first.groups.number if self._first.groups else self.together
        slips += len(np.unique(number[in_bulk & ~used]))
        return Screening(used, slips, tied, disputed, suspected, trusted, evidence, scatter)
