"""Python's generators. Each method gives its ideal law, by the simplest formula."""

from __future__ import annotations

import _random
import math
import operator
from typing import Any

from sampling.program.library.natives.drawing import (
    below,
    decline,
    draw,
    exactly,
    exclude,
    item,
    movable,
    placed,
    reject,
    select,
    whole,
)
from sampling.program.library.natives.for_random import reseed, since, use_system

__all__ = ["Random", "SystemRandom"]


class Random(_random.Random):
    __real__ = "random.Random"
    gauss_next = None

    def __init__(self, x: Any = None) -> None:
        self.seed(x)

    def seed(self, a: Any = None, version: Any = 2) -> None:
        exclude(version != 2, "an old version of seeding")
        reseed(self, a)

    def uniform(self, a: Any, b: Any) -> Any:
        return placed(draw(self, "uniform"), a, b if exactly(a, 0) else b - a)

    def gauss(self, mu: Any = 0.0, sigma: Any = 1.0) -> Any:
        return placed(draw(self, "norm"), mu, sigma)

    def normalvariate(self, mu: Any = 0.0, sigma: Any = 1.0) -> Any:
        return placed(draw(self, "norm"), mu, sigma)

    def lognormvariate(self, mu: Any, sigma: Any) -> Any:
        return math.exp(placed(draw(self, "norm"), mu, sigma))

    def expovariate(self, lambd: Any = ...) -> Any:
        if lambd is ... and not since(12):
            raise TypeError("`expovariate` needs its rate")
        x = draw(self, "expon")
        return x if lambd is ... or exactly(lambd, 1) else x / lambd

    def gammavariate(self, alpha: Any, beta: Any) -> Any:
        reject(alpha <= 0, "`gammavariate` needs alpha > 0")
        reject(beta <= 0, "`gammavariate` needs beta > 0")
        return placed(draw(self, "gamma", alpha), 0, beta)

    def betavariate(self, alpha: Any, beta: Any) -> Any:
        reject(alpha <= 0, "`betavariate` needs alpha > 0")
        reject(beta <= 0, "`betavariate` needs beta > 0")
        return draw(self, "beta", alpha, beta)

    def paretovariate(self, alpha: Any) -> Any:
        return draw(self, "uniform") ** (-1 / alpha)

    def weibullvariate(self, alpha: Any, beta: Any) -> Any:
        return placed(draw(self, "expon") ** (1 / beta), 0, alpha)

    def triangular(self, low: Any = 0.0, high: Any = 1.0, mode: Any = None) -> Any:
        u = draw(self, "uniform")
        exclude(mode is not None and high == low, "a triangle with no width")
        c = 0.5 if mode is None else (mode - low) / (high - low)
        if u > c:
            return high + (low - high) * math.sqrt((1 - u) * (1 - c))
        return placed(math.sqrt(u * c), low, high - low)

    def vonmisesvariate(self, mu: Any, kappa: Any) -> Any:
        decline("`vonmisesvariate`, whose law is not among those that a Program can draw,")

    def randrange(self, start: Any, stop: Any = None, step: Any = 1) -> Any:
        if stop is None:
            exclude(step != 1, "`randrange` with a step and no stop")
            start, stop = 0, start
        start, stop, step = _integer(start), _integer(stop), _integer(step)
        count = stop if exactly(start, 0) else stop - start
        if not exactly(step, 1):
            reject(step == 0, "zero step for `randrange`")
            count = -(-count // step)
        reject(count <= 0, "empty range for `randrange`")
        return placed(below(self, count), start, step)

    def randint(self, a: Any, b: Any) -> Any:
        a, b = _integer(a), _integer(b)
        reject(b < a, "empty range for `randint`")
        return placed(below(self, b if exactly(a, 1) else b - a + 1), a)

    def choice(self, seq: Any) -> Any:
        if len(seq) == 0:
            raise IndexError("Cannot choose from an empty sequence")
        return item(seq, below(self, len(seq)))

    def choices(
        self, population: Any, weights: Any = None, *, cum_weights: Any = None, k: Any = 1
    ) -> Any:
        n = len(population)
        exclude(n == 0, "`choices` from an empty population")
        if weights is None and cum_weights is None:
            return [item(population, below(self, n)) for _ in range(k)]
        if weights is not None and cum_weights is not None:
            raise TypeError("Cannot specify both weights and cumulative weights")
        exclude(n > 256, "a choice among more than 256 weights")
        totals: Any = []
        for weight in cum_weights if weights is None else weights:
            if totals:
                # Python's bisection relies on the order of the totals.
                exclude(weight < (totals[-1] if weights is None else 0), "a negative weight")
            totals.append(totals[-1] + weight if totals and weights is not None else weight)
        reject(len(totals) != n, "The number of weights does not match the population")
        reject(totals[-1] <= 0, "Total of weights must be greater than zero")
        options, total = [population[i] for i in range(n)], float(totals[-1])
        return [select(options, placed(draw(self, "uniform"), 0, total), totals) for _ in range(k)]

    def shuffle(self, x: Any) -> None:
        for i in range(movable(len(x)) - 1, 0, -1):
            j = below(self, i + 1)
            x[i], x[j] = x[j], x[i]

    def sample(self, population: Any, k: Any) -> Any:
        if not isinstance(population, (list, tuple, range, str)):
            decline("`sample` from anything but a list, a tuple, a range or a string")
        n, k = len(population), operator.index(k)
        reject(k < 0 or k > n, "Sample larger than population or is negative")
        if exactly(k, 1):
            return [item(population, below(self, n))]
        movable(n)
        pool = list(population)
        return [pool.pop(below(self, len(pool))) for _ in range(k)]


class SystemRandom(Random):
    __real__ = "random.SystemRandom"

    def __init__(self, x: Any = None) -> None:
        use_system(self)

    def seed(self, *arguments: Any, **keywords: Any) -> None:
        pass


def _integer(x: Any) -> Any:
    return operator.index(x) if since(12) else whole(x)
