"""Generators, and where their numbers come from.

A Program's draws are fresh and independent. So a draw is declined if its stream may be that of
another generator, if the sampler itself has fixed the stream, or if a method has been replaced.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from sampling.program.interpreter import containers, numbers, objects
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.spoiling import STREAM
from sampling.program.interpreter.values import (
    MISSING,
    Either,
    Instance,
    List,
    Module,
    Num,
    Opaque,
    Special,
    Unknown,
    Value,
)
from sampling.program.library import loading
from sampling.program.nodes import Apply, Expression, Name, Number

FLAVOURS = ("numpy", "legacy", "random")
#: For each flavour: its class, its usual algorithm, and how it spreads an integer over its state.
_USUAL = {
    "numpy": ("numpy.random.Generator", "PCG64", "sequence"),
    "legacy": ("numpy.random.RandomState", "MT19937", "integer"),
    "random": ("random.Random", "MT19937", "array"),
}
#: A slot of a generator. Two that differ in it are independent, whatever their seeds.
ALGORITHM = "%algorithm"
#: A stream that the operating system has started, or that is its own.
ENTROPY, SYSTEM = "entropy", "system"
_CALLERS = "%seed"


@dataclass(frozen=True)
class Seeding:
    """One start of a stream. A STREAM is this, ENTROPY, Unknown, or the generator that holds it."""

    identity: Hashable
    #: How the key is spread over the state; empty if that is not known.
    scheme: str
    origin: Literal["known", "entropy", "unknown", "given"]
    #: Equal keys give one stream. Different ones do not, if neither origin is in doubt.
    key: Hashable
    #: Which child of which child of that key.
    path: tuple[int, ...] = ()
    #: Whether each call of the sampler makes it anew.
    inside: bool = False


def shared(m: Machine, flavour: str) -> Instance:
    """The generator behind a module's functions. NumPy's Generators have none, so one is new."""
    if flavour == "numpy":
        return made(m, flavour, ENTROPY)
    return m.library("random._inst" if flavour == "random" else "numpy.random.mtrand._rand")


def given(m: Machine, flavour: str, parameter: str) -> Instance:
    """A generator that the caller passes."""
    generator = made(m, flavour, Seeding(parameter, _USUAL[flavour][2], "given", parameter))
    generator.slots["%given"] = parameter
    return generator


def existing(m: Machine, flavour: str, identity: Hashable) -> Instance:
    """A live generator. Those with one identity are one stream."""
    return made(m, flavour, Seeding(identity, "", "unknown", identity))


def made(m: Machine, flavour: str, stream: Value) -> Instance:
    name, algorithm, _ = _USUAL[flavour]
    generator = m.new(Instance(m.library(name)))
    generator.slots |= {STREAM: stream, ALGORITHM: algorithm}
    return generator


def seed_parameter(m: Machine, parameter: str) -> Value:
    """A seed that the caller passes: an integer on which the Program must not depend."""
    unknown = replace(m.unknown(f"the value of the seed `{parameter}`"), member=_CALLERS)
    sources = frozenset([parameter])
    return Num(m.hole(unknown), numbers.INT, low=Fraction(0), whole=True, sources=sources)


def flavour_of(m: Machine, value: Value) -> str | None:
    if isinstance(value, Module) and value.library:
        return {"random": "random", "numpy.random": "legacy"}.get(value.name)
    if not isinstance(value, Instance):
        return None
    flavours = {usual[0]: flavour for flavour, usual in _USUAL.items()}
    flavours["_random.Random"] = "random"
    return next((flavours[name] for name in _real_names(m, value) if name in flavours), None)


def is_inside(m: Machine) -> bool:
    """Whether this code runs at each call of the sampler."""
    return not (m.loading or m.memo.get("constructing"))


def seeding(m: Machine, seed: Value, scheme: str, state: Callable[[Any], Hashable]) -> Value:
    """The stream that a seed starts. `state` is the real library's first state for a constant."""
    if seed is None:
        return ENTROPY
    numbers.misuse(m, seed, "seed")
    if is_inside(m) and not (isinstance(seed, Num) and _is_callers(m, seed.term)):
        raise not_random(m)
    if (plain := _plain(m, seed)) is not MISSING:
        try:
            return started(m, Seeding("", scheme, "known", state(plain)))
        except (TypeError, ValueError) as error:
            m.throw(TypeError if isinstance(error, TypeError) else ValueError, str(error))
    if isinstance(seed, Unknown):
        # It may have been taken from another generator, whose stream is then no longer its own.
        m.spoil([seed], seed)
    elif not isinstance(seed, Num | tuple | List | Special):
        raise m.refuse("a seed that is not a number")
    return started(m, Seeding("", scheme if isinstance(seed, Num) else "", "unknown", m.fresh()))


def started(m: Machine, like: Seeding) -> Seeding:
    """Another start, from the same key."""
    if m.cycles:
        raise m.refuse("seeding in a loop, which repeats the same numbers (seed once, before it),")
    return replace(like, identity=(m.fresh(), is_inside(m)), inside=is_inside(m))


def not_random(m: Machine) -> Exception:
    return m.refuse(
        "seeding inside the sampler, so that its calls are not independent (seed once, outside it,"
        " or take the seed or the generator as a parameter),"
    )


def check(m: Machine, generator: Instance, primitive: bool = False) -> None:
    """Before a draw. A primitive one is written in C, and calls no other method."""
    m.active()
    if m.loading:
        return
    if not primitive:
        _require_intact(m, generator)
    while isinstance(stream := m.get(generator, STREAM), Instance):
        _require_intact(m, generator := stream)
    if (algorithm := m.get(generator, ALGORITHM)) == SYSTEM:
        return
    if isinstance(stream, Unknown):
        # What the modules did as they loaded is no longer in the journal.
        if (generator, STREAM) in m.changes(0):
            raise m.refuse("a draw from a generator whose state the sampler may have set")
        stream = Seeding(generator, "", "unknown", generator)
    drawn = m.memo["streams"] = dict(m.memo.get("streams", {}))  # an earlier memo may be reused
    options = stream.options if isinstance(stream, Either) else (stream,)
    if not all(each == ENTROPY or isinstance(each, Seeding) for each in options):
        raise m.refuse("a generator that was never seeded (call `super().__init__()`)")
    for each in (each for each in options if each != ENTROPY):
        for other, its in drawn.items():
            both_given = each.origin == other.origin == "given"
            if other != each and (both_given or (its == algorithm and _may_agree(each, other))):
                raise m.refuse(
                    "drawing from two generators, which may have the same seed (use one of them),"
                )
        drawn[each] = algorithm


def _may_agree(a: Seeding, b: Seeding) -> bool:
    if a.scheme and b.scheme and a.scheme != b.scheme:
        return False
    if a.key == b.key:
        return a.path == b.path
    return bool({a.origin, b.origin} & {"unknown", "given"})


def _real_names(m: Machine, generator: Instance) -> list[str]:
    names = [m.get(each, objects.REAL) for each in generator.of.lineage if each.prelude]
    return [name for name in names if isinstance(name, str)]


def _require_intact(m: Machine, generator: Instance) -> None:
    """The real methods call one another, so a change to one may change the laws of the rest."""
    if m.get(m.notes, objects.PATCHED) is not MISSING:
        raise m.refuse("a method of a generator, when a library's class has been changed,")
    real = loading.real(_real_names(m, generator)[0])
    for thing in (generator, *(c for c in generator.of.lineage if not c.prelude and not c.host)):
        for name, value in thing.slots.items():
            if value is MISSING or name.startswith("__"):
                continue
            if hasattr(real, name) or (name == "gauss_next" and value is not None):
                raise m.refuse(f"an inherited method of a generator that has its own `{name}`")


def _is_callers(m: Machine, term: Expression) -> bool:
    """Whether it is the caller's seed, or that with a constant added."""
    match term:
        case Name(name) if name in m.definitions:
            return _is_callers(m, m.definitions[name])
        case Name(name) if name in m.holes:
            return m.holes[name].member == _CALLERS
        case Apply("add" | "sub", (inner, Number()) | (Number(), inner)):
            return _is_callers(m, inner)
    return False


def _plain(m: Machine, seed: Value) -> Any:
    """Python's own value, or MISSING."""
    if isinstance(seed, Num):
        return MISSING if seed.known is None else seed.known
    if not isinstance(seed, tuple | List):
        return seed if isinstance(seed, str) else MISSING
    try:
        words = [getattr(each, "known", None) for each in containers.listed(m, seed)]
    except Opaque:
        return MISSING
    return MISSING if None in words else tuple(words) if isinstance(seed, tuple) else words
