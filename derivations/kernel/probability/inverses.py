"""The inverse of a monotone function, from one round trip; and the change of variable by it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from derivations.kernel.algebra.signs import identity
from derivations.kernel.analysis.calculus import Interval, Tends, limit_of
from derivations.kernel.core.claims import (
    POSITIVE,
    ZERO,
    Claim,
    Rejected,
    derivative,
    pulled_back,
    require_analytic,
    symbols_of,
)
from derivations.kernel.core.expressions import substituted
from derivations.kernel.core.theorem import Context, Theorem, conclude, stated
from derivations.kernel.probability.measures import CHANGE_OF_VARIABLES, Piece, Same


@dataclass(frozen=True)
class Inverts:
    """`function` of x maps `source` one to one onto `image`, and `inverse` of u undoes it.

    `slope` is the size of the function's derivative, and is positive.
    """

    function: sp.Expr
    source: Interval
    inverse: sp.Expr
    image: Interval
    slope: sp.Expr

    def __str__(self) -> str:
        return f"{self.inverse} for {self.image} inverts {self.function} for {self.source}"


def inverts(
    context: Context,
    claimed: Inverts,
    way: int,
    limits: tuple[Theorem[Tends], Theorem[Tends]],
    round_trip: Theorem[Claim],
    level: sp.Expr,
) -> Theorem[Inverts]:
    """If F(Q(u)) = u throughout, and Q is in F's interval at one `level`, then Q inverts F.

    F is monotone (rising if `way` is 1), and tends to the ends of the image. Q is continuous, so to
    leave F's interval it would have to meet an end of it, where u would be an end of the image.
    """
    function, source, inverse, image = (
        claimed.function,
        claimed.source,
        claimed.inverse,
        claimed.image,
    )
    x, u = source.x, image.x
    constants = (source.low, source.high, image.low, image.high, level)
    if way not in (1, -1) or x == u or any(symbols_of(each) & {x, u} for each in constants):
        raise Rejected("the two variables must differ, and the ends must be free of both")
    if u in symbols_of(function) | symbols_of(claimed.slope) or x in symbols_of(inverse):
        raise Rejected("each formula must be free of the other's variable")
    require_analytic(inverse, u)
    outside = context.without(x, u)
    here, there = source.within(outside), image.within(outside)
    premises: list[Theorem[Any]] = [*limits, *source.exists(outside), *image.exists(outside)]
    for side, limit in zip((1, -1), limits, strict=True):
        found = limit_of(limit, function, source, side)
        premises.append(identity(outside, found, image.end(side * way)))
    premises += outside.need_all(pulled_back(image.claims(), {u: level}))
    premises += outside.need_all(
        pulled_back(source.claims(), {x: substituted(inverse, {u: level})})
    )
    rising: list[Theorem[Any]] = [
        *here.defined(function),
        here.need(Claim(claimed.slope, POSITIVE)),
    ]
    rising.append(identity(here, way * derivative(function, x), claimed.slope))
    if not stated(round_trip, Claim).entails(Claim(substituted(function, {x: inverse}) - u, ZERO)):
        raise Rejected(f"{round_trip.statement} is not the round trip")
    local = [
        (premises, (), [x, u]),
        (rising, source.claims(), [x, u]),
        ([round_trip, *there.defined(inverse)], image.claims(), [x, u]),
    ]
    return conclude("inverse", claimed, local=local, cites=["the intermediate value theorem"])


def change_back(piece: Piece, theorem: Theorem[Inverts]) -> Theorem[Same]:
    """If u is uniform on the image, its inverse has the function's slope for its density."""
    found = stated(theorem, Inverts)
    x, u = found.source.x, found.image.x
    if piece != Piece((u,), found.image.claims(), piece.weight, (found.inverse,)):
        raise Rejected(f"the piece must return {found.inverse} for {found.image}")
    if symbols_of(piece.weight) & {x, u}:
        raise Rejected("the weight must be a constant")
    moved = replace(
        piece,
        variables=(x,),
        region=found.source.claims(),
        weight=piece.weight * found.slope,
        values=(x,),
    )
    local = [([theorem], (), [x, u])]
    return conclude(
        "change back", Same((piece,), (moved,)), local=local, cites=[CHANGE_OF_VARIABLES]
    )
