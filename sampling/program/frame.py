"""One function while it is being read: the statements so far, and what is known after them."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from sampling.errors import BadInput, Unsupported
from sampling.program import limits
from sampling.program.evaluate import evaluate, exactly
from sampling.program.limits import NeedsCount, NeedsFlag, NotKnown
from sampling.program.nodes import (
    Apply,
    Assign,
    Block,
    Constant,
    Expression,
    If,
    Name,
    Number,
    Raise,
    Statement,
)
from sampling.program.state import State
from sampling.program.terms import apply, variables
from sampling.program.traits import FLOAT, Traits, parameters_in, traits_of
from sampling.program.values import Doubt, Kind, Scope, Unknown, Value, Vector, describe


class Grammar(NamedTuple):
    """The readers of whole expressions and blocks, for the readers of their parts to call back."""

    read: Callable[[Frame, ast.expr], Value]
    read_all: Callable[[Frame, Sequence[ast.expr]], list[Value]]
    read_test: Callable[[Frame, ast.expr], Expression]
    truth: Callable[[Frame, Value], Expression]
    items: Callable[[Frame, Value], tuple[Value, ...]]
    array_item: Callable[[Frame, Vector, Value], Expression]
    read_block: Callable[[Frame, list[ast.stmt]], None]
    end_without_value: Callable[[Frame, str], None]


@dataclass
class Reading:
    """What the functions of one Program share."""

    grammar: Grammar
    steps: int = 0
    stack: list[ast.AST] = field(default_factory=list)
    streams: set[str] = field(default_factory=set)
    #: Whether the code asks if it was given a generator.
    asks_for_generator: bool = False


@dataclass
class Exits:
    """The ways out of one pass of a loop. `jump` reads a `break` or a `continue`."""

    jump: Callable[[ast.Break | ast.Continue], None]
    breaks: list[State] = field(default_factory=list)
    continues: list[State] = field(default_factory=list)


@dataclass
class Frame:
    reading: Reading
    scope: Scope
    lines: list[str] = field(default_factory=list)
    #: None for an expression at the top level of a module.
    node: ast.FunctionDef | ast.Lambda | None = None
    local_names: frozenset[str] = frozenset()
    #: The variables for which a flag tells at run time whether they hold a value.
    flagged: frozenset[str] = frozenset()
    #: Whether the caller throws the result away.
    discards: bool = False
    block: list[Statement] = field(default_factory=list)
    state: State = field(default_factory=State)
    reachable: bool = True
    line: int = 1
    made_up: int = 0
    loops: list[Exits] = field(default_factory=list)
    #: The lists that a `for` is running through.
    iterated: frozenset[str] = frozenset()
    #: Inside the test of an `assert`, or of an `if` that only raises.
    checking: bool = False
    seeded: bool = False
    #: The kind and length of what is returned (no kind for a number), and its traits.
    returned: tuple[Kind | None, int] | None = None
    returned_traits: Traits = frozenset()
    returns_shared: bool = False

    def step(self) -> None:
        self.reading.steps += 1
        if self.reading.steps > limits.STEPS:
            raise BadInput(
                f"line {self.line}: the sampler is too large once its loops and calls are"
                f" written out: the limit is {limits.STEPS:,} steps of reading"
            )

    def refuse(self, construct: str) -> Unsupported:
        return Unsupported(construct, self.line)

    def fresh(self) -> str:
        self.made_up += 1
        return f"%{self.made_up}"

    def emit(self, statement: Statement) -> None:
        self.step()
        self.block.append(statement)

    def assign(self, target: str, value: Expression) -> Name:
        self.emit(Assign(target, value, self.line))
        self.state.record(target, self.exactly(value), self.traits(value))
        return Name(target)

    def result(self, traits: Traits) -> str:
        """A new variable, for a statement that is about to give it a value."""
        self.state.record(name := self.fresh(), None, traits)
        return name

    def atom(self, term: Expression) -> Expression:
        """Evaluate now, and once: the term may fail, and Python would then stop here."""
        if isinstance(term, Number | Constant | Name):
            return term
        return self.assign(self.fresh(), term)

    def snapshot(self, value: Value) -> Value:
        """The same value, out of reach of later assignments."""
        if isinstance(value, Vector):
            return replace(value, items=tuple(map(self.snapshot, value.items)))
        if isinstance(value, Expression) and not isinstance(value, Number | Constant):
            return self.assign(self.fresh(), value)
        return value

    def discard(self, value: Value) -> None:
        if isinstance(value, Vector):
            for item in value.items:
                self.discard(item)
        elif isinstance(value, Expression):
            self.atom(value)

    def guard(self, bad: Expression, reason: str) -> None:
        if self.exactly(bad) != 0 and not _plainly_false(bad):
            self.emit(If(bad, (Raise(reason, self.line),), (), self.line))

    @contextmanager
    def nested(self, state: State) -> Iterator[list[Statement]]:
        """Read into a block of its own. The caller decides what is known afterwards."""
        outer, line = self.block, self.line
        self.block, self.state, self.reachable = [], state, True
        try:
            yield self.block
        finally:
            self.block, self.line = outer, line

    def trial(self, read: Callable[[], object]) -> Block:
        """What `read` would emit, leaving no trace of it."""
        state, made_up, seeded = self.state, self.made_up, self.seeded
        with self.nested(state.copy()) as block:
            read()
        self.state, self.made_up, self.seeded = state, made_up, seeded
        return tuple(block)

    def resume(self, state: State | None) -> None:
        self.reachable = state is not None
        self.state = state or self.state

    def exactly(self, term: Expression) -> Fraction | None:
        return exactly(term, self.state.known)

    def traits(self, term: Expression) -> Traits:
        return traits_of(term, self.state.traits)

    def number(self, value: Value) -> Expression:
        if not isinstance(value, Expression):
            raise self.refuse(f"{describe(value)} in the place of a number")
        return value

    def whole(self, value: Value) -> Expression:
        """A number where Python takes only an int."""
        if FLOAT in self.traits(term := self.number(value)):
            raise self.refuse("a float in the place of an integer")
        return term

    def integer(self, value: Value) -> int:
        """An integer that has to be known while reading."""
        known = self.exactly(term := self.whole(value))
        if known is not None and known.denominator == 1:
            return int(known)
        if known is None and (needed := parameters_in(self.traits(term))):
            raise NeedsCount(needed[0], self.line)
        if known is None and not variables(term):
            size = 0
            with suppress(ArithmeticError, ValueError):
                size = int(abs(evaluate(term)))
            self.check_length(size)
        raise NotKnown("a length or an index that is known only at run time", self.line)

    def check_length(self, length: int) -> int:
        if length > limits.ITEMS:
            raise BadInput(
                f"line {self.line}: a list, or a loop that has to be written out, is too long:"
                f" the limit is {limits.ITEMS:,} items"
            )
        return length

    def flag(self, name: str) -> Name:
        """The variable that is 1 while `name` holds a value."""
        if name not in self.flagged:
            raise NeedsFlag(name)
        return Name(flag_name(name))

    def lookup(self, name: str) -> Value:
        value = self.state.names.get(name)
        if value is None:
            if name not in self.local_names and not name.startswith("%"):
                return self.scope.lookup(name, self.line)
            if not self.loops or name.startswith("%"):
                raise self.refuse(f"using the local variable `{name}` before it is assigned")
            # A later pass may find it assigned.
            value = Doubt(Name(name), "unbound", {})
        if isinstance(value, Doubt):
            if value.missing == "None":
                raise self.refuse(f"using `{name}` where it may be None")
            unbound = apply("not", self.flag(name))
            self.guard(unbound, f"`{name}` is used before it is assigned")
            value = self.state.names[name] = value.value
        if isinstance(value, Unknown):
            raise NotKnown(value.construct, self.line)
        return value


def flag_name(name: str) -> str:
    return f"%{name}.set"


def _plainly_false(test: Expression) -> bool:
    """For a comparison of constants, such as `2 * pi < 0`, whose sides are far apart."""
    if not isinstance(test, Apply) or test.operation not in ("lt", "le") or variables(test):
        return False
    try:
        left, right = map(evaluate, test.arguments)
    except (ArithmeticError, ValueError):
        return False
    return left - right > 1e-6 * max(1, abs(left), abs(right))
