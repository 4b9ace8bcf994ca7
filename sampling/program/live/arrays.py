"""NumPy's arrays. A view shares the buffer of the array that owns its memory."""

from __future__ import annotations

from typing import Any

import numpy as np

from sampling.program import limits
from sampling.program.interpreter.values import ITEMS, Value
from sampling.program.library.arrays import dtypes, making
from sampling.program.library.arrays.storage import Array, Buffer
from sampling.program.live.heap import Live
from sampling.program.live.spelling import Trail


def array_of(m: Live, real: Any, trail: Trail) -> Value:
    owner = real
    while type(owner.base) is np.ndarray:
        owner = owner.base
    is_usual = real.dtype.type in dtypes.ORDER and real.dtype.isnative and real.dtype == owner.dtype
    if not is_usual or owner.size > limits.ITEMS:
        why = f"an array of {owner.size:,} items of the type {real.dtype}"
        if real.dtype.hasobject or (not is_usual and owner is not real):
            # It may hold any object, or change the items of an array that is understood.
            held = [*owner.flat[: limits.ITEMS]] if owner is real else [owner]
            return m.beyond(held, trail, why)
        return m.unknown(why)
    if not real.size:
        return m.worked(lambda: making.from_real(m, real))
    if owner.base is not None or not real.flags.writeable:
        raise m.refuse("an array that is read-only, or whose memory is not NumPy's,")
    positions, every = _positions(real, owner), _positions(owner, owner)
    if positions is None or every is None:
        raise m.refuse("an array whose items overlap")
    if id(owner) not in m.buffers:
        cells: dict[int, Value] = {}
        for array, places, way in ((real, positions, trail), (owner, every, Trail(trail.names))):
            for index, place in np.ndenumerate(places):
                if place not in cells:
                    cells[place] = m.value(array[index], way.item(*index))
        m.buffers[id(owner)] = Buffer({ITEMS: tuple(cells[at] for at in range(owner.size))})
    return Array(m.buffers[id(owner)], positions, real.dtype.type)


def _positions(real: Any, owner: Any) -> Any:
    start = real.__array_interface__["data"][0] - owner.__array_interface__["data"][0]
    steps = zip(np.indices(real.shape, sparse=True), real.strides, strict=True)
    places, rest = np.divmod(start + sum(index * stride for index, stride in steps), real.itemsize)
    is_within = not rest.any() and places.min() >= 0 and places.max() < owner.size
    return np.asarray(places) if is_within and np.unique(places).size == real.size else None
