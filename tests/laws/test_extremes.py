"""Tails at extreme parameters, against mpmath, whose numbers neither overflow nor underflow."""

import mpmath as mp
import numpy as np
import pytest

from sampling.laws import law, parse_laws
from sampling.laws.numeric import LARGEST

POINTS = [5e-324, 1e-300, 1e-99, 0.3, 1.7, 1e120, 1e300, LARGEST]


def beta(a, b, odds):
    if odds > 1:
        return 1 - beta(b, a, 1 / odds)
    return mp.betainc(a, b, 0, odds / (1 + odds), regularized=True)


def gamma(a, z):
    return mp.gammainc(a, 0, z, regularized=True) if z < 1e4 else 1


CDFS = {
    "lognorm": lambda z, s: mp.ncdf(mp.log(z) / s),
    "pareto": lambda z, b: max(1 - z**-b, 0),
    "lomax": lambda z, c: 1 - (1 + z) ** -c,
    "weibull_min": lambda z, c: 1 - mp.exp(-(z**c)),
    "invweibull": lambda z, c: mp.exp(-(z**-c)),
    "fisk": lambda z, c: 1 / (1 + z**-c),
    "gamma": lambda z, a: gamma(a, z),
    "invgamma": lambda z, a: 1 - gamma(a, 1 / z),
    "chi2": lambda z, df: gamma(df / 2, z / 2),
    "f": lambda z, m, n: beta(m / 2, n / 2, m * z / n),
    "t": lambda z, df: (1 + beta(mp.mpf(0.5), df / 2, z**2 / df)) / 2,
}
CASES = [
    *(
        (name, (shape,))
        for name in CDFS
        if name not in ("f", "lognorm")
        for shape in (1e-100, 1e-3)
    ),
    ("lognorm", (4e58,)),
    ("lognorm", (300.0,)),
    ("f", (6.1, 0.0035)),
    ("f", (1e-100, 1e-50)),
    ("f", (0.002, 40.0)),
]


@pytest.mark.parametrize("scale", [1e-100, 0.55, 1e100])
@pytest.mark.parametrize(("name", "shapes"), CASES)
def test_tails_where_the_standard_value_leaves_the_floats(name, shapes, scale):
    numeric = law(name, *shapes, scale=scale).numeric()
    with mp.workdps(130):
        exact = [CDFS[name](mp.mpf(x) / scale, *map(mp.mpf, shapes)) for x in POINTS]
        below, above = [float(p) for p in exact], [float(1 - p) for p in exact]
    assert numeric.cdf(POINTS) == pytest.approx(below, rel=1e-9, abs=1e-115)
    assert numeric.sf(POINTS) == pytest.approx(above, rel=1e-9, abs=1e-115)


@pytest.mark.parametrize(("mu", "sigma"), [(1e100, 1e100), (-1e100, 2e100), (-900, 100), (720, 5)])
def test_a_lognormal_whose_scale_no_float_can_hold(mu, sigma):
    (stated,) = parse_laws("lognorm(sigma, scale=exp(mu))")
    exact = [float(mp.ncdf((mp.log(x) - mu) / sigma)) for x in POINTS]
    assert stated.numeric(mu=mu, sigma=sigma).cdf(POINTS) == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("shape", [9e4, 1.1e5, 1e8, 1e12])
def test_both_tails_of_a_gamma_with_a_large_shape(shape):
    numeric, sd = law("gamma", shape).numeric(), shape**0.5
    with mp.workdps(30):
        a = mp.mpf(shape)
        for k in (-12, -5, -0.01, 1, 5, 12):
            x, side = shape + k * sd, np.sign(k)
            peak = (a - 1) * mp.log(x) - x
            area = mp.quad(
                lambda t, peak=peak: mp.exp((a - 1) * mp.log(t) - t - peak),
                sorted(x + side * sd * step for step in (0, 1, 4, 12)),
                method="gauss-legendre",
            )
            exact = float(area * mp.exp(peak - mp.loggamma(a)))
            found = numeric.sf(x) if k > 0 else numeric.cdf(x)
            assert found == pytest.approx(exact, rel=1e-8, abs=0)


@pytest.mark.parametrize("text", ["norm(1e9, 1)", "gamma(0.01)", "irwinhall(48)", "poisson(3)"])
def test_quantiles_with_slack(text):
    numeric, levels = parse_laws(text)[0].numeric(), np.array([1e-3, 0.1, 0.5])
    for quantile, tail, side in ((numeric.ppf, numeric.cdf, 1), (numeric.isf, numeric.sf, -1)):
        excess = side * (tail(quantile(levels, 1e-3)) - tail(quantile(levels))) / levels
        assert ((excess >= -1e-12) & (excess < 1e-3)).all()
