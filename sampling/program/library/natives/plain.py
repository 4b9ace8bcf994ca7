"""Between the reader's values and Python's own, so that a real function can work on constants."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sampling.program import limits
from sampling.program.interpreter import containers, numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import List, Num, Opaque, Unknown, Value, describe

_DEPTH = 20


def lowered(
    m: Machine, value: Value, other: Callable[[Value], Any] | None = None, depth: int = 0
) -> Any:
    """Python's own value. A part that is no constant is Opaque, or is what `other` makes of it."""
    m.step(1 + (len(value) // 100 if isinstance(value, str) else 0))
    if isinstance(value, Num) and value.known is not None:
        return value.known
    if value is None or isinstance(value, str):
        return value
    if (isinstance(value, List) or type(value) is tuple) and depth < _DEPTH:
        parts = [lowered(m, each, other, depth + 1) for each in containers.listed(m, value)]
        return parts if isinstance(value, List) else tuple(parts)
    if other:
        return other(value)
    if isinstance(value, Unknown):
        raise Opaque(value)
    raise m.opaque(f"{describe(value)} where a constant is needed")


def lifted(m: Machine, real: Any) -> Value:
    if isinstance(real, int) and real.bit_length() > limits.INTEGER_BITS:
        raise limits.TooLarge(f"an integer is over the limit of {limits.INTEGER_BITS} bits", m.line)
    if isinstance(real, int | float):
        return numbers.of(m, real)
    if isinstance(real, list | tuple):
        parts = tuple(lifted(m, each) for each in real)
        return containers.new_list(m, parts) if isinstance(real, list) else parts
    m.room(len(real or ""))
    return real


def really(m: Machine, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
    """Call it on Python's own values. What it raises, the program under reading raises."""
    try:
        return function(*arguments, **keywords)
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        if type(error).__module__ != "builtins":
            raise
        m.throw(type(error), str(error))


def on_constants(m: Machine, function: Callable[..., Any], /, *given: Value, **named: Value) -> Any:
    keywords = {name: lowered(m, value) for name, value in named.items()}
    return lifted(m, really(m, function, *(lowered(m, each) for each in given), **keywords))
