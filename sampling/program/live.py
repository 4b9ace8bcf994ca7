"""The names of a function object: what they hold now, traced back to the text that defines them."""

from __future__ import annotations

import ast
import contextlib
import inspect
import linecache
import math
import random
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from importlib.util import resolve_name
from types import FunctionType, MethodType, ModuleType
from typing import Any

from sampling.errors import BadInput, Unsupported
from sampling.program import constants, definitions, library, limits, origin, syntax
from sampling.program.evaluate import evaluate
from sampling.program.modules import Loader, Module
from sampling.program.nodes import Expression, Number
from sampling.program.traits import FLOAT, NUMPY, TRUTH, marked
from sampling.program.values import (
    External,
    Function,
    Generator,
    Kind,
    Method,
    Namespace,
    Plain,
    Scope,
    Unknown,
    Value,
    Vector,
)

_LIBRARIES = "math builtins numpy numpy.random random scipy.special operator numbers itertools"


def function_of(thing: object) -> Function | None:
    """A function, a bound method or a catalogue Sampler. No other wrapper is looked through."""
    homes = [kind.__module__ for kind in type(thing).__mro__]
    if library.DECORATOR_MODULE in homes and homes[0].startswith("sampling."):
        thing = getattr(thing, "__wrapped__", None)
    if isinstance(thing, MethodType) and isinstance(thing.__func__, FunctionType):
        return replace(_function(thing.__func__), receiver=_Instance(thing.__self__))
    return _function(thing) if isinstance(thing, FunctionType) else None


def _function(function: FunctionType) -> Function:
    node, tree, text = origin.find(function)
    scope = _Globals(function.__globals__, function, tree)
    code, positional = function.__code__, function.__defaults__ or ()
    names = reversed(code.co_varnames[: code.co_argcount])
    live = dict(zip(names, reversed(positional), strict=False)) | (function.__kwdefaults__ or {})
    written = syntax.defaults(node)
    defaults = []
    for name, thing in live.items():
        try:
            candidates = [written[name]] if name in written else []
            defaults.append((name, scope.traced(name, thing, candidates, node.lineno)))
        except Unsupported as error:
            defaults.append((name, Unknown(error.construct)))
    return Function(node, scope, text.split("\n"), tuple(defaults))


class _Globals(Scope, Namespace):
    def __init__(
        self,
        names: dict[str, Any],
        function: FunctionType | None = None,
        tree: ast.Module | None = None,
    ) -> None:
        self.names, self.function, self.tree = names, function, tree
        self._values: dict[str, Value] = {}
        self._pending: set[str] = set()
        self._file: Module | None = None

    def lookup(self, name: str, line: int) -> Value:
        if name in self._pending:
            raise Unsupported(f"`{name}`, which is defined by itself,", line)
        if name not in self._values:
            self._pending.add(name)
            try:
                self._values[name] = self._look_up(name, line)
            finally:
                self._pending.remove(name)
        return self._values[name]

    def attribute(self, name: str, line: int) -> Value:
        if name not in self.names and self.names.get("__name__") == "sampling":
            catalogue = self.names["__getattr__"]("CATALOGUE")
            if name in catalogue:  # the package hands these out through a `__getattr__`
                return _convert(name, catalogue[name], line)
        if name not in self.names and "__path__" in self.names:
            return self.module(name, 1, line)
        if name not in self.names:
            raise Unsupported(f"`{name}`, which its module does not define,", line)
        return self.lookup(name, line)

    def module(self, name: str, level: int, line: int) -> Value:
        try:
            dotted = resolve_name("." * level + name, self.names.get("__package__"))
        except ImportError:
            raise Unsupported("a relative import from outside a package", line) from None
        if dotted in sys.modules:
            return _convert(dotted, sys.modules[dotted], line)
        return Loader().module(dotted, line)

    def traced(self, name: str, thing: object, candidates: Iterable[ast.expr], line: int) -> Value:
        """The first of these definitions that gives the live value, or else the value itself."""
        value = _convert(name, thing, line)
        if isinstance(value, Expression | Vector):
            for candidate in candidates:
                with contextlib.suppress(Unsupported, BadInput):
                    if _agree(defined := constants.read(self, [], candidate), value, thing):
                        return defined
        return value

    def _look_up(self, name: str, line: int) -> Value:
        function = self.function
        if function and self.tree and name in function.__code__.co_freevars:
            return self._enclosed(function, self.tree, name, line)
        if name not in self.names:
            known: Mapping[str, object] = getattr(function, "__builtins__", {})
            if name not in known:
                raise Unsupported(f"the name `{name}`, which is not defined,", line)
            return _convert(name, known[name], line)
        thing = self.names[name]
        filename = self.names.get("__file__")
        in_file = isinstance(filename, str) and filename.endswith(".py")
        if function and function.__code__.co_filename != filename:
            in_file = False
        text = origin.text_of(str(filename), self.names) if in_file else ""
        trees = [origin.parse(text, str(filename))] if text else list(self._cells())
        if any(name in _declared_global(tree) for tree in trees):
            raise Unsupported(f"`{name}`, which is assigned through `global`,", line)
        value = _convert(name, thing, line)
        if not isinstance(value, Expression | Vector):
            return value
        if not text:
            return self.traced(name, thing, _definitions(name, trees), line)
        if self._file is None:
            dotted = f"{self.names.get('__package__') or ''}._".lstrip(".")
            self._file = Module(text, str(filename), Loader(), dotted)
        defined = self._file.lookup(name, line)
        if not _agree(defined, value, thing):
            raise Unsupported(
                f"`{name}`, which no longer has the value that its file gives it,", line
            )
        return defined

    def _enclosed(self, function: FunctionType, tree: ast.Module, name: str, line: int) -> Value:
        if name in definitions.declared(tree, ast.Nonlocal):
            raise Unsupported(f"`{name}`, which is assigned through `nonlocal`,", line)
        cell = (function.__closure__ or ())[function.__code__.co_freevars.index(name)]
        try:
            thing = cell.cell_contents
        except ValueError:
            raise Unsupported(f"`{name}`, which has no value yet,", line) from None
        start = function.__code__.co_firstlineno
        around = [
            ast.Module(node.body, [])
            for node in ast.walk(tree)
            if isinstance(node, ast.FunctionDef) and node.lineno < start <= (node.end_lineno or 0)
        ]
        return self.traced(name, thing, _definitions(name, around[::-1]), line)

    def _cells(self) -> Iterator[ast.Module]:
        """The cells that have been run, the latest first."""
        history = self.names.get("_ih")
        texts = [text for text in history if type(text) is str] if type(history) is list else []
        # Cells that are run silently are left out of the history, but not out of this cache.
        cached = [
            name for name in linecache.cache if "ipykernel_" in name or "ipython-input" in name
        ]
        texts = [
            origin.text_of(name) for name in cached if not name.endswith("launcher.py")
        ] + texts
        for text in dict.fromkeys(reversed(texts)):
            with contextlib.suppress(BadInput):
                yield origin.parse(text, "a cell")
        if self.tree:
            yield self.tree


class _Instance(Namespace):
    def __init__(self, thing: object) -> None:
        self.thing = thing

    def attribute(self, name: str, line: int) -> Value:
        found = inspect.getattr_static(self.thing, name, None)
        own = name in getattr(self.thing, "__dict__", {})
        if not isinstance(type(self.thing).__getattribute__, FunctionType):
            if found is random.Random.random or found is random.SystemRandom.random:
                return Method(Generator("random"), name)
            if isinstance(found, staticmethod) and isinstance(found.__func__, FunctionType):
                return _function(found.__func__)
            if isinstance(found, FunctionType) and not own:
                return replace(_function(found), receiver=self)
            if generator := _generator(found):
                return generator
        raise Unsupported(f"`self.{name}`, which is neither a method nor a generator,", line)


class _Library(Namespace):
    """A module such as `math` as it is now, in case something in it has been replaced."""

    def __init__(self, module: ModuleType) -> None:
        self.module, self.library_name = module, module.__name__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Library) and other.module is self.module

    def attribute(self, name: str, line: int) -> Value:
        dotted = f"{self.module.__name__}.{name}"
        if not hasattr(self.module, name):
            raise Unsupported(f"`{dotted}`, which does not exist,", line)
        return _convert(dotted, getattr(self.module, name), line)


def _convert(name: str, thing: Any, line: int) -> Value:
    if thing is None or type(thing) is str:
        return Plain(thing)
    if isinstance(thing, ModuleType):
        return _Library(thing) if library.is_external(thing.__name__) else _Globals(vars(thing))
    if (known := _number(thing) or _generator(thing) or _library_function(thing)) is not None:
        return known
    kinds: dict[str, Kind] = {"builtins.list": "list", "builtins.tuple": "tuple"}
    kinds["numpy.ndarray"] = "array"
    kind = kinds.get(f"{type(thing).__module__}.{type(thing).__name__}")
    if kind and getattr(thing, "ndim", 1) == 1 and len(thing) <= limits.ITEMS:
        return Vector(tuple(_convert(name, item, line) for item in thing), kind, shared=True)
    if (function := function_of(thing)) is not None:
        return function
    raise Unsupported(f"`{name}`, of the type {type(thing).__name__},", line)


def _number(thing: Any) -> Value | None:
    from_numpy = type(thing).__module__ == "numpy" and type(thing).__name__ in ("float64", "int64")
    if type(thing) not in (bool, int, float) and not from_numpy:
        return None
    for dotted, value in library.CONSTANTS.items():
        module, _, name = dotted.partition(".")
        if thing is getattr(sys.modules.get(module), name, None) and (
            isinstance(value, Plain) or (isinstance(value, Expression) and evaluate(value) == thing)
        ):
            return value
    traits = [NUMPY] * from_numpy + [TRUTH] * isinstance(thing, bool)
    if not isinstance(thing, float):
        fits = abs(int(thing)) < 10**limits.LITERAL_DIGITS
        return marked(Number(Fraction(int(thing))), *traits) if fits else None
    if not math.isfinite(thing):
        return None if math.isnan(thing) else Plain(float(thing))
    return marked(Number(Fraction(repr(float(thing)))), FLOAT, *traits)


def _generator(thing: object) -> Generator | None:
    for dotted, flavour in library.GENERATORS.items():
        module, _, name = dotted.rpartition(".")
        if type(thing) is getattr(sys.modules.get(module), name, None):
            if any(map(callable, getattr(thing, "__dict__", {}).values())):
                return None
            # `random.gauss` and `np.random.rand` are methods of one shared instance each.
            shared = thing is getattr(sys.modules[module].random, "__self__", None)
            return Generator(flavour, None if shared else f"made at {id(thing)}")
    return None


def _library_function(thing: object) -> Value | None:
    name = getattr(thing, "__name__", None) if callable(thing) else None
    if not isinstance(name, str):
        return None
    if generator := _generator(getattr(thing, "__self__", None)):
        return Method(generator, name)
    for module in _LIBRARIES.split():
        if getattr(sys.modules.get(module), "__dict__", {}).get(name) is thing:
            home = thing.__globals__["__name__"] if isinstance(thing, FunctionType) else module
            if library.is_external(home):
                return External(f"{module}.{name}")
    return None


@lru_cache(maxsize=256)
def _declared_global(tree: ast.Module) -> set[str]:
    return definitions.declared(tree, ast.Global)


def _definitions(name: str, trees: Iterable[ast.Module]) -> Iterator[ast.expr]:
    for tree in trees:
        for statement in reversed(tree.body):
            if (node := definitions.definition(statement, name)) is not None:
                yield node


def _agree(defined: Value, live: Value, thing: Any) -> bool:
    if isinstance(defined, Vector) and isinstance(live, Vector):
        return (defined.kind, len(defined.items)) == (live.kind, len(live.items)) and all(
            map(_agree, defined.items, live.items, thing)
        )
    if not isinstance(defined, Expression) or not isinstance(live, Expression):
        return defined == live
    try:
        value = evaluate(defined)
    except (ArithmeticError, ValueError):
        return False
    # NumPy's functions may round differently from those of `math` in the last place.
    slack = 4 * math.ulp(value) if type(thing).__module__ == "numpy" else 0
    return abs(value - float(thing)) <= slack
