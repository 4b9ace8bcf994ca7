"""Calls to the user's own functions. Each is read afresh, for the kinds of its arguments."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sampling.errors import BadInput, Unsupported
from sampling.program import binding, draws, functions, limits, syntax
from sampling.program.frame import Frame, Reading, flag_name
from sampling.program.limits import NeedsCount, NeedsFlag, NeedsGenerator
from sampling.program.nodes import Call, Expression, Name, Program
from sampling.program.terms import ONE, ZERO, number, without_idle_copies
from sampling.program.terms import draws as has_draws
from sampling.program.traits import RANDOM, TYPES, Traits, parameters_in
from sampling.program.values import (
    NONE,
    Doubt,
    External,
    Function,
    Generator,
    Kind,
    Method,
    Namespace,
    Range,
    Unknown,
    Value,
    Vector,
    describe,
)

_FOREIGN = (ast.Yield, ast.YieldFrom, ast.Await, ast.Global, ast.Nonlocal)


@dataclass
class Inputs:
    """What a function starts with."""

    #: Its parameters, and the variables that it takes from an enclosing function.
    names: dict[str, Value] = field(default_factory=dict)
    #: The parameters of its Program.
    traits: dict[str, Traits] = field(default_factory=dict)


@dataclass(frozen=True)
class Result:
    program: Program
    kind: Kind | None
    traits: Traits
    shared: bool


def read(frame: Frame, node: ast.Call, discards: bool = False) -> Value:
    callee = frame.reading.grammar.read(frame, node.func)
    if isinstance(callee, External):
        return functions.call(frame, callee.name, node)
    if isinstance(callee, Method):
        if isinstance(callee.receiver, Vector):
            return functions.call_method(frame, callee.receiver, callee.name, node)
        return draws.draw(frame, callee.receiver, callee.name, *functions.arguments(frame, node))
    if isinstance(callee, Function):
        return _call(frame, callee, *functions.arguments(frame, node), discards)
    if isinstance(callee, Namespace) and frame.node is None and (instance := callee.instance()):
        return instance
    raise frame.refuse(f"calling {describe(callee)}")


def define(frame: Frame, node: ast.FunctionDef | ast.Lambda) -> Function:
    defaults = []
    for name, default in syntax.defaults(node).items():
        binding.share(frame, value := frame.reading.grammar.read(frame, default))
        if isinstance(value, Range):
            raise frame.refuse("a range as a default")
        defaults.append((name, frame.snapshot(value)))
    closure = None if frame.node else ()
    return Function(node, frame.scope, frame.lines, tuple(defaults), closure=closure)


def read_function(
    reading: Reading, function: Function, inputs: Inputs, discards: bool = False
) -> Result:
    node = function.node
    if any(node is active for active in reading.stack):
        raise Unsupported(f"the recursion in `{function.name}`", node.lineno)
    if len(reading.stack) >= limits.CALL_DEPTH:
        raise BadInput(f"calls are nested too deeply: the limit is {limits.CALL_DEPTH}")
    check(function)
    reading.steps += limits.CALL_STEPS
    flagged: frozenset[str] = frozenset()
    reading.stack.append(node)
    try:
        while True:
            try:
                return _read_body(reading, function, inputs, discards, flagged)
            except NeedsFlag as need:
                flagged |= {need.variable}
    finally:
        reading.stack.pop()


def check(function: Function) -> None:
    """Refuse what changes the meaning of a function even where it is never reached."""
    node = function.node
    syntax.check_nesting(node)
    if node.args.vararg or node.args.kwarg:
        raise Unsupported(f"`*` or `**` among the parameters of `{function.name}`", node.lineno)
    for part in ast.walk(node):
        if isinstance(part, _FOREIGN):
            raise Unsupported(syntax.excerpt(part), part.lineno)


def _read_body(
    reading: Reading, function: Function, inputs: Inputs, discards: bool, flagged: frozenset[str]
) -> Result:
    node = function.node
    body = syntax.body_of(node)
    assigned = frozenset(syntax.bound_names(body))
    frame = Frame(reading, function.scope, function.lines, node, assigned, flagged, discards)
    frame.line = node.lineno
    frame.state.names.update(inputs.names)
    frame.state.traits.update(inputs.traits)
    for name, value in inputs.names.items():
        if name in assigned and isinstance(value, Expression) and value != Name(name):
            frame.state.names[name] = frame.assign(name, value)
    for name in sorted(flagged):
        frame.assign(flag_name(name), ZERO if inputs.names.get(name, NONE) == NONE else ONE)
    frame.reading.grammar.read_block(frame, body)
    if frame.reachable:
        frame.line = node.end_lineno or node.lineno
        frame.reading.grammar.end_without_value(
            frame, "the function ends without returning a value"
        )
    kind, width = frame.returned or (None, 0 if discards else 1)
    program = Program(
        function.name,
        tuple(inputs.traits),
        without_idle_copies(tuple(frame.block)),
        width,
        returns_sequence=kind is not None,
        source="\n".join(function.lines[node.lineno - 1 : node.end_lineno]),
        first_line=node.lineno,
    )
    return Result(program, kind, frame.returned_traits, frame.returns_shared)


def _call(
    frame: Frame, callee: Function, values: list[Value], keywords: dict[str, Value], discards: bool
) -> Value:
    callee = _close(frame, callee, ())
    given = dict(callee.closure or ()) | _match(frame, callee, values, keywords)
    counts: dict[str, int] = {}
    while True:
        inputs, arguments = _pass(frame, given, counts)
        try:
            result = read_function(frame.reading, callee, inputs, discards)
            break
        except NeedsCount as need:
            counts[need.parameter] = frame.integer(arguments[need.parameter])
        except NeedsGenerator as need:
            for parameter in parameters_in(frame.traits(arguments[need.parameter])):
                raise NeedsGenerator(parameter, frame.line) from None
            raise frame.refuse("a number in the place of a generator") from None
    traits = result.traits.union(*(frame.traits(term) - TYPES for term in arguments.values()))
    traits |= {RANDOM} if has_draws(result.program.body) else set()
    targets = tuple(frame.result(traits) for _ in range(result.program.width))
    frame.emit(Call(targets, result.program, tuple(arguments.values()), frame.line))
    if result.kind is None:
        return Name(targets[0]) if targets else NONE
    if result.shared:
        # The result may be one of the lists that the function can reach from outside.
        for name, held in frame.state.names.items():
            if isinstance(held, Vector) and not name.startswith("%"):
                binding.share(frame, held)
    return Vector(tuple(map(Name, targets)), result.kind, shared=result.shared)


def _match(
    frame: Frame, callee: Function, values: list[Value], keywords: dict[str, Value]
) -> dict[str, Value]:
    signature = callee.node.args
    names = syntax.parameters(callee.node)
    if callee.receiver:
        values = [callee.receiver, *values]
    by_keyword = names[max(len(values), len(signature.posonlyargs)) :]
    given = dict(callee.defaults) | dict(zip(names, values, strict=False)) | keywords
    check(callee)
    if (
        len(values) > len(signature.posonlyargs + signature.args)
        or not keywords.keys() <= set(by_keyword)
        or len(given) < len(names)
    ):
        raise frame.refuse(f"calling `{callee.name}` with arguments that do not fit it")
    return {name: given[name] for name in names}


def _close(frame: Frame, function: Function, closing: tuple[ast.AST, ...]) -> Function:
    """Capture the variables of a nested function now: none can change during the call."""
    if function.closure is not None:
        return function
    node = function.node
    own = {*syntax.parameters(node), *syntax.bound_names(syntax.body_of(node))}

    def capture(name: str, value: Value | None) -> Value:
        if value is None or isinstance(value, Doubt):
            return Unknown(f"`{name}`, which may have no value when `{function.name}` is called,")
        if isinstance(value, Function):
            if value.node is node or value.node in closing:
                return Unknown(f"the recursion in `{name}`")
            return _close(frame, value, (*closing, node))
        return value

    closure = tuple(
        (name, capture(name, frame.state.names.get(name)))
        for name in dict.fromkeys(syntax.mentions(*syntax.body_of(node)))
        if name not in own and (name in frame.local_names or name in frame.state.names)
    )
    return replace(function, closure=closure)


def _pass(
    frame: Frame, given: Mapping[str, Value], counts: Mapping[str, int]
) -> tuple[Inputs, dict[str, Expression]]:
    """Make a parameter of each number in the arguments, also of those in lists and closures."""
    inputs, arguments = Inputs(), {}

    def inside(name: str, part: str, value: Value) -> Value:
        return carry(f"%{name.removeprefix('%')}{part}", value)

    def carry(name: str, value: Value) -> Value:
        frame.step()
        if isinstance(value, Expression):
            if name in counts:
                return number(counts[name])
            arguments[name] = value
            inputs.traits[name] = (frame.traits(value) & TYPES) | {name}
            return Name(name)
        if isinstance(value, Vector) and value.kind != "iterator":
            items = tuple(inside(name, f"[{i}]", item) for i, item in enumerate(value.items))
            return Vector(items, value.kind, shared=True)
        if isinstance(value, Function):
            value = _close(frame, value, ())
            return replace(
                value,
                defaults=tuple((k, inside(name, f"({k})", v)) for k, v in value.defaults),
                closure=tuple((k, inside(name, f".{k}", v)) for k, v in value.closure or ()),
            )
        if isinstance(value, Vector | Range) or (
            isinstance(value, Method) and not isinstance(value.receiver, Generator)
        ):
            raise frame.refuse(f"passing {describe(value)} to a function")
        return value

    inputs.names = {name: carry(name, value) for name, value in given.items()}
    return inputs, arguments
