"""Solving an inequality or an equation for one variable, by moves that can each be undone."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from derivations.kernel.algebra import signs
from derivations.kernel.core.claims import POSITIVE, Claim, Rejected, symbols_of
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context, Theorem, suppose
from derivations.prover import numeric
from derivations.prover.search import MODERATE, factors, normal, remember, size, strict_sign
from derivations.prover.signs.goals import term

Move = Callable[[Theorem[Claim]], Theorem[Claim]]


class Unsettled(Rejected):
    """Solving can go on once the sign of this expression is known."""

    def __init__(self, expr: sp.Expr) -> None:
        super().__init__(f"the sign of {expr} is not settled")
        self.expr = expr


@dataclass
class Chain:
    """Expressions that each have the sign of the one before, times a known sign."""

    here: Context
    expr: sp.Expr
    forward: list[Move] = field(default_factory=list)
    backward: list[Move] = field(default_factory=list)

    def sign(self, expr: sp.Expr) -> int:
        if (side := strict_sign(self.here, expr, MODERATE)) is None:
            unknown = [
                b
                for b, e in factors(self.here, expr)
                if e.is_Integer and not strict_sign(self.here, b, MODERATE)
            ]
            raise Unsettled(unknown[0] if unknown else expr)
        return side

    def _short(self, expr: sp.Expr) -> sp.Expr:
        return min(normal(self.here, expr), expr, key=size)

    def _stuck(self) -> Rejected:
        return Rejected("could not solve", sp.Eq(self.expr, 0, evaluate=False))

    def divide(self, new: sp.Expr, multiplier: sp.Expr = sp.S.One) -> None:
        """The expression is multiplier × new, and the multiplier's sign is settled."""
        old, here = self.expr, self.here
        if new != old or multiplier != 1:
            self.forward.append(lambda t: signs.combine(here, new, term(old, t, 1 / multiplier)))
            self.backward.append(lambda t: signs.combine(here, old, term(new, t, multiplier)))
            self.expr = new

    def apply(self, function: Any, a: sp.Expr, b: sp.Expr) -> None:
        """The expression is a − b, and the function increases."""
        self.divide(a - b)
        here = self.here
        for moves in (self.forward, self.backward):
            moves.append(lambda t: signs.increasing(here, function, a, b, t))
        self.expr = (
            a**function - b**function
            if isinstance(function, sp.Expr)
            else function(a) - function(b)
        )
        if function in (sp.log, sp.asin, sp.atan):  # or the next move would undo this one
            self.divide(normal(here, function(a)) - function(b))

    def restated(self, claim: Claim, start: sp.Expr) -> Claim:
        """The claim about the last expression, with both implications proved and remembered."""
        theorem = suppose(claim)
        for move in self.forward:
            theorem = move(theorem)
        new = remember(theorem).statement
        theorem = suppose(new)
        for move in reversed(self.backward):
            theorem = move(theorem)
        if not remember(theorem).statement.entails(claim):
            raise Rejected(f"could not solve {start}")
        return new

    def strip(self, x: sp.Symbol | None = None) -> None:
        """Divide out the factors of settled sign. If x is given, just one factor may be left."""
        powers = factors(self.here, self.expr)
        whole = normal(self.here, self.expr)
        left = [
            (b, e) for b, e in powers if e.is_Integer and not strict_sign(self.here, b, MODERATE)
        ]
        if x is not None and len(left) > 1:
            raise Unsettled(min(left, key=lambda p: (x in symbols_of(p[0]), sp.count_ops(p[0])))[0])
        if x is not None and not left:
            left = [(b, e) for b, e in powers if x in symbols_of(b) and e.is_odd and b.is_Add][:1]
        if not left:
            raise Rejected(f"the sign of {self.expr} is settled")
        kept = sp.Mul(*[base**exponent for base, exponent in left])
        self.divide(kept, normal(self.here, whole / kept))
        if len(left) == 1 and left[0][1] != 1:
            base, exponent = left[0]
            if exponent.is_even or exponent < 0:
                if x is not None:
                    raise Unsettled(base)
            else:
                self._root(base, sp.S.Zero, exponent)

    def _root(self, base: sp.Expr, other: sp.Expr, exponent: sp.Expr) -> None:
        """From base**exponent − other**exponent to base − other."""
        self.divide(base**exponent - other**exponent)
        here = self.here
        for moves in (self.forward, self.backward):
            moves.append(lambda t: signs.increasing(here, exponent, base, other, t))
        self.expr = base - other

    def solve(self, x: sp.Symbol) -> sp.Expr:
        """Go on until the expression is x − r, and return r."""
        for _ in range(16):
            bars = [part for part in self.expr.atoms(sp.Abs) if x in symbols_of(part)]
            if bar := min(bars, key=sp.default_sort_key, default=None):
                self.divide(self.expr.xreplace({bar: self.sign(*bar.args) * bar.args[0]}))
                continue
            line = affine(self.expr, x)
            if line and strict_sign(self.here, line[0], MODERATE):
                root = self._short(-line[1] / line[0])
                self.divide(x - root, line[0])
                return root
            varying = [
                _separate(part, x)[1]
                for part in sp.Add.make_args(self.expr)
                if x in symbols_of(part)
            ]
            if len(varying) == 1 and self.expr.is_Add and not varying[0].is_Mul and not line:
                self._peel(x)  # as it stands, since the normal form would multiply a power out
                continue
            self.strip(x)
            if x not in symbols_of(self.expr):
                raise Unsettled(self.expr)
            if line := affine(self.expr, x):
                self.sign(line[0])
            else:
                self._peel(x)
        raise self._stuck()

    def _peel(self, x: sp.Symbol) -> None:
        groups: dict[sp.Expr, sp.Expr] = {}
        for part in sp.Add.make_args(self.expr):
            coefficient, core = _separate(part, x)
            groups[core] = groups.get(core, sp.S.Zero) + coefficient
        constant = groups.pop(sp.S.One, sp.S.Zero)
        cores = sorted(groups, key=sp.default_sort_key)
        if len(cores) == 1:
            self._compare(x, cores[0], groups[cores[0]], constant)
        elif len(cores) == 2 and constant == 0:
            top, bottom = sorted(
                cores,
                key=lambda core: (
                    bool(strict_sign(self.here, core, MODERATE)),
                    isinstance(core, sp.cos),
                ),
            )
            self.sign(bottom)
            self.divide(groups[top] * top / bottom + groups[bottom], bottom)
            self._compare(x, top / bottom, groups[top], groups[bottom])
        elif all(isinstance(core, sp.log) for core in cores):
            self._exponentiate(groups, constant)
        elif pair := [
            (a, b)
            for a in cores
            for b in cores
            if len(cores) == 2 and normal(self.here, a**2 / b) == 1
        ]:
            ((first, second),) = pair
            centre = -groups[first] / (2 * groups[second])
            self.sign(groups[second])
            self._compare(
                x,
                sp.Pow(first - centre, 2, evaluate=False),
                groups[second],
                constant - groups[second] * centre**2,
            )
        else:
            self._remove_root(x, groups, constant)

    def _exponentiate(self, groups: dict[sp.Expr, sp.Expr], constant: sp.Expr) -> None:
        unit = next(iter(groups.values()))
        ratios = {
            core: normal(self.here, coefficient / unit) for core, coefficient in groups.items()
        }
        if not all(ratio.is_Rational for ratio in ratios.values()):
            raise self._stuck()
        scale = math.lcm(*(ratio.q for ratio in ratios.values()))
        inner = sp.Add(*[ratio * scale * core for core, ratio in ratios.items()])
        self.sign(unit)
        self.divide(inner + constant * scale / unit, unit / scale)
        self.apply(sp.exp, inner, -constant * scale / unit)

    def _remove_root(self, x: sp.Symbol, groups: dict[sp.Expr, sp.Expr], constant: sp.Expr) -> None:
        """Put the terms with a root on one side, and compare logarithms."""
        rooted = [
            c for c in groups if any(not f.as_base_exp()[1].is_Integer for f in sp.Mul.make_args(c))
        ]
        side = sp.Add(*[groups[core] * core for core in rooted])
        other = side - self.expr
        exponents = {f.as_base_exp()[1] for core in rooted for f in sp.Mul.make_args(core)}
        if not rooted or other == 0 or not all((2 * exponent).is_Integer for exponent in exponents):
            raise self._stuck()
        way = self.sign(side)
        if self.sign(other) != way:
            raise Rejected(f"the sign of {self.expr} is settled")
        self.divide(way * side - way * other, sp.S(way))
        self.apply(sp.S(2), way * side, way * other)

    def _compare(
        self, x: sp.Symbol, core: sp.Expr, coefficient: sp.Expr, constant: sp.Expr
    ) -> None:
        """The expression is coefficient × core + constant: undo the outermost function of core."""
        self.sign(coefficient)
        level = self._short(-constant / coefficient)
        self.divide(core - level, coefficient)
        base, exponent = core.as_base_exp()
        if core.is_Add:
            return
        if isinstance(core, (sp.tan, sp.cot)):
            wave = _tangent(core) ** (1 if isinstance(core, sp.tan) else -1)
            self.divide(wave - level)
            self._undo_wave(wave, level, core.args[0])
        elif isinstance(core, sp.acos):
            self.divide(sp.pi / 2 - sp.asin(*core.args) - level)
        elif isinstance(core, sp.log):
            self.apply(sp.exp, core, level)
        elif isinstance(core, (sp.atan, sp.asin)):
            self._undo_angle(core, level)
        elif waves := [
            w
            for w in sorted(core.atoms(sp.sin, sp.cos), key=sp.default_sort_key)
            if core in (w, _tangent(w), 1 / _tangent(w))
        ]:
            self._undo_wave(core, level, waves[0].args[0])
        elif core.is_Pow and x not in symbols_of(exponent):
            self._undo_power(base, exponent, level)
        elif core.is_Mul or core.is_Pow or isinstance(core, sp.exp):
            way = self.sign(core)
            if self.sign(level) != way:
                raise Rejected(f"the sign of {self.expr} is settled")
            self.divide(way * core - way * level, sp.S(way))
            sums = list({e for b, e in core.as_powers_dict().items() if b.is_Add})
            if len(sums) == 1 and not sums[0].is_Integer and x not in symbols_of(sums[0]):
                self.apply(self.sign(sums[0]) / sums[0], way * core, way * level)
                self.divide(normal(self.here, self.expr))
            else:
                self.apply(sp.log, way * core, way * level)
        else:
            raise self._stuck()

    def _undo_power(self, base: sp.Expr, exponent: sp.Expr, level: sp.Expr) -> None:
        if level == 0:
            raise Unsettled(base)
        way = self.sign(level)
        side = way if exponent.is_odd and exponent > 0 else self.sign(base)
        if way != (side if exponent.is_odd else 1):
            raise Rejected(f"the sign of {self.expr} is settled")
        root = normal(self.here, (way * level) ** (1 / exponent))
        if exponent.is_odd and exponent > 0:
            self._root(base, way * root, exponent)
        elif self.sign(exponent) > 0:
            self._root(side * base, root, exponent)
        else:
            self.divide(
                root**-exponent - (side * base) ** -exponent, way * (side * base * root) ** exponent
            )
            self._root(root, side * base, -exponent)

    def _undo_angle(self, core: sp.Expr, level: sp.Expr) -> None:
        if self.sign(level + sp.pi / 2) < 0 or self.sign(sp.pi / 2 - level) < 0:
            raise Rejected(f"the sign of {self.expr} is settled")
        other = (sp.tan if isinstance(core, sp.atan) else sp.sin)(level)
        self.divide(core - core.func(other))
        here = self.here
        for moves in (self.forward, self.backward):
            moves.append(lambda t: signs.increasing(here, core.func, core.args[0], other, t))
        self.expr = core.args[0] - other

    def _undo_wave(self, core: sp.Expr, level: sp.Expr, angle: sp.Expr) -> None:
        inverse = sp.asin if isinstance(core, (sp.sin, sp.cos)) else sp.atan
        if level == 0 or normal(self.here, inverse(core)).has(inverse):
            low, high = numeric.span(self.here.claims, angle) or (0.0, 0.0)
            quarters = range(math.floor(low / (math.pi / 2)) + 1, math.ceil(high / (math.pi / 2)))
            turns = [
                k
                for k in quarters
                if inverse == sp.atan or level == 0 or (k % 2 == 1) == isinstance(core, sp.sin)
            ]
            if not turns or len(quarters) > 16:
                raise self._stuck()
            raise Unsettled(angle - turns[len(turns) // 2] * sp.pi / 2)
        if inverse == sp.asin and (self.sign(1 - level) < 0 or self.sign(1 + level) < 0):
            raise Rejected(f"the sign of {self.expr} is settled")
        self.apply(inverse, core, level)


def _tangent(wave: sp.Expr) -> sp.Expr:
    return sp.sin(*wave.args) / sp.cos(*wave.args)


def _separate(part: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """A product as (the part free of x, the rest), with exp(a + x) taken as exp(a) exp(x)."""
    free: list[sp.Expr] = []
    bound: list[sp.Expr] = []
    for factor in sp.Mul.make_args(part):
        base, exponent = factor.as_base_exp()
        if x in symbols_of(base) or x not in symbols_of(exponent):
            (bound if x in symbols_of(base) else free).append(factor)
        else:
            constant, varying = exponent.as_independent(x, as_Add=True)
            free.append(base**constant)
            bound.append(base**varying)
    return sp.Mul(*free), sp.Mul(*bound)


def as_bound(here: Context, claim: Claim, x: sp.Symbol) -> Claim:
    """The claim as a bound on x. `here` holds the other claims of the region."""
    here.defined(claim.expr)
    chain = Chain(here, claim.expr)
    chain.solve(x)
    return chain.restated(claim, claim.expr)


def stripped(here: Context, claim: Claim) -> Claim:
    """The claim without the factors whose sign is settled."""
    here.defined(claim.expr)
    chain = Chain(here, claim.expr)
    chain.strip()
    return chain.restated(claim, claim.expr)


def roots(here: Context, expr: sp.Expr, x: sp.Symbol, depth: int = 3) -> list[sp.Expr]:
    """Proposals for where `expr` is 0 as x varies."""
    try:
        return [Chain(here, expr).solve(x)]
    except Unsettled as unsettled:
        if not depth:
            return []
        cases = [here.assuming(Claim(side * unsettled.expr, POSITIVE)) for side in (1, -1)]
        found = [
            root
            for case in cases
            if numeric.span(case.claims, x)
            for root in roots(case, expr, x, depth - 1)
        ]
        own = (
            roots(here, unsettled.expr, x, depth - 1)
            if not found and unsettled.expr != expr
            else []
        )
        return list(dict.fromkeys(found + own))
    except Rejected:
        return []
