"""A sampler beside the law claimed for it, in floating point: for pictures and for rough sizes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import sympy as sp

from derivations.kernel.core.sample_points import Cloud
from derivations.kernel.probability.laws import law_pieces
from derivations.kernel.probability.measures import Pieces
from derivations.kernel.probability.subjects import Run
from sampling.laws import Law


def weight_at(pieces: Pieces, points: np.ndarray) -> np.ndarray:
    """The sum of the weights of pieces that are densities of one value."""
    total = np.zeros(points.size)
    for piece in pieces:
        cloud = Cloud(dict.fromkeys(piece.variables, points), points.size)
        within = reduce(
            np.logical_and, map(cloud.holds, piece.region), cloud(piece.values[0]) == points
        )
        total += np.where(within, np.nan_to_num(cloud(piece.weight), posinf=0), 0)
    return total


@dataclass(frozen=True)
class Comparison:
    """`run` and `laws` have numbers for their parameters."""

    run: Run
    laws: tuple[Law, ...]
    #: The density that was derived, up to a constant, if there is one continuous value.
    pieces: Pieces | None = None
    #: The values at which the witness compares the two.
    marks: tuple[float, ...] = ()

    def draws(self, size: int) -> np.ndarray:
        """Seeded values of the sampler, a row for each."""
        from sampling.engines import run

        program = self.run.program
        arguments = dict(zip(program.parameters, map(float, self.run.arguments), strict=True))
        return run(program, size, arguments, np.random.default_rng(0)).values

    @cached_property
    def _quadrature(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The masses of both densities in many narrow cells, and the middles of the cells."""
        x = sp.Symbol("x", real=True)
        x = x if x not in self.laws[0].free_symbols else sp.Dummy(real=True)
        sides = (self.pieces or (), law_pieces(self.laws, [x]))
        numbers = (
            claim.expr.as_independent(*piece.variables, as_Add=True)[0]
            for side in sides
            for piece in side
            for claim in piece.region
        )
        corners = sorted({sign * float(number) for number in numbers for sign in (1, -1)} | {0.0})
        reach = np.exp(np.linspace(-40, 40, 40_001))
        edges = np.unique(
            np.concatenate([corner + sign * reach for corner in corners for sign in (1, -1)])
        )
        middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        actual, claimed = (weight_at(side, middles) * widths for side in sides)
        return actual, claimed, middles

    def density(self, points: np.ndarray) -> np.ndarray:
        """The sampler's true density, normalised by quadrature. It needs `pieces`."""
        return weight_at(self.pieces or (), points) / self._quadrature[0].sum()

    def distance(self) -> float | None:
        """The total variation distance by quadrature: the most that any probability is off by."""
        if self.pieces is None:
            return None
        actual, claimed, _ = self._quadrature
        with np.errstate(all="ignore"):
            found = float(np.abs(actual / actual.sum() - claimed / claimed.sum()).sum() / 2)
        return found if 1e-13 < found <= 1.001 else None
