"""Rules that refute: a place where two laws certainly differ, at parameters that are allowed."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, ctx

from derivations.kernel import balls
from derivations.kernel.calculus import law_is_defined
from derivations.kernel.claims import (
    NEGATIVE,
    NONNEGATIVE,
    POSITIVE,
    Claim,
    Rejected,
    between,
    pulled_back,
    require_analytic,
)
from derivations.kernel.guide import Guide, sound
from derivations.kernel.laws import Follows, Given, Measure, Run, law_pieces
from derivations.kernel.measures import Piece, Pieces, Same, forgetting_values
from derivations.kernel.signs import require_sorts
from derivations.kernel.theorem import Context, Theorem, conclude, stated
from sampling.laws import Law

Box = Mapping[sp.Symbol, tuple[sp.Expr, sp.Expr]]
PRECISION = 256


class Bounds(NamedTuple):
    """A number lies between these two, which are rational; the upper one may be ∞."""

    low: sp.Expr
    high: sp.Expr

    @staticmethod
    def around(ball: arb) -> Bounds:
        if not ball.is_finite():
            raise Rejected("a value could not be enclosed")
        with ctx.workprec(PRECISION):
            if not ball.is_zero() and not arb(2) ** -100_000 < ball.abs_upper() < arb(2) ** 100_000:
                raise Rejected("a value is too large or too small to write down")
            return Bounds(balls.exactly(ball.lower()), balls.exactly(ball.upper()))

    def apart_from(self, other: Bounds) -> bool:
        return bool(self.high < other.low or other.high < self.low)


@dataclass(frozen=True)
class Differs:
    """The subject does not follow the laws: they give one quantity different values.

    The quantity is the probability of an event, the density at a point where both are continuous,
    or the ratio of the densities at two such points.
    """

    subject: Run | Given
    laws: tuple[Law, ...]
    variables: tuple[sp.Symbol, ...]
    claimed: Bounds
    actual: Bounds
    event: tuple[Claim, ...] = ()
    points: tuple[tuple[sp.Expr, ...], ...] = ()


def density_at(pieces: Pieces, point: Sequence[sp.Expr]) -> arb:
    """The density at a rational point that is on the edge of no piece, so that it is continuous."""
    total = arb(0)
    for piece in pieces:
        if Counter(piece.values) != Counter(piece.variables):
            raise Rejected("the pieces are not densities of the values")
        at = {x: balls.rational(value) for x, value in zip(piece.values, point, strict=True)}
        for x in piece.variables:
            for part in (piece.weight, *(claim.expr for claim in piece.region)):
                require_analytic(part, x)
        verdicts = []
        for claim in piece.region:
            signs = balls.signs_in(balls.enclose(claim.expr, at, PRECISION))
            steady = signs in (POSITIVE, NEGATIVE) or claim.free_symbols.isdisjoint(at)
            verdicts.append(balls.decide(claim, signs) if steady else None)
        if False not in verdicts:
            total += balls.enclose(piece.weight, at, PRECISION) if all(verdicts) else balls.NAN
    return total


def _claimed(
    context: Context, guide: Guide, laws: Sequence[Law], variables: Sequence[sp.Symbol]
) -> tuple[Pieces, list[Theorem[Any]]]:
    pieces = law_pieces(laws, variables)
    defined = [theorem for law in laws for theorem in law_is_defined(context, law)]
    return pieces, [*defined, *sound(context, guide, pieces)]


def differs_in_density(
    context: Context,
    guide: Guide,
    theorem: Theorem[Measure],
    laws: Sequence[Law],
    variables: Sequence[sp.Symbol],
    *points: Sequence[sp.Expr],
) -> Theorem[Differs]:
    """Compare the densities at one point, or their ratios at two if a total mass is not known."""
    measure = stated(theorem, Measure)
    target, premises = _claimed(context, guide, laws, variables)
    normalised = measure.whole and all(law.normalised for law in laws)
    if len(points) != 2 and not (len(points) == 1 and normalised):
        raise Rejected("two points are needed where a density is known only up to a constant")
    with ctx.workprec(PRECISION):
        found = [
            [density_at(pieces, point) for point in points] for pieces in (target, measure.pieces)
        ]
        claimed, actual = (Bounds.around(at[0] / at[1] if at[1:] else at[0]) for at in found)
    if not claimed.apart_from(actual):
        raise Rejected("the densities may agree there")
    place = tuple(map(tuple, points))
    statement = Differs(
        measure.subject, tuple(laws), tuple(variables), claimed, actual, points=place
    )
    return conclude("densities differ", statement, [theorem, *premises])


@dataclass(frozen=True)
class Encloses:
    """The total mass of the pieces, if they are sound, lies within the bounds."""

    pieces: Pieces
    mass: Bounds


def enclose_mass(
    context: Context, lemma: Theorem[Same], boxes: Sequence[Box], cells: int
) -> Theorem[Encloses]:
    """Bound a mass by cutting a box for each of the lemma's last pieces into so many cells.

    A piece that is not shown to lie in its box has no upper bound.
    """
    same = stated(lemma, Same)
    low, high, local = sp.S.Zero, sp.S.Zero, []
    for piece, box in zip(same.after, boxes, strict=True):
        if set(box) != set(piece.variables) or any(x.is_integer for x in box) or piece.free_symbols:
            raise Rejected("a box must bound each variable, and there must be no other symbol")
        if not all(a.is_Rational and b.is_Rational and a < b for a, b in box.values()):
            raise Rejected("the corners of a box must be rational, and in order")
        walls = [c for x, ends in box.items() for c in between(x, *ends, NONNEGATIVE)]
        held = [piece.inside(context).maybe(wall) for wall in walls]
        local.append(piece.local(filter(None, held)))
        with ctx.workprec(64 if box else PRECISION):
            found = _subdivide(piece, box, cells)
        low, high = low + found.low, high + (found.high if all(held) else sp.oo)
    return conclude("enclose", Encloses(same.before, Bounds(low, high)), [lemma], local=local)


def _subdivide(piece: Piece, box: Box, most: int) -> Bounds:
    order, sides = count(), {x: b - a for x, (a, b) in box.items()}
    volume = balls.rational(sp.Mul(*sides.values()))
    corners = [(x, balls.rational(box[x][0]), balls.rational(side)) for x, side in sides.items()]

    def assess(cell: tuple[tuple[float, float], ...]) -> tuple[float, int, Any, arb, arb | None]:
        """A cell, as exact binary fractions of the box, with the least and most that it holds."""
        at = {
            x: (a + side * s).union(a + side * t)
            for (x, a, side), (s, t) in zip(corners, cell, strict=True)
        }
        verdicts = [
            balls.decide(c, balls.signs_in(balls.enclose(c.expr, at, ctx.prec)))
            for c in piece.region
        ]
        if False in verdicts:
            return 0.0, next(order), cell, arb(0), arb(0)
        share = math.prod(t - s for s, t in cell)
        mass = balls.enclose(piece.weight, at, ctx.prec) * volume * share
        if not mass.is_finite():
            return -1e6 * share, next(order), cell, arb(0), None
        least = mass.lower() if all(verdicts) and mass > 0 else arb(0)
        return -float(mass.upper() - least), next(order), cell, least, mass.upper()

    heap = [assess(tuple((0.0, 1.0) for _ in box))]
    while box and len(heap) < most and heap[0][0] < 0:
        cell = heap[0][2]
        axis = max(range(len(cell)), key=lambda i: cell[i][1] - cell[i][0])
        (s, t), middle = cell[axis], sum(cell[axis]) / 2
        if t - s < 2**-40:
            break
        heapq.heappop(heap)
        for half in ((s, middle), (middle, t)):
            heapq.heappush(heap, assess((*cell[:axis], half, *cell[axis + 1 :])))
    low = Bounds.around(sum((entry[3] for entry in heap), arb(0))).low
    tops = [entry[4] for entry in heap]
    high = sp.oo if any(top is None for top in tops) else Bounds.around(sum(tops, arb(0))).high
    return Bounds(max(low, sp.S.Zero), high)


def during(pieces: Pieces, variables: Sequence[sp.Symbol], event: Sequence[Claim]) -> Pieces:
    """The part of a measure on which an event, stated in the variables, befalls the values."""
    if any(not claim.free_symbols <= set(variables) for claim in event):
        raise Rejected("an event may speak only of the values")
    cut = (p.cut(*pulled_back(event, dict(zip(variables, p.values, strict=True)))) for p in pieces)
    return forgetting_values(cut)


def differs_in_probability(
    context: Context,
    guide: Guide,
    theorem: Theorem[Measure],
    laws: Sequence[Law],
    variables: Sequence[sp.Symbol],
    event: Sequence[Claim],
    *enclosures: Theorem[Encloses],
) -> Theorem[Differs]:
    """Compare the probabilities of an event, from bounds on its mass and on the total, each side."""
    measure = stated(theorem, Measure)
    target, premises = _claimed(context, guide, laws, variables)
    known = {found.pieces: found.mass for found in (stated(t, Encloses) for t in enclosures)}

    def probability(pieces: Pieces, whole: bool, most: sp.Expr) -> Bounds:
        part = known.get(during(pieces, variables, event), Bounds(sp.S.Zero, sp.oo))
        total = (
            Bounds(sp.S.One, sp.S.One)
            if whole
            else known.get(forgetting_values(pieces), Bounds(sp.S.Zero, most))
        )
        low = part.low / min(total.high, most) if part.low else sp.S.Zero
        high = min(part.high / total.low, sp.S.One) if total.low else sp.S.One
        return Bounds(low, high if part.high else sp.S.Zero)

    claimed = probability(target, all(law.normalised for law in laws), sp.oo)
    actual = probability(
        measure.pieces, measure.whole, sp.S.One if isinstance(measure.subject, Run) else sp.oo
    )
    if not claimed.apart_from(actual):
        raise Rejected("the probabilities may agree")
    statement = Differs(
        measure.subject, tuple(laws), tuple(variables), claimed, actual, event=tuple(event)
    )
    return conclude("probabilities differ", statement, [theorem, *premises, *enclosures])


@dataclass(frozen=True)
class Refuted:
    """`claim` fails at these values of its symbols, although `hypotheses` hold there."""

    claim: Follows | Claim
    hypotheses: tuple[Claim, ...]
    values: tuple[tuple[sp.Symbol, sp.Expr], ...]
    witness: Differs | Claim


def counterexample(
    context: Context,
    claim: Follows | Claim,
    values: Mapping[sp.Symbol, sp.Expr],
    witness: Theorem[Differs] | Theorem[Claim],
) -> Theorem[Refuted]:
    require_sorts(values)
    if len(context.claims) < len(context.hypotheses) or any(
        v.free_symbols for v in values.values()
    ):
        raise Rejected("a counterexample gives numbers, under hypotheses that are claims")
    special = claim.subs(values)
    if isinstance(special, Claim):
        fails = stated(witness, Claim).entails(special.opposite())
    else:
        found = stated(witness, Differs)
        fails = (found.subject, found.laws) == (special.subject, special.laws)
    if not fails or witness.hypotheses:
        raise Rejected("the witness is not about the claim at these values")
    allowed = Context((), context.oracle).need_all(
        pulled_back(context.claims, values), "the values break a hypothesis"
    )
    statement = Refuted(claim, context.claims, tuple(values.items()), witness.statement)
    return conclude("counterexample", statement, [witness, *allowed])
