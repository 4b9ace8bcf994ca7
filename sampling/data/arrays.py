"""A .npy file. Nothing in it is unpickled."""

from __future__ import annotations

import math
import os
from tokenize import TokenError
from typing import IO

import numpy as np
from numpy.lib import format as npy

from sampling.data.values import Options, Values, choose, label, wants_all
from sampling.errors import BadInput

NPY = npy.MAGIC_PREFIX
_VALUES_AT_ONCE = 2**20


def _mapped(file: IO[bytes]) -> np.ndarray:
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, fortran, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(
            file
        )
    except (ValueError, SyntaxError, TokenError):
        raise BadInput("its .npy header is damaged") from None
    if dtype.hasobject or not (dtype.names or dtype.kind in "biuf"):
        raise BadInput(f"it holds {dtype}, and not real numbers")
    if len(shape) not in ((1,) if dtype.names else (1, 2)):
        raise BadInput(f"its shape is {shape}, and not (draws,) or (draws, coordinates)")
    if min(shape) <= 0:
        raise BadInput("there are no values in it")
    start = file.tell()
    extra = file.seek(0, os.SEEK_END) - start - math.prod(shape) * dtype.itemsize
    if extra:
        raise BadInput("it is cut short" if extra < 0 else "it holds more than one array")
    return np.memmap(file, dtype, "r", start, shape, "F" if fortran else "C")


def read_array(file: IO[bytes], options: Options, spool: IO[bytes]) -> Values:
    array = _mapped(file)
    if array.dtype.names:
        names = list(array.dtype.names)
        kinds = [array.dtype[name].kind for name in names]
    else:
        array = array.reshape(-1, 1) if len(array) == 1 else array.reshape(len(array), -1)
        names, kinds = [""] * array.shape[1], [array.dtype.kind] * array.shape[1]
    numeric = [place for place, kind in enumerate(kinds) if kind in "biuf"]
    places = choose(options, names, numeric)
    if not places or not set(places) <= set(numeric):
        raise BadInput("the column does not hold real numbers")

    def part(start: int, stop: int) -> np.ndarray:
        if array.dtype.names:
            return np.column_stack([array[names[place]][start:stop] for place in places])
        return array[start:stop] if whole else array[start:stop, places]

    whole = not array.dtype.names and places == numeric and array.flags.c_contiguous
    step = max(_VALUES_AT_ONCE // len(places), 1)
    for start in range(0, len(array), step):
        block = part(start, start + step)
        if np.isnan(block).any():
            row = start + int(np.isnan(block).any(axis=1).argmax())
            raise BadInput(f"row {row + 1:,} (index {row}) has a missing value, NaN")
        if not whole:
            spool.write(block.tobytes())
    spool.flush()
    rows = array if whole else np.memmap(spool, block.dtype, "r").reshape(-1, len(places))
    chosen = ", ".join(label(names, place) for place in places)
    notes = (f"The values are column {chosen}.",) * (len(places) < len(names))
    return Values(rows.reshape(-1, 1) if wants_all(options, names) else rows, notes)
