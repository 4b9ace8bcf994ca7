import math
import re
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from sampling import BadInput
from sampling.formulas import parse_formula, parse_hypotheses, parse_support
from sampling.laws import Branch, from_density, law, parse_laws

x, a, p, k = sp.symbols("x a p k", real=True)


def custom(density, support):
    return from_density(parse_formula(density), x, *parse_support(support))


def test_spellings_of_one_law_are_equal_and_hash_alike():
    texts = ["gamma(p, scale=1/a)", "stats.gamma(p, 0, 1/a)", "scipy.stats.gamma(a=p, scale=a^-1)"]
    assert {parse_laws(text)[0] for text in texts} == {law("gamma", p, scale=1 / a)}
    assert parse_laws("(norm, expon())") == (law("norm"), law("expon"))
    assert parse_laws("planck(λ=2)") == (law("planck", 2),)
    assert law("expon", scale=0.1)["scale"] == sp.Rational(1, 10)


def test_text_and_latex():
    gamma = law("gamma", p, scale=1 / a)
    assert str(gamma) == "gamma(p, scale=1/a)"
    assert gamma.latex() == r"\mathrm{Gamma}\left(\text{shape }p,\ \text{scale }\frac{1}{a}\right)"
    assert law("norm", 1, 2)._repr_latex_() == r"$\mathcal{N}\left(1,\ 4\right)$"
    assert law("uniform", 1, 2).latex() == r"\mathcal{U}\left(1,\ 3\right)"


def test_conditions_stay_relations():
    assert list(map(str, law("gamma", p).conditions)) == ["p > 0", "1 > 0"]
    (binomial,) = parse_laws("binom(n, p)", parse_hypotheses("n integer"))
    assert binomial.integer_arguments == (sp.Symbol("n", integer=True), 0)


def test_what_simplification_hides_becomes_a_condition():
    (hidden,) = parse_laws("norm(sqrt(a)^2, p/p)")
    assert (hidden["loc"], hidden["scale"]) == (a, 1)
    assert set(map(str, hidden.conditions)) == {"1 > 0", "a >= 0", "Ne(p, 0)"}
    with pytest.raises(BadInput, match="needs -1 >= 0"):
        hidden.subs({"a": -1, "p": 1})
    with pytest.raises(BadInput, match="undefined at a = 0"):
        law("norm", 1 / (1 + 1 / a)).subs({a: 0})


def test_empty_branches_are_dropped_only_when_known():
    assert law("triang", 0).branches(x) == (Branch(0, 1, 2 - 2 * x),)
    assert len(law("triang", p).branches(x)) == 2
    assert law("binom", 0, p).branches(x)[0][:2] == (0, 0)


def test_each_case_of_genpareto_states_its_condition():
    assert (law("genpareto", k).support, law("genpareto", k).conditions[0]) == ((0, sp.oo), k > 0)
    negative = law("genpareto", -k)
    assert (negative.support, negative.conditions[0]) == ((0, 1 / k), -k < 0)


def test_a_huge_shape_has_a_numeric_side_but_no_exact_density():
    huge = law("gamma", 1e12)
    assert huge.numeric().cdf(1e12 + 1e6) == pytest.approx(0.841344746)
    with pytest.raises(BadInput, match="too large"):
        huge.branches(x)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("normal(0, 1)", "did you mean norm(loc=0, scale=1)"),
        ("Exponential(2)", "did you mean expon("),
        ("gamm(2)", "gamma(a, loc=0, scale=1)"),
        ("zzzzzz", "known: anglit"),
        ("gamma()", "missing argument a: the law is gamma(a, loc=0, scale=1)"),
        ("norm(1, 2, 3)", "too many arguments (3)"),
        ("expon(rate=2)", "scale=1/r"),
        ("poisson(2, scale=2)", "poisson(mu, loc=0)"),
        ("norm(1, loc=2)", "loc is given twice"),
        ("norm(loc=1, 2)", "follows a named one"),
        ("norm(0, -1)", "needs scale > 0"),
        ("norm(inf)", "loc must be a finite real"),
        ("truncnorm(inf, a)", "needs a < b"),
        ("binom(2.5, p)", "n must be an integer"),
        ("geom(p, loc=1/2)", "loc must be an integer"),
        ("norm(0, 1", "the text ends"),
        ("norm() expon()", "unexpected 'expon'"),
        ("", "expected a law"),
    ],
)
def test_bad_laws_are_explained(text, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        parse_laws(text)


@pytest.mark.parametrize(
    ("density", "support", "reference", "moments_below"),
    [
        ("exp(-x^2/2)", "-oo, oo", stats.norm(), math.inf),
        ("exp(-(x - 1000)^2/2)", "-oo, oo", stats.norm(1000), math.inf),
        ("exp(-|x - 3|)", "-oo, oo", stats.laplace(3), math.inf),
        ("x^500 exp(-x)", "0, oo", stats.gamma(501), math.inf),
        ("x^(-0.99) exp(-x)", "0, oo", stats.gamma(0.01), math.inf),
        ("1/sqrt(x(1 - x))", "0, 1", stats.arcsine(), math.inf),
        ("e^x/(1 + e^x)^2", "-oo, oo", stats.logistic(), math.inf),
        ("1/cosh(x)", "-oo, oo", stats.hypsecant(), math.inf),
        ("exp(-x - exp(-x))", "-oo, oo", stats.gumbel_r(), math.inf),
        ("1/(1 + x^2)", "-oo, oo", stats.cauchy(), 1),
        ("x^(-3.5)", "1, oo", stats.pareto(2.5), 2.5),
        ("Piecewise((x/0.3, x < 0.3), ((1 - x)/0.7, True))", "0, 1", stats.triang(0.3), math.inf),
    ],
)
def test_a_custom_density_is_normalised_by_quadrature(density, support, reference, moments_below):
    numeric = custom(density, support).numeric()
    levels = np.array([0.001, 0.2, 0.5, 0.9, 0.9999])
    points = reference.ppf(levels)
    assert numeric.cdf(points) == pytest.approx(levels, rel=1e-7)
    assert numeric.sf(points) == pytest.approx(1 - levels, rel=1e-6)
    assert numeric.pdf(points) == pytest.approx(reference.pdf(points), rel=1e-7)
    assert numeric.ppf(0.9) == pytest.approx(points[3], rel=1e-6)
    assert min(numeric.moments_below, 1000) == min(moments_below, 1000)
    if moments_below > 2:
        assert numeric.moment(2) == pytest.approx(reference.moment(2), rel=1e-7)


def test_a_custom_density_keeps_its_formula():
    laplace = custom("exp(-a|x|)", "-oo, oo")
    assert (laplace.name, laplace.normalised, laplace.free_symbols) == ("pdf", False, {a})
    assert laplace.branches(k) == (Branch(-sp.oo, sp.oo, sp.exp(-a * abs(k))),)
    assert laplace.numeric(a=2).pdf(0) == pytest.approx(1)
    with pytest.raises(BadInput, match="needs a value for a"):
        laplace.numeric()


@pytest.mark.parametrize(
    ("density", "support", "message"),
    [
        ("1/x", "0, 1", "no finite integral toward 0"),
        ("1/(1 + x)", "0, oo", "no finite integral toward inf"),
        ("exp(x)", "0, oo", "no finite integral toward inf"),
        ("1/|x - 1|", "0, 2", "pole"),
        ("1/|x|", "-1, 2", "pole"),
        ("sin(x)", "0, 4", "negative at 3."),
        ("sqrt(x)", "-1, 1", "undefined near -"),
        ("0", "0, 1", "never positive"),
        ("x", "0, x", "cannot depend on x"),
    ],
)
def test_a_formula_that_is_no_density_is_refused(density, support, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        custom(density, support).numeric()


def test_heavy_libraries_are_loaded_only_when_needed():
    script = (
        "import sys, sampling.program; assert 'sympy' not in sys.modules;"
        "import sampling.laws; sampling.gamma_fishman.laws;"
        "assert not {'scipy', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_students_tail_goes_on_past_where_its_square_overflows():
    numeric = law("t", 0.01).numeric()
    assert numeric.cdf(1e300) - numeric.cdf(-1e300) == pytest.approx(0.999029473, abs=1e-9)
