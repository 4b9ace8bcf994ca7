"""The questions that text E leaves open: moments, sums, distances, powers and vectors."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp
from sympy import atan, exp, log, oo, pi, tan

from derivations.kernel.algebra.provisos import provided
from derivations.kernel.algebra.signs import All, by_cases
from derivations.kernel.analysis import calculus
from derivations.kernel.analysis.calculus import Interval, Tends
from derivations.kernel.analysis.function_properties import IsDensity
from derivations.kernel.analysis.integration import integral_as
from derivations.kernel.core.claims import Claim, derivative
from derivations.kernel.core.theorem import Theorem, suppose
from derivations.kernel.probability import laws as rules
from derivations.kernel.probability import measures
from derivations.kernel.probability.chances import has_density
from derivations.kernel.probability.laws import Weighs
from derivations.kernel.probability.measures import Piece, then
from derivations.kernel.probability.subjects import Measure
from derivations.prover.extrema import supremum
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.integrals import integrate
from derivations.prover.measures.regions import each, only
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.prover.signs.analysis import turning_points
from derivations.prover.signs.limits import limit
from derivations.prover.verdicts.proving import recognised
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.theorems.topics.combinations import drawn, independent_sum
from derivations.theorems.topics.least_boxes import box_of
from derivations.theorems.topics.ratio_geometry import in_polar
from derivations.theorems.topics.ratio_steps import (
    ANGLES,
    BELL,
    EXPONENTIAL,
    HALF_LINE,
    LINE,
    changing,
    claims,
    integrating,
    mass_of,
    never_negative,
    radial,
    region_of,
    swept,
    theta,
    u,
    v,
    wedges,
    x,
)
from sampling.laws import from_density, law

r, s, w, y = sp.symbols("r s w y", real=True)
f, g, h = (sp.Function(name, real=True) for name in "fgh")


def ratio_moments() -> Theorem[All]:
    """A g of both signs is the difference of its two parts, each of which is never negative."""
    here, plain = context(never_negative(h), never_negative(g)), context()
    region, root = region_of(h(x)), h(x) ** sp.Rational(3, 2)

    def part(
        weight: sp.Expr, result: sp.Expr, *slopes: sp.Basic, cut: Any = ()
    ) -> Theorem[Measure]:
        start = Piece((u, v), (*region, *claims(*cut)), weight)
        return swept(here, [start], *wedges(), to=[Piece((x,), claims(*slopes), result)])

    def of_exponential(weight: sp.Expr) -> Theorem[Weighs]:
        """The average over the exponential's region, whose area is ½."""
        return mass_of(plain, [Piece((u, v), region_of(EXPONENTIAL, HALF_LINE), 2 * weight)])

    mean = of_exponential(v / u)
    across, up = of_exponential(u), of_exponential(v)
    return in_parts(
        {
            "The area": part(sp.S.One, h(x) / 2),
            "The integral of g(v/u), so that its average over the region is E g(X)": part(
                g(v / u), g(x) * h(x) / 2
            ),
            "The centroid's slope is the mean under the power 3/2 of h. Its denominator": part(
                u, root / 3, h(x) > 0
            ),
            "Its numerator, above the axis": part(v, x * root / 3, x > 0, h(x) > 0, cut=[v > 0]),
            "And below it": part(-v, -x * root / 3, x < 0, h(x) > 0, cut=[v < 0]),
            "The exponential's mean": mean,
            "Its variance": of_exponential((v / u - mean.statement.mass) ** 2),
            "The u of its region's centroid": across,
            "The v of that centroid, whose slope is therefore not the mean": up,
        },
        here.hypotheses,
    )


def ratio_sum() -> Theorem[All]:
    """X has the density f and Y has g. A density's ρ² is the density of its angle."""
    first, second = IsDensity(f(x), LINE), IsDensity(g(y), Interval(y, -oo, oo))
    here, plain, z = context(first, second), context(), sp.Symbol("z", real=True)
    shifted, rho = f(x - y), radial(f(x - y))
    pair = Piece((x, y), (), f(x) * g(y), (atan(x + y),))
    measure = drawn(here, pair, suppose(first), suppose(second))
    turned = each(changing(x, z, x + y)(here, pair), partial(changing(z, theta, atan(z)), here))
    averaged = Piece((theta, y), ANGLES.claims(), g(y) * rho**2, (theta,))
    turned = then(turned, measures.restate(here, only(turned), averaged))
    angle = has_density(here, rules.rewrite(measure, turned), over=second.interval)
    start = say("The densities of independent values multiply.", result=(pair,))
    end = say("Integrate {0} out, which leaves", y, result=angle.statement.density)

    # For exponential laws, g is 0 where y < 0, and X + y does not reach θ where y > tan θ.
    acute = Interval(theta, 0, pi / 2).within(plain)
    mixed = exp(-y) * radial(EXPONENTIAL.xreplace({x: x - y})) ** 2
    found = integrate(acute, mixed, Interval(y, 0, tan(theta)))
    ((_, _, erlang),) = law("gamma", 2).branches(x)
    found = integral_as(acute, found, radial(erlang) ** 2)
    reached = Claim.of(f(tan(theta) - y) > 0)
    return in_parts(
        {
            "The radial function of X + y, for a fixed y": in_polar(
                plain, shifted, rho, *ANGLES.claims(), reached
            ),
            "The density of X + Y": independent_sum(second, first, z),
            "Its ρ², which is the density of its angle, is the average over Y of ρ² of X + y": (
                angle.told(start, *turned.steps, end)
            ),
            "That average, for two standard exponentials": provided(
                found.told(say("The integrand does not depend on {0}.", y)), *acute.hypotheses
            ),
            "It is the square of the radial function of the gamma law of shape 2": in_polar(
                plain, erlang, radial(erlang), *acute.claims
            ),
        },
        here.hypotheses,
    )


def _between_regions(first: sp.Expr, second: sp.Expr, support: Interval = LINE) -> list[Piece]:
    """The points that are in just one of two functions' regions."""
    *slopes, in_first = region_of(first, support)
    in_second = region_of(second, support)[-1]
    pairs = ((in_first, in_second.opposite()), (in_second, in_first.opposite()))
    return [Piece((u, v), (*slopes, *pair)) for pair in pairs]


def _gamma_to_normal() -> Theorem[Tends]:
    """The standardised gamma density of shape s², over its value at 0, as s grows."""
    here, large = context(), Interval(s, 1 + x**2, oo)
    ratio = (1 + x / s) ** (s**2 - 1) * exp(-s * x)
    rest = log(1 + x / s) - x / s
    top, bottom = (limit(here, part, large, -1) for part in (rest, 1 / s**2))
    slopes = limit(here, derivative(rest, s) / derivative(1 / s**2, s), large, -1)
    main = calculus.lhopital(here, large, top, bottom, slopes)
    small = -log(1 + x / s)
    exponent = sp.Add(main.statement.expr, small, evaluate=False)
    summed = calculus.limit_by_parts(here, exponent, large, -1, main, limit(here, small, large, -1))
    whole = calculus.limit_by_parts(here, exp(exponent, evaluate=False), large, -1, summed)
    shown = calculus.limit_of_equal(here, ratio, large, whole, BELL)
    return shown.told(
        say("The logarithm of the ratio is {0}.", main.statement.expr + small),
        say("Its last term tends to 0, and by l'Hôpital's rule", result=main.statement),
    )


def ratio_distance() -> Theorem[All]:
    here = context(never_negative(f), never_negative(g))
    gap = f(x) - g(x)
    steps = changing(v, x, v / u), changing(u, s, u**2), integrating(s)
    halves = [Piece((x,), claims(way * gap > 0), way * gap / 2) for way in (1, -1)]
    parts = {
        label: swept(here, [piece], *steps, to=[half])
        for label, piece, half in zip(
            ("In f's region only", "In g's only, so that the two add up to ½∫|f − g|"),
            _between_regions(f(x), g(x)),
            halves,
            strict=True,
        )
    }
    example = _between_regions(EXPONENTIAL, 2 * exp(-2 * x), HALF_LINE)
    return in_parts(
        {
            **parts,
            "The distance between the exponential laws of rates 1 and 2": mass_of(
                context(), example
            ),
            "The standardised gamma density of shape s², over its value at 0, tends to the "
            "normal's": _gamma_to_normal(),
        },
        here.hypotheses,
    )


def ratio_power() -> Theorem[All]:
    positive, plain, prover = context(r > 0), context(), Prover()
    here = positive.assuming(never_negative(h), Claim.of(sp.Integral(h(x), (x, -oo, oo)) > 0))
    steps = changing(v, x, v / u**r), integrating(u)
    region = Piece((u, v), region_of(h(x), LINE, r))
    density = swept(here, [replace(region, values=(v / u**r,))], *steps)

    area = mass_of(positive, [Piece((u, v), region_of(BELL, LINE, r))], *steps)
    box = box_of(positive, {LINE: BELL}, r)
    size = sp.Mul(*(side.high - side.low for side in box.statement.sides))
    share = area.statement.mass / size
    efficiency = neat(positive, share)
    best = supremum(plain, efficiency, Interval(r, 0, oo))
    (peak,) = turning_points(positive, efficiency, r)
    worse = [positive.assuming(Claim.of(side)) for side in (r < peak, r > peak)]
    below = Claim.of(efficiency < best.statement.value)
    elsewhere = by_cases(
        positive.assuming(Claim.of(sp.Ne(r, peak))),
        below,
        *((there.claims[-1], there.need(below)) for there in worse),
    )
    return in_parts(
        {
            "The law": recognised(here, prover, density, [from_density(h(x), x, -oo, oo)]),
            "The area": swept(here, [region], *steps, to=[Piece((x,), (), h(x) / (r + 1))]),
            "The normal's area": area,
            "Its box": box,
            "The efficiency, which is that area over the box's, has the least upper bound": best,
            "It is reached at r = ½": mass_of(
                plain,
                [Piece((u, v), region_of(BELL, LINE, peak), 1 / size.xreplace({r: peak}))],
                changing(v, x, v / u**peak),
                integrating(u),
            ),
            "And at no other power": provided(
                elsewhere.told(
                    say("On each side of {0}, the inequality of part (e) is strict.", peak)
                ),
                Claim.of(sp.Ne(r, peak)),
            ),
        },
        here.hypotheses,
    )


def ratio_vector() -> Theorem[All]:
    """Where h is not positive the region has no points, so nothing need be assumed of h."""
    here = context()
    steps = changing(v, x, v / u), changing(w, y, w / u), integrating(u)

    def solid(density: sp.Expr) -> Piece:
        under = u**3 < density.xreplace({x: v / u, y: w / u})
        return Piece((u, v, w), claims(u > 0, under))

    def slopes(density: sp.Expr) -> Theorem[Measure]:
        return swept(here, [replace(solid(density), values=(v / u, w / u))], *steps)

    bell = exp(-(x**2 + y**2) / 2)
    return in_parts(
        {
            "The two slopes have a density proportional to h": slopes(h(x, y)),
            "The volume is a third of the integral of h": swept(here, [solid(h(x, y))], *steps),
            "An example": recognised(here, Prover(), slopes(bell), [law("norm")] * 2),
            "Its volume": mass_of(here, [solid(bell)], *steps),
        }
    )


ENTRIES = in_chapter(
    "15_ratio_open_questions",
    Entry(
        "ratio_moments",
        "E g(X) is the area average of g(v/u), and the centroid's slope is not the mean",
        "E §7",
        ratio_moments,
    ),
    Entry(
        "ratio_sum",
        "for independent X and Y, ρ² of X + Y is the average over Y of ρ² of X + y",
        "E §7",
        ratio_sum,
    ),
    Entry(
        "ratio_distance",
        "the area between two densities' regions is their total variation distance",
        "E §7",
        ratio_distance,
    ),
    Entry(
        "ratio_power",
        "V/Uʳ has density h/∫h, with area ∫h/(r + 1); the normal does best at r = ½",
        "E §7",
        ratio_power,
    ),
    Entry("ratio_vector", "the method in two dimensions, with volume ∫h/3", "E §7", ratio_vector),
)
