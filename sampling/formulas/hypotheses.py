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
_PREFIXES = ("non", "strictly", "natural")
_ADJECTIVES = (*_SIGNS, *_INTEGER_WORDS, *_REMAINDERS, *_REAL_WORDS, *_PREFIXES)
_SETS = {
    **dict.fromkeys(["R", "Reals", "reals"], ("real",)),
    **dict.fromkeys(["Z", "Integers", "integers"], ("integer",)),
    **dict.fromkeys(["N", "Naturals", "naturals"], ("integer", "positive")),
    **dict.fromkeys(["N0", "N_0", "Naturals0"], ("integer", "nonnegative")),
}
_SEPARATORS = (",", ";", "and", "&")
_DIRECTIONS = {"<": 1, "<=": 1, ">": -1, ">=": -1}
#: What can follow the subject of a clause.
_PREDICATES = (*RELATIONS, *_ADJECTIVES, "in", "is", "are")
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

    def starts_factor(self, index: int) -> bool:
        return self.at(index).text not in _ADJECTIVES and super().starts_factor(index)

    def read(self) -> Hypotheses:
        self._clauses(until="")
        relations = tuple(dict.fromkeys(self._relations))
        integers, names = frozenset(self._found_integers), frozenset(self._names)
        return Hypotheses(relations, integers, self._typed, names)

    def _clauses(self, until: str) -> None:
        while self.peek().text != until:
            if self._opens_clauses():
                self.advance()
                with self._nested(between_bars=False):
                    self._clauses(until=")")
                self.advance()
            else:
                self._clause()
            if self.peek().text == "or":
                self.fail("hypotheses cannot use 'or'; state each case by itself")
            if self.peek().text != until:
                self.expect(*_SEPARATORS)
                self.take("and")

    def _opens_clauses(self) -> bool:
        """Whether a bracket holds whole clauses, as in "(a > 0) & (b > 0)"."""
        end = self.bracket_end(self.position)
        return (
            self.peek().text == "("
            and self.at(end).text in (*_SEPARATORS, "or", ")", "")
            and any(token.text in _PREDICATES for token in self.tokens[self.position : end])
        )

    def _side(self) -> sp.Expr:
        value = self.formula()
        self._relations += self.provisos(value)
        self._names |= {str(free) for free in value.free_symbols}
        return value

    def _clause(self) -> None:
        start = self.position
        if self.peek().text in _ADJECTIVES:  # "integer n >= 1"
            words = self._adjectives()
            subjects = [self._subject()]
            self._describe(subjects, words)
            self._chain(start, subjects)
            return
        subjects = [self._subject()]
        while self.take(",", "and"):
            subjects.append(self._subject())
        if len(subjects) > 1 and (numbers := [s for s in subjects if s.is_number]):
            self.fail(
                f"{numbers[0]} stands in a list of parameters; a decimal is written with a point, "
                "and each clause needs a comparison of its own"
            )
        if self.take("in"):
            self._membership(subjects)
        elif self._counts_up():
            self.advance()
            self._enumeration(subjects)
        elif self.peek().text in RELATIONS:
            sides = self._chain(start, subjects)
            self._continue_list(start, sides)
            if self.peek().text in _ADJECTIVES:
                self._describe_chain(start, sides)
        else:
            if self.take("is", "are"):
                self.take("a", "an")
            self._describe(subjects, self._adjectives())
            self._chain(start, subjects)

    def _subject(self) -> sp.Expr:
        first = self.position
        value = self._side()
        words = self.tokens[first : self.position]
        if len(words) > 1 and all(word.kind == "name" for word in words):  # "a b > 0"
            names = [word.text for word in words]
            if not any(self.is_function(index) for index in range(first, self.position)):
                self.ambiguous(f'"{", ".join(names)}"', f'"{"*".join(names)}"')
        return value

    def _chain(self, start: int, subjects: list[sp.Expr]) -> list[list[sp.Expr]]:
        """Read comparisons, and return what stands before, between and after them."""
        sides, previous = [subjects], ""
        while self.peek().text in RELATIONS:
            sign = self.advance().text
            first = self.position
            if self.span(first - 1, first + 1) == "<-" and not self.touches(first + 1):
                value = self.span(first + 1, self.factor_end(first))  # R assigns with <-
                left = self.span(start, first - 1)
                self.ambiguous(f'"{left} = {value}"', f'"{left} < -{value}"')
            if sign == previous == "!=":
                self.fail("a chain of != may or may not compare its ends; state each pair")
            right = self._side()
            if self.peek().text in _PREDICATES:
                self._refuse_missing_comma(start, first)
            for side in sides[-1]:
                self._relate(RELATIONS[sign], side, right)
            sides.append([right])
            previous = sign
        return sides

    def _refuse_missing_comma(self, start: int, first: int) -> None:
        """Refuse "a=1 b=2" and "a > 0 -1 < b", where one side may hold the start of a clause."""
        for index, sign in self.gaps(first, self.position):
            if any(word.kind == "name" for word in self.tokens[start:index]):
                before, after = self.span(start, index), self.span(index, self._clause_end(index))
                self.ambiguous(f'"{before}, {after}"', f'"{before}{sign}{after.lstrip("+-")}"')

    def _clause_end(self, index: int) -> int:
        while self.at(index).text not in (*_SEPARATORS, ")", ""):
            index = self.bracket_end(index)
        return index

    def _continue_list(self, start: int, sides: list[list[sp.Expr]]) -> None:
        """Read the "b" of "0 < a, b". In "0 < a, b < 1" it may belong to either clause."""
        here = self.position
        sign, (last,) = self.at(here - 2).text, sides[-1]
        if not last.is_Symbol or sign not in _DIRECTIONS:
            return
        end = here
        while self.at(end).text in (",", "and") and self._is_bare_name(end + 1):
            end += 2
        if end == here:
            return
        names = [token.text for token in self.tokens[here + 1 : end : 2]]
        following = self.at(end).text
        if following not in _PREDICATES:
            if len(sides[-2]) == 1:
                self._extend(sides[-2][0], sign, end)
            return
        is_complete = len(sides) > 2 and not names[1:]  # as "0 < a < b" is
        if (
            is_complete
            or not sides[0][0].is_number
            or self.peek().text != ","
            or last.name in names
        ):
            return
        stop = self._clause_end(end)
        head, tail = self.span(start, here - 1), self.span(end, stop)
        words = {token.text for token in self.tokens[end:stop]}
        if _DIRECTIONS.get(following) == _DIRECTIONS[sign] and last.name not in words:
            together = ", ".join(f"{head} {name} {tail}" for name in [last.name, *names])
        elif len(names) > 1:
            together = f"{head} {', '.join([last.name, *names[:-1]])}; {names[-1]} {tail}"
        elif words & {"integers", "reals", "numbers", "are"}:
            together = f"{head} {last}, {names[0]}; {last}, {names[0]} {tail}"
        else:
            return
        self.ambiguous(f'"{together}"', f'"{head} {last} and {", ".join(names)} {tail}"')

    def _is_bare_name(self, index: int) -> bool:
        token, following = self.at(index), self.at(index + 1).text
        alone = following in (*_SEPARATORS, *_PREDICATES, ")", "")
        return token.kind == "name" and token.text not in _PREDICATES and alone

    def _extend(self, bound: sp.Expr, sign: str, end: int) -> None:
        while self.position < end:
            self.advance()
            self._relate(RELATIONS[sign], bound, self._side())

    def _describe_chain(self, start: int, sides: list[list[sp.Expr]]) -> None:
        """The words of "n >= 1 integer" and "1 <= n <= 9 integer" are about n."""
        chain, words = self.span(start), self.position
        adjectives = self._adjectives()
        varying = [side for side in sides if not side[0].is_number] or sides
        if len(varying) > 1 and varying[-1][0].is_Symbol:
            one, other = (f'"{chain}, {varying[i][0]} {self.span(words)}"' for i in (0, -1))
            self.ambiguous(one, other)
        self._describe(varying[0], adjectives)

    def _relate(self, kind: type[sp.Rel], left: sp.Expr, right: sp.Expr) -> None:
        if left not in INFINITIES and right not in INFINITIES:
            self._relations.append(kind(left, right, evaluate=False))
        elif kind(*(side if side in INFINITIES else 0 for side in (left, right))) is not sp.true:
            self.fail("a parameter is a real number, so it is never infinite")

    def _membership(self, subjects: list[sp.Expr]) -> None:
        if self.peek().text in _SETS:
            self._named_set(subjects)
            return
        if self.take("{"):
            self._enumeration(subjects)
            self.expect("}")
            return
        opening, low = self.expect("(", "[", "]"), self._side()
        self.expect(",", ";")
        high, closing = self._side(), self.expect(")", "]", "[")
        for subject in subjects:
            self._relate(sp.Le if opening == "[" else sp.Lt, low, subject)
            self._relate(sp.Le if closing == "]" else sp.Lt, subject, high)

    def _named_set(self, subjects: list[sp.Expr]) -> None:
        name = self.advance().text
        words = list(_SETS[name])
        end = self.bracket_end(self.position + (self.peek().text == "^"))
        mark = self.span(self.position, end).strip("^(){}")
        if mark == "+" and name == "R":
            self.ambiguous(f'"{subjects[0]} > 0"', f'"{subjects[0]} >= 0"')
        if (name, mark) in (("N", "+"), ("N", "*"), ("Z", "+")):
            self.position = end
            words.append("positive")
        self._describe(subjects, words)

    def _counts_up(self) -> bool:
        """Whether "= 1, 2, ..." follows."""
        end = self.position + 1
        while self.at(end).kind == "number" or self.at(end).text in (",", "-"):
            end += 1
        return self.peek().text == "=" and self.at(end).text == "..."

    def _enumeration(self, subjects: list[sp.Expr]) -> None:
        """Consecutive integers: "1, 2, 3", "1, 2, ..." or "1, ..., n"."""
        listed = [self._side()]
        high: sp.Expr | None = None
        while high is None and self.take(","):
            if not self.take("..."):
                listed.append(self._side())
            elif self.peek().text == "," and self.peek(2).text in (*_SEPARATORS, "}", ""):
                self.advance()
                high = self._side()
            else:
                high = sp.oo
        low = listed[0]
        if not low.is_Integer or listed != [low + step for step in range(len(listed))]:
            self.fail("a set of values must be consecutive integers; state each case by itself")
        self._describe(subjects, ["integer"])
        for subject in subjects:
            self._relate(sp.Le, low, subject)
            self._relate(sp.Le, subject, listed[-1] if high is None else high)

    def _adjectives(self) -> list[str]:
        words: list[str] = []
        while self.peek().text in _ADJECTIVES:
            word = self.advance().text
            if word == "non":
                self.take("-")
                word += self.expect("negative", "positive", "zero")
            elif word == "strictly":
                word = self.expect("positive", "negative")
            words += _SETS["N"] if word == "natural" else [word]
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
