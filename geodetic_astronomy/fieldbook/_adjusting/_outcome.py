"""What a method hands back, on floats, and the public result that is made of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.table import QTable

from geodetic_astronomy._core.blunders import student_quantile
from geodetic_astronomy._core.quantities import Floats, angle, wrap
from geodetic_astronomy.exceptions import NoSolutionError
from geodetic_astronomy.fieldbook._adjusting._fit import Fit
from geodetic_astronomy.fieldbook._reading._book import Book, listed
from geodetic_astronomy.fieldbook._reading._sheet import DESCRIPTIONS
from geodetic_astronomy.fieldbook._reporting._layout import SMALL, Kind, Layout
from geodetic_astronomy.fieldbook.results import ErrorEllipse, Estimate, Reduction

_TAIL = 0.05


class Result(NamedTuple):
    """A number to report, in radians or seconds, or else in the unit of its kind."""

    name: str
    value: float
    kind: Kind
    #: Its derivatives with respect to the unknowns of the fit; see `Fit.gradient`.
    gradient: Floats
    #: The variance of an error of its own, such as that of measuring one object on a plate,
    #: on the scale of the observations' sigmas.
    own_variance: float = 0.0


def unknown(fit: Fit, name: str, kind: Kind = SMALL) -> Result:
    """Report one of the unknowns as it is."""
    return Result(name, fit[name], kind, fit.gradient(**{name: 1.0}))


@dataclass(frozen=True)
class Outcome:
    """The end of a method's work. Warnings and notes go through the book."""

    fit: Fit
    results: Sequence[Result]
    #: What the residuals are of, such as "zenith distance".
    residual_of: str
    residual_kind: Kind = SMALL
    #: With several observations in a row, their names; the fit holds one whole block after another.
    components: Sequence[str] = ()
    #: More columns for the table of residuals, with a value for every row of the book: text, or
    #: numbers and their kind. ``azimuth`` and ``altitude`` bring the plot of the sky.
    columns: Mapping[str, Floats | tuple[Floats, Kind]] = field(default_factory=dict)
    #: Errors from outside the book, such as that of UT1: how far one sigma of each shifts the
    #: observations.
    outside: Mapping[str, Floats] = field(default_factory=dict)
    #: The scatter, in radians or seconds, above which this kind of observation is suspect.
    plausible_scatter: float = np.inf
    #: For the plot of position lines: +1 if the residuals are of altitudes, −1 of zenith distances.
    position_lines: int = 0
    #: Print degrees and minutes, as navigators do.
    in_minutes: bool = False
    #: The fit that the results' gradients refer to, if `fit` gives only the residuals and scatter.
    estimator: Fit | None = None


def _quantity(values: Floats, kind: Kind) -> Any:
    unit = u.Unit(kind.unit)
    return (Angle if unit.is_equivalent(u.rad) else u.Quantity)(values / kind.size, unit)


def _wrapped(value: Floats, kind: Kind) -> Floats:
    if kind.style in ("azimuth", "ra"):
        return value % (2 * np.pi) % (2 * np.pi)  # the first leaves 2π of a tiny negative angle
    return wrap(value) if kind.style == "longitude" else value


def _table(book: Book, outcome: Outcome) -> tuple[QTable, dict[str, Kind]]:
    found, size, kind = outcome.fit.adjustment, len(book), outcome.residual_kind
    blocks = max(len(outcome.components), 1)
    rows = np.asarray(outcome.fit.observations.rows).reshape(blocks, -1)[0]

    def by_row(values: Floats, otherwise: Any = np.nan) -> Floats:
        spread = np.full((blocks, size), otherwise)
        spread[:, rows] = np.reshape(values, (blocks, -1))
        return spread

    named = "target" in book.method.columns
    columns: dict[str, Any] = {
        "row": np.arange(1, size + 1),
        "target": book.column("target") if named else [""] * size,
    }
    columns |= outcome.columns
    residuals, statistics = by_row(found.residuals), by_row(outcome.fit.statistic)
    for name, values in zip(outcome.components, residuals, strict=False):
        columns[f"residual_{name}"] = values, kind
    columns["residual"] = residuals[0] if blocks == 1 else np.linalg.norm(residuals, axis=0), kind
    columns["redundancy"] = by_row(
        np.where(found.used, np.clip(found.redundancy, 0, 1), np.nan)
    ).mean(0)
    columns["statistic"] = statistics[0] if blocks == 1 else np.abs(statistics).max(axis=0)
    columns["rejected"] = by_row(~found.used, False).any(axis=0)
    if np.any(book.filled("note")):
        columns["note"] = book.column("note")
    table, kinds = QTable(), {}
    for name, values in columns.items():
        if isinstance(values, tuple):
            kinds[name] = values[1]
            values = _quantity(_wrapped(*values), values[1])
        elif np.asarray(values).dtype == object and max(map(len, values)) <= 100:
            values = np.asarray(values, dtype=str)
        table[name] = values
    return table, kinds


def _need_sound_days(book: Book, fit: Fit) -> None:
    """Refuse a change of day that only blunders vouch for."""
    rows, counts = np.asarray(fit.observations.rows), np.zeros((2, len(book) + 1), dtype=int)
    counts[0, rows + 1], counts[1, rows[fit.adjustment.used] + 1] = 1, 1
    observed, used = np.cumsum(counts, axis=1)
    for row, dated in book.new_days.items():
        if observed[row] > observed[dated] and used[row] == used[dated]:
            cause = "it seems to begin another day, but the rows before it do not fit; add the date"
            book.refuse(row, "time", cause)


def _judge(book: Book, outcome: Outcome, layout: Layout, scatter: float) -> None:
    """Say what the blunder test did, and whether the scatter can be believed."""
    from scipy.special import chdtri

    fit = outcome.fit
    _need_sound_days(book, fit)
    found, rows = fit.adjustment, np.asarray(fit.observations.rows) + 1
    freedom, level = found.degrees_of_freedom, f"{100 * book.key('significance'):g} %"
    if fit.limit is None:
        book.note("The test for blunders was switched off.")
    elif freedom < 2 and np.all(found.used):
        book.note("There are too few observations to test for blunders.")
    else:
        book.note(
            "Blunders: each residual is tested against the scatter of the others by Student's t "
            f"(Pope's test), with a {level} chance of a false alarm in the whole book."
        )
    if len(out := np.unique(rows[~found.used])):
        subject = (
            "Row {} was left out as a blunder"
            if len(out) == 1
            else "Rows {} were left out as blunders"
        )
        book.warn(f"{subject.format(listed(out))}: |t| exceeds {fit.limit:.1f}.")
    if np.any(fit.disputed):
        book.warn(
            f"Rows {listed(np.unique(rows[fit.disputed]))} fail the test for blunders, but the "
            "book cannot tell which is wrong or do without them. They were kept."
        )
    if scatter > outcome.plausible_scatter:
        worst = rows[
            np.argmax(np.abs(fit.statistic if freedom > 1 else found.residuals) * found.used)
        ]
        size = layout.small(scatter / outcome.residual_kind.size, outcome.residual_kind)
        problem = (
            f"The observations scatter by {size}, too much for this method; row {worst} fits "
            "worst. Check the names, angle_unit and other units, and any times, sets and faces."
        )
        if fit.limit is not None and scatter > 60 * outcome.plausible_scatter:
            raise NoSolutionError(problem)
        book.warn(problem)
    if not freedom:
        basis = (
            "rest on the stated sigma"
            if fit.observations.weights.stated
            else "are unknown; state sigma"
        )
        book.warn(f"No observation is redundant, so nothing checks the result. Its errors {basis}.")
    elif fit.observations.weights.stated and found.variance_factor * freedom > chdtri(
        freedom, 0.01
    ):
        book.warn(
            f"The scatter is {np.sqrt(found.variance_factor):.1f} times the stated sigma, which "
            "fails the χ² test at 1 %. The errors of the results follow the scatter."
        )


def _ellipse(covariance: Floats, latitude: float, freedom: float) -> ErrorEllipse:
    stretch = np.array([1.0, np.cos(latitude)])
    squares, axes = np.linalg.eigh(covariance * np.outer(stretch, stretch))
    minor, major = np.sqrt(np.maximum(squares, 0))
    # Twice Fisher's F with 2 and `freedom` degrees of freedom, which has this closed form.
    factor = np.sqrt(freedom * np.expm1(-2 * np.log(_TAIL) / freedom))
    direction = np.arctan2(axes[1, 1], axes[0, 1]) % np.pi
    return ErrorEllipse(
        angle(major, u.arcsec), angle(minor, u.arcsec), angle(direction), float(factor)
    )


def finish(book: Book, outcome: Outcome) -> Reduction:
    """Work out the errors and intervals, and put units on everything."""
    fit, results = outcome.fit, outcome.results
    found, stated = fit.adjustment, fit.observations.weights.stated
    freedom = found.degrees_of_freedom
    factor = found.variance_factor if freedom or not stated else 1.0
    table, kinds = _table(book, outcome)
    layout = Layout(
        heading=book.method.title,
        in_gon=book.key("angle_unit") == "gon",
        in_minutes=outcome.in_minutes,
        results={result.name: result.kind for result in results},
        columns=kinds,
        residual_of=outcome.residual_of,
        position_lines=outcome.position_lines,
    )
    scatter = float(np.sqrt(found.variance_factor) * np.median(found.sigma))
    _judge(book, outcome, layout, scatter)

    # The covariance is kept as its square root, which stays small however many results there are.
    gradients = np.array([result.gradient for result in results], dtype=float)
    estimator = outcome.estimator or fit
    scale = np.sqrt(np.diag(estimator.adjustment.cofactor))
    squares, axes = np.linalg.eigh(estimator.adjustment.cofactor / np.outer(scale, scale))
    inner = (gradients * scale) @ axes * np.sqrt(np.maximum(squares, 0) * factor)
    own = np.array([result.own_variance for result in results]) * factor
    shifts = {
        name: gradients @ estimator.response(shift) for name, shift in outcome.outside.items()
    }
    root = np.column_stack([inner, *shifts.values()])
    of_fit, total = np.sum(inner**2, axis=1) + own, np.sum(root**2, axis=1) + own
    if felt := [name for name, shift in shifts.items() if np.any(shift**2 > 0.02 * total)]:
        sources = dict.fromkeys(name.partition(",")[0] for name in felt)
        book.note(f"The errors include a noticeable part from {' and '.join(sources)}.")

    # Welch and Satterthwaite: what comes from outside is known, and adds degrees of freedom.
    ratio = np.clip(total / np.where(of_fit > 0, of_fit, 1e-300), 1, 1e5)
    effective = freedom * ratio**2 if freedom else np.full(len(results), 1e10)
    sigmas = np.sqrt(total)
    estimates = {}
    for result, sigma, half in zip(
        results, sigmas, sigmas * student_quantile(_TAIL, effective), strict=True
    ):
        value = _wrapped(result.value, result.kind)
        numbers = np.array([value, sigma, value - half, value + half])
        estimates[result.name] = Estimate(*_quantity(numbers, result.kind))

    ellipse = None
    if "latitude" in estimates and "longitude" in estimates and np.isfinite(factor):
        pair = [list(estimates).index(name) for name in ("latitude", "longitude")]
        ellipse = _ellipse(root[pair] @ root[pair].T, results[pair[0]].value, min(effective[pair]))
    sizes = np.array([result.kind.size for result in results])
    return Reduction(
        method=book.method.name,
        estimates=estimates,
        residuals=table,
        variance_factor=found.variance_factor,
        degrees_of_freedom=freedom,
        scatter=_quantity(scatter, outcome.residual_kind),
        error_ellipse=ellipse,
        constant_system=book.key("constant_system"),
        description={name: book.key(name) for name in DESCRIPTIONS if book.has_key(name)},
        notes=tuple(book.notes),
        warnings=tuple(book.warnings),
        _root=root / sizes[:, np.newaxis],
        _own=own / sizes**2,
        _layout=layout,
    )
