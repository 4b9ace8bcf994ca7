"""Text with two readings is refused with both, and text with one is read."""

import re

import pytest
import sympy as sp

from sampling import BadInput
from sampling.formulas import parse_formula, parse_hypotheses, parse_support, split_settings
from sampling.laws import law, parse_components, parse_laws

PARAMETERS = ["a", "b", "k", "lam"]


def both(one, other):
    return re.escape(f"write {one} or {other}")


@pytest.mark.parametrize(
    ("text", "one", "other"),
    [
        ("1/2 pi", "(1/2)*pi", "1/(2*pi)"),
        ("1/2(x+1)", "(1/2)*(x+1)", "1/(2*(x+1))"),
        ("e^-2(x-1)", "(e^(-2))*(x-1)", "e^(-2*(x-1))"),
        ("e^-2 (x-1)", "(e^(-2))*(x-1)", "e^(-2*(x-1))"),
        ("e^a(x-1)", "(e^(a))*(x-1)", "e^(a*(x-1))"),
        ("e^-x(x+1)", "(e^(-x))*(x+1)", "e^(-x*(x+1))"),
        ("e^-a|x|", "(e^(-a))*|x|", "e^(-a*|x|)"),
        ("e^-2√x", "(e^(-2))*√x", "e^(-2*√x)"),
        ("e^k cos(x)", "(e^(k))*cos(x)", "e^(k*cos(x))"),
        ("e^-a*x", "(e^(-a))*x", "e^(-a*x)"),
        ("e^-x*a", "(e^(-x))*a", "e^(-x*a)"),
        ("2^-x a", "(2^(-x))*a", "2^(-x*a)"),
        ("a^-2(x-1)", "(a^(-2))*(x-1)", "a^(-2*(x-1))"),
        ("x^2a", "(x^(2))*a", "x^(2*a)"),
        ("x^2(a-1)", "(x^(2))*(a-1)", "x^(2*(a-1))"),
        ("x^a-1 e^-x", "(x^(a))-1", "x^(a-1)"),
        ("x^a-1*(1-x)", "(x^(a))-1", "x^(a-1)"),
        ("x^-a-1", "(x^(-a))-1", "x^(-a-1)"),
        ("x^a+1(1-x)", "(x^(a))+1", "x^(a+1)"),
        ("2E-x", "e - x", "e^(-x)"),
        ("sin x^2", "sin(x)^2", "sin(x^2)"),
        ("log 2x", "log(2)*x", "log(2*x)"),
        ("sin pi*x", "sin(pi)*x", "sin(pi*x)"),
        ("sin x/2", "sin(x)/2", "sin(x/2)"),
        ("ln 1/x", "ln(1)/x", "ln(1/x)"),
        ("√2/pi", "√(2)/pi", "√(2/pi)"),
        ("ln k!", "ln(k)!", "ln(k!)"),
        ("1e-x", "e - x", "e^(-x)"),
        ("λe-λx", "e - λx", "e^(-λx)"),
        ("2e-2x", "2e-2*x", "2*e^(-2*x)"),
        ("ex", "e*x", "e^x"),
    ],
)
def test_a_formula_with_two_readings_shows_both(text, one, other):
    with pytest.raises(BadInput, match=both(one, other)):
        parse_formula(text, parameters=PARAMETERS)
    assert parse_formula(one, parameters=PARAMETERS) != parse_formula(other, parameters=PARAMETERS)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("2e-1", "1/5"),
        ("2e-2*x", "x/50"),
        ("1/(e-1)", "1/(exp(1) - 1)"),
        ("a(1-x)", "a*(1 - x)"),
        ("a^2x", "a**2*x"),
        ("x^2 a", "x**2*a"),
        ("x^a(1-x)^b", "x**a*(1 - x)**b"),
        ("x^-2(1-x)", "(1 - x)/x**2"),
        ("x^a - 1", "x**a - 1"),
        ("x^2-1", "x**2 - 1"),
        ("e^x-1", "exp(x) - 1"),
        ("1/(x^a+1)", "1/(x**a + 1)"),
        ("e^x(1-x)", "exp(x)*(1 - x)"),
        ("e^-x (1+x)", "exp(-x)*(1 + x)"),
        ("e^-x sin(x)", "exp(-x)*sin(x)"),
        ("e^-x*sin(x)", "exp(-x)*sin(x)"),
        ("e^-a * x", "exp(-a)*x"),
        ("e**-a*x", "exp(-a)*x"),
        ("10^-3*x", "x/1000"),
        ("e^{-2x}(1-x)", "exp(-2*x)*(1 - x)"),
        ("sin x cos x", "sin(x)*cos(x)"),
        ("ln x/x", "log(x)/x"),
        ("√3/2", "sqrt(3)/2"),
        ("xᵃ⁻¹", "x**(a - 1)"),
        ("x.^2 .* exp(-x) ./ 2", "x**2*exp(-x)/2"),
        ("log₂(x)", "log(x)/log(2)"),
    ],
)
def test_the_usual_reading_stands(text, meaning):
    assert parse_formula(text, parameters=PARAMETERS) == parse_formula(meaning)


@pytest.mark.parametrize("text", ["1 ½", "1¹⁄₂", "2₃", "1,5", "stats.beta(2, 3)", "max(1,05, x)"])
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(BadInput):
        parse_formula(text)


def test_a_parameter_called_gamma_is_not_taken_for_the_function():
    with pytest.raises(BadInput, match=both("gamma*(1-x)", "Gamma(1-x)")):
        parse_formula("gamma(1-x)", parameters=["gamma"])
    assert parse_formula("gamma(gamma) * math.gamma(3)", parameters=["gamma"]) == 2 * sp.gamma(
        sp.Symbol("gamma", real=True)
    )


@pytest.mark.parametrize(
    ("text", "one", "other"),
    [
        ("a=1 b=2", "a=1, b=2", "a=1*b=2"),
        ("a > 1 b > 0", "a > 1, b > 0", "a > 1*b > 0"),
        ("a=2b=3", "a=2, b=3", "a=2*b=3"),
        ("a>0b>0", "a>0, b>0", "a>0*b>0"),
        ("a > 0 -1 < b < 1", "a > 0, -1 < b < 1", "a > 0 - 1 < b < 1"),
        ("a > 1 |b| < 1", "a > 1, |b| < 1", "a > 1*|b| < 1"),
        ("a > 2 n integer", "a > 2, n integer", "a > 2*n integer"),
        ("a b > 0", "a, b", "a*b"),
        ("0 < a, b < 1", "0 < a < 1, 0 < b < 1", "0 < a and b < 1"),
        ("0 < a, b < pi", "0 < a < pi, 0 < b < pi", "0 < a and b < pi"),
        ("1 > a, b >= 0", "1 > a >= 0, 1 > b >= 0", "1 > a and b >= 0"),
        ("0 < a, b, c < 1", "0 < a < 1, 0 < b < 1, 0 < c < 1", "0 < a and b, c < 1"),
        ("0 < a, b, n integer", "0 < a, b; n integer", "0 < a and b, n integer"),
        ("0 < m, n integers", "0 < m, n; m, n integers", "0 < m and n integers"),
        ("n > m integer", "n > m, n integer", "n > m, m integer"),
        ("a <- 1", "a = 1", "a < -1"),
        ("a in ℝ⁺", "a > 0", "a >= 0"),
    ],
)
def test_hypotheses_with_two_readings_show_both(text, one, other):
    with pytest.raises(BadInput, match=both(f'"{one}"', f'"{other}"')):
        parse_hypotheses(text)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("0 < a, b", "0 < a; 0 < b"),
        ("0 < a, b and c; n integer", "0 < a; 0 < b; 0 < c; n integer"),
        ("0 < a, b, 0 < p < 1", "0 < a; 0 < b; 0 < p < 1"),
        ("0 < a, a < b", "0 < a < b"),
        ("0 < a, b > 1", "0 < a; b > 1"),
        ("0 < a < b, c < -1", "0 < a < b; c < -1"),
        ("0 < p, n integer", "0 < p; n integer"),
        ("a < b, c < d", "a < b; c < d"),
        ("lo < hi, a, b > 0", "lo < hi; a > 0; b > 0"),
        ("a>0,0<p<1", "a > 0; 0 < p < 1"),
        ("a > 2 b", "a > 2*b"),
        ("0 < 2 a < 1", "0 < 2*a < 1"),
        ("a < 2b < 1", "a < 2*b < 1"),
        ("a<-1", "a < -1"),
        ("a > 0 && b > 0", "a > 0, b > 0"),
        ("a > 0 AND b > 0 ∧ c > 0", "a > 0, b > 0, c > 0"),
        ("(a > 0) & (b > 0, (a + b) < 1)", "a > 0, b > 0, a + b < 1"),
        ("n in N", "n integer, n > 0"),
        ("n ∈ ℕ*, m in Z+", "n, m positive integers"),
        ("n ∈ ℕ₀", "n integer, n >= 0"),
        ("n is a natural number", "n integer, n > 0"),
        ("a is strictly positive", "a > 0"),
        ("1 <= n <= 9 integer", "1 <= n <= 9, n integer"),
        ("n = 1, 2, ..., a > 0", "n integer, 1 <= n, a > 0"),
        ("k in {0, 1, …, n}", "k integer, 0 <= k <= n"),
        ("k in {1, 2, 3}", "k integer, 1 <= k <= 3"),
        ("p in ]0, 1[, q in [0; 1[", "0 < p < 1, 0 <= q < 1"),
    ],
)
def test_hypotheses_with_one_reading_are_read(text, meaning):
    assert parse_hypotheses(text) == parse_hypotheses(meaning)


@pytest.mark.parametrize(
    "text",
    [
        "a = 1,5, b > 0",
        "0,5 < p < 1",
        "a != 0, 1, b > 0",
        "a, b = 1, 2, c > 0",
        "a, b = c, d",
        "a != b != c",
        "a > 0 || b > 0",
        "(a > 0) or (b > 0)",
        "k in {1, 3}",
        "k = 2, 4, ...",
    ],
)
def test_hypotheses_that_could_be_misread_are_refused(text):
    with pytest.raises(BadInput):
        parse_hypotheses(text)


def test_a_support_may_be_a_condition_on_x():
    for text in ("0 < x < 1", "1 >= x > 0", "x in [0, 1]", "]0; 1["):
        assert parse_support(text) == (0, 1)
    assert parse_support("x > 0") == parse_support("0 <= x") == (0, sp.oo)
    assert parse_support("ℝ") == (-sp.oo, sp.oo)
    for text in ("|x| < 1", "0 < x > 1", "x < 2x", "0 < 1 < x", "x < 0, x > 1", "-1,000"):
        with pytest.raises(BadInput):
            parse_support(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("expon(lam)", "expon(loc=lam) or expon(scale=lam), or for a rate expon(scale=1/lam)"),
        ("expon(1/rate)", "or expon(scale=1/rate)"),
        ("gamma(k, theta)", "gamma(k, loc=theta) or gamma(k, scale=theta)"),
        ("lognorm(mu, sigma)", "SciPy takes sigma as a shift"),
        ("uniform(low, high)", "uniform(low, scale=high) or uniform(low, high - low)"),
        ("N(0, 1)", "did you mean norm"),
        ("norm(0, sd=2)", "no argument 'sd'"),
    ],
)
def test_a_law_in_another_convention_is_refused(text, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        parse_laws(text)


def test_scipys_convention_stands():
    assert parse_laws("expon(2), norm(theta), expon(theta, 1), uniform(0, high)") == (
        law("expon", loc=2),
        law("norm", loc="theta"),
        law("expon", loc="theta"),
        law("uniform", scale="high"),
    )


def test_an_underscore_is_an_ignored_component():
    assert parse_components("norm(), _") == (law("norm"), None)
    assert parse_components("(_, expon, _)") == (None, law("expon"), None)
    with pytest.raises(BadInput, match="nothing is claimed"):
        parse_components("_, _")
    with pytest.raises(BadInput, match="unknown law"):
        parse_laws("norm(), _")


@pytest.mark.parametrize(
    ("text", "settings", "rest"),
    [
        ("", {}, ""),
        ("a, b > 0 and c = (1 + a)/2", {}, "a, b > 0 and c = (1 + a)/2"),
        ("weights = [a, b, c], a > 0, b > 0", {"weights": ["a", "b", "c"]}, "a > 0, b > 0"),
        ("a > 0, w=(1/2, max(a, 1)), b > 0", {"w": ["1/2", "max(a, 1)"]}, "a > 0, b > 0"),
        ("m = [[1, -2], (a - 1,), []]", {"m": [["1", "-2"], ["a - 1"], []]}, ""),
        ("0 < a, w = [1], b < 1", {"w": ["1"]}, "0 < a; b < 1"),
        ("method = 'a, b and [c' && p in (0, 1]", {"method": "a, b and [c"}, "p in (0, 1]"),
        (
            'how == "polar"; flag = True, and cap is None',
            {"how": "polar", "flag": True, "cap": None},
            "",
        ),
        ("λ = [False, 2], n is even,", {"lam": [False, "2"]}, "n is even"),
        ("p in ]0, 1[, flag = false", {"flag": False}, "p in ]0, 1["),
    ],
)
def test_settings_are_taken_out(text, settings, rest):
    assert split_settings(text) == (settings, rest)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("w = [a b]", "write a, b or a*b"),
        ("w = [1 -2]", "write 1, -2 or 1 - 2"),
        ("w = [0,5, 0,5]", "write [0.5, 0.5] or [0, 5, 0, 5]"),
        ("w = [1/3]*3", "write a list in full"),
        ("w = [1, 2] a > 0", "write a list in full"),
        ("w = [1; 2]", "one comma"),
        ("w = [1,, 2]", "one comma"),
        ("w = ['a']", "not strings"),
        ("w = [1], w = [2]", "given twice"),
        ("w = " + "[" * 99 + "]" * 99, "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_settings_are_explained(text, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        split_settings(text)
