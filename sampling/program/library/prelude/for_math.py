"""The functions of `math` that are made of others."""

import math
from typing import Any

__all__ = ["degrees", "dist", "exp2", "fmod", "isclose", "ldexp", "modf", "radians"]


def degrees(x: Any, /) -> Any:
    return float(x) * (180 / math.pi)


def radians(x: Any, /) -> Any:
    return float(x) * (math.pi / 180)


def exp2(x: Any, /) -> Any:
    return math.pow(2, x)


def ldexp(x: Any, i: Any, /) -> Any:
    return float(x) * 2.0 ** (i >> 0)


def fmod(x: Any, y: Any, /) -> Any:
    if y == 0:
        raise ValueError("math domain error")
    size = math.fabs(x) % math.fabs(y)
    return -size if x < 0 else size


def modf(x: Any, /) -> Any:
    whole = float(math.trunc(x))
    return float(x) - whole, whole


def dist(p: Any, q: Any, /) -> Any:
    return math.hypot(*[a - b for a, b in zip(p, q, strict=True)])


def isclose(a: Any, b: Any, *, rel_tol: Any = 1e-09, abs_tol: Any = 0.0) -> Any:
    if rel_tol < 0 or abs_tol < 0:
        raise ValueError("tolerances must be non-negative")
    if not (math.isfinite(a) and math.isfinite(b)):
        return bool(a == b)
    gap = math.fabs(b - a)
    return bool(gap <= rel_tol * max(math.fabs(a), math.fabs(b)) or gap <= abs_tol)
