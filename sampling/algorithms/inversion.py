"""Samplers that put one uniform through a quantile function."""

from numpy.random import Generator

from sampling.sampler import sampler


@sampler(
    law="uniform(low, high - low)",
    where="low < high",
    ranges={"low": (-1e100, 1e100), "high": (-1e100, 1e100)},
    examples=[{"low": -2, "high": 5}, {"low": -1e100, "high": 1e100}, {"low": 0, "high": 1e-100}],
)
def uniform(rng: Generator, low: float = 0, high: float = 1) -> float:
    """A uniform between low and high, by stretching and shifting one between 0 and 1.

    The density is 1 / (high - low) on low < x < high.
    Example: uniform.sample(1000, low=-2, high=5, rng=0)
    Tails: values lie 2.2e-16 * (high - low) apart, and one may be rounded to an end.
    """
    return low + (high - low) * rng.random()
