"""Classes in source text, as far as is needed to follow `self.method()`."""

from __future__ import annotations

import ast
from collections.abc import Set
from dataclasses import replace
from typing import Protocol

from sampling.errors import Unsupported
from sampling.program import definitions, library, syntax
from sampling.program.nodes import Expression
from sampling.program.values import External, Function, Generator, Method, Namespace, Value

_RANDOM_BASES = (External("random.Random"), External("_random.Random"))


class Module(Protocol):
    """What a class needs of the module that defines it."""

    tree: ast.Module
    patched: Set[str]

    def constant(self, node: ast.expr, position: int) -> Value: ...
    def function(self, node: ast.FunctionDef, position: int) -> Function: ...
    def decorator(self, node: ast.expr, position: int) -> str: ...


class Class(Namespace):
    def __init__(self, module: Module, node: ast.ClassDef, position: int) -> None:
        self.module, self.node, self.position = module, node, position
        self.bindings = definitions.bindings_in(node.body)
        if node.decorator_list:
            raise Unsupported(f"the decorator of the class `{node.name}`", node.lineno)
        bases = [module.constant(base, position) for base in node.bases]
        self.base = bases[0] if bases and bases[0] != External("builtins.object") else None
        plain = self.base is None or isinstance(self.base, Class) or self.base in _RANDOM_BASES
        hooks = self.bindings.keys() & {"__getattr__", "__getattribute__", "__new__"}
        if len(bases) > 1 or node.keywords or hooks or not plain:
            raise Unsupported(f"the class `{node.name}`, with its bases or hooks,", node.lineno)

    def lineage(self) -> list[Class]:
        return [self, *(self.base.lineage() if isinstance(self.base, Class) else [])]

    def instance(self) -> Instance:
        return Instance(self)

    def attribute(self, name: str, line: int) -> Value:
        return self.member(name, line, None)

    def member(self, name: str, line: int, instance: Instance | None) -> Value:
        if name not in self.bindings and isinstance(self.base, Class):
            return self.base.member(name, line, instance)
        if len(self.bindings.get(name, [])) != 1 or name in self.module.patched:
            raise Unsupported(f"`{name}`, which `{self.node.name}` does not define once,", line)
        statement = self.bindings[name][0].statement
        if isinstance(statement, ast.FunctionDef):
            outside = [*syntax.defaults(statement).values(), *statement.decorator_list]
            self._check_scope(outside, line)
            function = self.module.function(statement, self.position)
            decorators = [self.module.decorator(d, self.position) for d in statement.decorator_list]
            if decorators not in ([], ["builtins.staticmethod"]):
                raise Unsupported(f"the decorator of the method `{name}`", statement.lineno)
            return function if decorators else replace(function, receiver=instance)
        if (node := definitions.definition(statement, name)) is not None:
            self._check_scope([node], line)
            if isinstance(value := self.module.constant(node, self.position), Expression):
                return value
        raise Unsupported(f"the attribute `{name}` of `{self.node.name}`", line)

    def _check_scope(self, nodes: list[ast.expr], line: int) -> None:
        if self.bindings.keys() & set(syntax.mentions(*nodes)):
            raise Unsupported("one attribute of a class in the definition of another", line)


class Instance(Namespace):
    def __init__(self, owner: Class) -> None:
        self.owner = owner

    def attribute(self, name: str, line: int) -> Value:
        lineage = self.owner.lineage()
        stores = [
            each
            for each in lineage
            for stored in definitions.assigned_attributes(each.node, on_self=True)
            if stored == name
        ]
        defined = any(name in each.bindings for each in lineage)
        if len(stores) == 1 and not defined and _keeps_generator(stores[0], name):
            return Generator("any", f"self.{name}")
        if stores:
            raise Unsupported(f"`self.{name}`, which belongs to one instance,", line)
        if defined:
            return self.owner.member(name, line, self)
        # The other methods of `random.Random` are built on `random`, whoever defines it.
        inherits = lineage[-1].base == _RANDOM_BASES[0] and isinstance(
            self.attribute("random", line) if name != "random" else None, Method
        )
        if name == "random" or inherits:
            return Method(Generator("random"), name)
        raise Unsupported(f"`self.{name}`, which the class does not define,", line)


def _keeps_generator(owner: Class, name: str) -> bool:
    """Whether `__init__` stores one of its parameters under this name, or a new generator."""
    start = owner.bindings["__init__"][-1].statement if "__init__" in owner.bindings else None
    if not isinstance(start, ast.FunctionDef):
        return False
    local = set(syntax.bound_names(start.body))

    def fits(node: ast.expr) -> bool:
        match node:
            case ast.Name(id=given):
                return given in syntax.parameters(start) and given not in local
            case ast.BoolOp(values=choices):
                return all(map(fits, choices))
            case ast.IfExp(body=first, orelse=second):
                return fits(first) and fits(second)
            case ast.Call(func=maker) if not set(syntax.mentions(maker)) & local:
                made = owner.module.constant(maker, len(owner.module.tree.body))
                return isinstance(made, External) and made.name in library.GENERATORS
        return False

    for statement in start.body:
        match statement:
            case ast.Assign(targets=[ast.Attribute(attr=stored)], value=value) if stored == name:
                return fits(value)
    return False
