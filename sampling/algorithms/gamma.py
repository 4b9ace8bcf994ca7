"""Samplers of the gamma law."""

from math import e, exp, expm1, log, sqrt

from numpy.random import Generator

from sampling.algorithms.normal import normal_box_muller
from sampling.sampler import sampler

_RATES = (1e-100, 1e100)


@sampler(
    law="gamma(shape, scale=1/rate)",
    where="0 < shape < 1, rate > 0",
    acceptance="e*gamma(shape + 1)/(shape + e)",
    ranges={"shape": (1e-100, 1), "rate": _RATES},
    examples=[
        {"shape": 0.5, "rate": 1},
        {"shape": 0.02, "rate": 1e-100},
        {"shape": 0.99, "rate": 1e100},
    ],
)
def gamma_ahrens_dieter(rng: Generator, shape: float, rate: float = 1) -> float:
    """A gamma with 0 < shape < 1, by rejection from a power on (0, 1) and an exponential tail.

    The density is proportional to x**(shape - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: gamma_ahrens_dieter.sample(1000, shape=0.5, rng=0)
    Tails: rate * x lies between 2**(-53 / shape) and 37. A value below the least float is 0.
    """
    b = (shape + e) / e
    while True:
        u = rng.random()  # chooses the piece, and then the point within it
        v = rng.random()
        if b * u <= 1:
            log_y = log(b * u) / shape  # y itself may underflow where y / rate does not
            if v <= exp(-exp(log_y)):
                return exp(log_y - log(rate))
        else:
            y = -log(b * (1 - u) / shape)
            if v <= y ** (shape - 1):
                return y / rate


@sampler(
    law="gamma(shape, scale=1/rate)",
    where="shape > 1, rate > 0",
    acceptance="gamma(shape)*exp(shape - 1)/shape**shape",
    ranges={"shape": (1, 1e12), "rate": _RATES},
    better="gamma",
    examples=[
        {"shape": 2.5, "rate": 1},
        {"shape": 1.01, "rate": 1e100},
        {"shape": 30, "rate": 1e-100},
    ],
)
def gamma_fishman(rng: Generator, shape: float, rate: float = 1) -> float:
    """A gamma with shape > 1, by rejection from the exponential that has the same mean.

    The density is proportional to x**(shape - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: gamma_fishman.sample(1000, shape=2.5, rng=0)
    Tails: e1 lies between 1e-16 and 37, and is never kept where its chance is below 2**-53.
    """
    while True:
        e1 = -log(rng.random())
        e2 = -log(rng.random())
        if e2 >= (shape - 1) * (e1 - 1 - log(e1)):  # e1 - 1 first: it is exact near e1 = 1
            return shape * e1 / rate


@sampler(
    law="gamma(shape, scale=1/rate)",
    where="shape >= 1, rate > 0",
    acceptance="sqrt(2*shape - 1)*gamma(shape)*exp(shape)/(4*shape**shape)",
    ranges={"shape": (1, 1e12), "rate": _RATES},
    examples=[
        {"shape": 2.5, "rate": 1},
        {"shape": 1, "rate": 1e100},
        {"shape": 1e12, "rate": 1e-100},
    ],
)
def gamma_cheng(rng: Generator, shape: float, rate: float = 1) -> float:
    """A gamma with shape >= 1, by rejection from a log-logistic that narrows as the shape grows.

    The density is proportional to x**(shape - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: gamma_cheng.sample(1000, shape=2.5, rng=0)
    Tails: t lies within ±37 / k, and is never kept where its chance is below 2**-53.
    """
    k = sqrt(2 * shape - 1)
    while True:
        u = rng.random()
        v = rng.random()
        t = log(u / (1 - u)) / k
        # Multiplied out, the right side has terms as large as the shape, which cancel.
        if log(4 * u * (1 - u) * v) <= shape * (t - expm1(t)):
            return shape * exp(t) / rate


@sampler(
    law="gamma(shape, scale=1/rate)",
    where="shape > 1/3, rate > 0",
    acceptance="gamma(shape)*exp(shape - 1/3)*(shape - 1/3)**(1/2 - shape)/sqrt(2*pi)",
    ranges={"shape": (1 / 3, 1e12), "rate": _RATES},
    examples=[
        {"shape": 2.5, "rate": 1},
        {"shape": 0.34, "rate": 1e100},
        {"shape": 1e12, "rate": 1e-100},
    ],
)
def gamma_marsaglia_tsang(rng: Generator, shape: float, rate: float = 1) -> float:
    """A gamma with shape > 1/3, as the cube of a normal that is thinned a little by rejection.

    The density is proportional to x**(shape - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: gamma_marsaglia_tsang.sample(1000, shape=2.5, rng=0)
    Tails: the normal z ends at ±8.57, so rate * x lies within d * (1 ± 8.57 * c)**3.
    """
    d = shape - 1 / 3
    c = 1 / (3 * sqrt(d))
    while True:
        z = normal_box_muller(rng)[0]
        u = rng.random()
        y = 1 + c * z
        v = y * y * y
        # 1 - v is exact near v = 1. Multiplied out, terms as large as the shape would cancel.
        if y > 0 and log(u) < z * z / 2 + d * (1 - v + log(v)):
            return d * v / rate


@sampler(
    law="loggamma(shape)",
    where="shape > 0",
    ranges={"shape": (1e-100, 1e12)},
    examples=[{"shape": 0.3}, {"shape": 1e-3}, {"shape": 40}],
)
def _log_gamma(rng: Generator, shape: float) -> float:
    """The logarithm of a gamma with rate 1, which is finite where the gamma itself underflows.

    A gamma with shape + 1, times a uniform to the power 1/shape, is a gamma with this shape.
    Tails: the lower one ends near -37 / shape, and the upper one with the normal's, at z = 8.57.
    """
    g = gamma_marsaglia_tsang(rng, shape + 1)
    u = rng.random()
    return log(g) + log(u) / shape


@sampler(
    law="gamma(shape, scale=1/rate)",
    where="shape > 0, rate > 0",
    ranges={"shape": (1e-100, 1e12), "rate": _RATES},
    examples=[
        {"shape": 2.5, "rate": 1},
        {"shape": 0.3, "rate": 1e100},
        {"shape": 0.02, "rate": 1e-100},
        {"shape": 1e12, "rate": 3},
    ],
)
def gamma(rng: Generator, shape: float, rate: float = 1) -> float:
    """A gamma with any shape, by Marsaglia and Tsang's method, boosted below shape 1/2.

    The density is proportional to x**(shape - 1) * exp(-rate * x) on x > 0, for rate > 0.
    Example: gamma.sample(1000, shape=0.3, rate=2, rng=0)
    Tails: those of gamma_marsaglia_tsang, which the boost extends by a factor of 2**(-53 / shape).
    """
    if shape >= 1 / 2:
        return gamma_marsaglia_tsang(rng, shape, rate)
    # Divide in logarithms: a value that underflows at rate 1 may be a float at a small rate.
    return exp(_log_gamma(rng, shape) - log(rate))
