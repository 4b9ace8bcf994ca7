"""Python's operators and its notion of truth, for each kind of value."""

from __future__ import annotations

import operator
from dataclasses import replace
from fractions import Fraction

from sampling.program.interpreter import containers, lanes, numbers, objects
from sampling.program.interpreter.machine import Machine, Thrown
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Class,
    Dict,
    Foreign,
    Given,
    Growing,
    Instance,
    List,
    Method,
    Misused,
    Native,
    Num,
    Opaque,
    Place,
    Range,
    Run,
    Set,
    Special,
    Thing,
    Unknown,
    Value,
    describe,
)
from sampling.program.terms import COMPARISONS

_OPERATIONS = {name: name for name in (*COMPARISONS, "add", "sub", "mul", "floordiv", "mod", "pow")}
_OPERATIONS |= {"truediv": "div", "neg": "neg", "abs": "abs"}
_MIRRORED = {"lt": "gt", "gt": "lt", "le": "ge", "ge": "le", "eq": "eq", "ne": "ne"}
_SEQUENCES = (List, tuple, str)


def operate(m: Machine, name: str, *operands: Value) -> Value:
    operands = tuple(map(m.sure, operands))
    in_place = name.startswith("i") and name != "invert"
    try:
        if all(isinstance(each, Num) for each in operands):
            return of_numbers(m, name[in_place:], *operands)
        return _of_objects(m, name[in_place:], in_place, operands)
    except Opaque as opaque:
        if in_place and isinstance(operands[0], Thing | Unknown) and not opaque.abandons:
            m.spoil(operands[:1], opaque.unknown)
            return operands[0]
        return instead(m, opaque, operands)


def instead(m: Machine, opaque: Opaque, reach: tuple[Value, ...]) -> Unknown:
    """The result of work that could not be followed. Inside a `try`, it may have raised."""
    if opaque.abandons:
        raise opaque
    unknown = opaque.unknown
    may_raise(m, unknown)
    return replace(unknown, reach=(unknown, *reach))


def may_raise(m: Machine, unknown: Unknown) -> None:
    if m.handlers and m.toss(unknown):
        raise Thrown(m.new(Instance(m.class_of(UnknownError))))


class _Union(tuple[Class, ...]):
    """`int | float`, which `isinstance` takes as it does a tuple."""


class UnknownError(Exception):
    """Stands for an error of any class."""


def of_numbers(m: Machine, name: str, *operands: Num) -> Num:
    function = getattr(operator, f"__{name}__")
    if name in _OPERATIONS:
        return numbers.compute(m, function, _OPERATIONS[name], *operands)
    if name == "matmul":
        m.throw(TypeError, "`@` needs arrays")
    if name == "pos":
        if any(map(numbers.is_truth, operands[0].kinds)):
            return numbers.compute(m, function, "abs", *operands)
        return operands[0]
    if all(each.known is not None for each in operands):
        return numbers.compute(m, function, name, *operands)
    a, b = operands[0], operands[-1]
    if all(numbers.is_truth(kind) for each in operands for kind in each.kinds):
        if name in ("and", "or", "xor"):
            same = {"and": "min", "or": "max", "xor": "ne"}
            return numbers.compute(m, function, same[name], a, b)
        if name == "invert" and all(map(numbers.is_numpy, a.kinds)):
            return numbers.compute(m, function, "not", a)
    if any(numbers.is_truth(k) and numbers.is_numpy(k) for each in operands for k in each.kinds):
        raise m.refuse("a bit operation on a value that may be one of NumPy's truth values")
    numbers.index(m, a)
    numbers.index(m, b)
    if name == "invert":
        return numbers.plain(m, "sub", -1, a)
    if name in ("lshift", "rshift"):
        m.guard(numbers.plain(m, "lt", b, 0), ValueError, "negative shift count")
        power = numbers.plain(m, "pow", 2, replace(b, low=max(b.low, Fraction(0))))
        return numbers.plain(m, "mul" if name == "lshift" else "floordiv", a, power)
    a, b = (b, a) if a.known is not None else (a, b)
    if name == "and" and b.known is not None and b.known >= 0 and not b.known & (b.known + 1):
        return numbers.plain(m, "mod", a, numbers.plain(m, "add", b, 1))
    raise m.refuse(f"the bit operation `{name}` on values that are known only at run time")


def _of_objects(m: Machine, name: str, in_place: bool, operands: tuple[Value, ...]) -> Value:
    a, b = operands[0], operands[-1]
    if isinstance(a, List) and in_place and name in ("add", "mul"):
        return _in_place(m, name, a, b)
    if (
        any(isinstance(each, Instance) for each in operands)
        and (result := _by_methods(m, name, in_place, operands)) is not NotImplemented
    ):
        return result
    for each in operands:
        if isinstance(each, Unknown):
            raise Opaque(each)
        if isinstance(each, Foreign):
            raise m.opaque(describe(each))
    if any(isinstance(each, Place) for each in operands):
        return _of_places(m, name, a, b)
    if isinstance(a, str) and name == "mod":
        return m.call(m.library("builtins.str.__mod__"), operands)
    for each in operands:
        if isinstance(each, Special):
            return each.operate(m, "i" * (in_place and each is a) + name, operands)
    if name in COMPARISONS:
        return _compared(m, name, a, b)
    if any(isinstance(x, Num) and any(map(numbers.is_numpy, x.kinds)) for x in operands):
        # NumPy's scalars turn a list into an array, unless they can repeat it.
        raise m.refuse("arithmetic on a sequence and one of NumPy's numbers")
    kinds = [next((kind for kind in _SEQUENCES if isinstance(x, kind)), None) for x in (a, b)]
    if name == "add" and kinds[0] and kinds[0] is kinds[1]:
        if isinstance(a, List):
            return containers.new_list(m, containers.joined(m, a, b))
        m.room(len(a) + len(b))
        return a + b if isinstance(a, str) else (*a, *b)
    if name == "mul" and any(kinds) and not all(kinds):
        return _repeated(m, *((a, b) if kinds[0] else (b, a)))
    plain = (x is None or isinstance(x, (*_SEQUENCES, Num, Instance)) for x in operands)
    if all(plain) and not any(isinstance(x, _Union) for x in operands):
        for each in operands:
            if isinstance(each, List) and (given := m.get(each, "%given")) is not MISSING:
                raise Misused(given, "array", m.line)
        m.throw(TypeError, f"`{name}` does not take {' and '.join(map(describe, operands))}")
    if name == "or" and all(x is None or isinstance(x, Class | _Union) for x in operands):
        alone = [(m.class_of(type(None)) if x is None else x,) for x in operands]
        return _Union(c for (x,) in alone for c in (x if isinstance(x, _Union) else (x,)))
    if isinstance(a, Class) or isinstance(b, Class):
        raise m.opaque("an operator on a class")
    raise m.refuse(f"`{name}` of {' and '.join(map(describe, operands))}")


def _by_methods(m: Machine, name: str, in_place: bool, operands: tuple[Value, ...]) -> Value:
    a, b = operands[0], operands[-1]
    ways = [(a, f"__i{name}__", operands[1:])] * in_place + [(a, f"__{name}__", operands[1:])]
    if len(operands) == 2 and (name in _MIRRORED or getattr(a, "of", 0) is not getattr(b, "of", 1)):
        other = (b, f"__{_MIRRORED.get(name, 'r' + name)}__", (a,))
        if isinstance(a, Instance) and isinstance(b, Instance) and a.of in b.of.lineage[1:]:
            raise m.refuse("an operator on an instance and one of a subclass")
        if isinstance(a, Special) or (isinstance(a, Num) and any(map(numbers.is_numpy, a.kinds))):
            raise m.refuse("an operator on one of NumPy's values and an instance")
        ways.append(other)
    for owner, method, others in ways:
        if (found := objects.special(m, owner, method)) is not MISSING and (
            result := m.call(found, others)
        ) is not NotImplemented:
            return result
    if name == "ne" and any(objects.special(m, x, "__eq__") is not MISSING for x in operands):
        return numbers.plain(m, "not_", truth(m, operate(m, "eq", a, b)))
    if any(
        each.prelude for x in operands if isinstance(x, Instance) for each in x.of.lineage
    ) and name not in ("eq", "ne"):
        raise m.refuse(f"`{name}` of {' and '.join(map(describe, operands))}")
    return NotImplemented


def _in_place(m: Machine, name: str, target: List, other: Value) -> List:
    if isinstance(other, Special):
        raise m.refuse("an array on the right of an operator that changes a list")
    if name == "mul":
        m.put(target, ITEMS, containers.contents(m, _repeated(m, target, other)))
    else:
        m.call(m.library("builtins.list.extend"), [target, other])
    return target


def _repeated(m: Machine, sequence: Value, times: Value) -> Value:
    items, count = containers.listed(m, sequence), numbers.index(m, times)
    long = isinstance(sequence, List) and len(items) == 1 and not m.loading
    if long and lanes.wanted(m, count):
        return containers.new_list(m, lanes.run_of(m, count, lambda: items[0]))
    copies = max(0, numbers.integer(m, count))
    m.room(max(1, len(items)) * copies)
    if isinstance(sequence, List):
        return containers.new_list(m, items * copies)
    return (sequence if isinstance(sequence, str) else tuple(sequence)) * copies


def _compared(m: Machine, name: str, a: Value, b: Value) -> Value:
    if isinstance(a, str) and isinstance(b, str):
        return numbers.constant(getattr(operator, name)(a, b))
    if any(isinstance(a, kind) and isinstance(b, kind) for kind in (List, tuple)):
        first, second = containers.listed(m, a), containers.listed(m, b)
        if name not in ("eq", "ne") or len(first) == len(second):
            for x, y in zip(first, second, strict=False):
                if not m.decide(truth(m, containers.equal(m, x, y))):
                    is_order = name not in ("eq", "ne")
                    return operate(m, name, x, y) if is_order else numbers.constant(name == "ne")
        return numbers.constant(getattr(operator, name)(len(first), len(second)))
    mixed = any(isinstance(x, Num) and any(map(numbers.is_numpy, x.kinds)) for x in (a, b))
    if (mixed and any(isinstance(x, List | tuple) for x in (a, b))) or (
        type(a) is type(b) and isinstance(a, Dict | Set | Range | Method | slice)
    ):
        raise m.opaque(f"comparing {describe(a)} with {describe(b)}")
    if name not in ("eq", "ne"):
        m.throw(TypeError, f"{describe(a)} and {describe(b)} have no order")
    return numbers.constant((a is b) == (name == "eq"))


def _of_places(m: Machine, name: str, a: Value, b: Value) -> Value:
    place, other = (a, b) if isinstance(a, Place) else (b, a)
    if isinstance(other, Num) and other.kinds == {int} and other.known is not None:
        if name == "add" or (name == "sub" and place is a):
            return replace(place, offset=place.offset + other.known * (1 if name == "add" else -1))
        if name == "mul" and other.known:
            return Place(place.axis, place.offset * other.known, place.step * other.known)
    limit = m.memo.get(("limit", place.axis))
    if limit and isinstance(other, Num) and other.term == limit[0].term and place == limit[1]:
        # As a pass begins, the count is short of its limit.
        if name == "sub" and place is b:
            return lanes.still_wanted(m, place.axis)
        if name in _MIRRORED:
            short = name if place is a else _MIRRORED[name]
            return numbers.constant(short in ("lt", "le", "ne"))
    return numbers.need(m, place)


def identical(m: Machine, a: Value, b: Value) -> Value:
    """`a is b`."""
    for each in (a, b):
        if isinstance(each, Unknown):
            return each
    if any(isinstance(x, Foreign | Native) for x in (a, b)) and None not in (a, b):
        return numbers.TRUE if a == b else m.unknown("whether two library objects are one")
    if isinstance(a, Num) and isinstance(b, Num):
        a, b = (b, a) if a.known is not None and a.kinds == {bool} else (a, b)
        if b.known is not None and b.kinds == {bool}:
            if bool not in a.kinds and Given not in a.kinds:
                return numbers.FALSE
            if a.kinds == {bool}:
                return numbers.plain(m, "eq", a, b)
        if all(x.kinds == {int} and x.known is not None and -5 <= x.known <= 256 for x in (a, b)):
            return numbers.constant(a.known == b.known)
    by_value = (Num | Place, str, tuple, Method, Range)
    if any(isinstance(a, kind) and isinstance(b, kind) for kind in by_value):
        return m.unknown(f"`is` between {describe(a)} and {describe(b)}")
    return numbers.constant(a is b)


def truth(m: Machine, value: Value) -> Num:
    value = m.sure(value)
    try:
        if isinstance(value, Special):
            return numbers.as_bool(m, value.truth(m))
        if isinstance(value, Num | Unknown | Place):
            return numbers.as_bool(m, numbers.need(m, value))
        if isinstance(value, List | Dict | Set | Range | tuple | str):
            if isinstance(value, List) and isinstance(containers.contents(m, value), Run | Growing):
                containers.listed(m, value)
            return numbers.plain(m, "gt", containers.length(m, value), 0)
        if isinstance(value, Foreign):
            raise m.opaque(f"the truth of {describe(value)}")
    except Opaque as opaque:
        return numbers.unknown_truth(m, opaque.unknown)
    for name in ("__bool__", "__len__"):
        if (method := objects.special(m, value, name)) is not MISSING:
            return truth(m, m.call(method))
    return numbers.constant(value is not None)
