"""Where the NumPy engine gets its draws."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from sampling.engines.lanes import Array, Column, Indices

#: `Generator.random` gives multiples of this from 0 up, so only 0 has to be kept out.
_LEAST_UNIFORM = 2.0**-53
_METHODS = {
    "norm": "standard_normal",
    "expon": "standard_exponential",
    "gamma": "standard_gamma",
    "beta": "beta",
    "chi2": "chisquare",
}


class Source(Protocol):
    def draw(
        self, law: str, shapes: Sequence[Column], count: int, rows: Callable[[], Indices]
    ) -> Array:
        """A new array of draws. `rows()` tells which row of the block each one is for."""


class GeneratorSource:
    def __init__(self, rng: np.random.Generator) -> None:
        self.rng = rng
        self.uniforms = 0

    def draw(
        self, law: str, shapes: Sequence[Column], count: int, rows: Callable[[], Indices]
    ) -> Array:
        if law != "uniform":
            values: Array = getattr(self.rng, _METHODS[law])(*shapes, size=count)
            return values
        self.uniforms += count
        values = self.rng.random(count)
        if values.min() == 0:
            values[values == 0] = _LEAST_UNIFORM
        return values
