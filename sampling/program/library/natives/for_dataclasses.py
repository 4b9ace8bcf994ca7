"""What the prelude of `dataclasses` cannot say in Python."""

from __future__ import annotations

import ast
import re
from typing import Any

from sampling.program.interpreter import objects
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import MISSING, Class, Frame, Function, Keywords, Value
from sampling.program.library.models import Models
from sampling.program.library.natives.builtin_objects import set_plainly

MODELS = Models()


@MODELS.function()
def annotated(m: Machine, of: Value) -> Value:
    """The names of the fields that the body of this class declares."""
    if not isinstance(of, Class):
        raise m.refuse("`dataclass` of something that is not known to be a class")
    pairs = () if (found := m.sure(m.get(of, "%fields"))) is MISSING else found
    if any(re.search("InitVar|KW_ONLY", kind) or name[:2] == "__" for name, kind in pairs):
        raise m.refuse("`InitVar`, `KW_ONLY` or a private field")
    return tuple(name for name, kind in pairs if not re.match(r"'?(\w+\.)?ClassVar\b", kind))


@MODELS.function()
def own(m: Machine, of: Class, name: str, default: Value) -> Value:
    """What the class itself holds for a name, as it is."""
    return default if (found := objects.slot(m, of, name)) is MISSING else found


@MODELS.function()
def initializer(m: Machine, of: Class, fields: Value, absent: Value, frozen: Value) -> Value:
    """`__init__`, as a function like the user's, since a claim may be about its parameters."""
    outer: Keywords = {"%absent": absent, "%set": set_plainly}
    signature = ast.arguments([], [ast.arg("self")], None, [], [], None, [])
    defaults: Keywords = {}
    body: list[Any] = []
    for field in m.items(fields):
        name, default, factory = (m.attribute(field, n) for n in ("name", "default", "factory"))
        if name == "self":
            raise m.refuse("a field named `self`")
        value: ast.expr = _name(name)
        outer[f"%{name}"] = factory
        fresh = ast.Call(_name(f"%{name}"), [], [])
        if m.decide(m.truth(m.attribute(field, "init"))):
            optional = default is not absent or factory is not absent
            defaults |= {name: default} if optional else {}
            _declare(m, signature, name, optional, m.decide(m.truth(m.attribute(field, "kw_only"))))
            if factory is not absent:
                value = ast.IfExp(ast.Compare(value, [ast.Is()], [_name("%absent")]), fresh, value)
        elif factory is not absent:
            value = fresh
        else:
            continue
        if m.decide(m.truth(frozen)):
            given = [_name("self"), ast.Constant(name), value]
            body.append(ast.Expr(ast.Call(_name("%set"), given, [])))
        else:
            body.append(ast.Assign([ast.Attribute(_name("self"), name, ast.Store())], value))
    if objects.inherited(m, of.lineage, "__post_init__") is not MISSING:
        after = ast.Attribute(_name("self"), "__post_init__", ast.Load())
        body.append(ast.Expr(ast.Call(after, [], [])))
    parts: dict[str, Any] = {"body": body or [ast.Pass()], "decorator_list": [], "returns": None}
    node = ast.FunctionDef("__init__", signature, lineno=m.line, end_lineno=m.line, **parts)
    scope = m.new(Frame(m.module, frozenset(outer)))
    scope.slots |= outer
    return m.new(Function(ast.fix_missing_locations(node), scope, defaults, m.module.lines))


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _declare(m: Machine, signature: ast.arguments, name: str, optional: bool, named: bool) -> None:
    """The values of the defaults are the Function's, and the tree only holds their places."""
    if named:
        signature.kwonlyargs.append(ast.arg(name))
        signature.kw_defaults.append(ast.Constant(None) if optional else None)
    elif optional or not signature.defaults:
        signature.args.append(ast.arg(name))
        signature.defaults += [ast.Constant(None)] * optional
    else:
        m.throw(TypeError, "a field with no default follows one with a default")
