"""Two samplers that only come near to their targets. Each declares the law that it does follow."""

from math import floor, sqrt

from numpy.random import Generator

from sampling.algorithms.exponential import erlang
from sampling.sampler import sampler


@sampler(
    law="erlang_mixture(floor(shape), shape - floor(shape), scale=1/rate)",
    approximates="gamma(shape, scale=1/rate)",
    where="shape >= 1, rate > 0",
    ranges={"shape": (1, 1e12), "rate": (1e-100, 1e100)},
    better="gamma",
    examples=[
        {"shape": 1.5, "rate": 2.5},
        {"shape": 1, "rate": 1e-100},
        {"shape": 7.9, "rate": 1e100},
    ],
)
def gamma_erlang_mixture(rng: Generator, shape: float, rate: float = 1) -> float:
    """Roughly a gamma: an Erlang whose shape is one of the two whole numbers around `shape`.

    With n = floor(shape) and r = shape - n, the density is 1 - r times that of Erlang(n) plus r
    times that of Erlang(n + 1). The mean is the gamma's. The variance is r * (1 - r) / rate**2 too
    large, and at shape 1.5 the CDF is off by up to 0.045.
    Example: gamma_erlang_mixture.sample(1000, shape=1.5, rate=2, rng=0)
    Tails: from 1.1e-16 * n / rate to 36.7 * (n + 1) / rate.
    """
    n = floor(shape)
    if rng.random() > shape - n:
        return erlang(rng, n, rate)
    return erlang(rng, n + 1, rate)


@sampler(
    law="irwinhall(n, loc=-sqrt(3*n), scale=sqrt(12/n))",
    approximates="norm()",
    where="n integer, n >= 1",
    ranges={"n": (1, 1e12)},
    better="normal_polar",
    examples=[{"n": 12}, {"n": 1}, {"n": 48}],
)
def normal_clt(rng: Generator, n: int = 12) -> float:
    """Roughly a standard normal: the sum of n uniforms, brought to mean 0 and variance 1.

    The density is Irwin and Hall's, made of n polynomials. The kurtosis is 3 - 6 / (5 * n) and not
    3, and at n = 12 the CDF is off by up to 0.0023.
    Example: normal_clt.sample(1000, n=12, rng=0)
    Tails: they end at ±sqrt(3 * n), which is ±6 for n = 12, and are too thin well before that.
    """
    total = sum(rng.random() for _ in range(n))
    return (total - n / 2) / sqrt(n / 12)
