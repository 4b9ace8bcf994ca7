"""`while len(values) < n`: for each of n lanes, a loop until a pass adds to the sequence."""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial

from sampling.program import limits, syntax
from sampling.program.interpreter import (
    containers,
    cycles,
    expressions,
    gates,
    iteration,
    lanes,
    scopes,
)
from sampling.program.interpreter.gates import Bound
from sampling.program.interpreter.iteration import Misfit
from sampling.program.interpreter.machine import Changes, Jump, Location, Machine, Target
from sampling.program.interpreter.scopes import Where
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Given,
    Growing,
    List,
    Native,
    Num,
    Place,
    Range,
    Run,
    Special,
    Value,
)
from sampling.program.nodes import Call, Draw
from sampling.program.residual.code import Code, Fold, Group, blocks


class _Stride(Exception):
    """A pass that makes progress makes this much, which is not what was assumed. 0 is a batch."""

    def __init__(self, step: int) -> None:
        self.step = step


@dataclass
class Filling:
    m: Machine
    where: Where
    node: ast.While
    body: Callable[[Callable[[], None]], None]
    exits: tuple[ast.If, ...]

    def read(self) -> None:
        m = self.m
        bound, slot, patience = self._measure()
        limit = gates.limit_of(m, self.where, bound)
        if slot[1] == ITEMS and not (m.many or patience or self.exits or lanes.is_long(m, limit)):
            self._one_by_one(slot)
            return
        start, step = m.mark(), -1 if bound.relation in (ast.Gt, ast.GtE) else 1
        for _ in range(2):
            try:
                m.region(partial(self._fill, bound, slot, patience, step))
                return
            except _Stride as stride:
                m.restore(start)
                step = stride.step
        raise m.refuse("a loop whose passes add different numbers of values")

    def _one_by_one(self, slot: Location) -> None:
        """A short list is written out, with a loop of the Program for each time that it grows."""
        m, where = self.m, self.where

        def goes_on() -> bool:
            test = iteration.plain_work(m, lambda: expressions.test_of(m, where, self.node.test))
            if test is MISSING or test.known is None:
                raise m.refuse("a loop that fills a list to a length that is not known")
            return bool(test.known)

        def until_it_grows(full: Target) -> None:
            def progress() -> None:
                if m.sure(m.get(*slot)) is not before or not goes_on():
                    raise Jump(full)

            before = m.get(*slot)
            cycles.cycle(m, lambda _: self.body(progress), m.site)

        for _ in range(limits.TABLE):
            if not goes_on():
                return
            m.enclose(until_it_grows)
        raise m.refuse("a loop that cannot be written out")

    def _measure(self) -> tuple[Bound, Location, Bound | None]:
        """The bound on progress, the slot that it looks at, and any bound on the passes."""
        test, ways = self.node.test, list[tuple[Bound, Bound | None]]()
        if self.exits:
            ways = [(bound, None) for bound in gates.bounds(self.exits[0].test, denied=True)]
        elif isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And) and not test.values[2:]:
            for first, second in (test.values, test.values[::-1]):
                counts = [b for b in gates.bounds(second) if gates.step_of(self.node, b) == 1]
                ways += [(bound, count) for bound in gates.bounds(first) for count in counts]
        else:
            ways = [(bound, None) for bound in gates.bounds(test)]
        for bound, patience in ways:
            if slot := self._slot(bound):
                return bound, slot, patience
        raise Misfit("a loop that fills no sequence", self.m.line)

    def _peek(self, name: str) -> tuple[Location, Value]:
        scope = self.where.scope
        at = scopes.home(scope, name), scopes.mangled(scope, name)
        return at, self.m.get(*at)

    def _slot(self, bound: Bound) -> Location | None:
        """A counter, or the items of an empty list."""
        match bound.counter:
            case ast.Name(name) if name in syntax.bound_names(self.node.body):
                at, value = self._peek(name)
                return at if isinstance(value, Num) and value.kinds <= {int, Given} else None
            case ast.Call(ast.Name("len") as function, [ast.Name(name)], []):
                callee = expressions.value_of(self.m, self.where, function)
                is_length = isinstance(callee, Native) and callee.name == "builtins.len"
            case ast.Attribute(ast.Name(name), "size"):
                is_length = isinstance(self._peek(name)[1], Special)
            case _:
                return None
        held = self._peek(name)[1]
        is_empty = isinstance(held, List | Special) and self.m.get(held, ITEMS) == ()
        return (held, ITEMS) if is_length and is_empty else None

    def _fill(self, bound: Bound, slot: Location, patience: Bound | None, step: int) -> None:
        m, where, is_list = self.m, self.where, slot[1] == ITEMS
        limit, stride = gates.limit_of(m, where, bound), step or 1
        first = gates.first_of(m, where, bound)
        span = Range(first, gates.stop_of(m, bound, limit, stride, first), stride)
        like = lanes.template(m, containers.range_length(m, span), m.site)
        if like.keep or (not step and (self.exits or bound.relation is ast.NotEq)):
            raise m.refuse("a loop that fills a sequence to a length that is not known")
        axis = like.axis if step else replace(like.axis, key=(m.site, "batches"))
        # A counter whose start is not known is good for nothing but its own test.
        apart = axis if first.known is not None else replace(axis, key=(axis.key, "apart"))
        place = Place(apart, first.known or 0, stride)
        head: Changes = {slot: Growing(axis, slot[0]) if is_list else place}
        if patience:
            # To stop after so many passes only cuts the sequence short.
            most = gates.limit_of(m, where, patience)
            spent = expressions.value_of(m, where, patience.counter)
            m.guard(m.truth(m.operate("ge", spent, most)), None, "a loop that may make no pass")

        def progress(full: Target) -> None:
            gates.require_same(m, where, bound, limit)
            if patience:
                gates.require_same(m, where, patience, most)
            made = self._added(bound, slot, step) if is_list else self._moved(slot, place)
            if made and made != stride:
                raise _Stride(made)
            tested = m.get(m.notes, lanes.gate_of(axis))
            if made and self.exits and tested != replace(place, offset=place.offset + made):
                raise m.refuse("a pass that adds a value and does not test the count")
            if made:
                raise Jump(full)

        def passes(full: Target) -> None:
            cycles.cycle(m, lambda _: self.body(lambda: progress(full)), m.site)

        notes: dict[Hashable, Value] = {("batches", axis): None if step else slot[0]}
        notes["filling", axis] = (slot[0], stride) if is_list and step else None
        notes["limit", axis] = (limit, place) if bound.relation in (ast.Lt, ast.NotEq) else None
        with lanes.noting(m, notes), m.setting(cutting=bool(patience)):
            is_cut = lanes.loop_to_end(m, axis, lambda: m.enclose(passes), head)
        if not step and any(map(_shares_a_draw, blocks(m.code[-1]))):
            raise m.refuse("batches whose values share a draw")
        if not is_list and not is_cut:
            m.put(*slot, containers.range_item(m, span, axis.count))

    def _moved(self, slot: Location, place: Place) -> int:
        now = self.m.sure(self.m.get(*slot))
        if not isinstance(now, Place) or replace(now, offset=place.offset) != place:
            raise Misfit("a loop whose test is not on a count", self.m.line)
        return now.offset - place.offset

    def _added(self, bound: Bound, slot: Location, step: int) -> int:
        """Of a batch, the typical lane adds its values or none."""
        m = self.m
        held = m.sure(self._peek(syntax.mentions(bound.counter)[-1])[1])
        grown = containers.contents(m, held) if isinstance(held, List | Special) else None
        if not isinstance(grown, Growing) or grown.origin is not slot[0]:
            raise m.refuse("a loop that does more to its list than add to it")
        if not grown.added or not isinstance(batch := grown.added[0], Run):
            if grown.added and not step:
                raise m.refuse("a loop that adds both batches and single values")
            return len(grown.added)
        if step:
            raise _Stride(0)
        if batch.cut and len(batch.items) > 1:
            raise m.refuse("batches whose last lanes are cut")
        if batch.keep is None or m.decide(batch.keep):
            return 1
        if held is slot[0]:
            m.put(held, ITEMS, replace(grown, added=()))
        else:
            m.put(*self._peek(syntax.mentions(bound.counter)[-1])[0], slot[0])
        return 0


def _shares_a_draw(code: Code) -> bool:
    """Whether a pass draws anything outside the lanes of its batches."""
    return any(
        isinstance(step, Draw | Call | Fold) or any(map(_shares_a_draw, blocks(step)))
        for step in code
        if not (isinstance(step, Group) and step.axis is not None)
    )
