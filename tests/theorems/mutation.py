"""Mechanical changes to a function's source, one at a time."""

import ast
import copy
from collections.abc import Callable, Iterator
from typing import NamedTuple

FAINT = 1.000001
OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.Mult,
    ast.Pow: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
COMPARISONS = {
    ast.Lt: ast.Gt,
    ast.LtE: ast.GtE,
    ast.Gt: ast.Lt,
    ast.GtE: ast.LtE,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
}
FUNCTIONS = {
    "sin": "cos",
    "cos": "sin",
    "tan": "sin",
    "min": "max",
    "max": "min",
    "floor": "round",
    "sqrt": "abs",
    "sorted": "list",
}

Change = Callable[[ast.AST], Iterator[ast.AST]]


class Mutant(NamedTuple):
    #: The line, and what became of what.
    label: str
    #: The text of the whole module.
    source: str


def altered(node, **fields):
    twin = copy.copy(node)
    vars(twin).update(fields)
    return twin


def times(node, factor):
    return ast.BinOp(node, ast.Mult(), ast.Constant(factor))


def is_constant(node):
    if isinstance(node, ast.Name):
        return node.id in ("e", "pi", "tau") and isinstance(node.ctx, ast.Load)
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def coarse(node):
    """Change a constant, a sign, an operator, a comparison or a function, or drop a test."""
    if is_constant(node):
        yield ast.BinOp(node, ast.Add(), ast.Constant(1))
    match node:
        case ast.UnaryOp(op=ast.USub() | ast.Not()):
            yield node.operand
        case ast.BinOp() | ast.AugAssign() | ast.BoolOp() if type(node.op) in OPERATORS:
            yield altered(node, op=OPERATORS[type(node.op)]())
            yield from getattr(node, "values", ())
        case ast.Compare(ops=ops):
            for k, op in enumerate(ops):
                if type(op) in COMPARISONS:
                    yield altered(node, ops=[*ops[:k], COMPARISONS[type(op)](), *ops[k + 1 :]])
        case ast.If() | ast.IfExp():
            yield altered(node, test=ast.Constant(True))
            yield altered(node, test=ast.Constant(False))
        case ast.While() if not isinstance(node.test, ast.Constant):
            yield altered(node, test=ast.Constant(False))
        case ast.Name(id=name, ctx=ast.Load()) if name in FUNCTIONS:
            yield ast.Name(FUNCTIONS[name], ast.Load())


def faint_constant(node):
    """Change a constant in its seventh digit."""
    if is_constant(node) and getattr(node, "value", None) != 0:
        yield times(node, FAINT)


def faint_result(several: bool) -> Change:
    """Scale a returned value in its seventh digit, which changes any law but the point 0."""

    def change(node):
        match node:
            case ast.Return(value=ast.Tuple(elts=items) | ast.List(elts=items)):
                for k, item in enumerate(items):
                    scaled = [*items[:k], times(item, FAINT), *items[k + 1 :]]
                    yield ast.Return(altered(node.value, elts=scaled))
            case ast.Return(value=ast.ListComp() as values):
                yield ast.Return(altered(values, elt=times(values.elt, FAINT)))
            case ast.Return(value=value) if several:
                yield ast.parse(f"return [each * {FAINT} for each in {ast.unparse(value)}]").body[0]
            case ast.Return(value=value):
                yield ast.Return(times(value, FAINT))

    return change


def variants(node, change):
    """Each node under this one that can change, what it becomes, and what this one then is."""
    for new in change(node):
        yield node, new, new
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list", "defaults"):
            continue
        children = value if isinstance(value, list) else [value]
        for k, child in enumerate(children):
            for old, new, part in variants(child, change) if isinstance(child, ast.AST) else ():
                parts = [*children[:k], part, *children[k + 1 :]]
                yield old, new, altered(node, **{field: parts if isinstance(value, list) else part})


def with_helpers(module: ast.Module, name: str) -> list[ast.FunctionDef]:
    """The function, and the undecorated ones of its module that it reaches."""
    defined = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    found = [defined[name]]
    for function in found:
        for node in ast.walk(function):
            helper = defined.get(node.id) if isinstance(node, ast.Name) else None
            if helper and not helper.decorator_list and helper not in found:
                found.append(helper)
    return found


def mutants(source: str, name: str, change: Change, helpers: bool = True) -> Iterator[Mutant]:
    module = ast.parse(source)
    for function in with_helpers(module, name)[: None if helpers else 1]:
        for old, new, changed in variants(function, change):
            before, after = (ast.unparse(node).split("\n")[0] for node in (old, new))
            body = [changed if node is function else node for node in module.body]
            yield Mutant(
                f"line {old.lineno}: {before} -> {after}", ast.unparse(altered(module, body=body))
            )
