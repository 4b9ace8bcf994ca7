"""Samplers that count the successes in independent trials."""

from numpy.random import Generator

from sampling.sampler import sampler


@sampler(
    law="bernoulli(p)",
    where="0 <= p <= 1",
    ranges={"p": (0, 1)},
    examples=[{"p": 0.3}, {"p": 0}, {"p": 1}, {"p": 0.9999}],
)
def bernoulli(rng: Generator, p: float) -> int:
    """1 with probability p, and otherwise 0.

    Example: bernoulli.sample(1000, p=0.3, rng=0)
    Tails: p is in effect rounded to a multiple of 2.2e-16, so below 1.1e-16 it acts as 0.
    """
    return 1 if rng.random() < p else 0


@sampler(
    law="binom(n, p)",
    where="n integer, n >= 0, 0 <= p <= 1",
    ranges={"n": (0, 1e12), "p": (0, 1)},
    examples=[{"n": 10, "p": 0.3}, {"n": 1, "p": 0}, {"n": 5, "p": 1}, {"n": 40, "p": 0.001}],
)
def binomial(rng: Generator, n: int, p: float) -> int:
    """The number of successes in n independent trials, each with probability p.

    The probability of k is comb(n, k) * p**k * (1 - p)**(n - k), for k from 0 to n.
    Example: binomial.sample(1000, n=10, p=0.3, rng=0)
    Tails: p is in effect rounded to a multiple of 2.2e-16, so below 1.1e-16 it acts as 0.
    """
    successes = 0
    for _ in range(n):
        successes += bernoulli(rng, p)
    return successes
