"""Ranges, lists, tuples, dicts, sets, and iterators over them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from sampling.program.interpreter import containers, iteration, iterators, lanes, numbers, objects
from sampling.program.interpreter.machine import Jump, Machine, Target
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Cursor,
    Dict,
    Growing,
    Instance,
    Lazy,
    List,
    Num,
    Opaque,
    Range,
    Run,
    Set,
    Special,
    Unknown,
    Value,
)
from sampling.program.library.models import Models

MODELS = Models()
ZERO = numbers.constant(0)


class _View(Special):
    """What a Cursor sees of a container that may change under it. No program gets hold of one."""

    def __init__(self, owner: Value, look: Callable[[], tuple[Value, ...]]) -> None:
        super().__init__()
        self.owner, self.look = owner, look

    def held(self) -> Sequence[Value]:
        return (self.owner,)

    def contents(self, m: Machine) -> tuple[Value, ...]:
        m.step(len(items := self.look()) // 50)
        return items


class _LongTuple(Special):
    """It can be run through and returned. For any other use, its items are needed one by one."""

    def real_type(self) -> type:
        return tuple

    def contents(self, m: Machine) -> Value:
        if isinstance(run := m.sure(m.get(self, ITEMS)), Unknown):
            raise Opaque(run)
        return run

    def _opaque(self, m: Machine, *given: Value, **named: Value) -> Value:
        raise lanes.opaque(m, self.contents(m), "this use of a long tuple")

    attribute = operate = item = scalar = truth = _opaque

    def set_item(self, m: Machine, index: Value, value: Value) -> None:
        m.throw(TypeError, "the items of a tuple cannot be changed")


def _viewing(m: Machine, owner: Value, look: Callable[[], tuple[Value, ...]]) -> Cursor:
    return m.new(Cursor("iter", (m.new(_View(owner, look)),)))


def _list(m: Machine, value: Value) -> List:
    return value if isinstance(value, List) else containers.not_a(m, value, "list")


@MODELS.function("builtins.range.__new__")
def _range(m: Machine, first: Value, stop: Value = MISSING, step: Value = MISSING, /) -> Value:
    first, stop = (ZERO, first) if stop is MISSING else (first, stop)
    # A counted loop itself needs a whole count, and with a step of 1 that makes the stop whole.
    ends = [
        numbers.index(m, first),
        numbers.index(m, stop, bool(m.handlers) or step is not MISSING),
    ]
    if not (stride := 1 if step is MISSING else numbers.integer(m, step)):
        m.throw(ValueError, "the step of a range must not be zero")
    return Range(ends[0], ends[1], stride)


@MODELS.function("builtins.slice.__new__")
def _slice(m: Machine, first: Value, stop: Value = MISSING, step: Value = None, /) -> Value:
    return slice(first) if stop is MISSING else slice(first, stop, step)


@MODELS.function("builtins.len")
def _len(m: Machine, value: Value, /) -> Value:
    if isinstance(value, Instance):
        if (method := objects.special(m, value, "__len__")) is MISSING:
            raise m.refuse("`len` of an instance that has no `__len__`")
        size = numbers.index(m, m.call(method))
        m.guard(numbers.plain(m, "lt", size, 0), ValueError, "a length is negative")
        return size
    size = containers.length(m, value)
    if isinstance(value, Range):
        size = numbers.index(m, size)
    if isinstance(value, Range) and size.low < 0:
        return numbers.compute(m, max, "max", size, ZERO)
    return size


@MODELS.function("builtins.list.__new__")
def _new_list(m: Machine, iterable: Value = (), /) -> Value:
    return iteration.collected(m, iterable)


@MODELS.function("builtins.tuple.__new__")
def _new_tuple(m: Machine, iterable: Value = (), /) -> Value:
    items = iteration.collected(m, iterable)
    if isinstance(run := containers.contents(m, items), Run) and run.length.known is None:
        return m.new(_LongTuple({ITEMS: run}))
    return containers.listed(m, items)


@MODELS.function("builtins.list.append", pure=False)
def _append(m: Machine, target: Value, value: Value, /) -> None:
    if isinstance(value, Num) and value.size > 1:
        value = numbers.stored(m, value)
    iteration.append(m, _list(m, target), value)


@MODELS.function("builtins.list.extend", pure=False)
def _extend(m: Machine, target: Value, more: Value, /) -> None:
    target = _list(m, target)
    batch = isinstance(m.get(target, ITEMS), Growing)
    if isinstance(more, Cursor | Instance | Lazy) and not batch:  # it may see the list grow
        m.each(more, partial(iteration.append, m, target), "collects")
    else:
        items = containers.contents(m, iteration.collected(m, more))
        assert isinstance(items, tuple | Run)
        containers.extend(m, target, items)


@MODELS.function("builtins.list.clear", "builtins.dict.clear", "builtins.set.clear", pure=False)
def _clear(m: Machine, target: Value, /) -> None:
    if not isinstance(target, List | Dict | Set) or getattr(target, "owner", None):
        raise m.refuse("this use of `clear`")
    m.put(target, ITEMS, ())


@MODELS.function("builtins.tuple.count", "builtins.list.count")
def _count(m: Machine, sequence: Value, wanted: Value, /) -> Value:
    same = (m.truth(containers.equal(m, each, wanted)) for each in containers.listed(m, sequence))
    return m.call(m.library("builtins.sum"), [tuple(same)])


@MODELS.function("builtins.tuple.index", "builtins.list.index")
def _index(m: Machine, sequence: Value, wanted: Value, /) -> Value:
    for place, each in enumerate(containers.listed(m, sequence)):
        if m.decide(m.truth(containers.equal(m, each, wanted))):
            return numbers.constant(place)
    m.throw(ValueError, "the item is not there")


@MODELS.function("builtins.dict.__new__")
def _new_dict(m: Machine, source: Value = (), /, **named: Value) -> Value:
    if isinstance(source, Dict):
        pairs: list[Sequence[Value]] = list(containers.pairs_of(m, source))
    elif (keys := objects.special(m, source, "keys")) is not MISSING:
        get = m.attribute(source, "__getitem__")
        pairs = [(key, m.call(get, [key])) for key in m.items(m.call(keys))]
    else:
        pairs = [m.items(pair) for pair in m.items(source)]
    if any(len(pair) != 2 for pair in pairs):
        m.throw(ValueError, "a dict is made from pairs")
    return containers.new_dict(m, [*((m.sure(k), v) for k, v in pairs), *named.items()])


@MODELS.function("builtins.set.__new__")
def _new_set(m: Machine, source: Value = (), /) -> Value:
    items = containers.listed(m, source) if isinstance(source, Set) else m.items(source)
    return containers.new_set(m, map(m.sure, items))


@MODELS.function(pure=False)
def refill(m: Machine, target: Value, items: Value) -> None:
    """Give a set these members."""
    m.put(target, ITEMS, containers.listed(m, containers.new_set(m, m.items(items))))


@MODELS.function()
def members(m: Machine, source: Value) -> Value:
    """As a list, for work that does not depend on the order."""
    items = containers.listed(m, source) if isinstance(source, Set) else m.items(source)
    return containers.new_list(m, items)


@MODELS.function()
def entries(m: Machine, mapping: Value, part: str) -> Value:
    """An iterator over a dict's `keys`, `values` or `items`."""
    keys = [key for key, _ in containers.pairs_of(m, mapping)]

    def look() -> tuple[Value, ...]:
        pairs = containers.pairs_of(m, mapping)
        if [key for key, _ in pairs] != keys:
            raise m.refuse("changing the keys of a dict inside a loop over it")
        return pairs if part == "items" else tuple(pair[part == "values"] for pair in pairs)

    return _viewing(m, mapping, look)


def _source(m: Machine, iterable: Value) -> Value:
    """What a Cursor takes its items from."""
    if isinstance(iterable, List | Dict | Set | Special | Range | tuple | str):
        return iterable
    ours = isinstance(iterable, Instance) and iterable.of.prelude
    if ours and objects.special(m, iterable, "__next__") is not MISSING:
        return iterable
    return iterators.cursor_of(m, iterable)


@MODELS.function("builtins.iter")
def _iter(m: Machine, iterable: Value, sentinel: Value = MISSING, /) -> Value:
    if sentinel is not MISSING:
        return m.call(m.library("builtins.iter.until"), [iterable, sentinel])
    source = _source(m, iterable)
    return source if isinstance(source, Instance) else iterators.cursor_of(m, source)


@MODELS.function("builtins.next", pure=False)
def _next(m: Machine, iterator: Value, default: Value = MISSING, /) -> Value:
    if (value := iterators.advance(m, iterator)) is MISSING and default is MISSING:
        m.throw(StopIteration, "the iterator is used up")
    return default if value is MISSING else value


@MODELS.function("builtins.enumerate.__new__")
def _enumerate(m: Machine, iterable: Value, start: Value = ZERO) -> Value:
    return m.new(Cursor("enumerate", (_source(m, iterable),), numbers.index(m, start)))


@MODELS.function("builtins.zip.__new__")
def _zip(m: Machine, *iterables: Value, strict: Value = None) -> Value:
    sources = tuple(_source(m, each) for each in iterables)
    for each in sources:
        # One iterator may be given twice, so its items must be taken one at a time.
        if isinstance(each, Cursor) and m.get(each, iterators.AT) is MISSING:
            m.put(each, iterators.AT, ZERO)
    if m.decide(m.truth(strict)) or [isinstance(x, Lazy) for x in sources] != [True, False]:
        made = m.new(Cursor("zip", sources))
        made.strict = m.decide(m.truth(strict))
        return made
    lazy, other = sources[0], _iter.run(m, sources[1])

    def drive(consume: Callable[[Value], None]) -> None:
        def pair(done: Target, first: Value) -> None:
            if (second := iterators.advance(m, other)) is MISSING:
                raise Jump(done)
            consume((first, second))

        m.enclose(lambda done: m.each(lazy, partial(pair, done), m.purpose))

    return m.new(Lazy(drive, lazy, other))


@MODELS.function("builtins.reversed.__new__")
def _reversed(m: Machine, sequence: Value, /) -> Value:
    if (method := objects.special(m, sequence, "__reversed__")) is not MISSING:
        return m.call(method)
    if isinstance(sequence, Range):
        size = containers.range_length(m, sequence)
        last = containers.range_item(m, sequence, numbers.plain(m, "sub", size, 1))
        stop = numbers.plain(m, "sub", sequence.start, sequence.step)
        return iterators.cursor_of(m, Range(last, stop, -sequence.step))
    if not isinstance(sequence, List | Special | tuple | str):
        containers.not_a(m, sequence, "sequence")
    count = len(containers.listed(m, sequence))

    def look() -> tuple[Value, ...]:
        if len(items := containers.listed(m, sequence)) < count:
            raise m.refuse("shortening a list inside a loop over its reverse")
        return items[:count][::-1]

    return _viewing(m, sequence, look)
