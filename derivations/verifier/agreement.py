"""Whether two results say the same thing, however their formulas are written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import sympy as sp

from derivations.kernel.algebra.provisos import Provided
from derivations.kernel.algebra.signs import All, Equivalent, identity
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import Claim, Rejected, flipped
from derivations.kernel.core.theorem import Context
from derivations.kernel.probability.measures import Piece
from derivations.prover.oracle import context
from derivations.prover.search import prove
from derivations.results.finding import Finding
from sampling.program import Program
from sampling.program.nodes import without_lines


def disagreement(mine: Finding, theirs: Finding) -> str | None:
    """Why `mine` is not `theirs` or one of its parts; None if it is.

    `mine` may assume less than `theirs`, but not more.
    """
    if not mine or not theirs:
        return "both results must be proved"
    if _reach(mine) != _reach(theirs):
        return "they differ in the number of values, the limit on tries or the defaults"
    here, fault = context(*mine.hypotheses), "the statements differ"
    for part, provisos in _parts(theirs.claim):
        if not _alike(here, mine.claim, part):
            continue
        there = context(*theirs.hypotheses, *provisos, *_given(part))
        extra = [
            each for each in (*mine.hypotheses, *_given(mine.claim)) if not _holds(there, each)
        ]
        if not extra:
            return None
        fault = f"the first assumes {extra[0]}, and the second does not"
    return fault


def _reach(result: Finding) -> tuple[Any, ...]:
    return result.scope.repeated, result.scope.tries, result.defaults


def _parts(statement: Any, provisos: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """The statement and its parts, each with the hypotheses that are its own."""
    yield statement, provisos
    if isinstance(statement, All):
        for _, part in statement.parts:
            yield from _parts(part, provisos)
    if isinstance(statement, Provided):
        yield from _parts(statement.statement, (*provisos, *statement.given))


def _given(statement: Any) -> tuple[Claim, ...]:
    """The hypotheses that a statement carries within itself."""
    return statement.given if isinstance(statement, Equivalent) else ()


def _holds(there: Context, hypothesis: Any) -> bool:
    if hypothesis in there.assumed:
        return True
    return isinstance(hypothesis, Claim) and bool(prove(there, hypothesis))


def _alike(here: Context, first: Any, second: Any) -> bool:
    if first == second:
        return True
    if isinstance(first, sp.Expr) and isinstance(second, sp.Expr):
        try:
            return bool(identity(here, first, second))
        except Rejected:
            return False
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(
            _alike(here, a, b) for a, b in zip(first, second, strict=True)
        )
    if type(first) is not type(second):
        return False
    if isinstance(first, Program):
        return without_lines(first) == without_lines(second)
    if isinstance(first, Piece):
        return _same_piece(here, first, second)
    if isinstance(first, Claim):
        return (first.signs == second.signs and _alike(here, first.expr, second.expr)) or (
            first.signs == flipped(second.signs) and _alike(here, first.expr, -second.expr)
        )
    if isinstance(first, Equivalent):
        sides = (second.first, second.second)
        return any(
            _alike(here.assuming(*first.given), (first.first, first.second), order)
            for order in (sides, sides[::-1])
        )
    if not is_dataclass(first):
        return False
    interval = getattr(first, "interval", None)
    there = interval.within(here) if isinstance(interval, Interval) else here
    names = [field.name for field in fields(first) if field.compare]
    return all(_alike(there, getattr(first, name), getattr(second, name)) for name in names)


def _same_piece(here: Context, first: Piece, second: Piece) -> bool:
    return (
        set(first.variables) == set(second.variables)
        and all(prove(first.inside(here), claim) for claim in second.region)
        and all(prove(second.inside(here), claim) for claim in first.region)
        and _alike(first.inside(here), (first.weight, first.values), (second.weight, second.values))
    )
