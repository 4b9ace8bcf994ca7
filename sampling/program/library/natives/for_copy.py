"""Copies of containers, arrays and the user's own instances."""

from __future__ import annotations

from sampling.program import limits
from sampling.program.interpreter import containers, objects
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Class,
    Dict,
    Function,
    Instance,
    List,
    Native,
    Num,
    Opaque,
    Range,
    Run,
    Set,
    Special,
    Thing,
    Value,
    describe,
)
from sampling.program.library.models import Models

MODELS = Models()
_HOOKS = ("copy", "deepcopy", "reduce", "reduce_ex", "getstate", "setstate", "getattr", "slots")


def _is_plain(m: Machine, of: Class) -> bool:
    hooks = (objects.inherited(m, of.lineage, f"__{name}__") for name in _HOOKS)
    ours = any(each.prelude or each.host is BaseException for each in of.lineage)
    return not ours and all(each is MISSING for each in hooks)


def _copied(m: Machine, value: Value, made: dict[Thing, Value] | None, depth: int = 0) -> Value:
    """With a table of the copies that have been made, it is deep."""

    def part(each: Value) -> Value:
        return each if made is None else _copied(m, m.sure(each), made, depth + 1)

    m.step()
    if depth > limits.CALL_DEPTH:
        raise m.refuse("a copy of something that is nested deeply")
    if isinstance(value, Num | str | Range | Function | Class | Native | None):
        return value
    if isinstance(value, tuple):
        return type(value)(map(part, value))
    table = {} if made is None else made
    if isinstance(value, Thing) and value in table:
        return table[value]
    if isinstance(value, Special):
        table[value] = m.call(m.attribute(value, "copy"))
    elif isinstance(value, List) and isinstance(m.get(value, ITEMS), Run) and made is None:
        table[value] = m.call(m.class_of(list), [value])
    elif isinstance(value, List | Set | Dict):
        table[value] = m.new(type(value)())
        pairs = containers.pairs_of(m, value) if isinstance(value, Dict) else None
        items = containers.listed(m, value) if pairs is None else pairs
        m.put(table[value], ITEMS, tuple(map(part, items)))
    elif isinstance(value, Instance) and _is_plain(m, value.of):
        table[value] = m.new(Instance(value.of))
        for name, each in containers.pairs_of(m, containers.view_of(m, value)):
            m.put(table[value], name, part(each))
    else:
        raise m.refuse(f"a copy of {describe(value)}")
    return table[value]


def _copy(m: Machine, value: Value, made: dict[Thing, Value] | None) -> Value:
    try:
        return _copied(m, value, made)
    except Opaque as opaque:
        if isinstance(value, List | Special):
            raise
        # An unknown result would be taken to be data, with no methods that could change anything.
        raise m.refuse(opaque.construct) from None


MODELS.function("copy.copy")(lambda m, x: _copy(m, x, None))
MODELS.function("copy.deepcopy")(lambda m, x: _copy(m, x, {}))
