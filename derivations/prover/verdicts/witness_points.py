"""Choosing the points at which to compare two densities: plain ones, where they differ most."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, product
from typing import NamedTuple

import numpy as np
import sympy as sp
from flint import arb

from derivations.kernel.core.claims import Rejected, symbols_of
from derivations.kernel.core.sample_points import inside
from derivations.kernel.probability.measures import Pieces
from derivations.kernel.probability.witnesses import density_at
from derivations.prover.examples import roundings
from derivations.prover.measures.regions import is_bound
from derivations.prover.verdicts.comparison import weight_at

Point = tuple[sp.Expr, ...]


class Row(NamedTuple):
    point: Point
    actual: arb
    claimed: arb

    @property
    def length(self) -> int:
        return sum(len(str(value.p)) + len(str(value.q)) for value in self.point)

    @property
    def log_ratio(self) -> float:
        return float((self.actual / self.claimed).log())

    def importance(self, height: arb) -> float:
        """Roughly the logarithm of a mass near the point, less a charge for its digits."""
        width = math.prod(min(abs(float(value)) + 1e-12, 1.0) for value in self.point)
        # No mass exceeds 1, however high a density is next to its pole.
        return min(float((height * width).log()), 0.0) - self.length / 2


def _places(pieces: Pieces) -> Iterator[Point]:
    """Short decimals in and around each piece, and just past each of its constant bounds."""
    for piece in pieces:
        cloud = inside(piece.region)
        for index in range(min(cloud.size, max(60 // len(pieces), 6))):
            columns = [list(roundings(float(cloud(value)[index]))) for value in piece.values]
            for digits in (0, 1, 3) if all(columns) else ():
                yield tuple(column[min(digits, len(column) - 1)] for column in columns)
        for claim in piece.region if len(piece.values) == 1 else ():
            if is_bound(claim, x := piece.values[0]) and symbols_of(claim.expr) == {x}:
                edge = float(x - claim.expr * claim.expr.coeff(x))
                for step, side in product((0.3, 1e-2, 1e-5, 1e-10), (1, -1)):
                    place = edge + side * step * (abs(edge) or 1)
                    close = (r for r in roundings(place) if abs(r - place) < abs(place - edge) / 2)
                    yield from ((r,) for r in islice(close, 1))


def _bumps(actual: Pieces, claimed: Pieces) -> Iterator[Point]:
    """Where, on a fine grid, two densities of one value stray most from their usual ratio."""
    if not actual or len(actual[0].values) != 1:
        return
    seen = np.concatenate([inside(piece.region)(piece.values[0]) for piece in (*actual, *claimed)])
    knots = np.unique(seen[np.isfinite(seen)])
    grid = np.interp(np.linspace(0, knots.size - 1, 20_000), np.arange(knots.size), knots)
    ours, theirs = weight_at(actual, grid), weight_at(claimed, grid)
    common = (ours > 1e-200) & (theirs > 1e-200)
    if common.any():
        gaps = (ours / np.median(ours[common] / theirs[common]) - theirs) * np.minimum(
            np.abs(grid), 1
        )
        for index in (gaps.argmin(), gaps.argmax()):
            yield from ((value,) for value in roundings(float(grid[index])))


def telling_points(actual: Pieces, claimed: Pieces, exact: bool) -> Iterator[tuple[Point, ...]]:
    """Each comes with a point of reference, unless both densities are exact and not multiples."""
    rows = []
    for point in dict.fromkeys(chain(_places(claimed), _places(actual), _bumps(actual, claimed))):
        with suppress(Rejected):
            row = Row(point, density_at(actual, point), density_at(claimed, point))
            rows += [row] if row.actual.is_finite() and row.claimed.is_finite() else []
    reference = None if exact else _reference(rows)
    if reference is None and not exact:
        return
    scale = arb(1) if reference is None else reference.claimed / reference.actual
    gaps = {row.point: abs(row.actual * scale - row.claimed) for row in rows}
    apart = [row for row in rows if gaps[row.point] > (row.actual * scale + row.claimed) * 1e-40]
    for row in sorted(apart, key=lambda row: -row.importance(gaps[row.point]))[:4]:
        yield (row.point,) if reference is None else (row.point, reference.point)


def _reference(rows: list[Row]) -> Row | None:
    """A plain point in the bulk of the law, with the ratio that most of the bulk has."""
    common = [row for row in rows if row.actual > 0 and row.claimed > 0]
    bulk = sorted(common, key=lambda row: -row.importance(row.claimed))[:25]
    ratios = sorted(row.log_ratio for row in bulk)
    shared = [row for row in bulk if ratios.count(row.log_ratio) > 2]
    return next(iter(shared or bulk), None)
