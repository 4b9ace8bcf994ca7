"""Checks on what a caller passes to `sample` and `check`: sizes, seeds and parameter values."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from sampling.errors import BadInput

#: The most values that one array may hold: 8 GB of them.
MAX_VALUES = 10**9

Size = int | tuple[int, ...] | None
Seed = int | np.random.SeedSequence | np.random.Generator | np.random.BitGenerator | None


def is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def shown(value: object) -> str:
    """A value for a message, kept short."""
    if isinstance(value, int) and abs(value) >= 10**30:
        return f"about {'-' * (value < 0)}1e{math.log10(abs(value)):.0f}"
    text = str(value) if isinstance(value, numbers.Number) else repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


def shape_of(size: Any, width: int) -> tuple[int, ...]:
    """NumPy's `size` as a shape, where each entry will hold `width` values."""
    shape = () if size is None else tuple(size) if isinstance(size, tuple | list) else (size,)
    if len(shape) > 31 or not all(is_integer(length) and length >= 0 for length in shape):
        raise BadInput(
            f"size must be None, an integer from 0 up or a tuple of them, not {shown(size)}"
        )
    shape = tuple(map(int, shape))
    if math.prod(length or 1 for length in shape) * width > MAX_VALUES:
        raise BadInput(
            f"size is too large: one call returns at most {MAX_VALUES:,} values, so draw in parts"
        )
    return shape


def generator(rng: Any) -> np.random.Generator:
    """SciPy's `rng`: a Generator is used as it is, and anything else seeds a new one."""
    try:
        if not isinstance(rng, bool):
            return np.random.default_rng(rng)
    except (TypeError, ValueError):
        pass
    raise BadInput(
        f"rng must be None, an integer from 0 up, a SeedSequence or a Generator, not {shown(rng)}"
    )


def real_number(name: str, value: Any) -> float:
    """One parameter's value, which must be a single finite number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, np.ndarray | list | tuple | range):
        raise BadInput(f"{name} must be a single number, not an array: call once for each value")
    try:
        wrong_kind = isinstance(value, bool | np.bool_ | str | bytes | complex)
        number = math.nan if wrong_kind else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise BadInput(f"{name} must be a finite real number, not {shown(value)}")
    return number


def refuse_wrong_names(
    owner: str, given: Mapping[str, object], known: Collection[str], required: Collection[str]
) -> None:
    takes = f"it takes {', '.join(known) or 'none'}"
    if unknown := [name for name in given if name not in known]:
        raise BadInput(f"{owner} has no parameter {', '.join(map(repr, unknown))}: {takes}")
    if missing := [name for name in required if name not in given]:
        raise BadInput(f"{owner} needs a value for {', '.join(missing)}")
