"""The code that the reader leaves behind, before it is tidied into a Program.

A variable is called `hint#serial`. The hint is the source's name for it, or is empty for one that
the reader made up, or is `^name` for an argument on its way into a function. A parameter of the
sampler has its plain name. Each variable is assigned in one place, except those that carry a value
across a join, which are assigned on every way into it.

An `Assign` whose variable nothing reads may be dropped: an operation that Python could fail at has
a `Check` of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from sampling.program.nodes import Assign, Call, Draw, Expression, Raise, Return, Sort


@dataclass(eq=False)
class Check:
    """Python works this term out here, and may fail in doing so."""

    term: Expression
    line: int


@dataclass(eq=False)
class Branch:
    test: Expression
    then: Code
    otherwise: Code
    line: int


@dataclass(eq=False)
class Cycle:
    """The body, for ever or `count` times. It is left early only by a Leap, Return or Raise."""

    body: Code
    line: int
    index: str | None = None
    count: Expression | None = None


@dataclass(frozen=True)
class Origin:
    """A function of the user's, for the Program that is made of its code."""

    name: str
    source: str
    first_line: int


@dataclass(eq=False)
class Scope:
    """A Leap to the label goes to the end of the body. With an origin, the body is one call."""

    label: int
    body: Code
    line: int
    origin: Origin | None = None


@dataclass(eq=False)
class Leap:
    label: int
    line: int


@dataclass(eq=False)
class Group:
    """Statements that run in place. With an axis, they stand for each of its many lanes."""

    body: Code = field(default_factory=list)
    axis: object = None


@dataclass(eq=False)
class Fold:
    """`add`, `mul`, `min` or `max` of `item` over the `count` lanes of an axis, at least one."""

    target: str
    operation: str
    item: Expression
    axis: object
    count: Expression
    line: int


Step = (Assign | Draw | Call | Sort | Return | Raise) | (
    Check | Branch | Cycle | Scope | Leap | Group | Fold
)
Code = list[Step]


def blocks(step: Step) -> tuple[Code, ...]:
    if isinstance(step, Branch):
        return step.then, step.otherwise
    return (step.body,) if isinstance(step, Cycle | Scope | Group) else ()


def walk(code: Code) -> Iterator[Step]:
    for step in code:
        yield step
        for block in blocks(step):
            yield from walk(block)
