"""A derivative, as a statement of its own."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derivations.kernel.claims import derivative
from derivations.kernel.signs import identity
from derivations.kernel.theorem import Context, Theorem, conclude


@dataclass(frozen=True)
class Slope:
    """`expr` is defined, and its partial derivative in x is `value`."""

    expr: sp.Expr
    x: sp.Symbol
    value: sp.Expr


def slope(context: Context, expr: sp.Expr, x: sp.Symbol, value: sp.Expr) -> Theorem[Slope]:
    """An expression is analytic on the open set where it is defined, so calculus applies."""
    premises = [identity(context, derivative(expr, x), value), *context.defined(expr)]
    return conclude("slope", Slope(expr, x, value), premises)
