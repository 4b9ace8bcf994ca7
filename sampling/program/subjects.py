"""What is called, and with which parameters: a function, or a method on a fresh instance."""

from __future__ import annotations

import ast
from dataclasses import dataclass
from typing import NamedTuple

from sampling.errors import BadInput, Unsupported
from sampling.program import syntax
from sampling.program.interpreter import containers, objects, scopes
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    MISSING,
    Class,
    Either,
    Frame,
    Function,
    Instance,
    Method,
    Unknown,
    Value,
    describe,
)


class Parameter(NamedTuple):
    name: str
    #: MISSING if it has none.
    default: Value
    default_text: str
    #: Whether it can be given by position.
    positional: bool
    only_positional: bool


class Signature(NamedTuple):
    """That of the function inside any wrappers, less what is already bound."""

    function: Function
    parameters: tuple[Parameter, ...]


@dataclass(frozen=True)
class Subject:
    """With an owner, `callee` is the name of a method, to be called on a fresh instance."""

    callee: Value
    signature: Signature
    owner: Class | None = None
    constructor: tuple[Parameter, ...] = ()

    @property
    def parameters(self) -> dict[str, Parameter]:
        """Where `__init__` and the method have one name, it is that of `__init__`."""
        found = {each.name: each for each in self.constructor}
        return found | {p.name: p for p in self.signature.parameters if p.name not in found}


def of_callable(m: Machine, callee: Value, label: str) -> Subject:
    if isinstance(callee, Class):
        raise BadInput(f"`{label}` is a class: name one of its methods, as in {label}.sample")
    return Subject(callee, _signature(m, callee, label))


def of_method(m: Machine, owner: Class, name: str, label: str) -> Subject:
    """A static method, a class method and a function with no `self` are called on the class."""
    held = objects.inherited(m, owner.lineage, name)
    on_class = m.attribute(owner, name)
    if isinstance(held, Function):
        signature = _signature(m, held, label)
        if signature.parameters and signature.parameters[0].name in ("self", "this", "self_"):
            start = objects.inherited(m, owner.lineage, "__init__")
            if isinstance(start, Unknown):
                raise Unsupported(start.construct, start.line)
            is_read = isinstance(start, Function) and not start.module.prelude
            first = _signature(m, start, label).parameters[1:] if is_read else ()
            return Subject(
                name, signature._replace(parameters=signature.parameters[1:]), owner, first
            )
    return of_callable(m, on_class, label)


def only(found: Subject | Either) -> Subject:
    """Where loading has taken several ways, they must all have defined the same function."""
    if isinstance(found, Subject):
        return found
    first, *others = found.options
    if not all(_is_same(first, other) for other in others):
        line = first.signature.function.node.lineno
        raise Unsupported("a sampler that is defined under a test that is not known", line)
    return first


def _is_same(a: Subject, b: Subject) -> bool:
    f, g = a.callee, b.callee
    if not (isinstance(f, Function) and isinstance(g, Function)):
        return a == b
    has_attributes = any(key[0] != "%" for key in [*f.slots, *g.slots])
    return (f.node, f.scope, f.defaults) == (g.node, g.scope, g.defaults) and not has_attributes


def _signature(m: Machine, callee: Value, label: str, depth: int = 0) -> Signature:
    def inner(value: Value) -> Signature:
        return _signature(m, m.sure(value), label, depth + 1)

    if isinstance(callee, Unknown):
        raise Unsupported(callee.construct, callee.line)
    if isinstance(callee, Method):
        found = inner(callee.function)
        return found._replace(parameters=found.parameters[1:])
    if isinstance(callee, Instance) and depth < 10:
        if callee.of.prelude and callee.of.name == "partial":
            found = inner(m.attribute(callee, "func"))
            taken = [name for name, _ in containers.pairs_of(m, m.attribute(callee, "keywords"))]
            left = found.parameters[len(m.items(m.attribute(callee, "args"))) :]
            kept = (p._replace(positional=p.positional and not taken) for p in left)
            return found._replace(parameters=tuple(p for p in kept if p.name not in taken))
        if (wrapped := m.get(callee, "__wrapped__")) is not MISSING:
            return inner(wrapped)
        if (method := objects.special(m, callee, "__call__")) is not MISSING:
            return inner(method)
    if not isinstance(callee, Function) or depth >= 10:
        raise BadInput(f"`{label}` is {describe(callee)}, not a Python function")
    if callee.node.args.vararg and (wrapped := _wrapped(m, callee)):
        return inner(wrapped)
    if callee.module.prelude:
        raise BadInput(f"`{label}` is a library's function, not one whose source is given")
    arguments, written = callee.node.args, syntax.defaults(callee.node)
    return Signature(
        callee,
        tuple(
            Parameter(
                name,
                callee.defaults.get(name, MISSING),
                ast.unparse(written[name]) if name in written else "its default",
                position < len(arguments.posonlyargs + arguments.args),
                position < len(arguments.posonlyargs),
            )
            for position, name in enumerate(syntax.parameters(callee.node))
        ),
    )


def _wrapped(m: Machine, wrapper: Function) -> Value:
    """The function to which `wrapper(*args)` hands its arguments. It is only asked for names."""
    if (wrapped := m.get(wrapper, "__wrapped__")) is not MISSING:
        return wrapped
    for node in ast.walk(wrapper.node):
        match node:
            case ast.Call(ast.Name(name), [*_, ast.Starred()]) if isinstance(wrapper.scope, Frame):
                found = m.get(home := scopes.home(wrapper.scope, name), name)
                if isinstance(found, Function) and isinstance(home, Frame):
                    return found
    return None
