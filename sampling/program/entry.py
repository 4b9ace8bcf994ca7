"""The outermost function: which of its parameters are numbers, counts, lists or the generator."""

from __future__ import annotations

import ast
import contextlib
from collections.abc import Mapping
from dataclasses import replace
from operator import index

from sampling.errors import BadInput, Unsupported
from sampling.program import calls, draws, library, limits, syntax
from sampling.program.frame import Reading
from sampling.program.limits import NeedsCount, NeedsGenerator
from sampling.program.nodes import Expression, Name, Program, Raise
from sampling.program.statements import GRAMMAR
from sampling.program.terms import number
from sampling.program.values import NONE, Function, Generator, Unknown, Value, Vector

_TAKE_LISTS = frozenset(["len", "zip", "enumerate", "sum", "sorted", "reversed", "accumulate"])


def read_entry(function: Function, fixed: Mapping[str, int]) -> Program:
    calls.check(function)
    names = syntax.parameters(function.node)[bool(function.receiver) :]
    counts = {name: _count(function, names, name, value) for name, value in fixed.items()}
    generators = {name for name in names if _is_drawn_from(function, name)} - counts.keys()
    while True:
        reading = Reading(GRAMMAR)
        try:
            inputs = _inputs(function, counts, generators)
            program = calls.read_function(reading, function, inputs).program
            break
        except NeedsGenerator as need:
            if need.parameter not in names or need.parameter in generators:
                raise Unsupported(need.construct, need.line) from None
            generators.add(need.parameter)
    defaults = dict(function.defaults)
    optional = [name for name in generators if defaults.get(name) == NONE]
    if optional and reading.asks_for_generator:
        program = _with_or_without(function, inputs, optional, program)
    if program.width == 0:
        raise Unsupported("returning an empty sequence", program.first_line)
    numeric = [(name, defaults.get(name)) for name in program.parameters]
    return replace(program, defaults=tuple((k, v) for k, v in numeric if isinstance(v, Expression)))


def _with_or_without(
    function: Function, inputs: calls.Inputs, optional: list[str], given: Program
) -> Program:
    """One Program has to serve also for a caller who leaves the generator out."""

    def read(value: Value) -> Program:
        names = inputs.names | dict.fromkeys(optional, value)
        return calls.read_function(Reading(GRAMMAR), function, replace(inputs, names=names)).program

    without = read(NONE)
    if without == given or (len(without.body) == 1 and isinstance(without.body[0], Raise)):
        return given
    # The generator that the function falls back on tells which sort it expects.
    for flavour in ("random", "legacy"):
        with contextlib.suppress(Unsupported):
            if without == read(Generator(flavour, "given", given=True)):
                return without
    raise Unsupported("a result that depends on whether a generator is given", given.first_line)


def _count(function: Function, names: list[str], name: str, value: int) -> int:
    if name not in names:
        raise BadInput(
            f"`{function.name}` has no parameter `{name}`; it has {', '.join(names) or 'none'}"
        )
    try:
        return index(value)
    except TypeError:
        raise BadInput(f"`{name}` must be an integer, not {value!r}") from None


def _inputs(function: Function, counts: Mapping[str, int], generators: set[str]) -> calls.Inputs:
    inputs = calls.Inputs()
    defaults, line = dict(function.defaults), function.node.lineno

    def parameter(name: str) -> Name:
        inputs.traits[name] = frozenset([name])
        return Name(name)

    for position, name in enumerate(syntax.parameters(function.node)):
        default = defaults.get(name)
        value: Value
        if position == 0 and function.receiver:
            value = function.receiver
        elif name in generators:
            usual = library.as_generator(default) if default else None
            if default not in (None, NONE) and usual is None:
                raise Unsupported(f"a default for `{name}` that is not a generator", line)
            value = Generator(usual.flavour if usual else "any", f"given as {name}", given=True)
        elif _is_sequence(function, name) and (name in counts or not isinstance(default, Vector)):
            if name not in counts:
                raise NeedsCount(name, line)
            if not 0 <= counts[name] <= limits.ITEMS:
                raise BadInput(f"the length of `{name}` must be from 0 to {limits.ITEMS:,}")
            items = tuple(parameter(f"{name}[{i}]") for i in range(counts[name]))
            value = Vector(items, "list", shared=True)
        elif name in counts:
            value = number(counts[name])
        elif default is None or isinstance(default, Expression | Unknown):
            value = parameter(name)
        else:
            value = parameter(name) if default == NONE and name != "size" else default
        inputs.names[name] = value
    return inputs


def _uses(function: Function) -> list[ast.AST]:
    return list(syntax.in_scope(syntax.body_of(function.node)))


def _is_drawn_from(function: Function, name: str) -> bool:
    """A first guess. A wrong one is refused later, and a missed one is found while reading."""
    default = dict(function.defaults).get(name)
    if name == "rng" or (default and library.as_generator(default)):
        return True
    # `source = gen or random` draws from `gen` too.
    aliases = {name}
    for node in _uses(function):
        match node:
            case ast.Assign(
                targets=[ast.Name(id=alias)], value=ast.BoolOp() | ast.IfExp() as choice
            ):
                sides = [getattr(choice, "body", None), getattr(choice, "orelse", None)]
                for side in getattr(choice, "values", sides):
                    aliases |= {alias} if getattr(side, "id", None) == name else set()
    return any(
        isinstance(node, ast.Attribute)
        and node.attr in draws.METHOD_NAMES
        and getattr(node.value, "id", None) in aliases
        for node in _uses(function)
    )


def _is_sequence(function: Function, name: str) -> bool:
    if name in syntax.bound_names(syntax.body_of(function.node)):
        return False
    for node in _uses(function):
        match node:
            case ast.Subscript(value=used) | ast.For(iter=used) | ast.comprehension(iter=used):
                places = [used]
            case ast.Call(func=ast.Name(id=callee), args=arguments) if callee in _TAKE_LISTS:
                places = arguments if callee == "zip" else arguments[:1]
            case _:
                continue
        if any(isinstance(place, ast.Name) and place.id == name for place in places):
            return True
    return False
