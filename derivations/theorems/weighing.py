"""The mass of a measure that is written down: an area, a probability, the integral of a density."""

from __future__ import annotations

from derivations.kernel import laws as rules
from derivations.kernel.laws import Weighs
from derivations.kernel.measures import Piece
from derivations.kernel.theorem import Context, Theorem
from derivations.prover.display import neat
from derivations.prover.guide import Prover


def total_weight(here: Context, *pieces: Piece) -> Theorem[Weighs]:
    prover = Prover()
    theorem = rules.weighs(rules.given(here, prover, pieces), prover.total(here, pieces))
    return rules.weighs_as(here, theorem, neat(here, theorem.statement.mass))
