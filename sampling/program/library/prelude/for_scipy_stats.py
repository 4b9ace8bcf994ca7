"""The methods of SciPy's laws, each for one point, from the standard law, `loc` and `scale`."""

from __future__ import annotations

from typing import Any

import numpy as np

from sampling.program.library.natives.drawing import exactly, exclude, placed, reject, whole
from sampling.program.library.natives.for_scipy import quantile, unknown

__all__: list[str] = []


class Frozen:
    pass


def rvs(law: Any, loc: Any, scale: Any, generator: Any) -> Any:
    for bad in (*law.faults, scale < 0):
        reject(bad, "Domain error in arguments")
    return placed(law.rvs(generator), loc, scale)


def whole_rvs(law: Any, loc: Any, scale: Any, generator: Any) -> Any:
    return rvs(law, whole(loc), scale, generator)


def pdf(law: Any, loc: Any, scale: Any, x: Any) -> Any:
    z = _standard(law, loc, scale, x)
    if (law.low is not None and z < law.low) or (law.high is not None and z > law.high):
        return 0.0
    return law.pdf(z) if exactly(scale, 1) else law.pdf(z) / scale


def pmf(law: Any, loc: Any, scale: Any, k: Any) -> Any:
    z = _standard(law, loc, scale, k)
    return pdf(law, 0, 1, z) if z == np.floor(z) else 0.0


def logpdf(law: Any, loc: Any, scale: Any, x: Any) -> Any:
    return _log(pdf(law, loc, scale, x))


def logpmf(law: Any, loc: Any, scale: Any, k: Any) -> Any:
    return _log(pmf(law, loc, scale, k))


def cdf(law: Any, loc: Any, scale: Any, x: Any) -> Any:
    z = _standard(law, loc, scale, x)
    if law.low is not None and z < law.low:
        return 0.0
    return 1.0 if law.high is not None and z >= law.high else _known(law.cdf)(z)


def sf(law: Any, loc: Any, scale: Any, x: Any) -> Any:
    return 1 - cdf(law, loc, scale, x)


def ppf(law: Any, loc: Any, scale: Any, q: Any) -> Any:
    _require(law, scale)
    if law.ppf and not law.is_normal:  # the others check `q` without using its value
        exclude(q < 0, "a quantile at a number below 0")
        exclude(q > 1, "a quantile at a number above 1")
    return placed(law.ppf(q) if law.ppf else quantile(law.rvs, q), loc, scale)


def isf(law: Any, loc: Any, scale: Any, q: Any) -> Any:
    return ppf(law, loc, scale, 1 - q)


def mean(law: Any, loc: Any, scale: Any) -> Any:
    _require(law, scale)
    return placed(_known(law.moments)()[0], loc, scale)


def var(law: Any, loc: Any, scale: Any) -> Any:
    _require(law, scale)
    return placed(_known(law.moments)()[1], 0, scale * scale)


def std(law: Any, loc: Any, scale: Any) -> Any:
    return np.sqrt(var(law, loc, scale))


def _require(law: Any, scale: Any) -> None:
    for bad in (*law.faults, scale <= 0):
        exclude(bad, "a law of SciPy's with parameters that are out of range")


def _standard(law: Any, loc: Any, scale: Any, x: Any) -> Any:
    _require(law, scale)
    x = x if exactly(loc, 0) else x - loc
    return x if exactly(scale, 1) else x / scale


def _known(formula: Any) -> Any:
    return formula or unknown("a function of a law of SciPy's that has no formula here")


def _log(density: Any) -> Any:
    return -np.inf if exactly(density, 0) else np.log(density)
