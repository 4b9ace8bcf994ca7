"""The three ways in: a function object, a file or a module, and a string."""

from __future__ import annotations

import ast
import difflib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from sampling.errors import BadInput, Unsupported
from sampling.program import files, library, limits, live, syntax
from sampling.program.classes import Class
from sampling.program.entry import read_entry
from sampling.program.modules import Loader, Module
from sampling.program.nodes import Program
from sampling.program.values import Function, Value, describe


def read(function: object, fixed: Mapping[str, int] | None = None) -> Program:
    """Read a function, a bound method or a catalogue sampler, with the names that it sees now.

    `fixed` gives integer values to some parameters, which then leave the Program. For a parameter
    that is a list it gives the length, and the Program's parameters are `name[0]`, `name[1]`, ...
    """
    with _within_limits():
        found = live.function_of(function)
        if found is None and hasattr(function, "__wrapped__"):
            raise Unsupported(f"the decorator that made a {type(function).__name__}", 1)
        if found is None:
            raise BadInput(f"expected a function written in Python, not {function!r:.80}")
        return read_entry(found, fixed or {})


def read_source(source: str, fixed: Mapping[str, int] | None = None) -> Program:
    """Read `SOURCE:FUNCTION`, from a `.py` file, a notebook or a module, running none of it."""
    place, _, name = source.strip().rpartition(":")
    if not place or not all(part.isidentifier() for part in name.strip().split(".")):
        raise BadInput(
            f"expected SOURCE:FUNCTION, such as samplers.py:polar or random:Random.normalvariate,"
            f" not {source!r}"
        )
    with _within_limits():
        try:
            module = _open(place.strip())
        except (OSError, RuntimeError) as error:
            raise BadInput(f"cannot read {place}: {error}") from None
        return read_entry(_find(module, name.strip()), fixed or {})


def read_text(
    text: str, name: str, fixed: Mapping[str, int] | None = None, module: str | None = None
) -> Program:
    """Read the function `name` from text, which stands in for `module` if that is given."""
    with _within_limits():
        loader = Loader()
        path = loader.find(module) if module else None
        folder = path if path and path.is_dir() else None
        scope = Module(files.normalise(text), module or "the text", loader, module or "", folder)
        if path:
            loader.loaded[path.resolve()] = scope
        return read_entry(_find(scope, name), fixed or {})


@contextmanager
def _within_limits() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise BadInput(
            "the sampler, with its calls and constants, is nested too deeply: the limits are"
            f" {limits.NESTING} levels and {limits.CALL_DEPTH} calls"
        ) from None


def _open(place: str) -> Module:
    path = Path(place).expanduser()
    is_name = all(part.isidentifier() for part in place.split("."))
    if is_name and not path.is_file() and path.suffix.lower() not in (".py", ".ipynb"):
        loader = Loader([Path.cwd()])
        found = loader.find(place)
        if found is None or not (found.is_dir() or found.suffix == ".py"):
            raise BadInput(f"there is no file `{place}`, and no Python source of such a module")
        return loader.load(found, place)
    if not path.exists():
        near = [each.name for each in path.parent.glob("*") if each.suffix in (".py", ".ipynb")]
        raise BadInput(f"there is no file {place}{_suggest(path.name, near)}")
    if path.is_dir():
        raise BadInput(f"{place} is a folder: name a .py file or a notebook in it")
    folder = path.resolve().parent
    packages: list[str] = []
    root = folder
    while (root / "__init__.py").is_file() and root != root.parent:
        packages.insert(0, root.name)
        root = root.parent
    # A file in a package may be imported from the package's root, or run from its own folder.
    loader = Loader([root], [folder])
    if path.name == "__init__.py" and packages:
        return loader.load(folder, ".".join(packages))
    return loader.load(path, ".".join([*packages, path.stem.replace(".", "_")]))


def _find(module: Module, dotted: str) -> Function:
    first, *rest = unicodedata.normalize("NFKC", dotted).split(".")
    if first not in module.bindings and "*" not in module.bindings:
        raise _missing(module.label, first, module.tree.body)
    line = module.bindings[first][-1].statement.lineno if first in module.bindings else 1
    value: Value = module.lookup(first, line)
    for name in rest:
        if isinstance(value, Class):
            if not any(name in each.bindings for each in value.lineage()):
                raise _missing(f"the class `{value.node.name}`", name, value.node.body)
            value = value.instance()
        value = library.member(module, value, name, line)
    if isinstance(value, Class):
        raise BadInput(f"`{dotted}` is a class: name one of its methods, as in {dotted}.sample")
    if not isinstance(value, Function):
        raise BadInput(f"`{dotted}` in {module.label} is {describe(value)}, not a Python function")
    return value


def _missing(label: str, name: str, body: list[ast.stmt]) -> BadInput:
    functions = [each.name for each in body if isinstance(each, syntax.DEFINITIONS)]
    functions += [
        f"{owner.name}.{each.name}"
        for owner in body
        if isinstance(owner, ast.ClassDef)
        for each in owner.body
        if isinstance(each, ast.FunctionDef)
    ]
    hint = _suggest(name, functions)
    if not hint and functions:
        hint = f"; it has {', '.join(functions[:8])}{', ...' * (len(functions) > 8)}"
    return BadInput(f"{label} has no function `{name}`{hint}")


def _suggest(name: str, names: Iterable[str]) -> str:
    near = difflib.get_close_matches(name, list(names), n=3)
    return f"; did you mean {' or '.join(near)}?" if near else ""
