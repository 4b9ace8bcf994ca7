"""An oracle for linear inequalities between integers, by Fourier–Motzkin elimination.

Checking a matrix entry by entry asks hundreds of such questions, which the general search would
answer slowly. It is asked all the others.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import product
from typing import Any

import sympy as sp

from derivations.kernel.algebra import signs
from derivations.kernel.core.claims import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Claim,
)
from derivations.kernel.core.theorem import Context, Theorem, suppose
from derivations.kernel.sequences.families import i, is_index, j
from derivations.prover.oracle import context as general_context
from derivations.prover.signs.goals import Found

#: The coefficients of a sum that is not negative, by symbol, and by 1 for its constant. The sum is
#: made from known facts, and the multiple of each is kept under that fact.
Line = dict[Any, int]
_NOTHING = general_context()


def context(*hypotheses: Any) -> Context:
    """A context for the rules about sequences. The hypotheses may be SymPy relations."""
    return Context(general_context(*hypotheses).hypotheses, oracle)


def oracle(here: Context, claim: Claim) -> Found:
    if claim.absurd or (_is_linear(claim.expr) and claim.signs != ANY):
        return _decide(tuple(h for h in here.claims if _is_linear(h.expr)), claim)
    others = (h for h in here.claims if not (is_index(h.expr) and h.expr.has(i, j)))
    return general_context(*(here.claims if claim.expr.has(i, j) else others)).maybe(claim)


@lru_cache(maxsize=1 << 12)
def _is_linear(expr: sp.Expr) -> bool:
    return is_index(expr) and all(part.is_Atom for part in expr.as_coefficients_dict())


@lru_cache(maxsize=1 << 14)
def _decide(claims: tuple[Claim, ...], goal: Claim) -> Found:
    if goal.absurd:
        return _contradiction(claims)
    if goal.signs == NONZERO:
        return _decide(claims, Claim(goal.expr, POSITIVE)) or _decide(
            claims, Claim(goal.expr, NEGATIVE)
        )
    if goal.signs == ZERO:
        sides = (_decide(claims, Claim(goal.expr, side)) for side in (NONNEGATIVE, NONPOSITIVE))
        known = [side for side in sides if side]
        return signs.by_parts(_NOTHING, goal.expr, *known) if len(known) == 2 else None
    if (absurd := _contradiction((*claims, goal.opposite()))) is None:
        return None
    return signs.by_cases(_NOTHING, goal, (goal, suppose(goal)), (goal.opposite(), absurd))


@lru_cache(maxsize=1 << 12)
def _lines(claim: Claim) -> list[Line]:
    if claim.signs >= NONZERO or not claim.free_symbols:
        return []
    fact = suppose(claim) if 0 in claim.signs else signs.round_up(suppose(claim))
    terms = fact.statement.expr.as_coefficients_dict().items()
    return [
        {fact: side, **{part: side * int(number) for part, number in terms}}
        for side in (1, -1)
        if -side not in fact.statement.signs
    ]


def _contradiction(claims: tuple[Claim, ...]) -> Found:
    if false := next((claim for claim in claims if claim.absurd), None):
        return suppose(false)
    lines = [line for claim in claims for line in _lines(claim)]
    for x in sorted({x for claim in claims for x in claim.free_symbols}, key=str):
        above, below = ([line for line in lines if side * line.get(x, 0) > 0] for side in (1, -1))
        lines = [line for line in lines if not line.get(x)] + [
            {key: a[x] * b.get(key, 0) - b[x] * a.get(key, 0) for key in a | b}
            for a, b in product(above, below)
        ]
    for line in sorted(lines, key=len):
        if (constant := line.get(sp.S.One, 0)) < 0:
            terms = [(sp.S(n), fact) for fact, n in line.items() if isinstance(fact, Theorem)]
            return signs.combine(_NOTHING, sp.S(constant), *terms)
    return None
