"""Simple rational values of the parameters at which the hypotheses hold."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import sympy as sp

from derivations.kernel.core.claims import ZERO, Claim, Rejected, pulled_back
from derivations.kernel.core.sample_points import Cloud, affine, inside
from derivations.kernel.core.theorem import Context
from derivations.prover.oracle import context
from derivations.prover.search import QUICK, prove

Values = dict[sp.Symbol, sp.Expr]
_SIMPLE = [
    sp.Rational(text)
    for text in [
        "2",
        "3",
        "1/2",
        "3/2",
        "1/3",
        "5",
        "1/4",
        "5/2",
        "3/4",
        "1",
        "-1",
        "-2",
        "-1/2",
        "0",
        "10",
        "1/10",
        "9/10",
        "50",
    ]
]


def roundings(value: float) -> Iterator[sp.Expr]:
    """Ever closer short decimals."""
    if math.isfinite(value):
        yield from dict.fromkeys(
            sp.Rational(Fraction(f"{value:.{digits}g}")) for digits in (1, 2, 3, 4, 6, 9, 15)
        )


def hold_at(claims: Iterable[Claim], values: Values) -> bool:
    try:
        special = pulled_back(claims, values)
        return all(
            not c.absurd and not c.free_symbols and prove(context(), c, QUICK) for c in special
        )
    except Rejected:
        return False


def _solved(claims: Sequence[Claim], values: Values) -> Values:
    """The values, with each parameter that an equation fixes worked out from the others."""
    values = dict(values)
    used: set[sp.Symbol] = set()
    for claim in claims:
        for x in (
            sorted(claim.free_symbols - used, key=str, reverse=True) if claim.signs == ZERO else ()
        ):
            if (line := affine(claim.expr, x)) and (slope := line[0].xreplace(values)) != 0:
                values[x] = -line[1].xreplace(values) / slope
                used |= claim.free_symbols
                break
    return values


def _allowed(claims: Sequence[Claim], values: Values) -> bool:
    return all(value.is_integer or not x.is_integer for x, value in values.items()) and hold_at(
        claims, values
    )


def near(
    claims: Sequence[Claim], cloud: Cloud, index: int, symbols: Sequence[sp.Symbol]
) -> Values | None:
    """The shortest decimals near a point of the cloud at which the claims hold."""
    columns = [list(roundings(float(cloud(x)[index]))) for x in symbols]
    for digits in range(7) if all(columns) else ():
        values = {
            x: column[min(digits, len(column) - 1)]
            for x, column in zip(symbols, columns, strict=True)
        }
        if _allowed(claims, values := _solved(claims, values)):
            return values
    return None


def examples(here: Context, symbols: Sequence[sp.Symbol]) -> Iterator[Values]:
    """Allowed values, each once: first simple and distinct ones, then more remote ones."""
    claims, seen = here.claims, set()
    for values in _candidates(claims, symbols):
        if values is not None and (key := tuple(values.values())) not in seen:
            seen.add(key)
            yield values


def _candidates(claims: tuple[Claim, ...], symbols: Sequence[sp.Symbol]) -> Iterator[Values | None]:
    options = {}
    for x in symbols:
        own = [claim for claim in claims if claim.free_symbols == {x}]
        options[x] = [value for value in _SIMPLE if _allowed(own, {x: value})] or [sp.S.One]
    cloud, shuffler = inside(claims), random.Random(0)
    for turn in range(24):
        values: Values = {}
        for x in symbols:
            unused = [v for v in options[x] if v not in values.values()] or options[x]
            values[x] = unused[turn % len(unused)] if turn < 3 else shuffler.choice(options[x])
        values = _solved(claims, values)
        yield values if _allowed(claims, values) else None
        if turn == 1:
            yield from _near_ends(claims, values)
        if turn >= 2 and turn - 2 < cloud.size:
            yield near(claims, cloud, turn - 2, symbols)


def _near_ends(claims: tuple[Claim, ...], usual: Values) -> Iterator[Values]:
    """Usual values, but for one parameter that is at or near an end of its range."""
    for claim in claims:
        for x in claim.free_symbols if len(claim.free_symbols) == 1 else ():
            if (
                (line := affine(claim.expr, x))
                and (end := -line[1] / line[0]).is_Rational
                and end not in (0, 1)
            ):
                inward = (
                    sum(claim.signs)
                    * sp.sign(line[0])
                    * (abs(end) / 1000 if 0 not in claim.signs else 0)
                )
                if _allowed(claims, values := _solved(claims, {**usual, x: end + inward})):
                    yield values
