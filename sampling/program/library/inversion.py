"""Quantile functions that no operation of a Program can work out, at a uniform draw.

At first their result is unknown. If it is needed, the sampler is read again with that draw made
otherwise. For the normal law, `z` is drawn and `u` is its distribution function, which loses
nothing. For any other, or for a part of the normal law, `u` is made unknown, so that only its one
quantile can be used, and that is then a fresh draw from the law.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from sampling.program.evaluate import RATIONAL
from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import RANDOM, Axis, Num
from sampling.program.library import generators, rounding
from sampling.program.nodes import Apply, Expression, Name, Number
from sampling.program.terms import ONE, ZERO, apply


class _Line(NamedTuple):
    """A term that is linear in a uniform draw, by its values where that is 0 and 1."""

    start: Expression
    end: Expression
    draw: Name | None = None


@dataclass(frozen=True)
class _Uniform:
    site: Hashable
    #: The lanes in which it was drawn, or None if that was in another loop.
    lanes: tuple[Axis, ...] | None
    normal: Num | None = None


def uniform(m: Machine) -> Num:
    z = None
    if not generators.is_inside(m):
        return numbers.draw(m, "uniform")
    if m.plan.get(("hidden", m.site)):
        m.active()
        hole = m.hole(m.unknown("a uniform draw that is used both in a quantile and elsewhere"))
        u = Num(hole, numbers.FLOAT, dense=True, sources=frozenset([RANDOM]))
        u = numbers.stored(m, replace(u, low=Fraction(0), high=Fraction(1)))
    elif m.plan.get(("normal", m.site)):
        u = numbers.stored(m, normal_cdf(m, z := numbers.draw(m, "norm")))
    else:
        u = numbers.draw(m, "uniform")
    m.memo["uniform", u.term] = _Uniform(m.site, _lanes(m), z)
    return u


def normal_cdf(m: Machine, z: Num) -> Num:
    root = numbers.compute(m, math.sqrt, "sqrt", numbers.constant(2))
    error = numbers.compute(m, math.erf, "erf", numbers.plain(m, "truediv", z, root))
    return numbers.plain(m, "truediv", numbers.plain(m, "add", 1, error), 2)


def window(m: Machine, p: Num) -> tuple[Num, Num] | None:
    """The values of `p` at the two ends of its uniform draw, unless they are just 0 and 1."""
    line = _source(m, p)
    if {line.start, line.end} == {ZERO, ONE}:
        return None
    start, end = (Num(x, numbers.FLOAT, dense=True, sources=p.sources) for x in line[:2])
    return start, end


def normal_quantile(m: Machine, p: Num) -> Num:
    if window(m, p):
        raise m.opaque("this normal quantile of a part of (0, 1) (SciPy's `norm.ppf` can be read)")
    line = _source(m, p)
    if (drawn := m.memo["uniform", line.draw]).normal is None:
        raise m.opaque("the normal quantile function", ("normal", drawn.site))
    return drawn.normal if line.start == ZERO else numbers.plain(m, "neg", drawn.normal)


def spend(m: Machine, p: Num) -> None:
    """After this, `p` may be taken to be independent of all else, for one use."""
    drawn = m.memo["uniform", name := _source(m, p).draw]
    if not m.plan.get(("hidden", drawn.site)):
        raise m.opaque("a quantile function that has no formula", ("hidden", drawn.site))
    m.active()
    use = m.fresh()
    is_once = drawn.lanes is not None and drawn.lanes == _lanes(m)
    if not is_once or m.memo.setdefault(("spent", name), use) != use:
        raise m.opaque("a quantile that has no formula, in a loop or twice for one draw,")


def _lanes(m: Machine) -> tuple[Axis, ...] | None:
    return m.lanes if m.cycles == len(m.lanes) else None


def _source(m: Machine, p: Num) -> _Line:
    if (line := _line(m, rounding.unrounded(m, p).term)).draw is None:
        raise m.opaque("a quantile that has no formula, at anything but a uniform draw,")
    return line


def _line(m: Machine, term: Expression, depth: int = 20) -> _Line:
    """Any part that is not linear is taken for a constant. A spent draw in it is unknown."""
    m.step()
    match term:
        case Name() if ("uniform", term) in m.memo:
            return _Line(ZERO, ONE, term)
        case Name(name) if name in m.definitions and depth:
            inner = _line(m, m.definitions[name], depth - 1)
            return inner if inner.draw or isinstance(inner.start, Number) else _Line(term, term)
        case Apply("neg", (part,)):
            return _line(m, apply("sub", ZERO, part), depth)
        case Apply("add" | "sub" | "mul" | "div" as operation, (left, right)):
            a, b = _line(m, left, depth), _line(m, right, depth)
            if not (b.draw and (a.draw or operation == "div")):
                start, end = (_folded(operation, x, y) for x, y in zip(a[:2], b[:2], strict=True))
                return _Line(start, end, a.draw or b.draw)
    return _Line(term, term)


def _folded(operation: str, a: Expression, b: Expression) -> Expression:
    if isinstance(a, Number) and isinstance(b, Number) and (operation != "div" or b.value):
        return Number(Fraction(RATIONAL[operation](a.value, b.value)))
    return apply(operation, a, b)
