"""Errors in A, the note on n exponentials from one total. Its theorem is not affected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy import exp

from derivations.by_hand.single_steps import refuted_at
from derivations.kernel.algebra.signs import weaken
from derivations.kernel.analysis.derivatives import Slope, slope, wrong_slope
from derivations.kernel.core.claims import derivative
from derivations.kernel.sequences.determinants import Space
from derivations.kernel.sequences.families import Row, i, lift
from derivations.kernel.sequences.lists import V
from derivations.prover import indices
from derivations.prover.measures.sequences import derivatives, shortened
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.theorems.errata.form import Erratum, differs_at, equal, erratum
from derivations.verifier.result import Result

x, y, z, lam, v1, v2 = sp.symbols("x y z lam v1 v2", real=True)
n = sp.Symbol("n", integer=True)


def _misprinted(claimed: Slope, where: Sequence[sp.Rel], at: Mapping[sp.Symbol, Any]) -> Result:
    relation = sp.Eq(derivative(claimed.expr, claimed.x), claimed.value, evaluate=False)
    found = refuted_at(context(*where), relation, {x: sp.S(value) for x, value in at.items()})
    assert found.theorem is not None and found.witness is not None
    return Result(
        claimed,
        found.hypotheses,
        wrong_slope(claimed, found.theorem),
        witness=replace(found.witness, at=say("that derivative")),
    )


def jacobian_row() -> Erratum:
    where, share, at = [x > 0, y > 0], x / (x + y), {x: 1, y: 1}
    here = context(*where)
    by_x, by_y = (neat(here, derivative(share, each)) for each in (x, y))
    rule = say("This is the quotient rule.")
    return Erratum(
        {
            "The first entry of the Jacobian matrix's second row has a minus sign.": _misprinted(
                Slope(share, x, -y / (x + y) ** 2), where, at
            ),
            "Its second entry has none.": _misprinted(Slope(share, y, x / (x + y) ** 2), where, at),
        },
        {
            "The signs are the other way round.": weaken(
                slope(here, share, x, by_x).told(rule), here.hypotheses
            ),
            "So the minus sign goes with the second entry.": weaken(
                slope(here, share, y, by_y).told(rule), here.hypotheses
            ),
            "Under the row (1, 1), they make the determinant negative. The density takes its "
            "absolute value, which is the printed one.": equal(
                sp.Abs(by_y - by_x, evaluate=False), 1 / (x + y), where
            ),
        },
    )


def missing_rate() -> Erratum:
    where = [lam > 0, x > 0, y > 0]
    joint = lam**2 * exp(-lam * (x + y))
    return Erratum(
        {
            "The joint density of the two pieces is a product, with no λ in its exponents.": (
                differs_at(joint, lam * exp(-x) * lam * exp(-y), where, lam=2, x=1, y=1)
            )
        },
        {"Each exponent has a λ.": equal(joint, lam * exp(-lam * x) * lam * exp(-lam * y), where)},
    )


def jacobian_index() -> Erratum:
    """The witnesses are at n = 3, the least that the section is about."""
    here = indices.context(n >= 3)
    cuts = Row.of(sp.S.Zero) + Row(n - 1, V(i)) + Row.of(sp.S.One)
    pieces = Row(n, lift(lambda left, right: z * (right - left), cuts.at(i), cuts.at(i + 1)))
    entries = derivatives(here, Space(V, n - 1, (z,)), shortened(here, pieces))
    where = [z > 0, v1 > 0, v2 > v1, v2 < 1]
    at = {z: 1, v1: sp.Rational(1, 3), v2: sp.Rational(2, 3)}
    step = say("Differentiate each piece by each cut, and by {0} in the last column.", z)
    return Erratum(
        {
            "The derivative of piece i by cut j is −z at i = j − 1, such as i = 1 and j = 2.": (
                _misprinted(Slope(z * v1, v2, -z), where, at)
            ),
            "So it is 0 at i = j + 1, such as i = 2 and j = 1.": _misprinted(
                Slope(z * (v2 - v1), v1, sp.S.Zero), where, at
            ),
        },
        {
            "The −z is at i = j + 1, below the diagonal, where the text's own matrix has it.": (
                weaken(entries.told(step), here.hypotheses)
            )
        },
    )


ENTRIES = (
    erratum(
        "erratum_jacobian_row",
        "the Jacobian's second row (−y, x)/(x + y)² should be (y, −x)/(x + y)²",
        "A 2",
        jacobian_row,
    ),
    erratum("erratum_missing_rate", "λe⁻ˣ · λe⁻ʸ lacks λ in its exponents", "A 2", missing_rate),
    erratum(
        "erratum_jacobian_index",
        "the entry −z is at i = j + 1, and not at i = j − 1",
        "A 3",
        jacobian_index,
    ),
)
