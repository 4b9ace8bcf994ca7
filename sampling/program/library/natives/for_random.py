"""The module `random`, whose functions are the methods of one instance."""

from __future__ import annotations

import random
import sys

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.spoiling import STREAM
from sampling.program.interpreter.values import Instance, Num, Value
from sampling.program.library import generators
from sampling.program.library.models import Models

MODELS = Models()
MODELS["random._inst"] = lambda m: generators.made(m, "random", generators.ENTROPY)


def _share(name: str) -> None:
    MODELS[f"random.{name}"] = lambda m: m.attribute(generators.shared(m, "random"), name)


for _name in filter(str.islower, random.__all__):
    _share(_name)


@MODELS.function(pure=False)
def reseed(m: Machine, generator: Instance, seed: Value) -> None:
    stream = generators.seeding(m, seed, "array", lambda a: random.Random(a).getstate()[1])
    m.put(generator, STREAM, stream)
    m.put(generator, generators.ALGORITHM, "MT19937")


@MODELS.function(pure=False)
def use_system(m: Machine, generator: Instance) -> None:
    m.put(generator, STREAM, generators.ENTROPY)
    m.put(generator, generators.ALGORITHM, generators.SYSTEM)


@MODELS.function()
def since(m: Machine, minor: Num) -> Num:
    """Whether this is Python 3.`minor` or later."""
    return numbers.constant(sys.version_info >= (3, minor.known))
