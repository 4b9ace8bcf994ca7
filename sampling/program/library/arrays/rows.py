"""A long array of `k * n` items that is taken `k` at a time.

At first that is unknown. If it is needed, the sampler is read again with the array made as `n`
lanes, each with `k` items that are neighbours.
"""

from __future__ import annotations

from dataclasses import replace

from sampling.program.interpreter import counts, lanes, numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Run
from sampling.program.library.arrays import blocks
from sampling.program.nodes import Apply, Number

_WIDTHS = range(2, 13)


def planned(m: Machine, run: Run) -> Run:
    """The lanes of a new array."""
    width = next((k for k in _WIDTHS if m.plan.get(("rows", m.site, k))), None)
    match counts.normal(m, run.length.term):
        case _ if not width or run.keep:
            return run
        case Number(total) if total % width == 0:
            count = numbers.constant(int(total) // width)
        case Apply("mul", (Number(factor), term)) if factor == width:
            high = run.length.high / width
            count = replace(run.length, term=term, low=run.length.low / width, high=high)
            count = replace(count, whole=False, atoms=None)
            m.guard(numbers.fractional(m, count), None, "an array whose last row is not full")
            count = replace(count, whole=True)
        case _:
            return run
    run = lanes.reshaped(m, lanes.template(m, count, m.site), (None,) * width)
    m.memo["woven", run.length] = (run.axis, width)
    return run


def taken(m: Machine, run: Run, width: int) -> Run:
    """The lanes of a flat array, as those of its rows of this width."""
    plain = not (run.keep or run.cut)
    if plain and m.memo.get(("woven", run.length)) == (run.axis, width):
        return Run(run.axis, (None,), run.axis.count)
    site = ("rows", run.axis.site, width)
    if plain and width in _WIDTHS and not m.plan.get(site):
        raise m.opaque("taking the items of a long array several at a time", site)
    raise blocks.mixes(m, run, "taking several items at a time from")
