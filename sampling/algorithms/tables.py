"""Sampling from a finite table."""

from collections.abc import Sequence
from itertools import accumulate

from numpy.random import Generator

from sampling.sampler import sampler
from sampling.tables import TableSampler


@sampler(
    kind=TableSampler,
    law="each value in proportion to its weight",
    examples=[
        {"values": (3, 1, 2, 7), "weights": (1, 0, 2, 1)},
        {"values": (0.5, -0.25, 0.5, 9), "weights": (1e-100, 3e-100, 1e-100, 0)},
        {"values": (-1e100, 0, 1e-100, 1e100), "weights": (1e100, 1e-100, 1e97, 5e99)},
    ],
)
def discrete_inversion(rng: Generator, values: Sequence[float], weights: Sequence[float]) -> float:
    """One of the values, by inverting the running totals of their weights.

    values[k] has the probability weights[k] / sum(weights). The values may come in any order, and
    may repeat. No weight may be negative, and the largest must be from 1e-100 to 1e100.
    Example: discrete_inversion.sample(1000, values=[3, 1, 2], weights=[1, 0, 2], rng=0)
    Tails: probabilities are rounded to multiples of 2**-52, so a smaller one may never be drawn.
    """
    totals = list(accumulate(weights))
    target = rng.random() * totals[-1]
    # A weight of 0 repeats a total, so the target passes both or neither.
    passed = sum(total <= target for total in totals)
    return values[passed]
