"""The inversion, counting and beta samplers at the ends of their ranges, in floating point."""

import math
from itertools import product

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import sampling

SIZE = 20_000
LEAST = 2.0**-53
#: The extreme uniforms, the two nearest 1/2, and some ordinary ones.
UNIFORMS = [LEAST, 0.5 - LEAST, 0.5 + LEAST, 1 - LEAST, 0.01, 0.2, 0.37, 0.9]
SHAPES = [1e-100, 1e-3, 0.01, 0.5, 1, 3, 1e12]
SCALES = [1e-100, 1, 1e100]


class Scripted:
    def __init__(self, *uniforms):
        self.random = map(np.float64, uniforms).__next__


def at(sampler, *uniforms, **parameters):
    with np.errstate(over="ignore", under="ignore"):
        return sampler.__wrapped__(Scripted(*uniforms), **parameters)


def rounded(logarithm):
    """The float nearest to a number whose logarithm is known."""
    return float(mpmath.exp(max(-800, min(800, logarithm))))


def assert_share(hits, probability):
    assert stats.binomtest(int(hits.sum()), hits.size, probability).pvalue > 1e-6


@pytest.mark.parametrize(("shape", "scale"), list(product(SHAPES, SCALES)))
def test_weibull_and_pareto_are_the_true_values_rounded(shape, scale):
    for u in UNIFORMS:
        with mpmath.workdps(60):
            e, log_scale = -mpmath.log(u), mpmath.log(scale)
            weibull = rounded(log_scale + mpmath.log(e) / shape)
            pareto = rounded(log_scale + e / shape)
        for sampler, true in [(sampling.weibull, weibull), (sampling.pareto, pareto)]:
            found = at(sampler, u, shape=shape, scale=scale)
            assert found == pytest.approx(true, rel=1e-12, abs=5e-324)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_betas_with_a_unit_shape_keep_their_digits(shape):
    for u in UNIFORMS:
        with mpmath.workdps(60):
            t = max(-800, mpmath.log(u) / shape)
            power, rest = float(mpmath.exp(t)), float(-mpmath.expm1(t))
        assert at(sampling.beta_unit_beta, u, alpha=shape) == pytest.approx(power, 1e-12, 5e-324)
        assert at(sampling.beta_unit_alpha, u, beta=shape) == pytest.approx(rest, 1e-14, 0)


@pytest.mark.parametrize(
    ("sampler", "ends"),
    [
        (sampling.exponential, [36.7, 1.1e-16]),
        (sampling.laplace_inversion, [-36, 36]),
        (sampling.laplace_sign, [-36, 36]),
        (sampling.cauchy_inversion, [-2e15, 2e15]),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_the_tails_end_where_the_docstring_says(sampler, ends):
    assert [at(sampler, LEAST), at(sampler, 1 - LEAST)] == pytest.approx(ends, rel=0.03, abs=0)


@pytest.mark.parametrize(("low", "high"), [(-1e100, 1e100), (0.1, 0.3), (-1e100, 1e-100), (1, 2)])
def test_a_uniform_stays_between_its_ends(low, high):
    assert all(low <= at(sampling.uniform, u, low=low, high=high) <= high for u in UNIFORMS)


@pytest.mark.parametrize("p", [0, 1])
def test_a_certain_trial_is_certain(p):
    assert {at(sampling.bernoulli, u, p=p) for u in UNIFORMS} == {p}
    assert set(sampling.binomial.sample(100, n=7, p=p, rng=0)) == {7 * p}


def test_a_long_erlang_does_not_underflow():
    assert_share(sampling.erlang.sample(2000, n=1000, rng=0) <= 1000, stats.gamma.cdf(1000, 1000))


BETAS = [
    (sampler, alpha, beta)
    for sampler in (sampling.beta_gamma_ratio, sampling.beta_johnk)
    for alpha, beta in [*product([1e-100, 1e-3, 0.01], SHAPES), (3, 1e-3), (1e12, 0.01), (1, 3)]
]


@pytest.mark.parametrize(("sampler", "alpha", "beta"), BETAS, ids=lambda v: getattr(v, "name", v))
def test_a_beta_has_the_right_mass_near_each_end(sampler, alpha, beta):
    values = sampler.sample(SIZE, alpha=alpha, beta=beta, rng=0)
    assert ((values >= 0) & (values <= 1)).all()

    def below(a, b, log_x):
        """The chance of a value so small that the factor (1 - x)**(b - 1) is nearly 1."""
        return min(1.0, math.exp(a * log_x - math.log(a) - special.betaln(a, b)))

    # Rounding sends all below 2**-1075 to 0, and all within 2**-54 of 1 to 1.
    assert_share(values == 0, below(alpha, beta, -1075 * math.log(2)))
    assert_share(values == 1, below(beta, alpha, -54 * math.log(2)))
    assert_share(values <= 1e-200, below(alpha, beta, math.log(1e-200)))


def test_johnks_method_refuses_large_shapes_and_names_the_better_one():
    with pytest.raises(sampling.BadInput, match="beta_gamma_ratio"):
        sampling.beta_johnk.sample(1, alpha=50, beta=50)
