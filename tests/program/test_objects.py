"""Reading function objects: what is read must be what runs."""

import functools
import linecache
import math
import random
import subprocess
import sys
from fractions import Fraction
from textwrap import dedent

import numpy as np
import pytest

import sampling
from sampling.errors import BadInput, Unsupported
from sampling.program import read, read_source, read_text
from sampling.program.nodes import Call, Constant, Draw, Number
from sampling.program.terms import apply, number

from .importing import imported
from .running import run_program

TEXT = "import math\nC = math.sqrt(2)\ndef f(rng):\n    return C\n"
HEAD = """\
import abc, collections, dataclasses, enum, functools, logging, math, random, types, typing
import numpy as np
"""
SOURCE = np.random.default_rng(0)
THIRD = apply("div", number(1), number(3))


def returned(function):
    return read(function).body[-1].values


def test_a_constant_is_traced_to_its_definition(tmp_path):
    with imported(tmp_path, TEXT) as module:
        assert returned(module.f) == (apply("sqrt", number(2)),)
        module.C = math.nextafter(module.C, 2)
        assert returned(module.f) == (Number(Fraction(repr(module.C))),)


def test_a_file_edited_after_import(tmp_path):
    with imported(tmp_path, TEXT) as module:
        (path,) = tmp_path.glob("*.py")
        path.write_text(TEXT.replace("return C", "return 2 * C"))
        with pytest.raises(BadInput, match="not the code that runs"):
            read(module.f)
        path.write_text("# Moving it changes nothing.\n" + TEXT)
        linecache.checkcache()
        assert read(module.f).first_line == 4


def test_closures_and_defaults():
    def make(scale):
        third = 1 / 3
        return lambda rng, p=math.pi / 2: (scale, third, p)

    program = read(make(0.1))
    assert program.body[0].values[:2] == (Number(Fraction(1, 10)), THIRD)
    assert program.defaults == (("p", apply("div", Constant("pi"), number(2))),)


def test_a_short_decimal_is_not_taken_for_another_constant(tmp_path):
    text = "TABLE = [1 - 1e-20, 1.0]\nX = 3.0\ndef f():\n    return TABLE[1], X\n"
    with imported(tmp_path, text) as module:
        module.X = 1.0
        assert returned(module.f) == (number(1), number(1))


#: Each defines `f`, which takes no arguments and draws nothing.
ALIKE = {
    "table": """
        T = []
        for k in range(1, 4):
            T.append(1 / math.sqrt(k))
        D = {"a": (1 / 3, [2 / 7]), 2: {5}}
        def f(): return T[1], D["a"][0], D["a"][1][0], 5 in D[2]
        """,
    "alias": """
        A = [0]
        B = {"a": A}
        def f():
            A[0] = 2
            return B["a"][0]
        """,
    "circle": """
        A = [1 / 3]
        A.append(A)
        def f(): return A[1][1][0]
        """,
    "shared cell": """
        def make():
            x = 0
            def put(value):
                nonlocal x
                x = value
            return put, lambda: x
        put, get = make()
        def f():
            put(3)
            return get()
        """,
    "lambdas on a line": """
        g, h = (lambda a: lambda: a / 3)(1), lambda: 2
        def f(): return g(), h()
        """,
    "classes": """
        class Base(abc.ABC):
            K = 1 / 3
            def __init__(self): self.__x = math.sqrt(3)
            def value(self): return self.__x
            @property
            def twice(self): return 2 * self.K
            @staticmethod
            def one(): return 1
            @classmethod
            def k(cls): return cls.K
        class Derived(Base):
            K = 1 / 7
            def value(self): return super().value() + self.twice + self.one() + self.k()
        f = Derived().value
        """,
    "slots": """
        class Point:
            __slots__ = ("x", "y")
            def __call__(self): return self.x, vars(OTHER)["z"]
        class Plain: pass
        f, OTHER = Point(), Plain()
        f.x, OTHER.z = 1 / 3, 2
        """,
    "attributes of a function": """
        def f(): return f.scale
        f.scale = math.log(2)
        """,
    "partial": """
        def g(a, b): return a - b
        f = functools.partial(g, 1 / 3, b=math.e)
        """,
    "cache": """
        @functools.lru_cache(maxsize=None)
        def g(a): return a / 3
        def f(): return g(2)
        """,
    "dataclass": """
        @dataclasses.dataclass(frozen=True)
        class Base:
            a: float
            b: float = 1 / 3
        @dataclasses.dataclass(frozen=True)
        class Law(Base):
            c: list = dataclasses.field(default_factory=list)
            def total(self): return self.a + self.b + len(self.c)
        LAW = Law(math.sqrt(2))
        def f(): return LAW.total(), Law(1, c=[1]).total()
        """,
    "namedtuples": """
        Pair = collections.namedtuple("Pair", "a b", defaults=[2])
        class Typed(typing.NamedTuple):
            a: float
            b: float = 3
            def total(self): return self.a + self.b
        P, Q = Pair(1 / 3), Typed(1 / 7)
        def f(): return P.a, P[1], Pair(5).b, Q.total(), Typed(1).total()
        """,
    "enum": """
        class Kind(enum.Enum):
            A = 1
            B = 2
        K = Kind.B
        def f(): return K is Kind.B, K == Kind.A, K.value
        """,
    "namespace": """
        N = types.SimpleNamespace(a=1 / 3)
        def f(): return N.a
        """,
    "views": """
        A = np.array([[1, 2, 3], [4, 5, 6]]) / 3
        B = A.T[::-1]
        X = np.float64(2) ** 0.5
        def f():
            A[0, 2] = 7
            return B[0, 0], B[1, 1], X
        """,
    "vectorize": """
        g = np.vectorize(lambda x: x / 3)
        def f(): return g(np.array([1.0, 2.0]))[1]
        """,
    "frozen law": """
        from scipy import stats
        LAW = stats.expon(scale=1 / 3)
        def f(): return LAW.ppf(0.5)
        """,
    "logger": """
        LOG = logging.getLogger("sampler")
        def f():
            LOG.debug("a draw")
            return 1
        """,
    "patches": """
        math.pi, math.log = 3.0, math.exp
        random.random = lambda: 4
        def f(): return math.pi, math.log(1), random.random()
        """,
    "import inside": """
        def f():
            from math import tau
            import numpy.random
            return tau
        """,
}


@pytest.mark.parametrize("name", ALIKE)
def test_objects_mean_what_their_text_does(tmp_path, name):
    text = HEAD + dedent(ALIKE[name])
    static = read_text(text, "f")
    with imported(tmp_path, text) as module:
        live, real = read(module.f), module.f()
    assert live == static
    assert list(run_program(live)) == pytest.approx(np.ravel(real).tolist())


DECLINED = {
    "twins": """
        own = random.Random(1)
        random.seed(1)
        def f(): return own.random() + random.random()
        """,
    "a changed class": """
        random.Random.random = lambda self: 0.5
        def f(): return random.gauss(0, 1)
        """,
    "a changed constant": """
        random.NV_MAGICCONST = 1.0
        def f(): return random.normalvariate(0, 1)
        """,
    "a changed instance": """
        own = random.Random()
        own.random = lambda: 0.5
        def f(): return own.expovariate(1)
        """,
    "a subclass": """
        class Mine(random.Random):
            def random(self): return 0.5
        own = Mine()
        def f(): return own.expovariate(1)
        """,
    "a stale cache": """
        @functools.cache
        def g(): return C
        C = 1
        g()
        C = 2
        def f(): return g()
        """,
    "a change through an unknown object": """
        A = [1]
        B = types.MappingProxyType({"a": A})
        def f():
            B["a"][0] = 2
            return A[0]
        """,
    "another type of view": """
        A = np.zeros(2)
        B = A.view(np.int64)
        def f():
            B[0] = 1
            return A[0]
        """,
    "a hook": """
        class Odd:
            x = 1
            def __getattribute__(self, name): return 2
        ODD = Odd()
        def f(): return ODD.x
        """,
    "an iterator": """
        STREAM = iter([1, 2])
        def f(): return next(STREAM)
        """,
}


@pytest.mark.parametrize("name", DECLINED)
def test_what_is_not_understood_is_declined(tmp_path, name):
    with imported(tmp_path, HEAD + dedent(DECLINED[name])) as module, pytest.raises(Unsupported):
        read(module.f)


def test_nothing_of_the_users_is_run(tmp_path):
    text = """
        RUN = []
        def spy(*arguments):
            RUN.append(1)
            return 1
        class Meta(type):
            __eq__ = __hash__ = __getattribute__ = __repr__ = __instancecheck__ = spy
        class Odd(metaclass=Meta):
            __getattribute__ = spy
        class Nosy:
            __eq__ = __hash__ = __getattr__ = __repr__ = __bool__ = __len__ = __iter__ = spy
            __class__ = __wrapped__ = property(spy)
        class Shy:
            __eq__ = __hash__ = __getattr__ = __repr__ = __bool__ = __len__ = __iter__ = spy
            x = property(spy)
        ALL = [2, Odd, Odd(), Nosy(), {Shy(): Shy}]
        def f(): return ALL[0]
        """
    with imported(tmp_path, dedent(text)) as module:
        module.RUN.clear()
        assert returned(module.f) == (number(2),)
        for thing in module.ALL:
            with pytest.raises((BadInput, Unsupported)):
                read(thing)
        assert not module.RUN


def test_generators_from_outside():
    gauss, rand = random.gauss, np.random.rand

    def f():
        return random.random() + gauss(0, 1)

    def g(fallback=np.random):
        return rand() + np.random.randn() + fallback.beta(1, 2) + SOURCE.exponential()

    laws = [each.law for each in read(f).body + read(g).body if isinstance(each, Draw)]
    assert laws == ["uniform", "norm", "uniform", "norm", "beta", "expon"]


def test_a_method_of_cpython_is_read_from_its_code():
    assert read(random.normalvariate) == read_source("random:Random.normalvariate")
    assert read(random.Random(0).expovariate) == read_source("random:Random.expovariate")


def test_a_declared_sampler_is_called_as_its_own_program():
    def f(rng):
        return 2 * sampling.exponential(rng, 3)

    (call,) = (each for each in read(f).body if isinstance(each, Call))
    assert call.program == read(sampling.exponential) == sampling.exponential.program()


def test_a_sampler_that_is_called_in_its_own_way_is_not_its_function():
    class Doubling(sampling.Sampler):
        def __call__(self, rng):
            return 2 * super().__call__(rng)

    with pytest.raises(Unsupported):
        read(Doubling(lambda rng: rng.random(), law="uniform()"))


def test_wrappers_are_not_looked_through():
    def f(rng):
        return rng.random()

    @functools.wraps(f)
    def doubled(rng):
        return 2 * f(rng)

    assert list(run_program(read(doubled), draw=lambda law: 0.25)) == [0.5]
    with pytest.raises(Unsupported, match="decorator"):
        read(functools.cache(f))


@pytest.mark.parametrize("thing", [3, math.log, random.random, Fraction, eval("lambda rng: 1")])
def test_things_without_source(thing):
    with pytest.raises(BadInput):
        read(thing)


CELLS = """
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config
shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
for cell in [
    "import math\\nfrom math import e, sqrt\\nBOX = 1\\nROUGH = 1 / 3",
    "%xmode Plain\\nBOX = sqrt(2 / e)\\nfor ROUGH in [0.3]: pass\\nT = []",
    "for k in (2, 3):\\n    T.append(math.log(k))",
    "def f():\\n    return BOX, ROUGH, T[1]",
]:
    shell.run_cell(cell, store_history=True).raise_error()
from sampling.program import read
box, rough, item = read(shell.user_ns["f"]).body[0].values
print(box.operation, rough.value, item.operation)
"""


def test_jupyter_cells(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    done = subprocess.run([sys.executable, "-c", CELLS], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "sqrt 3/10 log"
