"""Code that is easy to misread. Each claim here is checked by hand against what CPython does."""

import textwrap

import pytest

import derivations
from sampling.errors import Unsupported
from sampling.program.nodes import Repeat
from sampling.program.reader import Loaded
from sampling.program.request import Request
from sampling.program.terms import walk

IMPORTS = "import os, random, time, numpy as np\nrng = np.random.default_rng()\n"


def text_of(source):
    return IMPORTS + textwrap.dedent(source) + "\n"


def reading(source):
    return Loaded.of_text(text_of(source), "f").read(Request(opened=frozenset(), typical=True))


def verdict(folder, source, law, where=""):
    (path := folder / "case.py").write_text(text_of(source), encoding="utf-8")
    return derivations.verify(f"{path}:f", law, where=where, timeout=20).verdict


DECLINED = {
    "a second list of filtered batches": """
        def f(n):
            xs, ys = [], []
            while len(xs) < n:
                x = rng.normal(size=n)
                xs.extend(x)
                ys.extend(x[x > 0])
            return ys""",
    "an atom of a continuous value": """
        def f(): return int(min(rng.random(), 0.1 + 0.2) == 0.3)""",
    "every other place of a concatenation": """
        def f(n):
            z = np.concatenate([np.zeros(n), rng.random(n)])
            for i in range(n):
                z[2 * i] = rng.random()
            return z""",
    "an iterator zipped with itself": """
        def f(n):
            it = iter([rng.random() for _ in range(n)])
            return [a + b for a, b in zip(it, it)]""",
    "a change that the last lane skips": """
        def f(n):
            out = []
            for i in range(n):
                row = [rng.random()]
                out.append(row)
                if i + 1 < n:
                    row[0] *= 2
            return out""",
    "a budget that favours some values": """
        def f(n):
            x, out, t = rng.random(n), [], 0
            while len(out) < n and t < 1:
                t += 1
                if rng.random() < x[len(out)]:
                    out.append(x[len(out)])
            return out""",
    "the only item of one sequence, shared by another": """
        def f(k, n):
            x = rng.normal(size=k)
            return x[0] + np.zeros(n) if k == 1 else x""",
    "a constant that is whole only in real numbers": """
        def f(): return int(random.randint(2, 3) < 0.1 * 3 * 10)""",
    "a tie at the edge of the bounds": """
        def f(): return int(random.randint(2, 3) * 0.1 <= 0.3)""",
    "an operator that is read only in part": """
        class V:
            x = 1
            def __add__(self, other):
                os.getpid()
                self.x = 2
        def f():
            v = V()
            v + 1
            return v.x""",
    "a printed call that is read only in part": """
        def double(xs):
            os.getpid()
            xs[0] *= 2
        def f():
            xs = [rng.random()]
            print(double(xs))
            return xs[0]""",
    "a method of an unknown item": """
        class A:
            s = 1
            def grow(self): self.s = 2
        def f():
            a = A()
            [a][int(time.time()) * 0].grow()
            return a.s""",
    "an unknown item that is a method": """
        def f():
            x = [1]
            [x.append][int(time.time()) * 0](2)
            return len(x)""",
    "seeding an unknown item": """
        def f():
            r = R
            [r][int(time.time()) * 0].seed(1)
            return r.random()
        R = random.Random()""",
    "out by position": """
        A = np.array([1.0, 2.0])
        np.add.accumulate(A, 0, None, A)
        def f(): return A[1]""",
    "a law of SciPy's that is patched": """
        from scipy import stats
        stats.norm.rvs = lambda: 1.0
        def f(): return stats.norm.rvs()""",
    "a finalizer": """
        S = [1]
        class T:
            def __del__(self): S[0] = 2
        def f():
            T()
            return S[0]""",
    "two definitions under an unknown test": """
        if os.getenv("A"):
            def f(): return 1
        else:
            def f(): return 2""",
    "a tuple that doubles": """
        x = (1,)
        for _ in range(60):
            x = x, x
        def f(): return x""",
}


@pytest.mark.parametrize("name", DECLINED)
def test_it_is_declined(name):
    with pytest.raises(Unsupported):
        reading(DECLINED[name])


def test_lanes_that_may_raise_are_not_run_just_once():
    source = """
        def f(n):
            x, ones = rng.random(), []
            for _ in range(n):
                if 3 * rng.random() < x:
                    raise ValueError
                ones.append(1)
            return x"""
    assert any(isinstance(step, Repeat) for step in walk(reading(source).program.body))


def test_a_fallback_decorator_defines_one_function():
    source = """
        try:
            from numba import njit
        except ImportError:
            def njit(g): return g
        @njit
        def f(): return random.random()"""
    assert reading(source).program.width == 1


@pytest.mark.parametrize(
    "loop",
    [
        "for _ in range(3):\n  k += 1\n  if rng.random() < 0.5: return k\n raise ValueError",
        "while True:\n  k += 1\n  if rng.random() < 0.5: return k\n  if k >= 3: raise ValueError",
    ],
)
def test_a_limit_on_tries_that_carry_state_stays_in_the_program(loop):
    assert reading(f"def f():\n k = 0\n {loop}").tries is None


@pytest.mark.parametrize(
    ("source", "law", "where", "expected"),
    [
        (
            """
            def f():
                t, s = 0.0, 0
                while t < 3:
                    s += rng.exponential()
                    t += 1
                return s""",
            "gamma(3)", "", "proved",
        ),
        (
            """
            def f():
                x = [rng.random()]
                print(np.trapezoid(x), x.append(x.pop() * 2))
                return x[0]""",
            "uniform(0, 2)", "", "proved",
        ),
        (
            """
            def f():
                u = rng.random()
                print(os.getpid() if u < 0.5 else 0)
                return 1 if u < 0.5 else 0""",
            "bernoulli(1/2)", "", "proved",
        ),
        (
            "def f(n): return np.concatenate([rng.random(n), rng.normal(size=n)])[n:]",
            "norm()", "", "undecided",
        ),
        (
            "def f(k): return rng.exponential() / 2 if k >= 1 else 2 * f(k + 1) / 2",
            "expon(scale=1/2)", "k > 0", "proved",
        ),
        (
            """
            from functools import reduce
            def f(k): return reduce(lambda a, b: a + b, [rng.exponential() for _ in range(k)])""",
            "gamma(k)", "k integer, k >= 1", "proved",
        ),
        ("def f(a): return rng.gamma(int(a), size=int(a))", "gamma(a)", "a >= 1", "refuted"),
        ("def f(n): return rng.normal(0, n, size=n)", "norm(0, n)", "", "proved"),
    ],
)  # fmt: skip
def test_the_verdict(tmp_path, source, law, where, expected):
    assert verdict(tmp_path, source, law, where) == expected
