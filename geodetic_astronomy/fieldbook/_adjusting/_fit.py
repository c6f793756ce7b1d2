"""The adjustment of a book: weights, optional unknowns and blunders, the same for every method."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from geodetic_astronomy._core.adjustment import (
    Adjustment,
    Groups,
    UndeterminedError,
    adjust,
    adjust_linear,
)
from geodetic_astronomy._core.blunders import BlunderTest, studentized
from geodetic_astronomy._core.quantities import ARCSEC, Floats
from geodetic_astronomy.fieldbook._reading._book import Book

# An optional unknown is taken only if it weakens no result by more than the first factor, and is
# itself known to the second factor times the error of one observation.
_WEAKENING, _VAGUENESS = 3.0, 5.0
# The degrees of freedom that must remain after the first optional unknown, and after later ones.
_FIRST_FREEDOM, _LATER_FREEDOM = 1, 3


class Weights(NamedTuple):
    """The standard errors of the observations beforehand."""

    sigma: Floats = ARCSEC
    #: False if they are only relative, so that the scatter alone can give their scale.
    stated: bool = False


def weights(book: Book, rows: Floats, unit: float = ARCSEC) -> Weights:
    """Read ``sigma`` and ``weight``. Without ``sigma``, weight 1 counts as one ``unit``."""
    chosen = np.zeros(len(book), dtype=bool)
    chosen[rows] = True
    stated = book.has_key("sigma") or bool(np.any(book.filled("sigma")))
    sigma = book.need("sigma", chosen)[rows] if stated else unit
    return Weights(sigma / np.sqrt(book.column("weight")[rows]), stated)


@dataclass(frozen=True, kw_only=True)
class Observations:
    """What a method knows of its observations, apart from the model."""

    #: The row of the book for each observation. Those of one row are rejected together.
    rows: Floats
    weights: Weights = field(default_factory=Weights)
    #: The least scatter that the blunder test believes, so that rounding is never a blunder.
    resolution: Floats = 0.05 * ARCSEC
    #: Further unknowns, in order of merit, each with its derivatives in the unit of the residuals.
    #: They are estimated where the data allow, or as the key ``estimate`` says.
    optional: Mapping[str, Floats] = field(default_factory=dict)
    #: Optional unknowns that only the key ``estimate`` brings in.
    on_request: Sequence[str] = ()
    #: False to choose among the optional unknowns whatever that key says.
    heed_key: bool = True
    groups: Groups | None = None
    #: Where the blunder test cannot tell observations apart, these are presumed good.
    presumed_good: Floats = False


@dataclass(frozen=True)
class Fit:
    """An adjustment without its blunders."""

    #: The unknowns: the method's own, then the optional ones that were taken.
    names: tuple[str, ...]
    adjustment: Adjustment
    observations: Observations
    #: Each residual over its standard error, as the other observations give that.
    statistic: Floats
    #: The critical value for a rejected observation; None if the test was switched off.
    limit: float | None
    #: Observations that fail the test together, and that the solution cannot do without.
    disputed: Floats

    def __getitem__(self, name: str) -> float:
        return float(self.adjustment.values[self.names.index(name)])

    def gradient(self, **derivatives: float) -> Floats:
        """Spell out the derivatives of a result with respect to all the unknowns."""
        return np.array([derivatives.get(name, 0.0) for name in self.names])

    def response(self, shift: Floats) -> Floats:
        """Give the change of the unknowns when the observations are shifted."""
        found = self.adjustment
        return found.cofactor @ (found.design.T @ (shift * found.used / found.sigma**2))


def _chosen_terms(
    book: Book, design: Floats, names: Sequence[str], given: Observations, used: Floats = None
) -> list[str]:
    asked = book.key("estimate")
    if asked is not None and given.heed_key:
        for name in asked:
            if name not in given.optional:
                possible = ", ".join(given.optional) or "nothing more"
                raise ValueError(f"key estimate: this book can give {possible}; got {name!r}")
        return [name for name in given.optional if name in asked]

    def trial(terms: list[str]) -> Adjustment:
        columns = np.column_stack([design, *(given.optional[name] for name in terms)])
        nothing, sigma = np.zeros(len(design)), given.weights.sigma
        return adjust_linear(
            columns, nothing, [*names, *terms], sigma=sigma, used=used, groups=given.groups
        )

    chosen: list[str] = []
    offered = [name for name in given.optional if name not in given.on_request]
    plain = np.diag(trial([]).cofactor)
    for name in offered:
        try:
            found = trial([*chosen, name])
        except UndeterminedError:
            continue
        variance = np.diag(found.cofactor)
        if (
            found.degrees_of_freedom >= (_LATER_FREEDOM if chosen else _FIRST_FREEDOM)
            and np.all(variance[: len(names)] <= _WEAKENING**2 * plain)
            and variance[-1] <= (_VAGUENESS * np.median(found.sigma)) ** 2
        ):
            chosen.append(name)
    return chosen


def _screened(
    book: Book, design: Floats, observed: Floats, names: Sequence[str], given: Observations
) -> Fit:
    sigma = given.weights.sigma
    solve = partial(adjust_linear, design, observed, names, sigma=sigma, groups=given.groups)
    found, limit, disputed = solve(), None, np.zeros(len(observed), dtype=bool)
    if book.key("reject_blunders"):
        together = given.rows if np.max(np.bincount(given.rows)) > 1 else None
        test = BlunderTest(
            book.key("significance"), given.resolution, together, given.presumed_good
        )
        found, disputed = test.screen(lambda used: solve(used=used), found)
        limit = test.limit(found, found.degrees_of_freedom)
    return Fit(tuple(names), found, given, studentized(found, given.resolution), limit, disputed)


def fit_linear(
    book: Book, design: Floats, observed: Floats, names: Sequence[str], given: Observations
) -> Fit:
    """Solve ``design @ values = observed``, leaving out the blunders unless the book forbids it."""
    terms = _chosen_terms(book, design, names, given)
    columns = np.column_stack([design, *(given.optional[name] for name in terms)])
    return _screened(book, columns, observed, [*names, *terms], given)


def fit_chosen(
    book: Book,
    design: Floats,
    observed: Floats,
    names: Sequence[str],
    given: Observations,
    used: Floats,
) -> Fit:
    """Do as `fit_linear` with the observations marked as used, and without a test."""
    terms, nothing = _chosen_terms(book, design, names, given, used), np.zeros(len(observed))
    columns, names = (
        np.column_stack([design, *(given.optional[name] for name in terms)]),
        (*names, *terms),
    )
    found = adjust_linear(
        columns, observed, names, sigma=given.weights.sigma, used=used, groups=given.groups
    )
    return Fit(names, found, given, nothing, None, nothing > 0)


def fit(
    book: Book,
    linearise: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    names: Sequence[str],
    given: Observations,
) -> Fit:
    """Do as `fit_linear` for a model that is not linear.

    ``linearise(values)`` gives the residuals, observed less computed, and the derivatives of the
    computed values, a row for each observation.
    """
    if given.groups is not None:
        raise NotImplementedError("Linearise the model first, and call fit_linear")
    last: dict[bytes, tuple[Floats, Floats]] = {}

    def model(values: Floats, terms: Sequence[str]) -> tuple[Floats, Floats]:
        own = np.array(values[: len(names)], dtype=float)
        if own.tobytes() not in last:
            last.clear()
            last[own.tobytes()] = linearise(own)
        residuals, design = last[own.tobytes()]
        design = np.column_stack([design, *(given.optional[name] for name in terms)])
        return residuals - design[:, len(names) :] @ values[len(names) :], design

    def converged(values: Floats, terms: Sequence[str], used: Floats | None) -> Floats:
        return adjust(
            lambda trial: model(trial, terms)[0],
            values,
            [*names, *terms],
            design=lambda trial: model(trial, terms)[1],
            sigma=given.weights.sigma,
            used=used,
        ).values

    values, used = converged(np.asarray(start, dtype=float), [], None), np.array(True)
    terms = _chosen_terms(book, model(values, [])[1], names, given)
    values = np.concatenate([values, np.zeros(len(terms))])
    # A gross blunder bends the first solution, so the test is repeated at the one without it.
    for _ in range(10):
        residuals, design = model(values, terms)
        found = _screened(book, design, residuals, [*names, *terms], given)
        step, settled = found.adjustment.values, np.all(found.adjustment.used == used)
        values, used = values + step, found.adjustment.used
        moved = np.max(np.abs(design[:, : len(names)] @ step[: len(names)]))
        if settled and moved <= 1e-3 * np.min(given.resolution):
            break
        if moved > 1e3 * np.max(given.resolution):
            values = converged(values, terms, used)
    return replace(found, adjustment=replace(found.adjustment, values=values))
