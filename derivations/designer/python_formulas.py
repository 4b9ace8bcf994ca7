"""Formulas as Python, in forms that keep their digits and do not overflow without need.

Text is made only from a SymPy tree, whose every node is of a kind listed here and whose symbols are
identifiers. So nothing that a user types can become code.
"""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from derivations.kernel.core.claims import Rejected, symbols_of
from derivations.kernel.core.theorem import Context
from derivations.prover.search import MODERATE, strict_sign

log1p, expm1, lgamma, clamp_above, clamp_below = map(
    sp.Function, ("log1p", "expm1", "lgamma", "min", "max")
)
_FUNCTIONS = {
    *("exp", "log", "log1p", "expm1", "erf", "erfc", "gamma", "lgamma"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "asinh"),
}
_BUILT_IN = {"Abs": "abs", "min": "min", "max": "max"}
_ARITHMETIC = (sp.Add, sp.Mul, sp.Pow, sp.Symbol, sp.Rational)
_STRUCTURE = (*_ARITHMETIC, sp.Piecewise, sp.Tuple, sp.Rel, sp.And)
#: A power beyond this is taken through its logarithm.
HIGHEST_POWER = 12


class Writer(StrPrinter):
    """Writes one file's formulas, and keeps track of the names that the file uses."""

    def __init__(self, parameters: Iterable[sp.Symbol]) -> None:
        super().__init__()
        self.parameters = [parameter.name for parameter in parameters]
        self.imported: dict[str, str] = {}
        #: Symbols that stand for a piece of text, which SymPy must not multiply out.
        self.texts: dict[sp.Symbol, str] = {}

    def name(self, wish: str) -> str:
        """A name that no parameter has."""
        while wish in self.parameters:
            wish += "_"
        return wish

    def variable(self, wish: str) -> sp.Symbol:
        return sp.Symbol(self.name(wish), real=True)

    def library(self, name: str) -> str:
        return self.imported.setdefault(name, self.name(name))

    def imports(self) -> list[str]:
        names = (n if n == own else f"{n} as {own}" for n, own in sorted(self.imported.items()))
        return [f"from math import {', '.join(names)}", ""] if self.imported else []

    def __call__(self, expr: sp.Basic) -> str:
        for node in sp.preorder_traversal(expr):
            known = type(node).__name__ in _FUNCTIONS | _BUILT_IN.keys() | {"cot"}
            if not (known or isinstance(node, _STRUCTURE) or node in (sp.pi, sp.E, sp.true)):
                raise Rejected(f"the sampler language has no way to write {node}")
        return str(self.doprint(expr))

    def bare(self, expr: sp.Basic) -> str:
        """For a place where brackets of its own would be idle."""
        text = str(self._print(expr))
        bracketed = isinstance(expr, sp.Piecewise) or (expr in self.texts and text[0] == "(")
        return text[1:-1] if bracketed else text

    def _print_Add(self, total: sp.Add, order: str | None = None) -> str:
        last = [t for t in total.args if (-t).is_Symbol and str(-t).startswith("log_")]
        if last:
            return f"{self._print(total - last[0])} - {-last[0]}"
        return str(super()._print_Add(total, order))

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return self.texts.get(symbol, symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Pi(self, _: sp.Expr) -> str:
        return self.library("pi")

    def _print_Exp1(self, _: sp.Expr) -> str:
        return self.library("e")

    def _print_Rational(self, number: sp.Rational) -> str:
        decimal = Decimal(number.p) / number.q
        if number.q > 1000 and sp.Rational(str(decimal)) == number:
            return str(decimal).lower()
        return f"{number.p}/{number.q}" if number.q > 1 else str(number.p)

    def _print_Function(self, call: sp.Expr) -> str:
        name, arguments = type(call).__name__, ", ".join(map(self.bare, call.args))
        if name == "cot":
            return f"(1/{self.library('tan')}({arguments}))"
        if _BUILT_IN.get(name) in self.parameters:
            raise Rejected(f"the parameter {_BUILT_IN[name]} hides Python's function of that name")
        return f"{_BUILT_IN.get(name) or self.library(name)}({arguments})"

    def _print_Pow(self, power: sp.Expr, rational: bool = False) -> str:
        if power.exp in (sp.S.Half, -sp.S.Half):
            return "1/" * bool(power.exp < 0) + f"{self.library('sqrt')}({self.bare(power.base)})"
        return str(super()._print_Pow(power, rational=True))

    def _print_Piecewise(self, cases: sp.Piecewise) -> str:
        *others, (last, _) = cases.args
        chosen = "".join(f"{self._print(v)} if {self._print(test)} else " for v, test in others)
        return f"({chosen}{self._print(last)})"

    def _print_And(self, tests: sp.And) -> str:
        return str(self.stringify(list(sp.ordered(tests.args)), " and ", PRECEDENCE["And"]))

    def _print_Relational(self, test: sp.Rel) -> str:
        return f"{self._print(test.lhs)} {test.rel_op} {self._print(test.rhs)}"


def steady(expr: sp.Expr, rest: dict[sp.Expr, sp.Expr] | None = None) -> sp.Expr:
    """The formula with `log1p`, `expm1` and `lgamma` where they help. `rest` maps 1 − u to u."""
    rest = rest or {}

    def logarithm(value: sp.Expr) -> sp.Expr:
        if value in rest:
            return log1p(-rest[value])
        if isinstance(value, sp.gamma):
            return lgamma(walk(value.args[0]))
        if value.is_Add and sp.S.One in value.args and symbols_of(value):
            whole = walk(value)
            return log1p(walk(value - 1)) if whole.is_Add else sp.log(whole)
        return sp.log(walk(value))

    def difference(first: sp.Expr, second: sp.Expr) -> sp.Expr | None:
        """first + second, if it is a multiple of a power less 1."""
        base, exponent = (-first / second).as_base_exp()
        is_power = not exponent.is_Integer and symbols_of(first) > symbols_of(second)
        if not is_power or base.is_Mul or (-first / second).as_coeff_Mul()[0] != 1:
            return None
        return -walk(second) * expm1(walk(exponent) * logarithm(base))

    def walk(part: sp.Expr) -> sp.Expr:
        if isinstance(part, sp.log):
            return logarithm(part.args[0])
        if part.is_Add and len(part.args) == 2:
            for pair in (part.args, part.args[::-1]):
                if (found := difference(*pair)) is not None:
                    return found
        return part.func(*map(walk, part.args)) if part.args else part

    return walk(expr)


def separated(here: Context, product: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """A product as (a, b) with product = exp(a) · b, where a takes the factors that may be huge."""
    exponent, rest = sp.S.Zero, sp.S.One
    for factor in sp.Mul.make_args(product):
        base, power = factor.as_base_exp()
        if factor.is_Rational and factor.is_positive and not 1e-100 < factor < 1e100:
            base, power = sp.Integer(10), sp.Integer(len(str(factor.p)) - len(str(factor.q)))
            exponent, rest = exponent + power * sp.log(base), rest * factor / base**power
        elif base == sp.E or isinstance(base, sp.gamma) or not power.is_Rational:
            exponent += power * sp.log(base)
        elif abs(power) > HIGHEST_POWER and (side := strict_sign(here, base, MODERATE)):
            exponent, rest = exponent + power * sp.log(side * base), rest * sp.S(side) ** power
        else:
            rest *= factor
    return exponent, rest


def product(here: Context, expr: sp.Expr, less: sp.Expr = sp.S.Zero) -> sp.Expr:
    """expr · exp(−less), with one call of `exp` for all that could overflow."""
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((product(here, value, less), test) for value, test in expr.args))
    exponent, rest = separated(here, expr)
    if not symbols_of(expr) and less == 0 and abs(exponent) < 100:
        return expr
    power = sp.exp(steady(exponent) - less, evaluate=False) if exponent != less else sp.S.One
    return steady(rest) * power


def logarithm(here: Context, expr: sp.Expr) -> sp.Expr:
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((logarithm(here, value), test) for value, test in expr.args))
    exponent, rest = separated(here, expr)
    for base, power in rest.as_powers_dict().items():
        if symbols_of(base) and strict_sign(here, base, MODERATE) == 1:
            exponent, rest = exponent + power * sp.log(base), rest / base**power
    return steady(exponent + sp.log(rest))
