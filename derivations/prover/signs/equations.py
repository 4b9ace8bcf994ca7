"""Tactics for an identity that the normal form alone does not show."""

from __future__ import annotations

import math

import sympy as sp

from derivations.kernel.algebra import signs
from derivations.kernel.core.claims import POSITIVE, ZERO, Claim, pulled_back
from derivations.kernel.core.expressions import fresh
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context
from derivations.prover.search import prove, size, strict_sign
from derivations.prover.signs.goals import Found, carried


def by_a_factor(here: Context, claim: Claim) -> Found:
    for factor in claim.expr.args if claim.expr.is_Mul or claim.expr.is_Pow else ():
        base = factor.as_base_exp()[0]
        if base.is_Add and (known := prove(here, Claim(base, ZERO))):
            return signs.by_parts(here, claim.expr, known)
    return None


def _by_images(here: Context, gap: sp.Expr, first: sp.Expr, function: object) -> Found:
    """first − second is 0 if an increasing function takes the two to one value."""
    side = sp.S(strict_sign(here, first) or 0)
    a, b = side * first, side * (first - gap)
    if not side or not prove(here, Claim(b, POSITIVE)):
        return None
    images = [part**2 if function == 2 else sp.log(part) for part in (a, b)]
    known = here.need(Claim(images[0] - images[1], ZERO))
    return carried(here, gap, a - b, signs.increasing(here, function, a, b, known), side)


def by_squaring(here: Context, claim: Claim) -> Found:
    """Put the terms with the largest square root on one side, and square."""
    factors = (factor for part in sp.Add.make_args(claim.expr) for factor in sp.Mul.make_args(part))
    roots = [f for f in factors if f.is_Pow and f.exp.is_Rational and f.exp.q == 2]
    if not claim.expr.is_Add or not roots or size(claim.expr) > 400:
        return None
    base = max(roots, key=size).base
    first = sp.Add(
        *[
            part
            for part in claim.expr.args
            if any(root.base == base and root in sp.Mul.make_args(part) for root in roots)
        ]
    )
    return _by_images(here, claim.expr, first, sp.S(2))


def by_logarithms(here: Context, claim: Claim) -> Found:
    """Compare two products by their logarithms, or a sum of logarithms by its product."""
    parts = [part.as_coeff_Mul() for part in sp.Add.make_args(claim.expr)]
    if len(parts) > 1 and all(isinstance(rest, sp.log) for _, rest in parts):
        scale = sp.S(math.lcm(*(number.q for number, _ in parts)))
        a, b = (sp.Add(*[s * scale * n * rest for n, rest in parts if s * n > 0]) for s in (1, -1))
        known = here.need(Claim(sp.exp(a) - sp.exp(b), ZERO))
        return carried(
            here, claim.expr, a - b, signs.increasing(here, sp.exp, a, b, known), 1 / scale
        )
    if len(parts) == 2 and not claim.expr.has(sp.log):
        return _by_images(here, claim.expr, claim.expr.args[0], sp.log)
    return None


def by_smaller_angles(here: Context, claim: Claim) -> Found:
    """With both cos x and sin(x/2) in it, prove it in t = x/2."""
    for x in sorted(claim.free_symbols, key=str):
        lines = [affine(wave.args[0], x) for wave in claim.expr.atoms(sp.sin, sp.cos)]
        parts = math.lcm(*(line[0].as_coeff_Mul()[0].q for line in lines if line))
        if parts > 1 and not x.is_integer:
            t = fresh("t", here.free_symbols | claim.free_symbols)
            there = Context(pulled_back(here.claims, {x: parts * t}), here.oracle)
            return signs.instantiate(
                here, signs.combine(there, claim.expr.xreplace({x: parts * t})), {t: x / parts}
            )
    return None


TACTICS = (by_a_factor, by_squaring, by_logarithms, by_smaller_angles)
