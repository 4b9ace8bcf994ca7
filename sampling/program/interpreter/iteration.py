"""Running through an iterable: item by item, as a counted loop, or in lanes.

The ways of reading a loop are tried in turn. One that refuses gives way to the next at once. One
that leaves a value unknown gives way in a later reading, if the result turns out to need it.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace

from sampling.errors import Unsupported
from sampling.program import limits, syntax
from sampling.program.interpreter import containers, cycles, lanes, numbers, objects
from sampling.program.interpreter.iterators import AT, Consume, advance, cursor_of, drive
from sampling.program.interpreter.machine import Active, Jump, Machine, Purpose, Target
from sampling.program.interpreter.values import (
    INDEX,
    ITEMS,
    MISSING,
    RANDOM,
    Cursor,
    Growing,
    Instance,
    Lazy,
    List,
    Num,
    Opaque,
    Place,
    Range,
    Run,
    Special,
    Unknown,
    Value,
)


class Misfit(Unsupported):
    """This way of reading a loop is not meant for this loop."""


@dataclass(frozen=True)
class Span:
    """Something of a length that may not be known, with its item at a Num or at a Place."""

    count: Num
    item: Callable[[Value], Value]
    runs: tuple[Run, ...] = ()
    over: Range | None = None


def first_that_reads(m: Machine, site: Hashable, ways: Sequence[Callable[[], Value]]) -> Value:
    failures: list[Unsupported] = []
    for position in range(min(m.plan.get(site, 0), len(ways) - 1), len(ways)):
        start = m.mark()
        try:
            m.taken[site] = position
            return m.region(ways[position])
        except Unsupported as failure:
            m.restore(start)
            failures.append(failure)
    failures = [each for each in failures if not isinstance(each, Misfit)] or failures[-1:]
    for each in failures:
        # A long sequence from elsewhere may be at fault, which a later reading can write out.
        elsewhere = each.unknown.site if isinstance(each, Opaque) else None
        if elsewhere not in (None, site) and not m.plan.get(elsewhere):
            raise each
    count = next((each for each in failures if isinstance(each, limits.NeedsCount)), None)
    if count and count is not failures[0]:
        raise limits.NeedsCount(count.parameter, failures[0].line, failures[0].construct)
    raise failures[0]


def plain_work(m: Machine, work: Callable[[], Value]) -> Value:
    """Do the work if it draws nothing. Otherwise leave no trace of it, and give MISSING."""
    start = m.mark()
    try:
        with m.setting(probing=True):
            return m.region(work)
    except Active as active:
        if m.probing and active.drew:
            raise
        m.restore(start)
        return MISSING


def passes(m: Machine, one_pass: Callable[[], bool]) -> None:
    """Write passes out until one returns False."""
    since = m.mark().journal
    for done in range(limits.ITEMS * 100):
        if not one_pass():
            return
        if done % 64 == 63:
            since = m.compact(since)


def each(m: Machine, iterable: Value, consume: Consume, purpose: Purpose) -> None:
    iterable, site = m.sure(iterable), m.site
    try:
        span = _span(m, iterable)
        if span is None:
            _one_by_one(m, iterable, consume, purpose)
            return
    except Opaque as opaque:
        if not _is_unknown(m, iterable):
            raise
        unknown = opaque.unknown
    else:
        _use_up(m, iterable)
        counted(m, span, consume, purpose, site)
        return
    _unknown_passes(m, Unknown(unknown.construct, unknown.line, (iterable,), unknown.site), consume)


def _use_up(m: Machine, value: Value) -> None:
    if isinstance(value, Cursor):
        m.put(value, AT, m.unknown("an iterator that has been used"))
        for source in value.sources:
            _use_up(m, source)


def counted(m: Machine, span: Span, consume: Consume, purpose: Purpose, site: Hashable) -> None:
    count = span.count

    def written_out() -> None:
        if span.runs:
            raise lanes.opaque(m, span.runs[0], "this loop over a long sequence")
        left = iter(range(total := max(0, numbers.integer(m, count))))
        if not m.probing:
            m.room(total)

        def one_pass() -> bool:
            if (position := next(left, None)) is not None:
                m.region(lambda: consume(span.item(numbers.constant(position))))
            return position is not None

        passes(m, one_pass)

    def repeated() -> None:
        if span.runs:
            raise lanes.opaque(m, span.runs[0], "this loop over a long sequence")
        if purpose != "compares":
            cycles.cycle(m, lambda index: consume(span.item(index)), site, count)
        elif m.decide(numbers.plain(m, "ge", count, 1)):
            # There is no infinity for `max` to start from, so the first pass stands apart.
            m.region(lambda: consume(span.item(numbers.constant(0))))
            rest = numbers.plain(m, "sub", count, 1)
            cycles.cycle(m, lambda i: consume(span.item(numbers.plain(m, "add", i, 1))), site, rest)

    def in_lanes() -> None:
        m.guard(numbers.fractional(m, count), TypeError, "an integer is needed")
        like = lanes.aligned(m, span.runs) if span.runs else lanes.template(m, count, site)
        axis = replace(like.axis, site=site) if not span.runs else like.axis

        plain = like.keep is None and not like.cut and len(like.items) == 1
        place = Place(axis) if plain else None

        def lane() -> None:
            if like.keep is None or m.decide(like.keep):
                for position in range(len(like.items)):
                    m.region(lambda: consume(span.item((place, position))))  # noqa: B023

        # The lanes of a cut sequence are not all there, so what they add is cut in the same way.
        notes: dict[Hashable, Value] = {}
        if place and (over := span.over) and over.start.known is not None and over.step > 0:
            notes["limit", axis] = over.stop, Place(axis, over.start.known, over.step)
        with m.setting(cutting=like.cut), lanes.noting(m, notes):
            lanes.loop(m, axis, lane)

    small = not lanes.is_long(m, count)
    if (
        count.known is not None
        and count.known <= limits.ITEMS
        and not span.runs
        and plain_work(m, written_out) is not MISSING
    ):
        return
    ways = [repeated, written_out] if small else [repeated, in_lanes, written_out]
    # A list whose length varies could only be of use where many values may be returned.
    if (purpose == "collects" and (m.many or not count.sources & {RANDOM, INDEX})) or span.runs:
        ways = [written_out] if small and not span.runs else [in_lanes, repeated, written_out]
    first_that_reads(m, site, ways)


def span_of(m: Machine, span: Range) -> Span:
    return Span(containers.range_length(m, span), lambda at: _in_range(m, span, at), over=span)


def purpose_of(body: list[ast.stmt]) -> Purpose:
    """A guess. A wrong one costs another reading."""
    for node in (part for statement in body for part in ast.walk(statement)):
        match node:
            case ast.Attribute(attr="append" | "extend" | "concatenate"):
                return "collects"
            case ast.Subscript(slice=index) if syntax.mentions(index):
                return "collects"
            case ast.AugAssign(value=ast.List()) | ast.Yield():
                return "collects"
    return "adds"


def _span(m: Machine, value: Value) -> Span | None:
    """For a range, a long sequence, and a fresh `zip` or `enumerate` of those."""
    if isinstance(value, Range):
        return span_of(m, value)
    if isinstance(value, List | Special):
        if isinstance(run := containers.contents(m, value), Growing):
            raise lanes.opaque(m, run, "reading a list that a long loop is filling")
        if isinstance(run, Run):
            return Span(run.length, lambda at: _in_run(m, value, run, at[1]), (run,))
    if not isinstance(value, Cursor) or m.get(value, AT) is not MISSING:
        return None
    spans = [_span(m, source) for source in value.sources]
    runs = tuple(run for span in spans if span for run in span.runs)
    if not runs and (len(spans) != 1 or not spans[0]):
        return None
    simple = all(run.keep is None and not run.cut and len(run.items) == 1 for run in runs)
    if runs and not all(span and (span.runs or _fits(span, runs, simple)) for span in spans):
        raise lanes.opaque(m, runs[0], "`zip` of a long sequence and another")
    if runs and len(cursors := _cursors(value)) > len(set(cursors)):
        raise lanes.opaque(m, runs[0], "`zip` of an iterator with itself")
    parts = [span for span in spans if span]

    def item(at: Value) -> Value:
        row = tuple(span.item(at) for span in parts)
        if value.start is None:
            return row if value.mode == "zip" else row[0]
        return _in_range(m, Range(value.start, value.start, 1), at), row[0]

    return Span(parts[0].count, item, runs)


def _cursors(value: Value) -> list[Cursor]:
    if not isinstance(value, Cursor):
        return []
    return [value, *(each for source in value.sources for each in _cursors(source))]


def _fits(span: Span, runs: Sequence[Run], simple: bool) -> bool:
    return simple and span.count.term == runs[0].length.term


def _in_range(m: Machine, span: Range, at: Value) -> Value:
    if isinstance(at, Num):
        return containers.range_item(m, span, at)
    if span.start.known is None or at[0] is None:
        return m.unknown("the index of a long loop", site=m.lanes[-1].site)
    return Place(at[0].axis, span.start.known, span.step)


def _in_run(m: Machine, owner: Value, before: Run, position: int) -> Value:
    run = containers.contents(m, owner)
    if not isinstance(run, Run) or run.length is not before.length:
        raise m.refuse("changing a long sequence inside a loop over it")
    return m.sure(run.items[position])


def _is_unknown(m: Machine, iterable: Value) -> bool:
    try:
        if isinstance(iterable, Cursor):
            return any(_is_unknown(m, source) for source in iterable.sources)
        if isinstance(iterable, List | Special | Unknown):
            containers.contents(m, iterable)
    except Opaque:
        return True
    return False


def _unknown_passes(m: Machine, unknown: Unknown, consume: Consume) -> None:
    """A loop over something unknown costs nothing, if its passes change nothing that matters."""
    quiet = all(not isinstance(each, Unknown) or each.quiet for each in unknown.reach)
    count = Num(m.hole(unknown), numbers.INT, whole=True)
    cycles.cycle(m, lambda _: consume(replace(unknown, quiet=quiet)), unknown.site, count)


def _one_by_one(m: Machine, iterable: Value, consume: Consume, purpose: Purpose) -> None:
    if isinstance(iterable, Unknown):
        raise Opaque(iterable)
    if (start := objects.special(m, iterable, "__iter__")) is not MISSING and not isinstance(
        iterable := m.call(start), Instance
    ):
        each(m, iterable, consume, purpose)
        return
    if isinstance(iterable, Cursor) and iterable.start and isinstance(iterable.sources[0], Lazy):
        m.put(iterable, AT, iterable.start)

        def numbered(value: Value) -> None:
            count = m.sure(m.get(iterable, AT))
            m.put(iterable, AT, m.operate("add", count, numbers.constant(1)))
            consume((count, value))

        each(m, iterable.sources[0], numbered, purpose)
    elif isinstance(iterable, Lazy):
        with m.setting(purpose=purpose):
            drive(m, iterable, consume)
    else:
        cursor = cursor_of(m, iterable)

        def whole(done: Target) -> None:
            def one_pass() -> None:
                if (value := advance(m, cursor)) is MISSING:
                    raise Jump(done)
                consume(value)

            passes(m, lambda: m.region(one_pass) or True)

        m.enclose(whole)


def collected(m: Machine, iterable: Value) -> List:
    """`list`, which may give a long one."""
    iterable = m.sure(iterable)
    if isinstance(iterable, List | tuple | Special):
        if isinstance(found := containers.contents(m, iterable), Run):
            lanes.usable(m, found)
        elif isinstance(found, Growing):
            containers.listed(m, iterable)
        return containers.new_list(m, found)
    if isinstance(iterable, Unknown):
        raise Opaque(iterable)
    made = containers.new_list(m, ())
    each(m, iterable, lambda value: append(m, made, value), purpose="collects")
    return made


def append(m: Machine, target: List, value: Value) -> None:
    try:
        containers.extend(m, target, (value,))
    except Opaque as opaque:
        unknown = opaque.unknown
        m.put(target, ITEMS, replace(unknown, reach=(unknown, m.get(target, ITEMS), value)))


def items(m: Machine, iterable: Value) -> tuple[Value, ...]:
    iterable = m.sure(iterable)
    if isinstance(iterable, List | tuple | str | Special):
        return tuple(containers.listed(m, iterable))
    if isinstance(iterable, Range):
        size = m.room(max(0, numbers.integer(m, containers.range_length(m, iterable))))
        return tuple(containers.range_item(m, iterable, numbers.constant(i)) for i in range(size))
    return containers.listed(m, collected(m, iterable))
