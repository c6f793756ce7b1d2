"""Every public name is reached as ``ga.subpackage.name``, by programs and by type checkers."""

import ast
import compileall
import pickle
import pkgutil
import re
import shutil
import subprocess
import sys
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest

import geodetic_astronomy as ga

ROOT = Path(ga.__file__).parent
PUBLIC = [each.name for each in pkgutil.iter_modules([str(ROOT)]) if each.name[0] != "_"]


def modules_of(subpackage):
    paths = sorted((ROOT / subpackage).glob("[!_]*.py"))
    return {path.stem: import_module(f"{ga.__name__}.{subpackage}.{path.stem}") for path in paths}


every_subpackage = pytest.mark.parametrize("name", [name for name in PUBLIC if modules_of(name)])


def run(program, **options):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, **options)
    assert done.returncode == 0, done.stderr.decode()


def typed_imports(package):
    """Give what a type checker reads in a package's __init__, one statement for each name."""
    tree = ast.parse(Path(package.__file__).read_text("utf-8"))
    blocks = [each for each in tree.body if isinstance(each, ast.If)]
    (block,) = [each for each in blocks if ast.unparse(each.test) == "TYPE_CHECKING"]
    return {
        f"from {'.' * line.level}{line.module} import {ast.unparse(alias)}"
        for line in block.body
        for alias in line.names
    }


@every_subpackage
def test_a_subpackage_offers_the_names_of_its_modules(name):
    package, modules = getattr(ga, name), modules_of(name)
    names = {key: getattr(module, key) for module in modules.values() for key in module.__all__}
    expected = names | modules  # the module wins
    assert dir(package) == sorted(expected)
    assert [key for key, thing in expected.items() if getattr(package, key) is not thing] == []
    starred = {}
    exec(f"from {package.__name__} import *", starred)
    assert starred.keys() - {"__builtins__"} == names.keys() - modules.keys()


@every_subpackage
def test_no_name_hides_another(name):
    modules = modules_of(name)
    counts = Counter(key for module in modules.values() for key in module.__all__)
    assert [key for key, count in counts.items() if count > 1] == []
    released = {"annual_precession", "day_numbers", "light_time", "precession_rates"}
    assert counts.keys() & modules.keys() <= released, "a module hides these: rename one of the two"


@every_subpackage
def test_type_checkers_see_the_same_names(name):
    wanted = set()
    for stem, module in modules_of(name).items():
        if stem in module.__all__:
            wanted |= {f"from .{stem} import {x} as {x}" for x in module.__all__ if x != stem}
        else:
            wanted.add(f"from .{stem} import *")
    found = typed_imports(getattr(ga, name))
    edits = [f"add:    {line}" for line in sorted(wanted - found)]
    edits += [f"remove: {line}" for line in sorted(found - wanted)]
    assert not edits, "\n".join([f"Under TYPE_CHECKING in {name}/__init__.py,", *edits])


def test_type_checkers_see_the_front_door():
    wanted = {f"from {ga.__name__}.{home} import {name}" for name, home in ga._HOMES.items()}
    wanted |= {f"from {ga.__name__} import {x} as {x}" for x in PUBLIC if x != "frames"}
    assert typed_imports(ga) == wanted
    assert set(ga.__all__) == {*ga._HOMES, "__version__", "frames"}


@every_subpackage
def test_the_map_of_a_subpackage_names_each_module(name):
    mapped = set(re.findall(r"(?<!`)`(\w+)`", getattr(ga, name).__doc__))
    assert mapped == modules_of(name).keys(), f"mend the docstring of {name}/__init__.py"


def test_the_package_lists_and_maps_its_subpackages():
    assert dir(ga) == sorted({*ga.__all__, *PUBLIC})
    assert sorted(re.findall(r"^`(\w+)`", ga.__doc__, re.MULTILINE)) == PUBLIC
    assert "time" not in ga.__all__  # "import *" would hide the standard library's


@pytest.mark.parametrize(
    ("package", "name", "ending"),
    [
        (ga, "refraction_bennett", "it is geodetic_astronomy.corrections.refraction_bennett"),
        (ga, "Horizon", "it is geodetic_astronomy.frames.Horizon"),
        (ga, "NoSolutionError", "it is geodetic_astronomy.exceptions.NoSolutionError"),
        (ga.time, "delta_t", "it is geodetic_astronomy.earth.delta_t"),
        (ga.time, "astrology", "'geodetic_astronomy.time' has no attribute 'astrology'"),
        (ga.sphere, "np", "has no attribute 'np'"),
    ],
)
def test_a_name_sought_in_the_wrong_place(package, name, ending):
    with pytest.raises(AttributeError, match=f"{ending}$"):
        getattr(package, name)


def test_pickles_name_the_defining_module():
    assert b"corrections.refraction_formulas" in pickle.dumps(ga.corrections.refraction_bennett)
    assert pickle.loads(pickle.dumps(ga.sphere.Horizontal(1, 2))) == (1, 2)


def test_nothing_is_loaded_before_it_is_used():
    run("""
import sys
import geodetic_astronomy as ga
def loaded():
    return {name.partition(".")[2] for name in sys.modules if name.startswith(ga.__name__)}
before = loaded()
assert not hasattr(ga, "astrology") and "determinations" in dir(ga)
assert loaded() == before
assert "latitude_talcott" in dir(ga.determinations)
assert loaded() == before | {"determinations"}
ga.determinations.latitude_talcott
assert "determinations.latitude_pairs" in loaded() and "determinations.frost" not in loaded()
assert "corrections.annual_precession" not in loaded()
assert type(ga.corrections.annual_precession) is type(ga)
""")


def test_the_names_are_found_without_the_source(tmp_path):
    """A frozen application ships only byte code."""
    copy = tmp_path / ga.__name__
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns("__pycache__", "checks"))
    compileall.compile_dir(copy, legacy=True, quiet=1)
    for path in copy.rglob("*.py"):
        path.unlink()
    program = """
import geodetic_astronomy as ga
assert ga.__file__.endswith(".pyc")
assert ga.time.julian_day is ga.time.calendars.julian_day
assert "solve_triangle" in dir(ga.sphere)
"""
    run(program, cwd=tmp_path)
