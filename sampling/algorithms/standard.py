"""A generator's other laws, from uniforms alone. The compiled engine reads them from this text."""

from math import exp

from numpy.random import Generator

from sampling.algorithms.exponential import exponential
from sampling.algorithms.gamma import _log_gamma, gamma
from sampling.algorithms.normal import normal_box_muller


def _norm(rng: Generator) -> float:
    return normal_box_muller(rng)[0]


def _expon(rng: Generator) -> float:
    return exponential(rng)


def _gamma(rng: Generator, shape: float) -> float:
    if 0 < shape < 1e290:
        return gamma(rng, shape)
    return shape  # as NumPy does at 0, at infinity and at NaN


def _chi2(rng: Generator, df: float) -> float:
    return 2 * _gamma(rng, df / 2)


def _beta(rng: Generator, a: float, b: float) -> float:
    if a >= 1 and b >= 1:
        x = _gamma(rng, a)
        return x / (x + _gamma(rng, b))
    if a + b < 1e290:
        return 1 / (1 + exp(_log_gamma(rng, b) - _log_gamma(rng, a)))
    return a / (a + b)
