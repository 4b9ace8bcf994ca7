"""Iterators, taken an item at a time."""

from __future__ import annotations

from collections.abc import Callable

from sampling.program.interpreter import containers, numbers, objects
from sampling.program.interpreter.machine import Jump, Machine, Target, Thrown
from sampling.program.interpreter.values import (
    MISSING,
    Cursor,
    Dict,
    Instance,
    Lazy,
    List,
    Range,
    Set,
    Special,
    Thing,
    Unknown,
    Value,
)

Consume = Callable[[Value], None]
#: Slots: how far a Cursor has got, and whether a Lazy is used up.
AT, USED = "%at", "%used"


def drive(m: Machine, lazy: Lazy, consume: Consume) -> None:
    if isinstance(used := m.sure(m.get(lazy, USED)), Unknown):
        raise m.refuse(used.construct)
    if used is MISSING:
        m.put(lazy, USED, Unknown("an iterator that has been used in part", m.line, (lazy,)))
        lazy.drive(consume)
        m.put(lazy, USED, "all")


def cursor_of(m: Machine, iterable: Value) -> Value:
    """`iter`."""
    if (start := objects.special(m, iterable, "__iter__")) is not MISSING:
        return m.call(start)
    if isinstance(iterable, Cursor | Lazy):
        return iterable
    if not isinstance(iterable, List | Dict | Set | Special | Range | tuple | str):
        containers.not_a(m, iterable, "sequence")
    return m.new(Cursor("iter", (iterable,)))


def advance(m: Machine, iterator: Value) -> Value:
    """`next`, with MISSING at the end."""
    if isinstance(iterator, Lazy):

        def first(done: Target) -> Value:
            drive(m, iterator, lambda value: _jump(done, value))
            return MISSING

        return m.sure(m.enclose(first))
    if isinstance(iterator, Instance):

        def ended(thrown: Thrown) -> Value:
            if m.class_of(StopIteration) not in thrown.error.of.lineage:
                raise thrown
            return MISSING

        return m.sure(m.attempt(lambda: m.call(m.attribute(iterator, "__next__")), ended))
    if not isinstance(iterator, Cursor):
        containers.not_a(m, iterator, "iterator")
    at = m.sure(m.get(iterator, AT))
    if at == "ended":
        return MISSING
    position = 0 if at is MISSING else numbers.integer(m, at)
    row: list[Value] = []
    for source in iterator.sources:
        if (value := _item_at(m, source, position)) is MISSING:
            if iterator.strict and (
                row or any(_item_at(m, s, position) is not MISSING for s in iterator.sources[1:])
            ):
                m.throw(ValueError, "the arguments of zip differ in length")
            break
        row.append(value)
    if len(row) < max(1, len(iterator.sources)):
        m.put(iterator, AT, "ended")
        return MISSING
    m.put(iterator, AT, numbers.constant(position + 1))
    if iterator.start is not None:
        return numbers.plain(m, "add", iterator.start, position), row[0]
    return tuple(row) if iterator.mode == "zip" else row[0]


def _jump(target: Target, value: Value) -> None:
    raise Jump(target, value)


def _item_at(m: Machine, source: Value, position: int) -> Value:
    if isinstance(source, Cursor | Lazy | Instance):
        return advance(m, source)
    if isinstance(source, Range):
        size = numbers.integer(m, containers.range_length(m, source))
        place = numbers.constant(position)
        return containers.range_item(m, source, place) if position < size else MISSING
    if isinstance(source, Dict):
        items = tuple(key for key, _ in containers.pairs_of(m, source))
    else:
        items = containers.listed(m, source)
    if isinstance(source, Set) and len(items) > 1:
        raise m.opaque("the order of a set")
    return m.sure(items[position]) if position < len(items) else MISSING


def is_spent(m: Machine, thing: Thing) -> bool:
    """Whether it is an iterator that has come to its end, and looks at its source no more."""
    return m.get(thing, AT) == "ended" or m.get(thing, USED) == "all"
