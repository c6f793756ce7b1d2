"""Write the pages that come from the code: the reference and the accuracy tables."""

import pkgutil
import shutil
from collections import defaultdict
from importlib import import_module
from pathlib import Path
from typing import Any

import geodetic_astronomy
from geodetic_astronomy.validation import runner
from geodetic_astronomy.validation._check import dotted_path


def heading(text: str, rule: str = "=") -> str:
    """Underline a title."""
    return f"{text}\n{rule * len(text)}\n\n"


def table(header: list[str], rows: list[list[str]]) -> str:
    """Make a list table."""
    lines = [".. list-table::", "   :header-rows: 1", ""]
    for first, *rest in [header, *rows]:
        lines += [f"   * - {first}", *(f"     - {cell}" for cell in rest)]
    return "\n".join(lines) + "\n\n"


def escaped(text: str) -> str:
    """Keep plain text from being read as markup."""
    return "".join(f"\\{c}" if c in "\\*|`_" else c for c in text)


def figures(results: list[runner.CheckResult]) -> str:
    """Tabulate some checks."""
    rows = [
        [
            escaped(f"{result.name.partition('.')[2]} ({result.kind})"),
            escaped(result.oracle),
            escaped(result.domain),
            f"{result.max_error:.2g}",
            f"{result.rms_error:.2g}",
        ]
        for result in results
    ]
    return table(["Check", "Oracle", "Domain", "Worst", "RMS"], rows)


def write_reference(folder: Path) -> None:
    """Write a page for each public module."""
    folder.mkdir(parents=True)
    for found in pkgutil.walk_packages(geodetic_astronomy.__path__, "geodetic_astronomy."):
        if "._" in found.name or ".checks" in found.name:
            continue
        if import_module(found.name).__all__:
            short = found.name.partition(".")[2]
            page = heading(short) + f".. automodule:: {found.name}\n   :members:\n"
            (folder / f"{short}.rst").write_text(page, "utf-8")


def write_accuracy(folder: Path, results: list[runner.CheckResult]) -> None:
    """Write a page for each subject."""
    folder.mkdir(parents=True)
    subjects = defaultdict(list)
    for result in results:
        subjects[result.name.partition(".")[0]].append(result)
    for subject, members in subjects.items():
        page = heading(subject.replace("_", " ").capitalize()) + figures(members)
        (folder / f"{subject}.rst").write_text(page, "utf-8")


def setup(app: Any) -> dict[str, bool]:
    """Run the checks, and put their figures into the pages and the reference entries."""
    checks = runner._select()
    results = [runner._run(check) for check in checks]
    by_function = defaultdict(list)
    for check, result in zip(checks, results, strict=True):
        for function in check.functions:
            by_function[dotted_path(function)].append(result)

    def add_figures(app: Any, what: str, name: str, obj: Any, options: Any, lines: list) -> None:
        if name in by_function:
            lines += ["", ".. rubric:: Measured error", "", *figures(by_function[name]).split("\n")]

    folder = Path(app.srcdir) / "generated"
    shutil.rmtree(folder, ignore_errors=True)
    write_reference(folder / "reference")
    write_accuracy(folder / "accuracy", results)
    app.connect("autodoc-process-docstring", add_figures, priority=900)
    return {"parallel_read_safe": True}
