"""`while`: written out, as a count, as the filling of a sequence, or as a loop of the Program."""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from sampling.program import limits, syntax
from sampling.program.interpreter import (
    containers,
    cycles,
    expressions,
    iteration,
    joins,
    lanes,
    numbers,
    scopes,
)
from sampling.program.interpreter.machine import Active, Changes, Exit, Jump, Machine, Target
from sampling.program.interpreter.scopes import Where
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Axis,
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

#: Reads the body once, and then, at its end and at each `continue`, the given work.
Body = Callable[[Callable[[], None]], None]
#: A loop that draws, and whose test is known each time, is written out up to this many passes.
_WRITTEN_OUT = 64
_MIRRORED = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}


class _Bound(NamedTuple):
    """A test that is `counter < limit`, or another comparison of the two."""

    counter: ast.expr
    relation: type
    limit: ast.expr


class _Stride(Exception):
    """A pass that makes progress makes this much, which is not what was assumed."""

    def __init__(self, step: int) -> None:
        self.step = step


def is_primed(before: list[ast.stmt], loop: ast.While) -> bool:
    """Whether these statements repeat the loop's body: `P; while c: P` is `do P while c`."""
    return (
        len(before) == len(loop.body)
        and all(ast.dump(a) == ast.dump(b) for a, b in zip(before, loop.body, strict=True))
        # Before the loop, a jump would belong to another loop.
        and not syntax.jumps(loop.body)
    )


@dataclass
class While:
    m: Machine
    where: Where
    node: ast.While
    body: Body
    primed: bool

    def read(self) -> None:
        """Up to the point at which the test has failed."""
        m = self.m
        if self.primed:
            iteration.first_that_reads(m, m.site, [self._cycle, self._written_out])
        elif iteration.plain_work(m, lambda: self._written_out(limits.ITEMS * 100)) is MISSING:
            ways = [self._counted, self._filling, self._brief, self._cycle, self._written_out]
            iteration.first_that_reads(m, m.site, ways if _bounds(self.node.test) else ways[2:])

    def _test(self) -> Num:
        if not self.where.module.prelude:
            self.m.line = self.node.lineno
        return expressions.test_of(self.m, self.where, self.node.test)

    def _brief(self) -> None:
        if isinstance(self.node.test, ast.Constant):
            raise self.m.refuse("a loop that cannot be written out")
        self._written_out(_WRITTEN_OUT)

    def _written_out(self, most: int = _WRITTEN_OUT * 16) -> None:
        m, left, waiting = self.m, iter(range(most)), len(self.m.ends)

        def one_pass() -> bool:
            test = m.truth(m.region(self._test))
            if test.known is None or len(m.ends) > waiting or next(left, None) is None:
                if m.probing:
                    raise Active(drew=False)
                raise m.refuse("a loop that cannot be written out")
            if test.known:
                m.region(lambda: self.body(lambda: None))
            return bool(test.known)

        if self.primed:
            m.region(lambda: self.body(lambda: None))
        iteration.passes(m, one_pass)

    def _cycle(self) -> None:
        m = self.m

        def whole(ended: Target) -> None:
            def go_on() -> None:
                if not m.decide(self._test()):
                    raise Jump(ended)

            def test_first(_: Num) -> None:
                go_on()
                self.body(lambda: None)

            # A test that draws is part of the pass: to test before the loop would split the pass.
            if not self.primed and (syntax.assigns(self.node.test) or self._test_draws()):
                cycles.cycle(m, test_first, m.site)
            elif self.primed or m.decide(self._test()):
                cycles.cycle(m, lambda _: self.body(go_on), m.site)

        m.enclose(whole)

    def _test_draws(self) -> bool:
        m, start = self.m, self.m.mark()
        try:
            return iteration.plain_work(m, self._test) is MISSING
        except Exit:
            return True
        finally:
            m.restore(start)

    def _counted(self) -> None:
        """`while i < n`, with one `i += 1` in each pass, is `for i in range(i, n)`."""
        m, where = self.m, self.where
        found = [(bound, _step(self.node, bound)) for bound in _bounds(self.node.test)]
        bound, step = next((each for each in found if each[1]), (None, 0))
        if bound is None or not isinstance(bound.counter, ast.Name):
            raise m.refuse("a loop that does not count")
        name, limit = bound.counter.id, self._limit(bound)
        first = numbers.index(m, scopes.load(m, where.scope, name))
        span = Range(first, self._stop(bound, limit, step, first), step)
        count = containers.range_length(m, span)

        def one_pass(index: Value) -> None:
            scopes.store(m, where.scope, name, index)
            self.body(lambda: self._require_same(bound, limit))

        if not scopes.is_private(where, name):
            raise m.refuse("a counter that another function may change")
        purpose = iteration.purpose_of(self.node.body)
        iteration.counted(m, iteration.span_of(m, span), one_pass, purpose, (m.site, "count"))
        passed = numbers.compute(m, max, "max", count, numbers.constant(0))
        scopes.store(m, where.scope, name, containers.range_item(m, span, passed))

    def _filling(self) -> None:
        """`while len(values) < n` is, for each of n lanes, a loop until a value is added."""
        m = self.m
        for bound in _bounds(self.node.test):
            if slot := self._progress(bound):
                break
        else:
            raise m.refuse("a loop that fills no sequence")
        start, step = m.mark(), -1 if bound.relation in (ast.Gt, ast.GtE) else 1
        for _ in range(2):
            try:
                m.region(partial(self._fill, bound, slot, step))
                return
            except _Stride as stride:
                m.restore(start)
                step = stride.step
        raise m.refuse("a loop whose passes add different numbers of values")

    def _progress(self, bound: _Bound) -> tuple[Value, str] | None:
        """The slot by which the test measures progress: a counter, or an empty list's items."""
        m, where = self.m, self.where
        match bound.counter:
            case ast.Name(name) if name in syntax.bound_names(self.node.body):
                return scopes.home(where.scope, name), scopes.mangled(where.scope, name)
            case ast.Call(ast.Name() as function, [ast.Name(name)], []):
                callee = expressions.value_of(m, where, function)
                if not isinstance(callee, Native) or callee.name != "builtins.len":
                    return None
            case ast.Attribute(ast.Name(name), "size"):
                if not isinstance(scopes.load(m, where.scope, name), Special):
                    return None
            case _:
                return None
        held = scopes.load(m, where.scope, name)
        return (
            (held, ITEMS) if isinstance(held, List | Special) and m.get(held, ITEMS) == () else None
        )

    def _fill(self, bound: _Bound, slot: tuple[Value, str], step: int) -> None:
        """With a step of 0, a pass adds a whole batch."""
        m, where, is_list = self.m, self.where, slot[1] == ITEMS
        limit = self._limit(bound)
        first = numbers.index(m, expressions.value_of(m, where, bound.counter))
        stride = step or 1
        span = Range(first, self._stop(bound, limit, stride, first), stride)
        like = lanes.template(m, containers.range_length(m, span), m.site)
        if like.keep or (not step and bound.relation is ast.NotEq):
            raise m.refuse("a loop that fills a sequence to a length that is not known")
        axis = like.axis if step else replace(like.axis, key=(m.site, "batches"))
        place = Place(axis, first.known or 0, stride)
        head: Changes = {slot: Growing(axis, slot[0]) if is_list else place}
        if first.known is None:
            # The counter is then good for nothing but its own test, so it gets an axis apart.
            head[slot] = place = Place(replace(axis, key=(axis.key, "apart")), 0, stride)
        inner: list[Axis] = []

        def progress(full: Target) -> None:
            self._require_same(bound, limit)
            if is_list:
                held = expressions.value_of(m, where, _list_of(bound.counter))
                grown = containers.contents(m, held) if isinstance(held, List | Special) else None
                if not isinstance(grown, Growing) or grown.origin is not slot[0]:
                    raise m.refuse("a loop that does more to its list than add to it")
                if grown.added and isinstance(batch := grown.added[0], Run):
                    if step:
                        raise _Stride(0)
                    if batch.cut and len(batch.items) > 1:
                        raise m.refuse("batches whose last lanes are cut")
                    inner.append(batch.axis)
                    if batch.keep is None or m.decide(batch.keep):
                        raise Jump(full)
                    m.put(held, ITEMS, replace(grown, added=()))
                    return
                made = len(grown.added)
            elif isinstance(now := m.sure(m.get(*slot)), Place) and replace(
                now, offset=0
            ) == replace(place, offset=0):
                made = now.offset - place.offset
            else:
                raise m.refuse("a loop whose test is not on a count")
            if made and made != step:
                raise _Stride(made)
            if made:
                raise Jump(full)

        def lane() -> None:
            m.enclose(
                lambda full: cycles.cycle(m, lambda _: self.body(lambda: progress(full)), m.site)
            )

        notes: dict[Hashable, Value] = {
            ("filling", axis): is_list and stride,
            ("batches", axis): not step,
        }
        notes["limit", axis] = (limit, place) if bound.relation in (ast.Lt, ast.NotEq) else None
        m.memo.update(notes)
        try:
            with m.setting(cutting=False):
                lanes.loop(m, axis, lane, head)
        finally:
            m.memo.update(dict.fromkeys(notes))
        if len(set(inner)) > 1 or (inner and _draws_outside(m.code[-1:], inner[0])):
            raise m.refuse("batches whose values share a draw")
        if not is_list:
            m.put(*slot, containers.range_item(m, span, axis.count))

    def _limit(self, bound: _Bound) -> Num:
        if syntax.assigns(bound.limit):
            raise self.m.refuse("a limit that assigns")
        with self.m.setting(probing=True):
            try:
                return numbers.need(self.m, expressions.value_of(self.m, self.where, bound.limit))
            except Active:
                raise self.m.refuse("a limit that draws") from None

    def _require_same(self, bound: _Bound, limit: Num) -> None:
        if not joins.same(self._limit(bound), limit):
            raise self.m.refuse("a loop whose limit moves")

    def _stop(self, bound: _Bound, limit: Num, step: int, first: Num) -> Num:
        """The end of the range that the counter runs through."""
        m, sign = self.m, 1 if step > 0 else -1
        if bound.relation not in ((ast.Lt, ast.LtE) if step > 0 else (ast.Gt, ast.GtE)):
            if bound.relation is not ast.NotEq or abs(step) != 1:
                raise m.refuse("a loop that counts away from its limit")
            passed = numbers.plain(m, "lt" if step > 0 else "gt", limit, first)
            m.guard(passed, None, "a count that starts past its limit")
        m.guard(numbers.fractional(m, limit), None, "a limit that is not a whole number")
        stop = numbers.constant(int(limit.known)) if limit.known is not None else limit
        stop = replace(stop, kinds=numbers.INT, whole=True)
        return numbers.plain(m, "add", stop, sign) if bound.relation in (ast.LtE, ast.GtE) else stop


def _list_of(counter: ast.expr) -> ast.expr:
    return counter.args[0] if isinstance(counter, ast.Call) else counter.value  # type: ignore[attr-defined]


def _bounds(test: ast.expr) -> list[_Bound]:
    match test:
        case ast.Compare(left, [relation], [right]) if type(relation) in (*_MIRRORED, ast.NotEq):
            kind = type(relation)
            return [_Bound(left, kind, right), _Bound(right, _MIRRORED.get(kind, kind), left)]
    return []


def _step(loop: ast.While, bound: _Bound) -> int:
    """What each pass adds to a counter that nothing else changes; 0 if it is not so."""
    name = getattr(bound.counter, "id", None)
    if syntax.bound_names(loop.body).count(name) != 1 or name in syntax.mentions(bound.limit):  # type: ignore[arg-type]
        return 0
    for position, statement in enumerate(loop.body):
        match statement:
            case ast.AugAssign(ast.Name(target), ast.Add() | ast.Sub() as op, ast.Constant(int(k))):
                pass
            case ast.Assign(
                [ast.Name(target)],
                ast.BinOp(ast.Name(source), ast.Add() | ast.Sub() as op, ast.Constant(int(k))),
            ) if source == target:
                pass
            case _:
                continue
        if target == name and ast.Continue not in syntax.jumps(loop.body[:position]):
            return int(k) if isinstance(op, ast.Add) else -k
    return 0


def _draws_outside(code: Code, axis: Axis) -> bool:
    return any(
        isinstance(step, Draw | Call | Fold)
        or any(_draws_outside(block, axis) for block in blocks(step))
        for step in code
        if not (isinstance(step, Group) and step.axis == axis)
    )
