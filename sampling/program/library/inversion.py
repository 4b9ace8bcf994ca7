"""Quantile functions that no operation of a Program can work out, at a uniform draw.

At first their result is unknown. If it is needed, the sampler is read again with that draw made
otherwise. For the normal law, `z` is drawn and `u` is its distribution function, which loses
nothing. For any other, `u` is made unknown, so that only its one quantile can be used, and that is
then a fresh draw from the law.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import RANDOM, Axis, Num
from sampling.program.library import generators
from sampling.program.nodes import Apply, Expression, Name, Number

#: `offset + slope * variable`.
Line = tuple[Fraction, Fraction, str]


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


def normal_quantile(m: Machine, p: Num) -> Num:
    _, drawn, mirrored = _source(m, p)
    if drawn.normal is None:
        raise m.opaque("the normal quantile function", ("normal", drawn.site))
    return numbers.plain(m, "neg", drawn.normal) if mirrored else drawn.normal


def spend(m: Machine, p: Num) -> None:
    """After this, a fresh draw from any law may stand for that law's quantile at `p`."""
    name, drawn, _ = _source(m, p)
    if not m.plan.get(("hidden", drawn.site)):
        raise m.opaque("a quantile function that has no formula", ("hidden", drawn.site))
    m.active()
    use = m.fresh()
    is_once = drawn.lanes is not None and drawn.lanes == _lanes(m)
    if not is_once or m.memo.setdefault(("spent", name), use) != use:
        raise m.opaque("a quantile that has no formula, in a loop or twice for one draw,")


def _lanes(m: Machine) -> tuple[Axis, ...] | None:
    return m.lanes if m.cycles == len(m.lanes) else None


def _source(m: Machine, p: Num) -> tuple[str, _Uniform, bool]:
    """The draw `u` for which `p` is `u`, or else `1 - u`."""
    line = _line(m, p.term)
    if line is None or line[:2] not in ((0, 1), (1, -1)):
        raise m.opaque("a quantile that has no formula, at anything but a plain uniform draw,")
    return line[2], m.memo["uniform", Name(line[2])], line[1] < 0


def _line(m: Machine, term: Expression, depth: int = 30) -> Line | None:
    """A term as a linear function of at most one uniform draw, with rational coefficients."""
    m.step()
    match term:
        case Number(value):
            return value, Fraction(0), ""
        case Name(name) if ("uniform", term) in m.memo:
            return Fraction(0), Fraction(1), name
        case Name(name) if name in m.definitions and depth:
            return _line(m, m.definitions[name], depth - 1)
        case Apply("neg", (inner,)):
            return _line(m, Apply("sub", (Number(Fraction(0)), inner)), depth)
        case Apply("add" | "sub" | "mul" | "div" as operation, (left, right)):
            first, second = _line(m, left, depth), _line(m, right, depth)
            if first is None or second is None or (first[2] and second[2]):
                return None
            (a, b, _), (c, d, _), name = first, second, first[2] or second[2]
            if operation == "div":
                return (a / c, b / c, name) if c and not second[2] else None
            if operation == "mul":
                return a * c, a * d + b * c, name
            return (a + c, b + d, name) if operation == "add" else (a - c, b - d, name)
    return None
