"""The statement that a claim is false. Each layer has the rules that make it for its own claims."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from derivations.kernel.core.claims import (
    Claim,
)


@dataclass(frozen=True)
class Refuted:
    """`claim` fails at these values of its symbols, although `hypotheses` hold there."""

    claim: Any
    hypotheses: tuple[Claim, ...]
    values: tuple[tuple[sp.Symbol, sp.Expr], ...]
    #: What holds there instead: a Claim, or that two laws differ.
    witness: Any
