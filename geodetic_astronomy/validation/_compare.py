"""The differences between two saved validation runs."""

import json
import math
from pathlib import Path
from typing import Any

import astropy.units as u


def read_run(path: Path) -> tuple[dict[str, str], dict[str, dict[str, Any]]]:
    """Read the output of ``validate --json``: the versions, and the checks by name."""
    try:
        run = json.loads(path.read_bytes())  # from bytes, so that a shell's UTF-16 is read too
        checks = {}
        for check in run["checks"]:
            figures = {
                key: None if check[key] is None else float(check[key])
                for key in ("max_error", "rms_error", "bound")
            }
            unit = str(u.Unit(check["unit"]))
            checks[str(check["name"])] = {**figures, "unit": unit, "passed": bool(check["passed"])}
        return {str(name): str(version) for name, version in run["versions"].items()}, checks
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise ValueError(f"{path} is not the output of validate --json: {cause}") from None


def _change(first: dict[str, Any], second: dict[str, Any]) -> float:
    """Give the larger change of the two errors, as a part of the first run's bound."""
    pairs = [(first[key], second[key]) for key in ("max_error", "rms_error")]
    if first["passed"] != second["passed"] or not u.Unit(second["unit"]).is_equivalent(
        first["unit"]
    ):
        return math.inf
    if any(None in pair for pair in pairs):
        return 0.0 if all(one == other for one, other in pairs) else math.inf
    scale = u.Unit(second["unit"]).to(first["unit"])
    moves = [
        abs(one - other * scale)
        for one, other in pairs
        if not math.isclose(one, other * scale, rel_tol=1e-6)
    ]
    return max(moves, default=0.0) / (first["bound"] or 1.0)


def compare(first: Path, second: Path, threshold: float) -> dict[str, Any]:
    """List the checks whose errors moved by more than a part of their bound, largest first."""
    (versions_a, a), (versions_b, b) = read_run(first), read_run(second)
    moved = [
        {"name": name, "change": change, "first": a[name], "second": b[name]}
        for name in a
        if name in b and (change := _change(a[name], b[name])) > threshold
    ]
    pairs = {name: [versions_a.get(name), versions_b.get(name)] for name in versions_a | versions_b}
    return {
        "versions": {name: pair for name, pair in pairs.items() if pair[0] != pair[1]},
        "compared": len(a.keys() & b.keys()),
        "moved": sorted(moved, key=lambda entry: -entry["change"]),
        "only_in_first": [name for name in a if name not in b],
        "only_in_second": [name for name in b if name not in a],
    }
