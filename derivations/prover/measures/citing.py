"""Using the theorem of a sampler that is called, in the place of deriving its law again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from derivations.kernel.algebra.signs import instantiate
from derivations.kernel.core.expressions import fresh
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability import laws
from derivations.kernel.probability.guide import Guide
from derivations.kernel.probability.laws import Follows
from derivations.kernel.probability.subjects import Measure, Run
from derivations.prover.narration import say
from sampling.program.nodes import Program

#: Gives a theorem about the Program with symbols for its arguments, if it knows one.
Library = Callable[[Program], "Theorem[Follows] | None"]

#: Names for the values that the source does not name.
_LETTERS = {"uniform": "u1", "norm": "z1", "expon": "w1", "gamma": "g1"}


def no_theorems(program: Program) -> None:
    """The empty library: every call is derived from its source."""


def cited(context: Context, guide: Guide, run: Run, library: Library) -> Theorem[Measure] | None:
    """The law of a call, if the library knows it. Rejected if the arguments do not suit it."""
    general = library(run.program)
    if general is None:
        return None
    symbols = general.statement.subject.arguments  # type: ignore[union-attr]
    special = instantiate(context, general, dict(zip(symbols, run.arguments, strict=True)))
    found, taken, variables = special.statement.laws, context.free_symbols | run.free_symbols, []
    for law in found:
        name = _LETTERS.get(law.name, "m1" if law.discrete else "x1")
        variables.append(fresh(name, taken, law.discrete))
        taken |= {variables[-1]}
    step = say(
        f"By the theorem `{run.program.name.lstrip('_')}`, {{0}}.",
        replace(special.statement, acceptance=None),
    )
    return laws.measure_of(context, guide, special, variables).told(step)
