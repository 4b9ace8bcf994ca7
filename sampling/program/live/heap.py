"""A Machine whose modules are those that have been imported, as they are now.

One real object has one Thing. It is made outside the journal, as if it had always been there.
"""

from __future__ import annotations

import gc
import importlib.util
import math
import sys
from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from types import FunctionType, MethodType, ModuleType
from typing import Any

from sampling.errors import BadInput, Unsupported
from sampling.program import limits
from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Exit
from sampling.program.interpreter.values import (
    MISSING,
    Foreign,
    Module,
    Thing,
    Unknown,
    Value,
)
from sampling.program.library import policy
from sampling.program.library.loading import Loader
from sampling.program.live import recognising
from sampling.program.live.spelling import Speller, Trail

#: How many objects are taken in, and how many are searched for what an unknown one holds.
_MOST_OBJECTS = 100_000
#: How many constants, each defined by the next, are traced without loading their module.
_MOST_DEPTH = 3
_NAMED = {3.141592653589793: "pi", 2.718281828459045: "e", 6.283185307179586: "tau"}


class Live(Loader):
    def __init__(self, depth: int = 0) -> None:
        super().__init__()
        #: Whether CPython's `random.py` is read as a user's module is.
        self.reads_random = False
        #: What closures and arrays share, by the id of the real cell or of the memory's owner.
        self.cells: dict[int, dict[Any, Value]] = {}
        self.buffers: dict[int, Any] = {}
        self._depth, self._count = depth, 0
        #: Each with its real object, which must not die and leave its id to another.
        self._made: dict[int, tuple[object, Value]] = {}
        self._namespaces: dict[int, Module] = {}
        self._unfilled: deque[Callable[[], object]] = deque()
        self._filling = False

    @abstractmethod
    def convert(self, thing: Any, trail: Trail) -> Value:
        """For an object that has not been seen before. Unsupported, if it is not understood."""

    @cached_property
    def speller(self) -> Speller:
        return Speller(type(self)(self._depth + 1) if self._depth < _MOST_DEPTH else None)

    # Modules.

    def imported(self, dotted: str, level: int, by: Module) -> Value:
        name = dotted
        if level and not by.prelude:
            try:
                name = importlib.util.resolve_name("." * level + dotted, by.package)
            except ImportError:
                name = ""
        if by.prelude or name not in sys.modules or policy.is_reflective(name):
            return super().imported(dotted, level, by)
        return self.value(sys.modules[name], self.trail({}, name))

    def module_of(self, names: dict[str, Any]) -> Module:
        if id(names) not in self._namespaces:
            name, package = (
                text if type(text := names.get(key)) is str else ""
                for key in ("__name__", "__package__")
            )
            module = self._namespaces[id(names)] = Module(name)
            module.source = lambda key: self.value(names.get(key, MISSING), self.trail(names, key))
            module.package, module.folder = package, Path() if "__path__" in names else None
            self.modules.append(module)
        return self._namespaces[id(names)]

    def _visible(self, dotted: str) -> Value:
        """A library's member as it is now."""
        owner, _, name = dotted.rpartition(".")
        names = recognising.names_of(owner)
        if policy.is_reflective(dotted) or recognising.library_of(names) is None:
            return super()._visible(dotted)
        if (thing := names.get(name, MISSING)) is MISSING and owner == "sampling":
            thing = getattr(sys.modules[owner], name, MISSING)
        if thing is MISSING:
            return super()._visible(dotted) if "__getattr__" in names else MISSING
        # `sys.stdout` and the like have no names of their own, and may have been redirected.
        if policy.is_quiet(dotted, False) and dotted.startswith("sys."):
            return self.library(dotted)
        return self.value(thing, self.trail(names, name))

    def is_library(self, names: dict[str, Any]) -> bool:
        library = recognising.library_of(names)
        return library is not None and not (library == "random" and self.reads_random)

    def trail(self, names: dict[str, Any], name: str = "") -> Trail:
        """That of a module's variable."""
        return Trail(
            names, (name,), lambda: self.speller.assigned(names, name), lambda m: m.module_of(names)
        )

    # Objects.

    def value(self, thing: Any, trail: Trail) -> Value:
        kind = type(thing)
        if kind is str or any(thing is each for each in (None, MISSING, ..., NotImplemented)):
            return thing
        self._count += 1
        if kind is bool or kind is int or kind is float or recognising.is_numpy_number(kind):
            return self._number(thing, trail)
        if id(thing) not in self._made:
            filling, self._filling = self._filling, True
            try:
                self._made.setdefault(id(thing), (thing, self._object(thing, trail)))
                while self._unfilled and not filling:
                    self._unfilled.popleft()()
            finally:
                self._filling = filling
        return self._made[id(thing)][1]

    def values(self, things: Iterable[object], trail: Trail) -> tuple[Value, ...]:
        return tuple(self.value(each, trail.item(i)) for i, each in enumerate(list(things)))

    def later(self, fill: Callable[[], object]) -> None:
        """Fill a Thing once it is known as its object's, so that objects can hold one another."""
        self._unfilled.append(fill)

    def _number(self, x: Any, trail: Trail) -> Value:
        if type(x) is int and x.bit_length() > limits.INTEGER_BITS:
            return self.unknown("a very long integer")
        if not isinstance(x, float) or not math.isfinite(x):
            return numbers.of(self, x)
        name = _NAMED.get(x, "")
        is_named = any(x is recognising.names_of(home).get(name) for home in ("math", "numpy"))
        if is_named and (model := self.library(f"math.{name}")).known == x:
            return model
        return self.speller.exact(x, trail)

    def _object(self, thing: Any, trail: Trail) -> Value:
        try:
            if self._count > _MOST_OBJECTS and type(thing) is not FunctionType:
                raise self.refuse("one of very many objects")
            if type(thing) is ModuleType:
                if dotted := recognising.library_of(vars(thing)):
                    return self._library_view(dotted)
                return self.module_of(vars(thing))
            return self.convert(thing, trail)
        except (Unsupported, BadInput) as error:
            why = error.construct if isinstance(error, Unsupported) else f"{error},"
            return self.beyond(thing, trail, why)

    def _library_view(self, dotted: str) -> Value:
        if policy.is_reflective(dotted):
            return super()._visible(dotted)
        return self.patchable(self._library_module(dotted))

    def beyond(self, thing: object, trail: Trail, why: str, quiet: bool = False) -> Unknown:
        """An object that is not understood. To change it may be to change what it holds."""
        held = _Held(lambda: [self.value(each, Trail(trail.names)) for each in _within(thing)])
        return Unknown(why, self.line, (held,), quiet=quiet)

    def remade(self, dotted: str, /, *arguments: Value, **keywords: Value) -> Value:
        """What a library's model makes of these."""
        if isinstance(model := self.library(dotted), Foreign) or model is MISSING:
            raise self.refuse(f"an object that `{dotted}` has made")
        return self.worked(lambda: self.call(model, arguments, keywords))

    def worked(self, work: Callable[[], Value]) -> Value:
        start = self.mark()
        try:
            with self.setting(site=None, cutting=False):
                value = self.apart(work)
            if isinstance(value, Unknown):
                raise self.refuse(value.construct)
            return value
        except (Unsupported, Exit) as error:
            self.restore(start)
            raise self.refuse(getattr(error, "construct", "an object in an odd state")) from None


class _Held(Thing):
    """What an unknown object holds, which is found only if it is handed to unknown code."""

    def __init__(self, find: Callable[[], Sequence[Value]]) -> None:
        super().__init__()
        self.find = find

    def held(self) -> Sequence[Value]:
        return self.find()


def _within(start: object) -> list[object]:
    """The containers, functions and instances that an object holds, through any of a library's."""
    found, pending, seen = list[object](), gc.get_referents(start), {id(start)}
    while pending and len(seen) < _MOST_OBJECTS:
        if id(thing := pending.pop()) in seen:
            continue
        seen.add(id(thing))
        kind = type(thing)
        home = recognising.home_of(kind)
        if home is None or kind is list or kind is FunctionType or kind is MethodType:
            found.append(thing)
        elif kind is not ModuleType and not recognising.is_a(thing, type):
            found += [thing] if home[1] in ("dict", "set", "ndarray") else []
            pending += gc.get_referents(thing)
    return found
