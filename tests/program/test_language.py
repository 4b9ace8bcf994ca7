"""The shape of what is read. Its meaning is compared with CPython in tests/engines."""

import pickle
import textwrap
from fractions import Fraction

import numpy as np
import pytest

from sampling.engines import run
from sampling.errors import BadInput
from sampling.program import NeedsCount, read_source, read_text
from sampling.program.nodes import (
    Assign,
    Break,
    Call,
    Constant,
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


def test_a_test_that_rounding_decides_has_pythons_answer():
    assert program("if 0.1 + 0.2 == 0.3:\n    return 1\nreturn 2").body == (
        Return((number(2),), 5),
    )


def test_while_tests_before_and_after_each_pass():
    outer = program("while p > 1:\n    p = p * rng.random()\nreturn p").body[0]
    (loop,) = outer.then
    assert kinds(loop.body) == [Draw, Assign, If]
    assert loop.body[-1].test == outer.test and Break in kinds(walk(loop.body))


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
    assert Draw in kinds(read.body[0].then) and Draw not in kinds(read.body)


@pytest.mark.parametrize("fixed", [{}, {"p": 3}])
@pytest.mark.parametrize("total", ["sum", "math.prod", "max"])
def test_a_reduction_over_a_range_stays_a_repeat(total, fixed):
    read = program(f"return {total}(rng.random() for _ in range(p))", **fixed)
    assert kinds(walk(read.body)).count(Repeat) == 1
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
