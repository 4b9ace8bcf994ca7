"""The constants of `sys`, as the Python that reads has them, and `exit`."""

from __future__ import annotations

import sys
from functools import partial

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Value
from sampling.program.library.models import Models
from sampling.program.library.natives import builtin_objects, plain
from sampling.program.library.natives.for_collections import tuple_class

MODELS = Models()
MODELS.function("sys.exit")(builtin_objects.stop)
MODELS.constant("sys.maxsize")(lambda _: numbers.constant(sys.maxsize))


def _record(name: str, m: Machine) -> Value:
    real = getattr(sys, name)
    return m.call(tuple_class(m, name, real.__match_args__, {}), plain.lifted(m, tuple(real)))


for _name in ("float_info", "version_info"):
    MODELS.constant(f"sys.{_name}")(partial(_record, _name))
