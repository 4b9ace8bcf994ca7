"""The types of an array's items: bool, int64, float64, or NumpyGiven for one of the last two."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    Class,
    Given,
    Num,
    NumpyGiven,
    Opaque,
    Unknown,
    Value,
)

BOOL, INT, FLOAT = np.bool_, np.int64, np.float64
#: Each can hold those before it.
ORDER: list[type] = [BOOL, INT, NumpyGiven, FLOAT]
_OF_KIND = dict(zip([bool, int, Given, float, *ORDER], ORDER * 2, strict=True))


def widest(dtypes: Iterable[type]) -> type:
    return max(dtypes, key=ORDER.index, default=FLOAT)


def holding(m: Machine, nums: Iterable[Num]) -> type:
    """The type of an array that is made of these numbers."""
    options = []
    for kinds in {x.kinds for x in nums}:
        if odd := [kind.__name__ for kind in kinds if kind not in _OF_KIND]:
            raise m.opaque(f"an array of the type {min(odd)}")
        options.append(sorted((_OF_KIND[kind] for kind in kinds), key=ORDER.index))
    least, most = (widest(each[end] for each in options) for end in (0, -1))
    if least is BOOL and most is not BOOL:
        raise m.opaque("an array that may hold truth values or numbers")
    return least if least is most else NumpyGiven


def named(m: Machine, dtype: Value, default: type | None = None) -> Value:
    """What a `dtype` argument means."""
    if (dtype := m.sure(dtype)) is None:
        return default
    if isinstance(dtype, Unknown):
        if ("dtype", dtype) not in m.memo:
            raise Opaque(dtype)
        return m.memo["dtype", dtype]
    spelt = dtype.host if isinstance(dtype, Class) else dtype
    if spelt in (bool, int, float, BOOL, INT, FLOAT):
        return _OF_KIND[spelt]
    if spelt in ("bool", "int", "int64", "i8", "float", "float64", "f8", "d", "double"):
        return np.dtype(spelt).type
    raise m.opaque("a `dtype` other than bool, int64 and float64")


def token(m: Machine, dtype: type) -> Unknown:
    """`array.dtype`, which is good only for handing back to NumPy."""
    made = m.unknown("the `dtype` of an array")
    m.memo["dtype", made] = dtype
    return made


def cast(m: Machine, x: Num, dtype: type) -> Num:
    if x.kinds == {dtype}:
        return x
    if x.known is not None and dtype in (INT, NumpyGiven) and max(-x.low, x.high) >= 2**63:
        raise m.opaque("a number that does not fit in an int64")
    if dtype is NumpyGiven and x.known is not None:
        # A constant has one type, so this one is held as a number that has only one value.
        return replace(
            x, kinds=frozenset([dtype]), known=None, exact=None, rational=False, atoms=(x,)
        )
    return numbers.cast(m, x, dtype)


def put(m: Machine, x: Num, dtype: type) -> Num:
    """The number as an array of this type stores it."""
    if dtype is NumpyGiven and not x.whole:
        raise m.opaque("storing into an array that may hold integers (give it `dtype=float`)")
    return cast(m, x, dtype)
