"""Putting back the zeros of a weight that has waves in it: there may be too many to cut at."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import cast

import sympy as sp

from derivations.kernel.algebra import signs
from derivations.kernel.core.claims import NONZERO, ZERO, Claim, Rejected
from derivations.kernel.core.theorem import Context, suppose
from derivations.kernel.probability import guide, measures
from derivations.kernel.probability.measures import Piece, then, unchanged
from derivations.prover import numeric
from derivations.prover.narration import Lemma
from derivations.prover.search import MODERATE, effort, normal, prove, remember


class _NoHelp:
    def vanishes(self, context: Context, piece: Piece) -> None:
        return None


def with_its_zeros(here: Context, piece: Piece) -> Lemma:
    """Drop a claim e > 0, if e is never negative and the weight is a multiple of it."""
    for claim in piece.region:
        if claim.expr.has(sp.sin, sp.cos) and claim.signs < NONZERO:
            whole = replace(piece, region=tuple(c for c in piece.region if c != claim))
            weak = Claim(claim.expr, claim.signs | ZERO)
            inside = whole.inside(here)
            if numeric.plausible(inside.claims, weak) and not prove(inside, claim, MODERATE):
                with suppress(Rejected), effort(MODERATE):
                    return _dropped(here, whole, claim, weak)
    return unchanged((piece,))


def _dropped(here: Context, whole: Piece, claim: Claim, weak: Claim) -> Lemma:
    inside = whole.inside(here)
    inside.defined(claim.expr, whole.weight)
    multiple = normal(inside, whole.weight / claim.expr)
    held = inside.need(weak)
    halves = measures.split(here, whole, claim)
    edge = halves.statement.after[1]
    there = edge.inside(here)
    zero = signs.by_parts(there, claim.expr, held, suppose(claim.opposite()))
    weight = normal(there, whole.weight)
    for form in (weight, normal(there, sp.expand_trig(weight))):  # as `identity` may ask for it
        remember(signs.combine(there, form, (multiple, zero)))
    empty = replace(edge, weight=sp.S.Zero)
    lemma = then(then(halves, measures.restate(here, edge, empty)), measures.vanish(here, empty))
    return guide.reverse(here, cast("guide.Guide", _NoHelp()), lemma)
