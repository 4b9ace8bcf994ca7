"""The rules that rewrite pieces of a measure."""

from dataclasses import replace

import pytest
import sympy as sp
from sympy import exp, log, oo, sqrt

from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import POSITIVE, ZERO, Claim, Rejected
from derivations.kernel.probability import guide, laws, measures
from derivations.kernel.probability.measures import Piece, Same
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.integrals import integrate
from derivations.prover.oracle import context

x, y, r, t, p = sp.symbols("x y r t p", real=True)
j, k = sp.symbols("j k", integer=True)
ONE = sp.S.One


def piece(variables, *region, weight=ONE, values=()):
    return Piece(variables, tuple(map(Claim.of, region)), weight, values)


UNIFORM = piece((x,), x > 0, x < 1, values=(x,))


def test_a_piece_has_distinct_plain_variables():
    for variables in ((x, x), (x + y,), (sp.Symbol("u", positive=True),)):
        with pytest.raises(Rejected):
            Piece(variables)


def test_a_list_changed_later_does_not_change_a_theorem():
    pieces = [UNIFORM]
    lemma = measures.split(context(), UNIFORM, Claim.of(2 * x > 1))
    same = measures.then(measures.unchanged(pieces), lemma)
    measure = laws.given(context(), Prover(), pieces)
    pieces.append(replace(UNIFORM, weight=-ONE))
    assert same.statement.before == measure.statement.pieces == (UNIFORM,)


def test_then_needs_the_piece_to_be_there():
    lemma = measures.unchanged((UNIFORM, UNIFORM))
    with pytest.raises(Rejected):
        measures.then(measures.unchanged((UNIFORM,)), lemma)


def test_split_and_join():
    halves = measures.split(context(), UNIFORM, Claim.of(log(x) > -1)).statement.after
    assert halves == (UNIFORM.cut(Claim.of(log(x) > -1)), UNIFORM.cut(Claim.of(log(x) <= -1)))
    assert measures.join(context(), *halves).statement.after == (UNIFORM,)
    assert measures.join(context(), UNIFORM, UNIFORM).statement.after[0].weight == 2
    partial = Claim.of(log(2 * x - 1) > -1)
    with pytest.raises(Rejected):
        measures.split(context(), UNIFORM, partial)
    with pytest.raises(Rejected):
        measures.join(context(), UNIFORM.cut(partial), UNIFORM.cut(partial.opposite()))
    with pytest.raises(Rejected):
        measures.join(context(), halves[0], replace(halves[1], values=(-x,)))


def test_vanish():
    assert measures.vanish(context(), UNIFORM.cut(Claim.of(x > 1))).statement.after == ()
    with pytest.raises(Rejected):
        measures.vanish(context(), piece((k,), k >= 1, k <= 1))
    with pytest.raises(Rejected):  # the hypothesis is about another x
        measures.vanish(context(x > 1), UNIFORM)


def test_restate():
    same = piece((x,), x > 0, x**2 < 1, values=(sqrt(x**2),))
    assert measures.restate(context(), UNIFORM, same).statement == Same((UNIFORM,), (same,))
    for wrong in (
        piece((x,), x**2 < 1, values=(x,)),
        UNIFORM.cut(Claim.of(2 * x < 1)),
        replace(UNIFORM, weight=2 * x),
        replace(UNIFORM, values=(1 - x,)),
        replace(UNIFORM, variables=(x, y)),
    ):
        with pytest.raises(Rejected):
            measures.restate(context(), UNIFORM, wrong)


def test_boundary():
    def without_edge(here, variable, relation, order=1):
        whole = piece((variable,), relation)
        return measures.boundary(here, whole, Claim.of(relation), variable, order).statement.after

    assert without_edge(context(p > 0), x, p * x >= 0) == (piece((x,), p * x > 0),)
    assert without_edge(context(), x, Claim(x**2, ZERO), 2) == ()
    for wrong in ((context(p >= 0), x, p * x >= 0), (context(), k, k >= 0)):
        with pytest.raises(Rejected):
            without_edge(*wrong)
    with pytest.raises(Rejected):
        without_edge(context(), x, Claim(sp.floor(x), ZERO))


def test_change():
    (moved,) = measures.change(context(), UNIFORM, {y: -log(x)}, {x: exp(-y)}).statement.after
    assert moved == piece(
        (y,), Claim(exp(-y), POSITIVE), exp(-y) < 1, weight=exp(-y), values=(exp(-y),)
    )
    with pytest.raises(Rejected):
        measures.change(context(), UNIFORM, {y: -log(x)}, {x: exp(-2 * y)})


def test_a_change_is_one_to_one_and_onto():
    with pytest.raises(Rejected):
        measures.change(context(), piece((x,), x**2 < 1, sp.Ne(x, 0)), {y: x**2}, {x: sqrt(y)})
    with pytest.raises(Rejected):
        measures.change(context(), UNIFORM, {y: sqrt(x)}, {x: y**2})
    branch = measures.change(context(), UNIFORM, {y: sqrt(x)}, {x: y**2}, [Claim.of(y > 0)])
    assert branch.statement.after[0].weight == 2 * y
    with pytest.raises(Rejected):
        measures.change(context(p >= 0), UNIFORM, {y: p * x}, {x: y / p})
    with pytest.raises(Rejected):
        measures.change(context(p > 0), replace(UNIFORM, weight=p), {p: x}, {x: p})


def test_integers_change_to_integers():
    counts = piece((k,), k >= 0, weight=2**-k, values=(k,))
    (moved,) = measures.change(context(), counts, {j: -k}, {k: -j}).statement.after
    assert moved == piece((j,), j <= 0, weight=2**j, values=(-j,))
    for forward, inverse in (({j: 2 * k}, {k: j / 2}), ({y: k}, {k: y})):
        with pytest.raises(Rejected):
            measures.change(context(), counts, forward, inverse)


def test_polar():
    (moved,) = measures.polar(context(), piece((x, y), values=(x,)), (x, y), r, t).statement.after
    assert moved == piece((r, t), r > 0, t > 0, t < 2 * sp.pi, weight=r, values=(r * sp.cos(t),))
    for plane, start in (((x, k), 0), ((x, x), 0), ((x, y), r)):
        with pytest.raises(Rejected):
            measures.polar(context(), piece((x, y, k)), plane, r, t, sp.S(start))


def test_integrate_out():
    integral = integrate(context(y > 0), ONE, Interval(x, 0, y))
    wedge = piece((x, y), x > 0, x < y, y < 1, values=(y,))
    theorem = measures.integrate_out(context(), wedge, integral)
    assert theorem.statement.after == (piece((y,), y > 0, y < 1, weight=y, values=(y,)),)
    assert theorem.hypotheses == set()
    for wrong in (
        replace(wedge, values=(x,)),
        replace(wedge, weight=x),
        wedge.cut(Claim.of(x < p)),
    ):
        with pytest.raises(Rejected):
            measures.integrate_out(context(), wrong, integral)


def test_an_integral_must_hold_on_all_of_the_region():
    integral = integrate(context(y > 0), exp(-x * y), Interval(x, 0, oo))
    with pytest.raises(Rejected, match="bound variable"):
        measures.integrate_out(context(), piece((x, y), x > 0, weight=exp(-x * y)), integral)


def test_pin():
    single = piece((k,), k > 1, k < 3, weight=1 / k, values=(k,))
    (atom,) = measures.pin(context(), single, k, sp.S(2)).statement.after
    assert atom == piece((), weight=ONE / 2, values=(2,))
    with pytest.raises(Rejected):
        measures.pin(context(), piece((k,), k > 1, k <= 3), k, sp.S(2))
    with pytest.raises(Rejected):
        measures.pin(context(), piece((x,), sp.Eq(x, 2)), x, sp.S(2))


def test_only_sound_pieces_are_reversed_or_forgotten():
    lemma = measures.join(context(), UNIFORM, UNIFORM)
    assert guide.reverse(context(), Prover(), lemma).statement.after == (UNIFORM, UNIFORM)
    assert guide.forget(context(), Prover(), lemma).statement.after[0].values == ()
    signed = measures.join(context(), UNIFORM, replace(UNIFORM, weight=-ONE))
    for rule in (guide.reverse, guide.forget):
        with pytest.raises(Rejected):
            rule(context(), Prover(), signed)


@pytest.mark.parametrize("value", [log(2 * x - 1), sp.Integral(1 / t, (t, 0, 1))], ids=str)
def test_a_measure_has_values_that_are_defined(value):
    assert laws.given(context(), Prover(), (replace(UNIFORM, values=(1 / (2 * x - 1),)),))
    with pytest.raises(Rejected):
        laws.given(context(), Prover(), (replace(UNIFORM, values=(value,)),))


def test_weighs():
    triangle = (piece((x, y), x > 0, x < y, y < 1),)
    measure, total = laws.given(context(), Prover(), triangle), Prover().total(context(), triangle)
    area = laws.weighs(measure, total)
    assert laws.weighs_as(context(), area, ONE / 2).statement.mass == ONE / 2
    whole = laws.normalise(context(), measure, total)
    assert whole.statement.pieces[0].weight == 2
    for wrong in (
        lambda: laws.weighs_as(context(), area, ONE),
        lambda: laws.weighs(measure, measures.unchanged(triangle)),
        lambda: laws.weighs(whole, Prover().total(context(), whole.statement.pieces)),
    ):
        with pytest.raises(Rejected):
            wrong()
