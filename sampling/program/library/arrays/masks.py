"""Stores through masks that, between them, set every item of an `np.empty`."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from itertools import product

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Num
from sampling.program.nodes import Apply, Choose, Expression, Name
from sampling.program.terms import is_truth

_MOST = 8
_OPPOSITES = {"ge": "lt", "le": "gt", "ne": "eq"}


def overlaid(m: Machine, test: Num, new: Num, old: Num) -> Num:
    """`new if test else old`, without a last case that is not known and that no item can reach."""
    x = numbers.choose(m, test, new, old)
    cases, rest = list[Choose](), _written(m, x.term)
    while isinstance(rest, Choose) and len(cases) < _MOST:
        cases.append(rest)
        rest = _written(m, rest.otherwise)
    is_unset = isinstance(rest, Name) and rest.name in m.holes
    if not (cases and is_unset and _cover(m, [case.test for case in cases])):
        return x
    term = cases.pop().then
    for case in reversed(cases):
        term = Choose(case.test, case.then, term)
    return replace(x, term=term)


def _written(m: Machine, term: Expression) -> Expression:
    while isinstance(term, Name) and term.name in m.definitions:
        term = m.definitions[term.name]
    return term


def _is_truth(m: Machine, term: Expression) -> bool:
    """The least of two numbers is their `and` only if they are truth values."""
    m.step()
    if isinstance(term := _written(m, term), Apply) and term.operation in ("min", "max"):
        return all(_is_truth(m, part) for part in term.arguments)
    return is_truth(term)


def _cover(m: Machine, tests: list[Expression]) -> bool:
    """Whether one of the tests holds, whatever the outcomes of the comparisons in them."""
    atoms: dict[Hashable, int] = {}

    def formula(term: Expression) -> Callable[[tuple[bool, ...]], bool]:
        m.step()
        match term := _written(m, term):
            case Apply("not", (inner,)):
                opposite = formula(inner)
                return lambda row: not opposite(row)
            case Apply("min" | "max" as name, parts) if _is_truth(m, term):
                both, join = list(map(formula, parts)), all if name == "min" else any
                return lambda row: join(each(row) for each in both)
            case Apply(name, parts) if name in _OPPOSITES:
                return formula(Apply("not", (Apply(_OPPOSITES[name], parts),)))
            case Apply("gt", (a, b)):
                return formula(Apply("lt", (b, a)))
        at = atoms.setdefault(term, len(atoms))
        return lambda row: row[at]

    formulas = list(map(formula, tests))
    rows = product((False, True), repeat=len(atoms))
    return len(atoms) <= _MOST and all(any(each(row) for each in formulas) for row in rows)
