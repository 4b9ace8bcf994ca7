"""Clauses that give a parameter a value that is no number: "w = [a, b], method = 'polar'"."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sampling.errors import BadInput
from sampling.formulas.cursor import CLOSING, Cursor
from sampling.formulas.parser import MAX_DEPTH
from sampling.formulas.tokens import canonical_name, require_short_text

_WORDS = {
    **dict.fromkeys(["True", "true", "TRUE"], True),
    **dict.fromkeys(["False", "false", "FALSE"], False),
    **dict.fromkeys(["None", "none"], None),
}
_STRING = r"""'[^'\\]*'|"[^"\\]*"|‘[^’\\]*’|“[^”\\]*”"""
_SEPARATOR = r"(?:[,;∧]|&&?|\b(?:and|AND)\b)(?:\s*and\b)?"
_PIECE = re.compile(rf"(?P<string>{_STRING})|(?P<separator>{_SEPARATOR})|.", re.DOTALL)
_SETTING = re.compile(r"([^\W\d]\w*)(?:\s*==?|\s+is\s)\s*(.+)", re.DOTALL)


def split_settings(text: str) -> tuple[dict[str, object], str]:
    """The settings in some hypotheses, by `canonical_name`, and the text of the other clauses.

    A string, True, False or None is that value. A list or a tuple is a list, whose items are
    lists again, or True, False or None, or else the text of a formula.
    """
    require_short_text(text)
    settings: dict[str, object] = {}
    rest, joint = "", ""
    for clause, separator in _parts(text):
        match = _SETTING.fullmatch(clause.strip())
        if match is None or not _is_setting(match[2]):
            rest += joint + (clause.lstrip() if joint.endswith(" ") else clause)
            joint = separator
            continue
        name = canonical_name(match[1])
        if name in settings:
            raise BadInput(f"cannot read {text!r}: {name} is given twice")
        settings[name] = match[2][1:-1] if re.fullmatch(_STRING, match[2]) else _value(match[2], 0)
        # A comma after a name would make one list of it and what comes next, as in "0 < a, b".
        rest = rest.rstrip()
        joint = "" if not rest else "; " if re.search(r"[^\W\d]\w*$", rest) else ", "
    return settings, (rest.strip(" ,;") if settings else text)


def _parts(text: str) -> Iterator[tuple[str, str]]:
    """Each part, and the separator after it. Those inside brackets and quotes do not count."""
    depth = start = 0
    for piece in _PIECE.finditer(text):
        depth += (piece[0] in CLOSING) - (piece[0] in CLOSING.values())
        if piece["separator"] and depth <= 0:
            yield text[start : piece.start()], piece[0]
            start = piece.end()
    yield text[start:], ""


def _is_setting(value: str) -> bool:
    return value in _WORDS or bool(re.fullmatch(_STRING, value)) or _is_list(value)


def _is_list(text: str) -> bool:
    if not text.startswith(("[", "(")):
        return False
    depth = 0
    for piece in _PIECE.finditer(text):
        depth += (piece[0] in CLOSING) - (piece[0] in CLOSING.values())
        if depth == 0:
            break
    inside, after = text[1 : piece.start()], text[piece.end() :]
    if depth or piece[0] != CLOSING[text[0]]:
        return False
    listed = text[0] == "[" or not inside.strip() or len(list(_parts(inside))) > 1
    if listed and after:
        raise BadInput(
            f"cannot read {text!r}: write a list in full, as in [a, a, a], "
            "and a number with round brackets"
        )
    return listed


def _value(text: str, depth: int) -> object:
    if text in _WORDS:
        return _WORDS[text]
    if not _is_list(text):
        return _formula(text)
    if depth >= MAX_DEPTH:
        raise BadInput(f"cannot read a list that is nested more than {MAX_DEPTH} deep")
    if re.fullmatch(r"\d+,\d+(, +\d+,\d+)+", text[1:-1].strip()):
        points, spaced = (re.sub(r",(?=\d)", mark, text) for mark in (".", ", "))
        raise BadInput(f"cannot read {text!r}: it is ambiguous: write {points} or {spaced}")
    parts = list(_parts(text[1:-1]))
    if not parts[-1][0].strip():
        parts.pop()
    if any(not item.strip() or separator not in (",", "") for item, separator in parts):
        raise BadInput(f"cannot read {text!r}: a list has one comma between its items")
    return [_value(item.strip(), depth + 1) for item, _ in parts]


def _formula(text: str) -> str:
    """An item's text, unless it may be several items with spaces between them, as in MATLAB."""
    if re.search(_STRING, text):
        raise BadInput(f"cannot read {text!r}: a list holds numbers and formulas, not strings")
    cursor = Cursor(text)
    end = len(cursor.tokens)
    for index, sign in cursor.gaps(0, end):
        before, after = cursor.span(0, index), cursor.span(index, end)
        cursor.ambiguous(f"{before}, {after}", before + sign + after.lstrip("+-"))
    return text
