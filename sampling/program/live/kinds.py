"""The value for each kind of real object."""

from __future__ import annotations

from types import BuiltinFunctionType, FunctionType, MethodType
from typing import Any

from sampling.program import limits
from sampling.program.interpreter.values import (
    ITEMS,
    Dict,
    Function,
    List,
    Method,
    Range,
    Set,
    Thing,
    Value,
)
from sampling.program.live import classes, functions, libraries, recognising
from sampling.program.live.heap import Live
from sampling.program.live.spelling import Trail

_CONTAINERS: dict[type, type[Thing]] = {list: List, dict: Dict, set: Set}


class Reader(Live):
    def convert(self, thing: Any, trail: Trail) -> Value:
        kind = type(thing)
        if kind is FunctionType and not self.is_library(thing.__globals__):
            return functions.function_of(self, thing)
        if kind is tuple and len(thing) <= limits.ITEMS:
            return self.values(thing, trail)
        if kind is list or kind is dict or kind is set:
            return self._container(thing, trail)
        if kind is slice:
            return slice(*self.values((thing.start, thing.stop, thing.step), trail))
        if kind is range:
            start, stop = self.values((thing.start, thing.stop), trail)
            return Range(start, stop, thing.step)
        if kind is MethodType or (kind is BuiltinFunctionType and not recognising.home_of(thing)):
            return self._method(thing, trail)
        if recognising.is_sampler(kind):
            return self._declared(recognising.attributes(thing).get("__wrapped__"), trail)
        if classes.is_users(self, thing if recognising.is_a(thing, type) else kind):
            return classes.value_of(self, thing, trail)
        return libraries.value_of(self, thing, trail)

    def _member(self, dotted: str) -> Value:
        found = super()._member(dotted)
        if (real := libraries.shared(dotted)) is not None:
            found.slots |= libraries.stream_of(real)
        return found

    def _container(self, thing: Any, trail: Trail) -> Thing:
        made = _CONTAINERS[type(thing)]({ITEMS: self.unknown("a container")})

        def fill() -> None:
            items: Value
            if len(thing) > limits.ITEMS:
                items = self.beyond(thing, trail, f"a very long {type(thing).__name__}", quiet=True)
            elif type(thing) is not list and any(map(_has_own_equality, thing)):
                items = self.beyond(thing, trail, "a key with an `__eq__` of its own")
            elif isinstance(made, Dict):
                parts = self.values([part for pair in thing.items() for part in pair], trail)
                items = tuple(zip(parts[::2], parts[1::2], strict=True))
            else:
                items = self.values(thing, trail)
            made.slots[ITEMS] = items

        self.later(fill)
        return made

    def _method(self, thing: Any, trail: Trail) -> Value:
        receiver = self.value(thing.__self__, trail.attribute(""))
        function = thing.__func__ if type(thing) is MethodType else None
        if type(function) is FunctionType and not self.is_library(function.__globals__):
            return Method(self.value(function, trail), receiver)
        return libraries.method_of(self, thing, receiver)

    def _declared(self, wrapped: object, trail: Trail) -> Function:
        if not isinstance(function := self.value(wrapped, trail), Function):
            raise self.refuse(getattr(function, "construct", "declaring anything but a function"))
        made = Function(function.node, function.scope, function.defaults, function.lines)
        made.declared, made.slots["__wrapped__"] = True, function
        return made


def _has_own_equality(key: object) -> bool:
    return type(recognising.inherited(type(key), "__eq__")) is FunctionType
