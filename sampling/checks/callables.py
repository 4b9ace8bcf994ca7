"""Any Python callable as a source of draws: how to call it, told from its signature."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sampling.errors import BadInput

_GENERATORS = ("rng", "random_state", "generator", "gen")


@dataclass(frozen=True)
class Signature:
    #: The parameters that the caller of `check` may give.
    parameters: Mapping[str, inspect.Parameter]
    #: Those through which it takes the generator, and the number of draws, if it does.
    generator: inspect.Parameter | None = None
    size: inspect.Parameter | None = None
    order: tuple[inspect.Parameter, ...] = ()

    def call(
        self,
        function: Callable[..., Any],
        values: Mapping[str, Any],
        count: int,
        rng: np.random.Generator,
    ) -> Any:
        """`count` draws: from one call if it takes a size, and otherwise from a call each."""
        given = dict(values)
        for parameter, value in ((self.generator, rng), (self.size, count)):
            given |= {parameter.name: value} if parameter else {}
        places = [given.pop(p.name, p.default) for p in self.order if p.kind == p.POSITIONAL_ONLY]
        try:
            if self.size:
                return function(*places, **given)
            return [function(*places, **given) for _ in range(count)]
        except BadInput:
            raise
        except Exception as error:
            raise BadInput(f"{name_of(function)} raised {type(error).__name__}: {error}") from error


def name_of(function: Callable[..., Any]) -> str:
    return getattr(function, "__name__", type(function).__name__)


def signature_of(function: Callable[..., Any], given: Collection[str]) -> Signature:
    """The generator goes by its name, or is a first parameter for which there is no value."""
    try:
        listed = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        listed = []
    order = tuple(p for p in listed if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
    free = {p.name: p for p in order if p.name not in given}
    first = next((p for p in order[:1] if p.name in free and p.default is p.empty), None)
    size = free.get("size") or (first if first and first.name == "n" else None)
    generator = next((free[name] for name in _GENERATORS if name in free), None)
    if generator is None and first is not size:
        generator = first
    own = {p.name: p for p in order if p is not generator and p is not size}
    return Signature(own, generator, size, order)
