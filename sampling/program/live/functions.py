"""Function objects, with their defaults, their cells and their attributes."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Iterator
from functools import partial
from types import CellType, FunctionType
from typing import Any

from sampling.program import origin, syntax
from sampling.program.interpreter.values import MISSING, Frame, Function, Module, Value
from sampling.program.live import recognising
from sampling.program.live.heap import Live
from sampling.program.live.spelling import Trail, assignments


class _Cell(Frame):
    """One variable of a closure. Functions that share the cell have frames that count as one."""

    def __init__(self, parent: Frame | Module, own: frozenset[str], cell: CellType) -> None:
        super().__init__(parent, own)
        self.cell = cell

    def __hash__(self) -> int:
        return id(self.cell)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Cell) and other.cell is self.cell


def function_of(m: Live, real: FunctionType) -> Function:
    node, tree, text = origin.find(real)
    if getattr(real, "__builtins__", None) is not vars(builtins):
        raise m.refuse(f"`{real.__name__}`, which has built-in names of its own,")
    made = Function(node, _scope(m, real, node, tree), {}, text.split("\n"))
    code, written = real.__code__, syntax.defaults(node)
    names = reversed(code.co_varnames[: code.co_argcount])
    defaults = dict(zip(names, reversed(real.__defaults__ or ()), strict=False))
    defaults |= real.__kwdefaults__ or {}

    def fill() -> None:
        spelt = syntax.parameters(node)
        for name, key in zip(spelt, code.co_varnames, strict=False):
            if key in defaults:
                nodes = [written[name]] if name in written else []
                trail = Trail(real.__globals__, (name,), nodes.copy, scope)
                made.defaults[name] = m.value(defaults[key], trail)
        for name, each in recognising.attributes(real).items():
            made.slots[name] = m.value(each, Trail(real.__globals__, (name,)))

    def scope(other: Live) -> Frame | Module:
        return _scope(other, real, node, tree)

    m.later(fill)
    return made


def _scope(m: Live, real: FunctionType, node: ast.AST, tree: ast.Module) -> Frame | Module:
    scope: Frame | Module = m.module_of(real.__globals__)
    around = _around(node, tree) if "." in real.__code__.co_qualname else []
    owner = next((each.name for each in around if isinstance(each, ast.ClassDef)), "")
    if owner:
        scope = Frame(scope, frozenset())
        scope.class_name = owner

    def written(name: str) -> Iterator[ast.expr]:
        for each in around:
            if isinstance(each, ast.FunctionDef):
                yield from assignments(each.body, name)

    def source(cell: CellType, name: str, key: str) -> Value:
        if key != name:
            return MISSING
        trail = Trail(
            real.__globals__, (name,), lambda: written(name), lambda o: _scope(o, real, node, tree)
        )
        return m.value(_contents(cell), trail)

    for name, cell in zip(real.__code__.co_freevars, real.__closure__ or (), strict=True):
        private = name.replace(f"_{owner.lstrip('_')}__", "__", 1) if owner else name
        frame = scope = _Cell(scope, frozenset([name, private]), cell)
        frame.slots = m.cells.setdefault(id(cell), {})
        frame.source = partial(source, cell, name)
        if name == "__class__":
            m.later(partial(_name_class, m, frame))
    return scope


def _name_class(m: Live, frame: Frame) -> None:
    frame.slots["%class"] = m.get(frame, "__class__")


def _contents(cell: CellType) -> Any:
    try:
        return cell.cell_contents
    except ValueError:
        return MISSING


def _around(node: Any, tree: ast.Module) -> list[ast.AST]:
    """The functions and classes in whose bodies a definition stands, the innermost first."""
    found: list[ast.AST] = []
    pending: list[ast.AST] = [tree]
    while pending:
        for each in ast.iter_child_nodes(pending.pop()):
            if each is not node and (not hasattr(each, "lineno") or _holds(each, node)):
                pending.append(each)
                if isinstance(each, syntax.DEFINITIONS) and any(_holds(s, node) for s in each.body):
                    found.insert(0, each)
    return found


def _holds(outer: Any, node: Any) -> bool:
    first = min([outer, *getattr(outer, "decorator_list", [])], key=lambda each: each.lineno)
    start, end = (first.lineno, first.col_offset), (outer.end_lineno, outer.end_col_offset)
    return start <= (node.lineno, node.col_offset) < end
