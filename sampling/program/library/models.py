"""A table of models, by their dotted names."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Native, Value


class Models(dict[str, Callable[[Machine], Value]]):
    """Each entry makes its value, once for a Machine."""

    def function(
        self, *names: str, pure: bool = True, getter: bool = False
    ) -> Callable[[Callable[..., Value]], Any]:
        """Model these by `run(m, *arguments, **keywords)`. A method's name has its class in it.

        A prelude may import the result, and call it without `m`.
        """

        def add(run: Callable[..., Value]) -> Native:
            self.update({name: partial(_native, name, run, pure, getter) for name in names})
            return Native(names[0] if names else f"sampling.{run.__name__}", run, pure, getter)

        return add

    def constant(self, *names: str) -> Callable[[Callable[[Machine], Value]], None]:
        """Model these by the value that `make(m)` gives: a number, a class, anything."""
        return lambda make: self.update(dict.fromkeys(names, make))


def _native(name: str, run: Callable[..., Value], pure: bool, getter: bool, _: Machine) -> Native:
    return Native(name, run, pure, getter)
