"""Looking along a formula in one variable, in floating point or in Arb. Nothing is proved here."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
import sympy as sp
from flint import arb, ctx

from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core import enclosures
from derivations.kernel.core.claims import Rejected, derivative, symbols_of
from derivations.kernel.core.sample_points import Cloud
from derivations.kernel.core.theorem import Context
from derivations.prover.signs.analysis import outward, turning_points

Curve = Callable[[np.ndarray], np.ndarray]
MOST_PEAKS = 12


def grid(interval: Interval, size: int = 1500) -> np.ndarray:
    """Increasing points of an interval: even ones, and ones on every scale near its ends."""
    low, high = float(interval.low), float(interval.high)
    steps = np.geomspace(1e-9, 1e9, size)
    anchors = [end for end in (low, high) if math.isfinite(end)] or [0.0]
    even = np.linspace(max(low, anchors[0] - 40), min(high, anchors[-1] + 40), 3 * size)
    span = high - low if math.isfinite(high - low) else 1.0
    near = [end + side * span * steps for end in anchors for side in (1, -1)]
    points = np.unique(np.concatenate([even, *near]))
    return points[(low < points) & (points < high)]


def values(expr: sp.Expr, x: sp.Symbol, points: np.ndarray) -> np.ndarray:
    return Cloud({x: points}, points.size)(expr)


def log_size(expr: sp.Expr, x: sp.Symbol, points: np.ndarray) -> np.ndarray:
    """log |expr|, also where a factor or a term would overflow."""
    with np.errstate(all="ignore"):
        if not symbols_of(expr):
            return np.full(points.size, float(abs(enclosures.enclose(expr, {})).log()))
        if expr.is_Mul:
            return np.sum([log_size(factor, x, points) for factor in expr.args], axis=0)
        if expr.is_Pow or isinstance(expr, sp.exp):
            base, exponent = expr.as_base_exp()
            return values(exponent, x, points) * log_size(base, x, points)
        size = np.log(np.abs(values(expr, x, points)))
        if expr.is_Add and not (abs(size) < 700).all():
            largest = np.max([log_size(term, x, points) for term in expr.args], axis=0)
            return np.where((abs(size) < 700) | (abs(largest) < 700), size, largest)
        return size


def peaks(curve: Curve, interval: Interval) -> list[tuple[float, float]]:
    """The highest local maxima, as (height, place), the highest first. One may be at an end."""

    def heights(points: np.ndarray) -> np.ndarray:
        found = curve(points)
        return np.where(np.isnan(found), -np.inf, found)

    points = grid(interval)
    seen = np.pad(heights(points), 1, constant_values=-np.inf)
    tops = np.flatnonzero((seen[1:-1] > seen[:-2]) & (seen[1:-1] >= seen[2:]))
    found = []
    for top in tops[np.argsort(-seen[tops + 1], kind="stable")][:MOST_PEAKS]:
        zoom = points
        for _ in range(8):
            zoom = np.linspace(zoom[max(top - 1, 0)], zoom[min(top + 1, zoom.size - 1)], 33)
            top = np.argmax(level := heights(zoom))
        found.append((float(level[top]), float(zoom[top])))
    return sorted(found, key=lambda peak: -peak[0])


def _dips(goal: sp.Expr, interval: Interval) -> list[tuple[float, float]]:
    """Where a sum is least, relative to the size of its terms."""

    def shortfall(points: np.ndarray) -> np.ndarray:
        terms = np.array([values(term, interval.x, points) for term in sp.Add.make_args(goal)])
        with np.errstate(all="ignore"):
            return -terms.sum(axis=0) / np.abs(terms).sum(axis=0)

    return peaks(shortfall, interval)


def seems_positive(goal: sp.Expr, interval: Interval) -> bool:
    places = [arb(place) for _, place in _dips(goal, interval)]
    return not any(enclosures.enclose(goal, {interval.x: place}) < 0 for place in places)


def flat_point(bare: Context, expr: sp.Expr, interval: Interval, near: float) -> sp.Expr | None:
    """A point in closed form, close to the one given, at which the derivative seems to be 0."""
    x, slope = interval.x, derivative(expr, interval.x)

    def fits(point: sp.Expr) -> bool:
        with ctx.workprec(256):
            at = enclosures.enclose(point, {}, 256)
            close = abs(at - near) < 1e-3 * (1 + abs(near))
            inside = float(interval.low) < float(at) < float(interval.high)
            return close and inside and enclosures.enclose(slope, {x: at}, 256).contains(0)

    simple = [
        sp.Rational(Fraction(near / float(unit)).limit_denominator(most)) * unit
        for most in (2, 24)
        for unit in (sp.S.One, sp.pi)
    ]
    if (found := next(filter(fits, simple), None)) is not None:
        return found
    return next(filter(fits, turning_points(interval.within(bare), expr, x)), None)


def touches(bare: Context, goal: sp.Expr, interval: Interval) -> list[sp.Expr]:
    """The points inside, from left to right, at which a sum that is not negative seems to be 0."""
    found = set()
    for shortfall, place in _dips(goal, interval):
        apart = min(place - float(interval.low), float(interval.high) - place, 1e3 - abs(place))
        if shortfall > -1e-14 and apart > 1e-3:
            found.add(flat_point(bare, goal, interval, place))
    return sorted((point for point in found if point is not None), key=float)


def at_end(expr: sp.Expr, x: sp.Symbol, end: sp.Expr, exactly: bool = False) -> arb:
    """The value at an end, or else around it. It is not finite if the formula is singular there."""
    if end.is_infinite:
        return enclosures.enclose(expr, {})
    corners = [end] if exactly else outward(end, end)
    first, *rest = (enclosures.enclose(corner, {}) for corner in corners)
    return enclosures.enclose(expr, {x: first.union(rest[0]) if rest else first})


def approaching(interval: Interval, side: int) -> list[arb]:
    """Points of an interval with one finite end, which come ever nearer to the other."""
    with ctx.workprec(512):
        start = enclosures.enclose(interval.end(-side), {}, 512)
        times = [arb(65) / 64, arb(5) / 4, *(arb(3) ** k / 2 for k in (1, 2, 3, 4, 6, 9, 14, 24))]
        if interval.end(side).is_infinite:
            return [start * each for each in times]
        end = enclosures.enclose(interval.end(side), {}, 512)
        return [end + (start - end) / each for each in times]


def around(*numbers: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Short rationals, one below all of the numbers and one above."""
    found = [enclosures.enclose(number, {}) for number in numbers]
    if not all(ball.is_finite() and abs(ball) < 1e30 for ball in found):
        raise Rejected("a number could not be enclosed")
    scale = 2**60
    low = min(enclosures.exactly((ball * scale).lower().floor()) for ball in found)
    high = max(enclosures.exactly((ball * scale).upper().ceil()) for ball in found)
    return (low - 1) / scale, (high + 1) / scale
