"""Refuse a formula that has two readings, and show both.

Each check looks at what follows a part that the parser has just read. The usual order of operations
stands wherever people agree on it, as in `x^2/2`, `x^2(1-x)` and anything with Python's `**`.
"""

from __future__ import annotations

import re

import sympy as sp

from sampling.formulas.cursor import CLOSING, Cursor


def after_divisor(cursor: Cursor, first: int, slash: int) -> None:
    """`1/2x`."""
    here = cursor.position
    if cursor.starts_factor(here):
        top, bottom = cursor.span(first, slash), cursor.span(slash + 1)
        rest = cursor.span(here, cursor.product_end(here))
        cursor.ambiguous(f"({top}/{bottom})*{rest}", f"{top}/({bottom}*{rest})")


def after_exponent(cursor: Cursor, base: sp.Expr, first: int, sign: int) -> None:
    """`e^-x/2`, `e^-2(x-1)`, `x^2a`: an exponent with no brackets may be meant to run on."""
    here = cursor.position
    if cursor.at(sign + 1).text in CLOSING:
        return
    if cursor.starts_factor(here):
        if not _takes_factor(cursor, base, first, sign):
            return
        rest = "*" + cursor.span(here, cursor.product_end(here))
    elif cursor.at(sign).text == "^" and _takes_operator(cursor, base, first, sign):
        rest = cursor.span(here, cursor.factor_end(here + 1))
    else:
        return
    below, above = cursor.span(first, sign), cursor.span(sign + 1)
    cursor.ambiguous(f"({below}^({above})){rest}", f"{below}^({above}{rest})")


def _takes_factor(cursor: Cursor, base: sp.Expr, first: int, sign: int) -> bool:
    here = cursor.position
    following, end = cursor.peek(), cursor.factor_end(here)
    negative, close = cursor.at(sign + 1).text == "-", cursor.touches(here)
    x_above, x_after = cursor.has_variable(sign, here), cursor.has_variable(here, end)
    call = cursor.is_function(here) or following.text == "e"
    if following.kind == "name" and not call and (negative or base.is_number):
        return True  # e^2x, 2^-x a
    if cursor.has_variable(first, sign):  # x^2a, x^2(a-1): a constant factor would come first.
        return close and not call and not x_after
    if not base.is_number:  # a^-2(x-1)
        return negative and close and not call
    if x_above:  # e^-x(x+1), but not e^x(1-x), e^-x (1+x) or e^-x sin(x)
        return close and not call and (negative or not x_after)
    return (base is sp.E and (x_after or not call)) or (close and not call)


def _takes_operator(cursor: Cursor, base: sp.Expr, first: int, sign: int) -> bool:
    here = cursor.position
    operator, negative = cursor.peek().text, cursor.at(sign + 1).text == "-"
    if operator == "/":  # e^-x/2, x^1/2
        return negative or cursor.span(sign + 1) == "1"
    if not (cursor.touches(here) and cursor.touches(here + 1)):
        return False
    if operator == "*" and base is sp.E:  # e^-a*x, e^-x*a, but not e^-x*sin(x)
        x_after = cursor.has_variable(here, cursor.factor_end(here + 1))
        return (negative and not x_after) if cursor.has_variable(sign, here) else x_after
    if operator not in ("+", "-") or cursor.peek(1).text != "1":
        return False
    if operator == "-" and cursor.has_variable(first, sign) and cursor.at(here - 1).kind == "name":
        return True  # x^a-1, as in the densities of the gamma, beta and Pareto laws
    return cursor.starts_factor(here + 2) or cursor.peek(2).text == "*"  # Why multiply by 1?


def after_bare_argument(cursor: Cursor, name: str, first: int, argument: sp.Expr) -> None:
    """`sin 2x`, `ln x^2`, `sin x/2`. `ln x`, `sin x cos x`, `ln x/x` and `√3/2` are clear."""
    here = cursor.position
    operator = cursor.peek().text
    if cursor.starts_factor(here) and not cursor.is_function(here):
        rest = "*" + cursor.span(here, cursor.product_end(here))
    elif operator == "!":
        rest = "!"
    elif operator in ("^", "**") or (
        operator in ("*", "/") and cursor.touches(here) and not cursor.is_function(here + 1)
    ):
        end = cursor.factor_end(here + 1)
        both_vary = cursor.has_variable(first, here) and cursor.has_variable(here, end)
        fraction = argument.is_Rational and argument != 1 and cursor.peek(1).kind == "number"
        if operator == "/" and (both_vary or fraction):
            return
        rest = cursor.span(here, end)
    else:
        return
    inside = cursor.span(first)
    cursor.fail(
        f"{name} needs brackets round its argument: "
        f"write {name}({inside}){rest} or {name}({inside}{rest})"
    )


def after_number(cursor: Cursor) -> None:
    """`2e-2x`, which is what is left of 2e⁻²ˣ when it is copied, and the decimal comma."""
    here = cursor.position
    text = cursor.at(here - 1).text
    digits, _, exponent = text.partition("e")
    if exponent and cursor.touches(here) and cursor.starts_factor(here):
        rest = cursor.span(here, cursor.product_end(here))
        cursor.ambiguous(f"{text}*{rest}", f"{digits}*e^({exponent}*{rest})")
    if here >= 3 and re.match("0[0-9]", text):
        whole = cursor.span(here - 3, here - 2)
        if cursor.span(here - 3) == f"{whole},{text}" and whole.isdigit():
            cursor.ambiguous(f"{whole}.{text}", f"{whole}{text}, with no comma in the number")


def after_e(cursor: Cursor) -> None:
    """`2e-x` and `ex` have probably lost a caret. `e-1` has not."""
    here = cursor.position
    if not cursor.touches(here):
        return
    if cursor.peek().text == "x":
        cursor.ambiguous("e*x", "e^x")
    if cursor.peek().text == "-" and cursor.touches(here + 1):
        end = cursor.product_end(cursor.factor_end(here))
        if cursor.has_variable(here, end):
            rest = cursor.span(here + 1, end)
            cursor.ambiguous(f"e - {rest}", f"e^(-{rest})")


def before_call(cursor: Cursor) -> None:
    """`gamma(1-x)` where gamma is a parameter, and `stats.beta(2, 3)`, which is no function."""
    here = cursor.position
    name, typed = cursor.peek().text, cursor.span(here, here + 1)
    if name in ("beta", "gamma") and typed.endswith((f"stats.{name}", f"st.{name}")):
        cursor.fail(f"{typed} is a law, not a formula; the function is {name}(...)")
    if typed == "gamma" and typed in cursor.declared:
        bracket = cursor.span(here + 1, cursor.bracket_end(here + 1))
        if "gamma" not in bracket:
            cursor.ambiguous(f"gamma*{bracket}", f"Gamma{bracket}")
