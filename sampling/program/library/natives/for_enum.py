"""`class Name(Enum)`, with constants and no methods. The prelude makes the members."""

from __future__ import annotations

from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import MISSING, Frame, Instance, Num, Value
from sampling.program.library.models import Models

MODELS = Models()


@MODELS.function("enum.Enum")
def _enum(m: Machine, /, *given: Value) -> Value:
    raise m.refuse("a call of `Enum` (write a class)")


@MODELS.function("enum.Enum.__subclass__")
def _subclass(m: Machine, name: str, body: Frame) -> Value:
    pairs = tuple(pair for pair in body.slots.items() if pair[0][0] != "%")
    for key, value in pairs:
        is_auto = isinstance(value, Instance) and value.of is m.library("enum.auto")
        if key[0] == "_" or value is MISSING or not (is_auto or isinstance(value, Num | str)):
            raise m.refuse(f"`{key}` in an `Enum`")
    return m.call(m.library("enum.__enumeration__"), [pairs])
