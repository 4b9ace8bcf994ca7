"""A recursive-descent parser for formulas and conditions.

From the loosest binding to the tightest: `or`, `and`, `not`, comparisons, sums, products (written
or implied), signs, powers, and then numbers, names, calls and brackets.
"""

from __future__ import annotations

import difflib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

import sympy as sp

from sampling.errors import BadInput
from sampling.formulas import ambiguity
from sampling.formulas.arithmetic import INFINITIES, MAX_DIGITS, TooLarge, apply
from sampling.formulas.cursor import CLOSING, KEYWORDS, Cursor
from sampling.formulas.functions import CONSTANTS, FUNCTIONS, GREEK, domain, visible_domain
from sampling.formulas.tokens import canonical_name

MAX_DEPTH = 24
RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "==": sp.Eq, "=": sp.Eq, "!=": sp.Ne}


class Parser(Cursor):
    """Builds what it reads. The parameters among `integers` get integer symbols."""

    def __init__(
        self, text: str, integers: Collection[str] = (), declared: Collection[str] = ()
    ) -> None:
        super().__init__(text, declared)
        self.integers = integers
        self._needs: list[sp.Rel] = []
        self._depth = 0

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

    def _product(self) -> sp.Basic:
        first = self.position
        value = self._signed()
        while True:
            if self.take("*"):
                value = self._build(sp.Mul, value, self._signed())
            elif self.take("/"):
                slash = self.position - 1
                divisor = self._signed()
                ambiguity.after_divisor(self, first, slash)
                value = self._build(sp.Mul, value, self._build(sp.Pow, divisor, sp.S.NegativeOne))
            elif isinstance(value, sp.Expr) and self.starts_factor(self.position):
                value = self._build(sp.Mul, value, self._power())
            else:
                return value

    def _signed(self) -> sp.Basic:
        signs = []
        while self.peek().text in ("+", "-"):
            signs.append(self.advance().text)
        value = self._power()
        return -self._number(value) if signs.count("-") % 2 else value

    def _power(self) -> sp.Basic:
        first = self.position
        base = self._atom()
        if self.take("!"):
            base = self._build(sp.gamma, self._number(base) + 1)
        sign = self.position
        if not self.take("^", "**"):
            return base
        with self._nested(between_bars=self._between_bars):
            exponent = self._signed()
        ambiguity.after_exponent(self, self._number(base), first, sign)
        if base is sp.E:
            return self._build(sp.exp, exponent)
        return self._build(sp.Pow, base, exponent)

    def _atom(self) -> sp.Basic:
        token = self.peek()
        if token.kind == "number":
            self.advance()
            ambiguity.after_number(self)
            return self._literal(token.text)
        if token.text in CLOSING or token.text == "|":
            bars = self.advance().text == "|"
            with self._nested(between_bars=bars):
                value = self.formula() if bars else self._condition()
            self.expect("|" if bars else CLOSING[token.text])
            return self._build(sp.Abs, value) if bars else value
        if token.text != "√" and (token.kind != "name" or token.text in KEYWORDS):
            self.unexpected("a number, a name or a bracket")
        if self.is_function(self.position):
            ambiguity.before_call(self)
            with self._nested(between_bars=self._between_bars):
                return self._call()
        return self._name(canonical_name(self.advance().text))

    def _literal(self, text: str) -> sp.Expr:
        digits, _, exponent = text.lower().partition("e")
        if len(digits) + abs(int(exponent or 0)) > MAX_DIGITS:
            self.fail(str(TooLarge()))
        return sp.Rational(text.replace("_", ""))

    def _name(self, name: str) -> sp.Basic:
        if name not in self.declared:
            if name in ("e", "E"):
                ambiguity.after_e(self)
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
        if self.peek().text in CLOSING:
            closing = CLOSING[self.advance().text]
            outer, self._between_bars = self._between_bars, False
            arguments = [self.formula()]
            while self.take(","):
                arguments.append(self.formula())
            self.expect(closing)
            self._between_bars = outer
        else:
            if self.peek().kind not in ("name", "number") and self.peek().text != "|":
                self.fail(f"{name} needs brackets round its argument, as in {name}(x)")
            first = self.position
            arguments = [self._number(self._atom())]
            ambiguity.after_bare_argument(self, name, first, arguments[0])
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
