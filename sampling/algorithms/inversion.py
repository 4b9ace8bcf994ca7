"""Samplers that put one uniform through a quantile function, or through one of two."""

from math import log, pi, tan

from numpy import exp, sign
from numpy.random import Generator

from sampling.sampler import sampler

_SCALES = (1e-100, 1e100)
_LOCATED = {"loc": (-1e100, 1e100), "scale": _SCALES}
_SHAPED = {"shape": (1e-100, 1e12), "scale": _SCALES}
_PLACES = [{"loc": -3, "scale": 0.5}, {"loc": 0, "scale": 1e-100}, {"loc": 1e100, "scale": 1e100}]
_SHAPES = [
    {"shape": 1.5, "scale": 2},
    {"shape": 0.02, "scale": 1e-100},
    {"shape": 1e6, "scale": 1e100},
]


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


@sampler(law="cauchy(loc, scale)", where="scale > 0", ranges=_LOCATED, examples=_PLACES)
def cauchy_inversion(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A Cauchy, by inversion: the tangent of a uniform angle.

    The density is proportional to 1 / (1 + ((x - loc) / scale)**2), for scale > 0.
    Example: cauchy_inversion.sample(1000, loc=10, scale=2, rng=0)
    Tails: up to 2e15 * scale from loc.
    """
    return loc + scale * tan(pi * uniform(rng, -1 / 2, 1 / 2))


@sampler(law="laplace(loc, scale)", where="scale > 0", ranges=_LOCATED, examples=_PLACES)
def laplace_inversion(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A Laplace, by inverting the half of its CDF in which the uniform falls.

    The density is proportional to exp(-abs(x - loc) / scale), for scale > 0.
    Example: laplace_inversion.sample(1000, loc=10, scale=2, rng=0)
    Tails: up to 36 * scale from loc.
    """
    u = rng.random()
    if u < 1 / 2:
        return loc + scale * log(2 * u)
    return loc - scale * log(2 * (1 - u))


@sampler(law="laplace(loc, scale)", where="scale > 0", ranges=_LOCATED, examples=_PLACES)
def laplace_sign(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A Laplace, by inversion, with one formula for both halves of the CDF.

    The density is proportional to exp(-abs(x - loc) / scale), for scale > 0.
    Example: laplace_sign.sample(1000, loc=10, scale=2, rng=0)
    Tails: up to 36 * scale from loc.
    """
    v = rng.random() - 1 / 2
    return loc - scale * sign(v) * log(1 - 2 * abs(v))


@sampler(law="laplace(loc, scale)", where="scale > 0", ranges=_LOCATED, examples=_PLACES)
def laplace_composition(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A Laplace, as an exponential that a fair coin sends to the left or to the right.

    The density is proportional to exp(-abs(x - loc) / scale), for scale > 0.
    Example: laplace_composition.sample(1000, loc=10, scale=2, rng=0)
    Tails: up to 36.7 * scale from loc.
    """
    u = rng.random()
    y = -scale * log(rng.random())
    return loc - y if u <= 1 / 2 else loc + y


@sampler(
    law="weibull_min(shape, scale=scale)",
    where="shape > 0, scale > 0",
    ranges=_SHAPED,
    examples=_SHAPES,
)
def weibull(rng: Generator, shape: float, scale: float = 1) -> float:
    """A Weibull, by inversion: scale * (-log u)**(1 / shape).

    The chance of a value above x > 0 is exp(-(x / scale)**shape), for shape > 0 and scale > 0.
    Example: weibull.sample(1000, shape=1.5, scale=2, rng=0)
    Tails: (x / scale)**shape runs from 1.1e-16 to 36.7. At small shapes x may round to 0 or inf.
    """
    # The whole power could overflow or underflow where its product with the scale does not.
    root = exp(log(-log(rng.random())) / (2 * shape))
    return scale * root * root


@sampler(
    law="pareto(shape, scale=scale)", where="shape > 0, scale > 0", ranges=_SHAPED, examples=_SHAPES
)
def pareto(rng: Generator, shape: float, scale: float = 1) -> float:
    """A Pareto, by inversion: scale / u**(1 / shape).

    The chance of a value above x > scale is (scale / x)**shape, for shape > 0 and scale > 0.
    Example: pareto.sample(1000, shape=3, scale=2, rng=0)
    Tails: (x / scale)**shape runs up to 9e15. At small shapes x may round to inf.
    """
    # The whole power could overflow where its product with the scale does not.
    root = exp(-log(rng.random()) / (2 * shape))
    return scale * root * root
