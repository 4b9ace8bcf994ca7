"""A place in the tokens of one text, and what can be seen from it without building anything."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from typing import NoReturn

from sampling.errors import BadInput
from sampling.formulas.functions import FUNCTIONS
from sampling.formulas.tokens import Token, canonical_name, normalise, tokenize

KEYWORDS = frozenset({"and", "or", "not", "in", "is", "are", "if", "else", "for"})
CLOSING = {"(": ")", "[": "]", "{": "}"}
_GREEK_LETTER = re.compile("[α-ω]")


class Cursor:
    """`declared` names are parameters, whatever else they could mean."""

    def __init__(self, text: str, declared: Collection[str] = ()) -> None:
        self.text = normalise(text)
        self.declared = {canonical_name(name) for name in declared}
        self.tokens = [part for token in tokenize(self.text) for part in self._split(token)]
        self.position = 0
        self._between_bars = False

    def _split(self, token: Token) -> list[Token]:
        """Read `λx`, `2πx` and `xe^x` as products, unless that word is a declared name."""
        word = token.text
        if token.kind != "name" or word in self.declared or word in FUNCTIONS:
            return [token]
        known = all(c in "xe" or c in self.declared or _GREEK_LETTER.match(c) for c in word)
        latin_too = _GREEK_LETTER.search(word) and re.search("[a-zπ]", word)
        raised_e = word.endswith("e") and self.text.startswith("^", token.end)
        if not (known and ("x" in word or latin_too or raised_e)):
            return [token]
        start = token.end - len(word)
        return [Token("name", c, start + i, start + i + 1) for i, c in enumerate(word)]

    # Moving

    def at(self, index: int) -> Token:
        return self.tokens[min(index, len(self.tokens) - 1)]

    def peek(self, ahead: int = 0) -> Token:
        return self.at(self.position + ahead)

    def advance(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def take(self, *texts: str) -> bool:
        found = self.peek().text in texts
        self.position += found
        return found

    def expect(self, *texts: str) -> str:
        if self.peek().text not in texts:
            self.unexpected(" or ".join(repr(text) for text in texts))
        return self.advance().text

    def finish(self) -> None:
        if self.peek().kind != "end":
            self.fail(f"unexpected {self.peek().text!r} after {self.span(0)!r}")

    # Refusing

    def fail(self, problem: str) -> NoReturn:
        shown = self.text if len(self.text) <= 80 else self.text[:77] + "..."
        raise BadInput(f"cannot read {shown!r}: {problem}") from None

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.peek()
        found = "the text ends" if token.kind == "end" else f"found {token.text!r}"
        self.fail(f"expected {wanted}, but {found}")

    def ambiguous(self, one: str, other: str) -> NoReturn:
        self.fail(f"it is ambiguous: write {one} or {other}")

    # Looking. An index is that of a token, and a range of them leaves out its end.

    def span(self, first: int, end: int | None = None) -> str:
        """The text of a range of tokens, which by default ends at the cursor."""
        end = self.position if end is None else end
        return self.text[self.at(first).start : self.at(end).start].strip()

    def touches(self, index: int) -> bool:
        """Whether this token follows the one before it with no space."""
        return index > 0 and self.at(index - 1).end == self.at(index).start

    def has_variable(self, first: int, end: int) -> bool:
        """Whether a range mentions x, the variable of a density."""
        return any(token.text == "x" for token in self.tokens[first:end])

    def is_function(self, index: int) -> bool:
        word = self.at(index).text
        if word in ("beta", "gamma", "Beta", "Gamma", "Γ", "power") or word in self.declared:
            return word in FUNCTIONS and self.at(index + 1).text == "("
        return word in FUNCTIONS or word in ("Piecewise", "Eq", "Ne")

    def starts_factor(self, index: int) -> bool:
        """Whether this token, coming after a factor, implies a product with it."""
        token = self.at(index)
        if token.kind == "name":
            return token.text not in KEYWORDS
        if token.text == "[" and self.at(index + 1).text in ("", ",", ";", "and", "&"):
            return False  # It closes a range, as in ]0, 1[.
        return token.text in (*CLOSING, "√") or (token.text == "|" and not self._between_bars)

    def bracket_end(self, index: int) -> int:
        """The end of the bracket that opens here, or of the text if it never closes."""
        depth = 0
        for end, token in enumerate(self.tokens[index:-1], index + 1):
            depth += (token.text in CLOSING) - (token.text in CLOSING.values())
            if depth <= 0:
                return end
        return len(self.tokens) - 1

    def factor_end(self, index: int) -> int:
        """The end of the factor that starts here, with its signs, arguments and powers."""
        while True:
            while self.at(index).text in ("+", "-") or self.is_function(index):
                index += 1
                if self.at(index).text in ("^", "**"):  # sin^2 x
                    index = self.bracket_end(index + 1)
            if self.at(index).text == "|":
                index += 1
                while self.at(index).text not in ("|", ""):
                    index += 1
            index = self.bracket_end(index)
            index += self.at(index).text == "!"
            if self.at(index).text not in ("^", "**"):
                return index
            index += 1

    def gaps(self, index: int, end: int) -> Iterator[tuple[int, str]]:
        """Where a formula may be two that lack a comma, as `1 b` and `0 -1` may.

        With each place comes the sign that would join the parts, in place of its own.
        """
        index = self.factor_end(index)
        while index < end and self.at(index).kind != "end":
            token, spaced = self.at(index), not self.touches(index)
            implied = self.starts_factor(index) or token.kind == "number"
            idle = self.at(index - 1).text in ("0", "1")  # Nobody multiplies by these.
            if implied and (spaced or idle or self.at(index - 2).text == self.at(end).text == "="):
                yield index, "*"
            elif token.text in ("+", "-") and spaced and self.touches(index + 1):
                yield index, f" {token.text} "
            index = self.factor_end(index + (not implied))

    def product_end(self, index: int) -> int:
        """The end of the implied product whose next factor would start here."""
        while self.starts_factor(index):
            index = self.factor_end(index)
        return index
