"""A rejection loop that reads nothing but parameters is a stream of independent outcomes.

So no lane need wait for its own pass to be accepted. Passes run on all lanes, the accepted ones are
packed into a queue in the order in which they were made, and a gang takes the next in line.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sampling.engines.native.code import LANES, REAL, REALS, TRUTH, WORD, WORDS, Value
from sampling.engines.native.joins import Bill, LaneTally
from sampling.engines.native.workspace import Workspace

#: Passes of the whole gang in one refill, unless more are needed to serve those that wait.
_BATCH = 16
#: A column holds the last entry taken, those left over, a batch, and a store that overshoots.
_FRONT = 8
_COLUMN = _FRONT + (_BATCH + 2) * LANES


@dataclass(frozen=True)
class Pass:
    accepted: Value
    outcome: Sequence[Value]
    uniforms: LaneTally


@dataclass(frozen=True)
class Served:
    """An outcome for each lane, with what it cost: its own pass and the rejected ones before it."""

    outcome: list[Value]
    passes: Bill
    uniforms: Bill


def serve(
    space: Workspace,
    waiting: Value,
    width: int,
    one_pass: Callable[[], Pass],
    check_rejections: Callable[[Value], None],
) -> Served:
    """Outcomes of `width` numbers each, for the lanes in the mask `waiting`."""
    code = space.code
    marks = space.reserve(4)
    head, tail, passes, uniforms = (marks.at(index) for index in range(4))
    columns = [space.reserve(_COLUMN).at(_FRONT).pointer for _ in range(width + 2)]
    # Beside each outcome are the running totals of passes and uniforms at which it was made.
    *outcome, pass_totals, uniform_totals = columns
    # Lane i takes the entry i places from the head, up to the last lane that waits.
    needed = waiting.like(64) - waiting.intrinsic("ctlz", code.constant(TRUTH, 0))

    with code.when(tail.get() - head.get() < needed, rare=True):
        start = head.get()
        for column in columns:
            column.at(-1, WORDS).set(column.at(start - 1, WORDS).get())
        end = code.cell(WORD, tail.get() - start)
        head.set(0)
        rounds, rejections = code.cell(WORD), code.cell(WORD)
        code.place(top := code.label())
        made = one_pass()
        places = code.table(range(1, LANES + 1)).at(0, WORDS).get()
        entries = [*made.outcome, (passes.get().spread() + places).cast(REALS)]
        passes.add(LANES)
        if made.uniforms.varies:
            totals = _running_totals(made.uniforms.by_lane.get() + made.uniforms.common)
            entries.append((uniforms.get().spread() + totals).cast(REALS))
            uniforms.add(totals.lane(LANES - 1))
        _pack(made.accepted, list(zip(columns, entries, strict=False)), end.get())
        length = end.add(made.accepted.population())
        rejections.set(made.accepted.equals(0).choose(rejections.get() + LANES, 0))
        check_rejections(rejections.get())
        space.tick()
        code.jump_if((rounds.add(1) < _BATCH) | (length < needed), top, expected=True)
        tail.set(length)

    start = head.get()
    head.add(needed)
    tries = Bill(pass_totals.at(start).pointer)
    drawn = Bill(tries.totals, made.uniforms.common)
    if made.uniforms.varies:
        drawn = Bill(uniform_totals.at(start).pointer)
    return Served([column.at(start, REALS).get() for column in outcome], tries, drawn)


def _running_totals(amounts: Value) -> Value:
    for step in (2**power for power in range(LANES.bit_length() - 1)):
        amounts += amounts.like(0).pick(range(LANES - step, 2 * LANES - step), amounts)
    return amounts


def _pack(chosen: Value, columns: list[tuple[Value, Value]], end: Value) -> None:
    """Append the chosen lanes of each value to its column, with no branch."""
    code = chosen.code
    if "avx2" not in code.features:
        for lane in range(LANES):
            for column, values in columns:
                column.at(end, REAL).set(values.lane(lane))
            end += (chosen >> lane) & 1
        return
    # For each subset of four lanes, the order of 32-bit halves that brings it to the front.
    subsets = [sorted(range(4), key=lambda lane: ~bits >> lane & 1) for bits in range(16)]
    orders = code.table(2 * lane | (2 * lane + 1) << 32 for subset in subsets for lane in subset)
    halves = "<8 x i32>"
    for first in range(0, LANES, 4):
        subset = (chosen >> first) & 15
        order = orders.at(subset * 4, halves).get()
        for column, values in columns:
            four = values.pick(range(first, first + 4)).cast(halves)
            column.at(end, halves).set(code.call(halves, "llvm.x86.avx2.permd", four, order))
        end += subset.population()
