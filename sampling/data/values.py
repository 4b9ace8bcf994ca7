"""What is asked of a file and what comes of it, and the choice among its columns."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sampling.arguments import is_integer, shown
from sampling.errors import BadInput

#: As a column: every value of the file, row by row.
ALL = "all"


@dataclass(frozen=True)
class Options:
    #: Names, or places counted from 1.
    columns: tuple[str | int, ...] = ()
    decimal: str | None = None
    #: How many lines come before the header, or before the values if there is none.
    skip: int | None = None
    #: How many coordinates the claimed law has.
    width: int = 1

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise BadInput(f'decimal must be "." or ",", not {shown(self.decimal)}')
        if self.skip is not None and not (is_integer(self.skip) and self.skip >= 0):
            raise BadInput(f"skip must be a number of lines, not {shown(self.skip)}")
        for column in self.columns:
            if not (isinstance(column, str) or is_integer(column)):
                raise BadInput(f"a column is a name or a number from 1 up, not {shown(column)}")


class Values(NamedTuple):
    #: A row for each draw. It may be mapped from a file, and so take no memory.
    rows: np.ndarray
    #: What was left out or decided in reading, in sentences.
    notes: tuple[str, ...] = ()


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def label(names: Sequence[str], place: int) -> str:
    return f"{place + 1} ({shown(names[place])})" if names[place] else f"{place + 1}"


def wants_all(options: Options, names: Sequence[str]) -> bool:
    return options.columns == (ALL,) and ALL not in map(_key, names)


def choose(options: Options, names: Sequence[str], numeric: Sequence[int]) -> list[int]:
    """The places of the columns to read. `numeric` are those that could hold the values."""
    if wants_all(options, names) or (not options.columns and len(numeric) == options.width):
        return list(numeric)
    listed = ", ".join(label(names, place) for place in numeric[:12]) + ", …" * (len(numeric) > 12)
    if not options.columns:
        if len(numeric) < options.width:
            raise BadInput(
                f"there are {options.width} laws, but {len(numeric)} column(s) of values"
            )
        raise BadInput(
            f"there are {len(numeric)} columns of numbers: {listed}. "
            f"Choose with --column, or take every value with --column {ALL}"
        )
    return [_place(column, names, listed) for column in options.columns]


def _place(column: str | int, names: Sequence[str], listed: str) -> int:
    # In an ASCII locale, the command line's other bytes arrive undecoded.
    text = str(column).encode(errors="surrogateescape").decode(errors="replace").strip()
    named = [place for place, name in enumerate(names) if name == text] or [
        place for place, name in enumerate(names) if name and _key(name) == _key(text)
    ]
    if isinstance(column, str) and len(named) > 1:
        raise BadInput(f"{len(named)} columns are called {shown(text)}: give a number, of {listed}")
    if isinstance(column, str) and named:
        return named[0]
    if text.isascii() and text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(names):
        return int(text) - 1
    raise BadInput(f"there is no column {shown(column)}: the columns of numbers are {listed}")
