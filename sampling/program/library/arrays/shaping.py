"""Moving items about. The real function does it, to their positions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from sampling.program.interpreter import containers, lanes, numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import ITEMS, Growing, List, Num, Place, Run, Value
from sampling.program.library.arrays import blocks, dtypes, making, rows, storage
from sampling.program.library.arrays.blocks import Block, Grid
from sampling.program.library.arrays.storage import Array
from sampling.program.library.models import Models

MODELS = Models()
_ZERO = numbers.constant(0)


def _integers(m: Machine, value: Value) -> Any:
    if isinstance(value := m.sure(value), List | tuple | Array):
        return tuple(numbers.integer(m, each) for each in m.items(value))
    return None if value is None else numbers.integer(m, value)


def _turned(m: Machine, a: Value, move: Callable[[Grid], Grid]) -> Array:
    """A view with the axes in another order, or with more or fewer that have one item."""
    array = making.array_of(m, a)
    at = storage.layout(m, array)
    with blocks.real_errors(m):
        if not at.run:
            return storage.view(m, array, move(at.positions))
        # The long axis is told by a length that no other has.
        marked = move(np.repeat(array.positions, mark := max(array.positions.shape) + 1, at.along))
    along = marked.shape.index(mark)
    return storage.view(m, array, marked.take([0], along), along)


@MODELS.function("numpy.transpose")
def transpose(m: Machine, a: Value, axes: Value = None) -> Array:
    order = _integers(m, axes)
    return _turned(m, a, lambda grid: np.transpose(grid, order))


@MODELS.function("numpy.swapaxes")
def swapaxes(m: Machine, a: Value, axis1: Value, axis2: Value) -> Array:
    axes = numbers.integer(m, axis1), numbers.integer(m, axis2)
    return _turned(m, a, lambda grid: np.swapaxes(grid, *axes))


@MODELS.function("numpy.expand_dims")
def expand_dims(m: Machine, a: Value, axis: Value) -> Array:
    axes = _integers(m, axis)
    return _turned(m, a, lambda grid: np.expand_dims(grid, axes))


@MODELS.function("numpy.squeeze")
def squeeze(m: Machine, a: Value, axis: Value = None) -> Value:
    if isinstance(a, Num) and all(map(numbers.is_numpy, a.kinds)) and axis is None:
        return a
    axes, array = _integers(m, axis), making.array_of(m, a)
    run = storage.layout(m, array).run
    if run and run.length.low < 2 and (axes is None or array.along in np.mod([axes], array.ndim)):
        raise blocks.mixes(m, run, "dropping axes, as its length may be 1, of")
    return _turned(m, array, lambda grid: np.squeeze(grid, axes))


def _is_line(array: Array) -> bool:
    """Whether at most one axis has several items. If so, its order in memory does not matter."""
    shape = array.positions.shape
    return sum(size != 1 or axis == array.along for axis, size in enumerate(shape)) < 2


@MODELS.function("numpy.reshape")
def reshape(m: Machine, a: Value, /, shape: Value) -> Array:
    array = making.array_of(m, a)
    if not (run := storage.layout(m, array).run):
        sizes = _integers(m, shape)
        if _is_line(array):
            return _turned(m, array, lambda grid: grid.reshape(sizes))
        block = storage.read(m, array)
        with blocks.real_errors(m):
            return storage.twin(m, array, replace(block, cells=block.cells.reshape(sizes)))
    given = m.items(shape) if isinstance(shape := m.sure(shape), List | tuple) else [shape]
    counts = [numbers.index(m, each) for each in given]
    if array.ndim == 1 and len(counts) == 2 and counts[0].known != 1 < (counts[1].known or 0):
        block, run = storage.read(m, array), rows.taken(m, run, counts[1].known)
        if counts[0].known != -1 and not _has(m, run, counts[0]):
            raise blocks.mixes(m, run, "this new shape for")
        return storage.twin(m, array, replace(block, cells=block.cells[None], run=run))
    if not _is_line(array):
        array = storage.twin(m, array, block := blocks.raveled(m, storage.read(m, array)))
        run = block.run or run
    long = [at for at, count in enumerate(counts) if count.known != 1]
    if len(long) != 1 or not (counts[long[0]].known == -1 or _has(m, run, counts[long[0]])):
        raise blocks.mixes(m, run, "this new shape for")
    return storage.view(m, array, array.positions.reshape([1] * len(counts)), long[0])


def _has(m: Machine, run: Run, count: Num) -> bool:
    lengths = (count, run.length)
    return count.term == run.length.term or (
        not (run.keep or run.cut) and len({lanes.template(m, n, m.site).axis for n in lengths}) == 1
    )


@MODELS.function("numpy.ravel")
def ravel(m: Machine, a: Value) -> Array:
    array = making.array_of(m, a)
    return storage.twin(m, array, blocks.raveled(m, storage.read(m, array)))


@MODELS.function("numpy.ndarray.flatten")
def flatten(m: Machine, a: Value) -> Array:
    return storage.made(m, blocks.raveled(m, storage.read(m, a)))


def _short(m: Machine, a: Value, what: str) -> Block:
    if (block := storage.read(m, a)).run:
        raise blocks.mixes(m, block.run, f"`np.{what}` of")
    return block


@MODELS.function("numpy.flip")
def flip(m: Machine, a: Value, /, axis: Value = None) -> Array:
    if not _short(m, a, "flip").cells.ndim:
        raise m.refuse("`np.flip` of a number")
    axes = _integers(m, axis)
    return _turned(m, a, lambda grid: np.flip(grid, axes))


def _register_copying(name: str, grows: bool) -> None:
    @MODELS.function(f"numpy.{name}")
    def copying(m: Machine, a: Value, how: Value, /, axis: Value = None) -> Array:
        given = storage.read(m, how)
        if given.dtype in (dtypes.BOOL, dtypes.FLOAT) or given.cells.ndim > 1:
            raise m.refuse(f"`np.{name}` by anything but integers")
        block, counts = _short(m, a, name), _integers(m, storage.result(m, given))
        keywords = {} if axis is None else {"axis": _integers(m, axis)}
        if grows:
            sizes = np.abs(np.array(counts or 0, object, ndmin=1))
            m.room(max(1, block.cells.size) * (sizes.prod() if name == "tile" else sizes.max()))
        with blocks.real_errors(m):
            cells = getattr(np, name)(block.cells, counts, **keywords)
        return storage.made(m, Block(cells, block.dtype))


for _name in ("tile", "repeat", "roll", "delete"):
    _register_copying(_name, grows=_name in ("tile", "repeat"))


@MODELS.function("numpy.concatenate", "numpy.concat")
def concatenate(m: Machine, arrays: Value, /, axis: Value = _ZERO) -> Array:
    if not isinstance(arrays, List | tuple | Array):
        return containers.not_a(m, arrays, "sequence")
    axis = m.sure(axis)
    if isinstance(held := containers.contents(m, arrays), Run):
        block = storage.read(m, arrays)
        if block.cells.shape[1:2] == (1,) and axis is not None and numbers.integer(m, axis) == 0:
            return storage.made(m, replace(block, cells=block.cells[:, 0]))
        if axis is not None and (block.cells.ndim != 2 or numbers.integer(m, axis) not in (0, -1)):
            raise blocks.mixes(m, held, "joining the items of")
        return storage.made(m, blocks.raveled(m, block))
    if not (given := [m.sure(each) for each in m.items(arrays)]):
        m.throw(ValueError, "need at least one array to concatenate")
    grows = isinstance(given[0], Array | List) and isinstance(m.get(given[0], ITEMS), Growing)
    parts = [storage.read(m, each) for each in given[grows:]]
    if axis is None:
        parts = [blocks.raveled(m, part) for part in parts]
    if not all(part.cells.ndim for part in parts):
        m.throw(ValueError, "zero-dimensional arrays cannot be concatenated")
    if grows:
        return _grown(m, given[0], parts, axis)
    along = 0 if axis is None else blocks.axis_of(m, axis, parts[0].cells.ndim)
    return storage.made(m, blocks.joined(m, parts, along))


def _grown(m: Machine, start: Array | List, parts: list[Block], axis: Value) -> Array:
    """The array that a long loop is filling, with more at its end."""
    array = start if isinstance(start, Array) else making.array_of(m, ())
    held, shape = m.get(start, ITEMS), array.positions.shape
    fits = all(
        part.cells.shape[1:] == shape[1:] and not (part.run and part.along) for part in parts
    )
    first = array.ndim == 1 if axis is None else blocks.axis_of(m, axis, array.ndim) == 0
    dtype = dtypes.widest([array.dtype, *(part.dtype for part in parts)])
    is_mixed = array is not start and held.added
    if not (fits and first and dtype is array.dtype) or 0 in shape[1:] or is_mixed:
        raise lanes.opaque(m, held, "this way of adding to an array in a long loop")
    for part in parts:
        cells = blocks.converted(m, part, dtype).flat
        more = storage.rows_of(cells, len(part.cells)) if cells else ()
        held = lanes.grown(m, held, replace(part.run, items=more) if part.run else more)
    longer = Array(None, np.arange(np.prod(shape[1:], dtype=int)).reshape(1, *shape[1:]), dtype, 0)
    longer.slots[ITEMS] = held
    return m.new(longer)


@MODELS.function("numpy.ndim")
def ndim(m: Machine, a: Value) -> Num:
    storage.stock(m, array := making.array_of(m, a))  # unread code may have set its shape
    return numbers.constant(array.ndim)


@MODELS.function("numpy.shape")
def shape(m: Machine, a: Value) -> tuple[Value, ...]:
    return storage.shape_of(m, making.array_of(m, a))


@MODELS.function("numpy.size")
def size(m: Machine, a: Value, axis: Value = None) -> Value:
    sizes = storage.shape_of(m, making.array_of(m, a))
    if axis is not None:
        return sizes[blocks.axis_of(m, axis, len(sizes))]
    total: Num | Place = sizes[0] if sizes else numbers.constant(1)
    for each in sizes[1:]:
        total = total if each.known == 1 else m.operate("mul", total, each)
    return total
