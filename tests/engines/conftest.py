"""Runs a Program on the engine, then the plain function on the very same draws, row by row."""

import math
from collections import deque

import numpy as np
import pytest

from sampling.engines.sources import GeneratorSource
from sampling.engines.vectorised import Machine


class Recorder(GeneratorSource):
    def __init__(self, seed, count):
        super().__init__(np.random.default_rng(seed))
        self.tapes = [deque() for _ in range(count)]

    def draw(self, law, shapes, count, rows):
        values = super().draw(law, shapes, count, rows)
        columns = [np.broadcast_to(shape, count) for shape in shapes]
        for row, value, *given in zip(rows(), values, *columns, strict=True):
            self.tapes[row].append((law, given, float(value)))
        return values


class Replay:
    """The generators of NumPy and `random`, with their standard draws taken from a tape."""

    def __init__(self, tape):
        self.tape = tape

    def take(self, law, *shapes, size=None):
        if size is not None:
            return np.array([self.take(law, *shapes) for _ in range(size)])
        recorded, given, value = self.tape.popleft()
        assert recorded == law and np.allclose(given, shapes)
        return value

    def random(self, size=None):
        return self.take("uniform", size=size)

    def uniform(self, low=0, high=1, size=None):
        return low + (high - low) * self.random(size)

    def standard_normal(self, size=None):
        return self.take("norm", size=size)

    def normal(self, loc=0, scale=1, size=None):
        return loc + scale * self.standard_normal(size)

    def standard_exponential(self, size=None):
        return self.take("expon", size=size)

    def exponential(self, scale=1, size=None):
        return scale * self.standard_exponential(size)

    def standard_gamma(self, shape):
        return self.take("gamma", shape)

    def gamma(self, shape, scale=1):
        return scale * self.standard_gamma(shape)

    def beta(self, a, b):
        return self.take("beta", a, b)

    def chisquare(self, df):
        return self.take("chi2", df)

    def expovariate(self, lambd):
        return self.standard_exponential() / lambd

    gauss = normalvariate = normal
    gammavariate = gamma
    betavariate = beta


@pytest.fixture
def agree():
    def check(program, function, arguments, count=60, seed=0):
        source = Recorder(seed, count)
        rows = np.empty((count, program.width))
        # A tape holds one history, so no lane may try several passes at once.
        Machine(program, source, patience=math.inf).fill(rows, arguments)
        expected = [function(Replay(tape)) for tape in source.tapes]
        assert not any(source.tapes), "the engine drew more than the function"
        assert (np.ndim(expected[0]) == 1) == program.returns_sequence
        expected = np.array(expected, dtype=float).reshape(rows.shape)
        np.testing.assert_allclose(rows, expected, rtol=1e-9, atol=1e-11)

    return check
