"""Lanes: runs of a Program that are at the same statement, with their variables side by side."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
#: One number for each lane, or one for all. Once a variable holds an array, nothing changes it.
Column = Any

_IN_ORDER = np.arange(2**16)


class Variables(dict[str, Column]):
    def __missing__(self, name: str) -> float:
        # An unassigned variable is read only where its value is thrown away, as in a Choose.
        return math.nan


@dataclass(slots=True)
class Lanes:
    #: Each lane's place among those that entered the function.
    places: Indices
    variables: Variables

    def __len__(self) -> int:
        return len(self.places)

    @property
    def is_whole(self) -> bool:
        """Whether these are all the lanes that entered the function, in their order."""
        return self.places.base is _IN_ORDER

    def take(self, chosen: Indices, names: Iterable[str]) -> Lanes:
        """Some of the lanes, packed together, with only the variables that are still needed."""
        variables = Variables()
        for name in names:
            column = self.variables[name]
            variables[name] = column.take(chosen) if isinstance(column, np.ndarray) else column
        return Lanes(chosen if self.is_whole else self.places.take(chosen), variables)


def in_order(count: int) -> Indices:
    """The places 0, 1, ..., in a form that costs nothing to make or to take from."""
    return _IN_ORDER[:count] if count <= len(_IN_ORDER) else np.arange(count)


def merge(groups: list[Lanes], names: Iterable[str]) -> Lanes | None:
    if len(groups) <= 1:
        return groups[0] if groups else None
    variables = Variables()
    for name in names:
        columns = [group.variables[name] for group in groups]
        if all(column is columns[0] for column in columns) and np.ndim(columns[0]) == 0:
            variables[name] = columns[0]
        else:
            variables[name] = np.concatenate(
                [
                    column if isinstance(column, np.ndarray) else np.full(len(group), column)
                    for column, group in zip(columns, groups, strict=True)
                ]
            )
    return Lanes(np.concatenate([group.places for group in groups]), variables)
