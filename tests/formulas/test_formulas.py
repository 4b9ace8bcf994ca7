import contextlib
import random
import re

import pytest
import sympy as sp
from sympy import Rational, exp, log, oo, pi, sin, sqrt

from sampling import BadInput
from sampling.formulas import (
    holds,
    parse_formula,
    parse_hypotheses,
    parse_support,
    parse_with_provisos,
)

x, a, b, lam, beta, mu = sp.symbols("x a b lam beta μ", real=True)

READINGS = {
    "0.857": Rational(857, 1000),
    "1e-7": Rational(1, 10**7),
    "1_000 + .5": Rational(2001, 2),
    "2^3^2": 512,
    "-x^2": -(x**2),
    "a/b/x": a / (b * x),
    "a - b - x": a - b - x,
    "1/2*x": x / 2,
    "x**-2/3": 1 / (3 * x**2),
    "e^(-x^2/2) / sqrt(2*pi)": exp(-(x**2) / 2) / sqrt(2 * pi),
    "20x(1-x)^3": 20 * x * (1 - x) ** 3,
    "x^2(1-x)": x**2 * (1 - x),
    "x^2e^-x": x**2 * exp(-x),
    "xe^(-x)": x * exp(-x),
    "2e^x": 2 * exp(x),
    "λe^(−λx)": lam * exp(-lam * x),
    "lambda * x⁻²": lam / x**2,
    "½x²": x**2 / 2,
    "sin(2πx)": sin(2 * pi * x),
    "1/(π(1 + x²))": 1 / (pi * (1 + x**2)),
    "exp(-|x|)/2": exp(-abs(x)) / 2,
    "2|x||a|": 2 * abs(x) * abs(a),
    "||x| - 1|": abs(abs(x) - 1),
    "-ln x": -log(x),
    "sin²(x) + sin^2 x": 2 * sin(x) ** 2,
    "√x · 3!": 6 * sqrt(x),
    "np.exp(-x) * math.pi": pi * exp(-x),
    "log(x, 2)": log(x) / log(2),
    "beta * gamma(beta)": beta * sp.gamma(beta),
    "beta(2, 3)": Rational(1, 12),
    "µ": mu,
    "-∞": -oo,
    "Piecewise((1/6, x <= 0), (x/16, True))": sp.Piecewise(
        (Rational(1, 6), x <= 0), (x / 16, True)
    ),
    "Piecewise((1, (x < 0) | (x > 2)), (x, 0 < x < 1), (0, True))": sp.Piecewise(
        (1, (x < 0) | (x > 2)), (x, sp.And(sp.Lt(0, x), x < 1)), (0, True)
    ),
}


@pytest.mark.parametrize("text", READINGS)
def test_formulas_as_people_type_them(text):
    formula = parse_formula(text)
    assert formula == READINGS[text]
    assert parse_formula(str(formula)) == formula


def test_symbols_assume_nothing_beyond_being_real_or_integer():
    formula = parse_formula("a*n", parse_hypotheses("a > 0, n positive integer"))
    assert formula == a * sp.Symbol("n", integer=True)
    assert parse_formula("e") is sp.E
    assert parse_formula("e", parameters=["e"]) == sp.Symbol("e", real=True)
    assert parse_formula("ax", parameters=["a"]) == a * x
    assert parse_formula("ax", parameters=["a", "ax"]) == sp.Symbol("ax", real=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/2x", "write (1/2)*x or 1/(2*x)"),
        ("e^-x/2", "write (e^(-x))/2 or e^(-x/2)"),
        ("e^-x^2/2", "or e^(-x^2/2)"),
        ("e^2x", "write (e^(2))*x or e^(2*x)"),
        ("x^1/2", "or x^(1/2)"),
        ("sin 2x", "needs brackets"),
        ("2 3", "unexpected '3'"),
        ("expp(x)", "did you mean exp?"),
        ("exp(x, 1)", "exp takes 1 argument, not 2"),
        ("(x", "expected ')'"),
        ("", "the text ends"),
        ("(x > 0)*x", "Piecewise"),
        (r"\frac{1}{2}", "not LaTeX"),
        ("__import__('os')", "unexpected"),
        ("x.real", "unexpected '.'"),
        ("1/0", "divides by zero"),
        ("1/(1/(x - x))", "divides by zero"),
        ("0*log(-1)", "log(-1) is not a real number"),
        ("exp(log(0))", "log(0) is not a real number"),
        ("sqrt(-1)^2", "not a real number"),
        ("(-8)^(1/3)", "not a real number"),
        ("asin(2)", "not a real number"),
        ("tan(pi/2)", "not a real number"),
        ("1/inf", "infinity"),
        ("sqrt(x)^2", "needs x >= 0"),
        ("9^9^9^9", "too large"),
        ("1e999999999", "too large"),
        ("(2x)^9999999", "too large"),
        ("((9^999)^999)^999", "too large"),
        ("exp(exp(exp(9)))", "too large"),
        ("exp(x + 10^9*log(9))", "too large"),
        ("gamma(10^9)", "too large"),
        ("12^0.123456789", "too large"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("x^" * 500 + "x", "nested"),
        ("ln " * 500 + "x", "nested"),
        ("x+" * 5000, "the limit is 2,000"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_formulas_are_explained(text, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        parse_formula(text)


def test_hidden_conditions_are_reported():
    assert parse_with_provisos("exp(log(x))") == (x, (x >= 0, sp.Ne(x, 0)))
    for text in ("log(x)/sqrt(x)", "1/(a*sqrt(2*pi*x))", "sqrt(sqrt(x)*exp(x))", "(x/2)^(3/2)"):
        assert parse_with_provisos(text)[1] == ()
    assert parse_formula("sqrt(a)*sqrt(a)", parse_hypotheses("a > 0")) == a


def test_supports():
    for text in ("0, oo", "(0, inf)", "[0, ∞)", "(0), (+Infinity)"):
        assert parse_support(text) == (0, oo)
    assert parse_support("(a - 1)/2, max(a, b)") == ((a - 1) / 2, sp.Max(a, b))
    for text in ("1, 0", "0", "0, 1, 2", "inf, inf", "a, a", "(0, 1"):
        with pytest.raises(BadInput):
            parse_support(text)


@pytest.mark.parametrize(
    ("text", "relations", "integers"),
    [
        ("", "", ""),
        ("0 < p < 1, a > 0, n integer", "0 < p; p < 1; a > 0", "n"),
        ("p ≤ 1 and p ≠ 0", "p <= 1; Ne(p, 0)", ""),
        ("p = 2", "Eq(p, 2)", ""),
        ("a, b > 0", "a > 0; b > 0", ""),
        ("0 < a and b < 1", "0 < a; b < 1", ""),
        ("p in (0, 1]", "0 < p; p <= 1", ""),
        ("λ ∈ (0, ∞), k in ℤ", "0 < lam", "k"),
        ("n >= 1, n is an integer", "n >= 1", "n"),
        ("m, n positive integers", "m > 0; n > 0", "m n"),
        ("integer n >= 2; a non-negative", "n >= 2; a >= 0", "n"),
        ("m even, n is odd", "Eq(m, 2*floor(m/2)); Eq(n, 2*floor(n/2) + 1)", "m n"),
        ("x real, p < inf", "", ""),
        ("a^2 >= 0, 1 < 0", "a**2 >= 0; 1 < 0", ""),
        ("sqrt(a)^2 < 1", "a >= 0; a < 1", ""),
    ],
)
def test_hypotheses(text, relations, integers):
    hypotheses = parse_hypotheses(text)
    assert "; ".join(map(str, hypotheses.relations)) == relations
    assert hypotheses.integers == set(integers.split())
    for relation in hypotheses.relations:
        assert all(free == hypotheses.symbol(free.name) for free in relation.free_symbols)


@pytest.mark.parametrize(
    "text", ["p", "p >", "p < 0 or p > 1", "2n integer", "p > inf", "2n even", "0 < a, b < 1"]
)
def test_bad_hypotheses_are_refused(text):
    with pytest.raises(BadInput):
        parse_hypotheses(text)


def test_a_float_means_its_decimal():
    (equal, inverse) = parse_hypotheses("p = 0.3, 1/a > 0").relations
    assert holds(equal, {"p": 0.3})
    assert not holds(equal, {"p": 0.1 + 0.2})
    assert not holds(inverse, {"a": 0})


def test_any_jumble_of_tokens_is_read_or_refused():
    words = "x a e 0 1 2 9 .5 inf + - * / ^ ( ( ) ) | , < = ! & log sqrt gamma max True and in ²"
    rng = random.Random(0)
    for _ in range(1500):
        text = " ".join(rng.choices(words.split(), k=rng.randint(1, 7)))
        for parse in (parse_formula, parse_hypotheses, parse_support):
            with contextlib.suppress(BadInput):
                parse(text)
