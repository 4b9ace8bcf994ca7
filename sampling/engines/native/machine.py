"""Calling the compiled function until the rows are full."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from sampling.engines.lanes import Array
from sampling.engines.limits import UNDEFINED, Limits
from sampling.engines.native import bits, loading, workspace
from sampling.engines.native.code import LANES
from sampling.engines.native.specialising import specialised
from sampling.errors import BadInput
from sampling.program.nodes import Program


@dataclass(frozen=True)
class _Request:
    """Compares Programs by identity, which takes no time. Holding one keeps its identity unique."""

    program: Program = field(compare=False)
    identity: int
    #: In hexadecimal, which tells 0.0 from -0.0.
    arguments: tuple[tuple[str, str], ...]
    processor: loading.Processor


@lru_cache(maxsize=64)
def _prepared(request: _Request) -> tuple[loading.Kernel, ctypes.Array[ctypes.c_double]]:
    arguments = {name: float.fromhex(text) for name, text in request.arguments}
    with np.errstate(all="ignore"):
        program, table = specialised(request.program, arguments)
    return loading.kernel_for(program, request.processor), (ctypes.c_double * len(table))(*table)


def _address(array: Any) -> int:
    """Several times as quick as `array.ctypes.data`."""
    return ctypes.addressof(ctypes.c_char.from_buffer(array))


def fill(
    values: Array,
    program: Program,
    arguments: Mapping[str, float],
    rng: np.random.Generator,
    limits: Limits,
    progress: Callable[[int], None] | None,
) -> tuple[int, int, int]:
    """Gives the passes, the accepted passes and the uniforms. `rng` only seeds the lanes."""
    exact = tuple((name, value.hex()) for name, value in arguments.items())
    kernel, table = _prepared(_Request(program, id(program), exact, loading.host()))
    words = np.zeros(kernel.layout.words + 8, dtype=np.uint64)
    words = words[-_address(words) % 64 // 8 :]  # from the beginning of a cache line
    words[workspace.STATE :][: bits.STATE_WORDS] = bits.seeded(rng)
    words[workspace.MAX_REJECTIONS], words[workspace.MAX_PASSES] = limits.rejections, limits.passes

    def call(rows: Array, count: int) -> int:
        signal = kernel.function(_address(words), table, _address(rows), count)
        if signal == workspace.NAN:
            raise BadInput(f"{program.name} {UNDEFINED}")
        if signal != workspace.FINE:
            function, line, problem = kernel.layout.faults[signal - workspace.FAULT]
            raise BadInput(f"{function}, line {line}: {limits.explain(problem)}")
        return min(count, int(words[workspace.ROWS_DONE]))

    start = 0
    while left := len(values) - start:
        if left >= LANES:
            done = call(values[start:], left - left % LANES)
        else:
            done = call(last := np.empty((LANES, program.width)), left)
            values[start:] = last[:left]
        start += done
        if progress:
            progress(done)
    return (
        int(words[workspace.PASSES]),
        int(words[workspace.ACCEPTED]),
        int(words[workspace.UNIFORMS]),
    )
