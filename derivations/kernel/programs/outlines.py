"""A function's syntax, and Programs for parts of it, for the rules that read its source."""

from __future__ import annotations

import ast
import copy
from collections.abc import Sequence

from derivations.kernel.core.claims import Rejected
from sampling.program import live
from sampling.program.entry import read_function
from sampling.program.interpreter import scopes
from sampling.program.interpreter.machine import Exit
from sampling.program.interpreter.values import Function
from sampling.program.nodes import Program
from sampling.program.request import Request


class Outline:
    def __init__(self, sampler: object) -> None:
        self._m = live.machine()
        if not isinstance(function := live.entry(self._m, sampler), Function):
            raise Rejected(f"{sampler!r} is not a plain function")
        self._function = function
        self.name, self.node, self.lines = function.name, function.node, function.lines

    def is_builtin(self, name: str, builtin: str) -> bool:
        """Whether a name that is not the function's own stands for this built-in."""
        m = self._m
        try:
            return scopes.load(m, self._function.scope, name) is m.library(f"builtins.{builtin}")
        except Exit:
            return False

    def program(self, body: Sequence[ast.stmt], result: ast.expr, place: ast.AST) -> Program:
        """That of the function with another body, which returns at this place."""
        function, node = self._function, copy.copy(self.node)
        assert isinstance(node, ast.FunctionDef)
        node.body = [*body, ast.fix_missing_locations(ast.copy_location(ast.Return(result), place))]
        part = Function(node, function.scope, function.defaults, function.lines)
        return read_function(self._m, part, Request()).program
