"""Read the values of a table in text, a block of lines at a time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import IO

import numpy as np

from sampling.arguments import shown
from sampling.data import layout as layouts
from sampling.data.cells import is_missing, is_number, other_mark, tidy, value_of
from sampling.data.layout import Layout, Line
from sampling.data.values import Options, Values
from sampling.errors import BadInput

LONGEST_LINE = 1_000_000
#: The layout is worked out from this many lines, or from fewer if they are long.
HEAD_LINES, HEAD_CHARACTERS = 2000, 1_000_000
_CELLS_AT_ONCE = 50_000
#: Among these characters, whatever `float` takes is a number here too.
_PLAIN = re.compile(r"[0-9.eE+-]*")


class _Lines:
    """The lines that are neither blank nor comments."""

    def __init__(self, file: IO[str], skip: int) -> None:
        self.file, self.skip, self.comments = file, skip, 0
        self.last_comment: Line | None = None

    def __iter__(self) -> Iterator[Line]:
        for number, text in enumerate(iter(lambda: self.file.readline(LONGEST_LINE + 2), ""), 1):
            if len(text) > LONGEST_LINE + 1:
                raise BadInput(
                    f"line {number:,} has over {LONGEST_LINE:,} characters: put a draw on each line"
                )
            bare = (text := tidy(text.rstrip("\n"))).strip()
            if number <= self.skip or not bare:
                continue
            if re.match(r"#(\s|$)", bare):
                self.comments += 1
                self.last_comment = Line(number, bare[1:].lstrip())
            else:
                yield Line(number, text)


def _head(lines: Iterator[Line], source: _Lines) -> tuple[list[Line], str | None]:
    """The first lines, and the separator if a spreadsheet's `sep=;` names it."""
    head = list(islice(lines, 1))
    if not head:
        raise BadInput("there are no values in it")
    # `numpy.savetxt` writes its header as a comment.
    if (comment := source.last_comment) and re.search(r"[^\W\d_]{2}|^[^\d]+$", comment.text):
        head, source.comments = [comment, *head], source.comments - 1
    size = 0
    for line in islice(lines, HEAD_LINES):
        head.append(line)
        if (size := size + len(line.text)) > HEAD_CHARACTERS:
            break
    if len(head) > 1 and (named := re.fullmatch(r'"?sep=(.)"?', head[0].text)):
        return head[1:], named[1]
    return head, None


def _cells(lines: Iterable[Line], layout: Layout) -> Iterator[tuple[int, str]]:
    """Each cell to read, with the number of its line."""
    for line in lines:
        if line.number < layout.first:
            continue
        cells, places = layouts.split(line, layout.separator), layout.places
        if len(cells) > 1 and not any(cells):  # a spreadsheet's blank row
            continue
        if layout.flat and len(cells) < layout.width:  # values may wrap, as R's `write` wraps them
            places = tuple(place for place in places if place < len(cells))
        elif any(cells[layout.width :]) or len(cells) <= max(places) or _lacks(cells, layout):
            hint = " To take every value, give --column all" * (len(places) > 1)
            raise BadInput(
                f"line {line.number:,} has {len(cells)} cell(s), and not {layout.width}: "
                f"{shown(line.text)}.{hint}"
            )
        for place in places:
            yield line.number, cells[place]


def _lacks(cells: Sequence[str], layout: Layout) -> bool:
    """Between spaces, a cell that is left out moves the others into the wrong columns."""
    return layout.separator == layouts.SPACES and len(cells) < layout.width


def _numbers(cells: Sequence[tuple[int, str]], decimal: str) -> list[float]:
    texts = [cell for _, cell in cells]
    if decimal == "." and _PLAIN.fullmatch("".join(texts)):
        try:
            return list(map(float, texts))
        except ValueError:
            pass
    for number, cell in cells:
        if is_missing(cell):
            raise BadInput(f"line {number:,} has a missing value{f', {shown(cell)}' * bool(cell)}")
        if not is_number(cell, decimal):
            mixed = is_number(cell, other_mark(decimal))
            why = f': the decimal mark of this file is "{decimal}"' * mixed
            raise BadInput(f"line {number:,}: {shown(cell)} is not a number{why}")
    return [value_of(cell, decimal) for cell in texts]


def read_text(file: IO[str], options: Options, spool: IO[bytes]) -> Values:
    """The values are written to `spool`, and mapped from there."""
    source = _Lines(file, options.skip or 0)
    lines = iter(source)
    head, separator = _head(lines, source)
    layout = layouts.find(head, options, separator)
    decimal = layouts.decimal_mark(list(_cells(head, layout)), options, layout.separator)
    cells = _cells(chain(head, lines), layout)
    while block := list(islice(cells, _CELLS_AT_ONCE)):
        spool.write(np.array(_numbers(block, decimal)).tobytes())
    spool.flush()
    rows = np.memmap(spool, np.float64, "r").reshape(-1, 1 if layout.flat else len(layout.places))
    notes = [
        *layout.notes,
        *["The decimal mark is a comma."] * (decimal == ","),
        *[f"Lines that begin with # are comments: {source.comments:,}."] * bool(source.comments),
    ]
    return Values(rows, tuple(notes))
