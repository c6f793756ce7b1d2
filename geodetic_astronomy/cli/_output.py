"""Tables and JSON on the standard output, and the care of output files."""

import json
import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from geodetic_astronomy._core.text import aligned


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_json(document: Any) -> str:
    """Write strict JSON, in ASCII, with null for what is not a number."""
    return json.dumps(_plain(document), indent=2)


def print_json(document: Any) -> None:
    """Print `as_json`."""
    print(as_json(document))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """Print cells that are already text; the first ``left`` columns are aligned to the left."""
    print("\n".join(aligned(header, rows, [column < left for column in range(len(header))])))


def _same_file(path: Path, other: str | Path) -> bool:
    try:
        theirs = os.fstat(sys.stdin.fileno()) if other == "-" else os.stat(other)
        return path.is_file() and os.path.samestat(path.stat(), theirs)
    except OSError:  # it is not there yet, or the input is no file
        return other != "-" and path.resolve() == Path(other).resolve()


def protect(inputs: Iterable[str | None], outputs: Mapping[str, str | Path | None]) -> None:
    """Refuse a flag whose file is an input, ``-`` included, or that of another flag."""
    taken: list[str | Path] = [name for name in inputs if name]
    for flag, path in outputs.items():
        if path:
            for other in taken:
                if _same_file(Path(path), other):
                    raise ValueError(f"{flag} would overwrite {path}, which this run needs")
            taken.append(Path(path))
