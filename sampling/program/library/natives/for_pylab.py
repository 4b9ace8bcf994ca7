"""`pylab`, whose names are those of other modules."""

from __future__ import annotations

from functools import partial

import numpy as np

from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Value
from sampling.program.library.models import Models

#: In the order in which the real one imports them: so `power` draws, and `random` is a function.
HOMES = {
    name: f"{module.__name__}.{name}"
    for module in (np, np.fft, np.random, np.linalg)
    for name in module.__all__
    if not name.startswith("_")
}
_RESTORED = ("bytes", "abs", "bool", "max", "min", "pow", "round")
HOMES |= {name: f"builtins.{name}" for name in _RESTORED}
HOMES |= {"np": "numpy", "ma": "numpy.ma", "plt": "matplotlib.pyplot", "mpl": "matplotlib"}
HOMES |= {"datetime": "datetime"}


def _found(dotted: str, m: Machine) -> Value:
    return m.library(dotted)


class _Names(Models):
    def get(self, dotted: str, default: Value = None) -> Value:
        """Any other name in it is taken to be one that plots."""
        if not (name := dotted.partition(".")[2]):
            return default
        return partial(_found, HOMES.get(name, f"matplotlib.pyplot.{name}"))


MODELS = _Names()
