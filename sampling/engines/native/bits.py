"""Uniforms, from one SFC64 generator for each lane (Doty-Humphrey's, as in NumPy)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sampling.engines.native.code import LANES, POINTER, REALS, WORD, WORDS, Cell, Value, bits_of

#: Three words for each lane, and then the counter, which is the same for all.
STATE_WORDS = 3 * LANES + 1
#: NumPy starts the counter at 1 and discards this many outputs.
WARM_UP = 12
#: In draws of a whole gang: how many are made at a time, and the most that one test assures.
_BATCH, _AHEAD = 48, 4
STORE_WORDS = (_BATCH + _AHEAD) * LANES
BOUNDS = (2.0**-53, 1 - 2.0**-53)


def seeded(rng: np.random.Generator) -> NDArray[np.uint64]:
    """A state that has yet to be warmed up."""
    state = rng.bit_generator.random_raw(STATE_WORDS)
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


class Supply:
    """Uniforms are made a batch ahead, by a loop that does nothing else and so never waits.

    They are used from the end of the store to its beginning.
    """

    def __init__(self, state: Value, left: Cell, store: Value) -> None:
        self._state, self._left, self._store = state, left, store
        self._assured = 0
        state.code.define("refill", [POINTER, POINTER], _refill)

    def expect(self, draws: int) -> None:
        """One test for several draws in a row lets the work on them overlap."""
        if draws and not self._assured:
            code, self._assured = self._state.code, min(draws, _AHEAD)
            with code.when(self._left.get() < self._assured * LANES, rare=True):
                self._left.add(code.call(WORD, "refill", self._state, self._store))

    def draw(self) -> Value:
        self.expect(1)
        self._assured -= 1
        return replace(self._store.at(self._left.add(-LANES), REALS).get(), bounds=BOUNDS)


def _refill(state: Value, store: Value) -> Value:
    """Moves what may be left to the end, and gives the number of uniforms put before it."""
    length = state.code.constant(WORD, _BATCH * LANES)
    for start in range(0, (_AHEAD - 1) * LANES, LANES):
        store.at(length + start, REALS).set(store.at(start, REALS).get())
    with state.code.each(_BATCH) as index:
        store.at(length - (index + 1) * LANES, REALS).set(uniform(state))
    return length
