"""Printing, formatting, and the methods of strings. Text made from what is not known is unknown."""

from __future__ import annotations

import re
import string
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from sampling.program.interpreter import containers, numbers, objects
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Dict,
    Either,
    Foreign,
    Given,
    Instance,
    List,
    Num,
    NumpyGiven,
    Opaque,
    Place,
    Run,
    Set,
    Special,
    Unknown,
    Value,
)
from sampling.program.library.models import Models
from sampling.program.library.natives import plain

MODELS = Models()
_TEXT = "text that is known only at run time"
#: A width that could fill the memory.
_WIDE = re.compile(r"\d{5}")
_FIELD = re.compile(r"%[^a-zA-Z%]*[hlL]?.?")


def _own(m: Machine, value: Value, *names: str) -> Value:
    """The first of these methods that is written in Python, or MISSING."""
    for name in names:
        method = objects.special(m, value, name)
        if method is not MISSING and not isinstance(getattr(method, "function", None), Foreign):
            return method
    return MISSING


def _said(m: Machine, method: Value, *arguments: Value) -> Value:
    if not isinstance(text := m.call(method, arguments), str | Unknown):
        m.throw(TypeError, "a string is needed")
    return text


def _inside(m: Machine, value: Value) -> Sequence[Value]:
    value = m.get(value, ITEMS) if isinstance(value, List | Dict | Set) else value
    if isinstance(value, Either):
        return value.options
    return value.items if isinstance(value, Run) else value if isinstance(value, tuple) else ()


def _speaks(m: Machine, value: Value) -> bool:
    """Whether a container holds an instance with a `__repr__` of its own."""
    pending, seen = [value], set()
    while pending:
        if id(value := pending.pop()) not in seen:
            seen.add(id(value))
            if _own(m, value, "__repr__") is not MISSING:
                return True
            m.step(len(parts := _inside(m, value)) // 100)
            pending += [each for each in parts if not isinstance(each, Num)]
    return False


def _run_methods(m: Machine, value: Value, *names: str) -> Value:
    """Run the user's code that showing a value would run. Give its text, or else MISSING."""
    if (method := _own(m, value := m.sure(value), *names)) is not MISSING:
        return _said(m, method)
    if _speaks(m, value):
        if len(m.calls) > 20:
            raise m.refuse("showing a container that is nested deeply")
        parts = containers.listed(m, value)
        with m.setting(calls=(*m.calls, object())):
            for each in parts:
                m.region(partial(_run_methods, m, each, "__repr__"))
    return MISSING


def _shown(m: Machine, real: Any, value: Value) -> Value:
    names = ("__str__", "__repr__") if real is str else ("__repr__",)
    if (text := _run_methods(m, value, *names)) is not MISSING:
        return text
    if len(parts := _inside(m, value)) > 100 or any(_inside(m, each) for each in parts):
        return m.unknown(_TEXT)
    try:
        return plain.on_constants(m, real, value)
    except Opaque:
        return m.unknown(_TEXT)


@MODELS.function("builtins.print")
def _print(m: Machine, /, *values: Value, file: Value = None, **layout: Value) -> None:
    texts = (layout.get("sep"), layout.get("end"))
    if layout.keys() - {"sep", "end", "flush"} or not (
        isinstance(file, Foreign | Unknown | None)
        and all(isinstance(each, str | Unknown | None) for each in texts)
    ):
        raise m.refuse("`print` with these arguments")
    for value in values:
        _run_methods(m, value, "__str__", "__repr__")


@MODELS.function("builtins.str.__new__")
def _str(m: Machine, value: Value = "", /) -> Value:
    return _shown(m, str, value)


@MODELS.function("builtins.repr")
def _repr(m: Machine, value: Value, /) -> Value:
    return _shown(m, repr, value)


def _formatted(m: Machine, value: Value, layout: Value = "", /) -> Value:
    if (method := _own(m, value, "__format__")) is not MISSING:
        return _said(m, method, layout)
    if layout == "":
        return _shown(m, str, value)
    if isinstance(layout, Unknown) or not (value is None or isinstance(value, Num | str)):
        if isinstance(layout, str) and isinstance(value, List | tuple | Dict | Set):
            m.throw(TypeError, "unsupported format string")
        if isinstance(value, Instance):
            raise m.refuse("a format for an instance")
        raise m.opaque(_TEXT)
    if not isinstance(layout, str) or _WIDE.search(layout):
        raise m.refuse("this format")
    if not isinstance(value, Num) or value.known is not None:
        return plain.on_constants(m, format, value, layout)
    fits = {kind: _fits(kind, layout) for kind in value.kinds}
    if fits.keys() <= {Given, NumpyGiven} and not any(fits.values()) and _fits(int, layout):
        m.guard(numbers.fractional(m, value), ValueError, "the format needs an integer")
    elif not any(fits.values()):
        m.throw(ValueError, f"the format `{layout}` does not fit")
    elif not all(fits.values()):
        raise m.refuse("a format that fits only some of the types that a number may have")
    return m.unknown(_TEXT)


def _fits(kind: type, layout: str) -> bool:
    try:
        format(1.0 if kind in (Given, NumpyGiven) else kind(1), layout)
    except ValueError:
        return False
    return True


FORMAT = MODELS.function("builtins.format")(_formatted)


class _Formatter(string.Formatter):
    def __init__(self, m: Machine) -> None:
        self.m, self.exact, self.size = m, True, 0

    def get_field(self, field_name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        first, *names = field_name.split(".")
        if "[" in field_name or not first:
            raise self.m.refuse(f"the field `{field_name}` of a format")
        value = args[int(first)] if first.isdecimal() else kwargs[first]
        for name in names:
            value = self.m.attribute(value, name)
        return value, first

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if conversion not in (None, "s", "r"):
            raise self.m.refuse(f"the conversion `!{conversion}`")
        return _shown(self.m, str if conversion == "s" else repr, value) if conversion else value

    def format_field(self, value: Any, format_spec: str) -> str:
        text = self.m.call(FORMAT, [value, format_spec])
        self.exact &= isinstance(text, str)
        text = text if isinstance(text, str) else "1"  # which serves as a width too
        self.size = self.m.room(self.size + len(text))
        return text


@MODELS.function("builtins.str.format")
def _format(m: Machine, template: Value, /, *values: Value, **named: Value) -> Value:
    formatter = _Formatter(m)
    text = plain.really(m, formatter.vformat, plain.lowered(m, template), values, named)
    return plain.lifted(m, text) if formatter.exact else m.unknown(_TEXT)


@MODELS.function("builtins.str.__mod__")
def _percent(m: Machine, template: str, values: Value, /) -> Value:
    fields = [each for each in _FIELD.findall(template) if each != "%%"]
    if isinstance(values, Special) and values.real_type() is tuple:
        values = containers.listed(m, values)
    values = tuple(map(m.sure, values)) if isinstance(values, tuple) else (values,)
    if any(_WIDE.search(each) or {"*", "("} & set(each) for each in fields):
        raise m.refuse("this use of `%` on a string (write an f-string)")
    if len(values) == 1 and isinstance(values[0], Unknown):
        raise Opaque(values[0])
    if len(fields) != len(values):
        if not fields:
            raise m.refuse("`%` on a string that has no fields")
        m.throw(TypeError, "the arguments do not fit the format")
    reals, exact = [], True
    for field, value in zip(fields, values, strict=True):
        if field[-1] in "sr":
            value = _shown(m, str if field[-1] == "s" else repr, value)
        elif isinstance(value, Instance):
            raise m.refuse("a format for an instance")
        varies = isinstance(value, Unknown | Place) or getattr(value, "known", 0) is None
        reals.append(1.0 if varies else plain.lowered(m, value))
        if varies and field[-1] in "xXoc":
            raise m.refuse(f"the format `{field}` of a number that is known only at run time")
        exact &= not varies
    # What `%r` is to show has been made text already.
    template = _FIELD.sub(lambda found: re.sub("r$", "s", found[0]), template)
    text = plain.really(m, template.__mod__, tuple(reals))
    return plain.lifted(m, text) if exact else m.unknown(_TEXT)


@MODELS.function("builtins.str.join")
def _join(m: Machine, glue: str, iterable: Value, /) -> Value:
    parts = m.call(m.class_of(list), [iterable])
    try:
        texts = plain.lowered(m, parts)
    except Opaque as opaque:
        if any(isinstance(each, Num) for each in _inside(m, parts)):
            m.throw(TypeError, "only strings can be joined")
        return m.unknown(_TEXT, site=opaque.unknown.site)
    m.room(len(glue) * len(texts))
    return plain.lifted(m, plain.really(m, glue.join, texts))


def _method(name: str, m: Machine, /, *given: Value, **named: Value) -> Value:
    if name in _PADDING and given[1:]:
        m.room(max(0, numbers.integer(m, given[1])))
    if name == "replace" and all(isinstance(each, str) for each in given[:3]) and given[2:]:
        m.room(given[0].count(given[1]) * len(given[2]))
    return plain.on_constants(m, getattr(str, name), *given, **named)


_PADDING = ("center", "ljust", "rjust", "zfill")
_METHODS = """lower upper title capitalize casefold strip lstrip rstrip split rsplit splitlines
    partition startswith endswith removeprefix removesuffix replace find index count isdigit isalpha
    """
for _name in (*_PADDING, *_METHODS.split()):
    MODELS.function(f"builtins.str.{_name}")(partial(_method, _name))
