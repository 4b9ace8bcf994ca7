"""An error in B's section on inversion."""

from __future__ import annotations

import sympy as sp

from derivations.kernel.algebra.signs import weaken
from derivations.kernel.core.claims import Claim
from derivations.kernel.core.theorem import Theorem
from derivations.kernel.probability import chances
from derivations.kernel.probability.chances import Chance
from derivations.kernel.probability.measures import Piece
from derivations.prover.measures.guide import Prover
from derivations.prover.narration import say
from derivations.prover.oracle import context
from derivations.theorems.entry import Citable
from derivations.theorems.errata.form import Erratum, cited, erratum, fails_at

a, b, x = sp.symbols("a b x", real=True)
#: A density with a gap between −1 and 1.
GAPPED = Piece((x,), (Claim.of(x**2 > 1), Claim.of(x**2 < 4)), sp.S.Half)


def _up_to(end: sp.Symbol, *where: sp.Rel) -> Theorem[Chance]:
    here, prover, event = context(*where), Prover(), Claim.of(x <= end)
    total, part = (prover.total(here, (piece,)) for piece in (GAPPED, GAPPED.cut(event)))
    found = chances.chance(here, prover, GAPPED, total, [event], part)
    step = say("Integrate the density up to {0}:", end, result=found.statement.value)
    return weaken(found, here.hypotheses).told(step)


def strict_cdf(library: Citable) -> Erratum:
    on_left, in_gap = [a > -2, a <= -1], [b > -1, b < 1]
    left, right = _up_to(a, *on_left), _up_to(b, *in_gap)
    low, high = left.statement.value, right.statement.value
    return Erratum(
        {
            say(
                "A variable with a density has a strictly increasing F. So {0} for the density ½ "
                "on {1}, where {2} is in its left half and {3} in the gap. By the corrections "
                "below, that says {4}.",
                sp.Function("F")(a) < sp.Function("F")(b),
                GAPPED.region,
                a,
                b,
                low < high,
            ): fails_at(low < high, [*on_left, *in_gap], a=-1, b=0),
        },
        {
            "That law's F rises from 0 to ½ on the left half.": left,
            "It stays at ½ across the gap.": right,
            "F need not have an inverse, but the generalised inverse always serves.": cited(
                library, "inversion"
            ),
        },
    )


ENTRIES = (
    erratum(
        "erratum_strict_cdf",
        "a continuous variable's F need not be strictly increasing",
        "B",
        strict_cdf,
    ),
)
