"""Refuting a method: values of the parameters at which no constant bounds the ratio."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise, product
from typing import NamedTuple

import sympy as sp

from derivations.kernel.analysis import bounds
from derivations.kernel.analysis.bounds import Bounded, Least
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core import enclosures
from derivations.kernel.core.claims import Rejected
from derivations.kernel.core.refutations import Refuted
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context, Theorem
from derivations.prover.examples import Values
from derivations.prover.measures.analytic_intervals import stretches
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.prover.signs import scanning
from derivations.prover.signs.limits import limit
from derivations.prover.signs.periodic import waves_in


class Failure(NamedTuple):
    theorem: Theorem[Refuted]
    values: Values
    #: The stretch on which bottom is 0, or the point towards which the ratio grows.
    where: Interval | sp.Expr
    ratio: sp.Expr


def refutation(here: Context, claim: Bounded, trials: Iterable[Values]) -> Failure | None:
    for values in trials:
        with suppress(Rejected):
            for witness, where, ratio in _witnesses(claim.subs(values)):
                return Failure(
                    bounds.unbounded_at(here, claim, values, witness), values, where, ratio
                )
    return None


def _witnesses(of: Bounded) -> Iterator[tuple[Theorem[Least], Interval | sp.Expr, sp.Expr]]:
    bare = context()
    found = stretches(bare, of.interval, of.top, of.bottom)
    for interval, (top, bottom) in found:
        for near in [interval, *_inner_parts(interval)] if top != 0 and bottom == 0 else ():
            with suppress(Rejected):
                step = say("For {0} the density is positive, and the proposal's is 0.", near)
                yield bounds.missed(bare, of, near).told(step), interval, sp.oo
    for (interval, (top, bottom)), side in product(found, (1, -1)):
        if 0 in (top, bottom) or not _seems_to_grow(top / bottom, interval, side):
            continue
        ratio, end = neat(interval.within(bare), top / bottom), interval.end(side)
        if end.is_infinite and waves_in(ratio, interval.x):
            yield from ((each, end, ratio) for each in _at_crests(bare, of, interval, ratio, side))
        with suppress(Rejected):
            tends = limit(bare, ratio, interval, side)
            if tends.statement.value == sp.oo:
                theorem = bounds.at_least(bare, of, sp.oo, interval, ratio, tends)
                step = say("No constant can bound it, for", result=tends.statement)
                yield theorem.told(step), end, ratio


def _inner_parts(interval: Interval) -> list[Interval]:
    """Short intervals inside, for a density that has zeros."""
    points = scanning.grid(interval, 12)
    ends = sorted({sp.Rational(f"{point:.2g}") for point in points if 1e-2 < abs(point) < 20})
    return [Interval(interval.x, a, a + (b - a) / 16) for a, b in pairwise(ends)][:6]


def _seems_to_grow(ratio: sp.Expr, interval: Interval, side: int) -> bool:
    end = interval.end(side)
    room = 1 if interval.end(-side).is_infinite else abs(interval.high - interval.low)
    if end.is_infinite:
        places = [-side * sp.S(10) ** k for k in (3, 4, 5, 40, 80)]
    else:
        places = [end + side * room / sp.S(10) ** k for k in (3, 4, 5, 40, 80)]
    points = [{interval.x: enclosures.enclose(place, {}, 1024)} for place in places]
    sizes = [enclosures.enclose(ratio, point, 1024) for point in points]
    *_, before, last = [sp.nan, sp.nan, *(size for size in sizes if size.is_finite())]
    return before is sp.nan or bool(last > 1.01 * before)


def _at_crests(
    bare: Context, of: Bounded, interval: Interval, ratio: sp.Expr, side: int
) -> Iterator[Theorem[Least]]:
    """Go out a whole period at a time, so that the waves stand still."""
    x, k, t = interval.x, sp.Symbol("k", integer=True), sp.Symbol("t", real=True)
    lines = [affine(sp.expand_mul(wave.args[0]), x) for wave in waves_in(ratio, x)]
    speeds = [line[0] / lines[0][0] for line in lines if line and lines[0]]
    if not lines[0] or len(speeds) < len(lines) or not all(s.is_Rational for s in speeds):
        return
    period = 2 * sp.pi / abs(lines[0][0] * sp.gcd_list(speeds))
    other = interval.end(-side)
    first = sp.ceiling(abs(other) / period) if other.is_finite else 0
    for phase in (0, sp.Rational(1, 4), sp.Rational(1, 12)):
        point = sp.expand_mul(-side * period * (k + first + phase))
        with suppress(Rejected):
            along = ratio.xreplace(
                {w: w.func(sp.expand_mul(w.args[0].subs(x, point))) for w in waves_in(ratio, x)}
            )
            tends = limit(
                bare, along.xreplace({x: point}).xreplace({k: t}), Interval(t, 1, sp.oo), -1
            )
            theorem = bounds.at_least_along(bare, of, interval, ratio, point, tends)
            text = "At {0}, for whole numbers {1}, it has no bound, since"
            yield theorem.told(
                say(text, sp.Eq(x, point, evaluate=False), k, result=tends.statement)
            )
