"""Offering the public names of a package's modules, each loaded on first use.

A name is listed once, in the ``__all__`` of its module. Type checkers and editors, which run no
code, follow the imports under ``TYPE_CHECKING`` in the package's ``__init__``.
"""

import ast
import os
import pkgutil
import re
import sys
from collections.abc import Callable, Collection, Mapping
from functools import cache
from importlib import import_module
from typing import Any

_ROOT = __name__.partition(".")[0]


@cache
def _modules(package: str) -> dict[str, pkgutil.ModuleInfo]:
    """Find the modules with no leading underscore, without importing even their package."""
    folder = os.path.join(sys.modules[_ROOT].__path__[0], *package.split(".")[1:])
    return {each.name: each for each in pkgutil.iter_modules([folder]) if each.name[0] != "_"}


def _exports(package: str, module: str) -> list[str]:
    """Read a module's ``__all__`` from its source; run the module only if there is none to read."""
    path = f"{package}.{module}"
    spec: Any = _modules(package)[module].module_finder.find_spec(path, None)
    source = spec.loader.get_source(path) if hasattr(spec.loader, "get_source") else None
    listed = re.search(r"^__all__ = (\[[^]*]*\])$", source or "", re.MULTILINE)
    return ast.literal_eval(listed[1]) if listed else import_module(path).__all__


@cache
def _homes(package: str) -> dict[str, str]:
    """Give the module of each public name. Where a module has the same name, the module wins."""
    modules = _modules(package)
    return {
        name: module
        for module, found in modules.items()
        if not found.ispkg
        for name in _exports(package, module)
        if name not in modules
    }


def _hint(name: str) -> str:
    """Say where a name is that was sought in the wrong place.

    This imports nothing, since tools ask every entry of ``sys.modules`` for names while they loop.
    """
    for path in (f"{_ROOT}.{each}" for each in _modules(_ROOT)):
        if name in _homes(path) or name in getattr(sys.modules.get(path), "__all__", ()):
            return f"; it is {path}.{name}"
    return ""


def lazy_names(
    package: str, homes: Mapping[str, str] | None = None, private: Collection[str] = ()
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Make a package's ``__getattr__`` and ``__dir__``, which also supply its ``__all__``.

    The package offers its modules and all their public names or, if ``homes`` is given, those
    names from the modules that it gives. ``dir`` leaves out the ``private`` modules.
    """

    def names() -> Mapping[str, str]:
        return _homes(package) if homes is None else homes

    def attribute(name: str) -> Any:
        if name == "__all__":
            return sorted(names())
        message = f"module {package!r} has no attribute {name!r}"
        if name.startswith("_"):  # every import of a private module asks this first
            raise AttributeError(message)
        if name in _modules(package):
            return import_module(f"{package}.{name}")
        if name in names():
            return getattr(import_module(f"{package}.{names()[name]}"), name)
        raise AttributeError(message + _hint(name))

    def listing() -> list[str]:
        return sorted({*sys.modules[package].__all__, *_modules(package)} - {*private})

    return attribute, listing
