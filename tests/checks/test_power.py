"""The check passes right samplers at its stated rate, and fails those that are nearly right."""

import math

import numpy as np
import pytest
from scipy import stats

import sampling
from sampling import check
from sampling.checks.significance import chernoff, chi_square
from sampling.laws import FAMILIES, law

RIGHT = {
    "norm()": lambda rng, n: rng.standard_normal(n),
    "pareto(2.1)": lambda rng, n: 1 + rng.pareto(2.1, n),
    "gamma(0.001)": lambda rng, n: rng.gamma(0.001, size=n),
    "poisson(0.5)": lambda rng, n: rng.poisson(0.5, n),
    "cauchy(), expon()": lambda rng, n: np.c_[rng.standard_cauchy(n), rng.exponential(size=n)],
}


def failed(report):
    return {test.name for test in report.tests if not test.passed}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.mark.parametrize("claim", RIGHT)
@pytest.mark.slow
def test_false_alarms_stay_within_the_stated_rate(claim):
    seeds, rate = 120, 0.2
    samples = (RIGHT[claim](np.random.default_rng(seed), 3000) for seed in range(seeds))
    alarms = sum(not check(values, claim, false_alarm=rate) for values in samples)
    assert alarms <= seeds * rate


def test_chi_square_and_chernoff_are_valid_at_tiny_counts():
    """Add up the exact probability of an alarm over every possible sample."""
    n, masses = 30, np.array([0.002, 0.948, 0.05])
    samples = [np.array([a, n - a - c, c]) for a in range(8) for c in range(14)]
    chances = stats.multinomial.pmf(samples, n, masses)
    scores = np.array([-20.0, 0, 1]) - np.array([-20.0, 0, 1]) @ masses
    scores /= math.sqrt(scores**2 @ masses)
    for p_values in (
        np.array([chi_square(counts, masses).p_value for counts in samples]),
        np.array([chernoff(counts @ scores / n, n, scores, masses) for counts in samples]),
    ):
        for rate in (0.05, 1e-3, 1e-5, 1e-7):
            assert 0 < chances[p_values <= rate].sum() + (1 - chances.sum()) <= rate


@pytest.mark.parametrize(
    ("claim", "draw"),
    [
        ("beta(1e-4, 1e-4)", lambda rng, n: rng.beta(1e-4, 1e-4, n)),
        ("gamma(1e12)", lambda rng, n: rng.gamma(1e12, size=n)),
        ("gamma(1e-100)", lambda rng, n: np.zeros(n)),
        ("norm(1e15)", lambda rng, n: rng.normal(1e15, 1, n)),
        ("norm(0, 1e100)", lambda rng, n: rng.normal(0, 1e100, n)),
        ("weibull_min(0.001)", lambda rng, n: rng.weibull(0.001, n)),
        ("t(0.1)", lambda rng, n: rng.standard_t(0.1, n)),
        ("lognorm(5)", lambda rng, n: rng.lognormal(0, 5, n)),
        ("uniform()", lambda rng, n: rng.random(n, dtype=np.float32)),
        ("bernoulli(0.999)", lambda rng, n: rng.random(n) < 0.999),
        ("bernoulli(0)", lambda rng, n: np.zeros(n)),
        ("geom(1e-9)", lambda rng, n: rng.geometric(1e-9, n)),
        ("binom(10^6, 0.3)", lambda rng, n: rng.binomial(10**6, 0.3, n)),
    ],
)
def test_extreme_laws_and_rounding_raise_no_alarm(claim, draw, rng):
    check(draw(rng, 200_000), claim).require()


@pytest.mark.parametrize("name", [name for name in FAMILIES if hasattr(stats, name)])
def test_scipys_own_samplers_pass(name, rng):
    special = {"binom": (9, 0.3), "nbinom": (2.5, 0.3), "erlang": (3,), "randint": (2, 9)}
    special |= {"irwinhall": (5,), "betabinom": (9, 0.4, 0.7), "hypergeom": (20, 7, 12)}
    special["zipf"] = (2.5,)
    shapes = special.get(name, (0.4, 0.7)[: len(FAMILIES[name].shapes)])
    check(
        getattr(stats, name).rvs(*shapes, size=5000, random_state=rng), law(name, *shapes)
    ).require()


@pytest.mark.parametrize(
    "name",
    sorted(
        {name for name in FAMILIES if not FAMILIES[name].discrete}
        - {"erlang", "erlang_mixture", "irwinhall", "triang", "trapezoid"}
    ),
)
def test_unbounded_tails_do_not_round_to_zero(name):
    """The test of the extremes would take such a zero for an impossible value."""
    numeric = law(name, *(1.4, 2.7)[: len(FAMILIES[name].shapes)]).numeric()
    if numeric.support[1] == math.inf:
        assert numeric.sf(numeric.isf(1e-20)) == pytest.approx(1e-20, rel=1e-3, abs=0)
    if numeric.support[0] == -math.inf:
        assert numeric.cdf(numeric.ppf(1e-20)) == pytest.approx(1e-20, rel=1e-3, abs=0)


def test_a_scale_wrong_by_one_percent(rng):
    assert "variance" in failed(check(1.01 * rng.standard_normal(10**6), "norm()"))
    assert "mean" in failed(check(rng.exponential(1.01, 10**6), "expon()"))
    assert "mean" in failed(check(rng.poisson(3.03, 10**6), "poisson(3)"))


def test_a_cut_tail_and_a_single_wild_value(rng):
    values = rng.exponential(size=10**6)
    assert "tails" in failed(check(values[values < 9.5], "expon()"))
    values[123] = 40
    assert failed(check(values, "expon()")) == {"tails"}


def test_twelve_uniforms():
    def twelve(rng):
        return sum(rng.random() for _ in range(12)) - 6

    assert {"kurtosis", "chi-square"} <= failed(check(twelve, "norm()", rng=0))


def test_values_on_a_coarse_grid(rng):
    assert "chi-square" in failed(check(rng.random(10**6).round(3), "uniform()", rounded=False))


def test_a_wrong_acceptance():
    report = check(sampling.normal_polar, acceptance=0.78, size=400_000, rng=0)
    assert failed(report) == {"acceptance"}
    assert report.measured_acceptance == pytest.approx(math.pi / 4, abs=0.003)


def test_dependent_pairs_with_the_right_marginals(rng):
    x, y = rng.standard_normal((2, 200_000))
    correlated = np.c_[x, 0.02 * x + math.sqrt(1 - 0.02**2) * y]
    assert failed(check(correlated, "norm(), norm()")) == {"independence"}
    uncorrelated = np.c_[x, np.where(rng.random(len(x)) < 0.03, abs(x) * np.sign(y), y)]
    assert failed(check(uncorrelated, "norm(), norm()")) == {"independence"}
    assert failed(check(np.c_[x / y, y / x], "cauchy(), cauchy()")) == {"independence"}
    coins = np.c_[x > 0, correlated[:, 1] + 0.03 * x > 0]
    assert failed(check(coins, "bernoulli(1/2)")) == {"independence"}


def test_a_wrong_marginal_is_not_taken_for_dependence(rng):
    report = check(rng.normal(1, 2, (100_000, 2)), "norm()")
    assert "mean" in failed(report)
    assert not {"independence", "serial independence"} & failed(report)


@pytest.mark.parametrize("lag", [1, 2])
def test_serial_dependence(lag, rng):
    noise = rng.standard_normal(200_000)
    values = (noise[lag:] + 0.02 * noise[:-lag]) / math.hypot(1, 0.02)
    assert failed(check(values, "norm()")) == {"serial independence"}


@pytest.mark.parametrize(
    ("claim", "stray"),
    [("expon()", -1e-9), ("expon()", math.nan), ("expon()", math.inf), ("poisson(1)", 0.5)],
)
def test_one_impossible_value(claim, stray, rng):
    values = rng.exponential(size=1000) if claim == "expon()" else rng.poisson(1, 1000)
    assert "support" in failed(check(np.r_[values, stray], claim))
