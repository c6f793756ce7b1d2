"""No module imports itself by way of others, not even inside a function or for type checkers."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import geodetic_astronomy


def import_graph(folder):
    """Give the modules that each one names. ``from package import module`` names the module."""
    paths = {
        ".".join(path.relative_to(folder.parent).with_suffix("").parts): path
        for path in folder.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in paths}
    graph = {}
    for name, path in paths.items():
        imported = graph[name.removesuffix(".__init__")] = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names} & modules
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name(
                    "." * node.level + (node.module or ""), name.rpartition(".")[0]
                )
                members = (f"{source}.{alias.name}" for alias in node.names)
                imported |= {each if each in modules else source for each in members} & modules
    return graph


def circle(folder):
    try:
        TopologicalSorter(import_graph(folder)).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_the_package_has_no_import_circle():
    assert circle(Path(geodetic_astronomy.__file__).parent) == []


@pytest.mark.parametrize(
    "way_back",
    [
        "import toy.first",
        "from toy import first",
        "from toy import name_from_first",
        "def later():\n    from toy.first import name",
        "if TYPE_CHECKING:\n    from .first import name",
    ],
)
def test_a_circle_is_found(tmp_path, way_back):
    folder = tmp_path / "toy"
    folder.mkdir()
    (folder / "__init__.py").write_text("from .first import *")
    (folder / "first.py").write_text("from toy import second")
    (folder / "second.py").write_text("import os")
    assert circle(folder) == []
    (folder / "second.py").write_text(way_back)
    assert {"toy.first", "toy.second"} <= set(circle(folder))
