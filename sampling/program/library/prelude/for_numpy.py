"""NumPy's functions that are compositions of others."""

from __future__ import annotations

from typing import Any

import numpy as np

from sampling.program.library.arrays.counters import only_counts
from sampling.program.library.arrays.making import counting
from sampling.program.library.arrays.members import vectorized
from sampling.program.library.natives.builtin_objects import decline
from sampling.program.library.natives.drawing import exactly, whole
from sampling.program.library.natives.for_numpy import kind_of, strictly, unknown_settings, unless

__all__ = [
    "allclose", "append", "arange", "array_equal", "atleast_1d", "atleast_2d", "average", "c_",
    "clip", "column_stack", "compress", "count_nonzero", "deg2rad", "degrees", "diag", "diff",
    "digitize", "divmod", "dot", "errstate", "exp2", "extract", "eye", "flatnonzero", "fmod",
    "heaviside", "hstack", "identity", "inner", "interp", "isclose", "linspace", "logaddexp",
    "matmul", "mean", "median", "modf", "outer", "piecewise", "polyval", "positive", "ptp", "r_",
    "rad2deg", "radians", "reciprocal", "select", "seterr", "square", "stack", "std", "take", "var",
    "vectorize", "vstack",
]  # fmt: skip


def square(x: Any, /) -> Any:
    return np.power(_number(x), 2)


def positive(x: Any, /) -> Any:
    return np.multiply(_number(x), 1)


def _number(x: Any) -> Any:
    """NumPy would work on truth values in a small type, or not at all."""
    unless(kind_of(x) == "bool", "this function of truth values")
    return x


def reciprocal(x: Any, /) -> Any:
    unless(
        kind_of(x) != "float64", "`np.reciprocal` of what may be an integer (`1 / x` can be read)"
    )
    return np.divide(1.0, x)


def exp2(x: Any, /) -> Any:
    return np.power(2.0, _number(x))


def degrees(x: Any, /) -> Any:
    return np.multiply(_number(x), 180 / np.pi)


def radians(x: Any, /) -> Any:
    return np.multiply(_number(x), np.pi / 180)


rad2deg, deg2rad = degrees, radians


def heaviside(x1: Any, x2: Any, /) -> Any:
    return np.where(np.equal(_number(x1), 0), x2, np.where(np.less(x1, 0), 0.0, 1.0))[()]


def logaddexp(x1: Any, x2: Any, /) -> Any:
    return np.maximum(x1, x2) + np.log1p(np.exp(-np.abs(np.subtract(x1, x2))))


def fmod(x1: Any, x2: Any, /) -> Any:
    return np.sign(x1) * np.remainder(np.abs(x1), np.abs(x2))


def modf(x: Any, /) -> Any:
    cut = np.trunc(np.multiply(_number(x), 1.0))
    return np.subtract(x, cut), cut


def divmod(x1: Any, x2: Any, /) -> Any:
    return np.floor_divide(x1, x2), np.remainder(x1, x2)


def clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    if min is not None or max is not None:
        if a_min is not None or a_max is not None:
            decline("`np.clip` with both spellings of its bounds")
        a_min, a_max = min, max
    if a_min is None:
        return np.positive(a) if a_max is None else np.minimum(a, a_max)
    return np.maximum(a, a_min) if a_max is None else np.minimum(np.maximum(a, a_min), a_max)


def isclose(a: Any, b: Any, rtol: Any = 1e-05, atol: Any = 1e-08) -> Any:
    near = np.abs(np.multiply(a, 1.0) - b) <= atol + rtol * np.abs(b)
    return (near & np.isfinite(b)) | (np.isinf(b) & np.equal(a, b))


def allclose(a: Any, b: Any, rtol: Any = 1e-05, atol: Any = 1e-08) -> Any:
    return bool(np.all(isclose(a, b, rtol, atol)))


def array_equal(a1: Any, a2: Any) -> Any:
    return np.shape(a1) == np.shape(a2) and bool(np.all(np.equal(a1, a2)))


# Choosing.


def select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    if len(condlist) != len(choicelist) or len(condlist) == 0:
        raise ValueError("there must be one choice for each condition")
    found = np.asarray(default)
    for at in range(len(condlist) - 1, -1, -1):
        found = np.where(_mask(condlist[at]), choicelist[at], found)
    return found


def _mask(condition: Any) -> Any:
    unless(kind_of(condition) != "bool", "a condition that is not made of truth values")
    return condition


def piecewise(x: Any, condlist: Any, funclist: Any) -> Any:
    x = np.asarray(x)
    if not isinstance(condlist, (list, tuple)) or np.ndim(condlist[0]) != x.ndim:
        decline("`np.piecewise` without a list of masks")
    shape, x = x.shape, np.atleast_1d(x)
    masks = [np.atleast_1d(np.asarray(each, bool)) for each in condlist]
    if len(funclist) == len(masks) + 1:
        masks.append(~np.any(masks, axis=0))
    if len(funclist) != len(masks):
        raise ValueError("there must be one function for each condition, or one more")
    found = np.zeros_like(x)
    for mask, piece in zip(masks, funclist):  # noqa: B905
        found[mask] = piece(x[mask]) if callable(piece) else piece
    return found if len(shape) else found.reshape(())


def extract(condition: Any, arr: Any) -> Any:
    return np.ravel(arr)[np.nonzero(np.ravel(condition))]


def compress(condition: Any, a: Any) -> Any:
    return np.ravel(a)[np.nonzero(_line(condition))]


def flatnonzero(a: Any) -> Any:
    return np.nonzero(np.ravel(a))[0]


def take(a: Any, indices: Any) -> Any:
    return np.ravel(a)[np.add(indices, 0)]


def digitize(x: Any, bins: Any, right: Any = False) -> Any:
    return np.searchsorted(bins, x, "left" if right else "right")


def interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None) -> Any:
    x, xp, fp = np.asarray(x, float), _line(xp) * 1.0, _line(fp) * 1.0
    if len(xp) != len(fp) or len(xp) == 0:
        raise ValueError("fp and xp are not of the same length")
    np.searchsorted(xp, [])  # declines a table that is out of order
    found = np.where(x > xp[-1], fp[-1] if right is None else right, fp[-1])
    for at in range(len(xp) - 2, -1, -1):
        slope = np.asarray((fp[at + 1] - fp[at]) / (xp[at + 1] - xp[at]))
        found = np.where(x < xp[at + 1], slope * (x - xp[at]) + fp[at], found)
    return np.where(x < xp[0], fp[0] if left is None else left, found)[()]


def _line(a: Any) -> Any:
    a = np.asarray(a)
    unless(a.ndim != 1 and len(a) >= 0, "an array with several axes, in the place of a table,")
    return a


# Tables.


def arange(start: Any, stop: Any = None, step: Any = 1, dtype: Any = None) -> Any:
    if stop is None:
        start, stop = 0, start
    if exactly(start, 0) and exactly(step, 1) and dtype is None and only_counts(stop):
        return range(whole(stop))
    count = int(np.ceil((stop - start) / step))
    found = start + counting(count) * ((start + step) - start) + 0 * stop
    if dtype is not None and not np.all(found.astype(dtype) == found):
        decline("`np.arange` of fractions with a `dtype` of integers")
    return np.asarray(found, dtype)


def linspace(start: Any, stop: Any, num: Any = 50, endpoint: Any = True) -> Any:
    unless(np.ndim(start) + np.ndim(stop), "`np.linspace` between arrays")
    if num < 0:
        raise ValueError("the number of samples must not be negative")
    places, start, stop = counting(num), float(start), float(stop)
    parts = len(places) - 1 if endpoint else len(places)
    found = places * ((stop - start) / (parts if parts > 0 else 1)) + start
    if endpoint and parts > 0:
        found[-1] = stop
    return found


def eye(N: Any, M: Any = None, k: Any = 0, dtype: Any = float) -> Any:
    if N < 0 or (M is not None and M < 0):
        raise ValueError("negative dimensions are not allowed")
    return (counting(N)[:, None] + k == counting(N if M is None else M)).astype(dtype)


def identity(n: Any, dtype: Any = float) -> Any:
    return eye(n, dtype=dtype)


def diag(v: Any) -> Any:
    v = _line(v)
    return np.where(eye(len(v), dtype=bool), v, False)


# Joining.


def atleast_1d(a: Any, /) -> Any:
    a = np.asarray(a)
    return a if a.ndim else a[None]


def atleast_2d(a: Any, /) -> Any:
    a = atleast_1d(a)
    return a if a.ndim > 1 else a[None]


def append(arr: Any, values: Any, axis: Any = None) -> Any:
    return np.concatenate((arr, values), axis)


def stack(arrays: Any, axis: Any = 0) -> Any:
    if axis == 0 and np.ndim(arrays) > 1:
        return np.array(arrays)
    return np.concatenate([np.expand_dims(each, axis) for each in arrays], axis)


def vstack(tup: Any) -> Any:
    parts = [atleast_2d(each) for each in tup]
    return np.concatenate(parts)


def hstack(tup: Any) -> Any:
    parts = [atleast_1d(each) for each in tup]
    return np.concatenate(parts, 0 if parts[0].ndim == 1 else 1)


def column_stack(tup: Any) -> Any:
    return np.concatenate([_column(each) for each in tup], 1)


def _column(a: Any) -> Any:
    a = atleast_1d(a)
    return a if a.ndim > 1 else a[:, None]


class _Joiner:
    def __init__(self, shaped: Any, axis: Any) -> None:
        self.shaped, self.axis = shaped, axis

    def __getitem__(self, key: Any) -> Any:
        parts = key if isinstance(key, tuple) else (key,)
        return np.concatenate([self.shaped(each) for each in parts], self.axis)


r_, c_ = _Joiner(atleast_1d, 0), _Joiner(_column, -1)


# Sums.


def count_nonzero(a: Any, axis: Any = None) -> Any:
    return np.sum(np.asarray(a, bool), axis)


def mean(a: Any, axis: Any = None, *, keepdims: Any = False) -> Any:
    return np.sum(np.asarray(a, float), axis, keepdims=keepdims) / np.size(a, axis)


def average(a: Any, axis: Any = None, weights: Any = None) -> Any:
    if weights is None:
        return mean(a, axis)
    if len(_line(a)) != len(_line(weights)):
        raise TypeError("the shapes of a and weights differ")
    return np.sum(np.multiply(a, weights), axis) * (1.0 / float(np.sum(weights)))


def var(a: Any, axis: Any = None, *, ddof: Any = 0) -> Any:
    spread = np.subtract(a, mean(a, axis, keepdims=True))
    return np.sum(spread**2, axis) / np.maximum(np.size(a, axis) - ddof, 0)


def std(a: Any, axis: Any = None, *, ddof: Any = 0) -> Any:
    return np.sqrt(var(a, axis, ddof=ddof))


def ptp(a: Any, axis: Any = None) -> Any:
    return np.max(a, axis) - np.min(a, axis)


def median(a: Any, axis: Any = None) -> Any:
    ordered = np.sort(a, axis) * 1.0
    unless(ordered.ndim > 2 or ordered.size == 0, "`np.median` of an array of this shape")
    ordered = ordered.T if axis in (1, -1) else ordered
    half = len(ordered) // 2
    return ordered[half] if len(ordered) % 2 else (ordered[half - 1] + ordered[half]) / 2


def diff(a: Any, *, axis: Any = -1, prepend: Any = None, append: Any = None) -> Any:
    a = np.asarray(a)
    if prepend is not None:
        a = np.concatenate((atleast_1d(prepend), _line(a)))
    if append is not None:
        a = np.concatenate((_line(a), atleast_1d(append)))
    a = np.swapaxes(_number(a), axis, -1)
    return np.swapaxes(a[..., 1:] - a[..., :-1], axis, -1)


def polyval(p: Any, x: Any) -> Any:
    x = np.asarray(x)
    found = np.zeros_like(x)
    for coefficient in np.asarray(p):
        found = found * x + coefficient
    return found


def outer(a: Any, b: Any) -> Any:
    return np.ravel(a)[:, None] * np.ravel(b)


def matmul(x1: Any, x2: Any, /) -> Any:
    a, b = np.asarray(x1), np.asarray(x2)
    unless(a.ndim > 2 or b.ndim > 2, "a product of arrays that have more than two axes")
    unless(len(a.T) != len(b), "a product of arrays whose shapes do not fit")
    if b.ndim == 1:
        return np.sum(_number(a * b), -1)
    return np.sum(_number(a[..., None] * b), -2)


def dot(a: Any, b: Any) -> Any:
    return matmul(a, b) if np.ndim(a) and np.ndim(b) else np.multiply(a, b)


def inner(a: Any, b: Any, /) -> Any:
    return dot(a, np.transpose(b))


# Settings.


class vectorize:
    __real__ = "numpy.vectorize"

    def __init__(self, pyfunc: Any, otypes: Any = None) -> None:
        if otypes is not None and len(otypes) != 1:
            decline("`np.vectorize` of a function with several results")
        self.pyfunc, self._dtype = pyfunc, None if otypes is None else otypes[0]

    def __call__(self, *arguments: Any) -> Any:
        return vectorized(self.pyfunc, self._dtype, *arguments)


def _is_strict(settings: Any) -> Any:
    """To raise at one kind of fault is taken for raising at all: that can only fail to prove."""
    for name, way in settings.items():
        if name not in ("all", "divide", "over", "under", "invalid"):
            decline(f"NumPy's setting `{name}`")
        if way not in (None, "ignore", "warn", "print", "raise"):
            decline("handing NumPy's faults to a function")
    return "raise" in list(settings.values())


def seterr(all: Any = None, **settings: Any) -> Any:
    settings["all"] = all
    if _is_strict(settings):
        strictly(True)
    return unknown_settings()


class errstate:
    __real__ = "numpy.errstate"
    __passive__ = True

    def __init__(self, **settings: Any) -> None:
        self._strict = _is_strict(settings)

    def __enter__(self) -> None:
        self._before = strictly(True)
        strictly(self._strict or self._before)

    def __exit__(self, *details: Any) -> None:
        strictly(self._before)
