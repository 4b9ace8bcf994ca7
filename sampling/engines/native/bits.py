"""Uniforms, from one SFC64 generator for each lane (Doty-Humphrey's, as in NumPy)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from sampling.engines.native.code import LANES, REALS, WORDS, Value, bits_of

#: Three words for each lane, and then the counter, which is the same for all.
STATE_WORDS = 3 * LANES + 1
#: NumPy starts the counter at 1 and discards this many outputs.
WARM_UP = 12
BOUNDS = (2.0**-53, 1 - 2.0**-53)


def seeded(rng: np.random.Generator) -> NDArray[np.uint64]:
    """A state that has yet to be warmed up."""
    state = rng.integers(2**64, size=STATE_WORDS, dtype=np.uint64)
    state[-1] = 1
    return state


def is_cold(state: Value) -> Value:
    return state.at(3 * LANES).get().equals(1)


def next_words(state: Value) -> Value:
    cells = [state.at(index * LANES, WORDS) for index in range(3)]
    a, b, c = (cell.get() for cell in cells)
    counter = state.at(3 * LANES)
    words = a + counter.get().spread() + b
    counter.add(1)
    cells[0].set(b ^ (b >> 11))
    cells[1].set(c + (c << 3))
    cells[2].set(((c << 24) | (c >> 40)) + words)
    return words


def uniform(state: Value) -> Value:
    """The top 52 bits are k, and the result is exactly (2k + 1) / 2**53."""
    return ((next_words(state) >> 12) | bits_of(1)).cast(REALS) - BOUNDS[1]
