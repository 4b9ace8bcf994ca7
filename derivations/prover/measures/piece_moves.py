"""Moves on a single piece, for proofs about undefined functions, where search has no foothold."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import sympy as sp

from derivations.kernel.algebra.signs import by_parts
from derivations.kernel.analysis import integration
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.analysis.function_properties import unfold
from derivations.kernel.analysis.integration import Integrates
from derivations.kernel.analysis.quantifiers import instance
from derivations.kernel.core.claims import NONNEGATIVE, POSITIVE, ZERO, Claim
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability import measures
from derivations.kernel.probability.guide import reverse
from derivations.kernel.probability.measures import Piece, Pieces, then, unchanged
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.integrals import integrate
from derivations.prover.measures.matching import matched, prepared
from derivations.prover.measures.regions import only
from derivations.prover.narration import Lemma, say


def restated(here: Context, lemma: Lemma, **changes: Any) -> Lemma:
    """Go on to write the lemma's one piece with another region or weight."""
    piece = only(lemma)
    return then(lemma, measures.restate(here, piece, replace(piece, **changes)))


def of_density(here: Context, density: Theorem[Any]) -> tuple[Theorem[Claim], Theorem[Integrates]]:
    """That a density is not negative at its own variable, and that its total is 1."""
    signs, total = unfold(density)
    return instance(here.assuming(*signs.statement.given), signs, {}), total


def integrated(here: Context, lemma: Lemma, known: Theorem[Integrates]) -> Lemma:
    """Go on to integrate out a variable, where the weight is a constant times a known integrand."""
    piece, x = only(lemma), known.statement.interval.x
    others = _apart_from(piece, x)
    multiple = sp.powsimp(piece.weight / known.statement.integrand)
    found = integration.times_constant(here.assuming(*others), known, piece.weight, multiple)
    return restated(here, then(lemma, measures.integrate_out(here, piece, found)), region=others)


def _apart_from(piece: Piece, x: sp.Symbol) -> tuple[Claim, ...]:
    return tuple(claim for claim in piece.region if x not in claim.free_symbols)


def over_uniform(here: Context, lemma: Lemma, interval: Interval) -> Lemma:
    """Go on to integrate out a variable that only its bounds mention. They must be in order."""
    others = here.assuming(*_apart_from(only(lemma), interval.x))
    return integrated(here, lemma, integrate(others, sp.S.One, interval))


def share_of_uniform(
    here: Context, piece: Piece, u: sp.Symbol, share: tuple[sp.Expr, sp.Expr], start: Any = 0
) -> Lemma:
    """Integrate out u, whose claims leave it an interval from `start`.

    Its length is the `share`, as a part and a whole. Where the part is 0 the piece must be nothing.
    """
    part, whole = share
    positive, interval = Claim(part, POSITIVE), Interval(u, start, start + part / whole)
    others = _apart_from(piece, u)
    halves = measures.split(here, piece, positive)
    some, none = halves.statement.after

    closed = interval.claims(NONNEGATIVE)
    lemma = unchanged((some,))
    for strict, weak in zip(interval.claims(), closed, strict=True):
        if not only(lemma).inside(here).maybe(strict):
            lemma = restated(here, lemma, region=(*only(lemma).region, weak))
            lemma = then(lemma, measures.boundary(here, only(lemma), weak, u))
    lemma = restated(here, lemma, region=(*others, positive, *interval.claims()))
    lemma = restated(here, over_uniform(here, lemma, interval), weight=piece.weight * part / whole)

    parts = measures.split(here, replace(only(lemma), region=others), positive)
    spread = then(parts, _nothing(here, parts.statement.after[1]))
    return then(then(then(halves, _nothing(here, none)), lemma), reverse(here, Prover(), spread))


def _nothing(here: Context, piece: Piece) -> Lemma:
    """A piece whose region is empty, or whose weight has a factor that is 0 there."""
    inside = piece.inside(here)
    factors = (factor for factor in sp.Mul.make_args(piece.weight) if not factor.is_Pow)
    unknowns = [Claim(factor, ZERO) for factor in factors if factor.free_symbols]
    if (
        zero := next(filter(None, map(inside.maybe, unknowns)), None)
    ) is None or zero.statement.absurd:
        return measures.vanish(here, piece)

    def oracle(there: Context, claim: Claim) -> Theorem[Claim] | None:
        known = Context(there.hypotheses, here.oracle)
        return by_parts(known, claim.expr, zero) if claim.signs == ZERO else known.maybe(claim)

    lemma = restated(Context(here.hypotheses, oracle), unchanged((piece,)), weight=sp.S.Zero)
    return then(lemma, measures.vanish(here, only(lemma)))


def written(here: Context, pieces: Pieces, target: Pieces) -> Lemma:
    """The same measure in another form, which may take in points of no weight."""
    if pieces == target:
        return unchanged(pieces)
    lemma = matched(here, Prover(), prepared(here, pieces), prepared(here, target))
    return lemma.told(say("That can be written as", result=target))
