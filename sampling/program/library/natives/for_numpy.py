"""NumPy: its constants and types, and the tables of `arrays` and of its generators."""

from __future__ import annotations

from functools import partial

import numpy as np

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    MISSING,
    Class,
    List,
    Module,
    Num,
    Opaque,
    Place,
    Range,
    Special,
    Unknown,
    Value,
)
from sampling.program.library.arrays import indexing, making, members, reducing, shaping, ufuncs
from sampling.program.library.models import Models
from sampling.program.library.natives import numpy_random

MODELS = Models()
for _part in (indexing, making, members, reducing, shaping, ufuncs, numpy_random):
    MODELS.update(_part.MODELS)

_TYPES = """ndarray generic number integer signedinteger floating inexact bool bool_ int_ intp int64
float64 double float32 int32"""


def _constant(name: str, m: Machine) -> Value:
    if name in ("pi", "e"):
        return numbers.named(name)
    real = getattr(np, name)
    return m.class_of(real) if isinstance(real, type) else real and numbers.of(m, real)


for _name in f"pi e inf nan newaxis {_TYPES}".split():
    MODELS[f"numpy.{_name}"] = partial(_constant, _name)


def _limits(m: Machine, real: Value, kind: Value, allowed: tuple[type, ...]) -> Module:
    if not isinstance(kind, Class) or kind.host not in allowed:
        raise m.opaque("the limits of this type")
    facts, made = real(kind.host), m.new(Module("numpy.finfo"))

    def fact(name: str) -> Value:
        if type(found := getattr(facts, name, None)) in (int, np.float64):
            return numbers.of(m, found)
        return m.unknown(f"`{name}` of a type")

    made.source = fact
    return made


@MODELS.function("numpy.finfo")
def finfo(m: Machine, dtype: Value) -> Module:
    return _limits(m, np.finfo, dtype, (float, np.float64))


@MODELS.function("numpy.iinfo")
def iinfo(m: Machine, int_type: Value) -> Module:
    return _limits(m, np.iinfo, int_type, (int, np.int64, np.int32))


@MODELS.function("numpy.isscalar")
def isscalar(m: Machine, element: Value) -> Value:
    if isinstance(element, Num | str | Place):
        return numbers.TRUE
    if element is None or isinstance(element, Special | List | tuple | Range):
        return numbers.FALSE
    raise (
        Opaque(element) if isinstance(element, Unknown) else m.opaque("`np.isscalar` of an object")
    )


@MODELS.function()
def kind_of(m: Machine, a: Value) -> str:
    """The name of the type of an array's items."""
    return making.array_of(m, a).dtype.__name__


@MODELS.function()
def strictly(m: Machine, strict: Value) -> Value:
    """Say whether NumPy's faults are errors, and give what was said before."""
    before = m.get(m.notes, numbers.STRICT)
    m.put(m.notes, numbers.STRICT, strict)
    return numbers.FALSE if before is MISSING else before


@MODELS.function()
def unknown_settings(m: Machine) -> Value:
    return m.unknown("NumPy's settings")


@MODELS.function()
def unless(m: Machine, bad: Value, construct: str) -> None:
    """Decline if it holds. A test of something unknown passes, as the result is unknown too."""
    if m.decide(numbers.as_bool(m, numbers.need(m, bad))):
        raise m.refuse(construct)
