"""The numeric side of a law that is listed value by value: a table, or a custom pmf."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sampling.errors import BadInput
from sampling.laws.display import columns
from sampling.laws.family import Stated
from sampling.laws.numeric import Floats, NumericLaw

#: A pmf is added up over this many integers at most, and the outer ones must hold next to nothing.
MOST_TERMS, NEGLIGIBLE = 2**20, 1e-20


class Atoms(NumericLaw):
    """A table's law in floating point. Equal values share one atom."""

    discrete, moments_below = True, math.inf

    def __init__(self, values: Floats, weights: Floats) -> None:
        self.points, places = np.unique(values[weights > 0], return_inverse=True)
        self.masses = np.bincount(places, weights[weights > 0]) / weights.sum()
        self.support = float(self.points[0]), float(self.points[-1])
        self._below = np.r_[0, np.cumsum(self.masses)[:-1], 1].clip(0, 1)
        self._above = np.r_[1, np.cumsum(self.masses[::-1])[-2::-1], 0].clip(0, 1)

    def _place(self, x: ArrayLike) -> NDArray[np.intp]:
        return np.asarray(np.searchsorted(self.points, np.asarray(x), side="right"))

    def takes(self, x: ArrayLike) -> NDArray[np.bool_]:
        return self.points[self._place(x) - 1] == x

    def pdf(self, x: ArrayLike) -> Floats:
        return np.where(self.takes(x), self.masses[self._place(x) - 1], 0)

    def cdf(self, x: ArrayLike) -> Floats:
        return self._below[self._place(x)]

    def sf(self, x: ArrayLike) -> Floats:
        return self._above[self._place(x)]

    def _moment(self, order: int) -> float:
        return float(self.masses @ self.points**order)


def listed(table: Stated) -> Atoms:
    values, chances = columns(table)
    _require_floats(float(values[0]), float(values[-1]))
    return Atoms(np.array(values, dtype=float), np.array(chances, dtype=float))


def summed(law: Stated) -> Atoms:
    """A custom pmf, from its lower end, or else from its upper end, or else around 0."""
    from sampling.formulas.floats import evaluate, log_size  # a table does not wait for SciPy

    mass, (low, high) = law["density"], map(float, law.support)
    first = low if low > -math.inf else high - MOST_TERMS if high < math.inf else -MOST_TERMS / 2
    last = min(high, first + MOST_TERMS)
    _require_floats(first, last)
    points = np.arange(first, last + 1)
    with np.errstate(all="ignore"):
        sizes, negative = log_size(mass, points), evaluate(mass, points) < 0
    for fault, places in (("undefined", ~(sizes < np.inf)), ("negative", negative)):
        if places.any():
            raise BadInput(f"the pmf {mass} is {fault} at {law.variable} = {points[places][0]:.0f}")
    if sizes.max() == -np.inf:
        raise BadInput(f"the pmf {mass} is zero from {first:.0f} to {last:.0f}")
    weights, rim = np.exp(sizes - sizes.max()), MOST_TERMS // 4
    outer = weights[:rim].sum() * (first > low) + weights[-rim:].sum() * (last < high)
    if outer > NEGLIGIBLE * weights.sum():
        raise BadInput(
            f"the pmf {mass} has no finite sum, or falls too slowly to be added up "
            f"in {MOST_TERMS:,} terms"
        )
    return Atoms(points, weights)


def _require_floats(first: float, last: float) -> None:
    if max(-first, last) > 2**53:
        raise BadInput("the values of the law are too large for floating point to tell apart")
