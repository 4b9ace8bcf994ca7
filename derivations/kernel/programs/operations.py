"""What each operation of a Program means: a comparison, a formula, a definition, or `floor`."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction

import sympy as sp

from derivations.kernel.core.claims import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
)
from sampling.program.nodes import Apply, Choose, Constant, Expression, Name, Number

#: The signs of a − b for which each comparison is true.
COMPARISONS = {
    "lt": NEGATIVE, "le": NONPOSITIVE, "gt": POSITIVE, "ge": NONNEGATIVE, "eq": ZERO, "ne": NONZERO,
}  # fmt: skip

#: The operations that are one formula. They count as failing where the formula is undefined.
FORMULAS: dict[str, Callable[..., sp.Expr]] = {
    "add": sp.Add, "sub": operator.sub, "mul": sp.Mul, "div": operator.truediv,
    "pow": operator.pow, "neg": operator.neg,
    "sqrt": sp.sqrt, "hypot": lambda a, b: sp.sqrt(a**2 + b**2),
    "exp": sp.exp, "expm1": lambda a: sp.exp(a) - 1,
    "log": sp.log, "log1p": lambda a: sp.log(1 + a),
    "log2": lambda a: sp.log(a) / sp.log(2), "log10": lambda a: sp.log(a) / sp.log(10),
    "sin": sp.sin, "cos": sp.cos, "tan": sp.tan, "asin": sp.asin, "acos": sp.acos, "atan": sp.atan,
    "sinh": lambda a: (sp.exp(a) - sp.exp(-a)) / 2,
    "cosh": lambda a: (sp.exp(a) + sp.exp(-a)) / 2,
    "tanh": lambda a: (sp.exp(2 * a) - 1) / (sp.exp(2 * a) + 1),
    "asinh": lambda a: sp.log(a + sp.sqrt(a**2 + 1)),
    "acosh": lambda a: sp.log(a + sp.sqrt(a**2 - 1)),
    "atanh": lambda a: (sp.log(1 + a) - sp.log(1 - a)) / 2,
    "gamma": sp.gamma, "lgamma": lambda a: sp.log(sp.gamma(a)), "erf": sp.erf, "erfc": sp.erfc,
}  # fmt: skip


def _op(operation: str, *arguments: Expression | int) -> Apply:
    parts = (Number(Fraction(part)) if isinstance(part, int) else part for part in arguments)
    return Apply(operation, tuple(parts))


def _definitions() -> dict[str, Expression]:
    a, b, pi, half = Name("a"), Name("b"), Constant("pi"), _op("div", 1, 2)
    negative = _op("lt", a, 0)
    nearest = _op("floor", _op("add", a, half))
    is_tie = _op("eq", _op("sub", nearest, a), half)
    slope = _op("atan", _op("div", a, b))
    obtuse = Choose(_op("eq", b, 0), _op("div", pi, 2), _op("sub", pi, _op("abs", slope)))
    return {
        "not": _op("eq", a, 0),
        "min": Choose(_op("le", a, b), a, b),
        "max": Choose(_op("ge", a, b), a, b),
        "abs": Choose(negative, _op("neg", a), a),
        "sign": _op("sub", _op("gt", a, 0), negative),
        # The sign of a float zero is not a fact about real numbers, so b = 0 is made to fail.
        "copysign": _op("div", _op("abs", a), _op("sign", b)),
        "cbrt": _op("mul", _op("sign", a), _op("pow", _op("abs", a), _op("div", 1, 3))),
        "floordiv": _op("floor", _op("div", a, b)),
        "mod": _op("sub", a, _op("mul", b, _op("floordiv", a, b))),
        "ceil": _op("neg", _op("floor", _op("neg", a))),
        "trunc": Choose(negative, _op("ceil", a), _op("floor", a)),
        "round": Choose(is_tie, _op("sub", nearest, _op("mod", nearest, 2)), nearest),
        "atan2": Choose(_op("gt", b, 0), slope, _op("copysign", obtuse, a)),
    }


#: The other operations on a and b, in terms of comparisons, formulas and `floor`.
DEFINITIONS = _definitions()
