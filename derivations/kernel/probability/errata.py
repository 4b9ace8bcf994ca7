"""An erratum: counterexamples to what was printed, together with proofs of what is true."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from derivations.kernel.core.claims import Rejected
from derivations.kernel.core.refutations import Refuted
from derivations.kernel.core.theorem import Theorem, conclude, stated


@dataclass(frozen=True)
class Corrected:
    """Each printed claim is false, and each correction holds wherever its own hypotheses do.

    The hypotheses are kept apart, since those of two corrections may contradict each other.
    """

    printed: tuple[Refuted, ...]
    corrections: tuple[tuple[frozenset[Any], Any], ...]

    def __str__(self) -> str:
        return "the printed form is false, and its correction holds"


def corrected(
    printed: Sequence[Theorem[Refuted]], corrections: Sequence[Theorem[Any]]
) -> Theorem[Corrected]:
    """The conjunction of at least one refutation and at least one theorem that is not one."""
    printed, corrections = tuple(printed), tuple(corrections)
    if not printed or not corrections:
        raise Rejected("an erratum needs both a refutation and a correction")
    if any(isinstance(theorem.statement, Refuted) for theorem in corrections):
        raise Rejected("a counterexample is no correction")
    if any(theorem.hypotheses for theorem in printed):
        raise Rejected("a counterexample may not rest on a hypothesis")
    statement = Corrected(
        tuple(stated(theorem, Refuted) for theorem in printed),
        tuple((theorem.hypotheses, theorem.statement) for theorem in corrections),
    )
    local = [([theorem], theorem.hypotheses, ()) for theorem in corrections]
    return conclude("erratum", statement, printed, local=local)
