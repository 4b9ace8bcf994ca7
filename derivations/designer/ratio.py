"""The ratio of uniforms: the least box around the region u² < h(shift + v/u)."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp

from derivations.designer import python_formulas, sampler_files
from derivations.designer.designs import Design
from derivations.designer.least_bounds import Peak
from derivations.designer.methods import concluded, peak_or_refuse, proved_sampler
from derivations.designer.python_formulas import Writer
from derivations.designer.target import Target
from derivations.designer.unbounded import Failure
from derivations.kernel.analysis.bounds import Bounded
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import NONNEGATIVE, POSITIVE, Claim, Rejected, ordered
from derivations.kernel.core.theorem import Step, Theorem
from derivations.prover.narration import say
from derivations.prover.search import MODERATE, prove
from derivations.prover.signs.periodic import waves_in
from derivations.verifier.inputs import X

ONE = sp.S.One


def _why(what: str, failure: Failure) -> Step:
    place = "towards" if failure.where.is_infinite else "at"  # type: ignore[union-attr]
    text = f"The region is unbounded, so no box holds it: {what} is {{0}}, which is unbounded"
    return say(f"{text} {place} {{1}}.", failure.ratio, failure.where)


def _mode(peak: Peak) -> sp.Expr:
    (case, *others) = peak.cases
    if others:
        tests = tuple(case.tests)
        raise Rejected("the mode has no one formula; add a hypothesis that settles", tests)
    place = case.top.place
    return place if case.top.exact else sp.Rational(f"{float(place):.4g}")


def _side(target: Target, shift: sp.Expr, side: int) -> Interval | None:
    """The part of the support above the shift (side 1) or below it, unless that is nothing."""
    support = target.support

    def is_in_order(low: sp.Expr, high: sp.Expr) -> bool:
        gaps = ordered(low, high, NONNEGATIVE) if side == 1 else ordered(high, low, NONNEGATIVE)
        return all(
            gap.trivial or (not gap.absurd and prove(target.here, gap, MODERATE)) for gap in gaps
        )

    near, far = support.end(side), support.end(-side)
    if is_in_order(far, shift):
        return None
    start = near if is_in_order(shift, near) else shift
    if start == shift and not (is_in_order(near, shift) and is_in_order(shift, far)):
        raise Rejected(f"add a hypothesis that settles on which side of {shift} the support lies")
    return Interval(X, *(start, far)[::side])


def _source(target: Target, shift: sp.Expr, height: Peak, sides: list[Peak | None]) -> str:
    write, here = Writer(target.parameters), target.here
    u_max, v_max, v_min, v = map(write.variable, ("u_max", "v_max", "v_min", "v"))
    edges = [side.root() if side else sp.S.Zero for side in sides]
    if height.root() == 1 or all(
        sampler_files.is_moderate(e) for e in (height.root(), *edges) if e != 0
    ):
        edges = [python_formulas.product(here, edge) for edge in edges]
        less, scale = sp.S.Zero, f"{u_max}*" * (height.root() != 1)
        setup = [sampler_files.assignment(write, u_max, height.root())] * bool(scale)
    else:
        less, scale = write.variable("log_peak"), ""
        setup = [
            "# The density is divided by its greatest value, so that the box has u_max = 1.",
            sampler_files.assignment(write, less, python_formulas.logarithm(here, height.bound())),
        ]
        edges = [
            python_formulas.product(here, sp.piecewise_fold(edge / height.root())) for edge in edges
        ]
    setup += [sampler_files.assignment(write, v_min, -edges[1])] * (edges[1] != 0)
    setup += [sampler_files.assignment(write, v_max, edges[0])] * (edges[0] != 0)
    if 0 in edges:
        draw = f"{v_min if edges[0] == 0 else v_max}*rng.random()"
    else:
        draw = f"{v_min} + ({v_max} - {v_min})*rng.random()"
    loop = [
        f"u = {scale}(1 - rng.random())" if scale else "u = 1 - rng.random()",
        f"{v} = {draw}",
        f"x = {write(shift)} + {v}/u" if shift != 0 else f"x = {v}/u",
        *sampler_files.accepting(target, write, height.parts, "u*u", less),
    ]
    body = [*setup, "while True:", *sampler_files.indented(loop)]
    return sampler_files.file(target, write, "the ratio of uniforms", body)


def by_ratio(target: Target, shifted: bool) -> Design:
    """The edge of the region is the curve u = √h(x), v = (x − shift) √h(x)."""
    h = target.density
    find = partial(peak_or_refuse, target, "ratio", power=2)
    height = find(Bounded(h, ONE, target.support), partial(_why, "on its edge u²"))
    shift = _mode(height) if shifted else sp.S.Zero
    sides: list[Peak | None] = []
    for side in (1, -1):
        if interval := _side(target, shift, side):
            claim = Bounded((X - shift) ** 2 * h, ONE, interval)
            sides.append(find(claim, partial(_why, "on its edge v²"), shift=shift))
        else:
            sides.append(None)
    for interval, (formula,) in target.stretches:
        if (interval.high - interval.low).is_infinite and waves_in(formula, X):
            reason = "the density may have endless zeros; could not prove"
            interval.within(target.here).need(Claim(formula, POSITIVE), reason)
    decimals = [side and side.certified for side in sides]
    options = ((height, sides), (height, decimals), (height.certified, decimals))
    sampler = proved_sampler(target, (_source(target, shift, *each) for each in options))
    parts: dict[str, Theorem[Any]] = {}
    edges, exact = [], True
    for edge, found in zip(("greatest u", "greatest v", "least v"), (height, *sides), strict=True):
        if found:
            found, parts[f"The square of the {edge}"] = found.proof()
            exact &= found.exact
        edges.append(found.root() if found else sp.S.Zero)
    total = sp.Integral(h, (X, *target.law.support))
    if target.total:
        parts["Twice the region's area"], total = target.total.told(), target.total.statement.mass
    answers = {"u_max": edges[0], "v_max": edges[1], "v_min": -edges[2], "area": total / 2}
    return concluded(target, "ratio", parts, sampler, shift=shift, exact=exact, **answers)
