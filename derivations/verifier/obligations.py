"""Saying what a proof that did not succeed has left open."""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from derivations.kernel.core.claims import ZERO, Claim, Rejected
from derivations.kernel.core.theorem import Step
from derivations.kernel.programs.evaluation import MayFail
from derivations.prover.examples import Values, examples
from derivations.prover.narration import say
from derivations.prover.oracle import context
from sampling.errors import Unsupported


def literally(text: str) -> str:
    """Text for a Step, in which braces are only braces."""
    return text.replace("{", "{{").replace("}", "}}")


def unread(error: Unsupported) -> Step:
    return say(literally(f"The function could not be read: {error}."))


def out_of_time(timeout: float) -> Step:
    return say(
        f"The search stopped at its limit of {timeout:g} seconds, with the claim still open."
    )


def left_open(rejected: Rejected) -> tuple[Step, ...]:
    """What the proof needed, and if the code may fail, a place where it does."""
    text = literally(rejected.reason[:1].upper() + rejected.reason[1:])
    obligation = rejected.obligation
    if obligation is not None and not (isinstance(obligation, Claim) and obligation.absurd):
        text += " {0}"
    need = say(
        text + (", where {1}." if rejected.given else "."), obligation, tuple(rejected.given)
    )
    place = _failing_place(rejected) if isinstance(rejected, MayFail) else None
    if not place:
        return (need,)
    equations = tuple(sp.Eq(x, value, evaluate=False) for x, value in place.items())
    return need, say("It goes wrong at {0}, for one. A hypothesis may be missing.", equations)


def _failing_place(failure: MayFail) -> Values | None:
    if not isinstance(failure.obligation, Claim):
        return None
    denial = failure.obligation.opposite()
    for claim in (Claim(denial.expr, denial.signs - ZERO), denial):  # well inside, if possible
        there = context(*failure.given, *([] if failure.obligation.absurd else [claim]))
        with suppress(Rejected):
            if place := next(examples(there, sorted(there.free_symbols, key=str)), None):
                return place
    return None
