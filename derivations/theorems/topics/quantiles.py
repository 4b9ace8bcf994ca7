"""Inversion, for any distribution function: it may jump, and it may be flat."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy as sp
from sympy import oo

from derivations.kernel.algebra.signs import All, Equal, by_cases, equivalent
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.analysis.function_properties import Infimum, IsDistribution, unfold
from derivations.kernel.analysis.quantifiers import ForAll, choose, eventually, generalise, instance
from derivations.kernel.core.claims import NONNEGATIVE, Claim, between
from derivations.kernel.core.theorem import Context, Theorem, suppose
from derivations.kernel.probability import chances
from derivations.kernel.probability.measures import Piece
from derivations.prover.known_facts import knowing
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.piece_moves import share_of_uniform
from derivations.prover.narration import say
from derivations.prover.oracle import context
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts

a, t, u, x = sp.symbols("a t u x", real=True)
UNIT = between(u, 0, 1)


class Distribution:
    """What follows from a theorem that F is a distribution function of t."""

    def __init__(self, theorem: Theorem[IsDistribution]) -> None:
        self.F = sp.Lambda(t, theorem.statement.expr)
        self.rising, self.continuous, self.from_zero, self.to_one = unfold(theorem)

    def _at_least(self, here: Context, low: sp.Expr, high: sp.Expr, goal: Claim) -> Theorem[Claim]:
        """A goal that follows from F(low) ≤ F(high)."""
        return knowing(here, instance(here, self.rising, {x: low, t: high})).need(goal)

    def in_unit_interval(self, here: Context) -> list[Theorem[Claim]]:
        """F(x) ≥ 0, for a lower value would be exceeded far to the left. Likewise F(x) ≤ 1."""
        F, found = self.F, []
        for goal, limit, near, order in (
            (Claim.of(F(x) >= 0), self.from_zero, Interval(a, -oo, x), (a, x)),
            (Claim.of(F(x) <= 1), self.to_one, Interval(a, x, oo), (x, a)),
        ):
            denied = here.assuming(goal.opposite())
            some = eventually(denied, limit, near, F(x))
            anyway = self._at_least(denied.assuming(*some.statement.claims), *order, goal)
            cases = (goal, suppose(goal)), (goal.opposite(), choose(some, anyway, goal))
            found.append(by_cases(here, goal, *cases))
        return found

    def lower_bound(self, here: Context) -> Theorem[ForAll]:
        """Given F(a) < u, every t with F(t) ≥ u has t ≥ a."""
        member, goal = Claim.of(self.F(t) >= u), Claim.of(t >= a)
        anyway = self._at_least(here.assuming(member, goal.opposite()), t, a, goal)
        cases = (goal, suppose(goal)), (goal.opposite(), anyway)
        return generalise(by_cases(here, goal, *cases), [t], member)


class Inverse(NamedTuple):
    """The two halves of "Q(u) ≤ x if and only if u ≤ F(x)", each under its own condition."""

    onward: Theorem[Claim]
    back: Theorem[Claim]

    @staticmethod
    def of(here: Context, law: Distribution, infimum: Theorem[Infimum]) -> Inverse:
        below, greatest = unfold(infimum)
        reached, left = Claim.of(u <= law.F(x)), Claim.of(infimum.statement.value <= x)
        onward = instance(here.assuming(reached), below, {t: x})

        short = here.assuming(reached.opposite())
        some = eventually(short, instance(here, law.continuous, {}), Interval(a, x, oo), u)
        there = short.assuming(*some.statement.claims)
        beyond = instance(there, greatest, {}, law.lower_bound(there))
        right = choose(some, knowing(there, beyond).need(left.opposite()), left.opposite())
        anyway = knowing(short.assuming(left), right).need(reached)
        back = by_cases(here, reached, (reached, suppose(reached)), (reached.opposite(), anyway))
        return Inverse(onward, back)


def generalised_inverse(value: sp.Expr, F: sp.Expr) -> Infimum:
    return Infimum(value, t, Claim.of(u <= F))


def inversion() -> Theorem[All]:
    F, Q = sp.Function("F", real=True), sp.Function("Q", real=True)
    given = IsDistribution(F(t), t), ForAll((u,), UNIT, generalised_inverse(Q(u), F(t)))
    here = context(*given)
    inside, law = here.assuming(*UNIT), Distribution(suppose(given[0]))

    member = eventually(inside, law.to_one, Interval(t, -oo, oo), u)
    short = eventually(inside, law.from_zero, Interval(a, -oo, oo), u)
    below, members = short.statement.claims, Claim.of(F(t) >= u)
    bound = law.lower_bound(inside.assuming(*below))
    bound = instance(inside.assuming(members), bound, {})

    halves = Inverse.of(inside, law, instance(inside, suppose(given[1]), {}))
    known = knowing(here, *law.in_unit_interval(here), *halves)
    left = Claim.of(Q(u) <= x)
    same = equivalent(known, left, Claim.of(u <= F(x)), *UNIT)

    uniform, prover = Piece((u,), UNIT), Prover()
    length = share_of_uniform(known, uniform.cut(left), u, (F(x), sp.S.One))
    total = prover.total(here, (uniform,))
    chance = chances.chance(known, prover, uniform, total, [left], length)

    parts: dict[str, Theorem[Any]] = {
        "The set in the infimum is not empty": generalise(member, [u], *UNIT).told(
            say(
                "A distribution function never falls, is continuous from the right, and goes from "
                "0 to 1. Since {0} and {1}, it exceeds {2} somewhere.",
                law.to_one.statement,
                Claim.of(u < 1),
                u,
            )
        ),
        "Nor is it the whole line": generalise(short, [u], *UNIT).told(
            say("Likewise {0}, and {1}.", law.from_zero.statement, Claim.of(u > 0))
        ),
        "A point outside it is a lower bound, so the infimum exists": generalise(
            bound, [u, a, t], *below, members
        ).told(
            say("Were {0} less than {1}, we would have {2}, since F never falls.", t, a, F(t) < u)
        ),
        "The generalised inverse undoes the inequality": same.told(
            say("If {0}, then {1} is in the set, and {2}.", u <= F(x), x, Q(u) <= x),
            say(
                "Suppose instead that {0}. By continuity from the right, {1} at some {2}. By (c) "
                "that is a lower bound of the set, and {3} is the greatest. So {4}.",
                F(x) < u,
                F(a) < u,
                a > x,
                Q(u),
                Q(u) > x,
            ),
        ),
        "So inversion gives the distribution function": chance.told(
            say(
                "A function that never falls stays between its limits, so {0}.",
                between(F(x), 0, 1, NONNEGATIVE),
            ),
            say(
                "By (d), the event {0} is the interval from 0 to {1}, which is empty if {2}. Its "
                "length is",
                Q(u) <= x,
                F(x),
                Equal(F(x), sp.S.Zero),
                result=chance.statement.value,
            ),
        ),
    }
    return in_parts(parts, here.hypotheses)


ENTRIES = in_chapter(
    "01_inversion",
    Entry(
        "inversion",
        "for any distribution function F with generalised inverse Q, Q(U) has the law F",
        "B",
        inversion,
    ),
)
