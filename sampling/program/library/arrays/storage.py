"""Arrays as objects that share their numbers with their views."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sampling.program.interpreter import containers, lanes, numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Given,
    Growing,
    List,
    Num,
    Opaque,
    Place,
    Range,
    Run,
    Special,
    Thing,
    Unknown,
    Value,
    describe,
)
from sampling.program.library.arrays import blocks, dtypes
from sampling.program.library.arrays.blocks import Block, Grid

#: From this version on, `float` takes no array that has an axis.
ONLY_0D = np.lib.NumpyVersion(np.__version__) >= "2.4.0"


class Layout(NamedTuple):
    """Where an array's items now are in its buffer."""

    positions: Grid
    run: Run | None = None
    along: int = 0


class Buffer(Thing):
    """Its ITEMS are numbers, or a Run with a number or a flat tuple of them for each item."""

    #: The buffers of which NumPy may have made this one a view. It is among them.
    twins: Sequence[Buffer] = ()

    def held(self) -> Sequence[Value]:
        return self.twins


class Array(Special, Buffer):
    """A long or an empty one is its own buffer. Its models are found by their names."""

    def __init__(
        self, buffer: Buffer | None, positions: Grid, dtype: type, along: int | None = None
    ) -> None:
        super().__init__()
        self.buffer, self.dtype = buffer or self, dtype
        #: On the long axis, if there is one, they are those of a lane's first item.
        self.positions, self.along = np.asarray(positions), along
        self.keeps: tuple[Num, ...] | None = None

    @property
    def ndim(self) -> int:
        return self.positions.ndim

    def held(self) -> Sequence[Value]:
        return (self.buffer, *self.twins)

    def real_type(self) -> type:
        return np.ndarray

    def attribute(self, m: Machine, name: str) -> Value:
        return m.library("numpy.ndarray.%attribute").run(m, self, name)

    def operate(self, m: Machine, operator: str, operands: tuple[Value, ...]) -> Value:
        return m.library("numpy.ndarray.%operate").run(m, operator, operands)

    def item(self, m: Machine, index: Value) -> Value:
        return m.library("numpy.ndarray.%item").run(m, self, index)

    def set_item(self, m: Machine, index: Value, value: Value) -> None:
        m.library("numpy.ndarray.%set_item").run(m, self, index, value)

    def contents(self, m: Machine) -> tuple[Value, ...] | Run | Growing:
        if isinstance(held := stock(m, self), Growing):
            return held
        require_axes(m, self, TypeError)
        positions, run, along = layout(m, self)
        if run and along:
            return tuple(view(m, self, part, along - 1) for part in self.positions)
        if self.ndim > 1:
            rows = tuple(view(m, self, part) for part in positions)
        else:
            cells = cells_of(held)
            rows = tuple(cells[at] for at in positions)
        return replace(run, items=rows) if run else rows

    def scalar(self, m: Machine) -> Num:
        block = read(m, self)
        if block.run:
            raise blocks.mixes(m, block.run, "taking one number for")
        if block.cells.size != 1:
            raise m.refuse("an array of several numbers, or of none, in the place of one")
        if self.ndim and ONLY_0D:
            m.throw(TypeError, "only 0-dimensional arrays can be converted to Python scalars")
        return block.flat[0]

    def truth(self, m: Machine) -> Num:
        block = read(m, self)
        if block.run:
            raise blocks.mixes(m, block.run, "the truth of")
        if block.cells.size != 1:
            m.throw(ValueError, "the truth value of an array is ambiguous")
        return block.flat[0]


def stock(m: Machine, array: Array) -> tuple[Value, ...] | Run | Growing:
    if isinstance(held := m.sure(m.get(array.buffer, ITEMS)), Unknown):
        raise Opaque(held)
    return held


def cells_of(held: Value) -> Sequence[Value]:
    if not isinstance(held, Run):
        return held
    return [x for item in held.items for x in (item if isinstance(item, tuple) else (item,))]


def rows_of(cells: Sequence[Value], count: int) -> tuple[Value, ...]:
    """The items of a Run that holds these cells."""
    width = len(cells) // count
    rows = (tuple(cells[at * width : (at + 1) * width]) for at in range(count))
    return tuple(row[0] if width == 1 else row for row in rows)


def layout(m: Machine, array: Array) -> Layout:
    held = stock(m, array)
    if isinstance(held, Growing):
        raise lanes.opaque(m, held, "reading an array that a long loop is filling")
    if array.keeps is not None:
        return Layout(array.positions[[m.decide(keep) for keep in array.keeps]])
    if array.along is None:
        if isinstance(held, Run) and array.buffer is array:
            raise blocks.mixes(m, held, "this way of making")
        return Layout(array.positions)
    assert isinstance(held, Run)
    width = len(cells_of(held)) // len(held.items)
    parts = [array.positions + at * width for at in range(len(held.items))]
    return Layout(np.concatenate(parts, array.along), held, array.along)


def shape_of(m: Machine, array: Array) -> tuple[Value, ...]:
    sizes: list[Value] = [numbers.constant(size) for size in array.positions.shape]
    if isinstance(held := stock(m, array), Growing):
        sizes[0] = lanes.length(m, held)
    elif array.keeps is not None:
        sizes[0] = numbers.constant(0)
        for keep in array.keeps:
            sizes[0] = numbers.plain(m, "add", sizes[0], keep)
    elif run := layout(m, array).run:
        sizes[array.along or 0] = run.length
    return tuple(sizes)


def require_axes(m: Machine, array: Array, error: type[Exception]) -> None:
    if not array.ndim:
        x = read(m, array).flat[0]
        numbers.misuse(m, replace(x, kinds=frozenset([Given])), "list")
        m.throw(error, "an array with no axes has no items")


def view(m: Machine, array: Array, positions: Grid, along: int | None = None) -> Array:
    if not np.size(positions) and along is None:
        return made(m, Block(np.empty(positions.shape, object), array.dtype))
    return m.new(Array(array.buffer, positions, array.dtype, along))


def made(m: Machine, block: Block) -> Array:
    """A new array."""
    block = blocks.converted(m, block, block.dtype)
    cells, buffer = block.cells, None
    if run := block.run:
        cells = np.moveaxis(cells, block.along, 0)
        first = np.arange(cells[:1].size).reshape(cells[:1].shape)
        array = Array(None, np.moveaxis(first, 0, block.along), block.dtype, block.along)
        array.slots[ITEMS] = replace(run, items=rows_of(list(cells.flat), len(cells)))
        return m.new(array)
    if cells.size:
        buffer = m.new(Buffer({ITEMS: tuple(cells.flat)}))
    array = Array(buffer, np.arange(cells.size).reshape(cells.shape), block.dtype)
    array.keeps = block.keeps
    if not buffer:
        array.slots[ITEMS] = ()
    return m.new(array)


def result(m: Machine, block: Block) -> Value:
    """As most functions give it: a scalar, if it has no axes."""
    return made(m, block) if block.cells.ndim else dtypes.cast(m, block.flat[0], block.dtype)


def twin(m: Machine, array: Array, block: Block) -> Array:
    """A copy that stands for what may be a view. A change to either makes the other unknown."""
    copy = made(m, block)
    family = array.buffer.twins if isinstance(array.buffer.twins, list) else [array.buffer]
    family.append(copy.buffer)
    array.buffer.twins = copy.buffer.twins = family
    return copy


def write(m: Machine, array: Array, positions: Grid, values: Sequence[Num]) -> None:
    if not values:
        return
    held = stock(m, array)
    cells = list(cells_of(held))
    m.step(len(cells) // 100)
    for at, x in zip(positions.flat, values, strict=True):
        cells[at] = x
    if isinstance(held, Run):
        m.active()
        is_gated = m.get(m.notes, lanes.gate_of(held.axis)) is not MISSING
        if held.axis in m.lanes and (m.cutting or is_gated):
            raise blocks.mixes(m, held, "setting only the first items of")
        refill(m, array, replace(held, items=rows_of(cells, len(held.items))))
    else:
        refill(m, array, tuple(cells))


def refill(m: Machine, array: Array, held: Value) -> None:
    m.step(len(array.buffer.twins))
    site = held.axis.site if isinstance(held, Run) else None
    for other in array.buffer.twins:
        m.put(other, ITEMS, m.unknown("an array that may be a view of a changed one", site=site))
    m.put(array.buffer, ITEMS, held)


def gathered(m: Machine, array: Array, at: Layout) -> Block:
    if at.run:
        lanes.usable(m, at.run)
    m.step(at.positions.size // 10)
    held = cells_of(stock(m, array))
    cells = blocks.sure(m, at.run, (held[place] for place in at.positions.flat))
    return Block(blocks.grid(cells, at.positions.shape), array.dtype, at.run, at.along)


def read(m: Machine, value: Value, lazily: bool = False) -> Block:
    """The numbers of anything that NumPy takes for an array. Lazily, a selection stays one."""
    value = m.sure(value)
    if isinstance(value, Array):
        if lazily and value.keeps is not None:
            return replace(gathered(m, value, Layout(value.positions)), keeps=value.keeps)
        return gathered(m, value, layout(m, value))
    if isinstance(value, Num | Unknown | Place):
        return blocks.single(m, numbers.need(m, value))
    if not isinstance(value, List | tuple | Range | Special):
        raise m.opaque(f"an array that is made of {describe(value)}")
    items = m.items(value) if isinstance(value, Range) else containers.contents(m, value)
    if isinstance(items, Growing):
        raise lanes.opaque(m, items, "reading a list that a long loop is filling")
    return _of_run(m, items) if isinstance(items, Run) else _of_items(m, items)


def _of_items(m: Machine, items: Sequence[Value]) -> Block:
    m.step(len(items) // 4)
    if all(isinstance(each, Num) for each in items):
        return Block(blocks.grid(items), dtypes.holding(m, items))
    parts = [read(m, each) for each in items]
    return blocks.joined(
        m, [replace(part, cells=part.cells[None], along=part.along + 1) for part in parts], 0
    )


def _of_run(m: Machine, run: Run) -> Block:
    lanes.usable(m, run)
    forms = set()

    def work() -> blocks.Nums:
        block = _of_items(m, run.items)
        if block.run:
            raise blocks.mixes(m, block.run, "a long list, each of whose items is")
        forms.add((block.cells.shape, block.dtype))
        return blocks.converted(m, block, block.dtype).flat

    try:
        cells = blocks.within(m, run, work)
    finally:
        if len(forms) > 1:
            raise blocks.mixes(m, run, "items of unlike shapes in")
    shape, dtype = forms.pop()
    return Block(blocks.grid(cells, shape), dtype, run)
