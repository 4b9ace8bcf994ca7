"""Seeded points inside a set of hypotheses, in floating point.

Nothing is ever proved by them. The tripwire can use them only to refuse, and the prover to avoid
searching for a proof of something false.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, reduce

import numpy as np
import sympy as sp
from flint import arb

from derivations.kernel.core import enclosures
from derivations.kernel.core.claims import NONZERO, OPAQUE, ZERO, Claim, decide, symbols_of

Columns = Mapping[sp.Expr, np.ndarray]


def _each(function: Callable[[float], float]) -> Callable[[np.ndarray], np.ndarray]:
    # Importing SciPy for three functions would double the time of a short proof.
    return np.vectorize(function, otypes=[float])


_FUNCTIONS: dict[type, Callable[..., np.ndarray]] = {
    sp.exp: np.exp, sp.log: np.log, sp.sin: np.sin, sp.cos: np.cos, sp.tan: np.tan,
    sp.cot: lambda x: 1 / np.tan(x), sp.asin: np.arcsin, sp.acos: np.arccos, sp.atan: np.arctan,
    sp.Abs: np.abs, sp.floor: np.floor, sp.Pow: np.power,
    sp.erf: _each(math.erf), sp.erfc: _each(math.erfc),
    sp.zeta: _each(lambda x: float(arb(x).zeta()) if 1 < x < math.inf else math.nan),
    sp.gamma: _each(lambda x: math.gamma(x) if 1e-300 < x < 171 else math.nan),
    sp.Add: lambda *terms: reduce(np.add, terms),
    sp.Mul: lambda *factors: reduce(np.multiply, factors),
}  # fmt: skip


@lru_cache(maxsize=1 << 12)
def _float(number: sp.Expr) -> float:
    return float(number)


class Cloud:
    """Many points at once. A new symbol gets any values, and a new opaque term positive ones."""

    def __init__(self, columns: Columns, size: int) -> None:
        self.columns = dict(columns)
        self.size = size
        self._values: dict[sp.Expr, np.ndarray] = {}

    def __call__(self, expr: sp.Expr) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._evaluate(expr), self.size)

    def _evaluate(self, expr: sp.Expr) -> np.ndarray:
        if expr in self.columns:
            return self.columns[expr]
        if expr not in self._values:
            if expr.is_Rational or expr.is_NumberSymbol or expr in (sp.oo, -sp.oo):
                value = np.asarray(_float(expr))
            elif type(expr) in _FUNCTIONS:
                value = _FUNCTIONS[type(expr)](*map(self._evaluate, expr.args))
            elif expr.is_Symbol or isinstance(expr, OPAQUE):
                low = -np.inf if expr.is_Symbol else 0.0
                self.columns[expr] = _spread(expr, self.size, low, np.inf)
                return self.columns[expr]
            else:
                value = np.asarray(np.nan)
            self._values[expr] = value
        return self._values[expr]

    def holds(self, claim: Claim) -> np.ndarray:
        values = self(claim.expr)
        if claim.signs == ZERO:
            return np.abs(values) < 1e-12
        tests = {-1: values < 0, 0: values == 0, 1: values > 0}
        return reduce(np.logical_or, [tests[s] for s in claim.signs], np.zeros(self.size, bool))

    def where(self, mask: np.ndarray) -> Cloud:
        return Cloud({key: column[mask] for key, column in self.columns.items()}, int(mask.sum()))

    def point(self, index: int) -> dict[sp.Symbol, arb]:
        return {key: arb(float(column[index])) for key, column in self.columns.items()}


@lru_cache(maxsize=1 << 10)
def _noise(key: sp.Expr, size: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng(zlib.crc32(str(key).encode()))
    reach = np.exp(rng.standard_normal(size) * rng.choice([0.7, 1.5, 3], size))
    side = rng.choice([-1, 1], size)
    # Some points sit at a middle, at 0 or at 1, where strict inequalities like to fail, and some
    # very near an end.
    special = (np.arange(size) % 24 == 5) | (rng.random(size) < 0.04)
    reach = np.select([np.arange(size) % 48 == 7, np.arange(size) % 48 == 8], [1e-9, 1e9], reach)
    return np.where(special, 1.0, reach), np.where(special, 0, side)


def _spread(
    key: sp.Expr, size: int, low: np.ndarray | float, high: np.ndarray | float
) -> np.ndarray:
    """Values between the bounds, on many scales, and with some close to each end."""
    reach, side = _noise(key, size)
    if key.is_integer:
        reach = np.minimum(reach * 2, 40)
    values = np.where(
        np.isfinite(low),
        np.where(np.isfinite(high), low + (high - low) * (reach / (1 + reach)), low + reach),
        np.where(np.isfinite(high), high - reach, reach * side),
    )
    return np.round(values) if key.is_integer else values


@lru_cache(maxsize=1 << 16)
def affine(expr: sp.Expr, x: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) if `expr` is written as a*x + b with x nowhere else."""
    slopes, rest = [], []
    for term in sp.Add.make_args(expr):
        factors = list(sp.Mul.make_args(term))
        if x in factors:
            factors.remove(x)
            slopes.append(sp.Mul(*factors))
        else:
            rest.append(term)
    if not slopes or any(part.has(x) for part in (*slopes, *rest)):
        return None
    return sp.Add(*slopes), sp.Add(*rest)


def _scatter(claims: Iterable[Claim], order: list[sp.Symbol], size: int) -> Cloud:
    """Place the symbols in turn, each within the linear bounds that the earlier ones give it."""
    cloud = Cloud({}, size)
    waiting = list(claims)
    for x in order:
        placed = {x, *cloud.columns}
        ready = [claim for claim in waiting if claim.free_symbols <= placed]
        waiting = [claim for claim in waiting if claim not in ready]
        low, high = np.full(size, -np.inf), np.full(size, np.inf)
        for claim in ready:
            if (line := affine(claim.expr, x)) and not claim.signs >= NONZERO:
                slope = cloud(line[0])
                root = -cloud(line[1]) / slope
                side = np.sign(slope) * sum(claim.signs)
                low = np.where(side >= 0, np.fmax(low, root), low)
                high = np.where(side <= 0, np.fmin(high, root), high)
        cloud.columns[x] = _spread(x, size, low, high)
        for place, claim in enumerate(ready):  # a bound that may be met is sometimes met
            if (line := affine(claim.expr, x)) and 0 in claim.signs and not x.is_integer:
                root = -cloud(line[1]) / cloud(line[0])
                met = np.arange(size) % 16 == (zlib.crc32(x.name.encode()) + place) % 16
                cloud.columns[x] = np.where(met, root, cloud.columns[x])
    return cloud.where(reduce(np.logical_and, map(cloud.holds, claims), np.ones(size, bool)))


@lru_cache(maxsize=1 << 11)
def inside(claims: tuple[Claim, ...]) -> Cloud:
    """Points at which all the claims hold. There may be none, even if the claims can hold."""
    order = list(
        dict.fromkeys(x for c in claims for x in sorted(c.free_symbols, key=lambda x: x.name))
    )
    with np.errstate(all="ignore"):
        cloud = _scatter(claims, order, 192)
        if cloud.size < 24:
            larger = [_scatter(claims, variables, 3000) for variables in (order, order[::-1])]
            cloud = max(larger, key=lambda found: found.size)
            cloud = cloud.where(np.arange(cloud.size) < 192)
    return cloud


def certainly_inside(claims: Iterable[Claim], point: enclosures.Point) -> bool:
    return all(
        decide(claim, enclosures.signs_in(enclosures.enclose(claim.expr, point)))
        for claim in claims
    )


def exact_points(
    claims: tuple[Claim, ...], expr: sp.Expr, count: int
) -> list[dict[sp.Symbol, arb]]:
    """Up to `count` of the points, with a value for each symbol of `expr`."""
    cloud = inside(claims)
    for symbol in symbols_of(expr):
        cloud(symbol)
    points = (cloud.point(index) for index in range(min(count, cloud.size)))
    return [{key: value for key, value in point.items() if key.is_Symbol} for point in points]
