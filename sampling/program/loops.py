"""`while` becomes Loop; `for` becomes Repeat, or is written out pass by pass."""

from __future__ import annotations

import ast
from collections.abc import Callable

from sampling.program import binding, branches, sequences
from sampling.program.frame import Exits, Frame
from sampling.program.limits import NotKnown
from sampling.program.nodes import Block, Break, Continue, Expression, Loop, Name, Repeat
from sampling.program.state import State, join
from sampling.program.syntax import assigns, bound_names, contains, jumps, mentions
from sampling.program.terms import ONE, ZERO, apply, draws, fractional, number
from sampling.program.traits import INDEX
from sampling.program.values import Range, Unknown, Value, Vector

Jump = ast.Break | ast.Continue


def is_primed(before: list[ast.stmt], loop: ast.While) -> bool:
    """Whether these statements repeat the loop's body: `P; while c: P` is `do P while c`."""
    return (
        len(before) == len(loop.body)
        and all(ast.dump(a) == ast.dump(b) for a, b in zip(before, loop.body, strict=True))
        # Before the loop, a jump would belong to another loop.
        and not jumps(loop.body)
    )


def read_while(frame: Frame, node: ast.While, primed: bool) -> None:
    finished = _begin_else(frame, node)

    def test(then: Callable[[], object], otherwise: Callable[[], object]) -> None:
        frame.line = node.lineno
        branches.branch(frame, frame.reading.grammar.read_test(frame, node.test), then, otherwise)

    def body() -> None:
        frame.reading.grammar.read_block(frame, node.body)

    def body_then_test() -> None:
        body()
        if frame.reachable:
            test(_nothing, lambda: _leave(frame))

    def jump(statement: Jump) -> None:
        if isinstance(statement, ast.Break):
            _leave(frame, finished)
        elif test_first:
            _go_on(frame)
        else:
            test(lambda: _go_on(frame), lambda: _leave(frame))

    def loop(read_pass: Callable[[], None]) -> None:
        block, exits = _settle(frame, read_pass, jump)
        frame.emit(Loop(block, node.lineno))
        frame.resume(join(exits.breaks))

    # A test that draws is part of the pass. Testing before the loop would split the pass in two.
    test_first = not primed and (
        assigns(node.test)
        or draws(frame.trial(lambda: frame.reading.grammar.read_test(frame, node.test)))
    )
    if primed:
        loop(body_then_test)
    elif test_first:
        loop(lambda: test(body, lambda: _leave(frame)))
    else:
        test(lambda: loop(body_then_test), _nothing)
    _end_else(frame, node, finished)


def read_for(frame: Frame, node: ast.For) -> None:
    source = frame.reading.grammar.read(frame, node.iter)
    finished = _begin_else(frame, node)
    if isinstance(source, Range):
        start = frame.state.copy(), len(frame.block), frame.made_up, frame.checking
        try:
            _repeat(frame, node, source, finished)
        except NotKnown:
            frame.state, length, frame.made_up, frame.checking = start
            frame.reachable, frame.line = True, node.lineno
            del frame.block[length:]
            _unroll(frame, node, source, finished)
    else:
        _unroll(frame, node, source, finished)
    _end_else(frame, node, finished)


def length(frame: Frame, span: Range) -> Expression:
    """The number of passes, or less than that if there are none."""
    start, stop = frame.exactly(span.start), frame.exactly(span.stop)
    if start is not None and stop is not None and start.denominator == stop.denominator == 1:
        return number(max(0, -((start - stop) // span.step)))
    low, high = (span.start, span.stop) if span.step > 0 else (span.stop, span.start)
    distance = high if low == ZERO else apply("sub", high, low)
    if abs(span.step) == 1:
        return distance
    return apply("ceil", apply("div", distance, number(abs(span.step))))


def _repeat(frame: Frame, node: ast.For, span: Range, finished: str | None) -> None:
    if not isinstance(node.target, ast.Name):
        raise frame.refuse("unpacking the items of a range")
    name, count = node.target.id, length(frame, span)
    # Repeat sees to it that the count is whole, which says nothing about the ends.
    for end in [span.start] if abs(span.step) == 1 else [span.start, span.stop]:
        frame.guard(fractional(end), "`range` needs integers")
    start = frame.number(frame.snapshot(span.start))
    counts_from_zero = start == ZERO and span.step == 1
    inside = mentions(*node.body).count(name)
    only_inside = name.startswith("%") or (
        frame.node is not None and mentions(frame.node).count(name) == inside + 1
    )
    only_inside = only_inside and not contains(node, (ast.FunctionDef, ast.Lambda))
    direct = counts_from_zero and only_inside and name not in bound_names(node.body)
    index = name if direct and name not in frame.flagged else frame.fresh()

    def read_pass() -> None:
        frame.state.record(index, None, frozenset([INDEX]))
        value: Expression = Name(index)
        if not counts_from_zero:
            stride = value if abs(span.step) == 1 else apply("mul", number(abs(span.step)), value)
            value = apply("add" if span.step > 0 else "sub", start, stride)
        binding.bind(frame, [(name, value)], len(frame.block))
        frame.reading.grammar.read_block(frame, node.body)

    def jump(statement: Jump) -> None:
        _leave(frame, finished) if isinstance(statement, ast.Break) else _go_on(frame)

    entry, known = frame.state, frame.exactly(count)
    if known == 0:
        return
    block, exits = _settle(frame, read_pass, jump)
    skipped = [] if known is not None and known > 0 else [entry]
    after = join(skipped + exits.continues + exits.breaks)
    for each, value in entry.names.items():
        if after and isinstance(value, Vector) and isinstance(after.names[each], Unknown):
            raise NotKnown(f"changing the length of `{each}` in a loop", node.lineno)
    frame.emit(Repeat(index, count, block, node.lineno))
    frame.resume(after)


def _unroll(frame: Frame, node: ast.For, source: Value, finished: str | None) -> None:
    frame.discard(source)
    row: Value = Vector(sequences.items(frame, source), "tuple")
    sources = set(mentions(node.iter))
    if sources & set(bound_names([node])):
        row = frame.snapshot(row)
    used = jumps(node.body)
    if len(used) > 1:
        raise frame.refuse("`break` and `continue` in one loop over a list")

    def jump(statement: Jump) -> None:
        _leave(frame, finished if isinstance(statement, ast.Break) else None)

    def once(read: Callable[[], None]) -> None:
        """A Repeat of one pass gives a jump somewhere to go."""
        frame.loops.append(exits := Exits(jump))
        try:
            with frame.nested(frame.state) as block:
                read()
        finally:
            frame.loops.pop()
        frame.emit(Repeat(frame.fresh(), ONE, tuple(block), node.lineno))
        frame.resume(join(exits.breaks + ([frame.state] if frame.reachable else [])))

    def read_body() -> None:
        frame.reading.grammar.read_block(frame, node.body)

    def read_passes() -> None:
        for item in sequences.items(frame, row):
            if frame.reachable:
                frame.line = node.lineno
                binding.assign(frame, [node.target], item, len(frame.block))
                once(read_body) if ast.Continue in used else read_body()

    outer = frame.iterated
    frame.iterated |= set() if isinstance(source, Range) else sources
    try:
        once(read_passes) if ast.Break in used else read_passes()
    finally:
        frame.iterated = outer


def _settle(
    frame: Frame, read_pass: Callable[[], None], jump: Callable[[Jump], None]
) -> tuple[Block, Exits]:
    """Read a pass again and again, until it assumes nothing that a pass can make untrue."""
    head: State = frame.state
    made_up = frame.made_up
    while True:
        frame.made_up = made_up
        frame.loops.append(exits := Exits(jump))
        try:
            with frame.nested(head.copy()) as block:
                read_pass()
        finally:
            frame.loops.pop()
        exits.continues += [frame.state] if frame.reachable else []
        wider = join([head, *exits.continues])
        if wider is None or wider == head:
            return tuple(block), exits
        head = wider


def _nothing() -> None:
    pass


def _leave(frame: Frame, finished: str | None = None) -> None:
    if finished:
        frame.assign(finished, ZERO)
    frame.emit(Break(frame.line))
    frame.loops[-1].breaks.append(frame.state)
    frame.reachable = False


def _go_on(frame: Frame) -> None:
    frame.emit(Continue(frame.line))
    frame.loops[-1].continues.append(frame.state)
    frame.reachable = False


def _begin_else(frame: Frame, node: ast.For | ast.While) -> str | None:
    """The variable that `break` clears in order to skip the loop's `else`."""
    if node.orelse and ast.Break in jumps(node.body):
        return frame.assign(frame.fresh(), ONE).name
    return None


def _end_else(frame: Frame, node: ast.For | ast.While, finished: str | None) -> None:
    if frame.reachable:
        test = Name(finished) if finished else ONE
        branches.branch(
            frame, test, lambda: frame.reading.grammar.read_block(frame, node.orelse), _nothing
        )
