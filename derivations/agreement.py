"""Whether two results say the same thing, however their formulas are written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import sympy as sp

from derivations.kernel.calculus import Interval
from derivations.kernel.claims import Claim, Rejected
from derivations.kernel.measures import Piece
from derivations.kernel.signs import All, identity
from derivations.kernel.theorem import Context
from derivations.prover.search import context, prove
from derivations.result import Result
from sampling.program import Program


def _parts(statement: Any) -> Iterator[Any]:
    yield statement
    if isinstance(statement, All):
        for _, part in statement.parts:
            yield from _parts(part)


def _alike(here: Context, first: Any, second: Any) -> bool:
    if first == second:
        return True
    if isinstance(first, sp.Expr) and isinstance(second, sp.Expr):
        try:
            return bool(identity(here, first, second))
        except Rejected:
            return False
    if isinstance(first, Program) and isinstance(second, Program):
        return False
    if isinstance(first, Piece) and isinstance(second, Piece):
        same_region = all(
            prove(a.inside(here), claim)
            for a, b in ((first, second), (second, first))
            for claim in b.region
        )
        return (
            set(first.variables) == set(second.variables)
            and same_region
            and _alike(
                first.inside(here), (first.weight, first.values), (second.weight, second.values)
            )
        )
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(
            _alike(here, a, b) for a, b in zip(first, second, strict=True)
        )
    if is_dataclass(first) and type(first) is type(second):
        interval = getattr(first, "interval", None)
        there = interval.within(here) if isinstance(interval, Interval) else here
        return all(
            _alike(there, getattr(first, f.name), getattr(second, f.name))
            for f in fields(first)
            if f.compare
        )
    return False


def disagreement(mine: Result, theirs: Result) -> str | None:
    """Why `mine` is not `theirs`, or one of its parts, under the same hypotheses; None if it is."""
    if not mine or not theirs:
        return "both results must be proved"
    here, there = context(*mine.hypotheses), context(*theirs.hypotheses)
    if not any(_alike(here, mine.claim, part) for part in _parts(theirs.claim)):
        return "the statements differ"
    for hypothesis in mine.hypotheses:
        if hypothesis not in theirs.hypotheses and not (
            isinstance(hypothesis, Claim) and prove(there, hypothesis)
        ):
            return f"the first assumes {hypothesis}, and the second does not"
    return None
