"""Hypotheses on parameters, such as "0 < p < 1, a > 0, n integer"."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

import sympy as sp

from sampling.formulas.arithmetic import INFINITIES
from sampling.formulas.parser import RELATIONS, Parser, symbol
from sampling.formulas.tokens import Token, canonical_name

_SIGNS = {"positive": sp.Gt, "negative": sp.Lt, "nonnegative": sp.Ge, "nonpositive": sp.Le}
_SIGNS["nonzero"] = sp.Ne
_INTEGER_WORDS = ("integer", "integers", "int")
_REMAINDERS = {"even": 0, "odd": 1}
_REAL_WORDS = ("real", "reals", "number", "numbers")
_ADJECTIVES = (*_SIGNS, *_INTEGER_WORDS, *_REMAINDERS, *_REAL_WORDS, "non")
_EXAMPLE = 'as in "0 < p < 1, a > 0, n integer"'


@dataclass(frozen=True)
class Hypotheses:
    """Relations that all hold, and the parameters that are integers. Others are any real."""

    relations: tuple[sp.Rel, ...] = ()
    integers: frozenset[str] = frozenset()
    text: str = field(default="", compare=False)
    #: Every parameter that the text mentions, also one that is only said to be real.
    names: frozenset[str] = field(default=frozenset(), compare=False)

    def symbol(self, name: str) -> sp.Symbol:
        """The symbol for a parameter: real or integer, with no other assumption."""
        return symbol(canonical_name(name), self.integers)

    def __str__(self) -> str:
        return self.text


def parse_hypotheses(text: str, parameters: Collection[str] = ()) -> Hypotheses:
    """Read hypotheses. Whether they can all hold is not decided here.

    `parameters` matters only for one that is called `e`, or is named like a function.
    """
    # A name can be used before it is said to be an integer, so the first pass only finds those.
    integers = _Reader(text, frozenset(), parameters).read().integers
    return _Reader(text, integers, parameters).read()


class _Reader(Parser):
    def __init__(self, text: str, integers: frozenset[str], parameters: Collection[str]) -> None:
        super().__init__(text, integers, parameters)
        self._typed = text.strip()
        self._relations: list[sp.Rel] = []
        self._found_integers: set[str] = set()
        self._names: set[str] = set()

    def _split(self, token: Token) -> list[Token]:
        return [token]  # This is where names are introduced, so each word is one.

    def _implies_product(self) -> bool:
        return self.peek().text not in _ADJECTIVES and super()._implies_product()

    def read(self) -> Hypotheses:
        while self.peek().kind != "end":
            self._clause()
            if self.peek().text == "or":
                self.fail("hypotheses cannot use 'or'; state each case by itself")
            if self.peek().kind != "end":
                self.expect(",", ";", "and", "&")
                self.take("and")
        relations = tuple(dict.fromkeys(self._relations))
        integers, names = frozenset(self._found_integers), frozenset(self._names)
        return Hypotheses(relations, integers, self._typed, names)

    def _side(self) -> sp.Expr:
        value = self.formula()
        self._relations += self.provisos(value)
        self._names |= {str(free) for free in value.free_symbols}
        return value

    def _clause(self) -> None:
        if self.peek().text in _ADJECTIVES:  # "integer n >= 1"
            words = self._adjectives()
            subjects = [self._side()]
            self._describe(subjects, words)
            self._chain(subjects)
            return
        subjects = [self._side()]
        while self.take(",", "and"):
            subjects.append(self._side())
        if self.take("in"):
            self._membership(subjects)
        elif self.peek().text in RELATIONS:
            last = self._chain(subjects)
            self._continue_list(subjects, last)
            if self.peek().text in _ADJECTIVES:  # "n >= 1 integer"
                self._describe(subjects, self._adjectives())
        else:
            if self.take("is", "are"):
                self.take("a", "an")
            self._describe(subjects, self._adjectives())
            self._chain(subjects)

    def _continue_list(self, left: list[sp.Expr], last: sp.Expr) -> None:
        """Refuse "0 < a, b < 1", which may or may not bound each of a and b on both sides."""
        following = [self.peek(ahead) for ahead in range(4)]
        if (
            left[0].is_number
            and last.is_Symbol
            and self.tokens[self.position - 2].text in ("<", "<=")
            and following[0].text == ","
            and following[1].kind == "name"
            and following[1].text != self.tokens[self.position - 1].text
            and following[2].text in ("<", "<=")
            and following[3].kind == "number"
        ):
            low, first, second, high = left[0], last, following[1].text, following[3].text
            below, above = self.tokens[self.position - 2].text, following[2].text
            self._ambiguous(
                f'"{low} {below} {first} {above} {high}, {low} {below} {second} {above} {high}"',
                f'"{low} {below} {first} and {second} {above} {high}"',
            )

    def _chain(self, left: list[sp.Expr]) -> sp.Expr:
        while self.peek().text in RELATIONS:
            kind, right = RELATIONS[self.advance().text], self._side()
            for side in left:
                self._relate(kind, side, right)
            left = [right]
        return left[0]

    def _relate(self, kind: type[sp.Rel], left: sp.Expr, right: sp.Expr) -> None:
        if left not in INFINITIES and right not in INFINITIES:
            self._relations.append(kind(left, right, evaluate=False))
        elif kind(*(side if side in INFINITIES else 0 for side in (left, right))) is not sp.true:
            self.fail("a parameter is a real number, so it is never infinite")

    def _membership(self, subjects: list[sp.Expr]) -> None:
        if self.peek().text in ("R", "Z"):
            self._describe(subjects, ["integer" if self.advance().text == "Z" else "real"])
            return
        opening, low = self.expect("(", "["), self._side()
        self.expect(",")
        high, closing = self._side(), self.expect(")", "]")
        for subject in subjects:
            self._relate(sp.Lt if opening == "(" else sp.Le, low, subject)
            self._relate(sp.Lt if closing == ")" else sp.Le, subject, high)

    def _adjectives(self) -> list[str]:
        words = []
        while self.peek().text in _ADJECTIVES:
            word = self.advance().text
            if word == "non":
                self.take("-")
                word += self.expect("negative", "positive", "zero")
            words.append(word)
        if not words:
            self.unexpected(f"a comparison or a word such as 'integer', {_EXAMPLE}")
        return words

    def _describe(self, subjects: list[sp.Expr], words: list[str]) -> None:
        for subject in subjects:
            for word in words:
                if word in _SIGNS:
                    self._relate(_SIGNS[word], subject, sp.S.Zero)
                elif not subject.is_Symbol:
                    self.fail(f"only a parameter can be declared {word}, and {subject} is not one")
                elif word in _INTEGER_WORDS:
                    self._found_integers.add(subject.name)
                elif word in _REMAINDERS:
                    self._found_integers.add(subject.name)
                    self._relate(sp.Eq, subject, 2 * sp.floor(subject / 2) + _REMAINDERS[word])
