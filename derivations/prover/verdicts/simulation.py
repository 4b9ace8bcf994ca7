"""Letting a simulation suggest where a sampler and a law differ. Arb must then confirm it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy as sp

from derivations.kernel.core.claims import between
from derivations.kernel.probability.laws import Follows
from derivations.kernel.probability.subjects import Run
from derivations.prover.verdicts.comparison import Comparison
from derivations.prover.verdicts.events import Event
from sampling.laws import Law

DRAWS = 400_000


class Side(NamedTuple):
    """An interval of one value, with the draws that fall in it and its claimed probability."""

    low: sp.Expr
    high: sp.Expr
    hits: np.ndarray
    claimed: float
    #: How many cells of the grid it spans.
    cells: int


class Box(NamedTuple):
    sides: tuple[Side, ...]
    seen: float
    claimed: float

    def event(self, variables: Sequence[sp.Symbol]) -> Event:
        pairs = zip(variables, self.sides, strict=False)
        return tuple(claim for x, side in pairs for claim in between(x, side.low, side.high))

    def middle(self, variables: Sequence[sp.Symbol]) -> Event:
        """A very small box inside, over which a density hardly changes."""
        narrow = []
        for side in self.sides:
            low = side.low + (side.high - side.low) * sp.Rational(2, 5)
            narrow.append(side._replace(low=low, high=low + (side.high - side.low) / 1000))
        return self._replace(sides=tuple(narrow)).event(variables)


def _sides(law: Law, column: np.ndarray, alone: bool) -> list[Side]:
    exact = law.numeric()
    levels = np.linspace(0, 1, 17 if alone else 7).clip(0.002, 0.998)
    spread = float(exact.ppf(0.75) - exact.ppf(0.25))
    unit = 1.0 if law.discrete else 10 ** math.floor(math.log10(spread / 4))
    places = filter(math.isfinite, [*exact.ppf(levels), *np.quantile(column, [0.002, 0.5, 0.998])])
    shift = sp.S.Half if law.discrete else 0
    edges = sorted({sp.Rational(f"{round(place / unit) * unit:.6g}") + shift for place in places})
    below = [(column < float(edge), float(exact.cdf(float(edge)))) for edge in edges]
    return [
        Side(edges[i], edges[j], below[j][0] & ~below[i][0], below[j][1] - below[i][1], j - i)
        for i in range(len(edges))
        for j in range(i + 1, len(edges) if alone else min(i + 4, len(edges)))
    ]


def telling_boxes(claim: Follows) -> list[Box]:
    """Boxes for the first two values whose share of the draws is far from the claimed one."""
    assert isinstance(claim.subject, Run)
    draws = Comparison(claim.subject, claim.laws).draws(DRAWS)
    columns = zip(claim.laws[:2], draws.T, strict=False)
    found = []
    for sides in product(*(_sides(law, column, len(claim.laws) == 1) for law, column in columns)):
        seen = float(np.logical_and.reduce([side.hits for side in sides]).mean())
        box = Box(sides, seen, math.prod(side.claimed for side in sides))
        if abs(seen - box.claimed) > 5 * math.sqrt(max(box.claimed, seen) / DRAWS):
            found.append(box)
    return found


def widest_gaps(boxes: list[Box], either_way: bool) -> list[Box]:
    """The box that is most overfilled, and the one most underfilled if that could be certified."""

    def gap(box: Box) -> float:
        return (box.seen - box.claimed) * (1 if box.seen and box.claimed else 3)

    over = [max(boxes, key=gap)] if any(gap(box) > 0 for box in boxes) else []
    under = [min(boxes, key=gap)] if either_way and any(gap(box) < 0 for box in boxes) else []
    return sorted(over + under, key=lambda box: -abs(gap(box)))


def most_overfilled(boxes: list[Box]) -> list[Box]:
    """The single cells in the bulk of the law that are overfilled by the largest factor."""
    cells = [b for b in boxes if b.seen > b.claimed > 0.002 and all(s.cells == 1 for s in b.sides)]
    return sorted(cells, key=lambda box: box.claimed / box.seen)[:3]
