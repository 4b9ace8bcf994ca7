"""The least box around a region: the supremum and the infimum of each coordinate."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from derivations.kernel.algebra.signs import identity
from derivations.kernel.analysis.calculus import Interval, Tends, limit_of
from derivations.kernel.core.claims import (
    NONNEGATIVE,
    Rejected,
    pulled_back,
    require_sorts,
    symbols_of,
)
from derivations.kernel.core.theorem import Context, Theorem, conclude, stated
from derivations.kernel.probability.measures import Piece, Pieces


@dataclass(frozen=True)
class LeastBox:
    """The regions lie in the closed box with these sides, and in no smaller one."""

    pieces: Pieces
    sides: tuple[Interval, ...]

    def __str__(self) -> str:
        return f"the least box is {', '.join(map(str, self.sides))}"


class Approach(NamedTuple):
    """A point that moves within one region, and the limit of one of its coordinates."""

    piece: Piece
    point: Mapping[sp.Symbol, sp.Expr]
    time: Interval
    limit: Theorem[Tends]


def least_box(
    context: Context,
    pieces: Pieces,
    sides: Sequence[Interval],
    approaches: Sequence[tuple[Approach, Approach]],
) -> Theorem[LeastBox]:
    """A box that holds the regions is the least if their points come up to each of its faces.

    `approaches` has two for each side: one to its low end, and one to its high end.
    """
    pieces, sides = tuple(pieces), tuple(sides)
    variables = {side.x for side in sides}
    ends = [end for side in sides for end in (side.low, side.high)]
    if len(approaches) != len(sides) or any(set(p.variables) != variables for p in pieces):
        raise Rejected("there must be a side, with its approaches, for each variable")
    if any(symbols_of(end) & variables for end in ends):
        raise Rejected("the faces of a box must be free of the variables")
    outside = context.without(*variables)
    walls = [wall for side in sides for wall in side.claims(NONNEGATIVE)]
    local: list[Any] = [(outside.defined(*ends), (), variables)]
    local += [p.local(p.inside(outside).need_all(walls, "the box needs")) for p in pieces]
    for side, pair in zip(sides, approaches, strict=True):
        for end, (piece, point, time, limit) in zip((side.low, side.high), pair, strict=True):
            if piece not in pieces or set(point) != variables:
                raise Rejected("an approach gives every coordinate of a point in one of the pieces")
            if time.x in piece.symbols | symbols_of(end):
                raise Rejected(f"{time.x} must be a new variable")
            require_sorts(point)
            still = outside.without(time.x)
            reached = limit_of(limit, point[side.x], time, stated(limit, Tends).side)
            shown: list[Theorem[Any]] = [limit, identity(still, reached, end)]
            local.append(([*shown, *time.exists(still)], (), [time.x]))
            within = time.within(still).need_all(pulled_back(piece.region, point))
            local.append((within, time.claims(), [time.x]))
    return conclude("least box", LeastBox(pieces, sides), local=local)
