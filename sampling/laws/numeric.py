"""A law in floating point, for the empirical checks and their figures."""

from __future__ import annotations

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sampling.errors import BadInput

if TYPE_CHECKING:
    from sampling.laws.model import Law

Floats = NDArray[np.float64]
LARGEST = float(np.finfo(np.float64).max)


class NumericLaw(ABC):
    """The methods mean what SciPy's do; `pdf` is the mass function if the law is discrete."""

    discrete: bool = False
    support: tuple[float, float]
    #: The moment of order k exists just when k is less than this.
    moments_below: float

    @abstractmethod
    def pdf(self, x: ArrayLike) -> Floats: ...

    @abstractmethod
    def cdf(self, x: ArrayLike) -> Floats: ...

    @abstractmethod
    def sf(self, x: ArrayLike) -> Floats: ...

    @abstractmethod
    def _moment(self, order: int) -> float: ...

    def has_moment(self, order: float) -> bool:
        return order < self.moments_below

    def moment(self, order: int) -> float:
        """E X**order, or NaN if it does not exist."""
        return self._moment(order) if self.has_moment(order) else math.nan

    def ppf(self, q: ArrayLike) -> Floats:
        """The least x with cdf(x) >= q, for 0 < q < 1."""
        levels = np.asarray(q, dtype=float)
        return self._least(self.cdf, levels)

    def isf(self, q: ArrayLike) -> Floats:
        """The least x with sf(x) <= q, for 0 < q < 1."""
        levels = np.asarray(q, dtype=float)
        return self._least(lambda x: -self.sf(x), -levels)

    def _least(self, increasing: Callable[[Floats], Floats], levels: Floats) -> Floats:
        """Bisect over the floats in their order, which takes 64 steps whatever the scale.

        Many of SciPy's own quantile functions are slow, or fail far in the tails.
        """
        ends = np.clip([self.support[0] - self.discrete, self.support[1]], -LARGEST, LARGEST)
        low, high = (np.full(levels.size, rank) for rank in _flip(ends.view(np.int64)))
        for _ in range(64):
            middle = (low >> 1) + (high >> 1) + (low & high & 1)
            ranks, index = np.unique(middle, return_inverse=True)
            above = increasing(_flip(ranks).view(np.float64))[index] >= levels.ravel()
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return _flip(high).view(np.float64).reshape(levels.shape) + 0.0


def _flip(bits: NDArray[np.int64]) -> NDArray[np.int64]:
    """From a float's bits to its rank among the floats, and back."""
    return np.where(bits < 0, np.iinfo(np.int64).min - bits, bits)


def _burr_sf(z: Floats, c: float, d: float = 1) -> Floats:
    return -np.expm1(-d * np.logaddexp(0, -c * np.log(np.maximum(z, 0))))


def _t_sf(z: Floats, df: float) -> Floats:
    from scipy.special import stdtr

    tail = stdtr(df, -np.minimum(abs(z), 1e100)) * np.maximum(abs(z) / 1e100, 1) ** -df
    return np.where(z > 0, tail, 1 - tail)


#: Standard forms to use where SciPy's far tail cancels or overflows to zero.
_REPAIRS: dict[tuple[str, str], Callable[..., Floats]] = {
    ("burr", "sf"): _burr_sf,
    ("fisk", "sf"): _burr_sf,
    ("t", "sf"): _t_sf,
    ("t", "cdf"): lambda z, df: _t_sf(-z, df),
}


class _Named(NumericLaw):
    """A law of the tables, evaluated by SciPy."""

    def __init__(self, law: Law) -> None:
        from scipy import stats

        arguments = {name: float(value) for name, value in law.arguments}
        self._frozen = getattr(stats, law.name)(**arguments)
        self.discrete = law.discrete
        low, high = self._frozen.support()
        self.support = (float(low), float(high))
        self._loc, self._scale = arguments.pop("loc"), arguments.pop("scale", 1.0)
        self._name, self._shapes = law.name, arguments
        if not low <= high or not math.isfinite(self._loc + self._scale):
            raise BadInput(f"the arguments of {law.name} are beyond the range of floating point")
        self.moments_below = float(law.moments_below or 0)

    def _call(self, method: str, x: ArrayLike) -> Floats:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if repair := _REPAIRS.get((self._name, method)):
                return repair((np.asarray(x) - self._loc) / self._scale, **self._shapes)
            return np.asarray(getattr(self._frozen, method)(x), dtype=float)

    def pdf(self, x: ArrayLike) -> Floats:
        return self._call("pmf" if self.discrete else "pdf", x)

    def cdf(self, x: ArrayLike) -> Floats:
        if self._name == "logser":  # SciPy would add up x terms
            return 1 - self.sf(x)
        return self._probability("cdf", np.asarray(x, dtype=float))

    def sf(self, x: ArrayLike) -> Floats:
        return self._probability("sf", np.asarray(x, dtype=float))

    def _probability(self, method: str, x: Floats) -> Floats:
        values = self._call(method, np.floor(x) if self.discrete else x)
        # Some of SciPy's formulas overflow to NaN at absurd distances, where the answer is 0 or 1.
        limit = (x > self._loc + self._scale) == (method == "cdf")
        return np.clip(np.where(np.isnan(values) & ~np.isnan(x), limit, values), 0, 1)

    def _moment(self, order: int) -> float:
        return float(self._call("moment", order))


@lru_cache(maxsize=64)
def numeric_law(law: Law) -> NumericLaw:
    """The numeric side of a law that has no free parameters."""
    if law.name in ("irwinhall", "erlang_mixture"):
        from sampling.laws.sums import ErlangMixture, IrwinHall

        return IrwinHall(law) if law.name == "irwinhall" else ErlangMixture(law)
    if law.normalised:
        return _Named(law)
    from sampling.laws.quadrature import Quadrature

    return Quadrature(law)
