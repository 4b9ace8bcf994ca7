"""The regions of six laws, each with its area and its least box."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy import exp, log, pi, sqrt

from derivations.kernel.algebra.provisos import provided
from derivations.kernel.algebra.signs import All, equivalent
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import Claim
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability.laws import Weighs
from derivations.kernel.probability.measures import Piece
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.theorems.parts import in_parts
from derivations.theorems.topics.least_boxes import box_of
from derivations.theorems.topics.ratio_steps import mass_of, region_of, u, v, x
from sampling.laws import Law, law

a, b, c, d, w = sp.symbols("a b c d w", real=True)
Branches = Mapping[Interval, sp.Expr]


def _branches(here: Context, named: Law) -> Branches:
    parts = {Interval(x, low, high): density for low, high, density in named.branches(x)}
    return {part: neat(part.within(here), density) for part, density in parts.items()}


def _area(here: Context, branches: Branches) -> Theorem[Weighs]:
    pieces = [Piece((u, v), region_of(h, part)) for part, h in branches.items()]
    return mass_of(here, pieces)


def _described(name: str, here: Context, named: Law, *shapes: sp.Basic) -> dict[str, Theorem[Any]]:
    """`shapes` has the region's condition in a plainer form, for each branch of the density."""
    branches, parts = _branches(here, named), {}
    halves = [""] if len(shapes) == 1 else [", below the axis", ", above it"]
    for half, (part, h), shape in zip(halves, branches.items(), shapes, strict=True):
        *given, inside = region_of(h, part)
        same = equivalent(here, inside, Claim.of(shape), *given)
        parts[f"The {name} region{half}"] = same.told(say("Each side follows from the other."))
    return {
        **parts,
        f"The {name} region's area": _area(here, branches),
        f"The {name} region's box": box_of(here, branches),
    }


def _mixture(ends: Mapping[sp.Symbol, sp.Expr]) -> Branches:
    def at(expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(ends)

    return {
        Interval(x, at(a), at(b)): at(w / (b - a)),
        Interval(x, at(c), at(d)): at((1 - w) / (d - c)),
    }


def ratio_regions() -> Theorem[All]:
    plain, ordered = context(), context(a > 0, b > a)
    apart = ordered.assuming(*map(Claim.of, (c > b, d > c, w > 0, w < 1)))
    uniform = _described("uniform", ordered, law("uniform", a, b - a), u < 1 / sqrt(b - a))
    # Which triangle reaches farther depends on the parameters, so the box is given at some values.
    figure = _mixture({a: sp.S(1), b: sp.S(2), c: sp.S(3), d: sp.S(5), w: sp.S.Half})
    edge = -u * log(2 * u**2)
    return in_parts(
        {
            **{label: provided(part, *ordered.hypotheses) for label, part in uniform.items()},
            "A mixture of two uniform laws has two triangles": provided(
                _area(apart, _mixture({})), *apart.hypotheses
            ),
            "Their box, for equal shares on (1, 2) and (3, 5)": box_of(plain, figure),
            **_described("Cauchy", plain, law("cauchy"), u**2 + v**2 < 1 / pi),
            **_described("Laplace", plain, law("laplace"), v > -edge, v < edge),
            **_described("gamma(2)", plain, law("gamma", 2), u**3 < v * exp(-v / u)),
            **_described(
                "Weibull(2)", plain, law("weibull_min", 2), u**3 < 2 * v * exp(-((v / u) ** 2))
            ),
        }
    )
