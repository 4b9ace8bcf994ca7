"""The normal samplers, and those built from them, at the ends of their ranges in floating point."""

import math
import re
from itertools import product

import mpmath
import numpy as np
import pytest
from scipy import stats

import sampling
from sampling import BadInput
from sampling.algorithms.normal import normal_box_muller, normal_recycling

SIZE = 200_000
LEAST = 2.0**-53
DEGREES = [1e-100, 1e-3, 0.1, 0.999, 1, 7, 1e12]


class Scripted:
    def __init__(self, *uniforms):
        self.random = iter(uniforms).__next__


def assert_share(hits, probability):
    """SciPy's test overflows at a subnormal probability, hence the floor."""
    assert stats.binomtest(int(hits.sum()), hits.size, max(float(probability), 1e-30)).pvalue > 1e-6


def beta_below(a, b, x):
    return mpmath.betainc(a, b, 0, x, regularized=True)


def test_box_muller_ends_at_the_radius_of_the_least_uniform():
    assert sampling.normal_box_muller(Scripted(0, 0))[0] == pytest.approx(8.57, abs=0.005)


def test_the_polar_method_ends_near_the_centre_of_the_disc():
    points = (Scripted(0.5 + k * LEAST, 0.5 + LEAST) for k in range(1, 99, 2))
    assert max(sampling.normal_polar(rng)[0] for rng in points) == pytest.approx(11.6, abs=0.05)


def test_the_ratio_of_uniforms_ends_at_the_tip_of_its_region():
    tips = product(range(1, 9, 2), range(1, 99, 2))
    points = (Scripted(j * LEAST, 0.5 + k * LEAST, 0.5, 0.5) for j, k in tips)
    assert max(map(sampling.normal_ratio, points)) == pytest.approx(12.0, abs=0.05)


@pytest.mark.parametrize(("size", "returned"), [(9.57, 9.57), (9.58, 1)])
def test_rejection_ends_where_no_exponential_can_pass_the_test(size, returned):
    afresh = [] if size == returned else [math.exp(-1), 0.5]
    uniforms = [math.exp(-size), 0, *afresh, 0.25]
    assert sampling.normal_rejection(Scripted(*uniforms)) == pytest.approx(returned)
    assert sampling.normal_with_exponential(Scripted(*uniforms))[0] == pytest.approx(returned)
    assert sampling.normal_recycling(Scripted(*uniforms), 1) == pytest.approx([returned])


def test_recycling_proposes_the_last_leftover():
    uniforms = [math.exp(-2), math.exp(-1.25), 0.25, math.exp(-3), 0.75]
    assert sampling.normal_recycling(Scripted(*uniforms), 2) == pytest.approx([2, -0.75])


def test_the_cauchy_samplers_reach_far_and_stay_finite():
    assert sampling.cauchy_disc(Scripted(0.999999, 0.5)) == pytest.approx(4.5e15, rel=0.01)
    for u in (0.25 - LEAST, 0.25, 0.75 - LEAST, 0.75):
        assert 5e14 < abs(sampling.cauchy_angle(Scripted(u))) < 5e15


@pytest.mark.parametrize(("mu", "sigma"), [(700, 20), (-740, 20), (0, 1e3), (-1e100, 1e100)])
def test_a_lognormal_is_0_or_inf_as_often_as_its_true_value_rounds_so(mu, sigma):
    values = sampling.lognormal.sample(SIZE, mu=mu, sigma=sigma, rng=0)
    assert not np.isnan(values).any()
    assert_share(values == 0, stats.norm.cdf(-1075 * math.log(2), mu, sigma))
    assert_share(values == math.inf, stats.norm.sf(1024 * math.log(2), mu, sigma))


def test_a_direct_call_overflows_without_an_exception():
    rng = np.random.default_rng(0)
    assert sampling.lognormal(rng, 800, 1) == math.inf
    assert abs(sampling.student_t(rng, 1e-100)) == math.inf
    assert sampling.snedecor_f(rng, 1, 1e-100) == math.inf


@pytest.mark.parametrize("df", DEGREES[:-1])
def test_student_t_has_its_tails_as_far_as_floats_go(df):
    values = sampling.student_t.sample(SIZE, df=df, rng=0)
    assert not np.isnan(values).any()
    assert_share(values > 0, 0.5)
    for size in (1, 1e3, 1e160, np.finfo(float).max):
        assert_share(abs(values) > size, beta_below(df / 2, 0.5, df / (df + mpmath.mpf(size) ** 2)))


def test_a_small_normal_brings_back_a_t_whose_other_factor_overflows():
    # The normal is cos(2πu) times 1, and the gamma's own normal is nearly 0.
    normal, boosted = [math.exp(-0.5), 0.25 - 1e-6], [0.5, 0.25, 0.5]
    value = sampling.student_t(Scripted(*normal, *boosted, math.exp(-7.15)), df=0.01)
    rest = 715 + math.log(0.005 / (1.005 - 1 / 3)) / 2
    assert rest > math.log(np.finfo(float).max)
    assert math.log(value) == pytest.approx(math.log(2e-6 * math.pi) + rest)


@pytest.mark.parametrize(("dfn", "dfd"), list(product([1e-100, 1e-3, 0.1, 7], repeat=2)))
def test_snedecor_f_has_its_tails_as_far_as_floats_go(dfn, dfd):
    values = sampling.snedecor_f.sample(SIZE // 4, dfn=dfn, dfd=dfd, rng=0)
    assert not np.isnan(values).any()
    for size in map(mpmath.mpf, (1e150, 1e300)):
        assert_share(values > size, min(1, beta_below(dfd / 2, dfn / 2, dfd / (dfd + dfn * size))))
        small = beta_below(dfn / 2, dfd / 2, dfn / (dfn + dfd * size))
        assert_share(values < float(1 / size), min(1, small))


def test_huge_degrees_of_freedom_lose_nothing_to_cancellation():
    ratios = sampling.snedecor_f.sample(SIZE, dfn=1e12, dfd=1e12, rng=0)
    assert stats.kstest((ratios - 1) / 2e-6, "norm").pvalue > 1e-6
    assert stats.kstest(sampling.student_t.sample(SIZE, df=1e12, rng=0), "norm").pvalue > 1e-6


@pytest.mark.parametrize(("name", "df"), [("chi2_even", 2000), ("chi2_odd", 2001)])
def test_a_long_product_of_uniforms_is_not_formed(name, df):
    values = getattr(sampling, name).sample(2000, df=df, rng=0)
    assert stats.kstest(values, stats.chi2(df).cdf).pvalue > 1e-6


@pytest.mark.parametrize(
    ("name", "df", "message"),
    [
        ("chi2_even", 3, "df = 3 is not allowed: chi2_even needs df even"),
        ("chi2_even", 0, "df = 0 is not allowed"),
        ("chi2_even", 10**11 + 1, "needs df even"),
        ("chi2_odd", 4, "df = 4 is not allowed: chi2_odd needs df odd"),
        ("chi2_odd", 2.5, "df must be an integer"),
        ("chi2_normals", 10**12, "over the limit.*Try gamma"),
        ("chi2_even", 10**12, "over the limit.*Try gamma"),
        ("chi2_odd", 10**12 - 1, "over the limit.*Try gamma"),
        ("chi2_odd", 2**61 + 1, "df = .* is not allowed"),
        ("student_t", 0, "df = 0 is not allowed"),
    ],
)
def test_a_wrong_or_hopeless_df_is_refused(name, df, message):
    with pytest.raises(BadInput, match=message):
        getattr(sampling, name).sample(1, df=df, rng=0)


def test_the_source_of_a_helper_is_shown_and_that_of_a_sampler_is_not():
    assert re.findall(r"(?m)^def (\w+)", normal_recycling.helper_source) == ["_normal_from_spare"]
    assert normal_box_muller.helper_source == ""
