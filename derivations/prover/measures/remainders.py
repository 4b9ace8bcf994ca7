"""Counting the remainders or quotients of a uniform integer with too many values to list."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import sympy as sp

from derivations.kernel.algebra import signs
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import (
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Claim,
    Rejected,
    Signs,
    between,
)
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context, suppose
from derivations.kernel.probability import measures
from derivations.kernel.probability.laws import MOST_ATOMS
from derivations.kernel.probability.measures import Piece, then, unchanged
from derivations.prover import narration
from derivations.prover.measures.changes import new_symbol
from derivations.prover.measures.integrals import integrate
from derivations.prover.measures.regions import each, only
from derivations.prover.narration import Lemma, told
from derivations.prover.search import remember
from derivations.prover.signs.goals import term

#: A uniform integer with no more values than this is simply listed.
FEW = 16


def counted(here: Context, piece: Piece) -> Lemma:
    """Where k = ⌊N u⌋ and m = ⌊c k⌋, and the values take few forms, count the k for each."""
    if len(piece.variables) == 3 and piece.weight.is_Rational and not piece.free_symbols:
        for u, k, m in permutations(piece.variables):
            if u.is_integer or not (k.is_integer and m.is_integer):
                continue
            width, slope = _floored(piece, k, u), _floored(piece, m, k)
            if width and slope and width.is_Integer and width > FEW:
                with suppress(Rejected):
                    lemma = _without_uniform(here, piece, u, k, width)
                    lemma = then(lemma, _tallied(here, only(lemma), k, m, width, slope))
                    text = "Each {0} below {1} is equally likely. Count those that give each value."
                    return told(lemma, text, k, width, at=narration.last(piece, "return"))
    return unchanged((piece,))


def _floored(piece: Piece, k: sp.Symbol, x: sp.Symbol) -> sp.Expr | None:
    """The positive number c, if the region says that k = ⌊c x⌋."""
    for claim in (claim for claim in piece.region if claim.free_symbols == {k, x}):
        c = abs(claim.expr.coeff(x))
        walls = {Claim(c * x - k, NONNEGATIVE), Claim(k + 1 - c * x, POSITIVE)}
        if c.is_Rational and walls <= set(piece.region):
            return c
    return None


def _remember_sum(here: Context, total: sp.Expr, *parts: tuple[sp.Expr, sp.Expr, Signs]) -> None:
    """Tell the oracle the sign of a sum of multiples of terms, given the signs of those."""
    claims = [Claim(expr, sign) for _, expr, sign in parts]
    terms = [
        term(expr, suppose(claim), sp.S(factor))
        for (factor, expr, _), claim in zip(parts, claims, strict=True)
    ]
    shown = remember(signs.combine(here.assuming(*claims), total, *terms))
    if total.as_coeff_Add()[1].is_integer:
        remember(signs.round_up(shown))


def _restated(here: Context, lemma: Lemma, *region: Claim) -> Lemma:
    piece = only(lemma)
    return then(lemma, measures.restate(here, piece, replace(piece, region=region)))


def _integrated(here: Context, lemma: Lemma, interval: Interval) -> Lemma:
    piece = only(lemma)
    integral = integrate(piece.inside(here).without(interval.x), piece.weight, interval)
    return then(lemma, measures.integrate_out(here, piece, integral))


def _without_uniform(
    here: Context, piece: Piece, u: sp.Symbol, k: sp.Symbol, width: sp.Expr
) -> Lemma:
    others = [claim for claim in piece.region if u not in claim.free_symbols]
    cell = Interval(u, k / width, (k + 1) / width)
    whole = between(k, sp.S.Zero, width - 1, NONNEGATIVE)
    # The cell is too thin for the oracle's search, which is guided by sample points.
    top, bottom = (k + 1 - width * u, POSITIVE), (width * u - k, POSITIVE)
    _remember_sum(here, k + 1, (1, *top), (width, u, POSITIVE))
    _remember_sum(here, width - k, (1, *bottom), (width, 1 - u, POSITIVE))
    _remember_sum(here, u, (1, u - cell.low, POSITIVE), (1 / width, k, NONNEGATIVE))
    _remember_sum(
        here, 1 - u, (1, cell.high - u, POSITIVE), (1 / width, width - 1 - k, NONNEGATIVE)
    )
    lemma = measures.boundary(here, piece, Claim(width * u - k, NONNEGATIVE), u)
    lemma = _restated(here, lemma, *others, *whole, *cell.claims(POSITIVE))
    return _integrated(here, lemma, cell)


def _tallied(
    here: Context, piece: Piece, k: sp.Symbol, m: sp.Symbol, width: sp.Expr, slope: sp.Expr
) -> Lemma:
    if not any(value.has(k) for value in piece.values):
        lemma, listed, summed, last = unchanged((piece,)), m, k, sp.floor(slope * (width - 1))
    else:
        listed, summed, last = new_symbol(here, piece, "r", True), m, 1 / slope - 1
        lemma = measures.change(here, piece, {listed: k - m / slope}, {k: listed + m / slope})
    if last >= MOST_ATOMS or any(value.has(summed) for value in only(lemma).values):
        raise Rejected("there are too many values to count")
    return each(then(lemma, _listed(here, only(lemma), listed, last)), lambda p: _summed(here, p))


def _listed(here: Context, piece: Piece, r: sp.Symbol, last: sp.Expr) -> Lemma:
    """One piece for each value of r from 0 to the last."""
    fence = between(r, sp.S.Zero, last, NONNEGATIVE)
    lemma = _restated(here, unchanged((piece,)), *piece.region, *fence)
    rest = only(lemma)
    for value in map(sp.Integer, range(last)):
        halves = measures.split(here, rest, Claim(r - value - 1, NONNEGATIVE))
        rest, first = halves.statement.after
        lemma = then(then(lemma, halves), measures.pin(here, first, r, value))
    return then(lemma, measures.pin(here, rest, r, last))


def _summed(here: Context, piece: Piece) -> Lemma:
    """Count the integers that meet some linear bounds."""
    (x,) = piece.variables
    ends: dict[int, list[sp.Expr]] = {1: [], -1: []}
    for claim in piece.region:
        if claim.absurd:
            return measures.vanish(here, piece)
        line = affine(claim.expr, x)
        if not line or line[0] == 0 or claim.signs == ZERO or claim.signs >= NONZERO:
            raise Rejected(f"{claim} is not a bound")
        side = int(sp.sign(line[0])) * sum(claim.signs)
        edge = -side * line[1] / line[0]
        unit = sum(claim.signs) / abs(line[0])
        remember(
            signs.round_up(
                signs.combine(piece.inside(here), side * x - edge, (unit, suppose(claim)))
            )
        )
        ends[side].append(sp.ceiling(edge) if 0 in claim.signs else sp.floor(edge) + 1)
    interval = Interval(x, max(ends[1]), -max(ends[-1]))
    if interval.low > interval.high:
        return measures.vanish(here, piece)
    lemma = _restated(here, unchanged((piece,)), *interval.claims(NONNEGATIVE))
    return _integrated(here, lemma, interval)
