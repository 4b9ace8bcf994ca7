"""`numpy.random`: how its generators are seeded, and how a law fills an array."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sampling.program.interpreter import containers, numbers, objects
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.spoiling import STREAM
from sampling.program.interpreter.values import MISSING, Instance, Num, Value
from sampling.program.library import generators
from sampling.program.library.arrays import making
from sampling.program.library.generators import ALGORITHM, ENTROPY, Seeding
from sampling.program.library.models import Models

MODELS = Models()
MODELS["numpy.random.mtrand._rand"] = lambda m: generators.made(m, "legacy", ENTROPY)
#: A slot: how many children have been spawned. Without it, the count is kept somewhere else.
_CHILDREN = "%children"


def _share(name: str, method: str) -> None:
    MODELS[f"numpy.random.{name}"] = lambda m: m.attribute(generators.shared(m, "legacy"), method)


for _name in filter(str.islower, set(np.random.__all__) - {"default_rng"}):
    _share(_name, "random_sample" if _name in ("ranf", "sample") else _name)


def _is_a(m: Machine, value: Value, name: str) -> bool:
    return isinstance(value, Instance) and m.library(f"numpy.random.{name}") in value.of.lineage


def _hashed(m: Machine, seed: Value) -> Value:
    return generators.seeding(
        m, seed, "sequence", lambda x: tuple(np.random.SeedSequence(x).generate_state(8))
    )


@MODELS.function(pure=False)
def start_sequence(m: Machine, sequence: Instance, seed: Value) -> None:
    """Even from entropy, a SeedSequence starts the same stream each time that it is used."""
    if (stream := _hashed(m, seed)) == ENTROPY:
        stream = generators.started(m, Seeding("", "sequence", "entropy", m.fresh()))
    m.put(sequence, STREAM, stream)
    m.put(sequence, _CHILDREN, numbers.constant(0))


@MODELS.function(pure=False)
def start(m: Machine, generator: Instance, algorithm: str, seed: Value) -> None:
    if _is_a(m, seed, "SeedSequence"):
        stream = _stream_of(m, seed)
        if generators.is_inside(m) and not stream.inside:
            raise generators.not_random(m)
        m.put(generator, STREAM, generators.started(m, stream))
    else:
        m.put(generator, STREAM, _hashed(m, seed))
        m.put(generator, _CHILDREN, numbers.constant(0))
    m.put(generator, ALGORITHM, algorithm)


@MODELS.function(pure=False)
def attach(m: Machine, generator: Instance, bits: Value) -> None:
    if not _is_a(m, bits, "BitGenerator"):
        raise m.refuse("a Generator that is not made from one of NumPy's bit generators")
    m.put(generator, STREAM, bits)


@MODELS.function(pure=False)
def reseed(m: Machine, generator: Instance, seed: Value) -> None:
    """For a RandomState. Its array of integers is spread as Python spreads one integer."""
    if isinstance(m.get(generator, STREAM), Instance):
        raise m.refuse("seeding a RandomState that was made from a bit generator")
    scheme = "integer" if isinstance(seed, Num) else "array"
    stream = generators.seeding(
        m, seed, scheme, lambda x: (*np.random.RandomState(x).get_state()[1].tolist(), 624)  # type: ignore[index]
    )  # fmt: skip
    m.put(generator, STREAM, stream)
    m.put(generator, ALGORITHM, "MT19937")


@MODELS.function("numpy.random.default_rng", pure=False)
def default_rng(m: Machine, seed: Value = None) -> Value:
    if _is_a(m, seed := m.sure(seed), "Generator"):
        return seed
    generator = generators.made(m, "numpy", ENTROPY)
    if _is_a(m, seed, "BitGenerator"):
        attach.run(m, generator, seed)
    else:
        start.run(m, generator, "PCG64", seed)
    return generator


@MODELS.function(pure=False)
def spawn(m: Machine, parent: Instance, n_children: Value) -> Value:
    """The children of one parent are independent of it and of one another."""
    stream, count = _stream_of(m, parent), m.room(numbers.integer(m, n_children))
    done = m.get(parent, _CHILDREN)
    if done is MISSING and m.get(parent, "%given") is not MISSING:
        done = numbers.constant(0)
    if done is MISSING or count < 0 or m.get(parent.of, objects.REAL) is MISSING:
        raise m.refuse("spawning from this generator (spawn from its SeedSequence)")
    first, children = numbers.integer(m, done), []
    m.put(parent, _CHILDREN, numbers.constant(first + count))
    for number in range(first, first + count):
        children.append(child := m.new(Instance(parent.of)))
        child.slots |= {STREAM: ENTROPY, ALGORITHM: m.get(parent, ALGORITHM)}
        child.slots[_CHILDREN] = numbers.constant(0)
        if stream != ENTROPY:
            own = replace(stream, path=(*stream.path, number))
            child.slots[STREAM] = generators.started(m, own)
    return containers.new_list(m, children)


def _stream_of(m: Machine, holder: Instance) -> Value:
    stream = m.sure(m.get(holder, STREAM))
    if stream != ENTROPY and not isinstance(stream, Seeding):
        raise m.refuse("a seed that is taken from a generator whose own seed is not known")
    return stream


@MODELS.function()
def many(m: Machine, size: Value, law: Value, *arguments: Value, real: Num = numbers.TRUE) -> Value:
    """`law(generator, *numbers)`, once or for each item. `real` makes Python floats of those."""
    generator, *others = arguments

    def one(*items: Value) -> Value:
        nums = [numbers.need(m, each) for each in items]
        floats = [numbers.cast(m, x, float) for x in nums] if real.known else nums
        return m.call(law, [generator, *floats])

    if size is None and all(isinstance(each, Num) for each in others):
        return one(*others)
    return making.filled(m, size, one, *others)
