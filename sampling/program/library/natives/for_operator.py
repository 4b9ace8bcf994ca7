"""The operators as functions."""

from __future__ import annotations

from functools import partial

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Value
from sampling.program.library.models import Models

MODELS = Models()


def _unary(name: str, m: Machine, a: Value, /) -> Value:
    return m.operate(name, a)


def _binary(name: str, m: Machine, a: Value, b: Value, /) -> Value:
    return m.operate(name.rstrip("_"), a, b)


for _name in ("neg", "pos", "abs"):
    MODELS.function(f"operator.{_name}")(partial(_unary, _name))
for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and_", "or_", "xor"):
    MODELS.function(f"operator.{_name}")(partial(_binary, _name))
for _name in ("lt", "le", "gt", "ge", "eq", "ne"):
    MODELS.function(f"operator.{_name}")(partial(_binary, _name))


@MODELS.function("operator.index")
def _index(m: Machine, a: Value, /) -> Value:
    return numbers.index(m, a)
