"""Cut a formula into numbers, names and operators, whichever way they were typed."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from sampling.errors import BadInput

MAX_LENGTH = 2000

_RAISED = "".join(
    letter
    for letter in map(chr, range(0x2100))
    if unicodedata.decomposition(letter).startswith("<super>")
)
_SUPERSCRIPTS = re.compile(f"[{_RAISED}]+")
_FRACTIONS = re.compile(r"(\d\s*)?([¼-¾⅐-⅞])")
#: NFKC would join these to the digits before them: 2₃ to 23, and 1¹⁄₂ to 1^(1)/2.
_SMALL_DIGITS = re.compile(f"[0-9][₀-₉]|[{_RAISED}][⁄/][₀-₉]")
#: Operators of other languages: C's and R's `&&`, MATLAB's `.^`, `.*` and `./`.
_SYNONYMS = {"&&": "&", "∧": "&", "AND": "and", ".^": "^", ".*": "*", "./": "/"}
_SPELLINGS = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "⁄": "/", "∕": "/"}
    | {"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "∈": " in ", "∣": "|"}
    | {"≦": "<=", "≧": ">=", "∙": "*", "‐": "-"}
)
_TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+(?:_[0-9]{3})*(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?:(?:np|numpy|math|sympy|sp|scipy|special|stats|st)\.)*(?P<name>[^\W\d]\w*|∞)
      | (?P<operator>\*\*|<=|>=|==|!=|&&|\.\.\.|\.[*/^]|[-+*/^()\[\]{},;<>=|&!~√∧])""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Token:
    kind: Literal["number", "name", "operator", "end"]
    text: str
    start: int
    end: int


def canonical_name(name: str) -> str:
    """The name that a parameter has in formulas: `lambda` and `λ` are `lam`."""
    name = unicodedata.normalize("NFKC", name)
    return "lam" if name in ("lambda", "λ") else name


def require_short_text(text: object) -> None:
    if not isinstance(text, str):
        raise BadInput(f"expected a formula as text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise BadInput(f"the text has {len(text):,} characters; the limit is {MAX_LENGTH:,}")


def normalise(text: str) -> str:
    """The same formula, with typographic signs replaced by those of the keyboard."""
    require_short_text(text)
    if small := _SMALL_DIGITS.search(text):
        raise BadInput(f"cannot read {text!r}: write {small[0]} with plain digits")
    # NFKC alone would read x² as x2, and ½x as 1/2x.
    text = _SUPERSCRIPTS.sub(r"^(\g<0>)", text)
    text = _FRACTIONS.sub(_bracket_fraction, text)
    return unicodedata.normalize("NFKC", text).translate(_SPELLINGS).strip("\ufeff \t\r\n")


def _bracket_fraction(match: re.Match[str]) -> str:
    if match[1]:
        raise BadInput(f"{match[0]} could be a sum or a product: write + or * before {match[2]}")
    return f"({match[2]})"


def tokenize(text: str) -> list[Token]:
    """The tokens of a normalised text, followed by an `end` token."""
    tokens = []
    position = 0
    while position < len(text):
        if text[position].isspace():
            position += 1
            continue
        match = _TOKEN.match(text, position)
        if match is None or (match["name"] not in (None, "∞") and not match["name"].isidentifier()):
            hint = ": write plain text, not LaTeX" if text[position] == "\\" else ""
            raise BadInput(f"cannot read {text!r}: unexpected {text[position]!r}{hint}")
        for kind in ("number", "name", "operator"):
            if match[kind] is not None:
                word = _SYNONYMS.get(match[kind], match[kind])
                tokens.append(Token(kind, word, position, match.end()))
        position = match.end()
    return [*tokens, Token("end", "", len(text), len(text))]
