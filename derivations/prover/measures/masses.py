"""The mass of a measure that is written down, such as an area or a probability."""

from __future__ import annotations

from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability import laws as rules
from derivations.kernel.probability.laws import Weighs
from derivations.kernel.probability.measures import Piece
from derivations.kernel.probability.subjects import Measure
from derivations.prover.measures.guide import Prover
from derivations.prover.neat_forms import neat


def weighed(here: Context, prover: Prover, measure: Theorem[Measure]) -> Theorem[Weighs]:
    theorem = rules.weighs(measure, prover.total(here, measure.statement.pieces))
    return rules.weighs_as(here, theorem, neat(here, theorem.statement.mass))


def total_weight(here: Context, *pieces: Piece) -> Theorem[Weighs]:
    prover = Prover()
    return weighed(here, prover, rules.given(here, prover, pieces))
