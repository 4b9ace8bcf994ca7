"""Recognise values that were rounded to a few decimals, or to a few significant digits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sampling.laws.numeric import Floats

#: Finer rounding than this moves no count that a check could see.
MOST_DIGITS = 12
_MOST_DIGITS_OF_FLOAT32 = 6
_ROWS_AT_ONCE = 2**16


@dataclass(frozen=True)
class Rounding:
    digits: int
    significant: bool

    def step(self, x: ArrayLike) -> Floats:
        """The distance between rounded values near x."""
        size = np.clip(np.abs(np.asarray(x, dtype=float)), 1e-290, 1e305)
        place = np.floor(np.log10(size)) + 1 if self.significant else np.zeros_like(size)
        return 10.0 ** (place - self.digits)

    def borders(self, x: Floats) -> Floats:
        """Near each x, a point halfway between two rounded values, which rounding never crosses."""
        step = self.step(x)
        with np.errstate(over="ignore"):
            return (np.floor(x / step) + 0.5) * step

    def fits(self, values: np.ndarray) -> bool:
        eps = np.finfo(values.dtype).eps if values.dtype.kind == "f" else np.finfo(float).eps
        finite = values[np.isfinite(values)].astype(float)
        with np.errstate(all="ignore"):
            steps = finite / self.step(finite)
            # Where a float has too few digits to tell, it is not taken for a rounded value.
            slack = np.minimum(4 * eps * abs(steps), 0.1)
            return bool(((abs(steps - np.rint(steps)) <= slack) & (abs(steps) < 1 / eps)).all())

    def __str__(self) -> str:
        unit = "significant digit" if self.significant else "decimal"
        return f"{self.digits} {unit}{'s' * (self.digits != 1)}"


def rounding_of(values: np.ndarray) -> Rounding | None:
    """The coarsest rounding that gives every one of the values, if they have few enough digits."""
    most = _MOST_DIGITS_OF_FLOAT32 if values.dtype.itemsize == 4 else MOST_DIGITS
    left = [
        [Rounding(digits, significant) for digits in range(significant, most + 1)]
        for significant in (False, True)
    ]
    for start in range(0, len(values), _ROWS_AT_ONCE):
        block = np.asarray(values[start : start + _ROWS_AT_ONCE])
        for kind in left:
            while kind and not kind[0].fits(block):
                kind.pop(0)
        if not any(left):
            return None
    first = np.asarray(values[:_ROWS_AT_ONCE], dtype=float)
    first = first[np.isfinite(first) & (first != 0)]
    return max((kind[0] for kind in left if kind), key=lambda r: np.log(r.step(first)).sum())
