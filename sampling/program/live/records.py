"""Data classes, named tuples and enumerations. What a library wrote for them, its model writes."""

from __future__ import annotations

import enum
from types import FunctionType
from typing import Any

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import BORN
from sampling.program.interpreter.values import MISSING, Class, Keywords, Value
from sampling.program.library.natives.for_collections import tuple_class
from sampling.program.live import recognising
from sampling.program.live.heap import Live
from sampling.program.live.recognising import names_of, of_class
from sampling.program.live.spelling import Trail

_OF_DATA = ("__init__", "__eq__", "__repr__", "__setattr__", "__delattr__")


def is_generated(member: Any) -> bool:
    if type(member) is staticmethod or type(member) is classmethod:
        member = member.__func__
    if type(member) is not FunctionType:
        return type(member) is names_of("collections").get("_tuplegetter")
    return member.__code__.co_filename == "<string>" or bool(recognising.home_of(member))


def complete_dataclass(m: Live, real: Any, made: Class, trail: Trail) -> None:
    table, library = of_class(real, "__dict__"), names_of("dataclasses")
    fields = table["__dataclass_fields__"].values()
    fields = [each for each in fields if each._field_type is not library["_FIELD_CLASSVAR"]]
    options = table["__dataclass_params__"]
    replaced = [name for name in _OF_DATA if is_generated(table.get(name))]
    if any(each._field_type is not library["_FIELD"] for each in fields):
        return  # the methods stay unknown
    flags = {"init": "__init__", "eq": "__eq__", "frozen": "__setattr__"}
    flags = {flag: name for flag, name in flags.items() if getattr(options, flag)}
    if "frozen" in flags and not {"__setattr__", "__delattr__"} <= {*replaced}:
        return

    def declared(field: Any) -> Keywords:
        keys = ("default", "default_factory", "init", "compare", "kw_only")
        given = {key: x for key in keys if (x := getattr(field, key)) is not library["MISSING"]}
        way = trail.attribute(field.name)
        return {key: m.value(x, way) for key, x in given.items()}

    def decorate() -> None:
        m.put(made, BORN, True)
        m.put(made, "%fields", tuple((name, "") for name in declarations))
        for name in replaced:
            m.put(made, name, MISSING)
        for name, declaration in declarations.items():
            m.put(made, name, m.call(m.library("dataclasses.field"), (), declaration))
        keywords = {key: numbers.constant(key in flags) for key in ("init", "eq", "frozen")}
        m.call(m.library("dataclasses.dataclass"), [made], keywords)
        for each in fields:
            m.put(made, each.name, before.get(each.name, MISSING))

    before, declarations = dict(made.slots), {each.name: declared(each) for each in fields}
    m.worked(decorate)


def is_named_tuple(real: type) -> bool:
    table, bases = of_class(real, "__dict__"), of_class(real, "__bases__")
    is_plain = len(bases) == 1 and bases[0] is tuple and type(table.get("_fields")) is tuple
    return is_plain and is_generated(table.get("__new__"))


def named_tuple(m: Live, real: Any, trail: Trail) -> Class:
    fields, last = real._fields, real.__new__.__defaults__ or ()
    pairs = zip(fields[::-1], last[::-1], strict=False)
    defaults = {name: m.value(each, trail.attribute(name)) for name, each in pairs}
    return m.worked(lambda: tuple_class(m, real.__name__, fields, defaults))


def row(m: Live, thing: Any, of: Class, trail: Trail) -> Value:
    tables = [of_class(each, "__dict__") for each in of_class(type(thing), "__mro__")]
    special = (each for table in tables for key, each in table.items() if key[:2] == "__")
    if recognising.attributes(thing) or any(map(_is_written, special)):
        raise m.refuse("a named tuple with attributes or special methods of its own")
    items = m.values(tuple.__iter__(thing), trail)
    return m.worked(lambda: m.call(of, items))


def is_enumeration(real: type) -> bool:
    bases = of_class(real, "__bases__")
    return type(real) is enum.EnumMeta and len(bases) == 1 and bases[0] is enum.Enum


def enumeration(m: Live, real: Any, trail: Trail) -> Value:
    table = of_class(real, "__dict__")
    members = {name: vars(each)["_value_"] for name, each in table["_member_map_"].items()}
    if any(
        _is_written(each) or (key[0] != "_" and key not in members) for key, each in table.items()
    ) or any(all(type(x) is not kind for kind in (int, float, str)) for x in members.values()):
        raise m.refuse("an `Enum` with methods, or with values that are not constants,")
    pairs = tuple((name, m.value(each, trail.attribute(name))) for name, each in members.items())
    return m.remade("enum.__enumeration__", pairs)


def _is_written(member: object) -> bool:
    kinds = (FunctionType, classmethod, staticmethod, property)
    return any(type(member) is kind for kind in kinds) and not is_generated(member)
