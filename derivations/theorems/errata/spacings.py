"""Errors in A, the note on n exponentials from one total. Its theorem is not affected."""

from __future__ import annotations

import sympy as sp
from sympy import exp

from derivations.kernel.claims import derivative
from derivations.kernel.determinants import Space
from derivations.kernel.listings import V
from derivations.kernel.sequences import Row, i, lift
from derivations.kernel.signs import weaken
from derivations.kernel.slopes import slope
from derivations.prover.display import neat
from derivations.prover.measures.sequences import derivatives, shortened
from derivations.prover.search import context
from derivations.prover.signs import indices
from derivations.prover.story import say
from derivations.theorems.errata.form import Erratum, differs_at, equal, erratum

x, y, z, lam, v1, v2 = sp.symbols("x y z lam v1 v2", real=True)
n = sp.Symbol("n", integer=True)


def jacobian_row() -> Erratum:
    where, share = [x > 0, y > 0], x / (x + y)
    here = context(*where)
    by_x, by_y = (neat(here, derivative(share, each)) for each in (x, y))
    rule = say("This is the quotient rule.")
    return Erratum(
        {
            say("The derivative of {0} in {1} is {2}.", share, x, -y / (x + y) ** 2): differs_at(
                by_x, -y / (x + y) ** 2, where, x=1, y=1
            ),
            say("Its derivative in {0} is {1}.", y, x / (x + y) ** 2): differs_at(
                by_y, x / (x + y) ** 2, where, x=1, y=1
            ),
        },
        {
            "The first entry of that row has the other sign.": weaken(
                slope(here, share, x, by_x).told(rule), here.hypotheses
            ),
            "So has the second.": weaken(slope(here, share, y, by_y).told(rule), here.hypotheses),
            "Under the row (1, 1), they make the determinant negative. The density takes its "
            "absolute value, which is the printed one.": equal(
                sp.Abs(by_y - by_x, evaluate=False), 1 / (x + y), where
            ),
        },
    )


def missing_rate() -> Erratum:
    where = [lam > 0, x > 0, y > 0]
    joint = sp.Mul(lam**2 * (x + y) * exp(-lam * (x + y)), 1 / (x + y))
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
    first, second = z * v1, z * (v2 - v1)
    step = say("Differentiate each piece by each cut, and by {0} in the last column.", z)
    return Erratum(
        {
            say(
                "The derivative of piece i by cut j is −z at i = j − 1. So that of {0} by {1} "
                "is −z.",
                first,
                v2,
            ): differs_at(derivative(first, v2), -z, "z > 0", z=1),
            say("It is 0 at i = j + 1. So that of {0} by {1} is 0.", second, v1): differs_at(
                derivative(second, v1), sp.S.Zero, "z > 0", z=1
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
