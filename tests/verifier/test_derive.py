"""`derive`: the density, the support and the name of the law, with nothing claimed."""

from pathlib import Path

import pytest
import sympy as sp
from scipy import stats

from derivations import derive, verify

CASES = Path(__file__).parents[1] / "cases"
GENEROUS = 300
oo = float("inf")


def value(formula, **at):
    formula = sp.S(formula)
    return float(formula.subs({x: sp.S(str(at[x.name])) for x in formula.free_symbols}).evalf(20))


@pytest.mark.parametrize(
    ("sampler", "where", "at", "name", "expected"),
    [
        ("samplers.py:exponential", "lam > 0", {"lam": 4}, "expon", stats.expon(scale=0.25)),
        (
            "samplers.py:weibull",
            "alpha > 0, beta > 0",
            {"alpha": 1.7, "beta": 2},
            "weibull_min",
            stats.weibull_min(1.7, scale=2),
        ),
        (
            "samplers.py:pareto",
            "k > 0, alpha > 0",
            {"k": 2, "alpha": 3},
            "pareto",
            stats.pareto(3, scale=2),
        ),
        (
            "samplers.py:cauchy_cotangent",
            "beta > 0",
            {"alpha": -1, "beta": 2},
            "cauchy",
            stats.cauchy(-1, 2),
        ),
        (
            "samplers.py:laplace_branches",
            "theta > 0",
            {"mu": 1, "theta": 2},
            "laplace",
            stats.laplace(1, 2),
        ),
        ("samplers.py:logistic", "s > 0", {"mu": 1, "s": 3}, "logistic", stats.logistic(1, 3)),
        ("samplers.py:sum_of_two", "", {}, "triang", stats.triang(0.5, scale=2)),
        ("samplers.py:box_rejection", "", {}, "beta", stats.beta(2, 4)),
        (
            "samplers.py:fishman",
            "p > 1, a > 0",
            {"p": 2.5, "a": 2},
            "gamma",
            stats.gamma(2.5, scale=0.5),
        ),
        ("samplers.py:student", "n > 0", {"n": 3.5}, "t", stats.t(3.5)),
        ("samplers.py:ratio_normal_upper_box", "", {}, "halfnorm", stats.halfnorm()),
        ("samplers.py:retry_keeps_proposal", "", {}, "uniform", stats.uniform()),
        (
            "inversion.py:gumbel",
            "beta > 0",
            {"mu": 1, "beta": 2},
            "gumbel_r",
            stats.gumbel_r(1, 2),
        ),
        ("inversion.py:lomax", "a > 0", {"a": 3}, "lomax", stats.lomax(3)),
        (
            "combinations.py:inverse_gamma",
            "a > 0, b > 0",
            {"a": 3, "b": 2},
            "invgamma",
            stats.invgamma(3, scale=2),
        ),
        ("samplers.py:geometric", "0 < p < 1", {"p": 0.3}, "geom", stats.geom(0.3)),
        ("samplers.py:two_coins", "0 < p < 1", {"p": 0.3}, "binom", stats.binom(2, 0.3)),
        ("discrete.py:die", "", {}, "randint", stats.randint(1, 7)),
    ],
    ids=lambda item: item if isinstance(item, str) and ":" in item else "",
)
def test_a_known_law_is_named_with_its_parameters(sampler, where, at, name, expected):
    result = derive(f"{CASES / sampler}", where=where, timeout=GENEROUS).require()
    assert result.law.name == name
    named = getattr(stats, name)(**{key: value(each, **at) for key, each in result.law.arguments})
    density = expected.pmf if result.law.discrete else expected.pdf
    for point in expected.ppf([0.1, 0.45, 0.95]):
        assert named.cdf(point) == pytest.approx(expected.cdf(point))
        assert value(result.pdf, x=point, **at) == pytest.approx(density(point))
    assert [value(end, **at) for end in result.support] == pytest.approx(expected.support())
    assert result.steps


@pytest.mark.parametrize(
    ("body", "density", "support", "points"),
    [
        ("return rng.random() * rng.random()", "-log(x)", (0, 1), [0.1, 0.8]),
        ("return (sqrt(1 + 8 * rng.random()) - 1) / 2", "x + 1/2", (0, 1), [0.1, 0.8]),
        (
            "return rng.random() / rng.random()",
            "Piecewise((1/2, x < 1), (1/(2*x**2), True))",
            (0, oo),
            [0.5, 3],
        ),
        (
            "return rng.uniform(-1, 2) ** 2",
            "Piecewise((1/(3*sqrt(x)), x < 1), (1/(6*sqrt(x)), True))",
            (0, 4),
            [0.5, 3],
        ),
        (
            "return rng.random() + (2 if rng.random() < 0.25 else 0)",
            "Piecewise((3/4, x < 1), (0, x < 2), (1/4, True))",
            (0, 3),
            [0.5, 1.5, 2.5],
        ),
        (
            "while True:\n x = rng.random()\n if rng.random() < (1 + x**3) / 2:\n  return x",
            "4*(1 + x**3)/5",
            (0, 1),
            [0.1, 0.8],
        ),
    ],
)
def test_a_density_with_no_name(written, body, density, support, points):
    result = derive(written(body), timeout=GENEROUS).require()
    assert result.law is None
    assert tuple(map(float, result.support)) == support
    for x in points:
        assert value(result.pdf, x=x) == pytest.approx(value(density, x=x))


@pytest.mark.parametrize(
    ("sampler", "where", "at", "acceptance"),
    [
        ("samplers.py:sum_of_two", "", {}, "1"),
        ("samplers.py:box_rejection", "", {}, "64/135"),
        ("samplers.py:polar", "", {}, "pi/4"),
        ("samplers.py:fishman", "p > 1, a > 0", {"p": 3}, "2*exp(2)/27"),
        ("rejection.py:sine_arch", "", {}, "2/pi"),
    ],
)
def test_the_acceptance(sampler, where, at, acceptance):
    result = derive(f"{CASES / sampler}", where=where, timeout=GENEROUS).require()
    assert value(result.acceptance, **at) == pytest.approx(value(acceptance), rel=1e-12)


def test_independent_values_get_a_law_each():
    result = derive(f"{CASES}/samplers.py:normal_with_leftover", timeout=GENEROUS).require()
    assert [law.name for law in result.law] == ["norm", "expon"]
    assert value(result.pdf, x1=1, x2=2) == pytest.approx(stats.norm.pdf(1) * stats.expon.pdf(2))


@pytest.mark.parametrize("name", ["minimum_and_maximum", "antithetic", "arrival_times"])
def test_dependent_values_are_not_named_by_their_margins(name):
    assert derive(f"{CASES}/joint.py:{name}", timeout=GENEROUS).law is None


def test_a_law_with_an_atom_is_given_no_density(written):
    result = derive(written("return min(rng.exponential(), 1)"), timeout=GENEROUS)
    assert (result.verdict, result.pdf, result.law) == ("undecided", None, None)
    assert result.reason


def test_what_is_derived_can_be_claimed(written):
    sampler = written("return a + sqrt(rng.gamma(b))", "a, b")
    found = derive(sampler, where="b > 0", timeout=GENEROUS).require()
    for claim in ({"law": str(found.law)}, {"pdf": found.pdf, "support": found.support}):
        verify(sampler, **claim, where="b > 0", timeout=GENEROUS).require()


def test_a_missing_hypothesis_is_not_assumed():
    result = derive(f"{CASES}/samplers.py:exponential", timeout=GENEROUS)
    assert (result.verdict, result.law) == ("undecided", None)
    assert "lam" in result.reason or "λ" in result.reason
