"""A tactic that replaces Γ by one of Stirling's bounds."""

from __future__ import annotations

import sympy as sp

from derivations.kernel.algebra import signs
from derivations.kernel.analysis.stirling import stirling, stirling_bounds
from derivations.kernel.core.claims import NONNEGATIVE, Claim, symbols_of
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context
from derivations.prover import numeric
from derivations.prover.search import normal, prove, strict_sign
from derivations.prover.signs.goals import Found, goal_of, term


def by_stirling(here: Context, claim: Claim) -> Found:
    """A goal a Γ + b, or a/Γ + b, holds if it holds with Γ at the less favourable bound."""
    goal, _ = goal_of(claim)
    gammas = [part for part in goal.atoms(sp.gamma) if symbols_of(part)]
    if len(gammas) != 1:
        return None
    (value,) = gammas
    for power in (1, -1):
        line = affine(goal, value**power)
        if not line or line[1] == 0 or not (side := strict_sign(here, power * line[0])):
            continue
        which = 0 if side == 1 else 1
        bound = stirling_bounds(value.args[0])[which]
        rest = normal(here, line[0] * bound**power) + line[1]
        if numeric.plausible(here.claims, weak := Claim(rest, NONNEGATIVE)) and (
            shown := prove(here, weak)
        ):
            slope = line[0] if power == 1 else -line[0] / (value * bound)
            gap = term(side * (value - bound), stirling(here, value.args[0])[which], side * slope)
            return signs.combine(here, goal, gap, term(rest, shown))
    return None
