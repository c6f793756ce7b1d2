"""A program written against a release keeps working. Each record is one release: never edit it."""

import argparse
import runpy
from pathlib import Path
from types import ModuleType

import pytest

HERE = Path(__file__).parent
TOOL = runpy.run_path(str(HERE.parents[1] / "tools" / "record_interface.py"))
RECORDS = sorted((HERE / "interfaces").glob("*.txt"))


def entries(record):
    """Read a record as {(heading, name): description}. A heading is an entry too."""
    found = {}
    for line in record.splitlines():
        if line.startswith("["):
            heading = line
            found[heading, ""] = ""
        elif line and not line.startswith("#"):
            name, _, description = line.partition(" ")
            found[heading, name] = description
    return found


def parameters(signature):
    """Give the positional names, those usable as keywords, the required ones, and any * and **."""
    words = [word for word in signature.partition("(")[2][:-1].split(", ") if word]
    star = next((i for i, word in enumerate(words) if word[0] == "*"), len(words))
    slash = words.index("/") if "/" in words else 0

    def names(words):
        return [word.rstrip("=") for word in words if word[0] not in "*/"]

    required = {name for name in names(words) if name in words}
    variadic = {word.count("*") for word in words if word[0] == "*" and word != "*"}
    return names(words[:star]), set(names(words[slash:])), required, variadic


def takes_the_same_calls(then, now):
    positional, *sets = parameters(then)
    positional_now, *sets_now = parameters(now)
    (keywords, required, variadic), (keywords_now, required_now, variadic_now) = sets, sets_now
    # A new positional would take a value from *args, and a new field breaks a tuple's unpacking.
    fixed = 1 in variadic or then.startswith("tuple")
    return (
        positional == (positional_now if fixed else positional_now[: len(positional)])
        and keywords <= keywords_now
        and required >= required_now
        and variadic <= variadic_now
        and (now.startswith("tuple") or not then.startswith("tuple"))
    )


def takes_the_same_words(then, now):
    (nargs, *rest), (nargs_now, *rest_now) = then.split(), now.split()
    wider = {"nargs=1": "?+*", "nargs=?": "*", "nargs=+": "*"}.get(nargs, "")
    return (
        (nargs == nargs_now or nargs_now[-1] in wider)
        and ("required" in rest or "required" not in rest_now)
        and (
            "choices:" not in rest_now
            or ("choices:" in rest and set(rest) - {"required"} <= set(rest_now))
        )
    )


def compatible(then, now):
    if then.startswith("nargs="):
        return takes_the_same_words(then, now)
    if then.endswith(")") and now.endswith(")"):
        return takes_the_same_calls(then, now)
    if then.startswith("keys:"):
        return set(then.split()) <= set(now.split())
    return then == now or (then == "class" and now.endswith(")"))


def breaks(old_record, new_record):
    """List what a program that ran against the old record would stumble on."""
    old, new = entries(old_record), entries(new_record)
    found = []
    for key, then in old.items():
        if key not in new:
            found.append(f"{' '.join(key)} is gone")
        elif not compatible(then, new[key]):
            found.append(f"{' '.join(key)} was {then!r} and is now {new[key]!r}")
    for (heading, name), now in new.items():
        if (heading, "") in old and (heading, name) not in old and "required" in now.split()[1:2]:
            found.append(f"{heading} {name} is new and required")
    return found


def test_every_released_interface_holds():
    assert RECORDS
    today = TOOL["record"]()
    found = [f"{path.stem}: {each}" for path in RECORDS for each in breaks(path.read_text(), today)]
    assert not found, "\n".join(found)


MODULE = """
from dataclasses import dataclass
from typing import NamedTuple
SYSTEMS = {"old": 1, "new": 2}
def dip(height, radius=1, *, model="a"): ...
def mean(*values, **options): ...
class Place(NamedTuple):
    ra: float
    dec: float
@dataclass
class Air:
    pressure: float
    @property
    def density(self): ...
    @classmethod
    def standard(cls, elevation): ...
class Table:
    def __init__(self): self.rows = []
    def find(self, name): ...
__all__ = ["Air", "Place", "SYSTEMS", "Table", "dip", "mean"]
"""
COMMAND = """
commands = parser.add_subparsers()
add = commands.add_parser("time").add_argument
add("date")
add("--scale", choices=["utc", "tt"])
add("--site", required=True)
add("--json", action="store_true")
"""


def record_of(source):
    module, parser = ModuleType("geodetic_astronomy"), argparse.ArgumentParser(prog="ga")
    module.parser = parser
    exec(compile(source.read_text(), source, "exec"), vars(module))
    return "\n".join([*TOOL["describe_module"](module), *TOOL["describe_command"](parser)])


@pytest.fixture
def breaks_after(tmp_path):
    """Edit a small package, and compare its records before and after."""

    def compare(old, new):
        source = MODULE + COMMAND
        assert old in source
        (tmp_path / "then.py").write_text(source)
        (tmp_path / "now.py").write_text(source.replace(old, new))
        return breaks(record_of(tmp_path / "then.py"), record_of(tmp_path / "now.py"))

    return compare


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("__all__ = [", 'G = 1\n__all__ = ["G", '),
        ('"new": 2', '"new": 2, "newer": 3'),
        ("radius=1, *", "radius=1, k=0, *, unit=None"),
        ("radius=1, *,", "radius=1,"),
        ("(height,", "(height=0,"),
        ("pressure: float", "pressure: float\n    humidity: float = 0"),
        ('"tt"]', '"tt", "tai"]'),
        (", required=True", ""),
        ('add("date")', 'add("date", nargs="?"); add("--zone"); add("more", nargs="*")'),
        ('add("date")', 'add("date"); commands.add_parser("plan").add_argument("site")'),
    ],
)
def test_an_addition_passes(breaks_after, old, new):
    assert breaks_after(old, new) == []


@pytest.mark.parametrize(
    ("old", "new", "culprit"),
    [
        ('"dip", ', "", "dip is gone"),
        ('"old": 1, ', "", "SYSTEMS"),
        ("height", "h", "dip"),
        ("model=", "theory=", "dip"),
        ("height, radius=1", "radius=1, height=0", "dip"),
        ("radius=1, *", "*, radius=1", "dip"),
        ("height,", "height, /,", "dip"),
        ("radius=1", "radius", "dip"),
        ("*, model", "*, unit, model", "dip"),
        (", **options", "", "mean"),
        ("*values", "first=0, *values", "mean"),
        ("dec: float", "dec: float\n    distance: float = 0", "Place"),
        ("class Place(NamedTuple)", "@dataclass\nclass Place", "Place"),
        ("pressure", "p", "Air.pressure is gone"),
        ("    @property\n", "", "Air.density"),
        ("elevation", "h", "Air.standard"),
        ("self.rows", "self._rows", "Table.rows is gone"),
        ("find", "search", "Table.find is gone"),
        ('"time"', '"clock"', "ga time]"),
        ('add("date")', "", "<1> is gone"),
        ("--scale", "--timescale", "--scale is gone"),
        ('"utc", ', "", "--scale"),
        ('"--scale",', '"--scale", required=True,', "--scale"),
        ('"--site",', '"--site", choices=["a"],', "--site"),
        (', action="store_true"', "", "--json"),
        ('add("date")', 'add("date"); add("--zone", required=True)', "--zone is new and required"),
    ],
)
def test_a_removal_or_a_change_fails(breaks_after, old, new, culprit):
    assert culprit in "\n".join(breaks_after(old, new))
