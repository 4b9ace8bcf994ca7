"""The paths of modules that released notebooks import, and that have since moved.

An old path gives the very module that took its place, and loads it only when asked for. Nothing in
this project uses them.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

#: From an old path to the present one. If the old path is now a package, it lends that its names.
FORWARDS = {
    "derivations.catalogue": "derivations.theorems.catalogue",
    "derivations.contents": "derivations.theorems.contents",
    "derivations.kernel.determinants": "derivations.kernel.sequences.determinants",
    "derivations.kernel.listings": "derivations.kernel.programs.list_samplers",
    "derivations.kernel.sequences": "derivations.kernel.sequences.families",
    "derivations.kernel.vectors": "derivations.kernel.sequences.vectors",
    "derivations.prover.signs.indices": "derivations.prover.indices",
}
_PARENTS = {old.rpartition(".")[0] for old in FORWARDS}


def attribute(package: str, name: str) -> Any:
    """What a package that lacks `name` used to have by it."""
    if f"{package}.{name}" in FORWARDS:
        return import_module(f"{package}.{name}")
    # `from package import module` asks for the attribute first, and must not load anything else.
    if package in FORWARDS and not name.startswith("_") and not _has_module(package, name):
        successor = import_module(FORWARDS[package])
        if hasattr(successor, name):
            return getattr(successor, name)
    if package in FORWARDS and name == "__all__":
        return [each for each in vars(import_module(FORWARDS[package])) if not each.startswith("_")]
    raise AttributeError(f"module {package!r} has no attribute {name!r}")


def _has_module(package: str, name: str) -> bool:
    return PathFinder.find_spec(f"{package}.{name}", sys.modules[package].__path__) is not None


class _Moved(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(FORWARDS[module.__name__])


class _WithOldNames(Loader):
    """Loads a package in the usual way, and has it answer to the names that it has lost."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._spec, self._usual = spec, spec.loader

    def exec_module(self, module: ModuleType) -> None:
        assert self._usual
        module.__loader__ = self._spec.loader = self._usual
        self._usual.exec_module(module)
        vars(module)["__getattr__"] = partial(attribute, module.__name__)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if path is None or (name not in FORWARDS and name not in _PARENTS):
            return None
        if spec := PathFinder.find_spec(name, path):
            spec.loader = _WithOldNames(spec)
            return spec
        return ModuleSpec(name, _Moved()) if name in FORWARDS else None


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
