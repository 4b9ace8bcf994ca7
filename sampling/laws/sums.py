"""In floating point, two laws of sums: one that SciPy lacks, and one for which it is too slow."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import BSpline
from scipy.special import bernoulli

from sampling.errors import BadInput
from sampling.laws.family import Stated
from sampling.laws.numeric import Floats, NumericLaw

#: A spline costs n² a point. From here on the Laplace transform falls off fast enough to invert.
MOST_SPLINE_TERMS = 40


class ErlangMixture(NumericLaw):
    moments_below = math.inf

    def __init__(self, mixture: Stated, gamma: Callable[..., NumericLaw]) -> None:
        """`gamma` gives the law of that name from its shape, location and scale."""
        n, r, *place = (value for _, value in mixture.arguments)
        shares = ((float(1 - r), n), (float(r), n + 1))
        self._parts = [(w, gamma(shape, *place)) for w, shape in shares if w]
        self.support = self._parts[0][1].support

    def _mixed(self, method: str, x: ArrayLike) -> Floats:
        return np.sum([w * getattr(part, method)(x) for w, part in self._parts], axis=0)

    def pdf(self, x: ArrayLike) -> Floats:
        return self._mixed("pdf", x)

    def cdf(self, x: ArrayLike) -> Floats:
        return self._mixed("cdf", x)

    def sf(self, x: ArrayLike) -> Floats:
        return self._mixed("sf", x)

    def _moment(self, order: int) -> float:
        return float(self._mixed("moment", order))


class IrwinHall(NumericLaw):
    """The law is symmetric, so all is worked out in its lower half, where nothing cancels."""

    moments_below = math.inf

    def __init__(self, stated: Stated) -> None:
        self._n, self._scale = int(stated["n"]), float(stated["scale"])
        low, high = stated.support
        self.support, self._mean = (float(low), float(high)), float((low + high) / 2)
        if not math.isfinite(self.support[1] - self.support[0]) or not self._scale:
            raise BadInput("the arguments of irwinhall are beyond the range of floating point")

    def pdf(self, x: ArrayLike) -> Floats:
        return self._lower_half(x, integrated=False) / self._scale

    def cdf(self, x: ArrayLike) -> Floats:
        tail = self._lower_half(x, integrated=True)
        return np.where(np.less(x, self._mean), tail, 1 - tail)

    def sf(self, x: ArrayLike) -> Floats:
        tail = self._lower_half(x, integrated=True)
        return np.where(np.less(x, self._mean), 1 - tail, tail)

    def _lower_half(self, x: ArrayLike, *, integrated: bool) -> Floats:
        n, (low, high), x = self._n, self.support, np.asarray(x, dtype=float)
        within = np.clip(x, low, high)
        if n <= MOST_SPLINE_TERMS:
            spline = BSpline.basis_element(np.arange(n + 1))
            from_end = np.minimum(within - low, high - within) / self._scale
            found = (spline.antiderivative() if integrated else spline)(from_end)
        else:
            found = _inverted(n, abs(within - self._mean) / self._scale, integrated)
        return np.where((x < low) | (x > high), 0, found)

    def _moment(self, order: int) -> float:
        numbers = bernoulli(order)
        cumulants = [self._n * self._scale**j * numbers[j] / j for j in range(2, order + 1)]
        cumulants, moments = [self._mean, *cumulants], [1.0]
        for m in range(order):
            moments.append(
                sum(math.comb(m, j) * cumulants[j] * moments[m - j] for j in range(m + 1))
            )
        return float(moments[order])


def _inverted(n: int, distance: Floats, integrated: bool) -> Floats:
    """The density or the tail of a sum of n uniforms, at a distance from its mean.

    Its transform is inverted by the trapezoid rule, on a vertical line near the saddle point.
    """
    share = np.minimum(2 * distance / n, 1 - 1e-9)[..., None]  # beyond that, all underflows
    # Cohen's approximate inverse of the Langevin function, kept away from the pole at 0.
    real = np.maximum(2 * share * (3 - share**2) / (1 - share**2), 3 * math.sqrt(12 / n))
    step = 0.3 * np.sqrt((12 + real**2) / n)
    s = real + 1j * step * (np.arange(56) + 0.5)
    with np.errstate(all="ignore"):
        terms = np.exp(n * (_log_sinhc(s / 2) - s * share / 2)) / (s if integrated else 1)
    return np.maximum((terms.real * step).sum(axis=-1) / np.pi, 0)


def _log_sinhc(v: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """log(sinh(v)/v), to the right of the imaginary axis."""
    series = np.polyval([1 / 467775, -1 / 37800, 1 / 2835, -1 / 180, 1 / 6, 0], v**2)
    return np.where(abs(v) < 0.1, series, v + np.log(-np.expm1(-2 * v) / (2 * v)))
