"""Stirling's formula, as two bounds on Γ that hold for every positive argument."""

from __future__ import annotations

import sympy as sp

from derivations.kernel.core.claims import POSITIVE, Claim
from derivations.kernel.core.expressions import substituted
from derivations.kernel.core.theorem import Context, Theorem, conclude

STIRLING = "Stirling's bounds on the gamma function (DLMF 5.6.1)"

_X = sp.Dummy("x", real=True)
_LOWER = sp.sqrt(2 * sp.pi) * _X ** (_X - sp.S.Half) * sp.exp(-_X)


def stirling_bounds(x: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """√(2π) x^(x − ½) e^(−x), and the same times e^(1/(12x))."""
    lower, upper = (substituted(b, {_X: x}) for b in (_LOWER, _LOWER * sp.exp(1 / (12 * _X))))
    return lower, upper


def stirling(context: Context, x: sp.Expr) -> tuple[Theorem[Claim], Theorem[Claim]]:
    """For x > 0, Γ(x) is above the first of `stirling_bounds`, and below the second."""
    premises = [context.need(Claim(x, POSITIVE))]
    (lower, upper), value = stirling_bounds(x), substituted(sp.gamma(_X), {_X: x})
    above, below = (
        conclude("Stirling", Claim(gap, POSITIVE), premises, cites=[STIRLING])
        for gap in (value - lower, upper - value)
    )
    return above, below
