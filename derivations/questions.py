"""Single steps of a derivation, each found by the prover and checked by the kernel.

They take SymPy expressions, or text, in symbols declared `real=True` or `integer=True`. What else is
known about the symbols goes in `where`: text such as "0 < p < 1", or SymPy relations.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from derivations import claiming
from derivations.claiming import Where, plain
from derivations.kernel import calculus, signs, witnesses
from derivations.kernel.calculus import Interval
from derivations.kernel.claims import ZERO, Claim, Rejected, domain
from derivations.kernel.theorem import Context, Theorem
from derivations.prover import extrema, integrals, limits, story
from derivations.prover.deadline import OutOfTime, within
from derivations.prover.display import neat
from derivations.prover.search import context
from derivations.prover.story import say
from derivations.result import Result, Witness
from derivations.verification import TIMEOUT, left_open, out_of_time
from sampling.errors import BadInput
from sampling.formulas import Hypotheses, parse_formula, parse_hypotheses

Range = tuple[sp.Symbol, Any, Any]


def _ask(
    where: Where, timeout: float, work: Callable[[Context, Hypotheses], Result], claim: Any = None
) -> Result:
    hypotheses = claiming.hypotheses_of(where)
    here = claiming.context_of(hypotheses)
    try:
        return within(timeout, lambda: work(here, hypotheses))
    except Rejected as rejected:
        return Result(claim, here.hypotheses, reasons=left_open(rejected))
    except OutOfTime:
        return Result(claim, here.hypotheses, reasons=(out_of_time(timeout),))


def _formula(value: Any, hypotheses: Hypotheses) -> sp.Expr:
    expr = (
        parse_formula(value, hypotheses)
        if isinstance(value, str)
        else plain(value, hypotheses.integers)
    )
    if not expr.is_infinite:
        try:
            domain(expr)
        except Rejected as error:
            raise BadInput(str(error)) from None
    return expr


def _interval(limits: Range, hypotheses: Hypotheses) -> Interval:
    if not isinstance(limits, tuple | list) or len(limits) != 3:
        raise BadInput(f"a range is (variable, low, high), not {limits!r}")
    x, low, high = (_formula(part, hypotheses) for part in limits)
    if not x.is_Symbol or x.name in hypotheses.names:
        raise BadInput(f"{x} must be a variable that the hypotheses do not mention")
    return Interval(x, low, high)


def proved(here: Context, theorem: Theorem[Any], value: sp.Expr | None = None) -> Result:
    theorem = signs.weaken(theorem, here.hypotheses)
    return Result(theorem.statement, here.hypotheses, theorem, value=value)


def prove(relation: sp.Basic | str, where: Where = "", *, timeout: float = TIMEOUT) -> Result:
    """Prove or refute an inequality or an equation, wherever the hypotheses hold."""

    def work(here: Context, hypotheses: Hypotheses) -> Result:
        left, right, claim = _relation(relation, hypotheses)
        open_result = Result(claim, here.hypotheses)
        try:
            if claim.signs == ZERO:
                return proved(
                    here,
                    signs.identity(here, left, right).told(
                        say("The difference of the two sides has the normal form 0.")
                    ),
                )
            shown = here.need(claim)
            theorem = signs.by_cases(here, claim, (Claim(sp.S.One, frozenset({1})), shown))
            return proved(
                here,
                theorem.told(
                    *story.why(here, shown)
                    or [say("It follows from the signs of its terms and factors.")]
                ),
            )
        except Rejected as rejected:
            if (values := claiming.failing_values(here, claim)) is None:
                return replace(open_result, reasons=left_open(rejected))
        theorem = witnesses.counterexample(
            here, claim, values, context().need(claim.subs(values).opposite())
        )
        sides = [f"{float(side.xreplace(values)):.10g}" for side in (left, right)]
        witness = Witness(
            {x.name: v for x, v in values.items()},
            say("the left side"),
            f"{getattr(relation, 'rel_op', '')} {sides[1]}".strip(),
            sides[0],
        )
        place = tuple(sp.Eq(x, value, evaluate=False) for x, value in values.items())
        reason = say(
            f"{'At {0}, the' if place else 'The'} left side is {sides[0]} and the right side is {sides[1]}.",
            place,
        )
        return replace(open_result, theorem=theorem, witness=witness, reasons=(reason,))

    if isinstance(relation, str):
        found = parse_hypotheses(relation).relations
        if len(found) != 1:
            raise BadInput(f"give one inequality or equation, not {relation!r}")
        relation = found[0]
    return _ask(where, timeout, work)


def _relation(relation: Any, hypotheses: Hypotheses) -> tuple[sp.Expr, sp.Expr, Claim]:
    if relation in (sp.true, sp.false):
        raise BadInput(
            f"this is already {relation}, so nothing is left to prove; write sympy.Eq(a, b, evaluate=False) to keep both sides"
        )
    if not isinstance(relation, sp.core.relational.Relational):
        raise BadInput(f"{relation} is not an inequality or an equation")
    left, right = (_formula(side, hypotheses) for side in relation.args)
    return left, right, Claim.of(relation.func(left, right, evaluate=False))


def supremum(expr: Any, over: Range, where: Where = "", *, timeout: float = TIMEOUT) -> Result:
    """The least upper bound for low < x < high, as the result's `value`. It is ∞ if there is none."""

    def work(here: Context, hypotheses: Hypotheses) -> Result:
        theorem = extrema.supremum(here, _formula(expr, hypotheses), _interval(over, hypotheses))
        return proved(here, theorem, theorem.statement.value)

    return _ask(where, timeout, work)


def limit(
    expr: Any, over: Range, at: Any, where: Where = "", *, timeout: float = TIMEOUT
) -> Result:
    """The limit, as the result's `value`, as x tends from inside its range to the end `at`."""

    def work(here: Context, hypotheses: Hypotheses) -> Result:
        interval, end = _interval(over, hypotheses), _formula(at, hypotheses)
        if end not in (interval.low, interval.high):
            raise BadInput(f"{end} is not an end of {interval}")
        theorem = limits.limit(
            here, _formula(expr, hypotheses), interval, 1 if end == interval.low else -1
        )
        return proved(here, theorem, theorem.statement.value)

    return _ask(where, timeout, work)


def integral(
    expr: Any,
    over: Range,
    where: Where = "",
    *,
    antiderivative: Any = None,
    timeout: float = TIMEOUT,
) -> Result:
    """The integral, as the result's `value`. An antiderivative may be proposed; it is checked."""

    def work(here: Context, hypotheses: Hypotheses) -> Result:
        integrand, interval = _formula(expr, hypotheses), _interval(over, hypotheses)
        if antiderivative is None:
            theorem = integrals.integrate(here, integrand, interval)
        else:
            theorem = integrals.by_antiderivative(
                here, integrand, interval, _formula(antiderivative, hypotheses)
            )
        theorem = calculus.integral_as(here, theorem, neat(here, theorem.statement.value))
        return proved(here, theorem, theorem.statement.value)

    return _ask(where, timeout, work)
