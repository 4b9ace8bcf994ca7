"""Quantifiers, induction and definitions: each rule with a true claim and nearly true ones."""

import pytest
import sympy as sp
from sympy import oo

from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.analysis.function_properties import (
    Infimum,
    IsDensity,
    IsDistribution,
    unfold,
)
from derivations.kernel.analysis.quantifiers import (
    ForAll,
    choose,
    eventually,
    generalise,
    induction,
    instance,
)
from derivations.kernel.core.claims import Claim, Rejected
from derivations.kernel.core.theorem import suppose
from derivations.prover.known_facts import knowing
from derivations.prover.oracle import context
from derivations.prover.signs.limits import limit

a, c, t, u, x = sp.symbols("a c t u x", real=True)
k, n = sp.symbols("k n", integer=True)
F, S = sp.Function("F", real=True), sp.Function("S", real=True)
of = Claim.of


def test_generalising_discharges_the_conditions_and_no_other_hypothesis():
    theorem = context(x > c, c > 0).need(of(x > 0))
    assert generalise(theorem, [x], of(x > c)).hypotheses == {of(c > 0)}
    for variables, given in [([x], []), ([x, c], [of(x > c)])]:
        with pytest.raises(Rejected, match="bound variable"):
            generalise(theorem, variables, *given)


def test_an_instance_meets_the_conditions_and_is_defined():
    general = suppose(ForAll((x,), (of(x > 0),), of(F(x) > 0)))
    assert instance(context(c > 1), general, {x: c - 1}).statement == of(F(c - 1) > 0)
    for values in ({x: c - 2}, {x: 1 / (c - 2) ** 2}, {c: sp.S.One}):
        with pytest.raises(Rejected):
            instance(context(c > 1), general, values)
    with pytest.raises(Rejected):
        instance(context(), general, {})


def test_an_integer_variable_takes_only_integers():
    general = suppose(ForAll((k,), (), of(F(k) > 0)))
    with pytest.raises(Rejected, match="integer"):
        instance(context(), general, {k: sp.S.Half})


def test_a_condition_that_is_no_claim_needs_its_own_proof():
    infimum = Infimum(c, t, of(F(t) >= u))
    _, greatest = unfold(suppose(infimum))
    bound = suppose(infimum.lower_bound(a))
    assert instance(context(), greatest, {}, bound).statement == of(c >= a)
    for values, proofs in [({}, []), ({}, [suppose(infimum.lower_bound(x))]), ({a: x}, [bound])]:
        with pytest.raises(Rejected):
            instance(context(), greatest, values, *proofs)


def test_a_witness_does_not_escape():
    to_zero = limit(context(), 1 / t, Interval(t, 0, oo), -1)
    some = eventually(context(c > 0), to_zero, Interval(a, 1, oo), c)
    assert some.statement.claims == (of(a > 1), of(1 / a < c))
    there = context(*some.statement.claims)
    assert choose(some, there.need(of(c > 0)), of(c > 0)).hypotheses == {of(c > 0)}
    for theorem, claim in [
        (there.need(of(a > 0)), of(a > 0)),
        (there.need(of(c > 0)), of(c > 1)),
        (there.assuming(of(a < c)).need(of(c > 1)), of(c > 1)),
    ]:
        with pytest.raises(Rejected):
            choose(some, theorem, claim)


@pytest.mark.parametrize(
    ("near", "bound"),
    [
        (Interval(a, 1, oo), c - 1),  # it may be the limit itself
        (Interval(a, 1, 2), c),
        (Interval(a, 1, oo), 1 / a),
        (Interval(k, 1, oo), c),
    ],
)
def test_a_limit_gives_a_witness_only_near_its_end_and_past_a_fixed_bound(near, bound):
    to_zero = limit(context(), 1 / t, Interval(t, 0, oo), -1)
    with pytest.raises(Rejected):
        eventually(context(c >= 1, a > 0), to_zero, near, bound)


def test_a_distribution_function_is_continuous_only_from_the_right():
    _, continuous, *_ = unfold(suppose(IsDistribution(F(t), t)))
    here, at_x = context(F(x) < u), instance(context(), continuous, {})
    assert eventually(here, at_x, Interval(a, x, oo), u).statement.claims[-1] == of(F(a) < u)
    with pytest.raises(Rejected):
        eventually(here, at_x, Interval(a, -oo, x), u)


def test_a_definition_does_not_capture_a_parameter():
    rising, continuous, *_ = unfold(suppose(IsDistribution(F(x, t), t)))
    assert x not in rising.statement.variables + continuous.statement.variables
    _, greatest = unfold(suppose(Infimum(c, t, of(F(t) >= a))))
    assert a not in greatest.statement.variables
    assert IsDensity(F(x, c), Interval(x, a, oo)).free_symbols == {a, c}
    with pytest.raises(Rejected, match="no definition"):
        unfold(suppose(of(x > 0)))


def test_induction_needs_the_first_case_and_every_step():
    rises = ForAll((k,), (of(k >= 0), of(k <= n - 1)), of(S(k + 1) >= S(k)))
    step = instance(context(*rises.given), suppose(rises), {})
    here = knowing(context(rises, S(0) >= 0), step)
    found = induction(here, of(S(k) >= 0), Interval(k, 0, n))
    assert found.statement == ForAll((k,), (of(k >= 0), of(k <= n)), of(S(k) >= 0))
    assert found.hypotheses == set(here.hypotheses)
    for claim, steps in [
        (of(S(k) > 0), Interval(k, 0, n)),
        (of(S(k) >= 0), Interval(k, 0, n + 1)),
        (of(S(k) >= 0), Interval(k, -1, n)),
        (of(sp.sin(2 * sp.pi * x) <= 0), Interval(x, 0, 5)),
    ]:
        with pytest.raises(Rejected):
            induction(here, claim, steps)
