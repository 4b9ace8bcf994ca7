"""Uses of the libraries that are easy to misread. Each is checked by hand against the real one."""

import random

import numpy as np
import pytest
from scipy import stats

import derivations
from sampling.errors import Unsupported
from sampling.program import read
from sampling.program.reader import Loaded
from sampling.program.request import Request

IMPORTS = """import random, statistics, numpy as np
from scipy import stats
from random import random as u
from numpy.random import rand
"""

DECLINED = [
    "def f(): return statistics.NormalDist().inv_cdf(0.5 + u() / 2)",
    "def f(): return stats.norm.ppf(round(u(), 1))",
    "def f(): return stats.gamma.ppf(round(u(), 1), 2)",
    "def f(n): return np.sum(np.round(rand(n), 1))",
    "def f(n): return sum([round(u(), 1) for _ in range(n)])",
    "def f(a):\n if isinstance(a, int): raise TypeError\n return u()",
    "def f(a):\n if isinstance(a, int): return 2 * u()\n else:\n  if a: return u()\n  raise",
    "def f(): return np.random.permutation(60)[0]",
    "def f(n): return np.concatenate([rand(n), 2 * rand(n)])[::2]",
    "def f(n): return np.concatenate([rand(n), 2 * rand(n)]).reshape(n, 2)[:, 0]",
    "def f(n):\n x = rand(2 * n); y = x[::2]; y *= 2\n return x",
    "def f(n):\n x = rand(2 * n); y = x.reshape(n, 2); x *= 2\n return y",
    "def f(n): return rand(2 * n).reshape(n + 1, 2)",
    "def f(n): return [u() / i for i in np.arange(n)]",
    "stats.norm.rvs = lambda: 0\ndef f(): return stats.norm.rvs()",
    "T = np.ones(2)\nT.shape = (2, 1)\ndef f(): return u() * T.ndim",
    "def g(): return random.gammavariate(np.float64(2), 1) < 1\ndef f(): return g() + g()",
    "import numba\nS = 1\n@numba.njit\ndef f(): return S * random.random()\nf()\nS = 2",
]
TRIANGLE = "triang(0.5, 0, 2)"
VERDICTS = [
    ("def f(n):\n x = rand(2 * n)\n return x[0::2] + x[1::2]", TRIANGLE, "proved"),
    ("def f(n):\n x = rand(2 * n)\n return x[0::2] + x[::2]", TRIANGLE, "refuted"),
    ("def f(n): return rand(2 * n).reshape(n, 2).sum(axis=1)", TRIANGLE, "proved"),
    ("def f(n): return rand(n * 3).reshape(-1, 3)[:, 2]", "uniform()", "proved"),
    ("def f(n):\n x = np.zeros(n)\n for i in np.arange(n): x[i] = u()\n return x", "uniform()",
     "proved"),
]  # fmt: skip


@pytest.mark.parametrize("source", DECLINED)
def test_it_is_declined(source):
    with pytest.raises(Unsupported):
        Loaded.of_text(IMPORTS + source, "f").read(Request(typical=True, unrounded=True))


@pytest.mark.parametrize(("source", "law", "expected"), VERDICTS)
def test_the_verdict(tmp_path, source, law, expected):
    (path := tmp_path / "case.py").write_text(IMPORTS + source, encoding="utf-8")
    assert derivations.verify(f"{path}:f", law, timeout=20).verdict == expected


@pytest.fixture
def shared_generators():
    states = random.getstate(), np.random.get_state()
    yield
    random.setstate(states[0])
    np.random.set_state(states[1])


def mixed():
    return random.random() + np.random.rand()


def through_scipy():
    return random.random() + stats.uniform.rvs()


@pytest.mark.usefixtures("shared_generators")
@pytest.mark.parametrize("sampler", [mixed, through_scipy])
def test_the_shared_generators_are_read_live_unless_they_are_one_stream(sampler):
    random.seed(1)
    np.random.seed(1)
    read(sampler)
    np.random.seed([1])
    assert random.random() == np.random.rand()
    np.random.rand(1000)
    with pytest.raises(Unsupported, match="two generators"):
        read(sampler)
