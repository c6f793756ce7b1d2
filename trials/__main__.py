"""Reduce simulated field books, clean and spoiled, and count how often the verdict is right."""

import argparse

from trials._designs import METHODS, SHAPES
from trials.cases import FAMILIES, make_case
from trials.judging import run_trial
from trials.report import describe, print_tables


def main() -> None:
    """Run the trial, or show one of its books."""
    parser = argparse.ArgumentParser(prog="python -m trials", description=__doc__)
    add = parser.add_argument
    add("--books", type=int, default=10, help="for each method, shape and family (default: 10)")
    for name, choices in (("method", METHODS), ("shape", SHAPES), ("family", FAMILIES)):
        add(f"--{name}", nargs="+", choices=choices, default=choices)
    add("--jobs", type=int, default=1, help="the number of processes")
    add("--list", action="store_true", help="also print a line for each case that went badly")
    add("--show", metavar="ID", help="only print the book of this case, as CSV")
    given = parser.parse_args()
    if min(given.books, given.jobs) < 1:
        parser.error("--books and --jobs must be at least 1")
    if given.show:
        try:
            case = make_case(given.show)
        except ValueError as error:
            parser.error(str(error))
        truth = ", ".join(f"{name} {value:.7f}" for name, value in case.book.truth.items())
        slip = f"{case.slip or 'no slip'} {list(case.rows) or ''}".strip()
        print(case.book.stating(note=f"{case.id}; {slip}; the truth is {truth}").csv(), end="")
        return
    cases = run_trial(
        given.books,
        methods=given.method,
        shapes=given.shape,
        families=given.family,
        jobs=given.jobs,
    )
    if given.list:
        print(*(describe(each) for each in cases if each.bad), sep="\n")
    print_tables(cases)


if __name__ == "__main__":
    main()
