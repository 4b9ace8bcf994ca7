"""Choices made at run time: `if`, conditional expressions, `and` and `or`."""

from __future__ import annotations

from collections.abc import Callable

from sampling.program import binding
from sampling.program.frame import Frame
from sampling.program.nodes import (
    Apply,
    Assign,
    Block,
    Choose,
    Expression,
    If,
    Loop,
    Name,
    Number,
    Repeat,
)
from sampling.program.state import join
from sampling.program.terms import operands, variables, walk
from sampling.program.values import Value

#: Marks the variable that carries a choice to the one place that uses it.
_CHOICE = ".choice"
#: A branch of up to this many statements is copied to avoid such a variable.
_COPIED = 6


def branch(
    frame: Frame, test: Expression, then: Callable[[], object], otherwise: Callable[[], object]
) -> None:
    if (known := frame.exactly(test)) is not None:
        (then if known else otherwise)()
        return
    start, ends, blocks = frame.state, [], []
    for outcome, read in ((True, then), (False, otherwise)):
        with frame.nested(start.given(test, outcome)) as block:
            read()
        blocks.append(tuple(block))
        ends += [frame.state] if frame.reachable else []
    frame.step()
    frame.block[-1:] = _append_if(tuple(frame.block[-1:]), test, blocks[0], blocks[1], frame.line)
    frame.resume(join(ends))


def choose(
    frame: Frame, test: Expression, then: Callable[[], Value], otherwise: Callable[[], Value]
) -> Value:
    """A Choose if neither side needs a statement, and otherwise an If."""
    if (known := frame.exactly(test)) is not None:
        return (then if known else otherwise)()
    name = frame.fresh() + _CHOICE
    plain: list[Expression] = []

    def side(read: Callable[[], Value]) -> None:
        value = read()
        if not frame.block and isinstance(value, Expression):
            plain.append(value)
        binding.bind(frame, [(name, value)], len(frame.block))

    start, last = frame.state, frame.block[-1:]
    length = len(frame.block) - len(last)
    branch(frame, test, lambda: side(then), lambda: side(otherwise))
    if len(plain) == 2:
        frame.block[length:], frame.state = last, start
        return Choose(test, *plain)
    value = frame.lookup(name)
    del frame.state.names[name]
    return value


def _append_if(block: Block, test: Expression, then: Block, otherwise: Block, line: int) -> Block:
    """Add an If. `if a and <draw>` becomes one If inside another, as a person would read it."""
    plain = (*block, If(test, then, otherwise, line))
    while isinstance(test, Apply) and test.operation == "not":
        test, then, otherwise = test.arguments[0], otherwise, then
    last = block[-1] if block else None
    if not (isinstance(test, Name) and test.name.endswith(_CHOICE) and isinstance(last, If)):
        return plain
    sides = []
    copied: list[Block] = []
    for side in (last.then, last.otherwise):
        end = side[-1] if side else None
        if not isinstance(end, Assign) or end.target != test.name:
            return plain
        sides.append((side[:-1], end.value))
        if isinstance(end.value, Number):
            copied.append(then if end.value.value else otherwise)
    copies = [statement for each in copied for statement in walk(each)]
    if not copied or len(copies) > _COPIED or any(isinstance(s, Loop | Repeat) for s in copies):
        return plain
    if _reads(then + otherwise, test):
        return plain
    first, second = (
        before + (then if value.value else otherwise)
        if isinstance(value, Number)
        else _append_if(before, value, then, otherwise, line)
        for before, value in sides
    )
    return (*block[:-1], If(last.test, first, second, last.line))


def _reads(block: Block, name: Name) -> bool:
    return any(name.name in variables(*operands(statement)) for statement in walk(block))
