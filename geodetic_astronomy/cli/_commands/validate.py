"""Check every formula against an independent oracle."""

import argparse
import sys

from astropy.utils.console import ProgressBar

from geodetic_astronomy.cli._output import print_json, print_table
from geodetic_astronomy.validation import runner


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    parser.add_argument("subjects", nargs="*", metavar="SUBJECT", help="by default, all")
    parser.add_argument("--list", action="store_true", help="list the subjects and stop")


def _measure(subjects: list[str], quiet: bool) -> list[runner.CheckResult]:
    checks = runner._select(subjects)
    if sys.stderr.isatty():
        return [runner._run(check) for check in ProgressBar(checks, file=sys.stderr)]
    results = []
    for done, check in enumerate(checks):  # a log cannot redraw a bar
        if not quiet and done % 50 == 0:
            print(f"{done} of {len(checks)} checks done", file=sys.stderr, flush=True)
        results.append(runner._run(check))
    return results


def _report(results: list[runner.CheckResult]) -> None:
    rows = [
        (
            result.name,
            result.kind,
            *(f"{error.value:.3g}" for error in (result.max_error, result.rms_error, result.bound)),
            str(result.bound.unit),
            "ok" if result.passed else "FAILED",
        )
        for result in results
    ]
    print_table(("check", "kind", "worst", "rms", "bound", "unit", ""), rows, left=2)
    print("\n" + ", ".join(f"{name} {version}" for name, version in runner.versions().items()))
    failed = [result for result in results if not result.passed]
    for result in failed:
        cause = result.failure or f"{result.max_error:.3g} against {result.oracle}"
        print(f"FAILED {result.name}: {cause}")
    print(f"{len(results) - len(failed)} of {len(results)} checks passed")


def run(arguments: argparse.Namespace) -> int:
    """Run the checks; 1 if any fails."""
    if arguments.list:
        if arguments.json:
            print_json({"subjects": runner.subjects()})
        else:
            print("\n".join(runner.subjects()))
        return 0
    results = _measure(arguments.subjects, arguments.json)
    if arguments.json:
        print_json({"versions": runner.versions(), "checks": [each.as_dict() for each in results]})
    else:
        _report(results)
    return 0 if all(result.passed for result in results) else 1
