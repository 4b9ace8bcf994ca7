"""The laws of the approximate samplers, against exact arithmetic and against SciPy's gamma."""

from fractions import Fraction
from math import comb, factorial

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from sampling import BadInput
from sampling.laws import law, parse_laws

x = sp.Symbol("x", real=True)
SHARES = [Fraction(k, 1000) for k in (1, 50, 200, 400, 470, 500)]


def irwin_hall(n, z, degree):
    """The density if the degree is n − 1, and the CDF if it is n."""
    terms = ((-1) ** k * comb(n, k) * (z - k) ** degree for k in range(int(z) + 1))
    return sum(terms) / factorial(degree)


@pytest.mark.parametrize("n", [1, 2, 12, 40, 41, 300])
def test_irwin_hall_in_floats_is_accurate_far_into_both_tails(n):
    numeric = law("irwinhall", n).numeric()
    for z in (n * share for share in SHARES):
        tail, density = (float(irwin_hall(n, z, degree)) for degree in (n, n - 1))
        found = [numeric.cdf(float(z)), numeric.sf(float(n - z)), numeric.pdf(float(z))]
        assert found == pytest.approx([tail, tail, density], rel=1e-9, abs=1e-300)
    assert numeric.cdf([-np.inf, -1, 0, n, np.inf]).tolist() == [0, 0, 0, 1, 1]


def test_a_huge_sum_of_uniforms_is_normal():
    n, points = 3 * 10**12, np.array([-8, -1, 0, 0.3, 5])
    numeric = law("irwinhall", n, loc=-3 * 10**6, scale=sp.Rational(2, 10**6)).numeric()
    assert numeric.cdf(points) == pytest.approx(stats.norm.cdf(points), rel=1e-8)


@pytest.mark.parametrize("count", [1, 2, 5, 12, 24])
def test_the_sum_for_any_n_is_the_polynomials_for_each(count):
    n = sp.Symbol("n", integer=True)
    ((_, _, general),) = law("irwinhall", n).branches(x)
    for low, _, density in law("irwinhall", count).branches(x):
        at = {x: low + sp.Rational(2, 7), n: sp.S(count)}
        assert general.xreplace(at).doit() == density.xreplace(at)


def test_irwin_halls_moments():
    numeric = law("irwinhall", 12, loc=-6).numeric()
    assert [numeric.moment(k) for k in range(5)] == pytest.approx([1, 0, 1, 0, 2.9])
    assert law("irwinhall", 3, 1, 2).numeric().moment(5) == pytest.approx(
        stats.irwinhall(3, 1, 2).moment(5)
    )


@pytest.mark.parametrize(("n", "r"), [(1, 0.5), (4, 0), (4, 1), (7, 0.125)])
def test_the_mixture_is_made_of_two_gammas(n, r):
    mixture, points = law("erlang_mixture", n, r, -1, 2), np.array([-0.9, 0.5, 4, 30, 300])
    parts = [(1 - r, stats.gamma(n, -1, 2)), (r, stats.gamma(n + 1, -1, 2))]
    for method, at in (("pdf", points), ("cdf", points), ("sf", points), ("moment", 2)):
        expected = sum(share * getattr(part, method)(at) for share, part in parts)
        assert getattr(mixture.numeric(), method)(at) == pytest.approx(expected, rel=1e-12, abs=0)
    ((low, high, density),) = mixture.branches(x)
    assert (low, high) == (-1, sp.oo)
    found = [float(density.subs(x, point)) for point in points]
    assert found == pytest.approx(mixture.numeric().pdf(points), rel=1e-10, abs=0)
    assert parse_laws(str(mixture)) == (mixture,)


@pytest.mark.parametrize("shapes", [(0, 0.5), (1.5, 0.5), (2, -0.1), (2, 1.1)])
def test_the_mixture_needs_a_whole_shape_and_a_probability(shapes):
    with pytest.raises(BadInput, match="is undefined"):
        law("erlang_mixture", *shapes)
