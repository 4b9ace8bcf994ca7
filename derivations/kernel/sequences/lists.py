"""The statement that a call returns a list, whose length is a symbol, made from its draws."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from derivations.kernel.probability.measures import Event
from derivations.kernel.probability.subjects import Run
from derivations.kernel.sequences.determinants import Space
from derivations.kernel.sequences.families import Row
from derivations.kernel.sequences.notation import Spelled, Written

#: The sorted draws.
V = sp.Function("V", real=True)


@dataclass(frozen=True)
class ListRun(Written):
    """A call of a function that returns a list."""

    name: str
    source: str
    arguments: tuple[sp.Expr, ...]

    def words(self) -> tuple[Any, ...]:
        listed = [part for argument in self.arguments for part in (", ", argument)]
        name = Spelled(self.name, r"\mathtt{" + self.name.replace("_", r"\_") + "}")
        return name, "(", *listed[1:], ")"


@dataclass(frozen=True)
class Returns(Written):
    """If its draws all return, the call returns the values. The draws are independent.

    The space's sequence holds the results of as many runs of `sample`, in increasing order, and
    each of its other variables the result of one of the `draws`.
    """

    subject: ListRun
    space: Space
    sample: Run
    draws: tuple[Run, ...]
    values: Row
    #: The line of each draw and of the result. Only the story of a proof reads them.
    trace: tuple[Event, ...] = field(compare=False)

    def words(self) -> tuple[Any, ...]:
        return self.subject, " returns ", self.values
