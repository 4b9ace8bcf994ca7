"""A derivative, as a statement of its own."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from derivations.kernel.algebra.signs import identity
from derivations.kernel.core.claims import ZERO, Claim, Rejected, derivative, symbols_of
from derivations.kernel.core.refutations import Refuted
from derivations.kernel.core.theorem import Context, Theorem, conclude, stated


@dataclass(frozen=True)
class Slope:
    """`expr` is defined, and its partial derivative in x is `value`."""

    expr: sp.Expr
    x: sp.Symbol
    value: sp.Expr


def slope(context: Context, expr: sp.Expr, x: sp.Symbol, value: sp.Expr) -> Theorem[Slope]:
    """An expression is analytic on the open set where it is defined, so calculus applies."""
    premises: list[Theorem] = [identity(context, derivative(expr, x), value)]
    premises += context.defined(expr)
    return conclude("slope", Slope(expr, x, value), premises)


def wrong_slope(claimed: Slope, theorem: Theorem[Refuted]) -> Theorem[Refuted]:
    """Where the derivative is not the claimed value, the claim about it fails."""
    found = stated(theorem, Refuted)
    if found.claim != Claim(derivative(claimed.expr, claimed.x) - claimed.value, ZERO):
        raise Rejected("the counterexample is not about that derivative and that value")
    if not symbols_of(sp.Tuple(claimed.expr, claimed.value)) <= {x for x, _ in found.values}:
        raise Rejected("a counterexample gives a value to every symbol")
    return conclude("wrong slope", replace(found, claim=claimed), [theorem])
