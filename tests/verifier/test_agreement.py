"""`agrees_with` overlooks how a result is written, and nothing else."""

import pytest
import sympy as sp
from sympy import exp, log, oo

from derivations import NotProved, Result, integral, prove, region, supremum, theorem, verify
from derivations.kernel.algebra.provisos import provided

u, v, x, p, e1, e2 = sp.symbols("u v x p e1 e2", real=True)
G = (x / p) ** (p - 1) * exp(-(p - 1) * (x / p - 1))
VALLEY = (p - 1) * (e1 - log(e1) - 1)


def branch_and_uniform(rng, p):
    u = rng.random()
    if u <= p:
        return 1, u / p
    return 0, (1 - u) / (1 - p)


def another_way(rng, p):
    u = rng.random()
    if u <= p:
        return 1, u / p
    return 0, (u - p) / (1 - p)


def reuse(function, where="0 < p < 1"):
    return verify(function, "bernoulli(p), uniform()", where=where)


def same_test(factor=1, where=(p > 1, e1 > 0)):
    return prove(
        sp.Equivalent(e2 >= factor * VALLEY, G.subs(x, p * e1) ** factor >= exp(-e2)), where
    )


def area(top, weight=1):
    return region([v, u], [u > 0, v > 0, v < top], weight=weight).mass()


@pytest.mark.parametrize(
    ("ours", "name"),
    [
        (lambda: reuse(branch_and_uniform), "uniform_reuse"),
        (lambda: supremum(sp.expand(G), (x, 0, oo), p > 1), "fishman_condition"),
        (same_test, "fishman_condition"),
        (lambda: same_test(where=[p > 0, e1 > 0]), "fishman_condition"),
        (lambda: area(-2 * u * log(u)), "ratio_area_exponential"),
    ],
)
def test_the_same_result_in_another_form_agrees(ours, name):
    assert name in repr(ours().agrees_with(theorem(name)))


@pytest.mark.parametrize(
    ("ours", "name", "message"),
    [
        (lambda: theorem("normal_polar"), "normal_box_muller", "differ"),
        (lambda: reuse(another_way), "uniform_reuse", "differ"),
        (lambda: reuse(branch_and_uniform, "0 < p < 1/2"), "uniform_reuse", "assumes"),
        (lambda: supremum(G, (x, 0, oo), p > 2), "fishman_condition", "assumes"),
        (lambda: supremum(1.000001 * G, (x, 0, oo), p > 1), "fishman_condition", "differ"),
        (lambda: supremum(G, (x, 1, oo), p > 1), "fishman_condition", "differ"),
        (lambda: same_test(factor=2), "fishman_condition", "differ"),
        (lambda: same_test(where=[p > 1, e1 > 1]), "fishman_condition", "assumes"),
        # Another region with the same area.
        (lambda: area(3 * u * (1 - u)), "ratio_area_exponential", "differ"),
        (lambda: area(-2 * u * log(u), weight=2), "ratio_area_exponential", "differ"),
    ],
)
def test_another_function_constant_region_or_hypothesis_does_not(ours, name, message):
    result = ours().require()
    with pytest.raises(NotProved, match=message):
        result.agrees_with(theorem(name))


def test_another_law_does_not_agree():
    def uniform_on(width):
        return region([u], [u > 0, u < width], values=[u]).recognise(f"uniform(scale={width})")

    uniform_on(2).agrees_with(uniform_on(2))
    with pytest.raises(NotProved, match="differ"):
        uniform_on(2).agrees_with(uniform_on(3))


def test_an_inequality_agrees_only_in_its_own_direction_and_strictness():
    ours = prove((x + 1) ** 2 > 1, x > 0)
    ours.agrees_with(prove(-(x**2) < 2 * x, x > 0))
    with pytest.raises(NotProved, match="differ"):
        ours.agrees_with(prove(x**2 + 2 * x >= 0, x > 0).require())


def test_what_is_not_proved_agrees_with_nothing():
    for result in (prove(x > 0), integral(1 / x, (x, 0, 1))):
        with pytest.raises(NotProved, match="must be proved"):
            result.agrees_with(result)


def test_a_derivation_may_end_with_an_integral_that_has_no_closed_form():
    u, v, z = sp.symbols("u v z", real=True)
    under = region([u, v], [u > 0, u < 1, v > 0, v < u**u])
    text = " ".join(under.integrate(v).result().require().to_text(steps=False).split())
    assert "The area of the region 0 < u < 1, 0 < v < u^u equals ∫[0, 1] u^u du" in text
    # Its ends may be out of order, so this is not written as an integral from 0 to z.
    assert "∫" not in region([u], [u > 0, u < z]).result().to_text(steps=False)


def test_a_part_with_a_proviso_agrees_only_with_what_assumes_no_more():
    z = sp.Symbol("z", real=True)
    loose, strict = (prove(z**3 > 0, where=z > low) for low in (0, 1))
    part = provided(loose.theorem, *loose.hypotheses)
    theirs = Result(part.statement, (), part)
    loose.agrees_with(theirs)
    with pytest.raises(NotProved, match="assumes"):
        strict.agrees_with(theirs)
