"""Running a Program: the arguments are checked here, and the work is done a block at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from sampling.engines.lanes import Array
from sampling.engines.limits import limits
from sampling.engines.sources import GeneratorSource
from sampling.engines.vectorised import Machine
from sampling.errors import BadInput
from sampling.program.evaluate import evaluate
from sampling.program.nodes import Program

ENGINES = ("numpy", "numba")
#: A small first block finds a loop that never ends before much has been spent on it.
_FIRST_BLOCK = 256


@dataclass(frozen=True)
class Run:
    """Independent results of a Program, and what they cost.

    `passes` counts entries into the body of the Program's own outermost Loops, and `accepted` the
    entries that ended by leaving the Loop. Loops of called Programs, and Loops inside a Loop, are
    not counted; with no Loop both are 0. Every value runs its Loop to the end, so for a single
    rejection loop `accepted` is the number of values and `passes` is a sum of that many geometric
    variables, whose parameter is the acceptance probability.
    """

    #: One row for each result, and one column for each of its values.
    values: Array
    passes: int
    accepted: int
    #: Uniforms drawn, also by called Programs. Draws from other laws are not counted. A loop that
    #: needs over 64 passes for one value may draw up to a sixteenth more than it uses.
    uniforms: int


def run(
    program: Program,
    count: int,
    arguments: Mapping[str, float],
    rng: np.random.Generator,
    engine: str = "numpy",
    progress: Callable[[int], None] | None = None,
    vetted: bool = False,
) -> Run:
    """Run the Program `count` times. `progress` is told how many rows each block adds.

    A loop that seems endless is given up, unless the caller has `vetted` the cost beforehand.
    """
    if engine not in ENGINES:
        raise BadInput(f"there is no engine {engine!r}: choose from {', '.join(ENGINES)}")
    if not isinstance(count, int | np.integer) or count < 0:
        raise BadInput(f"the number of values must be an integer, 0 or more, not {count!r}")
    given = _bind(program, arguments)
    try:
        values = np.empty((count, program.width))
    except ValueError:
        raise BadInput(f"{count:,} values do not fit in memory: draw in parts") from None
    if engine == "numba":
        from sampling.engines.native import fill

        return Run(values, *fill(values, program, given, rng, limits(vetted), progress))
    source = GeneratorSource(rng)
    machine = Machine(program, source, limits(vetted))
    start = 0
    while start < count:
        size = machine.block if start else min(machine.block, _FIRST_BLOCK)
        machine.fill(block := values[start : start + size], given)
        start += len(block)
        if progress:
            progress(len(block))
    return Run(values, machine.passes, machine.accepted, source.uniforms)


def _bind(program: Program, arguments: Mapping[str, float]) -> dict[str, float]:
    takes = f"{program.name} takes {', '.join(program.parameters) or 'no parameters'}"
    for name in arguments:
        if name not in program.parameters:
            raise BadInput(f"there is no parameter {name}: {takes}")
    defaults = dict(program.defaults)
    given = {}
    for name in program.parameters:
        if name not in arguments and name not in defaults:
            raise BadInput(f"no value was given for {name}: {takes}")
        try:
            given[name] = float(arguments[name]) if name in arguments else evaluate(defaults[name])
        except (TypeError, ValueError, ArithmeticError):
            given[name] = math.nan
        if not math.isfinite(given[name]):
            raise BadInput(f"{name} must be a finite number, not {arguments.get(name)!r:.40}")
    return given
