"""The normal law."""

import math
import random
from typing import Any

from sampling.program.library.natives.builtin_objects import decline
from sampling.program.library.natives.for_statistics import normal_quantile, require

__all__ = ["NormalDist"]


class NormalDist:
    def __init__(self, mu: Any = 0.0, sigma: Any = 1.0) -> None:
        require(sigma >= 0, "sigma must be non-negative")
        self._mu, self._sigma = float(mu), float(sigma)

    mean = property(lambda self: self._mu)
    stdev = property(lambda self: self._sigma)

    def _standard(self, x: Any) -> Any:
        require(self._sigma != 0, "sigma is zero")
        return (x - self._mu) / self._sigma

    def pdf(self, x: Any) -> Any:
        return math.exp(-(self._standard(x) ** 2) / 2) / (self._sigma * math.sqrt(2 * math.pi))

    def cdf(self, x: Any) -> Any:
        return (1 + math.erf(self._standard(x) / math.sqrt(2))) / 2

    def inv_cdf(self, p: Any) -> Any:
        return self._mu + self._sigma * normal_quantile(p, self._sigma)

    def samples(self, n: Any) -> Any:
        return [random.gauss(self._mu, self._sigma) for _ in range(n)]

    def __eq__(self, other: Any) -> Any:
        decline("comparing a `NormalDist`")
