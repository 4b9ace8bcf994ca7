"""The whole compiled function: `fill(workspace, table, rows, count)` gives a signal.

It works a gang at a time, so `rows` must have room for a whole number of gangs. It is called with
Python's global lock held, and lets go of it meanwhile.
"""

from __future__ import annotations

from dataclasses import dataclass

from sampling.engines.native import bits, workspace
from sampling.engines.native.code import LANES, POINTER, REAL, REALS, WORD, Code, Value
from sampling.engines.native.flow import Flow
from sampling.engines.native.joins import EVERY_LANE, Tally
from sampling.engines.native.workspace import Workspace
from sampling.program.nodes import Program

ENTRY = "fill"
#: Memory for results is asked for this many words before it is needed.
_AHEAD = 512


@dataclass
class Layout:
    """What the caller must know of a compiled function."""

    words: int
    faults: list[tuple[str, int, str]]


def written(program: Program, features: frozenset[str]) -> tuple[str, Layout]:
    code, layout = Code(features), Layout(0, [])

    def work(words: Value, table: Value, rows: Value, count: Value, thread: Value) -> Value:
        space = Workspace(code, words, table, thread)
        _gangs(space, program, rows, count)
        layout.words, layout.faults = space.size, space.faults
        return code.constant(WORD, workspace.FINE)

    def entry(*arguments: Value) -> Value:
        thread = code.call(POINTER, "PyEval_SaveThread")
        signal = code.call(WORD, "work", *arguments, thread)
        code.call("void", "PyEval_RestoreThread", thread)
        return signal

    types = [POINTER, POINTER, POINTER, WORD]
    code.define("work", [*types, POINTER], work)
    code.define(ENTRY, types, entry)
    return str(code), layout


def _gangs(space: Workspace, program: Program, rows: Value, count: Value) -> None:
    code = space.code
    with code.when(bits.is_cold(space.state)), code.each(bits.WARM_UP):
        bits.next_words(space.state)
    passes, accepted, uniforms = (Tally(code) for _ in range(3))
    done = code.cell(WORD)
    code.place(top := code.label())
    left = count - done.get()
    mask = (left < LANES).choose((left.like(1) << left) - 1, EVERY_LANE)
    results = Flow(space, uniforms, (passes, accepted)).function(program, mask, [])
    undefined = code.constant(WORD, 0)
    for result in results:
        if not result.within(-1e308, 1e308):
            undefined |= result.differs(result).mask()
    space.stop_if((undefined & mask).differs(0), workspace.NAN)
    _store(code, results, rows.at(done.get() * program.width).pointer)
    code.jump_if((done.add(LANES) < count) & (space.ticks.add(1) < workspace.SHIFT), top, True)
    space.words.at(workspace.ROWS_DONE).set(done.get())
    space.words.at(workspace.PASSES).add(passes.total.get())
    space.words.at(workspace.ACCEPTED).add(accepted.total.get())
    space.words.at(workspace.UNIFORMS).add(uniforms.total.get())


def _store(code: Code, results: list[Value], rows: Value) -> None:
    """Each lane's results side by side."""
    width = len(results)
    for_writing = [code.constant("i32", flag) for flag in (1, 3, 1)]
    for word in range(0, min(width, 2) * LANES, 8):
        code.call("void", "llvm.prefetch.p0", rows.at(_AHEAD + word).pointer, *for_writing)
    if width == 1:
        rows.at(0, REALS).set(results[0])
    elif width == 2:
        # Shuffles are cheap within 128 bits, so whole pairs are made there and stored one by one.
        for parity in range(2):
            lanes = range(parity, LANES, 2)
            pairs = (
                results[0].pick((at for i in lanes for at in (i, i + LANES)), results[1]).abreast()
            )
            for index, lane in enumerate(lanes):
                pair = pairs.pick([2 * index, 2 * index + 1])
                rows.at(2 * lane, pair.type).set(pair)
    elif width:
        columns = code.cell(REALS, None, width).pointer
        for place, result in enumerate(results):
            columns.at(place * LANES, REALS).set(result)
        with code.each(LANES) as row, code.each(width) as column:
            rows.at(row * width + column, REAL).set(columns.at(column * LANES + row, REAL).get())
