"""Inequalities, suprema, limits and integrals, asked one at a time."""

import pytest
import sympy as sp
from sympy import E, exp, log, oo

from derivations import integral, limit, prove, supremum
from sampling import BadInput

x, y, p = sp.symbols("x y p", real=True)


@pytest.mark.parametrize(
    ("true", "false", "where"),
    [
        (log(x) <= x - 1, log(x) <= x - 1.001, "x > 0"),
        ("x^2 >= 0", "x^2 > 0", ""),
        (sp.Eq(log(x**2), 2 * log(x)), sp.Eq(log(x**2), log(x) ** 2), x > 0),
        (
            sp.Lt(sp.sqrt(2 / E), 0.858, evaluate=False),
            sp.Lt(sp.sqrt(2 / E), 0.857, evaluate=False),
            "",
        ),
        (sp.Equivalent(exp(y) < x, y < log(x)), sp.Equivalent(exp(y) < x, y < x - 1), x > 0),
        (sp.Equivalent(x**3 > 1, x > 1), sp.Equivalent(x**2 > 1, x > 1), ""),
    ],
)
def test_a_true_claim_is_proved_and_its_neighbour_refuted(true, false, where):
    assert prove(true, where).verdict == "proved"
    assert prove(false, where).verdict == "refuted"


def test_a_witness_meets_the_hypotheses_and_breaks_the_claim():
    side = (p - 1) * (x - 1 - log(x))
    witness = prove(side >= 0, "x > 0, p > 0").require("refuted").witness
    at = {symbol: witness.parameters[symbol.name] for symbol in (x, p)}
    assert at[x] > 0 and at[p] > 0 and side.subs(at) < 0
    assert float(witness.actual.replace("−", "-")) == pytest.approx(float(side.subs(at)))


def test_a_claim_that_may_be_undefined_is_not_proved():
    assert not prove(log(x) <= x - 1)


@pytest.mark.parametrize(
    ("expr", "low", "high", "value"),
    [(x * exp(-x), 0, oo, 1 / E), (exp(-x), 0, 1, 1), (1 / x, 0, 1, oo)],
)
def test_a_supremum_inside_at_an_end_or_infinite(expr, low, high, value):
    assert supremum(expr, (x, low, high)).require().value == value


def test_a_supremum_depends_on_the_hypotheses():
    assert supremum(x ** (p - 1), (x, 1, oo), p < 1).value == 1
    assert supremum(x ** (p - 1), (x, 1, oo), p > 1).value == oo
    assert supremum(x ** (p - 1), (x, 1, oo), p > 0).verdict == "undecided"


def test_a_limit_is_taken_from_inside_the_range():
    assert limit(exp(1 / x), (x, -1, 0), 0).value == 0
    assert limit(exp(1 / x), (x, 0, 1), 0).value == oo
    assert limit(sp.sin(1 / x), (x, 0, 1), 0).verdict == "undecided"


def test_an_integral_must_converge():
    assert integral(x ** (p - 1), (x, 0, 1), p > 0).value == 1 / p
    assert integral(x ** (p - 1), (x, 0, 1), p > -1).verdict == "undecided"
    assert integral(1 / x**2, (x, -1, 1)).verdict == "undecided"


def test_a_proposed_antiderivative_is_checked():
    assert integral(log(x), (x, 0, 1), antiderivative=x * log(x) - x).value == -1
    assert integral(log(x), (x, 0, 1), antiderivative=x * log(x)).verdict == "undecided"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: prove(x + 1), "not an inequality"),
        (lambda: prove(sp.Eq(x, x)), "already True"),
        (lambda: prove("0 < x < 1"), "one inequality"),
        (lambda: prove(sp.Equivalent(x > 0, y > 0, p > 0)), "two sides"),
        (lambda: prove(x > 0, "x > 1, x < 0"), "contradict"),
        (lambda: prove(x > 0, timeout=0), "timeout"),
        (lambda: supremum(x, (x, 0)), "a range is"),
        (lambda: supremum(x, (x, 0, 1), x > 0), "do not mention"),
        (lambda: limit(x, (x, 0, 1), 2), "not an end"),
        (lambda: integral(sp.airyai(x), (x, 2, 3)), "airyai"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(BadInput, match=message):
        call()
