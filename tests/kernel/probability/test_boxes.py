"""The least box around a region, and statements that carry their own hypotheses."""

import pytest
import sympy as sp

from derivations.kernel.algebra.provisos import provided
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import Claim, Rejected
from derivations.kernel.probability.boxes import Approach, least_box
from derivations.kernel.probability.measures import Piece
from derivations.prover.oracle import context
from derivations.prover.signs.limits import limit

u, v, t, a = sp.symbols("u v t a", real=True)
TIME = Interval(t, 0, 1)
TRIANGLE = Piece((u, v), tuple(map(Claim.of, (v > 0, v < a * u, u < 1))))
HERE = context(a > 0)


def box(top=a, point=None, pieces=(TRIANGLE,), piece=TRIANGLE, time=TIME, here=HERE, of=v):
    """The triangle's box. Its top is approached by `point`, and its other faces honestly."""
    honest = {u: t, v: a * t**2}
    point = point or honest
    low, high = (Approach(TRIANGLE, honest, TIME, limit(HERE, t, TIME, s)) for s in (1, -1))
    bottom = Approach(TRIANGLE, honest, TIME, limit(HERE, honest[v], TIME, 1))
    upper = Approach(piece, point, time, limit(here, point[of], TIME, -1))
    sides = Interval(u, 0, 1), Interval(v, 0, top)
    return least_box(here, pieces, sides, [(low, high), (bottom, upper)])


def test_a_triangle_has_its_least_box():
    theorem = box()
    assert theorem.statement.sides[1] == Interval(v, 0, a)
    assert theorem.hypotheses == {Claim.of(a > 0)}


@pytest.mark.parametrize(
    "fault",
    [
        {"top": a * sp.Rational(999, 1000), "point": {u: t, v: a * t**2 * sp.Rational(999, 1000)}},
        {"top": a * sp.Rational(1001, 1000)},
        {"top": 2 * a, "point": {u: t, v: 2 * a * t}},
        {"point": {u: t, v: a * t}},
        {"top": 2 * a, "point": {u: t, v: 2 * a * t}, "piece": Piece((u, v))},
        {"top": 2 * a, "point": {u: t, v: 2 * a * t**2}, "time": Interval(t, 0, sp.S.Half)},
        {"top": 2 * a, "point": {u: t, v: 2 * a * t**2}, "time": Interval(t, 2, 1)},
        {"pieces": (TRIANGLE, Piece((u, v), (Claim.of(u > 0),)))},
        {"top": a * u},
        {"of": u},
        {"here": context(a >= 0)},
    ],
    ids=lambda value: "-".join(value),
)
def test_a_box_that_is_not_the_least_is_rejected(fault):
    with pytest.raises(Rejected):
        box(**fault)


def test_only_the_stated_provisos_are_discharged():
    first, second = Claim.of(a > 0), Claim.of(t > 0)
    theorem = provided(context(first, second).need(Claim.of(a * t > 0)), first)
    assert theorem.hypotheses == {second}
    assert theorem.statement.given == (first,)
