"""Two ways to combine any laws: pick one of them at random, or add a value from each."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import oo

from derivations.kernel.algebra.provisos import Provided, provided
from derivations.kernel.algebra.signs import All, Equal
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.analysis.function_properties import IsDensity, IsDistribution
from derivations.kernel.analysis.quantifiers import ForAll, instance
from derivations.kernel.core.claims import NONNEGATIVE, Claim
from derivations.kernel.core.theorem import Context, Theorem, suppose
from derivations.kernel.probability import chances, laws, measures
from derivations.kernel.probability.chances import Chance, HasDensity
from derivations.kernel.probability.measures import Piece, forgetting_values, unchanged
from derivations.prover.known_facts import knowing
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.piece_moves import (
    integrated,
    of_density,
    over_uniform,
    share_of_uniform,
)
from derivations.prover.narration import say
from derivations.prover.oracle import context
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.theorems.topics.quantiles import (
    UNIT,
    Distribution,
    Inverse,
    generalised_inverse,
    t,
    u,
)

x, y, z = sp.symbols("x y z", real=True)
j = sp.Symbol("j", integer=True)
F, Q, f, g, lam = (sp.Function(name, real=True) for name in ("F", "Q", "f", "g", "lam"))
WEIGHTS = IsDensity(lam(j), Interval(j, 1, oo))
COMPONENTS = WEIGHTS.interval.claims(NONNEGATIVE)


def drawn(here: Context, piece: Piece, *densities: Theorem[IsDensity]) -> Theorem[laws.Measure]:
    """A weight that is a product of densities has the total 1, if they are integrated in order."""
    facts = [of_density(here, density) for density in densities]
    known = knowing(here, *(sign for sign, _ in facts))
    lemma = unchanged(forgetting_values([piece]))
    for _, total in facts:
        lemma = integrated(known, lemma, total)
    return laws.normalise(known, laws.given(known, Prover(), (piece,)), lemma)


def _mixed_distributions() -> Theorem[Provided]:
    given = (
        ForAll((j,), COMPONENTS, IsDistribution(F(j, t), t)),
        ForAll((j, u), (*COMPONENTS, *UNIT), generalised_inverse(Q(j, u), F(j, t))),
    )
    here, space = context(WEIGHTS, *given), Piece((j, u), (*COMPONENTS, *UNIT), lam(j))
    one, inside = here.assuming(*COMPONENTS), space.inside(here)
    law = Distribution(instance(one, suppose(given[0]), {}))
    halves = Inverse.of(inside, law, instance(inside, suppose(given[1]), {}))
    sign, weights = of_density(here, suppose(WEIGHTS))
    known = knowing(here, sign, *law.in_unit_interval(one), *halves)

    total = integrated(known, over_uniform(known, unchanged((space,)), Interval(u, 0, 1)), weights)
    left = Claim.of(Q(j, u) <= x)
    lemma = share_of_uniform(known, space.cut(left), u, (F(j, x), sp.S.One))
    chance: Theorem[Chance] = chances.chance(
        known, Prover(), space, total, [left], lemma, over=WEIGHTS.interval
    )
    return provided(chance, *given).told(
        say(
            "Pick the component {0}, and draw from it by inversion, with an independent uniform "
            "{1}. The weights sum to 1, so this is a law. Keep the event {2}.",
            j,
            u,
            Q(j, u) <= x,
            result=(space.cut(left),),
        ),
        say(
            "As in the theorem `inversion`, the event says that {0}. Integrate out {1}.",
            u <= F(j, x),
            u,
            result=lemma.statement.after,
        ),
        say("No term is negative, so we may sum over {0}:", j, result=chance.statement.value),
    )


def _mixed_densities() -> Theorem[Provided]:
    given = ForAll((j,), COMPONENTS, IsDensity(f(j, x), Interval(x, -oo, oo)))
    here, piece = context(WEIGHTS, given), Piece((j, x), COMPONENTS, lam(j) * f(j, x), (x,))
    component = instance(here.assuming(*COMPONENTS), suppose(given), {})
    measure = drawn(here, piece, component, suppose(WEIGHTS))
    density = chances.has_density(here, measure, over=WEIGHTS.interval)
    return provided(density, given).told(
        say(
            "Pick the component {0}, and then draw {1} from its density. Integrating over {1} "
            "leaves {2}, and those sum to 1.",
            j,
            x,
            lam(j),
            result=(piece,),
        ),
        say(
            "The value does not depend on {0}, so sum it out:", j, result=density.statement.density
        ),
    )


def composition() -> Theorem[All]:
    """A finite mixture is the case in which the later weights are 0."""
    parts = {
        "Distribution functions mix by the weights": _mixed_distributions(),
        "So do densities": _mixed_densities(),
    }
    return in_parts(parts, [WEIGHTS])


def independent_sum(first: IsDensity, second: IsDensity, total: sp.Symbol) -> Theorem[HasDensity]:
    """The density of the sum, for two densities on the whole line or on all the integers."""
    here, a, b = context(first, second), first.interval.x, second.interval.x
    pair = Piece((a, b), (), first.expr * second.expr, (a + b,))
    measure = drawn(here, pair, suppose(second), suppose(first))
    shear = measures.change(here, pair, {total: a + b}, {b: total - a})
    density = chances.has_density(here, laws.rewrite(measure, shear), over=first.interval)
    stretch = "It matches pairs of integers one to one" if a.is_integer else "Its Jacobian is 1"
    return density.told(
        say("The densities of independent values multiply, and the total is 1.", result=(pair,)),
        say(
            f"Change from {{0}} to {{1}}, which {{2}} undoes. {stretch}.",
            b,
            Equal(total, a + b),
            Equal(b, total - a),
            result=shear.statement.after,
        ),
        say(
            f"The value does not depend on {{0}}, so {'sum' if a.is_integer else 'integrate'} it "
            "out:",
            a,
            result=density.statement.density,
        ),
    )


def convolution() -> Theorem[All]:
    p, q = sp.Function("p", real=True), sp.Function("q", real=True)
    cases = {
        "Independent real values": (f, g, x, y, z),
        "Independent integers": (p, q, j, *sp.symbols("k n", integer=True)),
    }
    parts: dict[str, Theorem[Any]] = {}
    for label, (one, other, a, b, total) in cases.items():
        given = IsDensity(one(a), Interval(a, -oo, oo)), IsDensity(other(b), Interval(b, -oo, oo))
        parts[label] = provided(independent_sum(*given, total), *given)
    return in_parts(parts)


ENTRIES = in_chapter(
    "02_composition_and_convolution",
    Entry(
        "composition",
        "a component picked by its weight gives the weighted sum of the laws",
        "B",
        composition,
    ),
    Entry("convolution", "the density of a sum of independent values", "B", convolution),
)
