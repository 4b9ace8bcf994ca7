"""Samplers of the exponential law."""

# `[0] + ... + [1]` reads better to a student than unpacking does.
# ruff: noqa: RUF005

from math import e, log

from numpy.random import Generator

from sampling import arrays
from sampling.sampler import sampler


@sampler(
    law="expon(scale=1/rate)",
    where="rate > 0",
    ranges={"rate": (1e-100, 1e100)},
    examples=[{"rate": 1}, {"rate": 2.5}, {"rate": 1e-100}, {"rate": 1e100}],
)
def exponential(rng: Generator, rate: float = 1) -> float:
    """An exponential, by inversion.

    The density is rate * exp(-rate * x) on x > 0, for rate > 0.
    Example: exponential.sample(1000, rate=2, rng=0)
    Tails: from 1.1e-16 / rate to 36.7 / rate.
    """
    return -log(rng.random()) / rate


@sampler(
    law="gamma(n, scale=1/rate)",
    where="n integer, n >= 1, rate > 0",
    ranges={"n": (1, 1e12), "rate": (1e-100, 1e100)},
    better="gamma",
    examples=[{"n": 3, "rate": 2.5}, {"n": 1, "rate": 1e-100}, {"n": 20, "rate": 1e100}],
)
def erlang(rng: Generator, n: int, rate: float = 1) -> float:
    """An Erlang, as the sum of n independent exponentials.

    The density is proportional to x**(n - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: erlang.sample(1000, n=3, rate=2, rng=0)
    Tails: from 1.1e-16 * n / rate to 36.7 * n / rate.
    """
    # The logarithm of one product would be cheaper, but some 745 uniforms multiply to 0.
    return sum(exponential(rng) for _ in range(n)) / rate


@sampler(
    law="expon(scale=1/rate)",
    where="n integer, n >= 1, rate > 0",
    copies="n",
    kind=arrays.with_arrays(arrays.spacings),
    ranges={"rate": (1e-100, 1e100)},
    examples=[
        {"n": 2, "rate": 1},
        {"n": 5, "rate": 2.5},
        {"n": 1, "rate": 1e-100},
        {"n": 3, "rate": 1e100},
    ],
)
def exponential_spacings(rng: Generator, n: int, rate: float = 1) -> list[float]:
    """n independent exponentials: draw their total, then cut it at n - 1 uniform points.

    Each has density rate * exp(-rate * x) on x > 0, for rate > 0.
    Example: exponential_spacings.sample(1000, n=3, rate=2, rng=0)
    Tails: up to 36.7 * n / rate. A given two cuts coincide, and give 0, with chance 2.2e-16.
    """
    total = -sum(log(rng.random()) for _ in range(n)) / rate
    cuts = [0] + sorted(rng.random() for _ in range(n - 1)) + [1]
    return [total * (cuts[i + 1] - cuts[i]) for i in range(n)]


@sampler(
    law="expon(scale=1/rate)",
    where="rate > 0",
    acceptance="e/4",
    ranges={"rate": (1e-100, 1e100)},
    examples=[{"rate": 1}, {"rate": 2.5}, {"rate": 1e-100}, {"rate": 1e100}],
)
def exponential_ratio(rng: Generator, rate: float = 1) -> float:
    """An exponential, as the slope v/u of a uniform point under the curve v = -2u log u.

    The density is rate * exp(-rate * x) on x > 0, for rate > 0.
    Example: exponential_ratio.sample(1000, rate=2, rng=0)
    Tails: from 8.2e-17 / rate to about 73 / rate.
    """
    while True:
        u = rng.random()
        v = 2 / e * rng.random()
        if v <= -2 * u * log(u):
            return v / u / rate
