"""The mass of a measure that is written down, such as an area or a probability."""

from __future__ import annotations

from derivations.kernel import laws as rules
from derivations.kernel.laws import Measure, Weighs
from derivations.kernel.measures import Piece
from derivations.kernel.theorem import Context, Theorem
from derivations.prover.display import neat
from derivations.prover.measures.guide import Prover


def weighed(here: Context, prover: Prover, measure: Theorem[Measure]) -> Theorem[Weighs]:
    theorem = rules.weighs(measure, prover.total(here, measure.statement.pieces))
    return rules.weighs_as(here, theorem, neat(here, theorem.statement.mass))


def total_weight(here: Context, *pieces: Piece) -> Theorem[Weighs]:
    prover = Prover()
    return weighed(here, prover, rules.given(here, prover, pieces))
