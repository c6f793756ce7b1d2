"""Every command line in the README and the manual runs, and prints what is shown under it."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from geodetic_astronomy.cli import main

ROOT = Path(__file__).parents[2]
COMMAND = re.compile(r"^( *)\$ geodetic-astronomy (.*)\n((?:\1(?![$`]).*\n|\n)*)", re.MULTILINE)
EXAMPLES = [
    pytest.param(command, shown, id=f"{page.stem}: {command[:40]}")
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.rst"))]
    for _, command, shown in COMMAND.findall(page.read_text("utf-8").replace(" \\\n", " "))
]


@pytest.mark.filterwarnings("ignore:.*dubious year")
@pytest.mark.parametrize(("command", "shown"), EXAMPLES)
def test_a_command_prints_what_is_shown(command, shown, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(shlex.split(command)) == 0
    printed, flags = capsys.readouterr().out, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert printed
    assert doctest.OutputChecker().check_output(shown.strip() or "...", printed, flags), printed


def test_the_examples_are_found():
    assert len(EXAMPLES) >= 12
