"""Samplers of the laws that are built from normals, or from the direction of a pair of them."""

from math import log, pi, sqrt, tan

from numpy import exp  # it gives inf where math's raises
from numpy.random import Generator

from sampling.algorithms.exponential import erlang
from sampling.algorithms.gamma import _log_gamma, gamma
from sampling.algorithms.normal import EXAMPLES, RANGES, normal_box_muller
from sampling.sampler import sampler

_DEGREES = (1e-100, 1e12)


def _standard_normal(rng: Generator) -> float:
    return normal_box_muller(rng)[0]


@sampler(
    law="lognorm(sigma, scale=exp(mu))",
    where="sigma > 0",
    ranges={"mu": (-1e100, 1e100), "sigma": (1e-100, 1e100)},
    examples=[
        {"mu": 0, "sigma": 1},
        {"mu": 2, "sigma": 1e-6},
        {"mu": -600, "sigma": 10},
        {"mu": 0, "sigma": 100},
    ],
)
def lognormal(rng: Generator, mu: float = 0, sigma: float = 1) -> float:
    """A lognormal: e to the power of a normal with mean mu and standard deviation sigma.

    The density is proportional to exp(-((log(x) - mu) / sigma)**2 / 2) / x on x > 0, for sigma > 0.
    Example: lognormal.sample(1000, mu=1, sigma=0.5, rng=0)
    Tails: the logarithm ends 8.57 sigma from mu. Below -745 the value is 0, and above 710 inf.
    """
    z = _standard_normal(rng)
    return exp(mu + sigma * z)


@sampler(
    law="chi2(df)",
    where="df integer, df >= 1",
    ranges={"df": (1, 1e12)},
    better="gamma",
    examples=[{"df": 1}, {"df": 4}, {"df": 15}],
)
def chi2_normals(rng: Generator, df: int) -> float:
    """A chi-square, by its definition: the sum of the squares of df independent normals.

    The density is proportional to x**(df / 2 - 1) * exp(-x / 2) on x > 0.
    Example: chi2_normals.sample(1000, df=3, rng=0)
    Tails: each square is at most 73.5, and the sum is never 0.
    """
    return sum(_standard_normal(rng) ** 2 for _ in range(df))


@sampler(
    law="chi2(df)",
    where="df even, df >= 2",
    ranges={"df": (2, 1e12)},
    better="gamma",
    examples=[{"df": 2}, {"df": 6}, {"df": 40}],
)
def chi2_even(rng: Generator, df: int) -> float:
    """A chi-square with even df, as an Erlang: two squared normals add up to an exponential.

    The density is proportional to x**(df / 2 - 1) * exp(-x / 2) on x > 0.
    Example: chi2_even.sample(1000, df=4, rng=0)
    Tails: from 1.1e-16 * df to 36.7 * df.
    """
    return erlang(rng, df // 2, 1 / 2)


@sampler(
    law="chi2(df)",
    where="df odd, df >= 1",
    ranges={"df": (1, 1e12)},
    better="gamma",
    examples=[{"df": 1}, {"df": 3}, {"df": 41}],
)
def chi2_odd(rng: Generator, df: int) -> float:
    """A chi-square with odd df: one squared normal, and an independent Erlang for all the others.

    The density is proportional to x**(df / 2 - 1) * exp(-x / 2) on x > 0.
    Example: chi2_odd.sample(1000, df=5, rng=0)
    Tails: it is never 0, and ends at 36.7 * (df + 1).
    """
    z = _standard_normal(rng)
    if df == 1:
        return z**2
    return z**2 + erlang(rng, (df - 1) // 2, 1 / 2)


@sampler(
    law="t(df)",
    where="df > 0",
    ranges={"df": _DEGREES},
    examples=[{"df": 5}, {"df": 0.7}, {"df": 0.1}, {"df": 1e12}],
)
def student_t(rng: Generator, df: float) -> float:
    """Student's t: a normal over the root of an independent chi-square that is divided by its df.

    The density is proportional to (1 + x**2 / df)**(-(df + 1) / 2), for any real df > 0.
    Example: student_t.sample(1000, df=5, rng=0)
    Tails: they end at 8.57 for a huge df. inf is a true value rounded, and needs a df below 0.06.
    """
    z = _standard_normal(rng)
    half = df / 2  # a chi-square over its df is a gamma with this for its shape and its rate
    if df >= 1:
        return z / sqrt(gamma(rng, half, half))
    # Here the gamma can underflow, so take its logarithm. One over its root can still overflow
    # where a small z would bring the value back, so multiply by that in two steps.
    r = exp((log(half) - _log_gamma(rng, half)) / 4)
    return z * r * r


@sampler(
    law="f(dfn, dfd)",
    where="dfn > 0, dfd > 0",
    ranges={"dfn": _DEGREES, "dfd": _DEGREES},
    examples=[
        {"dfn": 5, "dfd": 12},
        {"dfn": 0.1, "dfd": 0.1},
        {"dfn": 1, "dfd": 1e12},
        {"dfn": 1e6, "dfd": 0.5},
    ],
)
def snedecor_f(rng: Generator, dfn: float, dfd: float) -> float:
    """Snedecor's F: the ratio of two independent chi-squares, each divided by its df.

    The density is proportional to x**(dfn / 2 - 1) * (dfd + dfn * x)**(-(dfn + dfd) / 2) on x > 0.
    Example: snedecor_f.sample(1000, dfn=5, dfd=12, rng=0)
    Tails: 0 and inf are true values rounded, and need a df below 0.2.
    """
    # A chi-square is twice a gamma. Two gammas can underflow to 0/0, and their logarithms cannot.
    y1 = _log_gamma(rng, dfn / 2)
    y2 = _log_gamma(rng, dfd / 2)
    return exp(y1 - y2 + log(dfd / dfn))


@sampler(
    law="cauchy(loc, scale)", where="scale > 0", acceptance="pi/4", ranges=RANGES, examples=EXAMPLES
)
def cauchy_disc(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A Cauchy, as the ratio of the coordinates of a uniform point of the disc.

    The density is proportional to 1 / (1 + ((x - loc) / scale)**2), for scale > 0.
    Example: cauchy_disc.sample(1000, loc=10, scale=2, rng=0)
    Tails: they end 4.5e15 scales from loc.
    """
    while True:
        v1 = 2 * rng.random() - 1
        v2 = 2 * rng.random() - 1
        if v1**2 + v2**2 <= 1:
            return loc + scale * v1 / v2


@sampler(law="cauchy(loc, scale)", where="scale > 0", ranges=RANGES, examples=EXAMPLES)
def cauchy_angle(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A Cauchy, as the slope of a uniform direction. A radius would cancel, so none is drawn.

    The density is proportional to 1 / (1 + ((x - loc) / scale)**2), for scale > 0.
    Example: cauchy_angle.sample(1000, loc=10, scale=2, rng=0)
    Tails: they end about 1e15 scales from loc.
    """
    angle = 2 * pi * rng.random()
    return loc + scale * tan(angle)
