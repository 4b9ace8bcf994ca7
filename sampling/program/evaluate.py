"""The value of an expression: in floats as Python finds it, or exactly where both agree."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from sampling.program.nodes import OPERATIONS, Choose, Constant, Expression, Name, Number
from sampling.program.terms import COMPARISONS

_RATIONAL: dict[str, Callable[..., Any]] = {
    **{name: getattr(operator, name) for name in ["add", "sub", "mul", "floordiv", "mod", "neg"]},
    **{name: getattr(operator, name) for name in COMPARISONS},
    **{name: getattr(math, name) for name in ["floor", "ceil", "trunc"]},
    "div": operator.truediv,
    "not": operator.not_,
    "sign": lambda x: (x > 0) - (x < 0),
    "abs": abs,
    "min": min,
    "max": max,
    "round": round,
}
_REAL = {name: _RATIONAL.get(name) or getattr(math, name) for name in OPERATIONS}


def evaluate(term: Expression, values: Mapping[str, float] | None = None) -> float:
    """In floats. Raises what Python would: ValueError or an ArithmeticError."""
    if isinstance(term, Number):
        return float(term.value)
    if isinstance(term, Constant):
        return math.pi if term.name == "pi" else math.e
    if isinstance(term, Name):
        return (values or {})[term.name]
    if isinstance(term, Choose):
        return evaluate(term.then if evaluate(term.test, values) else term.otherwise, values)
    return float(_REAL[term.operation](*(evaluate(part, values) for part in term.arguments)))


def exactly(term: Expression, known: Mapping[str, Fraction]) -> Fraction | None:
    """The value, if it is rational and rounding has no say in it."""
    if isinstance(term, Number):
        return term.value
    if isinstance(term, Constant):
        return None
    if isinstance(term, Name):
        return known.get(term.name)
    if isinstance(term, Choose):
        test = exactly(term.test, known)
        return None if test is None else exactly(term.then if test else term.otherwise, known)
    arguments = []
    for part in term.arguments:
        if (value := exactly(part, known)) is None:
            return None
        arguments.append(value)
    try:
        if term.operation in _RATIONAL:
            result = Fraction(_RATIONAL[term.operation](*arguments))
        elif term.operation == "pow" and arguments[1].denominator == 1 and abs(arguments[1]) <= 64:
            result = arguments[0] ** int(arguments[1])
        else:
            return None
        rounded = _REAL[term.operation](*map(float, arguments))
    except (ArithmeticError, ValueError):
        return None
    return result if result == rounded or term.operation == "neg" else None
