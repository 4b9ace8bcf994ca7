"""The rules about limits, monotone functions, suprema and integrals."""

import pytest
import sympy as sp
from sympy import Rational, exp, floor, gamma, log, oo, sin, sqrt

from derivations.kernel.algebra import signs
from derivations.kernel.analysis import calculus, integration
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import NONNEGATIVE, NONZERO, POSITIVE, ZERO, Claim, Rejected
from derivations.prover.oracle import context
from derivations.prover.signs.limits import limit
from sampling.laws import law

x, p = sp.symbols("x p", real=True)
k = sp.Symbol("k", integer=True)
UNIT, HALF_LINE = Interval(x, 0, 1), Interval(x, 0, oo)
ONE = sp.S.One


def by_parts(here, expr, near, side):
    """The kernel's algebra of limits, with no search."""
    parts = [by_parts(here, part, near, side) for part in expr.args if expr.has(x)]
    return calculus.limit_by_parts(here, expr, near, side, *parts)


@pytest.mark.parametrize(
    ("expr", "near", "side", "value"),
    [
        (exp(-x) + 1 / x, HALF_LINE, -1, 0),
        (log(x), UNIT, 1, -oo),
        (x**-3, Interval(x, -1, 0), -1, -oo),
        (x**-2, Interval(x, -1, 0), -1, oo),
        (x**3, Interval(x, -oo, 0), 1, -oo),
        (sp.asin(x), UNIT, -1, sp.pi / 2),
        (sp.erfc(-x), HALF_LINE, -1, 2),
    ],
    ids=str,
)
def test_limit_by_parts(expr, near, side, value):
    assert by_parts(context(), expr, near, side).statement.value == value


@pytest.mark.parametrize(
    ("expr", "near", "side"),
    [
        (x * log(x), UNIT, 1),
        (x - sqrt(x), HALF_LINE, -1),
        (x**x, UNIT, 1),
        ((1 + 1 / x) ** x, HALF_LINE, -1),
        (sin(x), HALF_LINE, -1),
        (floor(x), UNIT, -1),
        (gamma(x), UNIT, 1),
        (log(x), Interval(x, -1, 0), -1),
        (x, Interval(x, 1, 0), 1),
        (x, UNIT, 0),
    ],
    ids=str,
)
def test_an_indeterminate_or_undefined_limit_is_rejected(expr, near, side):
    with pytest.raises(Rejected):
        by_parts(context(), expr, near, side)


@pytest.mark.parametrize(("expr", "side", "value"), [(x**p, 1, 0), (p * x, -1, oo)])
def test_a_limit_needs_the_sign_of_a_parameter(expr, side, value):
    assert by_parts(context(p > 0), expr, HALF_LINE, side).statement.value == value
    with pytest.raises(Rejected):
        by_parts(context(p >= 0), expr, HALF_LINE, side)


def test_a_part_must_tend_to_the_same_end():
    with pytest.raises(Rejected):
        calculus.limit_by_parts(context(), exp(x), UNIT, 1, by_parts(context(), x, UNIT, -1))


def test_limit_of_equal():
    known, ratio = by_parts(context(), x + 1, UNIT, -1), (x**2 - 1) / (x - 1)
    assert calculus.limit_of_equal(context(), ratio, UNIT, known, sp.S(2)).statement.expr == ratio
    for expr, value in ((ratio, ONE), (ratio, oo), (2 * x, sp.S(2))):
        with pytest.raises(Rejected):
            calculus.limit_of_equal(context(), expr, UNIT, known, value)


def test_lhopital():
    def at_zero(expr):
        return by_parts(context(), expr, UNIT, 1)

    slopes = at_zero(exp(x))
    found = calculus.lhopital(context(), UNIT, at_zero(exp(x) - 1), at_zero(x), slopes).statement
    assert (found.expr, found.value) == ((exp(x) - 1) / x, 1)
    for top in (at_zero(exp(x)), exp(x), at_zero(2 * x)):
        with pytest.raises(Rejected):
            calculus.lhopital(context(), UNIT, top, at_zero(x), slopes)


def test_squeeze():
    bound = by_parts(context(), x, UNIT, 1)
    assert calculus.squeeze(context(), x * sin(1 / x), UNIT, bound).statement.value == 0
    for expr, wrong in ((x - 1, bound), (x, by_parts(context(), x, UNIT, -1))):
        with pytest.raises(Rejected):
            calculus.squeeze(context(), expr, UNIT, wrong)


def test_monotone():
    def concluded(here, expr, interval, slope=POSITIVE):
        return calculus.monotone(here, expr, interval, 1, p, slope).statement

    gap = exp(x) - x
    assert concluded(context(p > 0), gap, HALF_LINE) == Claim(exp(p) - p - 1, POSITIVE)
    assert concluded(context(p >= 0), gap, HALF_LINE) == Claim(exp(p) - p - 1, NONNEGATIVE)
    for wrong in (
        (context(p > -1), gap, HALF_LINE),
        (context(p > 0), gap, HALF_LINE, NONZERO),
        (context(p > 0), -1 / x, Interval(x, -1, oo)),
        (context(p > 0), log(x), HALF_LINE),
        (context(p > 0), floor(x), HALF_LINE, ZERO),
    ):
        with pytest.raises(Rejected):
            concluded(*wrong)


def test_a_variable_is_a_plain_symbol():
    for variable in (sp.Function("h", real=True)(x), sp.Symbol("t", positive=True)):
        with pytest.raises(Rejected):
            calculus.monotone(context(), variable, Interval(variable, 0, 1), 1, ONE, ZERO)


def test_supremum():
    hill, half, quarter = x * (1 - x), sp.S.Half, Rational(1, 4)
    assert calculus.supremum(context(), hill, UNIT, quarter, half).statement.value == quarter
    assert calculus.supremum(context(), x, UNIT, ONE, by_parts(context(), x, UNIT, -1))
    for wrong in ((hill, UNIT, half, half), (x, UNIT, half, half), (x, UNIT, sp.S(2), sp.S(2))):
        with pytest.raises(Rejected):
            calculus.supremum(context(), *wrong)


def test_a_supremum_over_integers_is_reached_at_an_integer():
    below_three = Interval(k, 0, 3)
    assert calculus.supremum(context(), k, below_three, sp.S(2), sp.S(2)).statement.value == 2
    with pytest.raises(Rejected):
        calculus.supremum(context(), k, below_three, Rational(5, 2), Rational(5, 2))


def integral(integrand, interval, primitive):
    ends = [limit(context(), primitive, interval, side) for side in (1, -1)]
    return integration.antiderivative(context(), integrand, interval, *ends)


def test_antiderivative():
    theorem = integral(1 / sqrt(x), UNIT, 2 * sqrt(x))
    assert (theorem.statement.value, theorem.hypotheses) == (2, set())
    assert integration.integral_as(context(), theorem, log(4) / log(2))
    with pytest.raises(Rejected):
        integration.integral_as(context(), theorem, ONE)
    for wrong in ((1 / sqrt(x), UNIT, sqrt(x)), (1 / x, UNIT, log(x))):
        with pytest.raises(Rejected):
            integral(*wrong)


def test_an_antiderivative_has_no_pole_inside():
    ends = by_parts(context(), -1 / x, Interval(x, -1, 0), 1), by_parts(context(), -1 / x, UNIT, -1)
    with pytest.raises(Rejected):
        integration.antiderivative(context(), x**-2, Interval(x, -1, 1), *ends)


def test_a_hypothesis_may_not_restrict_the_variable_of_integration():
    low, high = (by_parts(context(), x, UNIT, side) for side in (1, -1))
    narrowed = signs.weaken(low, [Claim.of(2 * x > 1)])
    with pytest.raises(Rejected, match="bound variable"):
        integration.antiderivative(context(), ONE, UNIT, narrowed, high)


def test_total_of_law():
    integrand, known = x ** (p - 1) * exp(-x), law("gamma", p)
    theorem = integration.total_of_law(context(p > 0), integrand, x, known, gamma(p))
    assert theorem.statement == integration.Integrates(integrand, HALF_LINE, gamma(p))
    assert theorem.cites == {"the integral that defines Γ"}
    for wrong in (
        (context(p >= 0), integrand, x, known, gamma(p)),
        (context(p > 0), integrand, x, known, gamma(p + 1)),
        (context(), exp(-k), k, law("expon"), ONE),
        (context(), x * exp(-x), x, law("expon"), x),
    ):
        with pytest.raises(Rejected):
            integration.total_of_law(*wrong)


def test_a_sum_telescopes():
    n = sp.Symbol("n", integer=True)
    here, terms = context(n >= 1), Interval(k, 1, n)
    theorem = integration.antidifference(here, k, terms, k * (k + 1) / 2)
    assert theorem.statement.value == n * (n + 1) / 2
    for wrong in (k * (k + 1) / 2 + 1, k * (k - 1) / 2 + 1):
        with pytest.raises(Rejected):
            integration.antidifference(here, k, terms, wrong)
    with pytest.raises(Rejected):  # the range may be empty
        integration.antidifference(context(), k, terms, k * (k + 1) / 2)
    with pytest.raises(Rejected):  # a term is undefined
        integration.antidifference(
            here, 1 / (k * (k + 1)), Interval(k, -3, n), -1 / (k + 1) - ONE / 3
        )
