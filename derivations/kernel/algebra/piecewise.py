"""A formula with Piecewise, Abs, sign, Min or Max in it, as cases that have none."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import sympy as sp
from sympy.core.relational import Relational

from derivations.kernel.core.claims import Claim, Rejected
from derivations.kernel.core.expressions import applied

#: The tests that lead to a case, in the order in which they are made, and its formula.
Case = tuple[tuple[Claim, ...], sp.Basic]


def cases_of(expr: sp.Basic) -> list[Case]:
    """The cases of a formula or a condition. Where the tests are defined, just one applies."""
    if not expr.has(sp.Piecewise, sp.Abs, sp.sign, sp.Min, sp.Max, Relational):
        return [((), expr)]
    if isinstance(expr, sp.Piecewise):
        return _choice(expr.args)
    if getattr(expr, "bound_symbols", ()):
        raise Rejected(f"the cases of {expr} may depend on its own variable")
    first, rest = expr.args[0], expr.args[1:]
    if isinstance(expr, sp.Abs):
        return _choice([(first, sp.Ge(first, 0, evaluate=False)), (-first, sp.true)])
    if isinstance(expr, sp.sign):
        return _choice([(sp.S(s), sp.Gt(s * first, 0, evaluate=False)) for s in (1, -1)])
    if isinstance(expr, (sp.Min, sp.Max)):
        other, beats = expr.func(*rest, evaluate=False), sp.Le if expr.func is sp.Min else sp.Ge
        return _choice([(first, beats(first, other, evaluate=False)), (other, sp.true)])
    found: list[Case] = []
    for parts in product(*map(cases_of, expr.args)):
        tests = tuple(test for part_tests, _ in parts for test in part_tests)
        arguments = [formula for _, formula in parts]
        if isinstance(expr, Relational):
            test = Claim.of(expr.func(*arguments, evaluate=False))
            found += [((*tests, test), sp.true), ((*tests, test.opposite()), sp.false)]
        else:
            found.append((tests, applied(expr.func, *arguments)))
    return found


def _choice(options: Sequence[tuple[sp.Basic, sp.Basic]]) -> list[Case]:
    """The first value whose condition holds, and 0 if none does."""
    if not options:
        return [((), sp.S.Zero)]
    value, condition = options[0]
    found = []
    for tests, holds in cases_of(condition):
        if holds is not sp.true and holds is not sp.false:
            raise Rejected(f"{condition} is not made of inequalities and equations")
        following = cases_of(value) if holds else _choice(options[1:])
        found += [((*tests, *more), formula) for more, formula in following]
    return found
