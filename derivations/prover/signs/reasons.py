"""What the tactics were thinking when they reached a theorem, kept for its narration."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import Claim
from derivations.kernel.core.theorem import Theorem


class Slope(NamedTuple):
    """A use of calculus: the curve is least at an end of the interval, where it equals `start`."""

    curve: sp.Expr
    interval: Interval
    side: int
    start: sp.Expr


#: What the search was thinking when it reached these theorems.
REASONS: dict[Theorem[Claim], Slope | sp.Eq] = {}


def with_meaning(theorem: Theorem[Claim], t: sp.Symbol, value: sp.Expr) -> Theorem[Claim]:
    """Note that the proof writes t for a formula."""
    REASONS[theorem] = sp.Eq(t, value, evaluate=False)
    return theorem
