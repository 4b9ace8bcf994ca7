"""Joint densities of any number of variables: sorting, changing variables and independence."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from derivations.kernel.analysis.integration import law_is_defined
from derivations.kernel.core.claims import NEGATIVE, NONNEGATIVE, POSITIVE, Claim, Rejected, between
from derivations.kernel.core.theorem import Context, Theorem, conclude, stated
from derivations.kernel.probability.laws import Follows
from derivations.kernel.probability.measures import CHANGE_OF_VARIABLES
from derivations.kernel.probability.subjects import Given, Run
from derivations.kernel.sequences.determinants import Space, Stretches
from derivations.kernel.sequences.families import (
    Accumulates,
    Check,
    Row,
    Term,
    When,
    defined,
    each_case,
    equal,
    i,
    j,
    lift,
    positive,
    require_free,
    substitute,
    throughout,
    within,
)
from derivations.kernel.sequences.lists import ListRun, Returns, V
from derivations.kernel.sequences.notation import Written, formula
from sampling.laws import Law

SYMMETRY = (
    "m independent draws from one density are almost surely distinct, "
    "and their joint density is the same in each of their m! orders"
)
#: A point x is named by its running sums S(i) = x(1) + ... + x(i), so that no formula needs a Σ.
S = sp.Function("S", real=True)
COORDINATE = When(i > 1, S(i) - S(i - 1), S(i))


@dataclass(frozen=True)
class Sorted(Written):
    """The results V of independent runs, once sorted, lie where all the `gaps` are positive.

    Their density there is `orders` times the product of the `densities`.
    """

    subject: Run | Given
    gaps: Row
    orders: sp.Expr
    densities: Row

    def words(self) -> tuple[Any, ...]:
        return "the density is ", self.orders, " times the product of ", self.densities


@dataclass(frozen=True)
class Joint(Written):
    """The subject returns the values, at a point of the space that has the density `weight`.

    The point lies where the `margins` and all the `gaps` are positive.
    """

    subject: ListRun
    space: Space
    margins: tuple[sp.Expr, ...]
    gaps: Row
    weight: sp.Expr
    values: Row

    @property
    def bounds(self) -> list[Claim]:
        return [Claim(margin, POSITIVE) for margin in self.margins]

    def words(self) -> tuple[Any, ...]:
        return self.space, " has the density ", self.weight


@dataclass(frozen=True)
class Density(Written):
    """The subject returns `count` values between the ends, with this density in terms of S."""

    subject: ListRun
    count: sp.Expr
    ends: tuple[sp.Expr, sp.Expr]
    weight: Term

    def words(self) -> tuple[Any, ...]:
        return self.subject, " has the density ", formula(self.weight)


@dataclass(frozen=True)
class Copies(Written):
    """With probability 1 the subject returns `count` independent values with this law."""

    subject: ListRun
    count: sp.Expr
    law: Law

    def words(self) -> tuple[Any, ...]:
        return self.subject, " returns ", self.count, " independent values from ", self.law


def _branch(laws: Sequence[Law], *variables: Any) -> tuple[sp.Expr, sp.Expr, sp.Lambda]:
    """The ends and the density of a single law, whose arguments are free of the variables."""
    x, law = sp.Dummy(real=True), laws[0]
    if len(laws) > 1 or law.discrete or not law.normalised or len(law.branches(x)) > 1:
        raise Rejected(f"{', '.join(map(str, laws))} is not one named density with one formula")
    require_free([value for _, value in law.arguments], i, j, S, V, *variables)
    ((low, high, density),) = law.branches(x)
    return low, high, sp.Lambda(x, density)


def _margins(x: sp.Expr, low: sp.Expr, high: sp.Expr) -> list[sp.Expr]:
    return [gap for gap, end in ((x - low, low), (high - x, high)) if end not in (sp.oo, -sp.oo)]


def _total(theorem: Theorem[Accumulates], operation: Any, row: Row) -> Accumulates:
    found = stated(theorem, Accumulates)
    if (found.operation, found.row) != (operation, row):
        raise Rejected("the lemma accumulates something other than", row)
    return found


def _everywhere(
    theorems: Iterable[Theorem[Any]], region: Sequence[Claim], variables: Sequence[sp.Symbol] = ()
) -> Theorem[None]:
    """Theorems that are used at every point of a region may assume nothing else about the point."""
    evidence = conclude("every point", None, local=[(theorems, region, variables)])
    for hypothesis in evidence.hypotheses:
        if not isinstance(hypothesis, Claim) or hypothesis.expr.has(S, V):
            raise Rejected("a hypothesis may restrict a bound variable", hypothesis)
    return evidence


def order_statistics(
    context: Context, theorem: Theorem[Follows], count: sp.Expr
) -> Theorem[Sorted]:
    """Sorting folds the count! orders of independent draws, all of one density, onto one."""
    draw = stated(theorem, Follows)
    low, high, density = _branch(draw.laws)
    chain = Row(count, V(i))
    chain = chain if low == -sp.oo else Row.of(low) + chain
    chain = chain if high == sp.oo else chain + Row.of(high)
    gaps = Row(chain.length - 1, lift(lambda a, b: b - a, chain.term, chain.at(i + 1)))
    statement = Sorted(draw.subject, gaps, sp.gamma(count + 1), Row(count, density(V(i))))
    premises: list[Theorem[Any]] = [theorem, *context.need_all([Claim(count, NONNEGATIVE)])]
    return conclude("order statistics", statement, premises, cites=[SYMMETRY])


def joint(
    theorem: Theorem[Returns],
    draws: Sequence[Theorem[Follows]],
    sample: Theorem[Sorted],
    product: Theorem[Accumulates],
) -> Theorem[Joint]:
    """The densities of independent draws multiply."""
    code, ordered = stated(theorem, Returns), stated(sample, Sorted)
    found, space = [stated(draw, Follows) for draw in draws], code.space
    about = tuple(each.subject for each in found), ordered.subject, ordered.densities.length
    if about != (code.draws, code.sample, space.length):
        raise Rejected(f"the lemmas are not about the draws of {code.subject}")
    require_free([ordered.gaps.term, ordered.densities.term], *space.others)
    weight, margins = ordered.orders * _total(product, sp.Mul, ordered.densities).total, []
    for x, draw in zip(space.others, found, strict=True):
        low, high, density = _branch(draw.laws, *space.others)
        weight *= density(x)
        margins += _margins(x, low, high)
    statement = Joint(code.subject, space, tuple(margins), ordered.gaps, weight, code.values)
    premises = _everywhere([theorem, *draws, sample, product], (), space.others)
    return conclude("multiply", statement, [premises])


def _sum_bounds(count: sp.Expr, ends: tuple[sp.Expr, sp.Expr]) -> tuple[Claim, ...]:
    """Where one or more values lie between the ends, so does their mean."""
    low, high = (end if end in (sp.oo, -sp.oo) else count * end for end in ends)
    return between(S(count), low, high)


def change(
    context: Context,
    theorem: Theorem[Joint],
    stretch: Theorem[Stretches],
    sums: Theorem[Accumulates],
    inverse: Mapping[Any, Any],
    ends: tuple[sp.Expr, sp.Expr],
) -> Theorem[Density]:
    """Take the values as the variables, if they fill the box of points that lie between the ends.

    `inverse` gives the old variables in terms of S: a Row for the sequence, and a formula for each
    of the others. Each map must lead into the other's region, and undo the other.
    """
    old, slope = stated(theorem, Joint), stated(stretch, Stretches)
    space, values, count = old.space, old.values, old.values.length
    if (slope.space, slope.values) != (space, values):
        raise Rejected("the determinant is that of another map")
    if set(inverse) != {V, *space.others} or inverse[V].length != space.length:
        raise Rejected("the inverse must give each of the old variables")
    undone = [(inverse[V], V(i)), *((Row.of(inverse[x]), x) for x in space.others)]
    running = _total(sums, sp.Add, values).running
    require_free([row.term for row, _ in undone], V, *space.others)
    require_free([values.term, running.term, old.weight, slope.determinant], S)
    require_free(ends, i, j, S, V, *space.others)

    def check(
        where: Context, test: Check, length: sp.Expr, *terms: Term, given: Sequence[Row]
    ) -> Theorem[None]:
        facts = [When(i <= row.length, row.term, 1) for row in given]
        return throughout(where, {i: length}, test, *terms, given=facts)

    def box(term: Term) -> list[Row]:
        sides = range(len(_margins(i, *ends)))
        return [Row(count, lift(lambda x, k=k: _margins(x, *ends)[k], term)) for k in sides]

    here, gaps = context.assuming(*old.bounds), [old.gaps]
    signs, shown = here.sign(slope.determinant, POSITIVE, NEGATIVE)
    weight = old.weight / (sum(signs) * slope.determinant)
    out: list[Theorem[Any]] = [stretch, sums, shown, *here.defined(old.weight)]
    out.append(within(context, Row.of(weight), V, space.length))
    out += [check(here, positive, count, row.term, given=gaps) for row in box(values.term)]
    for row, variable in undone:
        out.append(within(context, row, S, count))
        trip = substitute(row.term, {S: running})
        out.append(check(here, equal, row.length, trip, variable, given=gaps))

    known, sides = _sum_bounds(count, ends), box(COORDINATE)
    there = context.assuming(*known)
    back = [check(there, defined, row.length, row.term, given=sides) for row, _ in undone]
    for row in (*map(Row.of, old.margins), old.gaps):
        back.append(check(there, positive, row.length, substitute(row.term, inverse), given=sides))
    back.append(
        check(there, equal, count, substitute(values.term, inverse), COORDINATE, given=sides)
    )

    fixed = context.defined(*(end for end in ends if end not in (sp.oo, -sp.oo)))
    fixed += context.need_all([Claim(count, POSITIVE)])
    premises: list[Theorem[Any]] = [
        theorem,
        _everywhere([*out, *fixed], old.bounds, space.others),
        _everywhere(back, known),
    ]
    statement = Density(old.subject, count, ends, substitute(weight, inverse))
    return conclude("change", statement, premises, cites=[CHANGE_OF_VARIABLES])


def densities(law: Law, count: sp.Expr) -> Row:
    """A law's density at each coordinate of the point S."""
    return Row(count, lift(_branch([law])[2], COORDINATE))


def recognise(
    context: Context, theorem: Theorem[Density], law: Law, product: Theorem[Accumulates]
) -> Theorem[Copies]:
    """Values whose joint density is the product of one density at each are independent."""
    found = stated(theorem, Density)
    if _branch([law])[:2] != found.ends:
        raise Rejected(f"the values do not range over the support of {law}")
    total = _total(product, sp.Mul, densities(law, found.count)).total
    known = _sum_bounds(found.count, found.ends)
    same = each_case(context.assuming(*known), equal, found.weight, total)
    premises: list[Theorem[Any]] = [
        theorem,
        *law_is_defined(context, law),
        _everywhere([product, same], known),
    ]
    return conclude("recognise", Copies(found.subject, found.count, law), premises)
