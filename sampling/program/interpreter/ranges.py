"""Closed bounds on numbers. They settle a few tests, and show that most operations cannot fail."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from sampling.program.interpreter.values import Bound, Num
from sampling.program.terms import COMPARISONS

ZERO, ONE = Fraction(0), Fraction(1)
ANY = -math.inf, math.inf
#: Where each operation fails: an operand's position, a comparison, and an integer.
Fault = tuple[int, str, int]
_FAULTS: dict[str, list[Fault]] = {
    **{name: [(1, "eq", 0)] for name in ("div", "floordiv", "mod")},
    **{name: [(0, "le", 0)] for name in ("log", "log2", "log10", "gamma", "lgamma", "pow")},
    **{name: [(0, "lt", -1), (0, "gt", 1)] for name in ("asin", "acos")},
    "sqrt": [(0, "lt", 0)],
    "log1p": [(0, "le", -1)],
    "acosh": [(0, "lt", 1)],
    "atanh": [(0, "le", -1), (0, "ge", 1)],
}


def of_law(law: str) -> tuple[Bound, Bound]:
    if law in ("uniform", "beta"):
        return ZERO, ONE
    return (ZERO, math.inf) if law in ("expon", "gamma", "chi2") else ANY


def compared(comparison: str, a: Num, b: Num) -> bool | None:
    """The outcome, if the bounds settle it."""
    return _compared(comparison, a.low, a.high, b.low, b.high)


def faults(operation: str, operands: Sequence[Num]) -> list[Fault]:
    """Those of the operation's failures that the bounds do not exclude."""
    if operation == "pow" and operands[1].low >= 0 and (operands[1].whole or operands[0].low >= 0):
        return []
    return [
        (at, test, edge)
        for at, test, edge in _FAULTS.get(operation, ())
        if _compared(test, operands[at].low, operands[at].high, edge, edge) is not False
    ]


def of_result(operation: str, operands: Sequence[Num]) -> tuple[Bound, Bound, bool]:
    """Bounds on the result where it is defined, and whether it is whole."""
    a, b = operands[0], operands[-1]
    if operation in COMPARISONS or operation == "not":
        return ZERO, ONE, True
    if operation in ("floor", "ceil", "trunc", "round", "floordiv"):
        low, high = _bounds("div", a, b) if operation == "floordiv" else (a.low, a.high)
        down = operation in ("floor", "floordiv") or (operation == "trunc" and low >= 0)
        return _rounded(low, operation == "ceil"), _rounded(high, not down), True
    whole = a.whole and b.whole
    keeps = operation in ("add", "sub", "mul", "neg", "abs", "min", "max", "mod")
    whole = operation == "sign" or (whole and (keeps or (operation == "pow" and b.low >= 0)))
    low, high = _bounds(operation, a, b)
    if operation == "mod" and whole and b.low > 0:
        high -= 1
    return _short(low, up=False), _short(high, up=True), whole


def _compared(comparison: str, low: Bound, high: Bound, least: Bound, most: Bound) -> bool | None:
    if comparison in ("gt", "ge"):
        return _compared("lt" if comparison == "gt" else "le", least, most, low, high)
    if comparison in ("eq", "ne"):
        return comparison == "ne" if high < least or most < low else None
    if high < least or (comparison == "le" and high == least):
        return True
    return False if most < low or (comparison == "lt" and most == low) else None


def _bounds(operation: str, a: Num, b: Num) -> tuple[Bound, Bound]:
    match operation:
        case "add":
            return _plus(a.low, b.low), _plus(a.high, b.high)
        case "sub":
            return _plus(a.low, -b.high), _plus(a.high, -b.low)
        case "neg":
            return -a.high, -a.low
        case "mul":
            return _product((a.low, a.high), (b.low, b.high))
        case "div" if b.low > 0 or b.high < 0:
            inverses = [ZERO if isinstance(end, float) else 1 / end for end in (b.low, b.high)]
            return _product((a.low, a.high), inverses)
        case "abs":
            return max(ZERO, a.low, -a.high), max(-a.low, a.high)
        case "min":
            return min(a.low, b.low), min(a.high, b.high)
        case "max":
            return max(a.low, b.low), max(a.high, b.high)
        case "mod" if b.low > 0:
            return ZERO, b.high
        case "sin" | "cos" | "tanh" | "erf" | "sign":
            return -ONE, ONE
        case "pow" if b.rational and b.whole and 0 <= b.low <= 64:
            powers = [end ** int(b.low) if b.low else ONE for end in (a.low, a.high)]
            return min(*powers, *[ZERO] * (a.low <= 0 <= a.high)), max(powers)
        case "pow" if a.low >= 0:
            return ZERO, ONE if a.high <= 1 and b.low >= 0 else math.inf
        case "exp":
            return ZERO, ONE if a.high <= 0 else math.inf
        case "sqrt" | "hypot":
            return ZERO, math.inf
        case "log" if a.high <= 1:
            return -math.inf, ZERO
    return ANY


def _plus(a: Bound, b: Bound) -> Bound:
    """Only an infinite bound is a float. A huge fraction could not be turned into one."""
    return a if isinstance(a, float) else b if isinstance(b, float) else a + b


def _times(a: Bound, b: Bound) -> Bound:
    if not a or not b:
        return ZERO
    if isinstance(a, float) or isinstance(b, float):
        return math.inf if (a > 0) == (b > 0) else -math.inf
    return a * b


def _product(first: Sequence[Bound], second: Sequence[Bound]) -> tuple[Bound, Bound]:
    corners = [_times(a, b) for a in first for b in second]
    return min(corners), max(corners)


def _rounded(end: Bound, up: bool) -> Bound:
    return end if isinstance(end, float) else Fraction(math.ceil(end) if up else math.floor(end))


def _short(end: Bound, up: bool) -> Bound:
    """Moved outwards, so that long chains of arithmetic stay cheap."""
    if isinstance(end, float):
        return end
    if abs(end) > 2**200:
        limit = math.inf if (end > 0) == up else Fraction(2**200)
        return limit if end > 0 else -limit
    return end if end.denominator < 2**64 else _rounded(end * 2**64, up) / 2**64
