"""Designs against answers that were worked out apart from the designer.

The quick cases run here. `python benchmarks/designs.py` runs them all.
"""

import tomllib
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy import optimize

import derivations
import sampling

CASES = tomllib.loads((Path(__file__).parent / "cases.toml").read_text("utf-8"))
QUICK = [case for case in CASES["design"] if case.get("quick")]
OUTWARD = {"bound": 1, "u_max": 1, "v_max": 1, "v_min": -1}
x = sp.Symbol("x", real=True)


def number(formula, at):
    names = {name: sp.Rational(str(value)) for name, value in at.items()}
    return float(sp.sympify(str(formula), names).evalf(25))


def function_in(source):
    names = {}
    exec(source, names)
    return names["sample"]


class Fixed:
    def __init__(self, value):
        self.random = lambda: value


@pytest.mark.parametrize("case", QUICK, ids=lambda case: f"{case['method']} {case['pdf']}")
def test_a_case(case):
    options = {key: case[key] for key in ("method", "proposal", "where") if key in case}
    found = derivations.design(
        case.get("typed", case["pdf"]), case["support"], **options, timeout=600
    )
    found.require(case["verdict"])
    if not found:
        assert found.reason and not found.source
        return
    at = case.get("at", {})
    for name, answer in case["answer"].items():
        for point in [{"u": u} for u in (0.1, 0.6, 0.95)] if name == "quantile" else [{}]:
            got, wanted = (number(each, at | point) for each in (getattr(found, name), answer))
            assert got == pytest.approx(wanted, rel=1e-9)
            assert OUTWARD.get(name, 0) * (got - wanted) >= -1e-15 * abs(wanted)
    sample, rng = function_in(found.source), np.random.default_rng(0)
    values = np.array([sample(rng, **at) for _ in range(5000)])
    assert sampling.check(values, found.target.law.subs(at), rounded=False).passed
    low, high = (number(end, at) for end in found.target.law.support)
    for u in (0.0, 2**-53, 0.5, 1 - 2**-53) if case["method"] == "inverse" else ():
        assert low <= sample(Fixed(u), **at) <= high
        assert np.isfinite(sample(Fixed(u), **at))


def generated(seed):
    """A density with no parameter, its support, and a proposal with tails to cover it."""
    rng = np.random.default_rng(seed)
    a, b, c = (sp.Rational(int(n), 4) for n in rng.integers(2, 12, 3))
    return [
        (x**a * (1 - x) ** b * (2 + sp.sin(4 * c * x)), (0, 1), "uniform()"),
        (x**a * sp.exp(-b * x) / (c + x), (0, sp.oo), "halfcauchy()"),
        (sp.exp(-(x**2)) + sp.exp(-b * (x - a) ** 2) / c, (-sp.oo, sp.oo), "laplace()"),
        ((c + x) * sp.exp(-a * x - b * x**2), (0, sp.oo), "expon()"),
    ][seed % 4]


def optimum(function, low, high):
    points = np.linspace(max(low, -30) + 1e-13, min(high, 30) - 1e-13, 20_001)
    best = np.argmax(function(points))
    ends = points[max(best - 1, 0)], points[min(best + 1, points.size - 1)]
    found = optimize.minimize_scalar(
        lambda t: -function(t), method="bounded", bounds=ends, options={"xatol": 1e-14}
    )
    return max(-found.fun, function(points[best]))


@pytest.mark.parametrize("seed", range(1, 6))
@pytest.mark.slow
def test_no_bound_falls_short_of_numerical_optimisation(seed):
    density, support, proposal = generated(seed)
    h, (low, high) = sp.lambdify(x, density), map(float, support)
    if seed < 4:
        found = derivations.design(density, support, proposal=proposal, timeout=600).require()
        g = found.proposal.numeric().pdf
        pairs = [(found.bound, lambda t: h(t) / g(t))]
    else:
        found = derivations.design(density, support, method="ratio", timeout=600).require()
        pairs = [(found.u_max, lambda t: h(t) ** 0.5), (found.v_max, lambda t: t * h(t) ** 0.5)]
    for bound, function in pairs:
        best = optimum(function, low, high)
        assert best * (1 - 1e-14) <= float(bound) <= best * (1 + 1e-9)
