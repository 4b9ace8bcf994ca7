"""One cell of a table: is it a number, and which?"""

from __future__ import annotations

import re
from functools import cache

_TIDY = str.maketrans(
    {
        **dict.fromkeys("−–", "-"),
        **dict.fromkeys("\xa0\u202f\u2009", " "),
        **dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a\0", ""),
        "’": "'",
    }
)
_MISSING = re.compile(
    r"(?i)[+-]?nan(\(\w*\))?|<?n/?a>?|null|none|nil|missing|[-—.?*]*|#(n/a|[\w/]+[!?]|#+)|err:\d+"
)


def tidy(line: str) -> str:
    """Typeset signs and spaces as plain ones, and without the characters that cannot be seen."""
    return (
        line
        if line.isascii() and "\x1a" not in line and "\0" not in line
        else line.translate(_TIDY)
    )


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


@cache
def _pattern(decimal: str) -> re.Pattern[str]:
    point, group = re.escape(decimal), f"[{other_mark(decimal)} ']"
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+"
    number = rf"(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:[ed][+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{number}|inf(?:inity)?|∞)", re.IGNORECASE | re.ASCII)


def other_mark(decimal: str) -> str:
    return "." if decimal == "," else ","


def is_number(cell: str, decimal: str | None = None) -> bool:
    """Whether it is one with this decimal mark, or with either. Digits may be grouped in threes."""
    return any(_pattern(mark).fullmatch(cell) for mark in decimal or ".,")


def value_of(cell: str, decimal: str) -> float:
    """The value of a cell that `is_number`. Fortran writes an exponent with a D."""
    return float(cell.translate(_plain(decimal)))


@cache
def _plain(decimal: str) -> dict[int, str]:
    dropped = dict.fromkeys(f"{other_mark(decimal)} '", "")
    return str.maketrans({**dropped, decimal: ".", "d": "e", "D": "e", "∞": "inf"})
