"""Using the theorem of a sampler that is called, in the place of deriving its law again."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from derivations.kernel import laws
from derivations.kernel.arithmetic import fresh
from derivations.kernel.guide import Guide
from derivations.kernel.laws import Follows, Measure, Run
from derivations.kernel.signs import instantiate
from derivations.kernel.theorem import Context, Theorem
from derivations.prover.story import say
from sampling.program.nodes import Program

#: Gives a theorem about the Program with symbols for its arguments, if it knows one.
Library = Callable[[Program], "Theorem[Follows] | None"]

_libraries: list[Library] = []
#: Names for the values that the source does not name.
_LETTERS = {"uniform": "u1", "norm": "z1", "expon": "w1", "gamma": "g1"}


def consult(library: Library) -> None:
    """Have every proof look here for the theorems of the functions that it meets."""
    _libraries.append(library)


def cited(context: Context, guide: Guide, run: Run) -> Theorem[Measure] | None:
    """The law of a call, if a library knows it. Rejected if the arguments do not suit that law."""
    general = next(filter(None, (library(run.program) for library in _libraries)), None)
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
