"""The constants and functions that a formula may use, and where each is defined."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

CONSTANTS: dict[str, sp.Expr] = {
    **dict.fromkeys(["e", "E"], sp.E),
    **dict.fromkeys(["pi", "π", "Pi"], sp.pi),
    **dict.fromkeys(["inf", "Inf", "infinity", "Infinity", "oo", "∞"], sp.oo),
}

#: Names that stand for parameters even before a bracket, as in `lam(1 - x)`.
GREEK = frozenset(
    {"alpha", "delta", "epsilon", "eta", "theta", "kappa", "lam", "mu", "nu", "xi", "rho"}
    | {"sigma", "tau", "phi", "omega"}
)

#: Builds one operation and notes where it is defined.
Build = Callable[..., sp.Expr]


def _quotient(build: Build, top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    return build(sp.Mul, top, build(sp.Pow, bottom, sp.S.NegativeOne))


def _beta(build: Build, a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return _quotient(build, build(sp.gamma, a) * build(sp.gamma, b), build(sp.gamma, a + b))


def _binomial(build: Build, n: sp.Expr, k: sp.Expr) -> sp.Expr:
    bottom = build(sp.gamma, k + 1) * build(sp.gamma, n - k + 1)
    return _quotient(build, build(sp.gamma, n + 1), bottom)


def _log(build: Build, value: sp.Expr, base: sp.Expr = sp.E) -> sp.Expr:
    return _quotient(build, build(sp.log, value), build(sp.log, base))


def _plain(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    return lambda build, *arguments: build(function, *arguments)


_TRIGONOMETRIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_ONE_ARGUMENT: dict[str, Callable[..., sp.Expr]] = {
    **{name: _plain(getattr(sp, name)) for name in _TRIGONOMETRIC},
    **{
        prefix + name: _plain(getattr(sp, "a" + name))
        for name in _TRIGONOMETRIC
        for prefix in ("a", "arc")
    },
    **{name: _plain(getattr(sp, name)) for name in ("exp", "erf", "erfc", "sign", "floor")},
    **dict.fromkeys(["abs", "Abs", "fabs"], _plain(sp.Abs)),
    **dict.fromkeys(["ceil", "ceiling"], _plain(sp.ceiling)),
    **dict.fromkeys(["gamma", "Gamma", "Γ"], _plain(sp.gamma)),
    **dict.fromkeys(["sqrt", "√"], lambda build, x: build(sp.Pow, x, sp.S.Half)),
    **dict.fromkeys(["lgamma", "gammaln", "loggamma"], _plain(sp.loggamma)),
    "ln": _log,
    "log2": lambda build, x: _log(build, x, sp.Integer(2)),
    "log10": lambda build, x: _log(build, x, sp.Integer(10)),
    "log1p": lambda build, x: _log(build, 1 + x),
    "expm1": lambda build, x: build(sp.exp, x) - 1,
    "cbrt": lambda build, x: sp.sign(x) * build(sp.Pow, sp.Abs(x), sp.Rational(1, 3)),
    "factorial": lambda build, n: build(sp.gamma, n + 1),
    "cot": lambda build, x: _quotient(build, build(sp.cos, x), build(sp.sin, x)),
    "sec": lambda build, x: _quotient(build, sp.S.One, build(sp.cos, x)),
    "csc": lambda build, x: _quotient(build, sp.S.One, build(sp.sin, x)),
    "sech": lambda build, x: _quotient(build, sp.S.One, build(sp.cosh, x)),
}

#: Each function's least and greatest number of arguments, and how it is built.
FUNCTIONS: dict[str, tuple[int, int, Callable[..., sp.Expr]]] = {
    **{name: (1, 1, function) for name, function in _ONE_ARGUMENT.items()},
    "log": (1, 2, _log),
    **dict.fromkeys(["pow", "power"], (2, 2, _plain(sp.Pow))),
    "beta": (2, 2, _beta),
    "Beta": (2, 2, _beta),
    "binomial": (2, 2, _binomial),
    "comb": (2, 2, _binomial),
    **dict.fromkeys(["min", "Min", "minimum"], (2, 8, _plain(sp.Min))),
    **dict.fromkeys(["max", "Max", "maximum"], (2, 8, _plain(sp.Max))),
}


# SymPy splits sqrt(2*x) into sqrt(2)*sqrt(x). So that both spellings give the same conditions,
# these two leave out the factors that cannot matter.


def _not_negative(value: sp.Expr) -> list[tuple[type[sp.Rel], sp.Expr, int]]:
    factors = [
        factor
        for factor in sp.Mul.make_args(value)
        if not (factor.is_nonnegative or isinstance(factor, sp.exp))
        and not (factor.is_Pow and not factor.exp.is_integer)
    ]
    return [(sp.Ge, sp.Mul(*factors), 0)]


def _not_zero(value: sp.Expr) -> list[tuple[type[sp.Rel], sp.Expr, int]]:
    if value.is_Mul:
        return [need for factor in value.args for need in _not_zero(factor)]
    if value.is_Pow:
        return _not_zero(value.base)
    return [] if isinstance(value, sp.exp | sp.gamma) else [(sp.Ne, value, 0)]


def domain(operation: Callable[..., sp.Expr], *arguments: sp.Expr) -> list[sp.Rel]:
    """Conditions under which one operation is a real number, where that is in doubt."""
    x = arguments[0]
    needs: list[tuple[type[sp.Rel], sp.Expr, int]] = []
    if operation is sp.Pow:
        exponent = arguments[1]
        if not exponent.is_integer:
            needs += _not_negative(x)
        if exponent.is_negative:
            needs += _not_zero(x)
    elif operation in (sp.log, sp.loggamma, sp.gamma):
        needs = _not_negative(x) + _not_zero(x) if not x.is_number else []
    elif operation in (sp.asin, sp.acos, sp.atanh):
        needs = [(sp.Ge, x, -1), (sp.Le, x, 1)]
    elif operation is sp.acosh:
        needs = [(sp.Ge, x, 1)]
    return [kind(a, b, evaluate=False) for kind, a, b in needs if kind(a, b) is not sp.true]


def visible_domain(formula: sp.Expr) -> set[sp.Rel]:
    """The conditions that can still be read off a formula after SymPy has simplified it."""
    parts = formula.atoms(sp.Pow, sp.Function)
    return {condition for part in parts for condition in domain(part.func, *part.args)}
