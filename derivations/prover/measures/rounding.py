"""Pieces of a rounded value: ties, which are slow to rule out, and gaps, which are quick."""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations

import sympy as sp

from derivations.kernel.algebra import signs
from derivations.kernel.core.claims import NONZERO, ZERO, Claim, Rejected
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context, Theorem, suppose
from derivations.kernel.probability import measures
from derivations.kernel.probability.measures import Piece
from derivations.prover.narration import Lemma
from derivations.prover.search import remember


def is_hard_tie(piece: Piece) -> bool:
    """Whether the piece is null only because a curved formula in several draws meets a grid.

    That is slow to prove, and a witness has no need of it, so the piece is better kept.
    """
    integers = {x for x in piece.variables if x.is_integer}
    for claim in (c for c in piece.region if c.signs == ZERO and c.free_symbols & integers):
        reals = claim.free_symbols.intersection(piece.variables) - integers
        if len(reals) > 1 and any(affine(claim.expr, x) is None for x in reals):
            return True
    return False


def between_integers(here: Context, piece: Piece) -> Lemma | None:
    """The piece is nothing, if two of its bounds leave no room for an integer variable."""
    inside = piece.inside(here)
    with suppress(Rejected):
        bounds = filter(None, (_whole_bound(inside, claim) for claim in piece.region))
        for first, second in combinations(bounds, 2):
            room = first.statement.expr * sum(first.statement.signs)
            room += second.statement.expr * sum(second.statement.signs)
            if room.is_Integer and room < 0:
                terms = ((sp.S(sum(t.statement.signs)), t) for t in (first, second))
                remember(signs.combine(inside, room, *terms))
                return measures.vanish(here, piece)
    return None


def _whole_bound(inside: Context, claim: Claim) -> Theorem[Claim] | None:
    """A bound on one integer variable, such as k/10 > 1/4, in whole numbers: k ≥ 3."""
    if len(claim.free_symbols) != 1 or claim.signs == ZERO or claim.signs >= NONZERO:
        return None
    (k,) = claim.free_symbols
    line = affine(claim.expr, k) if k.is_integer else None
    if line is None or not (line[0].is_Rational and line[1].is_Rational):
        return None
    factor = sum(claim.signs) / abs(line[0])
    return signs.round_up(signs.combine(inside, factor * claim.expr, (factor, suppose(claim))))
