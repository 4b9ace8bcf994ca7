"""The user's classes and their instances."""

from __future__ import annotations

import abc
import contextlib
from types import FunctionType, GetSetDescriptorType, MemberDescriptorType
from typing import Any

from sampling.errors import Unsupported
from sampling.program.interpreter import objects
from sampling.program.interpreter.values import MISSING, Instance, Unknown, Value
from sampling.program.live import libraries, recognising, records
from sampling.program.live.heap import Live
from sampling.program.live.recognising import names_of, of_class
from sampling.program.live.spelling import Trail

#: What Python, `abc`, `typing` and `dataclasses` keep in a class for themselves.
_BOOKKEEPING = """__module__ __doc__ __annotations__ __annotate_func__ __annotations_cache__
__firstlineno__ __static_attributes__ __abstractmethods__ _abc_impl __orig_bases__ __parameters__
__slotnames__ __match_args__ __dataclass_fields__ __dataclass_params__"""

_DATA = ("dataclasses", "_DataclassParams")


def is_users(m: Live, kind: type) -> bool:
    """A class that is written in C is nobody's."""
    home = recognising.home_of(kind)
    return not recognising.is_compiled(kind) and not (home and m.is_library(names_of(home[0])))


def value_of(m: Live, thing: Any, trail: Trail) -> Value:
    if recognising.is_a(thing, type):
        return _class(m, thing, trail)
    if isinstance(of := m.value(type(thing), trail), Unknown):
        raise m.refuse(of.construct)
    if records.is_enumeration(type(thing)):
        return m.worked(lambda: m.attribute(of, recognising.attributes(thing)["_name_"]))
    if recognising.is_a(thing, tuple):
        return records.row(m, thing, of, trail)
    if libraries.stream_of(thing):
        return libraries.generator_of(m, thing, of, trail)
    if any(each.prelude or issubclass(each.host or object, BaseException) for each in of.lineage):
        raise m.refuse(f"{recognising.described(thing)}, which extends a library's class,")
    made = Instance(of)
    m.later(lambda: made.slots.update(_values(m, recognising.attributes(thing), trail)))
    return made


def _class(m: Live, real: type, trail: Trail) -> Value:
    name, table = of_class(real, "__name__"), of_class(real, "__dict__")
    trail = Trail(names_of(table.get("__module__")) or trail.names)
    members = {key: each for key, each in table.items() if _is_written(key, each)}
    if records.is_enumeration(real):
        return records.enumeration(m, real, trail)
    if type(real) is type and records.is_named_tuple(real):
        members = {key: each for key, each in members.items() if not records.is_generated(each)}
        made = records.named_tuple(m, real, trail)
        m.later(lambda: made.slots.update(_values(m, members, trail)))
        return made
    if type(real) is not type and type(real) is not abc.ABCMeta:
        raise m.refuse(f"the class `{name}`, which has a metaclass,")
    bases = [m.value(each, trail) for each in of_class(real, "__bases__")]
    if type(real) is abc.ABCMeta and not any(type(b) is abc.ABCMeta for b in real.__bases__):
        bases = [*(b for b in bases if b is not m.class_of(object)), m.class_of(abc.ABC)]
    made = m.worked(lambda: objects.new_class(m, name, bases, dict.fromkeys(members, MISSING)))

    def fill() -> None:
        made.slots.update(_values(m, members, trail))
        if recognising.home_of(type(table.get("__dataclass_params__"))) == _DATA:
            with contextlib.suppress(Unsupported):  # its generated methods are then unknown
                records.complete_dataclass(m, real, made, trail)

    m.later(fill)
    return made


def _is_written(name: object, member: Any) -> bool:
    """Whether it is a member that the class statement has, or that has been set since."""
    if type(member) is GetSetDescriptorType or type(member) is MemberDescriptorType:
        return member.__name__ != name
    if type(name) is not str or name in _BOOKKEEPING.split():
        return False
    # `random.Random` gives this to each of its subclasses.
    is_given = name == "_randbelow" and type(member) is FunctionType
    return not (is_given and recognising.library_of(member.__globals__))


def _values(m: Live, things: dict[str, Any], trail: Trail) -> dict[str, Value]:
    named = ((name, each) for name, each in things.items() if not name.startswith("%"))
    return {name: m.value(each, trail.attribute(name)) for name, each in named}
