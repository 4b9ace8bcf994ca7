"""Samplers of the beta law."""

from math import exp, expm1, log

from numpy.random import Generator

from sampling.algorithms.gamma import _log_gamma, gamma
from sampling.sampler import sampler

_SHAPES = (1e-100, 1e12)


@sampler(
    law="beta(1, beta)",
    where="beta > 0",
    ranges={"beta": _SHAPES},
    examples=[{"beta": 3}, {"beta": 0.3}, {"beta": 1e12}],
)
def beta_unit_alpha(rng: Generator, beta: float) -> float:
    """A beta whose first shape is 1, by inversion: 1 - u**(1 / beta).

    The density is beta * (1 - x)**(beta - 1) on 0 < x < 1, for beta > 0.
    Example: beta_unit_alpha.sample(1000, beta=3, rng=0)
    Tails: (1 - x)**beta runs from 1.1e-16 to 1 - 1.1e-16. At small shapes x may round to 1.
    """
    # At a large shape the power is nearly 1, and to subtract it would lose most digits.
    return -expm1(log(rng.random()) / beta)


@sampler(
    law="beta(alpha, 1)",
    where="alpha > 0",
    ranges={"alpha": _SHAPES},
    examples=[{"alpha": 3}, {"alpha": 0.02}, {"alpha": 1e6}],
)
def beta_unit_beta(rng: Generator, alpha: float) -> float:
    """A beta whose second shape is 1, by inversion.

    The density is alpha * x**(alpha - 1) on 0 < x < 1, for alpha > 0.
    Example: beta_unit_beta.sample(1000, alpha=3, rng=0)
    Tails: x**alpha runs from 1.1e-16 to 1 - 1.1e-16. At small shapes x may round to 0.
    """
    return rng.random() ** (1 / alpha)


def _share(log_odds: float) -> float:
    """x / (x + y), from log(x / y). The lesser share is found first, so that no digit is lost."""
    odds = exp(-abs(log_odds))
    lesser = odds / (1 + odds)
    return lesser if log_odds < 0 else 1 - lesser


@sampler(
    law="beta(alpha, beta)",
    where="alpha > 0, beta > 0",
    ranges={"alpha": _SHAPES, "beta": _SHAPES},
    examples=[
        {"alpha": 2, "beta": 3},
        {"alpha": 0.5, "beta": 0.5},
        {"alpha": 0.02, "beta": 1e12},
        {"alpha": 1e6, "beta": 1e6},
    ],
)
def beta_gamma_ratio(rng: Generator, alpha: float, beta: float) -> float:
    """A beta with any shapes, as one gamma's share in the sum of two.

    The density is proportional to x**(alpha - 1) * (1 - x)**(beta - 1) on 0 < x < 1.
    Example: beta_gamma_ratio.sample(1000, alpha=2, beta=3, rng=0)
    Tails: those of the two gammas. At small shapes x may round to 0 or 1.
    """
    if alpha >= 1 and beta >= 1:
        y1 = gamma(rng, alpha)
        y2 = gamma(rng, beta)
        return y1 / (y1 + y2)
    # At small shapes both gammas may underflow, and 0/0 is NaN. Their logarithms are finite.
    t1 = _log_gamma(rng, alpha)
    t2 = _log_gamma(rng, beta)
    return _share(t1 - t2)


@sampler(
    law="beta(alpha, beta)",
    where="alpha > 0, beta > 0",
    acceptance="gamma(alpha + 1)*gamma(beta + 1)/gamma(alpha + beta + 1)",
    ranges={"alpha": _SHAPES, "beta": _SHAPES},
    better="beta_gamma_ratio",
    examples=[
        {"alpha": 0.5, "beta": 0.5},
        {"alpha": 2, "beta": 1.5},
        {"alpha": 0.02, "beta": 1e12},
    ],
)
def beta_johnk(rng: Generator, alpha: float, beta: float) -> float:
    """A beta with small shapes, as the share of y1 = u1**(1 / alpha) in y1 + y2, if that is <= 1.

    The density is proportional to x**(alpha - 1) * (1 - x)**(beta - 1) on 0 < x < 1.
    Example: beta_johnk.sample(1000, alpha=0.5, beta=0.5, rng=0)
    Tails: y1**alpha and y2**beta go down to 1.1e-16. At small shapes x may round to 0 or 1.
    """
    while True:
        # At small shapes both powers may underflow, and 0/0 is NaN. Their logarithms are finite.
        t1 = log(rng.random()) / alpha  # log(y1)
        t2 = log(rng.random()) / beta  # log(y2)
        if exp(t1) <= -expm1(t2):  # y1 + y2 <= 1, with no digit of 1 - y2 lost
            return _share(t1 - t2)
