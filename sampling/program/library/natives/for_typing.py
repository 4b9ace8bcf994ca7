"""What `typing` does at run time. Its other names are unknown, which does for an annotation."""

from __future__ import annotations

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import MISSING, Frame, Value
from sampling.program.library.models import Models
from sampling.program.library.natives.for_collections import tuple_class

MODELS = Models()
MODELS.constant("typing.TYPE_CHECKING")(lambda _: numbers.FALSE)


@MODELS.function("typing.cast")
def _cast(m: Machine, typ: Value, val: Value) -> Value:
    return val


@MODELS.function("typing.final")
def _final(m: Machine, f: Value) -> Value:
    return f


@MODELS.function("typing.TypeVar")
def _variable(m: Machine, name: Value, /, *kinds: Value, **options: Value) -> Value:
    return m.unknown("a type variable")


@MODELS.function("typing.NamedTuple")
def _named_tuple(m: Machine, typename: str, fields: Value, /) -> Value:
    return tuple_class(m, typename, [m.items(pair)[0] for pair in m.items(fields)], {})


@MODELS.function("typing.NamedTuple.__subclass__")
def _subclass(m: Machine, name: str, body: Frame) -> Value:
    slots = {key: value for key, value in body.slots.items() if value is not MISSING}
    fields = [field for field, _ in slots.get("%fields", ())]
    defaults = {field: slots.pop(field) for field in fields if field in slots}
    if list(defaults) != fields[len(fields) - len(defaults) :]:
        m.throw(TypeError, "a field with no default follows one with a default")
    made = tuple_class(m, name, fields, defaults)
    made.slots |= slots
    return made
