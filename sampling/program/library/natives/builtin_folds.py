"""Sums, products, least and greatest items, and sorting."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from sampling.program.interpreter import containers, iteration, lanes, numbers, operators
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Cursor,
    Lazy,
    List,
    Num,
    Opaque,
    Run,
    Set,
    Special,
    Thing,
    Unknown,
    Value,
)
from sampling.program.library import rounding
from sampling.program.library.models import Models
from sampling.program.library.natives import plain
from sampling.program.nodes import Name, Sort

#: MATH holds those that belong to the module `math`.
MODELS, MATH = Models(), Models()
ZERO, ONE = numbers.constant(0), numbers.constant(1)
#: Up to this many items are sorted by following each of their orders.
_FEW = 4


def _through(
    m: Machine, iterable: Value, in_turn: Callable[[Value], Value], at_once: Callable[[Run], Value]
) -> Value:
    """A loop over the items, or else a fold of a long sequence."""
    if isinstance(iterable, Unknown):
        raise Opaque(iterable)
    held = containers.contents(m, iterable) if isinstance(iterable, List | Special) else None
    if isinstance(held, Run):
        return at_once(held)
    start = m.mark()
    result = m.region(lambda: in_turn(iterable))
    if not (isinstance(result, Unknown) and result.site and isinstance(iterable, Lazy | Cursor)):
        return result
    # The iterator may run over a long sequence, whose lanes cannot pass a total along.
    m.restore(start)
    items = iteration.collected(m, iterable)
    try:
        return _through(m, items, in_turn, at_once)
    except Opaque as opaque:
        return operators.instead(m, opaque, (items,))


def _folds(m: Machine, operation: str, run: Run) -> list[Num]:
    if not all(isinstance(each, Num) and numbers.is_finite(each) for each in run.items):
        raise lanes.opaque(m, run, "a fold of a long sequence that holds more than numbers")
    return [lanes.fold(m, operation, run, rounding.unrounded(m, each)) for each in run.items]


def _total(
    m: Machine, operation: str, real: Callable[..., Any], iterable: Value, start: Value
) -> Value:
    def in_turn(items: Value) -> Value:
        state = m.new(Thing({"%total": start}))
        seen: list[Any] = []

        def add(item: Value) -> None:
            item = numbers.cast(m, numbers.need(m, item), float) if real is math.fsum else item
            if (total := m.sure(m.get(state, "%total"))) is start:
                seen.clear()
            seen.append(getattr(item, "known", None))
            m.put(state, "%total", m.operate(operation, total, item))

        m.each(items, add)
        total = m.sure(m.get(state, "%total"))
        if operation == "add" and type(getattr(total, "known", None)) is float and None not in seen:
            # `fsum`, and `sum` from Python 3.12 on, round less than a loop does.
            known = plain.really(m, real, [start.known, *seen])
            return replace(total, known=known) if math.isfinite(known) else numbers.of(m, known)
        return total

    def at_once(run: Run) -> Value:
        if not isinstance(total := start, Num) or any(map(numbers.is_truth, start.kinds)):
            raise lanes.opaque(m, run, "a sum of a long sequence from this start")
        for part in _folds(m, operation, run):
            part = numbers.cast(m, part, float) if real is math.fsum else part
            total = m.operate(operation, total, part)
        return total

    return _through(m, iterable, in_turn, at_once)


@MODELS.function("builtins.sum")
def _sum(m: Machine, iterable: Value, /, start: Value = ZERO) -> Value:
    if isinstance(start, str):
        m.throw(TypeError, "sum() can't sum strings")
    return _total(m, "add", sum, iterable, start)


@MATH.function("math.fsum")
def fsum(m: Machine, iterable: Value, /) -> Value:
    return _total(m, "add", math.fsum, iterable, numbers.constant(0.0))


@MATH.function("math.prod")
def prod(m: Machine, iterable: Value, /, *, start: Value = ONE) -> Value:
    return _total(m, "mul", math.prod, iterable, start)


def _extreme(
    real: Any, m: Machine, /, *given: Value, key: Value = None, default: Value = MISSING
) -> Value:
    name = real.__name__
    if not given or (len(given) > 1 and default is not MISSING):
        m.throw(TypeError, f"the arguments do not fit `{name}`")

    def better(best: Value, item: Value) -> Value:
        """Each is an item, or with a key, an item and its rank."""
        if key is None and isinstance(best, Num) and isinstance(item, Num):
            return numbers.compute(m, real, name, best, item)
        ranks = [x if key is None or isinstance(x, Unknown) else x[1] for x in (item, best)]
        if isinstance(wins := m.operate("lt" if real is min else "gt", *ranks), Unknown):
            return replace(wins, reach=(wins, best, item))
        return item if m.decide(m.truth(wins)) else best

    def in_turn(items: Value) -> Value:
        state = m.new(Thing())

        def compare(item: Value) -> None:
            item = m.sure(item) if key is None else (item, m.call(key, [item]))
            best = m.sure(m.get(state, name))
            m.put(state, name, item if best is MISSING else better(best, item))

        if items is given:
            for item in given:
                m.region(partial(compare, item))
        else:
            m.each(items, compare, "compares")
        if (best := m.sure(m.get(state, name))) is not MISSING:
            return best if key is None or isinstance(best, Unknown) else best[0]
        if default is MISSING:
            m.throw(ValueError, f"`{name}` of an empty sequence")
        return default

    def at_once(run: Run) -> Value:
        if key is not None:
            raise lanes.opaque(m, run, f"`{name}` of a long sequence by a key")
        return in_turn(tuple(_folds(m, name, run)))

    return _through(m, given if len(given) > 1 else given[0], in_turn, at_once)


MODELS.function("builtins.min")(partial(_extreme, min))
MODELS.function("builtins.max")(partial(_extreme, max))


def _in_order(m: Machine, items: tuple[Value, ...], key: Value, reverse: Value) -> tuple:
    ranks = items if key is None else tuple(m.call(key, [each]) for each in items)
    way = -1 if m.decide(m.truth(numbers.index(m, reverse))) else 1
    # A reversed sort keeps equal items in their first order.
    items, ranks = items[::way], ranks[::way]
    try:
        known = plain.lowered(m, ranks)
    except Opaque:
        if key is None and all(isinstance(x, Num) and numbers.is_finite(x) for x in items):
            return _sorted_numbers(m, items)[::way]
        if len(items) > _FEW or any(isinstance(each, Unknown) for each in ranks):
            raise
        order: list[int] = []
        for new, rank in enumerate(ranks):
            place = new
            while place and m.decide(m.truth(m.operate("lt", rank, ranks[order[place - 1]]))):
                place -= 1
            order.insert(place, new)
    else:
        order = plain.really(m, sorted, range(len(items)), key=known.__getitem__)
    return tuple(items[place] for place in order)[::way]


def _sorted_numbers(m: Machine, items: tuple[Num, ...]) -> tuple[Num, ...]:
    if len(items) == 1:
        return items
    names = tuple(m.fresh() for _ in items)
    m.emit(Sort(names, tuple(numbers.finite(m, x).term for x in items), m.line))
    any_one = numbers.covering(Name(names[0]), items)
    return tuple(replace(any_one, term=Name(name)) for name in names)


@MODELS.function("builtins.sorted")
def _sorted(m: Machine, iterable: Value, /, *, key: Value = None, reverse: Value = ZERO) -> Value:
    if isinstance(iterable, Set) and key is None:
        return containers.new_list(m, _in_order(m, containers.listed(m, iterable), key, reverse))
    return containers.new_list(m, _in_order(m, m.items(iterable), key, reverse))


@MODELS.function("builtins.list.sort", pure=False)
def _sort(m: Machine, target: Value, /, *, key: Value = None, reverse: Value = ZERO) -> None:
    if not isinstance(target, List):
        raise m.refuse("`list.sort` of something else")
    items = containers.listed(m, target)
    m.put(target, ITEMS, ())  # as the key sees it
    ordered = _in_order(m, items, key, reverse)
    if m.get(target, ITEMS) != ():
        raise m.refuse("changing a list while it is sorted")
    m.put(target, ITEMS, ordered)
