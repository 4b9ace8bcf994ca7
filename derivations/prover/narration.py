"""The sentences that go with the steps of a proof, and the lines of source that they point to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from derivations.kernel.core.claims import Claim, derivative
from derivations.kernel.core.theorem import Context, Step, Theorem
from derivations.kernel.probability.measures import Event, Piece, Same, then, unchanged
from derivations.prover.neat_forms import neat
from derivations.prover.signs.reasons import REASONS, Slope

Lemma = Theorem[Same]


#: The rules that are worth a sentence wherever they are used.
_BY_RULE = {
    "Arb": "Interval arithmetic shows that {0} on a bounded range.",
    "Stirling": "By Stirling's bound, {0}.",
}


def say(text: str, *formulas: Any, at: Event | None = None, result: Any = None) -> Step:
    return Step(text, formulas, result, at.line if at else None, at.code if at else "")


def told(
    lemma: Lemma, text: str, *formulas: Any, at: Event | None = None, before: tuple[Step, ...] = ()
) -> Lemma:
    """The lemma as one step, which shows the pieces that it leads to."""
    return lemma.told(*before, say(text, *formulas, at=at, result=lemma.statement.after))


def noted(lemma: Lemma, event: Event) -> Lemma:
    """The lemma, with an event added to the trace of each piece that it leads to."""
    after = tuple(replace(piece, trace=(*piece.trace, event)) for piece in lemma.statement.after)
    return then(lemma, unchanged(after))


def last(piece: Piece, *kinds: str) -> Event | None:
    return next((event for event in reversed(piece.trace) if event.kind in kinds), None)


def ancestors(piece: Piece, x: sp.Symbol) -> set[sp.Symbol]:
    """The variable, and those that it has replaced."""
    found = {x}
    for event in reversed(piece.trace):
        if event.kind == "change" and any(symbol.name == event.name for symbol in found):
            found.add(event.what)
    return found


def test_of(piece: Piece, x: sp.Symbol) -> Event | None:
    """The last test that the variable takes part in."""
    family = ancestors(piece, x)
    return next(
        (e for e in reversed(piece.trace) if e.kind == "test" and e.what.free_symbols & family),
        None,
    )


def origin_of(piece: Piece, x: sp.Symbol) -> Event | None:
    names = {symbol.name for symbol in ancestors(piece, x)}
    several = [event for event in piece.trace if event.kind in ("call", "induct")]
    made = [e for e in piece.trace if e.kind in ("draw", "floor") and e.name in names]
    made += [e for e in several if any(s.name in names for v in e.what for s in v.free_symbols)]
    return next((event for event in piece.trace if event in made), next(iter(several), None))


def assignment_of(piece: Piece, *exprs: sp.Expr) -> Event | None:
    return next((e for e in piece.trace if e.kind == "assign" and e.what in exprs), None)


def _grounds(theorem: Theorem[Any], seen: set[int]) -> Iterator[Theorem[Any]]:
    """The outermost uses of calculus or of intervals in a proof, and the names that they use."""
    if id(theorem) in seen or theorem.rule == "identity":
        return
    seen.add(id(theorem))
    if isinstance(REASONS.get(theorem), Slope) or (
        theorem.rule in _BY_RULE and theorem.statement.free_symbols
    ):
        yield theorem
        return
    inner = [ground for premise in theorem.premises for ground in _grounds(premise, seen)]
    yield from [theorem, *inner] if inner and theorem in REASONS else inner


def why(here: Context, theorem: Theorem[Claim], at: Event | None = None) -> tuple[Step, ...]:
    """Steps that say why an inequality holds, if that takes more than algebra."""
    steps, curves = [], set()
    for ground in list(_grounds(theorem, set()))[:6]:
        reason = REASONS.get(ground)
        if reason is None:
            steps.append(say(_BY_RULE[ground.rule], ground.statement, at=at))
        elif not isinstance(reason, Slope):
            steps.append(say("Write {0}.", reason, at=at))
        else:
            steps.append(_slope_step(here, reason, reason.curve in curves, at))
            curves.add(reason.curve)
    return tuple(steps)


def _slope_step(here: Context, reason: Slope, seen_before: bool, at: Event | None) -> Step:
    curve, interval, side, start = reason
    x, sign = interval.x, "negative" if side == 1 else "positive"
    slope = neat(interval.within(here), derivative(curve, x))
    value = neat(here, start)
    if interval.end(side).is_infinite:
        least, place = "So it stays above its limit at {4}, which is {5}.", interval.end(side)
    else:
        least, place = (
            "So it is least at {4}, where its value is {5}.",
            sp.Eq(x, interval.end(side), evaluate=False),
        )
    if seen_before:
        text = f"For {{1}} its derivative is not {sign}. {least}"
    else:
        text = (
            "This comes down to {0}. The derivative of that function in {2} is {3}, "
            f"which is not {sign} for {{1}}. {least}"
        )
    return say(text, sp.Ge(curve, 0, evaluate=False), interval, x, slope, place, value, at=at)


def event(kind: str, at: Event | None, what: Any) -> Event:
    """Something for a later explanation to find, at the same line as another event."""
    return Event(kind, at.line if at else 0, at.code if at else "", "", what)
