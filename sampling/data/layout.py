"""Work out from the first lines of a table how it is laid out. What they leave open is refused."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from sampling.arguments import shown
from sampling.data.cells import is_missing, is_number, other_mark
from sampling.data.values import Options, choose, label, wants_all
from sampling.errors import BadInput

MOST_TITLES = 30
#: As a separator: runs of spaces. And as one that no line holds: a single column.
SPACES, ONE_COLUMN = " ", "\n"
_INDEX_NAMES = {"index", "id", "row", "unnamed: 0", "#"}
_COMMA_NUMBER = re.compile(r"[+-]?\d+,(\d+)(?:[eE][+-]?\d+)?")


class Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class Layout:
    separator: str
    #: The number of the first line of values.
    first: int
    width: int
    #: The columns to read, counted from 0.
    places: tuple[int, ...]
    #: Whether the values of a row are further draws, and not the coordinates of one.
    flat: bool
    notes: tuple[str, ...]


def split(line: Line, separator: str) -> list[str]:
    text = line.text.strip() if separator == SPACES else line.text
    if separator == ONE_COLUMN:
        cells = [text.strip().removeprefix('"').removesuffix('"')]
    elif '"' not in text:
        cells = text.split(None if separator == SPACES else separator)
    else:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise BadInput(f"line {line.number:,} cannot be split: {error}") from None
    return [cell.strip() for cell in cells]


def _outside_quotes(line: Line) -> str:
    return re.sub(r'"[^"]*"', '"', line.text)


def _separator(lines: Sequence[Line], options: Options) -> str:
    # Titles and headers may hold any character, so the later lines with digits decide.
    bulk = [line for line in lines if re.search(r"\d", line.text)] or list(lines)
    texts = [_outside_quotes(line) for line in bulk[len(bulk) // 2 :]]

    def most(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, text)) for text in texts) > len(texts)

    for separator in "\t;|":
        if most(re.escape(separator)):
            return separator
    spaced = most(r"[^\s,]\s+[^\s,]")
    if any("," in text for text in texts) and _commas_separate(lines, options):
        return ","
    return SPACES if spaced else ONE_COLUMN


def _commas_separate(lines: Sequence[Line], options: Options) -> bool:
    """Is `3,14` two columns, or one number?"""
    if options.decimal:
        return options.decimal == "."
    words = {line: _outside_quotes(line).split() for line in lines}
    rows = [line for line in lines if any(map(is_number, words[line]))]
    later = lines[len(lines) // 2 :]
    if any("," in word and not is_number(word, ",") for line in later for word in words[line]):
        return True
    pairs = [m for line in rows for word in words[line] if (m := _COMMA_NUMBER.fullmatch(word))]
    if not pairs:
        return False
    # No program writes an integer as 05, or as -0.
    if any(re.match(r"-0,|.*,0\d|.*[eE]", pair[0]) for pair in pairs):
        return False
    if any(len(words[line]) > 1 or "," not in line.text for line in later):
        return False
    above = [line for line in lines if line.number < rows[0].number]
    if _counts([line.text.split(",")[0].strip() for line in rows]):
        return True
    if above and len(split(above[-1], ",")) == 2 and ", " not in _outside_quotes(above[-1]):
        return True
    if options.columns and not above and str(options.columns[-1]) == "2":
        return True
    raise BadInput(
        f"line {rows[0].number}: {shown(rows[0].text.strip())} may be one number or two. "
        'Say --decimal "," if the comma is a decimal mark, or --decimal "." if it parts columns'
    )


def _counts(cells: Sequence[str]) -> bool:
    """Whether the cells count the rows, from 0 or from 1."""
    return len(cells) > 2 and any(
        list(cells) == [str(i + start) for i in range(len(cells))] for start in (0, 1)
    )


def _is_text(cell: str) -> bool:
    """Whether it can be a title or a name. A damaged number cannot."""
    damaged = re.fullmatch(r"[^\w\s]*\d[\d.,+\-eE]*\S{0,3}[\d.,]*", cell)
    return not (is_number(cell) or is_missing(cell) or damaged)


def _numbers_its_columns(cells: Sequence[str]) -> bool:
    """pandas heads an index with nothing, and columns that have no name with 0, 1, 2…"""
    return len(cells) > 1 and list(cells) == ["", *map(str, range(len(cells) - 1))]


def find(lines: Sequence[Line], options: Options, separator: str | None) -> Layout:
    separator = separator or _separator(lines, options)
    rows = {line.number: split(line, separator) for line in lines}
    rows = {number: cells for number, cells in rows.items() if any(cells) or len(cells) == 1}
    bulk = [cells for cells in rows.values() if any(map(is_number, cells))]
    if not bulk:
        raise BadInput(f"line {lines[-1].number}: {shown(lines[-1].text)} is not a number")
    # Of two rows the second decides, since the first may be a title with a number in it.
    sizes = Counter(map(len, bulk[1:-1] or bulk[-1:]))
    width = sizes.most_common(1)[0][0]
    bulk = [cells for cells in bulk[len(bulk) > 1 :] if len(cells) == width]
    numeric = [
        place
        for place in range(width)
        if (found := sum(is_number(cells[place]) for cells in bulk))
        and found >= sum(_is_text(cells[place]) for cells in bulk)
    ]
    if not numeric:
        raise BadInput(f"line {lines[-1].number}: no column holds numbers")

    first, above = _first_row(rows, width, numeric, separator)
    body = [cells for number, cells in rows.items() if number >= first and len(cells) == width]
    if options.skip is None:
        _refuse_a_header_of_numbers(first, body)
        for number in above:
            _refuse_a_value_with_a_word(number, " ".join(rows[number]), number > above[0])
    names = _names(rows[above[-1]], width, separator) if above else [""] * width
    notes = []
    if above:
        span = f"Line {above[0]} is" if len(above) == 1 else f"Lines {above[0]}–{above[-1]} are"
        notes.append(f"{span} taken for a title or a header.")
    if len(numeric) > 1 and _is_index(numeric[0], names, body, bool(above)):
        numeric = numeric[1:]
    one_row = len(body) == 1 and not options.columns and not any(names[1:])
    places = numeric if one_row else choose(options, names, numeric)
    if len(places) < sum(any(cells[place] for cells in body) for place in range(width)):
        notes.append(f"The values are column {', '.join(label(names, p) for p in places)}.")
    flat = one_row or wants_all(options, names)
    return Layout(separator, first, width, tuple(places), flat, tuple(notes))


def _first_row(
    rows: dict[int, list[str]], width: int, numeric: Sequence[int], separator: str
) -> tuple[int, list[int]]:
    """The first line of values, and the lines above it. Each of those must have words in it."""
    above: list[int] = []
    for (number, cells), below in zip_longest(rows.items(), list(rows.values())[1:]):
        if not any(cells) and any(map(_is_text, below or ())):  # a spreadsheet's row under a title
            continue
        if len(cells) == width and not _numbers_its_columns(cells):
            own = [cells[place] for place in numeric]
            # In "Run 3" the word stands where a number should, and in "1,oops" an index does not.
            if not any(map(_is_text, own)) or (separator != SPACES and is_number(own[0])):
                return number, above
        elif not any(map(_is_text, cells)) and not _numbers_its_columns(cells):
            raise BadInput(
                f"line {number} has {len(cells)} value(s), and later lines have {width}. "
                f"If it is a title or a count, give --skip {number}"
            )
        above.append(number)
        if len(above) > MOST_TITLES:
            break
    raise BadInput(f"line {above[-1]}: the values have not begun by here. Give --skip")


def _refuse_a_header_of_numbers(first: int, body: Sequence[Sequence[str]]) -> None:
    """A lone integer above a column of fractions is more likely a name or a count than a value."""
    whole = [all(cell.isdecimal() for cell in cells) for cells in body]
    long = sum(len(max(cells, key=len)) > 6 for cells in body[1:]) > len(body) // 2
    if whole[0] and not any(whole[1:]) and long:
        raise BadInput(
            f"line {first}: {shown(' '.join(body[0]))} may be a header or a value. "
            f"Give --skip {first} to leave it out, or --skip {first - 1} to keep it"
        )


def _refuse_a_value_with_a_word(number: int, text: str, under_a_title: bool) -> None:
    """`about 3.142` is no title, though `shape 2.5` may be the first line of a file."""
    words, fraction = text.split(), r"[.,]\d" if under_a_title else r"[.,]\d{3}"
    if len(words) == 2 and any(is_number(word) and re.search(fraction, word) for word in words):
        raise BadInput(
            f"line {number}: {shown(text)} is not a number. If it is a title, give --skip {number}"
        )


def _names(header: list[str], width: int, separator: str) -> list[str]:
    if separator == SPACES and header[0] == "#":
        header = header[1:]
    header = [header[0].removeprefix("# "), *header[1:]]
    if len(header) == width - 1:  # R gives the row names no heading
        return ["", *header]
    return header if len(header) == width else [""] * width


def _is_index(
    place: int, names: Sequence[str], body: Sequence[Sequence[str]], headed: bool
) -> bool:
    cells = [row[place] for row in body]
    unnamed = headed and place == 0 and not names[0] and any(names)
    named = unnamed or names[place].casefold() in _INDEX_NAMES
    return _counts(cells) or (named and all(map(str.isdecimal, cells)))


def decimal_mark(cells: Sequence[tuple[int, str]], options: Options, separator: str) -> str:
    """The mark with which these cells, each with the number of its line, are numbers."""
    if options.decimal:
        return options.decimal
    for _, cell in cells:
        for mark in ".,":
            if is_number(cell, mark) and not is_number(cell, other_mark(mark)):
                return mark
    for number, cell in cells:
        if is_number(cell) and ("," in cell or ("." in cell and separator == ";")):
            raise BadInput(
                f"line {number}: in {shown(cell)} the mark may be a decimal one, or stand between "
                'thousands. Name the decimal mark: --decimal "," or --decimal "."'
            )
    return "."
