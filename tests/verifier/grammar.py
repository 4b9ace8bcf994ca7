"""Random samplers, each with its source and with its law worked out apart from the prover.

A sampler is a list of stages: a draw or a mixture, some maps, perhaps a test that ends a rejection
loop, and more maps. Its law is a list of strands, on each of which the value is a monotone
function of one draw.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from scipy import integrate
from sympy import Rational, exp, log, oo, pi, sqrt

t, x, a = sp.symbols("t x a", real=True)
HEAD = "from math import exp, log, pi, sqrt, tan\n"


class Undefined(Exception):
    """The sampler can fail, or never returns."""


class End(NamedTuple):
    draw: sp.Expr
    value: sp.Expr


@dataclass(frozen=True)
class Strand:
    low: End
    high: End
    #: In t, the draw's density times the chance of being kept; and the value.
    weight: sp.Expr
    value: sp.Expr = t
    #: In x, the draw that gives this value.
    draw: sp.Expr = x

    def between(self, low, high):
        """The part with values in this range, in a list."""
        if low >= self.high.value or high <= self.low.value or low >= high:
            return []
        low = End(self.draw.subs(x, low), low) if low > self.low.value else self.low
        high = End(self.draw.subs(x, high), high) if high < self.high.value else self.high
        return [replace(self, low=low, high=high)]

    def mapped(self, forward, inverse, rising):
        ends = [self.low, self.high] if rising else [self.high, self.low]
        values = [forward.subs(x, end.value) for end in ends]
        values = [far if y is sp.zoo else y for y, far in zip(values, (-oo, oo), strict=True)]
        return Strand(
            *(End(end.draw, y) for end, y in zip(ends, values, strict=True)),
            self.weight,
            forward.subs(x, self.value),
            self.draw.subs(x, inverse),
        )

    def density(self):
        slope = sp.diff(self.draw, x) * (1 if self.low.draw < self.high.draw else -1)
        return self.weight.subs(t, self.draw) * slope

    def mass(self):
        weight = sp.lambdify(t, self.weight, "mpmath")
        ends = sorted((float(self.low.draw), float(self.high.draw)))
        return integrate.quad(lambda t: float(weight(t)), *ends, epsabs=0, epsrel=1e-11)[0]


def drawn(low, high, density):
    low, high = sp.S(low), sp.S(high)
    return [Strand(End(low, low), End(high, high), sp.S(density))]


#: Each gives an expression, and its strands.
DRAWS = {
    "uniform": lambda c: (f"rng.uniform(0, {c})", lambda: drawn(0, c, 1 / c)),
    "straddle": lambda c: (f"rng.uniform(-1, {c})", lambda: drawn(-1, c, 1 / (c + 1))),
    "power": lambda c: (f"rng.random() ** (1 / ({c}))", lambda: drawn(0, 1, c * t ** (c - 1))),
    "larger": lambda c: (
        f"{c} * max(rng.random(), rng.random())",
        lambda: drawn(0, c, 2 * t / c**2),
    ),
    "exponential": lambda c: (
        f"-log(1 - rng.random()) / ({c})",
        lambda: drawn(0, oo, c * exp(-c * t)),
    ),
    "erlang": lambda c: (
        f"-{c} * log(rng.random() * rng.random())",
        lambda: drawn(0, oo, t * exp(-t / c) / c**2),
    ),
    "normal": lambda c: (
        f"rng.normal({c}, 1)",
        lambda: drawn(-oo, oo, exp(-((t - c) ** 2) / 2) / sqrt(2 * pi)),
    ),
    "cauchy": lambda c: (
        f"{c} * tan(pi * rng.random())",
        lambda: drawn(-oo, oo, c / (pi * (c**2 + t**2))),
    ),
}
#: Each gives an expression in x, and its branches: range, formula, inverse, and whether it rises.
MAPS = {
    "shift": lambda c: (f"x - {c}", [(-oo, oo, x - c, x + c, True)]),
    "scale": lambda c: (f"{c} * x", [(-oo, oo, c * x, x / c, True)]),
    "reflect": lambda c: (f"{c} - x", [(-oo, oo, c - x, c - x, False)]),
    "exp": lambda c: (f"exp(-{c} * x)", [(-oo, oo, exp(-c * x), -log(x) / c, False)]),
    "log": lambda c: (f"log({c} * x)", [(0, oo, log(c * x), exp(x) / c, True)]),
    "root": lambda c: (f"sqrt({c} * x)", [(0, oo, sqrt(c * x), x**2 / c, True)]),
    "reciprocal": lambda c: (f"{c} / x", [(0, oo, c / x, c / x, False)]),
    "fold": lambda c: (
        f"abs(x - {c})",
        [(-oo, c, c - x, c - x, False), (c, oo, x - c, x + c, True)],
    ),
    "square": lambda c: (
        f"(x - {c}) ** 2",
        [(-oo, c, (x - c) ** 2, c - sqrt(x), False), (c, oo, (x - c) ** 2, c + sqrt(x), True)],
    ),
    "bend": lambda c: (
        f"x if x < {c} else 2 * x",
        [(-oo, c, x, x, True), (c, oo, 2 * x, x / 2, True)],
    ),
    "wrap": lambda c: (
        f"x - {c} if x > {c} else x",
        [(-oo, c, x, x, True), (c, oo, x - c, x + c, True)],
    ),
}
#: Each gives a test, and the chance that it passes on each range of x.
TESTS = {
    "below": lambda c: (f"x < {c}", [(-oo, c, 1)]),
    "outside": lambda c: (f"abs(x) >= {c}", [(-oo, -c, 1), (c, oo, 1)]),
    "ramp": lambda c: (f"{c} * rng.random() <= x", [(0, c, x / c), (c, oo, 1)]),
    "decay": lambda c: (
        f"rng.random() < exp(-{c} * x)",
        [(-oo, 0, 1), (0, oo, exp(-c * x))],
    ),
    "bell": lambda c: (
        f"rng.standard_exponential() > {c} * x * x",
        [(-oo, oo, exp(-c * x**2))],
    ),
    "cap": lambda c: (f"rng.random() + (x / ({c})) ** 2 < 1", [(-c, c, 1 - (x / c) ** 2)]),
}
CONSTANTS = [Rational(text) for text in ("1/4", "1/2", "3/4", "1", "3/2", "2", "3")]


class Stage(NamedTuple):
    kind: str
    constant: sp.Expr

    def parts(self):
        return {**DRAWS, **MAPS, **TESTS}[self.kind](self.constant)


def source(stages):
    """The text of `f`. Two draws at the start are mixed, the second with chance 1/4."""
    lines = []
    for stage in stages:
        text = stage.parts()[0]
        if stage.kind in TESTS:
            lines = ["while True:", *(f"    {line}" for line in (*lines, f"if {text}: break"))]
        elif stage.kind in DRAWS and lines:
            lines += ["if rng.random() < 0.25:", f"    x = {text}"]
        else:
            lines.append(f"x = {text}")
    parameter = ", a" if any(stage.constant.has(a) for stage in stages) else ""
    return f"{HEAD}def f(rng{parameter}):\n" + "".join(f"    {s}\n" for s in (*lines, "return x"))


def strands_of(stages):
    strands = []
    for stage in stages:
        rule = stage.parts()[1]
        if stage.kind in DRAWS:
            share = Rational(1, 4) if strands else 1
            strands = [replace(s, weight=s.weight * (1 - share)) for s in strands]
            strands += [replace(s, weight=s.weight * share) for s in rule()]
        elif stage.kind in MAPS:
            if any(s.low.value < rule[0][0] for s in strands):
                raise Undefined
            strands = [
                part.mapped(*branch)
                for s in strands
                for low, high, *branch in rule
                for part in s.between(low, high)
            ]
        else:
            strands = [
                replace(part, weight=part.weight * sp.S(chance).subs(x, part.value))
                for s in strands
                for low, high, chance in rule
                for part in s.between(low, high)
            ]
            if not strands:
                raise Undefined
    return strands


class Law:
    def __init__(self, stages):
        self.strands = strands_of(stages)
        self.acceptance = sum(s.mass() for s in self.strands)
        self.cuts = sorted({end.value for s in self.strands for end in (s.low, s.high)}, key=float)

    def probability(self, low, high):
        parts = [part for s in self.strands for part in s.between(sp.S(low), sp.S(high))]
        return sum(part.mass() for part in parts) / self.acceptance

    def formula_near(self, point):
        return sp.Add(*(s.density() for s in self.strands if s.low.value < point < s.high.value))

    def weight(self, point):
        return self.formula_near(point).subs(x, point).evalf(40)

    def density(self, point):
        return self.weight(point) / self.acceptance

    def as_claim(self):
        cases = [(self.formula_near(inner(*ends)[0]), x < ends[1]) for ends in pairwise(self.cuts)]
        pdf = sp.Piecewise(*cases[:-1], (cases[-1][0], True))
        return {"pdf": pdf, "support": (self.cuts[0], self.cuts[-1])}

    def equals(self, other):
        """Whether the weights are proportional, to 25 digits, at points between all the cuts."""
        cuts = sorted({*self.cuts, *other.cuts}, key=float)
        pairs = [(self.weight(y), other.weight(y)) for e in pairwise(cuts) for y in inner(*e)]
        p, q = max(pairs)
        return all(abs(u * q - v * p) <= 1e-25 * abs(v * p) for u, v in pairs)


def inner(low, high):
    """Three points of an interval."""
    shares = [Rational(k, 17) for k in (8, 1, 15)]
    if math.isinf(low) and math.isinf(high):
        return [4 * s - 2 for s in shares]
    if math.isinf(low) or math.isinf(high):
        return [high - s if math.isinf(low) else low + s for s in shares]
    return [low + s * (high - low) for s in shares]


def generate(random):
    """Stages that make a sampler, and its law."""

    def some(table, *counts):
        kinds = random.choices(list(table), k=random.choice(counts))
        return [Stage(kind, random.choice(CONSTANTS)) for kind in kinds]

    while True:
        stages = some(DRAWS, 1, 1, 1, 2) + some(MAPS, 0, 1, 1)
        stages += some(TESTS, 0, 1) + some(MAPS, 0, 1, 1)
        try:
            law = Law(stages)
        except Undefined:
            continue
        if law.acceptance > 0.05:
            return stages, law


def mutate(random, stages):
    """The stages with one change, and the hypotheses on the parameter if one is brought in."""
    k = random.randrange(len(stages))
    kind, c = stages[k]
    table = next(table for table in (DRAWS, MAPS, TESTS) if kind in table)
    new, where = random.choice(
        [
            ([Stage(kind, c * Rational(5, 4))], ""),
            ([Stage(kind, c * Rational(random.choice([999_999, 1_000_001]), 10**6))], ""),
            ([Stage(random.choice([other for other in table if other != kind]), c)], ""),
            ([Stage(kind, a)], f"{c} <= a <= {2 * c}"),
            ([] if k else [Stage(kind, c / 2)], ""),
        ]
    )
    return [*stages[:k], *new, *stages[k + 1 :]], where
