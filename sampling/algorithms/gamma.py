"""Samplers of the gamma law."""

from math import e, exp, log

from numpy.random import Generator

from sampling.sampler import sampler


@sampler(
    law="gamma(shape, scale=1/rate)",
    where="0 < shape < 1, rate > 0",
    acceptance="e*gamma(shape + 1)/(shape + e)",
    examples=[{"shape": 0.5, "rate": 1}, {"shape": 0.02, "rate": 3}, {"shape": 0.99, "rate": 0.2}],
)
def gamma_ahrens_dieter(rng: Generator, shape: float, rate: float = 1) -> float:
    """A gamma with 0 < shape < 1, by rejection from a power on (0, 1) and an exponential tail.

    The density is proportional to x**(shape - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: gamma_ahrens_dieter.sample(1000, shape=0.5, rng=0)
    """
    b = (shape + e) / e
    while True:
        u = rng.random()  # chooses the piece, and then the point within it
        v = rng.random()
        if b * u <= 1:
            y = (b * u) ** (1 / shape)
            if v <= exp(-y):
                return y / rate
        else:
            y = -log(b * (1 - u) / shape)
            if v <= y ** (shape - 1):
                return y / rate


@sampler(
    law="gamma(shape, scale=1/rate)",
    where="shape > 1, rate > 0",
    acceptance="gamma(shape)*exp(shape - 1)/shape**shape",
    examples=[{"shape": 2.5, "rate": 1}, {"shape": 1.01, "rate": 3}, {"shape": 30, "rate": 0.2}],
)
def gamma_fishman(rng: Generator, shape: float, rate: float = 1) -> float:
    """A gamma with shape > 1, by rejection from the exponential that has the same mean.

    The density is proportional to x**(shape - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: gamma_fishman.sample(1000, shape=2.5, rng=0)
    """
    while True:
        e1 = -log(rng.random())
        e2 = -log(rng.random())
        if e2 >= (shape - 1) * (e1 - log(e1) - 1):
            return shape * e1 / rate
