"""Finding a place where a density has no finite integral, or a pmf no finite sum."""

from __future__ import annotations

from contextlib import suppress
from itertools import pairwise, product

import sympy as sp

from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core import enclosures
from derivations.kernel.core.claims import POSITIVE, Claim, Rejected
from derivations.prover.measures.analytic_intervals import stretches
from derivations.prover.measures.quantiles import rise
from derivations.prover.oracle import context
from derivations.prover.signs import periodic
from derivations.prover.signs.limits import limit


def diverges_at(density: sp.Expr, support: Interval) -> sp.Expr | None:
    """An end or a pole at which the integral of a density with no parameter is shown to diverge."""
    with suppress(Rejected):
        for (interval, (formula,)), side in product(
            stretches(context(), support, density), (1, -1)
        ):
            end = interval.end(side)
            distance = -side * support.x if end.is_infinite else side * (support.x - end)
            suspect = formula != 0 and _is_suspect(formula * distance, interval, side)
            if suspect and _diverges(formula, distance, interval, side):
                return end
    return None


def sum_diverges(mass: sp.Expr, support: Interval) -> bool:
    """Whether the terms, which have no parameter, are seen to fall no faster than 1/k far out."""
    for side in (side for side in (1, -1) if support.end(side).is_infinite):
        places = (enclosures.rational(-side * sp.S(2) ** power) for power in (200, 400, 800))
        scaled = [abs(k) * enclosures.enclose(mass, {support.x: k}, 4096) for k in places]
        if all(near > 0 and far > near * 0.999 for near, far in pairwise(scaled)):
            return True
    return False


def _is_suspect(mass: sp.Expr, interval: Interval, side: int) -> bool:
    """Whether the mass for each factor of e in the distance fails to fall as a power does."""
    end, step = interval.end(side), sp.S(7) ** 300
    place = -side * step if end.is_infinite else end + side / step
    value = enclosures.enclose(mass, {interval.x: enclosures.enclose(place, {}, 4096)}, 4096)
    return not value < 1e-30


def _diverges(formula: sp.Expr, distance: sp.Expr, interval: Interval, side: int) -> bool:
    """By comparison with 1/distance, or else from an antiderivative."""
    bare, x = context(), interval.x
    wavy = [f for f in sp.Mul.make_args(formula) if f.has(x) and periodic.only_in_waves(f, x)]
    if interval.end(side).is_infinite and all(
        w.args[0].is_polynomial(x) and sp.degree(w.args[0], x) == 1
        for f in wavy
        for w in periodic.waves_in(f, x)
    ):
        # Waves that are not negative have a positive mean, unless they are 0 throughout.
        formula /= sp.Mul(*wavy)
    with suppress(Rejected):
        value = limit(bare, formula * distance, interval, side).statement.value
        if value == sp.oo or (value != 0 and bare.maybe(Claim(value, POSITIVE))):
            return True
    if not formula.has(sp.log):  # only a logarithm falls between the powers
        return False
    with suppress(Rejected):
        found = rise(bare, formula, interval)
        return bool((found.start if side == 1 else found.stop).is_infinite)
    return False
