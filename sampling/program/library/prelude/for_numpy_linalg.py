"""`numpy.linalg`."""

from __future__ import annotations

from typing import Any

import numpy as np

from sampling.program.library.arrays.making import counting
from sampling.program.library.natives.builtin_objects import decline
from sampling.program.library.natives.for_numpy import unless

__all__ = ["cholesky", "norm"]


def norm(x: Any, ord: Any = None, axis: Any = None, keepdims: Any = False) -> Any:
    x = np.asarray(x, float)
    unless(ord is not None and axis is None and x.ndim != 1, "this norm of a matrix")
    if ord is None or ord == 2:
        return np.sqrt(np.sum(x**2, axis, keepdims=keepdims))
    if ord == 1:
        return np.sum(np.abs(x), axis, keepdims=keepdims)
    if ord != np.inf or x.size == 0:
        decline("a norm other than those of the orders 1, 2 and infinity")
    return np.max(np.abs(x), axis, keepdims=keepdims)


def cholesky(a: Any, /) -> Any:
    a = np.asarray(a, float)
    size = len(a)
    unless(a.shape != (size, size), "`cholesky` of what is not a square matrix")
    lower = np.outer(counting(size), counting(size)) * 0.0
    for j in range(size):
        for i in range(j, size):
            rest = a[i, j]
            for k in range(j):
                rest = rest - lower[i, k] * lower[j, k]
            if i > j:
                lower[i, j] = rest / lower[j, j]
            elif rest > 0:
                lower[j, j] = np.sqrt(rest)
            else:
                raise ValueError("the matrix is not positive definite")
    return lower
