"""Proposing the inverse of a monotone formula in x, by undoing it from the outside in.

Where there is a choice of root or branch, the one that is right at a sample point is taken.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce

import sympy as sp

from derivations.kernel.core.claims import Rejected, symbols_of
from derivations.prover.examples import Values
from derivations.verifier.inputs import X

_UNDO = {sp.exp: sp.log, sp.log: sp.exp, sp.atan: sp.tan, sp.asin: sp.sin, sp.acos: sp.cos}


class Solver:
    """`at` has numbers for x and the parameters, and for the symbols of a level that x solves."""

    def __init__(self, at: Values) -> None:
        self.at = at

    def number(self, expr: sp.Expr) -> complex:
        with suppress(TypeError):
            return complex(sp.N(expr.xreplace(self.at), 25))
        return complex(math.nan)

    def choose(self, part: sp.Expr, options: list[sp.Expr]) -> sp.Expr:
        wanted = self.number(part)
        for option in options:
            if abs(self.number(option) - wanted) < 1e-10 * (1 + abs(wanted)):
                return option
        raise Rejected("found no real root for", part)

    def sign(self, expr: sp.Expr) -> int:
        return 1 if self.number(expr).real > 0 else -1

    def solve(self, expr: sp.Expr, level: sp.Expr, depth: int = 12) -> sp.Expr:
        """The x at which the formula equals the level."""
        if expr == X:
            return level
        for inner, value in self._steps(expr, level) if depth else ():
            with suppress(Rejected):
                return self.solve(inner, value, depth - 1)
        raise Rejected("found no closed form for the x that solves", sp.Eq(expr, level))

    def _steps(self, expr: sp.Expr, level: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """Simpler formulas, each with the value that it must have."""
        varying = [part for part in expr.args if X in symbols_of(part)]
        if (expr.is_Add or expr.is_Mul) and len(varying) < len(expr.args):
            constant, rest = expr.as_independent(X, as_Add=expr.is_Add)
            yield rest, level - constant if expr.is_Add else level / constant
        elif len(varying) == 1:
            with suppress(Rejected):
                yield varying[0], self.choose(varying[0], self._undone(expr, level))
        else:
            yield from self._through_one_part(expr, level)
            yield from self._untangled(expr, level)

    def _undone(self, expr: sp.Expr, level: sp.Expr) -> list[sp.Expr]:
        inner = expr.args[0]
        if expr.is_Pow and X not in symbols_of(inner):
            return [sp.log(level) / sp.log(inner)]
        if expr.is_Pow:
            root = (self.sign(level) * level) ** (1 / expr.exp)
            if expr.exp == 2 and level.is_rational_function() and not level.is_polynomial():
                root = self._square_root(level, level)
            return [root, -root]
        if type(expr) in _UNDO:
            return [_UNDO[type(expr)](level)]
        turn = round(self.number(inner).real / math.pi)
        if isinstance(expr, (sp.tan, sp.cot)):
            angle = sp.atan(level) if isinstance(expr, sp.tan) else sp.pi / 2 - sp.atan(level)
        elif isinstance(expr, (sp.sin, sp.cos)):
            angle = (sp.asin if isinstance(expr, sp.sin) else sp.acos)(level)
        else:
            return []
        return [(turn + k) * sp.pi + side * angle for k in (0, -1, 1) for side in (1, -1)]

    def _through_one_part(self, expr: sp.Expr, level: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """The formula may be a ratio of polynomials of low degree in one part, such as exp(x)."""
        t = sp.Dummy("t", real=True)
        for part, written in _in_one_part(expr, t):
            if X not in symbols_of(written) and written.is_rational_function(t):
                top, bottom = sp.fraction(sp.cancel(written))
                with suppress(Rejected):
                    yield part, self.choose(part, self._roots(top, bottom, t, level))

    def _roots(self, top: sp.Expr, bottom: sp.Expr, t: sp.Symbol, level: sp.Expr) -> list[sp.Expr]:
        """Where top = level · bottom."""
        degree = max(sp.degree(top, t), sp.degree(bottom, t))
        terms = [top.coeff(t, k) - level * bottom.coeff(t, k) for k in range(degree, -1, -1)]
        if degree == 1:
            return [sp.factor_terms(-terms[1] / terms[0])]
        if not bottom.has(t):  # a power of one linear factor, as in 1 − (1 − t)⁴
            centre = -terms[1] / (degree * terms[0])
            if sp.expand(top - top.subs(t, centre) - terms[0] * (t - centre) ** degree) == 0:
                power = sp.expand_mul((level * bottom - top.subs(t, centre)) / terms[0])
                root = (self.sign(power) * power) ** sp.Rational(1, degree)
                return [centre + root, centre - root]
        if degree == 2:
            a, b, c = terms
            root = self._square_root(b**2 / 4 - a * c, level)
            if a.has(*level.free_symbols) or b.free_symbols:  # no difference of near equals
                side = self.sign(b)
                return [-c / (b / 2 + side * root), -(b / 2 + side * root) / a]
            return [(-b / 2 + root) / a, (-b / 2 - root) / a]
        return self._cubic(*terms) if degree == 3 and not bottom.has(t) else []

    def _square_root(self, square: sp.Expr, level: sp.Expr) -> sp.Expr:
        """A root that is analytic: that of y²A is y√A, up to its sign, and not |y|√A."""
        powers = sp.factor(square).as_powers_dict().items()
        outer = sp.Mul(
            *[b ** (e // 2) for b, e in powers if e.is_even and b.has(*level.free_symbols)]
        )
        inner = sp.collect(sp.expand(sp.cancel(square / outer**2)), level.free_symbols)
        return self.sign(outer) * outer * sp.sqrt(inner)

    def _cubic(self, a: sp.Expr, b: sp.Expr, c: sp.Expr, d: sp.Expr) -> list[sp.Expr]:
        """Viète's real roots, from sin 3t = 3 sin t − 4 sin³ t and its hyperbolic twins."""
        centre = -b / (3 * a)
        p = sp.factor(c / a - 3 * centre**2)
        q = sp.expand(((a * centre + b) * centre + c) * centre / a + d / a)
        r = sp.sqrt(self.sign(p) * p / 3)
        w = sp.expand_mul(q / (2 * r**3))
        if self.sign(p) > 0:
            return [centre - 2 * r * sp.sinh(sp.asinh(w) / 3)]
        if abs(self.number(w)) < 1:
            return [centre + 2 * r * sp.sin(sp.asin(w) / 3 + k * 2 * sp.pi / 3) for k in (0, 1, -1)]
        side = self.sign(w)
        root = (side * w + sp.sqrt(w**2 - 1)) ** sp.Rational(1, 3)
        return [centre - side * r * (root + 1 / root)]

    def _untangled(self, expr: sp.Expr, level: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """Join logarithms into one, and take a root or a power of a product."""
        if expr.is_Add:
            logs = [term.as_independent(X, as_Add=False) for term in expr.args]
            if all(isinstance(f, sp.log) for _, f in logs):
                unit = logs[0][0]
                yield sp.Mul(*[f.args[0] ** (c / unit) for c, f in logs]), sp.exp(level / unit)
            elif (joined := sp.factor(expr)).is_Mul:
                yield joined, level
        elif expr.is_Mul:
            powers = [factor.as_base_exp() for factor in expr.args]
            for unit in (e for b, e in powers if b.is_Add and not e.is_Integer and not e.has(X)):
                bases = [(self.sign(b) * b) ** (e / unit) for b, e in powers]
                yield sp.Mul(*bases), (self.sign(level) * level) ** (1 / unit)


def _common_unit(multiples: list[sp.Expr]) -> sp.Expr | None:
    shares = [sp.cancel(each / multiples[0]) for each in multiples]
    if not all(share.is_Rational for share in shares):
        return None
    return multiples[0] * reduce(sp.gcd, shares)


def _in_one_part(expr: sp.Expr, t: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Parts that may hold every x, each with the formula when t stands for it."""
    powers = sorted((f for f in expr.atoms(sp.exp) if f.has(X)), key=sp.default_sort_key)
    if powers and (unit := _common_unit([f.args[0] for f in powers])) is not None:
        yield sp.exp(unit), expr.xreplace({f: t ** sp.cancel(f.args[0] / unit) for f in powers})
    if waves := sorted(
        (f for f in expr.atoms(sp.sin, sp.cos) if f.has(X)), key=sp.default_sort_key
    ):
        angle = _common_unit([wave.args[0] for wave in waves]) or waves[0].args[0]
        y = sp.Dummy(real=True)
        opened = sp.expand(
            sp.expand_trig(
                expr.xreplace({w: w.func(sp.cancel(w.args[0] / angle) * y) for w in waves})
            )
        )
        for kept, other in ((sp.cos, sp.sin), (sp.sin, sp.cos)):
            written = opened.subs(other(y) ** 2, 1 - t**2).subs(kept(y), t)
            yield kept(angle), written.xreplace({y: angle})
        yield sp.tan(angle), sp.cancel(opened.subs(sp.sin(y), t * sp.cos(y))).xreplace({y: angle})
    own = sorted((f for f in expr.atoms(sp.Pow) if f.base == X), key=sp.default_sort_key)
    bare = [sp.S.One] * expr.xreplace(dict.fromkeys(own, t)).has(X)
    if own and (unit := _common_unit([*bare, *(f.exp for f in own)])) is not None:
        unit = -unit if unit.is_negative else unit
        swaps = {f: t ** sp.cancel(f.exp / unit) for f in own}
        yield X**unit, expr.xreplace({**swaps, X: t ** (1 / unit)})
    yield X, expr.xreplace({X: t})
    for part in sorted(expr.atoms(sp.log, sp.atan, sp.Pow), key=sp.default_sort_key):
        if part.has(X):
            yield part, expr.subs(part, t)
