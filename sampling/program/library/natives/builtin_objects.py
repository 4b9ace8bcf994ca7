"""Attributes by name, the methods of `object`, and the ways out of the language."""

from __future__ import annotations

from typing import Any

from sampling.program.interpreter import containers, numbers, objects
from sampling.program.interpreter.machine import Machine, Thrown
from sampling.program.interpreter.values import (
    MISSING,
    Class,
    Dict,
    Foreign,
    Given,
    Instance,
    List,
    Method,
    Num,
    Range,
    Set,
    Special,
    Unknown,
    Value,
    describe,
)
from sampling.program.library import loading
from sampling.program.library.models import Models

MODELS = Models()
MODELS.constant("builtins.NotImplemented")(lambda _: NotImplemented)
MODELS.constant("builtins.Ellipsis")(lambda _: ...)
MODELS.constant("builtins.__debug__")(lambda _: numbers.TRUE)
_ERRORS = """BaseException Exception ArithmeticError AssertionError ValueError TypeError
    RuntimeError NotImplementedError ZeroDivisionError OverflowError LookupError IndexError Warning
    UserWarning RuntimeWarning"""
#: Methods that a class has only if it, or a base, defines them.
_PROTOCOLS = ("__len__", "__iter__", "__next__", "__call__", "__getitem__", "__array__")


def _name(m: Machine, name: Value) -> str:
    if not isinstance(name, str):
        raise m.refuse("an attribute whose name is not a constant")
    return name


def _has(m: Machine, owner: Value, name: str) -> bool | None:
    """Whether it has the attribute, if its type alone tells."""
    if isinstance(owner, Num):
        if objects.is_generator_method(name):
            numbers.misuse(m, owner, "generator")
        kinds = [k for kind in owner.kinds for k in ((int, float) if kind is Given else (kind,))]
        found = {hasattr(kind, name) for kind in kinds}
        if len(found) > 1 or any(kind.__name__ == "NumpyGiven" for kind in kinds):
            raise m.opaque(f"whether a number has `{name}`")
        return found.pop()
    if owner is None or isinstance(owner, List | Dict | Set | Range | Special | str | tuple):
        host = objects.type_of(m, owner).host
        return hasattr(host, name) if host else None
    if isinstance(owner, Instance) and name in _PROTOCOLS and not owner.of.prelude:
        plain = objects.special(m, owner, "__getattr__") is objects.slot(m, owner, name) is MISSING
        return False if plain and objects.inherited(m, owner.of.lineage, name) is MISSING else None
    return None


def _found(m: Machine, owner: Value, name: str) -> Value:
    """The attribute, or MISSING."""

    def recover(thrown: Thrown) -> Value:
        if m.class_of(AttributeError) not in thrown.error.of.lineage:
            raise thrown
        return MISSING

    if _has(m, owner, name) is False:
        return MISSING
    found = m.sure(m.attempt(lambda: m.attribute(owner, name), recover))
    if isinstance(found, Foreign) and not (
        found.name.startswith(("math.", "numpy.", "random.", "builtins."))
        and loading.real(found.name) is not MISSING
    ):
        return Unknown(f"{describe(found)}, which may not exist,", m.line)
    return found


@MODELS.function("builtins.getattr")
def _getattr(m: Machine, owner: Value, name: Value, default: Value = MISSING, /) -> Value:
    if default is MISSING:
        return m.attribute(owner, _name(m, name))
    if isinstance(found := _found(m, owner, _name(m, name)), Unknown):
        return Unknown(found.construct, found.line, (found, default), found.site)
    return default if found is MISSING else found


@MODELS.function("builtins.hasattr")
def _hasattr(m: Machine, owner: Value, name: Value, /) -> Value:
    if (known := _has(m, owner, _name(m, name))) is not None:
        return numbers.constant(known)
    found = _found(m, owner, name)
    return found if isinstance(found, Unknown) else numbers.constant(found is not MISSING)


@MODELS.function("builtins.setattr", pure=False)
def _setattr(m: Machine, owner: Value, name: Value, value: Value, /) -> None:
    objects.set_attribute(m, owner, _name(m, name), value)


@MODELS.function("builtins.delattr", pure=False)
def _delattr(m: Machine, owner: Value, name: Value, /) -> None:
    objects.set_attribute(m, owner, _name(m, name), MISSING)


@MODELS.function("builtins.object.__setattr__", pure=False)
def set_plainly(m: Machine, owner: Value, name: Value, value: Value, /) -> None:
    objects.set_attribute(m, owner, _name(m, name), value, plainly=True)


@MODELS.function("builtins.object.__init__")
def _init(m: Machine, owner: Value, /) -> None:
    return None


@MODELS.function("builtins.object.__init_subclass__")
def _init_subclass(m: Machine, /) -> None:
    return None


@MODELS.function(*(f"builtins.{name}.__init__" for name in _ERRORS.split()), pure=False)
def _init_error(m: Machine, error: Value, /, *arguments: Value) -> None:
    objects.set_attribute(m, error, "args", arguments, plainly=True)


@MODELS.function("builtins.super")
def _super(m: Machine, after: Value, receiver: Value, /) -> Value:
    if not isinstance(after, Class):
        raise m.refuse(f"`super` of {describe(after)}")
    return objects.Super(after, receiver)


@MODELS.function()
def bound(m: Machine, function: Value, receiver: Value, /) -> Value:
    return Method(function, receiver)


@MODELS.function()
def decline(m: Machine, construct: str) -> None:
    raise m.refuse(construct)


@MODELS.function("builtins.vars")
def _vars(m: Machine, owner: Value, /) -> Value:
    return m.attribute(owner, "__dict__")


@MODELS.function("builtins.globals")
def _globals(m: Machine, /) -> Value:
    return containers.view_of(m, m.module)


@MODELS.function("builtins.id")
def _id(m: Machine, value: Value, /) -> Value:
    return m.unknown("the `id` of an object")


@MODELS.function("builtins.hash")
def _hash(m: Machine, value: Value, /) -> Value:
    if not isinstance(value, Num | str | Unknown):
        raise m.refuse(f"the hash of {describe(value)}")
    return m.unknown("a hash")


@MODELS.function("builtins.exec", "builtins.eval", "builtins.locals", pure=False)
def _anything(m: Any, /, *given: Value) -> Value:
    construct = "`exec`, `eval` or `locals`"
    if not m.loading:
        raise m.refuse(construct)
    reach = (*m.everything, m.frame, *given)
    m.spoil(reach, unknown := Unknown(f"a value that {construct} may change", m.line, reach))
    return unknown


def stop(m: Machine, status: Value = None, /) -> None:
    m.throw(SystemExit, "the program exits")


MODELS.function("builtins.exit", "builtins.quit")(stop)
