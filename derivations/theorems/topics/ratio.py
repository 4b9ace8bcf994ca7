"""The ratio of uniforms: the slope v/u of a uniform point of the region 0 < u < √h(v/u)."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import exp, oo

from derivations.kernel.algebra.signs import All, equivalent, weaken
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import between
from derivations.kernel.core.theorem import Theorem
from derivations.kernel.probability import laws as rules
from derivations.kernel.probability.measures import Piece
from derivations.prover.extrema import supremum
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.masses import total_weight
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.prover.signs.solving import as_bound
from derivations.prover.verdicts.proving import recognised
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.theorems.topics.ratio_steps import never_negative, region_of, u, v, x
from derivations.verifier.declarations import as_declared
from derivations.verifier.result import Result
from sampling.algorithms.exponential import exponential_ratio
from sampling.algorithms.normal import normal_ratio
from sampling.laws import from_density


def ratio_of_uniforms() -> Result:
    """h need only be measurable: no continuity, and no bound on it, is used."""
    h, prover = sp.Function("h", real=True), Prover()
    here = context(
        never_negative(h),
        sp.Gt(sp.Integral(h(x), (x, -oo, oo)), 0, evaluate=False),
    )
    region = Piece((u, v), region_of(h(x), Interval(x, -oo, oo)), values=(v / u,))
    start = rules.given(here, prover, (region,)).told(
        say("Take a uniform point of the region, and its slope.", result=(region,))
    )
    theorem = recognised(here, prover, start, [from_density(h(x), x, -oo, oo)])
    area = theorem.statement.acceptance
    return Result(
        theorem.statement, here.hypotheses, weaken(theorem, here.hypotheses), acceptance=area
    )


def area_and_box(h: sp.Expr, support: Interval) -> dict[str, Theorem[Any]]:
    """The region's area, its least box, and the share of that box which it fills.

    The boundary is the curve u = √h(x), v = x √h(x), so the box is given by three suprema.
    """
    here, region = context(), region_of(h, support)
    height = neat(support.within(here), sp.sqrt(h))
    right, top, bottom = (supremum(here, side * height, support) for side in (1, x, -x))
    u_max, v_max, v_min = right.statement.value, top.statement.value, -bottom.statement.value
    box = (*between(u, 0, u_max), *between(v, v_min, v_max))
    in_box = Piece((u, v), (*box, *region), 1 / (u_max * (v_max - v_min)))
    return {
        "The area": total_weight(here, Piece((u, v), region)),
        "The right edge of the least box": right,
        "Its top edge": top,
        "The depth of its bottom edge below 0": bottom,
        "The efficiency, which is the region's share of that box": total_weight(here, in_box),
    }


def ratio_area_exponential() -> Theorem[All]:
    h, support = exp(-x), Interval(x, 0, oo)
    *given, inside = region_of(h, support)
    boundary = as_bound(context(*given), inside, v)
    solved = equivalent(context(), inside, boundary, *given).told(
        say("Take logarithms and solve for {0}:", v, result=boundary)
    )
    return in_parts({"The boundary": solved, **area_and_box(h, support)})


def ratio_area_normal() -> Theorem[All]:
    return in_parts(area_and_box(exp(-(x**2) / 2), Interval(x, -oo, oo)))


ENTRIES = in_chapter(
    "13_ratio_of_uniforms",
    Entry(
        "ratio_of_uniforms",
        "for a general h, V/U has density h/∫h, and the region has area ½∫h",
        "E Theorem 1, (14)",
        ratio_of_uniforms,
    ),
    Entry(
        "ratio_area_exponential",
        "the exponential's region: its boundary, area, least box and efficiency",
        "E Example 1",
        ratio_area_exponential,
    ),
    Entry(
        "ratio_area_normal",
        "the normal's region: its area, least box and efficiency",
        "E Example 2",
        ratio_area_normal,
    ),
    Entry(
        "exponential_ratio",
        "exponential, by the ratio of uniforms",
        "E Example 1",
        as_declared,
        exponential_ratio,
    ),
    Entry(
        "normal_ratio", "normal, by the ratio of uniforms", "E Example 2", as_declared, normal_ratio
    ),
)
