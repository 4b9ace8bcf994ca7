"""Everything symbolic: the catalogue's theorems, and proofs about your own sampler.

Names are loaded on first use, so that the command starts without SymPy.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from derivations.catalogue import theorem
    from derivations.derivation import Derivation, region, start
    from derivations.designer.designing import design
    from derivations.designer.outcome import Design
    from derivations.questions import integral, limit, prove, supremum
    from derivations.result import NotProved, Result
    from derivations.verification import derive, verify

__all__ = [
    "Derivation",
    "Design",
    "NotProved",
    "Result",
    "derive",
    "design",
    "integral",
    "limit",
    "prove",
    "region",
    "start",
    "supremum",
    "theorem",
    "verify",
]

_HOMES = {
    "theorem": "catalogue",
    "design": "designer.designing",
    "Design": "designer.outcome",
    **dict.fromkeys(["Derivation", "region", "start"], "derivation"),
    **dict.fromkeys(["integral", "limit", "prove", "supremum"], "questions"),
    **dict.fromkeys(["NotProved", "Result"], "result"),
    **dict.fromkeys(["derive", "verify"], "verification"),
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"derivations.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'derivations' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
