"""Named tuples. One is a tuple whose type holds its Class, as `of`."""

from __future__ import annotations

import keyword
from collections.abc import Sequence
from functools import partial
from typing import Any

from sampling.program.interpreter import containers, objects
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Class, Function, Keywords, Native, Value
from sampling.program.library.models import Models

MODELS = Models()
_HOME = "collections.namedtuple"


def tuple_class(m: Machine, name: str, fields: Sequence[Value], defaults: Keywords) -> Class:
    if len(set(fields)) < len(fields) or not all(map(_is_field, fields)):
        raise m.refuse("these fields of a named tuple")
    made = m.new(Class(name, [m.class_of(tuple)]))
    made.lineage = (made, *m.class_of(tuple).lineage)
    made.slots |= {
        "%make": Native(f"{_HOME}.__new__", partial(_make, fields, defaults)),
        "_fields": tuple(fields),
        "_replace": Native(f"{_HOME}._replace", partial(_replace, fields)),
        "_asdict": Native(f"{_HOME}._asdict", partial(_as_dict, fields)),
        "_make": m.unknown("`_make` of a named tuple"),
        "_field_defaults": m.unknown("`_field_defaults` of a named tuple"),
    }
    for place, field in enumerate(fields):
        made.slots[field] = Native(f"{_HOME}.{field}", partial(_field, place), getter=True)
    return made


def _is_field(name: Value) -> bool:
    return isinstance(name, str) and name.isidentifier() and not (
        name[0] == "_" or keyword.iskeyword(name)
    )  # fmt: skip


def _make(
    fields: Sequence[str], defaults: Keywords, m: Machine, of: Any, /, *given: Value, **named: Value
) -> Value:
    for each in of.lineage:
        if any(key[:2] == "__" and isinstance(f, Function) for key, f in each.slots.items()):
            raise m.refuse("a named tuple with special methods")
    values = defaults | dict(zip(fields, given, strict=False)) | named
    if len(given) > len(fields) or named.keys() - fields[len(given) :] or len(values) < len(fields):
        m.throw(TypeError, f"the arguments do not fit `{of.name}`")
    if not hasattr(of, "row"):
        of.row = type("tuple", (tuple,), {"of": of})
    return of.row(values[field] for field in fields)


def _field(place: int, m: Machine, row: Value, /) -> Value:
    return row[place]


def _replace(fields: Sequence[str], m: Machine, row: Value, /, **changes: Value) -> Value:
    if changes.keys() - fields:
        raise m.refuse("`_replace` of a field that is not there")
    return m.call(objects.type_of(m, row), (), dict(zip(fields, row, strict=True)) | changes)


def _as_dict(fields: Sequence[str], m: Machine, row: Value, /) -> Value:
    return containers.new_dict(m, zip(fields, row, strict=True))


@MODELS.function(_HOME)
def _namedtuple(
    m: Machine, typename: Value, field_names: Value, *, defaults: Value = None
) -> Value:
    is_text = isinstance(field_names, str)
    fields = field_names.replace(",", " ").split() if is_text else m.items(field_names)
    last = () if defaults is None else m.items(defaults)
    if not isinstance(typename, str) or len(last) > len(fields):
        raise m.refuse("this named tuple")
    return tuple_class(m, typename, fields, dict(zip(fields[::-1], last[::-1], strict=False)))
