"""Factoring a sum of monomials whose exponents may be fractions or formulas, with FLINT."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd, lcm

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from derivations.kernel.core.claims import leads_with_minus

#: A base and its exponent.
Power = tuple[sp.Expr, sp.Expr]
Powers = frozenset[Power]
#: A number, the powers in one monomial, and sums with their multiplicities.
Factored = tuple[sp.Expr, list[Power], list[tuple[sp.Expr, int]]]
#: Above this degree a sum is left whole. That can lose a proof but cannot make a wrong one.
HIGHEST_DEGREE = 64


def factorise(polynomial: Mapping[Powers, sp.Expr]) -> Factored:
    """Factor a sum of monomials, each given with its coefficient."""
    monomial, variables, columns = _degrees(polynomial)
    numbers = list(polynomial.values())
    if not variables:
        return sp.Add(*numbers), monomial, []
    terms: dict[tuple[int, ...], fmpq] = {}
    for degrees, number in zip(zip(*columns, strict=True), numbers, strict=True):
        terms[degrees] = terms.get(degrees, 0) + fmpq(int(number.p), int(number.q))
    whole = fmpq_mpoly_ctx.get(("x", len(variables)), "lex").from_dict(terms)
    if max(map(max, columns)) > HIGHEST_DEGREE:
        lead = whole.leading_coefficient()
        content, parts = lead, [(whole / lead, 1)]
    else:
        content, parts = whole.factor()
    number = _rational(content)
    factors: dict[sp.Expr, int] = {}
    for part, count in parts:
        factor = sp.Add(*[_monomial(variables, *term) for term in part.terms()])
        if leads_with_minus(factor):
            factor, number = -factor, number * (-1) ** int(count)
        factors[factor] = factors.get(factor, 0) + int(count)
    return _restore_cosines(number, monomial, factors)


def _degrees(polynomial: Iterable[Powers]) -> tuple[list[Power], list[Power], list[list[int]]]:
    """The common monomial, the variables of what is left, and each one's degree in every term.

    x**(2*p + 1) is taken as a monomial in the two variables x**p and x.
    """
    rows = [_coordinates(powers) for powers in polynomial]
    keys = sorted({key for row in rows for key in row}, key=sp.default_sort_key)
    monomial, variables, columns = [], [], []
    for base, term in keys:
        column = [row.get((base, term), Fraction(0)) for row in rows]
        least = min(column)
        if least:
            monomial.append((base, term * sp.Rational(least)))
        gaps = [entry - least for entry in column]
        if any(gaps):
            unit = Fraction(1, lcm(*(gap.denominator for gap in gaps)))
            if term != 1:
                unit *= gcd(*(int(gap / unit) for gap in gaps))
            variables.append((base, term * sp.Rational(unit)))
            columns.append([int(gap / unit) for gap in gaps])
    return monomial, variables, columns


def _restore_cosines(
    number: sp.Expr, monomial: list[Power], factors: dict[sp.Expr, int]
) -> Factored:
    """(sin z − 1)(sin z + 1) is −cos² z."""
    for factor in list(factors):
        if isinstance(sine := factor - 1, sp.sin) and sine - 1 in factors:
            pairs = min(factors[sine + 1], factors[sine - 1])
            factors[sine + 1] -= pairs
            factors[sine - 1] -= pairs
            monomial.append((sp.cos(*sine.args), sp.S(2 * pairs)))
            number *= (-1) ** pairs
    return number, monomial, list(factors.items())


def _coordinates(powers: Powers) -> dict[tuple[sp.Expr, sp.Expr], Fraction]:
    found = {}
    for base, exponent in powers:
        for summand in sp.Add.make_args(exponent):
            number, term = summand.as_coeff_Mul()
            found[base, term] = Fraction(int(number.p), int(number.q))
    return found


def _monomial(variables: list[Power], degrees: tuple[int, ...], number: fmpq) -> sp.Expr:
    exponents: dict[sp.Expr, sp.Expr] = {}
    for (base, unit), degree in zip(variables, degrees, strict=True):
        if degree:
            exponents[base] = exponents.get(base, 0) + unit * int(degree)
    return sp.Mul(_rational(number), *[base**exponent for base, exponent in exponents.items()])


def _rational(number: fmpq) -> sp.Expr:
    return sp.Rational(int(number.p), int(number.q))
