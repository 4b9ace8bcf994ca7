"""The oracle, which answers the kernel's questions about signs: the search with all its tactics."""

from __future__ import annotations

from functools import partial
from typing import Any

import sympy as sp

from derivations.kernel.core.claims import Claim
from derivations.kernel.core.theorem import Context
from derivations.prover.search import answer
from derivations.prover.signs.tactics import tactics

oracle = partial(answer, tactics)


def context(*hypotheses: Any) -> Context:
    """A context with these hypotheses, which may be SymPy relations."""
    read = (Claim.of(h) if isinstance(h, sp.Basic) else h for h in hypotheses)
    return Context(read, oracle)
