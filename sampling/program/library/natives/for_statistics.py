"""Means, medians and variances."""

from __future__ import annotations

import math
import statistics
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

from sampling.program.interpreter import containers, iteration, numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import List, Num, Run, Value
from sampling.program.library import inversion
from sampling.program.library.models import Models

MODELS = Models()


def _mean(m: Machine, data: List) -> Value:
    return m.operate("truediv", m.call(m.library("builtins.sum"), [data]), _size(m, data))


def _size(m: Machine, data: List) -> Num:
    return containers.length(m, data)


def _median(m: Machine, data: List) -> Value:
    items = m.items(m.call(m.library("builtins.sorted"), [data]))
    half, odd = divmod(len(items), 2)
    return items[half] if odd else _mean(m, containers.new_list(m, items[half - 1 : half + 1]))


def _variance(lost: int, m: Machine, data: List) -> Value:
    items, mean = m.items(data), numbers.stored(m, _mean(m, data))
    squares = tuple(numbers.plain(m, "pow", m.operate("sub", x, mean), 2) for x in items)
    total = m.call(m.library("builtins.sum"), [squares])
    return numbers.plain(m, "truediv", total, len(items) - lost)


def _deviation(lost: int, m: Machine, data: List) -> Value:
    return numbers.compute(m, math.sqrt, "sqrt", _variance(lost, m, data))


def _statistic(name: str, work: Callable[..., Value], m: Machine, data: Value, /) -> Value:
    held = containers.contents(m, data := iteration.collected(m, data))
    items = held.items if isinstance(held, Run) else containers.listed(m, data)
    # The real functions give their result the type of the data, and so cut NumPy's integers short.
    kinds = {kind for x in items for kind in numbers.need(m, x).kinds}
    if any(numbers.is_numpy(kind) and not numbers.is_float(kind) for kind in kinds):
        raise m.opaque(f"`statistics.{name}` of NumPy's integers")
    few = numbers.plain(m, "lt", _size(m, data), 2 if name in ("variance", "stdev") else 1)
    m.guard(few, statistics.StatisticsError, "there are too few values")
    result = numbers.need(m, work(m, data))
    if result.known is None:
        floats = name in ("fmean", "median", "stdev", "pstdev") or all(map(numbers.is_float, kinds))
        result = numbers.cast(m, result, float) if name in ("fmean", "stdev", "pstdev") else result
        return result if floats else replace(result, kinds=result.kinds | numbers.INT)
    reals = [getattr(x, "known", None) for x in items]
    if None in reals or not isinstance(result.exact, Fraction):
        raise m.opaque(f"`statistics.{name}` of these values")
    known = getattr(statistics, name)(reals)
    return replace(result, known=known, kinds=frozenset([type(known)]))


@MODELS.function()
def require(m: Machine, test: Value, message: str) -> None:
    m.guard(numbers.plain(m, "not_", m.truth(test)), statistics.StatisticsError, message)


@MODELS.function()
def normal_quantile(m: Machine, p: Value, sigma: Value) -> Value:
    flat = numbers.plain(m, "eq", numbers.need(m, sigma), 0)
    m.guard(flat, None, "`inv_cdf` with no spread, on which the versions of Python differ,")
    return inversion.normal_quantile(m, numbers.need(m, p))


_WORK: dict[str, Callable[..., Value]] = {"mean": _mean, "fmean": _mean, "median": _median}
_WORK |= {"variance": partial(_variance, 1), "pvariance": partial(_variance, 0)}
_WORK |= {"stdev": partial(_deviation, 1), "pstdev": partial(_deviation, 0)}
for _name, _work in _WORK.items():
    MODELS.function(f"statistics.{_name}")(partial(_statistic, _name, _work))
MODELS.constant("statistics.StatisticsError")(lambda m: m.class_of(statistics.StatisticsError))
