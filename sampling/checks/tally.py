"""Accumulate all that the tests need from blocks of values, in constant memory."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sampling.checks.cells import CLASSES, Cells
from sampling.laws.numeric import Floats

LAGS = (1, 2)
#: Up to this many coordinates every pair is tested; beyond it, the number of pairs grows linearly.
ALL_PAIRS_UP_TO = 8
#: How many values are kept for the figure.
KEPT_VALUES = 1_000_000


class Link(NamedTuple):
    """Coordinate `first` of one draw, with coordinate `second` of the draw `lag` later."""

    first: int
    second: int
    lag: int


def _links(width: int) -> list[Link]:
    pairs = [
        (i, j)
        for i, j in combinations(range(width), 2)
        if width <= ALL_PAIRS_UP_TO or i == 0 or j == i + 1
    ]
    across = [Link(i, i, lag) for i in range(width) for lag in LAGS]
    return [*(Link(i, j, 0) for i, j in pairs), *across, *[Link(width - 1, 0, 1)] * (width > 1)]


class Marginal:
    """The counts of one coordinate."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        #: How many values were at most each edge.
        self.at_most = np.zeros(len(cells.edges), dtype=np.int64)
        #: How many values were numbers, which is all but the NaN.
        self.n = 0
        self.total = 0.0
        self.least, self.greatest = np.inf, -np.inf
        self.infinite = 0
        self.impossible = 0
        self.first_impossible: float | None = None

    def add(self, values: Floats) -> None:
        ordered = np.sort(values)
        self.at_most += np.searchsorted(ordered, self.cells.edges, side="right")
        if numbers := int(np.searchsorted(ordered, np.inf, side="right")):
            self.n += numbers
            self.least = min(self.least, ordered[0])
            self.greatest = max(self.greatest, ordered[numbers - 1])
        with np.errstate(all="ignore"):
            self.total += float(values.sum())
        ends = ordered[[0, -1]]
        if not np.isfinite(ends).all():
            self.infinite += int(np.isinf(values).sum())
        if self.cells.low <= ends[0] and ends[1] <= self.cells.high and not self.cells.law.discrete:
            return
        possible = (self.cells.low <= values) & (values <= self.cells.high)
        if self.cells.law.discrete:
            possible &= self.cells.is_atom(values)
        if not possible.all():
            self.impossible += int((~possible).sum())
            if self.first_impossible is None:
                self.first_impossible = float(values[possible.argmin()])

    def merge(self, later: Marginal) -> None:
        self.at_most += later.at_most
        self.n += later.n
        self.total += later.total
        self.least, self.greatest = min(self.least, later.least), max(self.greatest, later.greatest)
        self.infinite += later.infinite
        self.impossible += later.impossible
        if self.first_impossible is None:
            self.first_impossible = later.first_impossible

    def counts(self, chosen: NDArray[np.intp]) -> NDArray[np.int64]:
        """The counts in the cells that only the chosen edges make."""
        return np.diff(np.r_[0, self.at_most[chosen], self.n])


class Tally:
    """The result does not depend on how the stream is cut into blocks."""

    def __init__(self, cells: Sequence[Cells], keep: int = KEPT_VALUES) -> None:
        self._keep = keep
        self.marginals = [Marginal(each) for each in cells]
        self.tables = {link: np.zeros((CLASSES, CLASSES), np.int64) for link in _links(len(cells))}
        self.n = 0
        self.passes = 0
        self.accepted = 0
        self._kept: list[Floats] = []
        self._last_classes = np.zeros((len(cells), 0), np.uint8)

    def add(self, values: Floats, passes: int = 0, accepted: int = 0) -> None:
        """Take in a block with a row for each draw, and the loop counts that produced it."""
        columns = np.ascontiguousarray(values.T, dtype=np.float64)
        classes = np.zeros(columns.shape, np.uint8)
        for marginal, column, row in zip(self.marginals, columns, classes, strict=True):
            marginal.add(column)
            for edge in marginal.cells.class_edges:
                row += (column > edge).view(np.uint8)
        self._count_pairs(classes)
        if (room := self._keep // len(columns) - self.n) > 0:
            self._kept.append(columns.T[:room].copy())
        self.n += len(values)
        self.passes += passes
        self.accepted += accepted

    def merge(self, later: Tally) -> None:
        """Take in the counts of another run. No pair across the join is counted."""
        for marginal, other in zip(self.marginals, later.marginals, strict=True):
            marginal.merge(other)
        for link, table in self.tables.items():
            table += later.tables[link]
        self.n += later.n
        self.passes += later.passes
        self.accepted += later.accepted

    def _count_pairs(self, classes: NDArray[np.uint8]) -> None:
        old = self._last_classes.shape[1]
        joined = np.concatenate([self._last_classes, classes], axis=1)
        for (first, second, lag), table in self.tables.items():
            later = joined[second, max(old, lag) :]
            earlier = joined[first, max(old - lag, 0) :][: len(later)]
            table += np.bincount(earlier * CLASSES + later, minlength=CLASSES**2).reshape(
                table.shape
            )
        self._last_classes = joined[:, -max(LAGS) :].copy()

    @property
    def kept(self) -> Floats:
        """The first draws."""
        return np.concatenate(self._kept)
