"""The end of the process, which no handler sees, and hooks for its forks."""

from __future__ import annotations

from sampling.program.interpreter.machine import Exit, Machine
from sampling.program.interpreter.values import Value
from sampling.program.library.models import Models
from sampling.program.nodes import Raise

MODELS = Models()


@MODELS.function("os._exit", "os.abort")
def _end(m: Machine, status: Value = None) -> None:
    m.emit(Raise("the process ends", m.line))
    raise Exit


@MODELS.function("os.register_at_fork")
def _at_fork(m: Machine, **hooks: Value) -> None:
    """They run only at a fork, and a sampler that forks is declined."""
