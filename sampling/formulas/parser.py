"""A recursive-descent parser for formulas and conditions.

From the loosest binding to the tightest: `or`, `and`, `not`, comparisons, sums, products (written
or implied), signs, powers, and then numbers, names, calls and brackets.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import NoReturn

import sympy as sp

from sampling.errors import BadInput
from sampling.formulas.arithmetic import INFINITIES, MAX_DIGITS, TooLarge, apply
from sampling.formulas.functions import CONSTANTS, FUNCTIONS, GREEK, domain, visible_domain
from sampling.formulas.tokens import Token, canonical_name, normalise, tokenize

MAX_DEPTH = 24
RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "==": sp.Eq, "=": sp.Eq, "!=": sp.Ne}
_KEYWORDS = frozenset({"and", "or", "not", "in", "is", "are", "if", "else", "for"})
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_GREEK_LETTER = re.compile("[α-ω]")


class Parser:
    """A cursor over one text. `declared` names are parameters, whatever else they could mean."""

    def __init__(
        self, text: str, integers: Collection[str] = (), declared: Collection[str] = ()
    ) -> None:
        self.text = normalise(text)
        self.integers = integers
        self.declared = {canonical_name(name) for name in declared}
        self.tokens = [part for token in tokenize(self.text) for part in self._split(token)]
        self.position = 0
        self._needs: list[sp.Rel] = []
        self._depth = 0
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
        return [Token("name", c, token.start + i, token.start + i + 1) for i, c in enumerate(word)]

    # The cursor

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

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
            self.fail(f"unexpected {self.peek().text!r} after {self._since(0)!r}")

    def fail(self, problem: str) -> NoReturn:
        shown = self.text if len(self.text) <= 80 else self.text[:77] + "..."
        raise BadInput(f"cannot read {shown!r}: {problem}") from None

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.peek()
        found = "the text ends" if token.kind == "end" else f"found {token.text!r}"
        self.fail(f"expected {wanted}, but {found}")

    def _since(self, start: int) -> str:
        return self.text[start : self.peek().start].strip()

    @contextmanager
    def _nested(self, *, between_bars: bool) -> Iterator[None]:
        if self._depth >= MAX_DEPTH:
            self.fail(f"it is nested more than {MAX_DEPTH} deep")
        outer, self._between_bars = self._between_bars, between_bars
        self._depth += 1
        yield
        self._depth -= 1
        self._between_bars = outer

    # Building

    def _build(self, operation: Callable[..., sp.Expr], *arguments: sp.Basic) -> sp.Expr:
        for argument in arguments:
            if self._number(argument) in INFINITIES:
                self.fail("infinity can be an end of a range, but not a part of a formula")
        try:
            value = apply(operation, *arguments)
        except TooLarge as error:
            self.fail(str(error))
        except BadInput:
            value = sp.nan
        needs = domain(operation, *arguments) if value is not sp.nan else []
        if value is sp.nan or value in INFINITIES or any(self._never(need) for need in needs):
            if operation is sp.Pow and arguments == (0, -1):
                self.fail("it divides by zero")
            self.fail(f"{operation(*arguments, evaluate=False)} is not a real number")
        self._needs += needs
        return value

    @staticmethod
    def _never(need: sp.Rel) -> bool:
        return not need.free_symbols and need.func(*need.args) is sp.false

    def _number(self, value: sp.Basic) -> sp.Expr:
        if not isinstance(value, sp.Expr):
            self.fail("a condition is not a number; for cases, write Piecewise((a, x < 0), ...)")
        return value

    def _truth(self, value: sp.Basic) -> sp.Basic:
        if isinstance(value, sp.Expr):
            self.fail(f"expected a condition such as x < 1, but found {value}")
        return value

    def provisos(self, *formulas: sp.Expr) -> tuple[sp.Rel, ...]:
        """What the text read since the last call needs, but the formulas no longer show.

        SymPy turns sqrt(a)**2 into a, and so forgets that a must not be negative.
        """
        needs, self._needs = self._needs, []
        visible = set().union(*map(visible_domain, formulas))
        return tuple(need for need in dict.fromkeys(needs) if need not in visible)

    # Conditions

    def _condition(self) -> sp.Basic:
        value = self._conjunction()
        while not isinstance(value, sp.Expr) and self.take("or", "|"):
            value = sp.Or(value, self._truth(self._conjunction()))
        return value

    def _conjunction(self) -> sp.Basic:
        value = self._comparison()
        while self.take("and", "&"):
            value = sp.And(self._truth(value), self._truth(self._comparison()))
        return value

    def _comparison(self) -> sp.Basic:
        if self.take("not", "~"):
            with self._nested(between_bars=False):
                return sp.Not(self._truth(self._comparison()))
        left = self._sum()
        links = []
        while self.peek().text in RELATIONS:
            relation, right = RELATIONS[self.advance().text], self.formula()
            links.append(relation(self._number(left), right))
            left = right
        return sp.And(*links) if links else left

    # Formulas

    def formula(self) -> sp.Expr:
        return self._number(self._sum())

    def _sum(self) -> sp.Basic:
        terms = [self._product()]
        while self.peek().text in ("+", "-"):
            minus = self.advance().text == "-"
            term = self._number(self._product())
            terms.append(-term if minus else term)
        return terms[0] if len(terms) == 1 else self._build(sp.Add, *terms)

    def _implies_product(self) -> bool:
        token = self.peek()
        if token.kind == "name":
            return token.text not in _KEYWORDS
        return token.text in ("(", "[", "{", "√") or (token.text == "|" and not self._between_bars)

    def _product(self) -> sp.Basic:
        start = self.peek().start
        value = self._signed()
        while True:
            if self.take("*"):
                value = self._build(sp.Mul, value, self._signed())
            elif self.peek().text == "/":
                top = self._since(start)
                self.advance()
                below = self.peek().start
                divisor = self._signed()
                if self._implies_product():
                    bottom, rest = self._since(below), self._implied_factors()
                    self._ambiguous(f"({top}/{bottom})*{rest}", f"{top}/({bottom}*{rest})")
                value = self._build(sp.Mul, value, self._build(sp.Pow, divisor, sp.S.NegativeOne))
            elif isinstance(value, sp.Expr) and self._implies_product():
                value = self._build(sp.Mul, value, self._power())
            else:
                return value

    def _implied_factors(self) -> str:
        start = self.peek().start
        while self._implies_product():
            self._power()
        return self._since(start)

    def _ambiguous(self, one: str, other: str) -> NoReturn:
        self.fail(f"it is ambiguous: write {one} or {other}")

    def _signed(self) -> sp.Basic:
        signs = []
        while self.peek().text in ("+", "-"):
            signs.append(self.advance().text)
        value = self._power()
        return -self._number(value) if signs.count("-") % 2 else value

    def _power(self) -> sp.Basic:
        start = self.peek().start
        base = self._atom()
        if self.take("!"):
            base = self._build(sp.gamma, self._number(base) + 1)
        if self.peek().text not in ("^", "**"):
            return base
        base_text = self._since(start)
        caret = self.advance().text == "^"
        first = self.peek()
        with self._nested(between_bars=self._between_bars):
            exponent = self._signed()
        if first.text not in _CLOSING:
            self._check_exponent_end(self._number(base), base_text, first, caret)
        if base is sp.E:
            return self._build(sp.exp, exponent)
        return self._build(sp.Pow, base, exponent)

    def _check_exponent_end(self, base: sp.Expr, base_text: str, first: Token, caret: bool) -> None:
        """Refuse e^-x/2, x^1/2 and e^2x. Everybody agrees on x^2/2, x^2(1-x) and Python's **."""
        exponent = self._since(first.start)
        following = self.peek()
        negative = first.text == "-"
        if caret and following.text == "/" and (negative or exponent == "1"):
            self.advance()
            self._signed()
            rest = self._since(following.start)
        elif (
            following.kind == "name"
            and self._implies_product()
            and not self._is_function(following)
            and following.text != "e"
            and (negative or base.is_number)
        ):
            rest = "*" + self._implied_factors()
        else:
            return
        self._ambiguous(f"({base_text}^({exponent})){rest}", f"{base_text}^({exponent}{rest})")

    def _atom(self) -> sp.Basic:
        token = self.peek()
        if token.kind == "number":
            return self._literal(self.advance().text)
        if token.text in _CLOSING or token.text == "|":
            bars = self.advance().text == "|"
            with self._nested(between_bars=bars):
                value = self.formula() if bars else self._condition()
            self.expect("|" if bars else _CLOSING[token.text])
            return self._build(sp.Abs, value) if bars else value
        if token.text != "√" and (token.kind != "name" or token.text in _KEYWORDS):
            self.unexpected("a number, a name or a bracket")
        if self._is_function(token):
            with self._nested(between_bars=self._between_bars):
                return self._call()
        return self._name(canonical_name(self.advance().text))

    def _literal(self, text: str) -> sp.Expr:
        digits, _, exponent = text.lower().partition("e")
        if len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
            self.fail(str(TooLarge()))
        return sp.Rational(text.replace("_", ""))

    def _is_function(self, token: Token) -> bool:
        if token.text in ("beta", "gamma", "Beta", "Gamma", "Γ", "power", *self.declared):
            return token.text in FUNCTIONS and self.peek(1).text == "("
        return token.text in FUNCTIONS or token.text in ("Piecewise", "Eq", "Ne")

    def _name(self, name: str) -> sp.Basic:
        if name not in self.declared:
            if name in CONSTANTS:
                return CONSTANTS[name]
            if name in ("True", "False"):
                return sp.true if name == "True" else sp.false
            if name.lower() in ("nan", "zoo"):
                self.fail(f"{name} is not a real number")
            if self.peek().text == "(" and len(name) > 1 and name not in GREEK:
                near = difflib.get_close_matches(name.lower(), FUNCTIONS, n=1)
                hint = f"did you mean {near[0]}?" if near else f"for a product, write {name}*(...)"
                self.fail(f"there is no function {name}; {hint}")
        return symbol(name, self.integers)

    def _call(self) -> sp.Basic:
        name = self.advance().text
        if name == "Piecewise":
            return self._piecewise()
        if name in ("Eq", "Ne"):
            return (sp.Eq if name == "Eq" else sp.Ne)(*self._arguments(name, 2, 2))
        least, most, function = FUNCTIONS[name]
        power = sp.S.One
        if self.take("^", "**"):  # sin^2(x)
            power = self._number(self._atom())
            if not (power.is_Integer and power > 0):
                self.fail(f"write the power after the brackets, as in {name}(x)^2")
        arguments = self._arguments(name, least, most)
        return self._build(sp.Pow, function(self._build, *arguments), power)

    def _arguments(self, name: str, least: int, most: int) -> list[sp.Expr]:
        if self.peek().text in _CLOSING:
            closing = _CLOSING[self.advance().text]
            outer, self._between_bars = self._between_bars, False
            arguments = [self.formula()]
            while self.take(","):
                arguments.append(self.formula())
            self.expect(closing)
            self._between_bars = outer
        else:  # `ln x` is clear; `sin 2x` and `ln x^2` are not.
            brackets = f"{name} needs brackets round its argument, as in {name}(x)"
            if self.peek().kind not in ("name", "number") and self.peek().text != "|":
                self.fail(brackets)
            arguments = [self._number(self._atom())]
            runs_on = self._implies_product() and not self._is_function(self.peek())
            if runs_on or self.peek().text in ("^", "**"):
                self.fail(brackets)
        if not least <= len(arguments) <= most:
            wanted = f"{least} to {most} arguments" if least < most else f"{least} argument"
            self.fail(f"{name} takes {wanted}{'s' * (least == most > 1)}, not {len(arguments)}")
        return arguments

    def _piecewise(self) -> sp.Expr:
        self.expect("(")
        cases: list[tuple[sp.Expr, sp.Basic]] = []
        with self._nested(between_bars=False):
            while not cases or (self.take(",") and self.peek().text != ")"):
                self.expect("(")
                value = self._build(sp.Add, self.formula())
                self.expect(",")
                cases.append((value, self._truth(self._condition())))
                self.expect(")")
        self.expect(")")
        value = sp.Piecewise(*cases)
        if value is sp.nan:
            self.fail("no case of the Piecewise ever applies")
        return value


def symbol(name: str, integers: Collection[str]) -> sp.Symbol:
    """A symbol assumes no more than this: anything else is a hypothesis, for the kernel to use."""
    return sp.Symbol(name, integer=True) if name in integers else sp.Symbol(name, real=True)
