"""The models of the built-ins and the standard library, against the real ones."""

import ast
import importlib
import re
import textwrap
import time
import warnings
from functools import cache
from pathlib import Path

import pytest

from sampling.errors import Unsupported
from sampling.program import nodes, read_text
from sampling.program.library import loading
from sampling.program.library.natives import plain

from ..running import Stopped, run_program
from .standard_snippets import BLOCKS, CONSTANT, IMPORTS, NUMERIC

PACKAGES = """builtins abc bisect collections contextlib copy dataclasses enum functools itertools
    operator os statistics sys types typing warnings tqdm numba"""
POINTS = [(2.53, -1.25), (-0.75, 3.5), (2, 1), (0.5, 0.5)]
SNIPPETS = [
    *(NUMERIC + CONSTANT.lstrip()).strip().split("\n"),
    *BLOCKS.strip().split("\n\n"),
]


def function(snippet):
    *body, last = ast.parse(snippet).body
    lines = "\n".join([*map(ast.unparse, body), f"return {ast.unparse(last)}"])
    return f"{IMPORTS}\ndef f(a, b):\n{textwrap.indent(lines, '    ')}\n"


def caught(snippet):
    call = "try:\n    result = f(2.53, -1.25)\nexcept BaseException as error:\n"
    kinds = "[k.__name__ for k in type(error).__mro__ if k.__name__[:6] != 'Frozen']"
    return f"{function(snippet)}{call}    result = {kinds}\n"


def really(text):
    scope = {"__name__": __name__}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        exec(text, scope)
    return scope


@cache
def loaded(text):
    m = loading.Loader()
    return m, m.run(text, "the text", "module")


def program(body, header=""):
    text = f"{IMPORTS}import random\n{header}\ndef f(a):\n{textwrap.indent(body, '    ')}\n"
    return read_text(text, "f")


@pytest.mark.parametrize("snippet", SNIPPETS)
def test_on_constants(snippet):
    m, module = loaded(caught(snippet))
    assert repr(plain.lowered(m, m.get(module, "result"))) == repr(
        really(caught(snippet))["result"]
    )


@pytest.mark.parametrize("snippet", NUMERIC.strip().split("\n"))
def test_on_parameters(snippet):
    real, read = really(function(snippet))["f"], read_text(function(snippet), "f")
    for a, b in POINTS:
        try:
            expected = real(a, b)
        except (ValueError, StopIteration):
            with pytest.raises(Stopped):
                run_program(read, {"a": a, "b": b})
        else:
            expected = expected if isinstance(expected, tuple) else (expected,)
            assert run_program(read, {"a": a, "b": b}) == pytest.approx(tuple(map(float, expected)))


STOPS = ["exit()", "quit(1)", "os._exit(1)", "os.abort()"]
DECLINED = [
    "return eval('a')",
    "exec('a = 1'); return a",
    "return locals()['a']",
    "return isinstance(a, float)",
    "return 1 if isinstance(a, int) else 2",
    "return len(str(a))",
    "return round(int(4 * random.random()) * 0.05, 1)",
    "return copy.copy(random.Random()).random()",
    "return enum.Enum('E', 'A').A.value",
    "return next(iter({1, 2}))",
    "return len(format(1, '999999999'))",
    "return len('%*d' % (10**9, 1))",
    "return len('a'.ljust(10**9))",
    "return len(list(itertools.product(range(99), repeat=9)))",
    "return round(a, 10**9)",
]
COMPILERS = ["njit", "jit(nopython=True)"]
BARS = [
    f"from {home} import tqdm, trange"
    for home in ("tqdm", "tqdm.auto", "tqdm.autonotebook", "tqdm.notebook")
]


@pytest.mark.parametrize("call", STOPS)
def test_an_exit_stops(call):
    read = program(f"if a < 0:\n    {call}\nreturn a")
    assert run_program(read, {"a": 1}) == (1,)
    with pytest.raises(Stopped):
        run_program(read, {"a": -1})


@pytest.mark.parametrize("body", DECLINED)
def test_what_cannot_be_read_is_declined_soon(body):
    start = time.process_time()
    with pytest.raises(Unsupported):
        program(body)
    assert time.process_time() - start < 10


@pytest.mark.parametrize("header", BARS)
def test_a_progress_bar_passes_its_items_on(header):
    read = program("return sum(tqdm([a, 1], desc='x')) + sum(i for i in trange(4))", header)
    assert run_program(read, {"a": 2}) == (9,)


def test_a_check_for_an_int_asks_for_a_whole_number():
    read = program("if not isinstance(a, int):\n    raise TypeError\nreturn a")
    assert run_program(read, {"a": 2}) == (2,)
    with pytest.raises(Stopped):
        run_program(read, {"a": 2.5})


def test_exec_at_the_top_of_a_module_spoils_its_names():
    with pytest.raises(Unsupported):
        program("return a * SCALE", "SCALE = 1\nexec('SCALE = 2')")


def test_a_cache_is_state_only_if_calls_could_fill_it_differently():
    header = "@functools.lru_cache\ndef g(x):\n    return {}"
    assert run_program(program("return g(a) + g(a)", header.format("2 * x")), {"a": 1}) == (4,)
    with pytest.raises(Unsupported):
        program("return g(1)", header.format("random.random()"))


@pytest.mark.parametrize("source", ["itertools.count()", "itertools.repeat(None)"])
def test_an_endless_iterator_is_a_loop(source):
    read = program(f"for _ in {source}:\n    u = random.random()\n    if u < a:\n        return u")
    draws = iter([0.9, 0.8, 0.1])
    assert any(isinstance(each, nodes.Loop) for each in read.body)
    assert run_program(read, {"a": 0.5}, lambda law: next(draws)) == (0.1,)


@pytest.mark.parametrize("fold", ["sum", "min", "max", "math.prod", "math.fsum", "statistics.mean"])
@pytest.mark.parametrize("items", ["xs", "2 * x for x in xs", "random.random() for _ in range(a)"])
def test_a_fold_of_any_length(fold, items):
    start = "xs = [random.random() for _ in range(a)]\n" if "xs" in items else ""
    read = program(f"{start}return {fold}({items})")
    draws = [0.5, 0.125, 0.75]
    expected = really(f"{IMPORTS}fold = {fold}")["fold"]([x * (1 + ("2" in items)) for x in draws])
    assert run_program(read, {"a": 3}, lambda law: draws.pop(0)) == pytest.approx((expected,))


@pytest.mark.parametrize("compiler", COMPILERS)
def test_only_plain_arithmetic_is_read_when_it_is_compiled(compiler):
    header = f"import numba\n@numba.{compiler}\ndef g(x):\n    return "
    assert run_program(program("return g(a)", header + "math.sqrt(x)"), {"a": 4}) == (2,)
    with pytest.raises(Unsupported):
        program("return g(a)", header + "x << 70")


def test_a_long_tuple_can_be_run_through():
    read = program("return sum(tuple([random.random() for _ in range(a)]))")
    assert run_program(read, {"a": 3}, lambda law: 0.25) == (0.75,)


def test_the_normal_quantile_of_a_uniform_is_a_normal():
    read = program("return statistics.NormalDist(a, 2).inv_cdf(random.random())")
    assert run_program(read, {"a": 1}, lambda law: {"norm": 0.25}[law]) == (1.5,)


def test_every_entry_has_a_snippet():
    entries = set()
    for package in PACKAGES.split():
        entries |= loading._models(package).keys()
        for path in Path(loading.__file__).parent.glob(f"prelude/for_{package}*.py"):
            home = path.stem.removeprefix("for_").replace("_", ".")
            prelude = importlib.import_module(f"sampling.program.library.prelude.{path.stem}")
            entries |= {f"{home}.{name}" for name in prelude.__all__}
    used = {name for snippet in SNIPPETS for name in loaded(caught(snippet))[0]._library}
    others = re.findall(r"\w+", " ".join(STOPS + DECLINED + BARS + COMPILERS))
    left = {name for name in entries - used if name.rpartition(".")[2] not in others}
    # One function stands for the `__init__` of every error.
    assert {name for name in left if not name.endswith(".__init__")} == set()
