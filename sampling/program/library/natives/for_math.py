"""The functions of `math` that are one operation of a Program, and its constants."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Num, Value
from sampling.program.library.models import Models
from sampling.program.library.natives import builtin_folds
from sampling.program.nodes import OPERATIONS

MODELS = Models(builtin_folds.MATH)
#: For integers up to this, the exact answer is worked out.
_LARGEST = 1_000


def _operation(function: Callable[..., Any], operation: str) -> Callable[..., Num]:
    def run(m: Machine, /, *arguments: Value) -> Num:
        if len(arguments) != OPERATIONS[operation]:
            m.throw(TypeError, f"`{function.__name__}` is given the wrong number of arguments")
        return numbers.compute(m, function, operation, *(numbers.need(m, x) for x in arguments))

    return run


for _name in (OPERATIONS.keys() & vars(math).keys()) - {"log", "hypot"} | {"fabs"}:
    _meaning = "abs" if _name == "fabs" else _name
    MODELS.function(f"math.{_name}")(_operation(getattr(math, _name), _meaning))
MODELS.constant("math.pi")(lambda _: numbers.named("pi"))
MODELS.constant("math.e")(lambda _: numbers.named("e"))
MODELS.constant("math.tau")(lambda m: numbers.plain(m, "mul", 2, numbers.named("pi")))
MODELS.constant("math.inf")(lambda m: numbers.of(m, math.inf))
MODELS.constant("math.nan")(lambda m: numbers.of(m, math.nan))


@MODELS.function("math.log")
def _log(m: Machine, x: Value, /, *base: Value) -> Num:
    if len(base) > 1:
        m.throw(TypeError, "`log` takes at most two arguments")
    logs = [numbers.compute(m, math.log, "log", numbers.need(m, each)) for each in (x, *base)]
    return numbers.plain(m, "truediv", *logs) if base else logs[0]


@MODELS.function("math.hypot")
def _hypot(m: Machine, first: Value, /, *others: Value) -> Num:
    total = numbers.need(m, first)
    for each in others or [numbers.constant(0)]:
        total = numbers.compute(m, math.hypot, "hypot", total, numbers.need(m, each))
    return total


def _class_of_float(function: Callable[[float], bool]) -> Callable[..., Num]:
    def run(m: Machine, x: Value, /) -> Num:
        known = numbers.finite(m, numbers.need(m, x)).known
        return numbers.constant(function(0 if known is None or isinstance(known, int) else known))

    return run


for _name in ("isnan", "isinf", "isfinite"):
    MODELS.function(f"math.{_name}")(_class_of_float(getattr(math, _name)))


def _of_integers(m: Machine, function: Callable[..., int], *arguments: Num) -> Num:
    values = [x.known for x in arguments]
    if function is not math.gcd and function is not math.isqrt and max(values) > _LARGEST:
        raise m.opaque(f"`{function.__name__}` of a number over {_LARGEST:,}")
    return numbers.constant(function(*values))


def _natural(m: Machine, value: Value) -> Num:
    n = numbers.index(m, value)
    m.guard(numbers.plain(m, "lt", n, 0), ValueError, "a count must not be negative")
    return n


def _symbolic_factorial(m: Machine, n: Num) -> Num:
    if n.known is not None:
        return _of_integers(m, math.factorial, n)
    found = numbers.compute(m, math.gamma, "gamma", numbers.plain(m, "add", n, 1))
    return numbers.as_whole(found)


@MODELS.function("math.factorial")
def _factorial(m: Machine, n: Value, /) -> Num:
    return _symbolic_factorial(m, _natural(m, n))


@MODELS.function("math.comb")
def _comb(m: Machine, n: Value, k: Value, /) -> Num:
    n, k = _natural(m, n), _natural(m, k)
    if n.known is not None and k.known is not None:
        return _of_integers(m, math.comb, n, k)
    if m.decide(numbers.plain(m, "gt", k, n)):
        return numbers.constant(0)
    top, *below = (_symbolic_factorial(m, x) for x in (n, k, numbers.plain(m, "sub", n, k)))
    return numbers.as_whole(numbers.plain(m, "truediv", top, numbers.plain(m, "mul", *below)))


@MODELS.function("math.gcd")
def _gcd(m: Machine, /, *arguments: Value) -> Num:
    return numbers.constant(math.gcd(*(numbers.integer(m, each) for each in arguments)))


@MODELS.function("math.isqrt")
def _isqrt(m: Machine, n: Value, /) -> Num:
    if (n := _natural(m, n)).known is not None:
        return numbers.constant(math.isqrt(n.known))
    return numbers.compute(m, math.floor, "floor", numbers.compute(m, math.sqrt, "sqrt", n))
