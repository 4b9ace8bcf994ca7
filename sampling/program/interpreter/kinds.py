"""The types of numbers. The real function, tried on a value of each type, gives its result's."""

from __future__ import annotations

import contextlib
import itertools
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sampling.program import limits
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    Given,
    Num,
    NumpyGiven,
)

BOOL, INT, FLOAT = frozenset([bool]), frozenset([int]), frozenset([float])


def is_float(kind: type) -> bool:
    return issubclass(kind, float) or kind.__name__.startswith("float")


def is_truth(kind: type) -> bool:
    return kind.__name__ in ("bool", "bool_")


def is_numpy(kind: type) -> bool:
    return kind is NumpyGiven or kind.__module__ == "numpy"


@contextlib.contextmanager
def _silently() -> Iterator[None]:
    with sys.modules["numpy"].errstate(all="ignore"):
        yield


def call_silently(function: Callable[..., Any], values: Sequence[Any]) -> Any:
    if type(function).__name__ == "ufunc" or any(type(v).__module__ == "numpy" for v in values):
        with _silently():
            return function(*values)
    return function(*values)


def result_of(m: Machine, function: Callable[..., Any], values: Sequence[Any]) -> Any:
    try:
        result = call_silently(function, values)
    except (ArithmeticError, ValueError, TypeError) as error:
        kind = next(k for k in type(error).__mro__ if k.__module__ == "builtins")
        m.throw(kind, str(error))
    if isinstance(result, complex):
        raise m.refuse("a complex number")
    if isinstance(result, int) and result.bit_length() > limits.INTEGER_BITS:
        raise limits.TooLarge(f"an integer is over the limit of {limits.INTEGER_BITS} bits", m.line)
    return result


def samples_of(x: Num) -> list[list[Any]]:
    """Values of each type that the number may have. A parameter's type comes with two."""
    if x.known is not None:
        return [[x.known]]
    found = []
    for kind in sorted(x.kinds, key=repr):
        if kind is NumpyGiven:
            found.append([sys.modules["numpy"].int64(1), sys.modules["numpy"].float64(0.5)])
        else:
            found.append([1, 0.5] if kind is Given else [kind(0.5 if is_float(kind) else 1)])
    return found


def result_kinds(
    m: Machine, function: Callable[..., Any], operation: str, operands: Sequence[Num]
) -> frozenset[type]:
    kinds: set[type] = set()
    errors: list[Sequence[Any]] = []
    for groups in itertools.product(*map(samples_of, operands)):
        found: set[type] = set()
        for values in itertools.product(*groups):
            try:
                result = call_silently(function, values)
                found.add(float if isinstance(result, complex) else type(result))
            except (ArithmeticError, ValueError, TypeError) as error:
                # The type alone can be at fault, or just the value that stands for it.
                if not isinstance(error, TypeError) and "integer" not in str(error).lower():
                    found.add(float)
        if not found:
            errors.append(values)
        kinds |= found if len(found) < 2 else {NumpyGiven if any(map(is_numpy, found)) else Given}
    if errors and not kinds:
        result_of(m, function, errors[0])
    if errors:
        raise m.refuse("an operation that fails for one of the types that its operand may have")
    if operation in ("min", "max") and function in (min, max):
        kinds = set().union(*(x.kinds for x in operands))
    if operation == "pow" and int in kinds and operands[1].low < 0:
        kinds.add(float)
    usual = ("bool", "int", "float", "int64", "float64", "Given", "NumpyGiven")
    if odd := [kind.__name__ for kind in kinds if kind.__name__ not in usual]:
        raise m.refuse(f"arithmetic in the type {odd[0]}")
    return frozenset(kinds)
