"""The numbers of an array at one moment, and work on them item by item.

A long array is held as a short one, whose long axis has just the items of the typical lane.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sampling.program import limits
from sampling.program.interpreter import lanes, numbers
from sampling.program.interpreter.machine import Exit, Machine
from sampling.program.interpreter.values import Num, Opaque, Run, Value
from sampling.program.library.arrays import dtypes
from sampling.program.terms import number

Grid = np.ndarray[Any, Any]
Nums = Sequence[Num]
#: While modules load: the items of one operation, and of all. Most such tables are only plotted.
_TABLE, _TABLES = 2_500, 20_000


@dataclass(frozen=True, eq=False)
class Block:
    cells: Grid
    dtype: type
    #: The lanes of a long array, and which of its axes they lie along.
    run: Run | None = None
    along: int = 0
    #: For a short selection by a mask that is not known: whether each cell is there.
    keeps: tuple[Num, ...] | None = None

    @property
    def flat(self) -> list[Num]:
        return list(self.cells.flat)


def grid(cells: Iterable[Value], shape: Sequence[int] = (-1,)) -> Grid:
    return np.fromiter(cells, dtype=object).reshape(shape)


def single(m: Machine, x: Num) -> Block:
    """A number keeps its own type until it is stored."""
    return Block(grid([x], ()), dtypes.holding(m, [x]))


def afford(m: Machine, count: int) -> None:
    """Account for work on this many items."""
    if m.loading and count > limits.TABLE:
        spent = m.memo.get("table items", 0) + count
        if count > _TABLE or spent > _TABLES:
            raise m.opaque(f"a table of {count:,} numbers")
        m.memo["table items"] = spent
    m.step(2 * m.room(count))


@contextmanager
def real_errors(m: Machine) -> Iterator[None]:
    """What NumPy raises for a grid of this shape, it raises for the user's array."""
    try:
        yield
    except np.exceptions.AxisError:
        raise m.refuse("an axis that the array does not have") from None
    except (ValueError, IndexError, TypeError, OverflowError) as error:
        m.throw(next(k for k in type(error).__mro__ if k.__module__ == "builtins"), str(error))


def axis_of(m: Machine, axis: Value, ndim: int) -> int:
    if isinstance(m.sure(axis), tuple):
        raise m.refuse("work along several axes at once")
    if not -ndim <= (found := numbers.integer(m, axis)) < ndim:
        raise m.refuse("an axis that the array does not have")
    return found % ndim


def mixes(m: Machine, run: Run, what: str) -> Opaque:
    return lanes.opaque(m, run, f"{what} a long array")


def guarded(m: Machine, keep: Num | None, work: Callable[[], Nums]) -> Nums:
    """Work on items that may not be there. Mere formulas wait until they are needed."""
    start = m.mark()
    try:
        found = m.region(lambda: tuple(work()))
    except Exit:
        if keep is None:
            raise
        raise m.refuse("an error in work on a selection from an array") from None
    if keep is not None and len(m.code) > start.length:
        m.restore(start)
        absent = tuple(
            replace(x, term=number(0)) if isinstance(x, Num) and x.known is None else x
            for x in found
        )
        found = m.region(lambda: tuple(work()) if m.decide(keep) else absent)
    return found


def within(m: Machine, run: Run | None, work: Callable[[], Nums]) -> Nums:
    """Do the work here, or in the typical lane of a long array."""
    if run is None:
        return work()
    return sure(m, run, in_lanes(m, run, work))


def in_lanes(m: Machine, run: Run, work: Callable[[], Sequence[Value]]) -> Sequence[Value]:
    return lanes.loop(m, run.axis, lambda: guarded(m, run.keep, work))


def sure(m: Machine, run: Run | None, cells: Iterable[Value]) -> list[Num]:
    """Outside the lanes, nothing may be decided about one of them."""
    cells = list(cells)
    if run and any(hasattr(each, "options") for each in cells):
        raise mixes(m, run, "values of unlike kinds in")
    return [numbers.need(m, each) for each in cells]


def converted(m: Machine, block: Block, dtype: type) -> Block:
    if all(x.kinds == {dtype} for x in block.cells.flat):
        return replace(block, dtype=dtype)
    return mapped(m, lambda x: dtypes.cast(m, x, dtype), [block], dtype)


def settled(m: Machine, block: Block) -> Block:
    """A selection, on a path that knows which items are in it."""
    if block.keeps is None:
        return block
    return Block(block.cells[[m.decide(keep) for keep in block.keeps]], block.dtype)


def common_run(m: Machine, runs: Sequence[Run]) -> Run:
    first = runs[0]
    # What has been made item by item from one array has its very length, and is in its order.
    forms = [(id(run.length), run.axis, run.cut, len(run.items)) for run in runs]
    others = [run for run, form in zip(runs, forms, strict=True) if form != forms[0] or run.keep]
    return lanes.aligned(m, [first, *(run for run in others if run is not first)])


def _frame(m: Machine, blocks: Sequence[Block]) -> tuple[Run | None, int]:
    """The lanes that these share when they are broadcast, and their axis from the right."""
    long = [(block.run, block.along - block.cells.ndim) for block in blocks if block.run]
    if not long:
        return None, 0
    run, along = long[0]
    short = [b.cells.shape[along] for b in blocks if not b.run and b.cells.ndim >= -along]
    if any(other != along for _, other in long) or any(size != 1 for size in short):
        raise mixes(m, run, "combining another shape with")
    return common_run(m, [run for run, _ in long]), along


def _selection(blocks: Sequence[Block]) -> tuple[Num, ...] | None:
    """The mask by which all but the scalars were selected, if there is one."""
    masks = [block.keeps for block in blocks if block.cells.ndim]
    terms = {tuple(keep.term for keep in mask or ()) for mask in masks}
    return masks[0] if len(terms) == 1 else None


def mapped(
    m: Machine, function: Callable[..., Value], blocks: Sequence[Block], dtype: type | None = None
) -> Block:
    """Broadcast the blocks, and call the function on each row of their items, in C order."""
    if (keeps := _selection(blocks)) is None:
        blocks = [settled(m, block) for block in blocks]
    run, along = _frame(m, blocks)
    with real_errors(m):
        shape = np.broadcast_shapes(*(block.cells.shape for block in blocks))
    afford(m, count := int(np.prod(shape)))
    rows = list(zip(*(np.broadcast_to(b.cells, shape).flat for b in blocks), strict=True))

    def one(row: Nums, keep: Num | None) -> Num:
        return numbers.need(m, guarded(m, keep, lambda: [function(*row)])[0])

    def work() -> Nums:
        found = [one(row, keeps[at] if keeps else None) for at, row in enumerate(rows)]
        kind = dtype or dtypes.holding(m, found)
        return [dtypes.cast(m, x, kind) for x in found]

    cells = sample = within(m, run, work)
    if not count and not dtype:
        start, ones = m.mark(), [dtypes.cast(m, numbers.constant(1), b.dtype) for b in blocks]
        sample = [m.region(lambda: one(ones, None))]
        m.restore(start)
    along += len(shape) if run else 0
    return Block(grid(cells, shape), dtype or dtypes.holding(m, sample), run, along, keeps)


def joined(m: Machine, blocks: Sequence[Block], axis: int) -> Block:
    """`np.concatenate`."""
    dtype = dtypes.widest(block.dtype for block in blocks)
    m.room(sum(block.cells.size for block in blocks))
    run, along = next(((block.run, block.along) for block in blocks if block.run), (None, 0))
    if run:
        runs = [block.run for block in blocks if block.run and block.along == along]
        others = [b for b in blocks if not b.run and axis == along and not b.cells.size]
        if len(runs) + len(others) < len(blocks):
            raise mixes(m, run, "joining another shape to")
        run = lanes.aligned(m, runs) if axis == along else common_run(m, runs)
        if axis == along and len(runs) > 1:
            run = lanes.reshaped(m, run, (None,) * len(runs))
    parts = [converted(m, block, dtype).cells for block in blocks]
    with real_errors(m):
        return Block(np.concatenate(parts, axis), dtype, run, along)


def raveled(m: Machine, block: Block) -> Block:
    if (run := block.run) and block.cells.size != len(run.items):
        if run.cut or not block.cells.size:
            raise mixes(m, run, "flattening a part of")
        run = lanes.reshaped(m, run, (None,) * block.cells.size)
    return Block(block.cells.ravel(), block.dtype, run)
