"""Statements about what a sampler returns, and the rules that end a derivation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from derivations.kernel.calculus import law_is_defined, total_is_one
from derivations.kernel.claims import (
    NONNEGATIVE,
    POSITIVE,
    ZERO,
    Claim,
    Rejected,
    between,
    symbols_of,
)
from derivations.kernel.guide import Guide, almost_surely, sound
from derivations.kernel.measures import Piece, Pieces, Same, exchanged, mass_in
from derivations.kernel.signs import by_cases, identity, require_sorts
from derivations.kernel.theorem import Context, Theorem, conclude, stated
from sampling.laws import Law
from sampling.program.nodes import Program

#: A discrete law with no more values than this is written out value by value.
MOST_ATOMS = 64


@dataclass(frozen=True)
class Run:
    """A call of a Program."""

    program: Program
    arguments: tuple[sp.Expr, ...]

    @property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*map(symbols_of, self.arguments))

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> Run:
        return Run(self.program, tuple(argument.xreplace(values) for argument in self.arguments))

    def __str__(self) -> str:
        return f"{self.program.name}({', '.join(map(str, self.arguments))})"


@dataclass(frozen=True)
class Given:
    """A measure that is written down: a region of the plane, say, with the weight 1."""

    pieces: Pieces

    @property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(piece.free_symbols for piece in self.pieces))

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> Given:
        mentioned = set(values).union(*map(symbols_of, values.values()))
        if any(not mentioned.isdisjoint(piece.variables) for piece in self.pieces):
            raise Rejected("a substitution would capture a variable of the measure")
        return Given(tuple(piece.at(values, piece.variables) for piece in self.pieces))


@dataclass(frozen=True)
class Measure:
    """The subject's law is the sum of these sound pieces, divided by their mass if that is not 0.

    If `whole`, the mass is 1. If not, it is the probability that one pass through the subject's
    rejection loop is accepted, or the mass of the measure that was given.
    """

    subject: Run | Given
    pieces: Pieces
    whole: bool


@dataclass(frozen=True)
class Follows:
    """The subject returns with probability 1, and its values are independent, with these laws."""

    subject: Run | Given
    laws: tuple[Law, ...]
    #: The mass of a `Measure` that is not whole.
    acceptance: sp.Expr | None = None

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> Follows:
        variables = {law.variable for law in self.laws}
        if any(not variables.isdisjoint(symbols_of(value)) for value in values.values()):
            raise Rejected("a substitution would capture the variable of a density")
        acceptance = (
            None if self.acceptance is None else self.acceptance.subs(values, simultaneous=True)
        )
        return Follows(
            self.subject.subs(values), tuple(law.subs(values) for law in self.laws), acceptance
        )

    def __str__(self) -> str:
        return f"{self.subject} follows {', '.join(map(str, self.laws))}"


@dataclass(frozen=True)
class Weighs:
    """The total mass of a measure: an area, if it is a region of the plane with the weight 1."""

    subject: Given
    mass: sp.Expr


def given(context: Context, guide: Guide, pieces: Pieces) -> Theorem[Measure]:
    return conclude("given", Measure(Given(pieces), pieces, False), sound(context, guide, pieces))


def rewrite(theorem: Theorem[Measure], lemma: Theorem[Same]) -> Theorem[Measure]:
    measure = stated(theorem, Measure)
    return conclude(
        "rewrite", replace(measure, pieces=exchanged(measure.pieces, lemma)), [theorem, lemma]
    )


def weighs(theorem: Theorem[Measure], lemma: Theorem[Same]) -> Theorem[Weighs]:
    measure = stated(theorem, Measure)
    if measure.whole or not isinstance(measure.subject, Given):
        raise Rejected("only a measure that is given has a mass of its own")
    return conclude(
        "weigh", Weighs(measure.subject, mass_in(lemma, measure.pieces)), [theorem, lemma]
    )


def weighs_as(context: Context, theorem: Theorem[Weighs], mass: sp.Expr) -> Theorem[Weighs]:
    found = stated(theorem, Weighs)
    return conclude(
        "restate", Weighs(found.subject, mass), [theorem, identity(context, found.mass, mass)]
    )


def normalise(
    context: Context, theorem: Theorem[Measure], lemma: Theorem[Same]
) -> Theorem[Measure]:
    """Dividing by the mass gives the law itself."""
    measure = stated(theorem, Measure)
    mass = mass_in(lemma, measure.pieces)
    positive = context.need(Claim(mass, POSITIVE), "the loop may never end; could not prove")
    return conclude(
        "normalise",
        Measure(measure.subject, scaled(measure.pieces, 1 / mass), True),
        [theorem, lemma, positive],
    )


def scaled(pieces: Pieces, factor: sp.Expr) -> Pieces:
    if any(not symbols_of(factor).isdisjoint(piece.variables) for piece in pieces):
        raise Rejected(f"{factor} is not a constant")
    return tuple(replace(piece, weight=factor * piece.weight) for piece in pieces)


def law_pieces(laws: Sequence[Law], variables: Sequence[sp.Symbol]) -> Pieces:
    """The measure of independent values with these laws; for a custom density, a multiple of it."""
    columns = []
    for law, x in zip(laws, variables, strict=True):
        if law.discrete != bool(x.is_integer) or any(x in other.free_symbols for other in laws):
            raise Rejected(f"{x} cannot be the variable of {law}")
        column = []
        for low, high, density in law.branches(x):
            if law.discrete and low.is_Integer and high.is_Integer and high - low < MOST_ATOMS:
                points = map(sp.S, range(low, high + 1))
                column += [Piece((), (), density.xreplace({x: k}), (k,)) for k in points]
            else:
                support = between(x, low, high, NONNEGATIVE if law.discrete else POSITIVE)
                column += [Piece((x,), (*support, *c), e, (x,)) for c, e in _cases(density)]
        columns.append([piece for piece in column if piece.weight != 0])
    return tuple(
        Piece(
            tuple(x for part in parts for x in part.variables),
            tuple(claim for part in parts for claim in part.region),
            sp.Mul(*[part.weight for part in parts]),
            tuple(part.values[0] for part in parts),
        )
        for parts in product(*columns)
    )


def _cases(expr: Any) -> list[tuple[tuple[Claim, ...], Any]]:
    """A formula or a condition, as cases that are free of Piecewise, Abs and the like."""
    if isinstance(expr, sp.Piecewise):
        return _choice(expr.args)
    if not expr.has(sp.Piecewise, sp.Abs, sp.sign, sp.Min, sp.Max, Relational):
        return [((), expr)]
    first, rest = expr.args[0], expr.args[1:]
    if isinstance(expr, sp.Abs):
        return _choice([(first, sp.Ge(first, 0, evaluate=False)), (-first, sp.true)])
    if isinstance(expr, sp.sign):
        return _choice([(sp.S(s), sp.Gt(s * first, 0, evaluate=False)) for s in (1, -1)])
    if isinstance(expr, (sp.Min, sp.Max)):
        other, beats = expr.func(*rest), sp.Le if isinstance(expr, sp.Min) else sp.Ge
        return _choice([(first, beats(first, other, evaluate=False)), (other, sp.true)])
    found = []
    for parts in product(*map(_cases, expr.args)):
        claims, arguments = sum((part[0] for part in parts), ()), [part[1] for part in parts]
        if isinstance(expr, Relational):
            test = Claim.of(expr.func(*arguments, evaluate=False))
            found += [((*claims, test), sp.true), ((*claims, test.opposite()), sp.false)]
        else:
            found.append((claims, expr.func(*arguments)))
    return found


def _choice(options: Sequence[Any]) -> list[tuple[tuple[Claim, ...], Any]]:
    """The first value whose test passes, and 0 if none does."""
    if not options:
        return [((), sp.S.Zero)]
    value, test = options[0]
    return [
        ((*claims, *more), found)
        for claims, passed in _cases(test)
        for more, found in (_cases(value) if passed else _choice(options[1:]))
    ]


def recognise(
    context: Context,
    guide: Guide,
    theorem: Theorem[Measure],
    laws: Sequence[Law],
    variables: Sequence[sp.Symbol],
    constant: sp.Expr,
    total: Theorem[Same] | None = None,
) -> Theorem[Follows]:
    """A positive constant times the laws' measure has those laws, and the constant is its mass.

    For a density that is not normalised, `total` may give its integral.
    """
    measure, target = stated(theorem, Measure), law_pieces(laws, variables)
    if Counter(measure.pieces) != Counter(scaled(target, constant)):
        raise Rejected("the measure is not a constant times that of the claimed law")
    premises: list[Theorem[Any]] = [
        theorem,
        *(t for law in laws for t in law_is_defined(context, law)),
    ]
    premises.append(
        context.need(Claim(constant, POSITIVE), "the loop may never end; could not prove")
    )
    mass, cites = constant, [total_is_one(law) for law in laws if law.normalised]
    if len(cites) < len(laws):
        if total is not None:
            mass *= mass_in(total, target)
            premises += [total, context.need(Claim(mass, POSITIVE), "the density may be 0")]
        else:
            mass *= _unevaluated_total(context, guide, measure, laws, premises)
    statement = Follows(measure.subject, tuple(laws), None if measure.whole else mass)
    return conclude("recognise", statement, premises, cites=cites)


def _unevaluated_total(
    context: Context,
    guide: Guide,
    measure: Measure,
    laws: Sequence[Law],
    premises: list[Theorem[Any]],
) -> sp.Expr:
    """The integral of a custom density, where it has no closed form.

    It is finite as a Program's mass is at most 1, and positive if the density is positive on all
    of its support. For a measure that is given, only a hypothesis can say so.
    """
    if len(laws) != 1:
        raise Rejected("the integral of a custom density is needed")
    x, density, support = laws[0].variable, laws[0]["density"], laws[0].support
    integral = sp.Integral(density, (x, *support))
    if isinstance(measure.subject, Given):
        premises.append(context.need(Claim(integral, POSITIVE)))
        return integral
    for claims, value in _cases(density):
        piece = Piece((x,), (*between(x, *support), *claims))
        if (shown := almost_surely(context, guide, piece, Claim(value, POSITIVE))) is None:
            raise Rejected("the density may be 0; could not prove", Claim(value, POSITIVE))
        premises.append(shown)
    return integral


def unfold(
    context: Context, guide: Guide, theorem: Theorem[Follows], variables: Sequence[sp.Symbol]
) -> Theorem[Measure]:
    """Cite a law that has been proved, as a measure."""
    follows = stated(theorem, Follows)
    if not all(law.normalised for law in follows.laws):
        raise Rejected("only a named law can be cited")
    pieces = law_pieces(follows.laws, variables)
    return conclude(
        "cite", Measure(follows.subject, pieces, True), [theorem, *sound(context, guide, pieces)]
    )


def with_acceptance(
    context: Context, theorem: Theorem[Follows], acceptance: sp.Expr | None
) -> Theorem[Follows]:
    """Write the acceptance probability in another way, or leave it out."""
    follows = stated(theorem, Follows)
    premises: list[Theorem[Any]] = [theorem]
    if acceptance is not None:
        if follows.acceptance is None:
            raise Rejected(f"{follows.subject} has no rejection loop of its own")
        premises.append(identity(context, follows.acceptance, acceptance))
    return conclude("acceptance", replace(follows, acceptance=acceptance), premises)


def at_value(
    context: Context, general: Follows, theorem: Theorem[Follows], p: sp.Symbol, value: sp.Expr
) -> Theorem[Follows]:
    """Where a parameter equals a value, what was proved for the value holds for the parameter."""
    require_sorts({p: value})
    special = stated(theorem, Follows)
    if replace(general.subs({p: value}), acceptance=special.acceptance) != special:
        raise Rejected(f"{special} is not the case {p} = {value}")
    premises: list[Theorem[Any]] = [theorem, context.need(Claim(p - value, ZERO))]
    premises += context.defined(value, *getattr(general.subject, "arguments", ()))
    premises += [t for law in general.laws for t in law_is_defined(context, law)]
    return conclude("at a value", replace(general, acceptance=special.acceptance), premises)


def follows_by_cases(context: Context, *cases: tuple[Claim, Theorem[Follows]]) -> Theorem[Follows]:
    """A law that holds in each case holds. A case with no loop is accepted on its first pass."""
    bare = [(case, with_acceptance(context, theorem, None)) for case, theorem in cases]
    whole = by_cases(context, bare[0][1].statement, *bare)
    rates = [theorem.statement.acceptance for _, theorem in cases]
    if any(rate is not None for rate in rates):
        tests = [sp.Rel(left, right, op) for left, op, right in (case.sides() for case, _ in cases)]
        choices = zip((1 if rate is None else rate for rate in rates), tests, strict=True)
        *others, (last, _) = choices
        whole = conclude(
            "cases",
            replace(whole.statement, acceptance=sp.Piecewise(*others, (last, True))),
            [whole],
        )
    return whole
