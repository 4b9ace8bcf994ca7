"""The gamma samplers at the edges of floating point."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import stats

import sampling
from sampling import gamma, gamma_ahrens_dieter, gamma_cheng, gamma_fishman, gamma_marsaglia_tsang
from sampling.algorithms.gamma import _log_gamma

SIZE = 100_000
LEAST = 2.0**-53
ABOVE_A_THIRD = math.nextafter(1 / 3, 1)


class Exhausted(Exception):
    """The pass was rejected, and the sampler went on to another."""


class Script:
    def __init__(self, *uniforms):
        self.uniforms = list(uniforms)

    def random(self):
        if not self.uniforms:
            raise Exhausted
        return self.uniforms.pop(0)


def one_pass(sampler, uniforms, *parameters):
    """The value that the plain function returns on these uniforms; None if it rejects them."""
    try:
        return sampler.__wrapped__(Script(*uniforms), *parameters)
    except Exhausted:
        return None


def assert_share(inside, probability):
    assert stats.binomtest(int(inside.sum()), inside.size, float(probability)).pvalue > 1e-6


@pytest.mark.parametrize("sampler", [gamma, gamma_ahrens_dieter])
@pytest.mark.parametrize("rate", [1e-100, 1, 1e100])
def test_a_value_is_zero_only_if_it_rounds_to_zero(sampler, rate):
    drawn = sampler.sample(SIZE, shape=1e-3, rate=rate, rng=0)
    for bound, exact in [(0, mpmath.mpf(2) ** -1075), (1e-300, mpmath.mpf(1e-300))]:
        assert_share(drawn <= bound, mpmath.gammainc(1e-3, 0, exact * rate, regularized=True))


@pytest.mark.parametrize("sampler", [gamma, gamma_ahrens_dieter])
def test_the_least_shape_gives_zeros(sampler):
    assert not sampler.sample(1000, shape=1e-100, rate=1e-100, rng=0).any()


@pytest.mark.parametrize("shape", [1e-100, 1e-10])
def test_the_logarithm_is_right_where_the_gamma_underflows(shape):
    sampling.check(-shape * _log_gamma.sample(SIZE, shape=shape, rng=0), "expon()").require()


@pytest.mark.parametrize("sampler", [gamma, gamma_cheng, gamma_marsaglia_tsang])
@pytest.mark.parametrize("rate", [1e-100, 1e100])
def test_the_greatest_shape_is_normal(sampler, rate):
    drawn = sampler.sample(SIZE, shape=1e12, rate=rate, rng=0)
    sampling.check((drawn * rate - 1e12) / 1e6, "norm()").require()


def test_marsaglia_and_tsang_just_above_a_third():
    drawn = gamma_marsaglia_tsang.sample(5000, shape=ABOVE_A_THIRD, rng=0)
    sampling.check(drawn, "gamma(1/3)").require()


def fishman_chance(p, u):
    e1 = -mpmath.log(u)
    return mpmath.exp(-(p - 1) * (e1 - mpmath.log(e1) - 1))


def cheng_chance(p, u):
    k = mpmath.sqrt(2 * p - 1)
    t = mpmath.log(u / (1 - u)) / k
    return mpmath.exp(p + (p + k) * t - p * mpmath.exp(t)) / (4 * u**2)


def marsaglia_tsang_chance(p, u, turn):
    d = p - mpmath.mpf(1) / 3
    z = mpmath.sqrt(-2 * mpmath.log(u)) * mpmath.cospi(2 * turn)
    v = (1 + z / mpmath.sqrt(9 * d)) ** 3
    return mpmath.exp(z**2 / 2 + d - d * v + d * mpmath.log(v))


@pytest.mark.parametrize(
    ("sampler", "chance", "proposals"),
    [
        (gamma_fishman, fishman_chance, [(math.exp(-1 - k * 3e-7),) for k in range(-9, 10, 2)]),
        (gamma_cheng, cheng_chance, [(k / 20,) for k in range(1, 20, 2)]),
        (gamma_marsaglia_tsang, marsaglia_tsang_chance, [(10.0**-k, k / 11) for k in range(1, 9)]),
    ],
)
def test_the_acceptance_test_does_not_cancel_at_the_greatest_shape(sampler, chance, proposals):
    """The textbooks' forms, at 50 digits, give the chance. In floats they miss it by 1e-4."""
    for proposal in proposals:
        with mpmath.workdps(50):
            exact = float(chance(*map(mpmath.mpf, (1e12, *proposal))))
        assert one_pass(sampler, [*proposal, exact * (1 - 1e-8)], 1e12) is not None
        if (above := exact * (1 + 1e-8)) < 1:
            assert one_pass(sampler, [*proposal, above], 1e12) is None


@pytest.mark.parametrize(
    ("sampler", "draws", "shapes"),
    [
        (gamma_ahrens_dieter, 2, [1e-100, 4e-16, 1e-15, 0.5, 1 - LEAST]),
        (gamma_fishman, 2, [1 + 2 * LEAST, 1e12]),
        (gamma_cheng, 2, [1, 1e12]),
        (gamma_marsaglia_tsang, 3, [ABOVE_A_THIRD, 1, 1e12]),
        (gamma, 4, [1e-100, 0.49, 0.5, 1e12]),
    ],
)
def test_extreme_uniforms_give_a_finite_value_or_a_rejection(sampler, draws, shapes):
    extremes = [LEAST, 0.25 + LEAST, 0.5 - LEAST, 1 - LEAST]
    values = [
        one_pass(sampler, uniforms, shape, rate)
        for shape, rate in itertools.product(shapes, [1e-100, 1e100])
        for uniforms in itertools.product(extremes, repeat=draws)
    ]
    kept = np.array([value for value in values if value is not None])
    assert kept.size
    assert ((kept >= 0) & (kept < np.inf)).all()


def test_the_boost_may_pass_the_greatest_shape():
    assert _log_gamma(np.random.default_rng(0), 1e12) == pytest.approx(math.log(1e12))


def test_fishman_refuses_a_long_run_and_names_a_better_sampler():
    with pytest.raises(sampling.BadInput, match=r"\bgamma\b"):
        gamma_fishman.sample(10**6, shape=1e12, rng=0)
