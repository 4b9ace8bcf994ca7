"""Parsing, and questions about a syntax tree that need no knowledge of its meaning."""

from __future__ import annotations

import ast
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from types import CodeType
from typing import TypeVar

from sampling.errors import BadInput
from sampling.program import limits
from sampling.program.values import Value
from sampling.threads import no_warnings, syntax_tree

Node = TypeVar("Node", bound=ast.AST)
DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


class Given(ast.expr):
    """A value already read, in syntax that the reader writes for itself."""

    def __init__(self, given: Value) -> None:
        super().__init__()
        self.given = given


def compile_quietly(source: str | ast.Module, label: str, flags: int = 0) -> CodeType:
    """Compiling runs nothing, and finds errors that parsing does not, such as a stray `break`."""
    with no_warnings():
        flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        return compile(source, label, "exec", flags, dont_inherit=True)


def parse_quietly(text: str) -> ast.Module:
    return syntax_tree(text)


def parse(text: str, label: str) -> ast.Module:
    """The text must end its lines with a line feed alone."""
    if len(text) > limits.FILE_BYTES:
        raise BadInput(f"{label} is too long: the limit is {limits.FILE_BYTES:,} characters")
    try:
        tree = parse_quietly(text)
        for statement in tree.body:
            if isinstance(statement, DEFINITIONS):
                compile_quietly(ast.Module([statement], []), "<source>")
    except SyntaxError as error:
        place = f", line {error.lineno}" if error.lineno else ""
        raise BadInput(f"{label}{place}: syntax error: {error.msg}") from None
    except (RecursionError, MemoryError):
        raise BadInput(f"{label} is nested too deeply: the limit is {limits.NESTING}") from None
    except ValueError as error:
        raise BadInput(f"{label} is not Python source: {error}") from None
    lines = [line.encode() for line in text.split("\n")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, float):
            spelling = lines[node.lineno - 1][node.col_offset : node.end_col_offset]
            vars(node)["spelling"] = spelling.decode(errors="replace")
    return tree


def literal(node: ast.Constant, value: float) -> Fraction:
    """A number exactly as it is written."""
    if isinstance(value, int):
        if abs(value) < 10**limits.LITERAL_DIGITS:
            return Fraction(value)
    else:
        spelling = vars(node).get("spelling", repr(value)).replace("_", "")
        if not spelling.lower().partition("e")[0].strip("0."):
            return Fraction(0)
        if len(spelling) <= limits.LITERAL_DIGITS and value and math.isfinite(value):
            return Fraction(spelling)
    raise BadInput(
        f"line {node.lineno}: a number must fit in a float"
        f" and have at most {limits.LITERAL_DIGITS} digits"
    )


def check_nesting(root: ast.AST) -> None:
    level = [root]
    for _ in range(limits.NESTING):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
        if not level:
            return
    line = getattr(root, "lineno", 1)
    raise BadInput(f"line {line}: the code is nested too deeply: the limit is {limits.NESTING}")


def at(place: ast.AST, node: Node) -> Node:
    """Give new syntax the position of the syntax that it stands for."""
    return ast.fix_missing_locations(ast.copy_location(node, place))


def load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def store(name: str, value: ast.expr) -> ast.Assign:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def excerpt(node: ast.AST) -> str:
    text = ast.unparse(node).split("\n")[0].removesuffix(":")
    return f"`{text}`" if len(text) <= 50 else f"`{text[:47]}...`"


def in_scope(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """The nodes that run in the same scope as these, leaving out comprehensions' own targets."""
    pending = list(nodes)
    while pending:
        yield (node := pending.pop())
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Lambda):
            children.remove(node.body)
        elif isinstance(node, DEFINITIONS):
            children = [child for child in children if not isinstance(child, ast.stmt)]
        elif isinstance(node, ast.comprehension):
            children.remove(node.target)
        pending.extend(children)


def bound_names(nodes: Iterable[ast.AST]) -> list[str]:
    """Each name that these nodes bind or delete, as often as they do."""
    names = []
    for node in in_scope(nodes):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names.append(node.id)
        elif isinstance(node, ast.alias):
            names.append(node.asname or node.name.partition(".")[0])
        elif isinstance(node, (*DEFINITIONS, ast.ExceptHandler, ast.MatchAs, ast.MatchStar)):
            names += [node.name] if node.name else []
        elif isinstance(node, ast.MatchMapping) and node.rest:
            names.append(node.rest)
    return names


def mentions(*nodes: ast.AST) -> list[str]:
    return [part.id for node in nodes for part in ast.walk(node) if isinstance(part, ast.Name)]


def contains(node: ast.AST, kind: type | tuple[type, ...]) -> bool:
    return any(isinstance(part, kind) for part in ast.walk(node))


def jumps(body: list[ast.stmt]) -> set[type]:
    """Which of `break` and `continue` the statements use for the loop around them."""
    found: set[type] = set()
    pending: list[ast.AST] = list(body)
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Break | ast.Continue):
            found.add(type(node))
        elif isinstance(node, ast.For | ast.While):
            pending += node.orelse
        elif not isinstance(node, ast.expr):
            pending += ast.iter_child_nodes(node)
    return found


def parameters(node: ast.FunctionDef | ast.Lambda) -> list[str]:
    arguments = node.args
    return [each.arg for each in arguments.posonlyargs + arguments.args + arguments.kwonlyargs]


def defaults(node: ast.FunctionDef | ast.Lambda) -> dict[str, ast.expr]:
    positional = node.args.posonlyargs + node.args.args
    optional = positional[len(positional) - len(node.args.defaults) :] + node.args.kwonlyargs
    pairs = zip(optional, [*node.args.defaults, *node.args.kw_defaults], strict=True)
    return {argument.arg: default for argument, default in pairs if default is not None}


def body_of(node: ast.FunctionDef | ast.Lambda) -> list[ast.stmt]:
    if isinstance(node, ast.Lambda):
        return [ast.copy_location(ast.Return(node.body), node.body)]
    return node.body


def renamed(node: Node, names: dict[str, str]) -> Node:
    """A copy with some variables renamed."""
    copy = type(node).__new__(type(node))
    vars(copy).update(vars(node))
    # Only fields are followed: IPython's tracebacks hang a parent on nodes that all trees share.
    for key, value in ast.iter_fields(node):
        if isinstance(value, ast.AST):
            value = renamed(value, names)
        elif isinstance(value, list):
            value = [renamed(item, names) if isinstance(item, ast.AST) else item for item in value]
        setattr(copy, key, value)
    if isinstance(copy, ast.Name):
        copy.id = names.get(copy.id, copy.id)
    return copy


def assigns(node: ast.AST) -> bool:
    return contains(node, ast.NamedExpr)
