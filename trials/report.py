"""The tables of a trial, and a line for a single case."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from geodetic_astronomy.cli._output import print_table
from trials.judging import Judged

_TITLES = {
    "clean": "Clean books",
    "shared": "Books with errors shared by star, set or night",
    "rows": "Books with slips in rows",
    "book": "Slips of the whole book",
}
_VERDICTS = ("unchecked", "doubtful", "refused")


def coverage(cases: Sequence[Judged]) -> dict[str, tuple[float, int]]:
    """Give for each kind of result the share of intervals that hold the truth, and their number."""
    hits = defaultdict(list)
    for each in cases:
        for name, (miss, half) in each.misses.items():
            if math.isfinite(half):
                hits[name.split(".")[-1]].append(miss <= half)
    return {name: (sum(held) / len(held), len(held)) for name, held in hits.items()}


def _groups(cases: Sequence[Judged]) -> Iterator[tuple[tuple[str, str], list[Judged]]]:
    labels: list[Callable[[Judged], tuple[str, str]]] = [
        lambda each: (each.case.method, each.case.shape),
        lambda each: ("all", each.case.shape),
        lambda each: ("all", each.case.kind),
    ]
    for label in labels:
        groups = defaultdict(list)
        for each in cases:
            groups[label(each)].append(each)
        yield from ((names, group) for names, group in groups.items() if names[1])
    yield ("all", "all"), list(cases)


def _cells(family: str, cases: Sequence[Judged]) -> dict[str, str]:
    def share(count: int) -> str:
        return f"{100 * count / len(cases):.0f}%"

    best = {"rows": "mended", "book": "named"}.get(family, "sound")
    verdicts = [each.verdict for each in cases]
    cells = {"books": str(len(cases)), best: share(sum(getattr(each, best) for each in cases))}
    cells |= {verdict: share(verdicts.count(verdict)) for verdict in _VERDICTS}
    cells["wrong and sound"] = str(sum(each.wrong for each in cases))
    cells["false cause"] = str(sum(each.misnamed for each in cases))
    cells["crashes"] = str(verdicts.count("crash"))
    if best == "sound":
        held = coverage(cases).items()
        cells["coverage"] = ", ".join(f"{name} {100 * part:.1f}%" for name, (part, _) in held)
    return cells


def print_tables(cases: Sequence[Judged]) -> None:
    """Print a table for each family: by method and shape, by shape, by kind, and in total."""
    for family, title in _TITLES.items():
        if members := [each for each in cases if each.case.family == family]:
            rows = [(names, _cells(family, group)) for names, group in _groups(members)]
            header = ("method", "which", *rows[0][1])
            lines = [(*names, *cells.values()) for names, cells in rows]
            if header[-1] == "coverage":
                # Its cells are long, so they are aligned on the left.
                width = max(len(line[-1]) for line in lines)
                header, *lines = [(*line[:-1], line[-1].ljust(width)) for line in (header, *lines)]
            print(f"\n{title}")
            print_table(header, lines, left=2)


def describe(each: Judged) -> str:
    """Say in one line what was done to a book and what came of it."""
    case = each.case
    parts = [f"{case.id} ({case.variant}, {len(case.book)} rows)"]
    if case.slip:
        parts.append(case.slip + (f" in {list(case.rows)}" if case.rows else ""))
    parts.append("WRONG and sound" if each.wrong else each.verdict)
    if each.misses:
        name, (miss, half) = max(
            each.misses.items(), key=lambda item: item[1][0] / (item[1][1] or math.nan)
        )
        parts += [f"rejected {list(each.rejected)}", f"{name} off {miss:.3g} / {half:.3g}"]
    if each.message:
        parts.append(f"{list(each.doubts) or ''} {each.message[:160]}".strip())
    return " | ".join(parts)
