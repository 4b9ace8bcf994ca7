"""Formulas read as a person writes them, and what is written has the value of the formula."""

import random
import re

import pytest
import sympy as sp
from sympy import E, Rational, exp, log, pi, sqrt

from derivations.kernel.core.claims import ANY, Claim
from derivations.render import formulas, regions
from derivations.render.characters import in_ascii
from sampling.laws import parse_laws

x, y, u, v, p, lam, u1, e = sp.symbols("x y u v p lam u1 e", real=True)
k = sp.Symbol("k", integer=True)

WRITTEN = [
    (sqrt(2) * sqrt(pi) * exp(-Rational(1, 2)) / 2, "√(π/(2e))", r"\sqrt{\frac{\pi}{2 e}}"),
    (sqrt(2) * sqrt(-log(u)), "√(−2 ln u)", r"\sqrt{-2 \ln u}"),
    (sqrt(pi * E) / 4, "√(π e)/4", r"\frac{\sqrt{\pi e}}{4}"),
    (exp(-(x**2) / 2) / sqrt(2 * pi), "e^(−x²/2)/√(2π)", r"\frac{e^{-x^{2}/2}}{\sqrt{2 \pi}}"),
    (exp(-(x**2) / 2 - y**2 / 2), "e^(−(x² + y²)/2)", "e^{-(x^{2} + y^{2})/2}"),
    (1 - x, "1 − x", "1 - x"),
    (sp.Mul(-1, x - 1, y), "y (1 − x)", "y (1 - x)"),
    (x - log(x) - 1, "x − ln x − 1", r"x - \ln x - 1"),
    (-log(u1) / lam, "−ln(u₁)/λ", r"-\frac{\ln u_{1}}{\lambda}"),
    (Rational(4289, 5000), "0.8578", "0.8578"),
    (Rational(2500, 4289), "1/1.7156", r"\frac{1}{1.7156}"),
    (Rational(3, 4), "3/4", r"\frac{3}{4}"),
    (Rational(15, 10**13), "1.5·10⁻¹²", r"1.5 \cdot 10^{-12}"),
    (log(4289) - 4 * log(5) - 3 * log(2), "ln(0.8578)", r"\ln(0.8578)"),
    (sp.Symbol("rate") * x, "rate·x", r"\mathrm{rate} \cdot x"),
    (sp.Symbol("v_max"), "v_max", r"v_{\mathrm{max}}"),
    (sp.gamma(p) / p**p, "Γ(p)/p^p", r"\frac{\Gamma(p)}{p^{p}}"),
    (e * exp(-e), "e exp(−e)", r"e \, \exp(-e)"),
    (sp.Integral(x, (x, 0, sp.oo)), "∫[0, ∞] x dx", r"\int_{0}^{\infty} x \, dx"),
]


@pytest.mark.parametrize(("expr", "text", "latex"), WRITTEN, ids=str)
def test_a_formula_is_written_as_in_print(expr, text, latex):
    written = formulas.chain(expr)
    assert (written.text, written.latex) == (text, latex)


def read_text(text):
    """An independent reader of the terminal's notation."""
    text = re.sub("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: f"^({in_ascii(found[0])[1:]})", text)
    text = re.sub(r"cos\^\(2\)(?: (\w)|\((\w)\))", r"(cos(\1\2))^(2)", text)
    text = re.sub(r"(ln|cos) (\w+)", r"\1(\2)", re.sub(r"√(\w+)", r"√(\1)", text))
    tokens = re.findall(r"[\d.]+|ln|cos|exp|\S", text)
    names = {"ln": "log", "√": "sqrt", "π": "pi", "e": "E", "−": "-", "·": "*", "^": "**"}
    python = ""
    for before, token in zip(["(", *tokens], tokens, strict=False):
        ended = before in "xypeπ)" or before[0].isdigit()
        python += "*" * (ended and token not in "+−-·/^)") + names.get(token, token)
    return sp.sympify(python, {"x": x, "y": y, "p": p}, rational=True)


def read_latex(latex):
    latex = re.sub(r"\\left|\\right|\\,", "", latex).replace("{", "(").replace("}", ")")
    while (start := latex.rfind(r"\frac")) >= 0:
        depth, ends = 0, []
        for index in range(start + 5, len(latex)):
            depth += {"(": 1, ")": -1}.get(latex[index], 0)
            ends += [index + 1] * (depth == 0)
        first, second = ends[:2]
        latex = f"{latex[:start]}({latex[start + 5 : first]}/{latex[first:second]}){latex[second:]}"
    for macro, character in {"sqrt": "√", "pi": "π", "cdot": "·", "": ""}.items():
        latex = latex.replace("\\" + macro, character)
    return read_text(latex)


def generated(rng, depth):
    if depth == 0:
        numbers = [2, 3, -1, Rational(1, 2), Rational(-857, 1000), Rational(2500, 4289), pi, E]
        constants = [sqrt(2), sqrt(6), 1 / sqrt(pi), exp(-Rational(1, 2)), 3 * log(2), -log(5)]
        return sp.S(rng.choice([x, y, p] * 3 + numbers + constants))
    a, b = generated(rng, depth - 1), generated(rng, rng.randrange(depth))
    makers = [
        *[lambda: a + b, lambda: a - b, lambda: a * b, lambda: a / b, lambda: -a * b] * 2,
        *(lambda: sqrt(a), lambda: b / sqrt(2 * a), lambda: sqrt(3 * a) / 6, lambda: a / 2 - b / 2),
        *(lambda: exp(-a / 9), lambda: log(a) * b, lambda: sp.cos(a), lambda: a**-p, lambda: a**3),
    ]
    return rng.choice(makers)()


@pytest.mark.parametrize("seed", range(4))
def test_what_is_written_has_the_value_of_the_formula(seed):
    rng, compared = random.Random(seed), 0
    for _ in range(70):
        expr = generated(rng, 3)
        at = {symbol: sp.Float(rng.uniform(-1, 3), 30) for symbol in (x, y, p)}
        value = expr.xreplace(at).n(30)
        if expr.has(sp.I, sp.Abs, sp.cosh) or not value.is_Float:
            continue
        written = formulas.chain(expr)
        for found in (read_text(written.text), read_latex(written.latex), read_latex(written.flat)):
            assert complex(found.xreplace(at).n(30)) == pytest.approx(float(value)), (expr, written)
        compared += 1
    assert compared > 30


def conditions(relations, *variables):
    return [each.text for each in formulas.region(list(map(Claim.of, relations)), variables)]


def test_a_region_reads_as_chains():
    assert conditions([v < 1, u > 0, v + 1 > 0, u < 1], u, v) == ["0 < u < 1", "−1 < v < 1"]
    assert conditions([v > 0, exp(-y) - v > 0, y > 0], y, v) == ["y > 0", "0 < v < e^(−y)"]
    assert conditions([2 * u - 1 <= 0, u > 0, u < 1], u) == ["0 < u ≤ 1/2"]
    assert conditions([1 - u**2 - v**2 > 0], u, v) == ["u² + v² < 1"]
    assert conditions([u * x < 2, u * x + 2 > 0], u, x) == ["−2 < u x < 2"]
    assert conditions([p < 1, p > 0]) == ["0 < p < 1"]
    assert conditions([k >= 1], x, k) == ["−∞ < x < ∞", "k ≥ 1", "k integer"]
    assert formulas.claim(Claim(log(x), ANY)).text == "ln x is defined"


def test_chains_hold_exactly_where_their_claims_do():
    rng, inside = random.Random(0), 0
    sides = [x, y, -2 * x, x * y, p * x, 1 - y, exp(-x), x**2 + y, p, sp.S.One, -sqrt(2) * y]
    for _ in range(60):
        relations = [
            sp.Rel(*rng.sample(sides, 2), rng.choice(["<", "<=", ">", ">=", "!="]), evaluate=False)
            for _ in range(3)
        ]
        found = regions.chains(map(Claim.of, relations), (x, y))
        links = [sp.Rel(c[i], c[i + 2], c[i + 1]) for c in found for i in range(0, len(c) - 2, 2)]
        for _ in range(6):
            at = {symbol: Rational(rng.randint(-4, 4), 2) for symbol in (x, y, p)}
            holds = all(relation.func(*relation.args).subs(at) for relation in relations)
            assert all(link.subs(at) for link in links) == holds, (relations, found)
            inside += holds
    assert inside > 30


@pytest.mark.parametrize(
    ("law", "text"),
    [
        ("norm()", "N(0, 1)"),
        ("norm(1, 3)", "N(1, 3²)"),
        ("uniform(-1, 2)", "U(−1, 1)"),
        ("gamma(p, scale=1/lam)", "Gamma(shape p, rate λ)"),
        ("expon(scale=2)", "Exp(scale 2)"),
    ],
)
def test_a_law_says_which_convention_it_follows(law, text):
    assert formulas.law(*parse_laws(law)).text == text


def test_a_decimal_is_marked_as_exact_or_rounded():
    assert formulas.with_decimal(pi / 4).text == "π/4 ≈ 0.785398"
    assert formulas.with_decimal(Rational(3, 4)).text == "3/4 = 0.75"
    assert formulas.with_decimal(1 - exp(-20)).text == "1 − 1/e²⁰ ≈ 0.999999997939"
    assert formulas.with_decimal(p / 2).text == "p/2"


def test_ascii_stands_in_for_every_sign():
    assert in_ascii("0 ≤ √(π/2) − λ u₁² √x 10⁻¹²") == "0 <= sqrt(pi/2) - lambda u1^2 sqrt x 10^-12"
