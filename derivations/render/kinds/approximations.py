"""Sums of independent terms, moments, and the distance between two CDFs."""

from __future__ import annotations

import sympy as sp

from derivations.kernel.probability.distances import Distance
from derivations.kernel.probability.moments import Moments
from derivations.kernel.probability.subjects import Sums
from derivations.render.blocks import Line, Math, joined
from derivations.render.formulas import chain
from derivations.render.statements import phrase
from sampling.laws import Law

DIGITS = 6


@phrase.register
def _sums(sums: Sums) -> Line:
    total = sp.Symbol("S", real=True)
    return (
        *(*phrase(sums.subject), " returns ", chain(sums.shift + sums.factor * total)),
        *(", where ", chain(total), " is the sum of ", chain(sums.count)),
        *(" independent terms with the law ", *phrase(sums.term)),
    )


@phrase.register
def _moments(found: Moments) -> Line:
    named = {"mean": found.mean, "variance": found.variance, "kurtosis": found.kurtosis}
    facts = joined([(f"the {name} ", chain(v)) for name, v in named.items() if v is not None])
    bounded = not (found.low.is_infinite or found.high.is_infinite)
    ends = (" lies between ", chain(found.low), " and ", chain(found.high), ", and") * bounded
    lead = "the law " if isinstance(found.subject, Law) else "the value of "
    return (lead, *phrase(found.subject), *ends, " has ", *facts)


def _rounded(number: sp.Expr, digits: int, rounding: type) -> Math:
    if number <= 0:
        return chain(sp.S.Zero)
    unit = sp.S(10) ** (sp.floor(sp.log(sp.Float(number, 30), 10).evalf(20)) + 1 - digits)
    return chain(sp.Float(rounding(number / unit) * unit, digits + 2))


@phrase.register
def _distance(found: Distance) -> Line:
    low, high = found.bounds
    lower, upper = (chain(sp.Float(f"{float(end):.{DIGITS}g}", DIGITS)) for end in found.bounds)
    about = (lower, " to six digits: it is ") if lower == upper else ()
    return (
        *("the greatest gap between the CDFs of ", *phrase(found.first), " and "),
        *(*phrase(found.second), " is ", *about, "at least ", _rounded(low, DIGITS + 2, sp.floor)),
        *(" and at most ", _rounded(high, DIGITS + 2, sp.ceiling)),
    )
