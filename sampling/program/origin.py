"""The source text of a function object, checked against the code that really runs."""

from __future__ import annotations
import __future__

import ast
import dis
import linecache
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any

from sampling.errors import BadInput, Unsupported
from sampling.program import files, syntax

Definition = ast.FunctionDef | ast.Lambda
_COMPARED = [
    "co_code",
    "co_names",
    "co_varnames",
    "co_freevars",
    "co_cellvars",
    "co_exceptiontable",
    "co_argcount",
    "co_posonlyargcount",
    "co_kwonlyargcount",
]


@lru_cache(maxsize=256)
def parse(text: str, label: str) -> ast.Module:
    return syntax.parse(text, label)


def text_of(filename: str, namespace: dict[str, object] | None = None) -> str:
    return files.normalise("".join(linecache.getlines(filename, namespace)))


def find(function: FunctionType) -> tuple[Definition, ast.Module, str]:
    """The function's definition, with the tree and the text that it is part of."""
    code = function.__code__
    for _ in range(2):
        text = text_of(code.co_filename, function.__globals__)
        if text and (node := _definition(code, tree := parse(text, code.co_filename))):
            return node, tree, text
        linecache.checkcache(code.co_filename)
    if not text:
        raise BadInput(
            f"the source of `{code.co_name}` is not to be found:"
            " define it in a file or in a notebook cell"
        )
    raise BadInput(
        f"the text of `{code.co_name}` in {code.co_filename} is not the code that runs:"
        " if the file has been edited, import it again"
    )


def _definition(code: CodeType, tree: ast.Module) -> Definition | None:
    flags = code.co_flags & __future__.annotations.compiler_flag
    for statement in sorted(tree.body, key=lambda each: not _holds(each, code.co_firstlineno)):
        nodes = [
            node
            for node in ast.walk(statement)
            if isinstance(node, Definition | ast.AsyncFunctionDef)
            and getattr(node, "name", "<lambda>") == code.co_name
        ]
        if not nodes:
            continue
        # Python compiles `math.log(x)` differently if it can see that `math` is imported, which
        # it can in a file and cannot in a notebook, where each statement is compiled alone.
        for unit in (tree, ast.Module([statement], [])):
            twins = [
                each
                for each in _nested(_compile(unit, flags) if unit is tree else _alone(unit, flags))
                if each.co_qualname == code.co_qualname and _same(each, code)
            ]
            for twin in sorted(twins, key=lambda each: _distance(each, code)):
                line = twin.co_firstlineno
                found = [node for node in nodes if _first_line(node) == line]
                if code.co_name == "<lambda>":
                    found = _lambda_of(twin, tree, found)
                if not found:
                    continue
                if isinstance(found[0], ast.AsyncFunctionDef):
                    raise Unsupported("`async def`", line)
                return found[0]
    return None


def _alone(unit: ast.Module, flags: int) -> CodeType:
    try:
        return syntax.compile_quietly(unit, "<source>", flags)
    except SyntaxError as error:
        raise BadInput(f"line {error.lineno}: syntax error: {error.msg}") from None


_compile = lru_cache(maxsize=32)(_alone)


def _distance(twin: CodeType, code: CodeType) -> tuple[bool, bool]:
    """Equal code may be spelt in two ways, so the text in the same place is preferred."""
    moved = list(twin.co_positions()) != list(code.co_positions())
    return twin.co_firstlineno != code.co_firstlineno, moved


def _lambda_of(code: CodeType, tree: ast.Module, nodes: list[Any]) -> list[Any]:
    """Of several on one line, it is the innermost whose body holds all of its instructions."""
    line = code.co_firstlineno
    if sum(isinstance(node, ast.Lambda) and node.lineno == line for node in ast.walk(tree)) < 2:
        return nodes
    places = [
        ((at.lineno, at.col_offset), (at.end_lineno, at.end_col_offset))
        for each in dis.get_instructions(code)
        if (at := each.positions) and at.end_col_offset and each.opname != "RETURN_VALUE"
    ]
    if not places:
        raise Unsupported("one of several lambdas on a line", line)
    found = [
        node
        for node in nodes
        if (node.body.lineno, node.body.col_offset) <= min(start for start, _ in places)
        and max(end for _, end in places) <= (node.body.end_lineno, node.body.end_col_offset)
    ]
    return sorted(found, key=lambda node: -node.col_offset)


def _holds(statement: ast.stmt, line: int) -> bool:
    return _first_line(statement) <= line <= (statement.end_lineno or 0)


def _first_line(node: ast.stmt | ast.expr) -> int:
    return min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])


def _nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)


def _same(first: object, second: object) -> bool:
    if isinstance(first, CodeType) and isinstance(second, CodeType):
        return (
            all(getattr(first, name) == getattr(second, name) for name in _COMPARED)
            and len(first.co_consts) == len(second.co_consts)
            and all(map(_same, first.co_consts, second.co_consts))
        )
    return type(first) is type(second) and first == second
