"""Which statements of a module or a class bind each name, and what else may tamper with them."""

from __future__ import annotations

import ast
from collections import defaultdict
from dataclasses import dataclass

from sampling.program.syntax import bound_names, in_scope

_READ_ONLY = frozenset(["len", "zip", "enumerate", "reversed", "sum", "sorted", "min", "max"])


@dataclass(frozen=True)
class Binding:
    position: int
    statement: ast.stmt
    #: For an import, the part that binds this name.
    alias: ast.alias | None = None

    @property
    def text(self) -> str:
        """Equal for two bindings that say the same thing."""
        if isinstance(self.statement, ast.ImportFrom) and self.alias:
            return f"{self.statement.level} {self.statement.module} {self.alias.name}"
        if self.alias:
            return self.alias.name if self.alias.asname else self.alias.name.partition(".")[0]
        return ast.dump(self.statement)


def bindings_in(body: list[ast.stmt]) -> dict[str, list[Binding]]:
    """Star imports are listed under `*`."""
    found = defaultdict(list)
    for position, statement in enumerate(body):
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for alias in statement.names:
                found[bound_names([alias])[0]].append(Binding(position, statement, alias))
        elif not (isinstance(statement, ast.AnnAssign) and statement.value is None):
            for name in bound_names([statement]):
                found[name].append(Binding(position, statement))
    return dict(found)


def definition(statement: ast.stmt, name: str) -> ast.expr | None:
    """The expression that a plain assignment gives to the name."""
    if isinstance(statement, ast.AnnAssign) and isinstance(statement.target, ast.Name):
        return statement.value if statement.target.id == name else None
    if not isinstance(statement, ast.Assign):
        return None
    for target in statement.targets:
        if isinstance(target, ast.Name) and target.id == name:
            return statement.value
        if isinstance(target, ast.Tuple | ast.List):
            names = [each.id if isinstance(each, ast.Name) else None for each in target.elts]
            if names.count(name) == 1 and None not in names:
                index = ast.Constant(names.index(name))
                item = ast.copy_location(ast.Subscript(statement.value, index), statement.value)
                if isinstance(statement.value, ast.Tuple) and not any(
                    isinstance(each, ast.Starred) for each in statement.value.elts
                ):
                    fits = len(statement.value.elts) == len(names)
                    return statement.value.elts[names.index(name)] if fits else None
                return ast.fix_missing_locations(item)
    return None


def declared(tree: ast.AST, kind: type[ast.Global | ast.Nonlocal]) -> set[str]:
    return {name for node in ast.walk(tree) if isinstance(node, kind) for name in node.names}


def assigned_attributes(tree: ast.AST, on_self: bool) -> list[str]:
    """The attributes that the text assigns: those of `self`, or those of anything else."""
    names = []
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(value=owner, attr=name, ctx=ast.Store() | ast.Del()):
                pass
            case ast.Call(func=ast.Name(id="setattr"), args=[owner, ast.Constant(str(name)), _]):
                pass
            case _:
                continue
        if (isinstance(owner, ast.Name) and owner.id == "self") == on_self:
            names.append(name)
    return names


def rewrites_itself(tree: ast.Module) -> int | None:
    """A line on which the module may change names in a way that no reading can follow."""
    for node in ast.walk(tree):
        match node:
            case (
                ast.Call(func=ast.Name(id="exec"))
                | ast.Attribute(
                    attr="__code__" | "__defaults__" | "__kwdefaults__", ctx=ast.Store()
                )
                | ast.Attribute(value=ast.Call(func=ast.Name(id="globals")), attr="update")
                | ast.Subscript(value=ast.Call(func=ast.Name(id="globals")), ctx=ast.Store())
            ):
                return node.lineno
    for node in in_scope(tree.body):
        match node:
            case ast.Subscript(
                value=ast.Call(func=ast.Name(id="vars" | "locals")), ctx=ast.Store()
            ):
                return node.lineno
    return None


def only_looked_at(tree: ast.AST, name: str) -> bool:
    """Whether every use of a list is one that can neither change it nor give it a second name."""
    for parent in ast.walk(tree):
        for child in ast.iter_child_nodes(parent):
            if getattr(child, "id", getattr(child, "attr", None)) != name:
                continue
            match parent:
                case ast.Subscript(ctx=ast.Load()) | ast.For() | ast.comprehension() | ast.BinOp():
                    pass
                case ast.Call(func=ast.Name(id=function)) if function in _READ_ONLY:
                    pass
                case ast.Assign(targets=[ast.Tuple()]):
                    pass
                case ast.Assign() | ast.AnnAssign() if child is not parent.value:
                    pass
                case _:
                    return False
    return True
