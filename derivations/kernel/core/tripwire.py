"""A second opinion on each identity and limit that the kernel accepts.

It evaluates them in Arb at seeded points inside the hypotheses. It can prove nothing; it is here so
that a fault in the kernel or in SymPy stops a proof and does not complete one.
"""

from __future__ import annotations

import sympy as sp
from flint import arb, ctx

from derivations.kernel.core.claims import Claim
from derivations.kernel.core.enclosures import enclose
from derivations.kernel.core.sample_points import certainly_inside, exact_points


class Tripped(RuntimeError):
    """The kernel was about to accept something false: a fault of ours, never of the user."""


def check_identity(claims: tuple[Claim, ...], left: sp.Expr, right: sp.Expr) -> None:
    for point in exact_points(claims, sp.Tuple(left, right), 3):
        values = enclose(left, point), enclose(right, point)
        if values[0] != values[1] and certainly_inside(claims, point):  # `!=` is "surely differ"
            raise Tripped(f"{left} = {right} is false at {point}")


def check_limit(
    claims: tuple[Claim, ...], expr: sp.Expr, x: sp.Symbol, end: sp.Expr, side: int, value: sp.Expr
) -> None:
    """Trip if the expression is no nearer its limit at a distance of 2⁻⁶⁰⁰ than at 2⁻⁶⁰."""
    precision = 2048
    for point in exact_points(claims, sp.Tuple(expr, end, value), 2):
        misses = []
        with ctx.workprec(precision):
            for distance in (arb(2) ** -60, arb(2) ** -600):
                place = (
                    -side / distance
                    if end.is_infinite
                    else enclose(end, point, precision) + side * distance
                )
                found = enclose(expr, {**point, x: place}, precision)
                if value.is_infinite:
                    misses.append(-found if value > 0 else found)
                else:
                    misses.append(abs(found - enclose(value, point, precision)))
            far, near = misses
            stalled = near > far - abs(far) * 1e-12 and (value.is_infinite or near > 1e-9)
        if stalled and certainly_inside(claims, point):
            raise Tripped(f"{expr} does not tend to {value} as {x} tends to {end}, at {point}")
