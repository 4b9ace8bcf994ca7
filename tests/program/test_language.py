"""The shape of what is read. Its meaning is compared with CPython in tests/engines."""

import pickle
import textwrap
from fractions import Fraction

import numpy as np
import pytest

from sampling.engines import run
from sampling.errors import BadInput, Unsupported
from sampling.program import NeedsCount, read_source, read_text
from sampling.program.nodes import (
    Assign,
    Break,
    Call,
    Constant,
    Continue,
    Draw,
    If,
    Loop,
    Name,
    Number,
    Raise,
    Repeat,
    Return,
    Sort,
)
from sampling.program.terms import apply, number, walk

IMPORTS = "import math, random, numpy as np; from math import e, log, sqrt\n"


def program(body, signature="rng, p", before="", **fixed):
    """The `def` is on line 2, unless something comes before it."""
    body = textwrap.indent(textwrap.dedent(body).strip("\n"), "    ")
    return read_text(f"{IMPORTS}{before}def f({signature}):\n{body}\n", "f", fixed)


def kinds(block):
    return [type(statement) for statement in block]


def test_a_draw_goes_straight_to_its_variable_and_knows_its_line():
    read = program("u = rng.random()\nreturn -log(u) / p")
    result = apply("div", apply("neg", apply("log", Name("u"))), Name("p"))
    assert read.body == (Draw("u", "uniform", (), 3), Return((result,), 4))
    assert (read.parameters, read.width, read.returns_sequence) == (("p",), 1, False)
    assert read.line_text(3) == "u = rng.random()"


def test_numbers_are_exact_as_written():
    (result,) = program("return 0.857, 1_0e-3, 0.100000000000000000001, 1 / 3").body
    assert result.values == (
        Number(Fraction(857, 1000)),
        Number(Fraction(1, 100)),
        Number(Fraction(10**20 + 1, 10**21)),
        apply("div", number(1), number(3)),
    )


def test_a_constant_and_a_default_stand_for_their_definitions():
    read = program("return BOX", "rng, p=1 / 3", before="TWO = 2\nBOX = sqrt(TWO / e)\n")
    assert read.body[0].values == (apply("sqrt", apply("div", number(2), Constant("e"))),)
    assert read.defaults == (("p", apply("div", number(1), number(3))),)


def test_a_test_that_rounding_decides_is_left_to_run_time():
    assert kinds(program("if 0.1 + 0.2 == 0.3:\n    return 1\nreturn 2").body) == [If, Return]


def test_while_tests_before_and_after_each_pass_and_at_continue():
    read = program("""
        while p > 1:
            p = p * rng.random()
            if p > 3:
                continue
        return p
    """)
    outer = read.body[0]
    (loop,) = outer.then
    assert loop.body[-1] == If(outer.test, (), (Break(3),), 3)
    assert loop.body[-2].then == (If(outer.test, (Continue(3),), (Break(3),), 3),)


def test_a_primed_loop_is_one_loop():
    read = program("u = rng.random()\nwhile u > p:\n    u = rng.random()\nreturn u")
    assert kinds(read.body) == [Loop, Return]
    assert kinds(read.body[0].body) == [Draw, If]


def test_a_primer_that_differs_is_kept():
    read = program("u = rng.random() / 2\nwhile u > p:\n    u = rng.random()\nreturn u")
    assert kinds(read.body) == [Draw, Assign, If, Return]


def test_a_flag_needs_no_check_that_the_result_is_bound():
    read = program("""
        done = False
        while not done:
            u = rng.random()
            if u < p:
                x = u
                done = True
        return x
    """)
    assert Raise not in kinds(walk(read.body))


def test_a_draw_after_and_is_conditional():
    read = program("if p > 0 and rng.random() < p:\n    return 1\nreturn 0")
    assert kinds(read.body[0].then) == [Draw, If]


@pytest.mark.parametrize("fixed", [{}, {"p": 3}])
@pytest.mark.parametrize("total", ["sum", "math.prod", "max"])
def test_a_reduction_over_a_range_stays_a_repeat(total, fixed):
    read = program(f"return {total}(rng.random() for _ in range(p))", **fixed)
    assert kinds(read.body).count(Repeat) == 1
    assert read.parameters == (() if fixed else ("p",))


@pytest.mark.parametrize(
    "body",
    [
        "return sorted(rng.random() for _ in range(p))",
        "k, xs = p, []\nfor _ in range(k):\n    xs.append(rng.random())\nreturn sorted(xs)",
        "def g(k):\n    return np.sort(rng.random(k))\nreturn g(p)",
    ],
)
def test_a_list_needs_its_count(body):
    with pytest.raises(NeedsCount) as caught:
        program(body)
    assert pickle.loads(pickle.dumps(caught.value)).parameter == "p"
    read = program(body, p=3)
    assert (read.parameters, read.width, read.returns_sequence) == ((), 3, True)
    inner = next((each.program for each in read.body if isinstance(each, Call)), read)
    assert [kind for kind in kinds(inner.body) if kind in (Draw, Sort)] == [Draw] * 3 + [Sort]


def test_a_parameter_that_is_a_list_is_fixed_by_its_length():
    body = "return sum(w * rng.random() for w in p)"
    with pytest.raises(NeedsCount):
        program(body)
    assert program(body, p=2).parameters == ("p[0]", "p[1]")


def test_every_path_ends():
    assert kinds(program("if p > 0:\n    return 1").body) == [If, Raise]


@pytest.mark.parametrize(
    ("before", "signature", "body"),
    [
        ("", "", "return random.random()"),
        ("", "", "return np.random.rand()"),
        ("from random import random as draw\n", "", "return draw()"),
        ("from numpy.random import random\n", "", "return random()"),
        ("from random import *\n", "", "return uniform(0, 1)"),
        ("source = np.random.default_rng(7)\n", "", "return source.random()"),
        ("", "g=random", "return g.random()"),
        ("", "g=np.random.default_rng(1)", "return g.random()"),
        ("", "g=None", "g = random if g is None else g\nreturn g.random()"),
        ("", "seed=None", "g = np.random.default_rng(seed)\nreturn g.random()"),
        ("", "self", "return self.random()"),
        ("", "rng, size=None", "return rng.random(size)"),
    ],
)
def test_ways_to_get_a_uniform(before, signature, body):
    read = program(body, signature, before)
    draw, result = read.body
    assert (read.parameters, draw.law, result.values) == ((), "uniform", (Name(draw.target),))


@pytest.mark.parametrize(
    ("call", "bad"),
    [
        ("rng.gammavariate(p, 1)", apply("le", Name("p"), number(0))),
        ("rng.exponential(p)", apply("lt", Name("p"), number(0))),
        ("rng.uniform(1, p)", apply("lt", Name("p"), number(1))),
        ("random.uniform(1, p)", None),
        ("random.gauss(0, p)", None),
        ("rng.uniform(0, 2 * math.pi)", None),
    ],
)
def test_a_draw_raises_where_its_library_does(call, bad):
    checks = [each.test for each in program(f"return {call}").body if isinstance(each, If)]
    assert checks == ([bad] if bad else [])


@pytest.mark.parametrize(
    ("before", "body", "cause"),
    [
        ("C = 1\nC = 2\n", "return C", "more than once"),
        ("C = 1\nC += 1\n", "return C", "more than once"),
        ("if e > 2:\n    C = 1\n", "return C", "conditionally"),
        ("for e in range(3):\n    pass\n", "return e", "more than once"),
        ("C = 1\ndef g():\n    global C\n", "return C", "global"),
        ("C = 1\nglobals()['C'] = 2\n", "return C", "rewrites"),
        ("C = random.random()\n", "return C", "drawn at random"),
        ("def g(): return 1\nC = g()\ndef g(): return 2\n", "return C", "before its last"),
        ("W = [1]\nW.append(2)\n", "return W[-1]", "changed elsewhere"),
        ("W = V = [1]\nV[0] = 2\n", "return W[0]", "changed elsewhere"),
        ("math.pi = 3\n", "return math.pi", "assigns as an attribute"),
        ("from scipy.stats import *\n", "return log(p)", "import \\*"),
        ("from numpy import *\n", "return max(p, 0)", "place of a sequence"),
        ("a = random.Random(1)\nb = random.Random(1)\n", "return a.random() - b.random()", "two"),
        ("@np.vectorize\n", "return p", "decorator"),
        ("def sampler(g): return g\n@sampler\n", "return p", "decorator"),
        ("", "return np.random.default_rng(0).random()", "same seed"),
        ("", "np.random.seed(0)\nreturn np.random.rand()", "`seed`"),
        ("", "return f(rng, p)", "recursion"),
        ("", "def g(): return g()\nreturn g()", "recursion"),
        ("", "log = log(p)\nreturn log", "before it is assigned"),
        ("", "return 1\nyield", "yield"),
        ("", "def g():\n    nonlocal p\nreturn p", "nonlocal"),
        ("", "xs = [p]\nys = xs\nys.append(1)\nreturn xs", "another name"),
        ("", "xs = ys = [p]\nys[0] = 1\nreturn xs", "another name"),
        ("", "xs = [p]\nboth = xs, 1\nxs += [1]\nreturn both[0]", "another name"),
        ("", "xs = rng.random(2)\nys = xs[:1]\nxs *= 2\nreturn ys", "another name"),
        ("def g(v): v.append(1)\n", "xs = [p]\ng(xs)\nreturn xs", "another name"),
        ("def g(v): return v\n", "xs = [p]\nys = g(xs)\nxs[0] = 1\nreturn ys", "another name"),
        ("", "xs = [p]\nfor x in xs:\n    xs.append(x)\nreturn 1", "inside a loop over it"),
        ("", "xs = [1]\nif p > 0:\n    xs.append(p)\nreturn xs[-1]", "length"),
        ("", "xs = np.array([1, 2])\nxs[0] = 0.5\nreturn xs", "integers"),
        ("", "g = (rng.random() for _ in range(2))\nreturn sum(g) + sum(g)", "rng.random"),
        ("", "z = zip([1], [2])\nreturn 1", "iterator"),
        ("", "return sum(1 for _ in range(p / 2))", "float"),
        ("", "return sum(1 for _ in range(3.0))", "float"),
        ("", "return (np.log(p) < 1) + (np.log(p) < 2)", "truth values"),
        ("", "return np.log(p, 2)", "numpy.log"),
        ("", "return random.random(2)", "these arguments"),
        ("", "return random.normal()", "`normal`"),
        ("", "return p ^ 2", "operator"),
        ("", "x = 1 if p > 0 else None\nreturn x or 2", "may be None"),
        ("def g(x):\n    if x > 0: return 1\n", "return 1 if g(p) else 0", "may return None"),
        ("", "if p > 0:\n    return 1, 2\nreturn 1", "different kinds"),
        ("", "try:\n    return log(p)\nexcept ValueError:\n    return 0", "recovers"),
        ("", "try:\n    return 1\nfinally:\n    return 2", "try"),
        ("", "return 1 if isinstance(p, int) else 2", "isinstance"),
    ],
)
def test_what_could_be_misread_is_refused(before, body, cause):
    with pytest.raises(Unsupported, match=cause):
        program(body, before=before)


@pytest.mark.parametrize("fallback", ["rng = random.Random(4)", "return 0"])
def test_leaving_the_generator_out_must_change_nothing(fallback):
    with pytest.raises(Unsupported):
        program(f"if rng is None:\n    {fallback}\nreturn rng.random()", "rng=None")


def test_a_refusal_names_the_line_and_the_construct():
    with pytest.raises(Unsupported, match="line 4: `with p` is outside"):
        program("u = rng.random()\nwith p:\n    return u")


@pytest.mark.parametrize(
    ("before", "body"),
    [
        ("", "return 9**9**9**9"),
        ("", "return 1e999"),
        ("", "return 1e-999999999"),
        ("", "return " + "7" * 400),
        ("", "return " + "-" * 150 + "p"),
        ("", "return " + "+".join(["p"] * 20_000)),
        ("", "return [0] * 10**9"),
        ("", "return [rng.random() for _ in range(10**30)]"),
        ("", "return rng.random(10**6)"),
        ("C0 = 2\n" + "".join(f"C{i + 1} = C{i} * C{i}\n" for i in range(40)), "return C40"),
        ("".join(f"def g{i}(): return g{i + 1}()\n" for i in range(30)), "return g0()"),
        ("#" * 1_000_001 + "\n", "return 1"),
    ],
    ids=range(12),
)
def test_limits(before, body):
    with pytest.raises(BadInput, match=r"limit|at most"):
        program(body, before=before)


def test_the_work_of_reading_is_limited(monkeypatch):
    monkeypatch.setattr("sampling.program.limits.STEPS", 2_000)
    calls = "".join(f"def g{i + 1}(): return g{i}() + g{i}()\n" for i in range(14))
    with pytest.raises(BadInput, match="2,000 steps"):
        program("return g14()", before="def g0(): return 1\n" + calls)


@pytest.mark.parametrize(("fixed", "cause"), [({"q": 1}, "no parameter `q`"), ({"p": 0.5}, "0.5")])
def test_bad_counts(fixed, cause):
    with pytest.raises(BadInput, match=cause):
        program("return p", **fixed)


def test_a_caught_division_by_zero_is_a_test_of_the_divisor():
    program = read_source("random:Random.triangular")
    rng = np.random.default_rng(0)
    assert set(run(program, 50, {"low": 2, "high": 2, "mode": 2}, rng).values[:, 0]) == {2}
    values = run(program, 20_000, {"low": 0, "high": 3, "mode": 0}, rng).values
    assert values.mean() == pytest.approx(1, abs=0.03)
