"""The mean, the variance and the kurtosis of a law, and of a sum of independent terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from derivations.kernel.algebra.signs import identity
from derivations.kernel.analysis.integration import law_is_defined, total_is_one
from derivations.kernel.core.claims import POSITIVE, Claim, Rejected
from derivations.kernel.core.expressions import substituted
from derivations.kernel.core.theorem import Context, Theorem, conclude, stated
from derivations.kernel.probability.laws import Weighs, law_pieces
from derivations.kernel.probability.measures import Pieces
from derivations.kernel.probability.subjects import Run, Sums
from sampling.laws import Law

CUMULANTS = "the cumulants of independent terms add up"


@dataclass(frozen=True)
class Moments:
    """The law, or what the call returns, lies between the ends and has these moments."""

    subject: Law | Run
    low: sp.Expr
    high: sp.Expr
    mean: sp.Expr
    variance: sp.Expr
    #: The fourth central moment over the square of the variance. None says nothing.
    kurtosis: sp.Expr | None = None

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> Moments:
        if not isinstance(self.subject, Run):
            raise Rejected("values can be substituted only in the moments of a call")
        parts = (self.low, self.high, self.mean, self.variance, self.kurtosis)
        found = (None if part is None else substituted(part, values) for part in parts)
        return Moments(self.subject.subs(values), *found)


def weighted(law: Law, x: sp.Symbol, order: int) -> Pieces:
    """The pieces whose mass is a moment about 0. For a law on the positives they are sound."""
    pieces = law_pieces([law], [x])
    return tuple(replace(p, weight=p.values[0] ** order * p.weight, values=()) for p in pieces)


def moments(
    context: Context, law: Law, x: sp.Symbol, raw: Sequence[Theorem[Weighs]]
) -> Theorem[Moments]:
    """From the first two moments about 0, or the first four."""
    found = [stated(theorem, Weighs) for theorem in raw]
    wanted = [weighted(law, x, order + 1) for order in range(len(found))]
    if (
        not law.normalised
        or len(found) not in (2, 4)
        or [m.subject.pieces for m in found] != wanted
    ):
        raise Rejected(f"the lemmas are not the first two or four moments of {law}")
    m1, m2, *higher = (each.mass for each in found)
    premises: list[Theorem[Any]] = [*raw, *law_is_defined(context, law)]
    statement = Moments(law, *law.support, m1, m2 - m1**2)
    if higher:
        m3, m4 = higher
        premises.append(context.need(Claim(statement.variance, POSITIVE)))
        central = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        statement = replace(statement, kurtosis=central / statement.variance**2)
    return conclude("moments", statement, premises, cites=[total_is_one(law)])


def moments_of_sum(theorem: Theorem[Sums], of_term: Theorem[Moments]) -> Theorem[Moments]:
    """The first, second and fourth cumulants of a sum are `count` times those of a term."""
    sums, term = stated(theorem, Sums), stated(of_term, Moments)
    if term.subject != sums.term:
        raise Rejected(f"the moments are not those of {sums.term}")
    n, a, b = sums.count, sums.shift, sums.factor
    low, high, mean = (
        v if v.is_infinite else a + b * n * v for v in (term.low, term.high, term.mean)
    )
    kurtosis = None if term.kurtosis is None else 3 + (term.kurtosis - 3) / n
    statement = Moments(sums.subject, low, high, mean, b**2 * n * term.variance, kurtosis)
    return conclude("moments of a sum", statement, [theorem, of_term], cites=[CUMULANTS])


def moments_as(context: Context, theorem: Theorem[Moments], **forms: sp.Expr) -> Theorem[Moments]:
    """Write some of the ends and the moments in another way."""
    found: Any = stated(theorem, Moments)
    if not all(isinstance(getattr(found, name, None), sp.Expr) for name in forms):
        raise Rejected("only an end or a moment that is stated can be written in another way")
    equal = [identity(context, getattr(found, name), form) for name, form in forms.items()]
    return conclude("restate", replace(found, **forms), [theorem, *equal])
