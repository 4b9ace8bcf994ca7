"""`for i in np.arange(n)`, whose items are not Python's integers, but index as those do."""

from __future__ import annotations

import ast
from functools import lru_cache

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Given, Num, Value
from sampling.program.library import loading
from sampling.program.library.models import Models


@Models().function()
def only_counts(m: Machine, count: Value) -> Num:
    """Whether this `np.arange` can be a `range`, as a loop takes its items only for indices."""
    site = m.site
    if not isinstance(site, ast.Call) or not isinstance(count, Num) or m.loading:
        return numbers.FALSE
    if not count.whole and count.kinds != {Given}:
        return numbers.FALSE
    found = _counters(loading.parsed("\n".join(m.module.lines), m.module.label))
    return numbers.constant(found.get((site.lineno, site.col_offset)) == ast.dump(site))


@lru_cache(maxsize=16)
def _counters(tree: ast.Module) -> dict[tuple[int, int], str]:
    found = {}
    for statement in tree.body:
        nodes = list(ast.walk(statement))
        indices = [node.slice for node in nodes if isinstance(node, ast.Subscript)]
        parts = {part for index in indices for part in getattr(index, "elts", [index])}
        names = (node for node in nodes if isinstance(node, ast.Name) and node not in parts)
        used = {node.id for node in names if isinstance(node.ctx, ast.Load)}
        used |= {getattr(node.target, "id", "") for node in nodes if type(node) is ast.AugAssign}
        for node in nodes:
            match node:
                case ast.For(ast.Name(name), call) | ast.comprehension(ast.Name(name), call):
                    if name not in used and _is_arange(call):
                        found[call.lineno, call.col_offset] = ast.dump(call)
    return found


def _is_arange(call: ast.expr) -> bool:
    return isinstance(call, ast.Call) and ast.unparse(call.func).split(".")[-1] == "arange"
