"""New arrays."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from sampling.program import limits
from sampling.program.interpreter import iteration, lanes, numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import List, Num, NumpyGiven, Value
from sampling.program.library.arrays import blocks, dtypes, rows, storage
from sampling.program.library.arrays.blocks import Block
from sampling.program.library.arrays.storage import Array
from sampling.program.library.models import Models

MODELS = Models()


def array_of(m: Machine, value: Value) -> Array:
    """`np.asarray`."""
    value = m.sure(value)
    return value if isinstance(value, Array) else storage.made(m, storage.read(m, value))


def from_real(m: Machine, real: Any) -> Value:
    """A copy of a real array, or an Unknown."""
    usual = type(real) is np.ndarray and real.dtype.type in dtypes.ORDER
    if not usual or real.size > limits.ITEMS:
        return m.unknown(f"an array of {real.size:,} items of the type {real.dtype}")
    cells = blocks.grid((numbers.of(m, each) for each in real.flat), real.shape)
    return storage.made(m, Block(cells, real.dtype.type))


def filled(m: Machine, size: Value, function: Callable[..., Value], *arguments: Value) -> Value:
    """`function(*numbers)` for each item, with the arguments broadcast as a generator does it."""
    parts = [storage.read(m, each) for each in arguments]
    if (size := m.sure(size)) is not None:
        return storage.made(m, spread(m, _blank(m, size, long=True), function, parts))
    if not any(part.cells.ndim for part in parts):
        return function(*(part.flat[0] for part in parts))
    return storage.made(m, blocks.mapped(m, function, parts))


def spread(
    m: Machine,
    frame: Block,
    function: Callable[..., Value],
    parts: list[Block],
    dtype: type | None = None,
) -> Block:
    """`blocks.mapped`, where the result must have the shape of the frame."""
    block = blocks.mapped(m, lambda _, *row: function(*row), [frame, *parts], dtype)
    if block.run and not frame.run:
        raise blocks.mixes(m, block.run, "filling a short array from")
    if block.keeps is None:
        frame = blocks.settled(m, frame)
    if block.cells.shape != frame.cells.shape:
        m.throw(ValueError, "the shapes cannot be broadcast")
    return block


def _blank(m: Machine, shape: Value, long: bool) -> Block:
    """Zeros. Of the axes that could be long, one is."""
    many = isinstance(shape, List | tuple) or (isinstance(shape, Array) and shape.ndim)
    given = m.items(shape) if many else [shape]
    counts = [numbers.index(m, storage.result(m, storage.read(m, each))) for each in given]
    if any(count.known is not None and count.known < 0 for count in counts):
        m.throw(ValueError, "negative dimensions are not allowed")
    wanted = [at for at, count in enumerate(counts) if long and lanes.wanted(m, count)]
    if any(count.known == 0 for count in counts):
        wanted = []
    along = max(wanted, key=lambda at: _promise(counts[at]), default=None)
    sizes = [1 if at == along else numbers.integer(m, count) for at, count in enumerate(counts)]
    blocks.afford(m, int(np.prod([max(size, 1) for size in sizes], dtype=object)))
    run = None if along is None else lanes.template(m, counts[along], m.site)
    if run and len(counts) == 1:
        run = rows.planned(m, run)
        sizes = [len(run.items)]
    with blocks.real_errors(m):
        return Block(np.full(sizes, numbers.constant(0), object), dtypes.INT, run, along or 0)


def _promise(count: Num) -> tuple[float, int]:
    """A guess at which axis counts the samples. A wrong one only leaves the other to be fixed."""
    names = " ".join(count.sources).lower()
    return count.known or np.inf, 2 * ("size" in names or "sample" in names) + (names == "n")


def _full(m: Machine, frame: Block, value: Value, dtype: type | None) -> Array:
    part = storage.read(m, value)
    if dtype is None:
        return storage.made(m, spread(m, frame, lambda x: x, [part], part.dtype))
    return storage.made(m, spread(m, frame, lambda x: dtypes.put(m, x, dtype), [part], dtype))


def _unset(m: Machine, dtype: type) -> Num:
    term = m.hole(m.unknown("an item of `np.empty` that has not been set", site=m.site))
    return Num(term, frozenset([dtype]), whole=dtype is not dtypes.FLOAT)


def _register(name: str, item: Callable[[Machine, type], Num]) -> None:
    @MODELS.function(f"numpy.{name}")
    def new(m: Machine, shape: Value, dtype: Value = None) -> Array:
        kind = dtypes.named(m, dtype, dtypes.FLOAT)
        return _full(m, _blank(m, shape, not m.loading), item(m, kind), kind)

    @MODELS.function(f"numpy.{name}_like")
    def like(m: Machine, a: Value, dtype: Value = None) -> Array:
        kind = dtypes.named(m, dtype, (frame := storage.read(m, a, lazily=True)).dtype)
        return _full(m, frame, item(m, kind), kind)


_register("zeros", lambda m, dtype: numbers.constant(0))
_register("ones", lambda m, dtype: numbers.constant(1))
_register("empty", _unset)


@MODELS.function("numpy.full")
def full(m: Machine, shape: Value, fill_value: Value, dtype: Value = None) -> Array:
    return _full(m, _blank(m, shape, not m.loading), fill_value, dtypes.named(m, dtype))


@MODELS.function("numpy.full_like")
def full_like(m: Machine, a: Value, fill_value: Value, dtype: Value = None) -> Array:
    frame = storage.read(m, a, lazily=True)
    return _full(m, frame, fill_value, dtypes.named(m, dtype, frame.dtype))


def _copy(m: Machine, value: Value, dtype: Value) -> Block:
    block = storage.read(m, value, lazily=True)
    kind = dtypes.named(m, dtype, block.dtype)
    if kind is NumpyGiven and block.dtype is not NumpyGiven:
        return blocks.mapped(m, lambda x: dtypes.put(m, x, kind), [block], kind)
    return blocks.converted(m, block, kind)


@MODELS.function("numpy.array")
def array(
    m: Machine,
    object: Value,
    dtype: Value = None,
    *,
    copy: Value = numbers.TRUE,
    ndmin: Value = None,
) -> Array:
    if copy is not numbers.TRUE:
        raise m.refuse("`np.array` with `copy` (`np.asarray` can be read)")
    block = _copy(m, object, dtype)
    for _ in range(block.cells.ndim, 0 if ndmin is None else min(numbers.integer(m, ndmin), 32)):
        block = blocks.settled(m, block)
        block = replace(block, cells=block.cells[None], along=block.along + 1)
    return storage.made(m, block)


@MODELS.function("numpy.asarray", "numpy.asanyarray")
def asarray(m: Machine, a: Value, dtype: Value = None) -> Array:
    if not isinstance(a, Array):
        return storage.made(m, _copy(m, a, dtype))
    if dtype is None:
        return a
    if NumpyGiven in (kind := dtypes.named(m, dtype, a.dtype), a.dtype):
        return storage.twin(m, a, _copy(m, a, dtype))
    return a if kind is a.dtype else storage.made(m, _copy(m, a, dtype))


@MODELS.function("numpy.ndarray.astype", "numpy.astype")
def astype(m: Machine, x: Value, dtype: Value, *, copy: Value = numbers.TRUE) -> Value:
    dtype = dtype or m.class_of(float)
    if not m.decide(m.truth(copy)):
        return asarray.run(m, x, dtype)
    return (storage.made if isinstance(x, Array) else storage.result)(m, _copy(m, x, dtype))


@MODELS.function("numpy.copy")
def copy(m: Machine, a: Value) -> Array:
    return storage.made(m, _copy(m, a, None))


@MODELS.function("numpy.fromiter", pure=False)
def fromiter(m: Machine, iter: Value, dtype: Value, count: Value = None) -> Array:
    items = iteration.collected(m, iter)
    block = _copy(m, items, dtype)
    if count is not None and (wanted := numbers.index(m, count)).known != -1:
        length = block.run.length if block.run else numbers.constant(len(block.cells))
        if wanted.term != length.term:
            raise m.refuse("`np.fromiter` with a `count` that is not that of its items")
    if block.cells.ndim != 1:
        raise m.refuse("`np.fromiter` of sequences")
    return storage.made(m, block)


@MODELS.function()
def counting(m: Machine, count: Value) -> Array:
    """`np.arange` of an integer."""
    blocks.afford(m, size := max(0, numbers.integer(m, count)))
    return from_real(m, np.arange(size))


def _register_scalar(kind: type) -> None:
    @MODELS.function(f"numpy.{kind.__name__}.__new__")
    def new(m: Machine, value: Value = numbers.FALSE, /) -> Value:
        block = _copy(m, value, m.class_of(kind))
        if isinstance(value, Array) and value.ndim:
            return storage.twin(m, value, block)
        return storage.result(m, block)


for _kind in (dtypes.BOOL, dtypes.INT, dtypes.FLOAT):
    _register_scalar(_kind)
