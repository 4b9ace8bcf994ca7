"""The module `secrets`, as far as it gives numbers."""

from __future__ import annotations

from random import SystemRandom
from typing import Any

from sampling.program.library.natives.drawing import below, reject, whole

__all__ = ["SystemRandom", "choice", "randbelow", "randbits"]

_system = SystemRandom()
choice, randbits = _system.choice, _system.getrandbits


def randbelow(exclusive_upper_bound: Any) -> Any:
    reject(exclusive_upper_bound <= 0, "Upper bound must be positive.")
    return below(_system, whole(exclusive_upper_bound))
