"""The sizes of errors that observations share, by restricted maximum likelihood.

Many pointings on one star do not average out an error that they all have. Each *factor* is a set
of patterns, such as one for each star, whose errors are independent and have one variance.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.adjustment import Adjustment
from geodetic_astronomy._core.patterns import SHOWN, Patterns, Visible, side_by_side
from geodetic_astronomy._core.quantities import Floats

# So many patterns give a factor's variance well enough; the others count only in the remainder.
_MOST_PATTERNS = 40
# A factor is kept if its variance is so many times the standard error that it has by chance.
_LEAST_EVIDENCE = 0.5


class Variances(NamedTuple):
    """Variances on the scale of the sigmas: of one observation alone, then of each factor."""

    #: The indices of the factors that showed.
    factors: list[int]
    values: Floats
    #: Of those values, from which the degrees of freedom of any sum of them follow.
    covariance: Floats


class _Likelihood:
    """The residuals on the few axes that the patterns span, and their remainder as one sum."""

    def __init__(
        self, fit: Adjustment, seen: Visible, chosen: list[Floats], traces: Floats
    ) -> None:
        columns = np.concatenate(chosen)
        squares, axes = np.linalg.eigh(seen.products(columns))
        kept = np.argsort(-squares)[: min(np.sum(squares > 1e-7), fit.degrees_of_freedom)]
        lengths, axes = np.sqrt(squares[kept]), axes[:, kept]
        self.residuals = seen.misfit[columns] @ axes / lengths
        parts = np.split(axes * lengths, np.cumsum([len(each) for each in chosen])[:-1])
        self.shapes = np.array([np.eye(len(kept)), *(part.T @ part for part in parts)])
        self.others = fit.degrees_of_freedom - len(kept)
        total = fit.variance_factor * fit.degrees_of_freedom
        self.remainder = max(total - self.residuals @ self.residuals, 0.0) * bool(self.others)
        unseen = np.maximum(traces - np.trace(self.shapes[1:], axis1=1, axis2=2), 0)
        self.shares = np.append(1.0, unseen / max(self.others, 1))

    def equations(self, values: Floats, free: list[int]) -> tuple[Floats, Floats]:
        """Give twice Fisher's information on some variances, and the squares that estimate them."""
        inverse = np.linalg.inv(np.tensordot(values, self.shapes, 1))
        shapes, shares = self.shapes[free], self.shares[free] / (self.shares @ values)
        turned, weighted = inverse @ shapes, inverse @ self.residuals
        information = np.einsum("aij,bji->ab", turned, turned)
        squares = shapes @ weighted @ weighted + self.remainder * shares / (self.shares @ values)
        return information + self.others * np.outer(shares, shares), squares

    def maximum(self, start: Floats, free: list[int], least: float) -> tuple[Floats, Floats]:
        """Give the variances, with only the ``free`` ones above zero, and their covariance."""
        values = start
        for _ in range(12):
            information, squares = self.equations(values, free)
            scale = np.sqrt(np.diag(information))
            inverse = np.linalg.pinv(information / np.outer(scale, scale)) / np.outer(scale, scale)
            before, values = values, np.zeros(len(values))
            values[free] = np.maximum(inverse @ squares, 0)
            values[0] = max(values[0], least, 1e-6 * values.max())
            if np.all(np.abs(values - before)[free] < 0.01 * np.sqrt(np.diag(inverse))):
                break
        return values, 2 * inverse


def _estimated(
    fit: Adjustment, seen: Visible, spans: list[slice], found: Variances, least: float
) -> Variances:
    shown, names, chosen, traces = seen.squares > SHOWN * seen.whole, [], [], []
    for name, span in enumerate(spans):
        if len(checked := span.start + np.flatnonzero(shown[span])):
            names.append(name)
            chosen.append(checked[:: 1 + (len(checked) - 1) // _MOST_PATTERNS])
            traces.append(np.sum(seen.squares[checked]))
    if not names:
        return found

    # The factors come in one at a time, the clearest first, as long as the residuals call for one.
    likelihood = _Likelihood(fit, seen, chosen, np.array(traces))
    values, free = np.append(found.values, np.zeros(len(names))), [0]
    while others := [index for index in range(len(values)) if index not in free]:
        information, squares = likelihood.equations(values, [*free, *others])
        count = len(free)
        taken = np.linalg.solve(information[:count, :count], information[:count, count:])
        whole = np.diag(information)[count:]
        left = whole - np.sum(information[:count, count:] * taken, axis=0)
        evidence = (squares[count:] - squares[:count] @ taken) / np.sqrt(2 * np.abs(left) + 1e-300)
        evidence[left < 1e-6 * whole] = -np.inf  # the book cannot tell it from those it has
        if evidence.max() < _LEAST_EVIDENCE:
            break
        free.append(others[int(np.argmax(evidence))])
        values, covariance = likelihood.maximum(values, free, least)
        found = Variances([names[index - 1] for index in free[1:]], values[free], covariance)
    return found


def shared_variances(
    fit: Adjustment, factors: Sequence[Patterns], least: float, presumed: Sequence[int] = ()
) -> Variances:
    """Split the scatter of a fit among the factors that show in it, and the single observations.

    The variance of a single observation is never taken as less than ``least``. The factors with
    the ``presumed`` indices are there even if the fit has too few patterns to show them: with the
    variance of a single observation, halved for each degree of freedom between the patterns.
    """
    freedom, pooled = fit.degrees_of_freedom, max(fit.variance_factor, least)
    found = Variances([], np.array([pooled]), np.array([[2 * pooled**2 / freedom]]))
    if not factors:
        return found
    seen = Visible(fit, side_by_side(list(factors)))
    spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *(x.shape[1] for x in factors)]))]
    if freedom > 1 and fit.variance_factor > least:
        found = _estimated(fit, seen, spans, found, least)
    names, of_found = list(found.factors), list(np.eye(len(found.values)))
    for index in presumed:
        between = np.sum(seen.squares[spans[index]] / (seen.whole[spans[index]] + 1e-300))
        floor = of_found[0] * 0.5**between
        if index not in names:
            names, of_found = [*names, index], [*of_found, floor]
        elif floor @ found.values > found.values[1 + names.index(index)]:
            of_found[1 + names.index(index)] = floor
    change = np.array(of_found)
    return Variances(names, change @ found.values, change @ found.covariance @ change.T)
