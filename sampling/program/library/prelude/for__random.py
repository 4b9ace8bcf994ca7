"""The part of `random.Random` that is written in C."""

from __future__ import annotations

import operator
from typing import Any

from sampling.program.library.natives.drawing import primitive, reject
from sampling.program.library.natives.for_random import reseed

__all__ = ["Random"]


class Random:
    __real__ = "_random.Random"

    def __init__(self, x: Any = None, /) -> None:
        reseed(self, x)

    def seed(self, n: Any = None, /) -> None:
        reseed(self, n)

    def random(self) -> Any:
        return primitive(self)

    def getrandbits(self, k: Any, /) -> Any:
        k = operator.index(k)
        reject(k < 0, "number of bits must be non-negative")
        return primitive(self, 2 ** abs(k))
