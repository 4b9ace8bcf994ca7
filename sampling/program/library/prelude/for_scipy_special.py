"""`scipy.special`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

import sampling.program.library.prelude.for_scipy_stats_laws as laws
from sampling.program.library.natives.drawing import exclude
from sampling.program.library.natives.for_scipy import elementwise, normal_quantile, special

__all__ = [
    "beta",
    "betaln",
    "cbrt",
    "comb",
    "erf",
    "erfc",
    "erfcinv",
    "erfinv",
    "expit",
    "expm1",
    "factorial",
    "gamma",
    "gammaln",
    "log1p",
    "logit",
    "ndtr",
    "ndtri",
    "xlogy",
]


def gamma(z: Any, /) -> Any:
    return elementwise("gamma", lambda z: special("gamma", z), z)


def gammaln(x: Any, /) -> Any:
    return elementwise("gammaln", lambda x: special("lgamma", x), x)


def beta(a: Any, b: Any, /) -> Any:
    return elementwise("beta", _beta, a, b)


def betaln(a: Any, b: Any, /) -> Any:
    return elementwise("betaln", lambda a, b: np.log(_beta(a, b)), a, b)


def erf(z: Any, /) -> Any:
    return elementwise("erf", lambda z: special("erf", z), z)


def erfc(x: Any, /) -> Any:
    return elementwise("erfc", lambda x: special("erfc", x), x)


def ndtr(x: Any, /) -> Any:
    return elementwise("ndtr", laws.phi, x)


def ndtri(y: Any, /) -> Any:
    return elementwise("ndtri", normal_quantile, y)


def erfinv(y: Any, /) -> Any:
    return elementwise("erfinv", lambda y: normal_quantile((y + 1) / 2) / math.sqrt(2), y)


def erfcinv(y: Any, /) -> Any:
    return elementwise("erfcinv", lambda y: -normal_quantile(y / 2) / math.sqrt(2), y)


def expit(x: Any, /) -> Any:
    return elementwise("expit", lambda x: 1 / (1 + np.exp(-x)), x)


def logit(x: Any, /) -> Any:
    return elementwise("logit", lambda x: np.log(x / (1 - x)), x)


def xlogy(x: Any, y: Any, /) -> Any:
    return elementwise("xlogy", lambda x, y: 0.0 if x == 0 else x * np.log(y), x, y)


def log1p(x: Any, /) -> Any:
    return elementwise("log1p", np.log1p, x)


def expm1(x: Any, /) -> Any:
    return elementwise("expm1", np.expm1, x)


def cbrt(x: Any, /) -> Any:
    return elementwise("cbrt", np.cbrt, x)


def factorial(n: Any, exact: Any = False) -> Any:
    if exact:
        exclude(not isinstance(n, (int, np.integer)), "an exact `factorial` of anything but an int")
        return 0 if n < 0 else math.factorial(n)
    return elementwise("factorial", lambda n: 0.0 if n < 0 else special("gamma", n + 1), n)


def comb(N: Any, k: Any, *, exact: Any = False) -> Any:
    if exact:
        exclude(not isinstance(N + k, (int, np.integer)), "an exact `comb` of anything but ints")
        return 0 if N < 0 or k < 0 else math.comb(N, k)
    return elementwise("comb", lambda n, k: 0.0 if k < 0 or k > n else laws.ways(n, k), N, k)


def _beta(a: Any, b: Any) -> Any:
    exclude(a <= 0, "the beta function of a number that is not positive")
    exclude(b <= 0, "the beta function of a number that is not positive")
    return laws.complete_beta(a, b)
