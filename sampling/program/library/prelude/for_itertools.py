"""Iterators, as generators. The reader runs through one of those once, or takes its first item."""

from typing import Any

from sampling.program.library.natives.builtin_objects import decline

__all__ = [
    "accumulate",
    "chain",
    "combinations",
    "count",
    "islice",
    "pairwise",
    "product",
    "repeat",
    "starmap",
    "takewhile",
]


class count:
    def __init__(self, start: Any = 0, step: Any = 1) -> None:
        self._next, self._step = start, step

    def __next__(self) -> Any:
        value = self._next
        self._next = value + self._step
        return value

    def __iter__(self) -> Any:
        while True:
            yield self.__next__()


def repeat(object: Any, times: Any = ...) -> Any:
    return _for_ever(object) if times is ... else (object for _ in range(times))


def _for_ever(value: Any) -> Any:
    while True:
        yield value


def chain(*iterables: Any) -> Any:
    return _flattened(iterables)


def _flattened(iterables: Any, /) -> Any:
    return (item for iterable in iterables for item in iterable)


chain.from_iterable = _flattened  # type: ignore[attr-defined]


def islice(iterable: Any, first: Any, /, *rest: Any) -> Any:
    ends = rest + (None,) * (2 - len(rest))
    start, stop, step = (first, *ends) if rest else (None, first, None)
    start, step = 0 if start is None else start, 1 if step is None else step
    if start < 0 or step < 1 or (stop is not None and stop < 0):
        raise ValueError("the ends of `islice` must not be negative")
    if start and stop is not None and stop < start:
        decline("`islice` that stops before it starts")
    range(start, start if stop is None else stop, step)  # they must be integers
    return _sliced(iterable, start, stop, step)


def _sliced(iterable: Any, start: Any, stop: Any, step: Any) -> Any:
    if stop == 0:
        return
    taken = 0
    for item in iterable:
        if (start == 0 or taken >= start) and (step == 1 or (taken - start) % step == 0):
            yield item
        taken += 1  # noqa: SIM113
        if stop is not None and taken >= stop:
            return


def accumulate(iterable: Any, func: Any = None, *, initial: Any = None) -> Any:
    total, started = initial, initial is not None
    if started:
        yield total
    for item in iterable:
        if started:
            total = total + item if func is None else func(total, item)
        else:
            total, started = item, True
        yield total


def pairwise(iterable: Any, /) -> Any:
    before: Any = ()
    for item in iterable:
        if before:
            yield before[0], item
        before = (item,)


def product(*iterables: Any, repeat: Any = 1) -> Any:
    if repeat < 0:
        raise ValueError("repeat argument cannot be negative")
    rows: Any = [()]
    for pool in tuple([tuple(each) for each in iterables]) * repeat:
        rows = [(*row, item) for row in rows for item in pool]
    return iter(rows)


def combinations(iterable: Any, r: Any) -> Any:
    pool = tuple(iterable)
    if r < 0:
        raise ValueError("r must be non-negative")
    rows: Any = [((), 0)]
    for _ in range(r):
        rows = [((*row, pool[i]), i + 1) for row, start in rows for i in range(start, len(pool))]
    return iter([row for row, _ in rows])


def starmap(function: Any, iterable: Any, /) -> Any:
    return (function(*row) for row in iterable)


def takewhile(predicate: Any, iterable: Any, /) -> Any:
    for item in iterable:
        if not predicate(item):
            return
        yield item
