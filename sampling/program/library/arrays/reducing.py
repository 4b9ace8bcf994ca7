"""Work along an axis: sums, extremes and sorting."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from itertools import accumulate

import numpy as np

from sampling.program.interpreter import lanes, numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Num, Run, Value
from sampling.program.library import rounding
from sampling.program.library.arrays import blocks, dtypes, indexing, storage
from sampling.program.library.arrays.blocks import Block, Nums
from sampling.program.library.models import Models
from sampling.program.nodes import Name, Sort

MODELS = Models()
_LAST = numbers.constant(-1)
_UFUNCS = {"add": np.add, "mul": np.multiply, "min": np.minimum, "max": np.maximum}


def _lines(m: Machine, block: Block, axis: int, work: Callable[[Nums], Nums], size: int) -> Block:
    """Put in the place of each line along an axis the `size` numbers that `work` makes of it."""
    cells = np.moveaxis(block.cells, axis, -1)
    blocks.afford(m, cells.size)
    lines = [list(cells[at]) for at in np.ndindex(cells.shape[:-1])]
    found = blocks.within(m, block.run, lambda: [x for line in lines for x in work(line)])
    return replace(
        block, cells=np.moveaxis(blocks.grid(found, (*cells.shape[:-1], size)), -1, axis)
    )


def _without(block: Block, axis: int) -> Block:
    return replace(block, cells=block.cells.squeeze(axis), along=block.along - (axis < block.along))


def _on_short_axis(m: Machine, a: Value, axis: Value, what: str) -> tuple[Block, int]:
    numbers.misuse(m, a, "list")
    block = storage.read(m, a)
    if (axis := m.sure(axis)) is None:
        block = blocks.raveled(m, block)
    along = 0 if axis is None else blocks.axis_of(m, axis, block.cells.ndim)
    if block.run and along == block.along:
        raise blocks.mixes(m, block.run, f"`{what}` along")
    return block, along


def _total(m: Machine, operation: str, dtype: type, line: Nums) -> Nums:
    real = _UFUNCS[operation]
    if not line:
        if real.identity is None:
            m.throw(ValueError, "an empty array has no least or greatest item")
        return [dtypes.cast(m, numbers.constant(real.identity), dtype)]
    total = reduce(partial(numbers.compute, m, real, operation), line)
    if total.exact is not None and all(x.known is not None for x in line):
        # NumPy adds in pairs, which may round in another way.
        total = replace(total, known=real.reduce(np.array([x.known for x in line])))
    return [total]


def _folded(m: Machine, operation: str, run: Run, x: Num) -> Num:
    if x.known is not None and operation in ("min", "max") and run.length.low >= 1:
        return x
    if run.keep and not run.cut and operation in ("add", "mul"):
        keep, run = run.keep, Run(run.axis, run.items, run.axis.count)
        neutral = dtypes.cast(m, numbers.constant(int(operation == "mul")), dtypes.holding(m, [x]))
        (x,) = blocks.within(m, run, lambda: [numbers.choose(m, keep, x, neutral)])
    total = lanes.fold(m, operation, run, rounding.unrounded(m, x))
    if operation in ("min", "max"):
        return replace(total, low=x.low, high=x.high)
    if operation == "mul" and dtypes.FLOAT not in x.kinds and max(-x.low, x.high) > 1:
        raise blocks.mixes(m, run, "a product, which may overflow, of the integers in")
    return total


def _reduced(m: Machine, operation: str, block: Block, axis: int) -> Block:
    """The axis stays, with one item."""
    part = _lines(m, block, axis, partial(_total, m, operation, block.dtype), 1)
    if not (run := block.run) or axis != block.along:
        return part
    totals = [_folded(m, operation, run, x) for x in part.flat]
    return Block(blocks.grid(totals, part.cells.shape), block.dtype)


def _register_reduction(names: str, operation: str, of_truths: bool = False) -> None:
    @MODELS.function(*(f"numpy.{name}" for name in names.split()))
    def reduction(
        m: Machine, a: Value, axis: Value = None, *, keepdims: Value = numbers.FALSE
    ) -> Value:
        given = block = storage.read(m, a, lazily=True)
        if block.keeps and (of_truths or operation in ("add", "mul")):
            block = blocks.converted(m, block, dtypes.BOOL) if of_truths else block
            neutral = numbers.constant(int(operation in ("mul", "min")))
            neutral = dtypes.cast(m, neutral, block.dtype)
            pairs = zip(given.keeps or (), block.flat, strict=True)
            block = Block(
                blocks.grid(numbers.choose(m, *two, neutral) for two in pairs), block.dtype
            )
        block = blocks.settled(m, block)
        if of_truths:
            block = blocks.converted(m, block, dtypes.BOOL)
        elif operation in ("add", "mul") and block.dtype is dtypes.BOOL:
            block = blocks.converted(m, block, dtypes.INT)
        ndim = block.cells.ndim
        if (axis := m.sure(axis)) is not None:
            axes = [blocks.axis_of(m, axis, ndim)]
        elif block.run:
            axes = [*(each for each in range(ndim) if each != block.along), block.along]
        else:
            block, axes = replace(block, cells=block.cells.reshape(*[1] * (ndim - 1), -1)), [-1]
        for each in axes:
            block = _reduced(m, operation, block, each)
        if axis is None and not (ndim and m.decide(m.truth(keepdims))):
            block = replace(block, cells=block.cells.reshape(()))
        elif not m.decide(m.truth(keepdims)):
            block = _without(block, axes[0])
        if given.run and given.dtype is dtypes.BOOL and operation == "add":
            _note_count(m, given, block)
        return storage.result(m, block)


def _note_count(m: Machine, mask: Block, count: Block) -> None:
    """So many new values go beside those that the mask selects."""
    if mask.run and mask.cells.shape == (1,):
        m.memo["length", count.flat[0].term, m.lanes] = indexing.selected(m, mask, mask).run


_register_reduction("sum", "add")
_register_reduction("prod", "mul")
_register_reduction("min amin", "min")
_register_reduction("max amax", "max")
_register_reduction("all", "min", of_truths=True)
_register_reduction("any", "max", of_truths=True)


def _register_running(name: str, operation: str) -> None:
    @MODELS.function(f"numpy.{name}")
    def running(m: Machine, a: Value, axis: Value = None) -> Value:
        block, along = _on_short_axis(m, a, axis, name)
        block = blocks.converted(m, block, dtypes.widest([block.dtype, dtypes.INT]))
        step = partial(numbers.compute, m, _UFUNCS[operation], operation)
        size = block.cells.shape[along]
        return storage.made(m, _lines(m, block, along, lambda xs: [*accumulate(xs, step)], size))


def _register_place(name: str, beats: str, extreme: str) -> None:
    def place(m: Machine, line: Nums) -> Nums:
        if not line:
            m.throw(ValueError, "an empty array has no least or greatest item")
        if any(x.known != x.known for x in line):
            raise m.opaque(f"`{name}` of NaN")
        best, found = line[0], numbers.constant(np.int64(0))
        for at, x in enumerate(line[1:], 1):
            better = numbers.plain(m, beats, x, best)
            found = numbers.choose(m, better, numbers.constant(np.int64(at)), found)
            best = numbers.compute(m, _UFUNCS[extreme], extreme, best, x)
        return [found]

    @MODELS.function(f"numpy.{name}")
    def where_extreme(m: Machine, a: Value, axis: Value = None) -> Value:
        block, along = _on_short_axis(m, a, axis, name)
        block = _without(_lines(m, block, along, partial(place, m), 1), along)
        return storage.result(m, replace(block, dtype=dtypes.INT))


_register_running("cumsum", "add")
_register_running("cumprod", "mul")
_register_place("argmin", "lt", "min")
_register_place("argmax", "gt", "max")


def _in_order(m: Machine, line: Nums) -> Nums:
    if not all(map(numbers.is_finite, line)):
        raise m.opaque("sorting values that are not finite")
    if len(line) < 2 or all(x.known is not None for x in line):
        return sorted(line, key=lambda x: x.known)
    names = tuple(m.fresh() for _ in line)
    m.emit(Sort(names, tuple(x.term for x in line), m.line))
    any_one = numbers.covering(Name(names[0]), line)
    return [replace(any_one, term=Name(name)) for name in names]


@MODELS.function("numpy.sort")
def sort(m: Machine, a: Value, axis: Value = _LAST) -> Value:
    block, along = _on_short_axis(m, a, axis, "sort")
    return storage.made(m, _lines(m, block, along, partial(_in_order, m), block.cells.shape[along]))
