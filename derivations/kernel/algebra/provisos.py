"""A statement that carries its own hypotheses, so that the parts of a result can differ in them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from derivations.kernel.core.theorem import Theorem, conclude


@dataclass(frozen=True)
class Provided:
    """`statement` holds wherever the hypotheses `given` do."""

    given: tuple[Any, ...]
    statement: Any

    def __str__(self) -> str:
        return f"if {', '.join(map(str, self.given))}, then {self.statement}"


def provided(theorem: Theorem[Any], *given: Any) -> Theorem[Provided]:
    """Move hypotheses into the statement. Any others stay with the theorem."""
    return conclude("provided", Provided(given, theorem.statement), local=[([theorem], given, ())])
