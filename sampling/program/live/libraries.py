"""A library's objects become their models."""

from __future__ import annotations

import _random
import random
from types import FunctionType, MethodDescriptorType, WrapperDescriptorType
from typing import Any

from sampling.program import limits
from sampling.program.interpreter.spoiling import STREAM
from sampling.program.interpreter.values import MISSING, Class, Instance, Num, Special, Value
from sampling.program.library import generators, policy
from sampling.program.live import recognising
from sampling.program.live.heap import Live
from sampling.program.live.recognising import attributes, inherited, name_of, names_of
from sampling.program.live.spelling import Trail

_SHARED = {"random._inst": "random", "numpy.random.mtrand._rand": "legacy"}
_GENERATORS = ("_random.Random", "numpy.random.Generator", "numpy.random.RandomState")
#: How far, in bytes, one stream is followed in search of another.
_LEAD = 2**18
#: The attributes of an object that are the arguments from which its class would make it again.
_MADE_FROM = {
    "builtins.property": ("fget", "fset", "fdel"),
    "builtins.staticmethod": ("__func__",),
    "builtins.classmethod": ("__func__",),
    "fractions.Fraction": ("numerator", "denominator"),
    "statistics.NormalDist": ("mean", "stdev"),
}


def value_of(m: Live, thing: Any, trail: Trail) -> Value:
    kind = type(thing)
    if recognising.is_patched(thing if recognising.is_a(thing, type) else kind):
        raise m.refuse(f"{recognising.described(thing)}, when a library's class has been changed,")
    if (dotted := name_of(thing)) and (found := m.library(dotted)) is not MISSING:
        if dotted.startswith("scipy.stats.") and not recognising.is_a(thing, type):
            _require_usual(m, thing)
        return found
    if stream_of(thing):
        return generator_of(m, thing, m.value(kind, trail), trail)
    dotted = name_of(kind) or ""
    if dotted == "numpy.ndarray":
        from sampling.program.live.arrays import array_of

        return array_of(m, thing, trail)
    if (found := _remade(m, thing, dotted, trail)) is not MISSING:
        return found
    if (found := _unbound(m, thing, trail)) is not MISSING:
        return found
    why = f"`{trail.route[0]}`, {recognising.described(thing)}," if trail.route[0] else None
    return m.beyond(
        thing, trail, why or recognising.described(thing), policy.is_quiet(dotted, False)
    )


def method_of(m: Live, thing: Any, receiver: Value) -> Value:
    """A library's method, if its receiver still has it by its name."""
    function = getattr(thing, "__func__", None)
    if function is None or (recognising.home_of(function) and callable(function)):
        name = (thing if function is None else function).__name__
        held = inherited(type(thing.__self__), name)
        if function is None and type(held) is MethodDescriptorType:
            function = held
        if held is function and name not in attributes(thing.__self__):
            return m.worked(lambda: m.attribute(receiver, name))
    raise m.refuse("a method that its object does not have")


def shared(dotted: str) -> object:
    """The real generator behind a module's functions, if this is the name of one."""
    owner, _, name = dotted.rpartition(".")
    return names_of(owner).get(name) if dotted in _SHARED else None


def stream_of(thing: Any) -> dict[str, Value]:
    """The slots that say where a generator's numbers come from. Empty for any other object."""
    lineage = recognising.of_class(type(thing), "__mro__")
    base = next((each for each in lineage if name_of(each) in _GENERATORS), None)
    if base is None:
        return {}
    if recognising.is_a(thing, random.SystemRandom):
        return {STREAM: generators.ENTROPY, generators.ALGORITHM: generators.SYSTEM}
    bits, algorithm = thing, "MT19937"
    if base.__module__ != "_random":
        bits = vars(base)["_bit_generator"].__get__(thing)
        kinds = map(name_of, recognising.of_class(type(bits), "__mro__"))
        algorithm = next(filter(None, kinds)).rpartition(".")[2]
    # The two modules spread a seed over their shared generators in different ways.
    name = next((name for name in _SHARED if shared(name) is thing), "")
    stream = generators.Seeding(id(bits), name if name and _apart() else "", "unknown", id(bits))
    return {STREAM: stream, generators.ALGORITHM: algorithm}


def generator_of(m: Live, thing: object, of: Value, trail: Trail) -> Instance:
    if not isinstance(of, Class):
        raise m.refuse(getattr(of, "construct", recognising.described(thing)))
    name = next((name for name in _SHARED if shared(name) is thing), None)
    made = generators.shared(m, _SHARED[name]) if name and of.prelude else Instance(of)
    made.slots |= stream_of(thing)

    def fill() -> None:
        for key, each in attributes(thing).items():
            # A normal value that is kept for the next call is as good as a new one.
            made.slots[key] = None if key == "gauss_next" else m.value(each, trail.attribute(key))

    m.later(fill)
    return made


def _apart() -> bool:
    """Whether the two shared generators are apart, which `np.random.seed([1])` can undo."""
    ours: Any = shared("random._inst")
    theirs: Any = shared("numpy.random.mtrand._rand")
    if name_of(type(ours)) != "random.Random" or name_of(type(theirs)) != _GENERATORS[2]:
        return False
    state = theirs.get_state(legacy=False)
    if state["bit_generator"] != "MT19937":
        return True
    # One may be ahead of the other, so the next numbers of each are sought in the other's.
    runs = []
    for key in (_random.Random.getstate(ours)[:-1], state["state"]["key"].tolist()):
        (twin := random.Random(0)).setstate((3, (*key, 624), None))
        runs.append(twin.randbytes(_LEAD))
    return not any(one[:16] in other for one, other in (runs, runs[::-1]))


def _remade(m: Live, thing: Any, dotted: str, trail: Trail) -> Value:
    def values(things: dict[str, Any]) -> dict[str, Value]:
        return {key: m.value(each, trail.attribute(key)) for key, each in things.items()}

    if dotted in _MADE_FROM:
        return m.remade(
            dotted, *values({n: getattr(thing, n) for n in _MADE_FROM[dotted]}).values()
        )
    if dotted == "builtins.frozenset" and len(thing) <= limits.ITEMS:
        return m.remade(dotted, m.values(thing, trail))
    if dotted == "types.SimpleNamespace":
        return m.remade(dotted, **values(attributes(thing)))
    if dotted == "functools.partial":
        arguments = m.values(thing.args, trail.attribute("args"))
        return m.remade(dotted, m.value(thing.func, trail), *arguments, **values(thing.keywords))
    if dotted == "functools.cached_property":
        made = m.remade(dotted, m.value(thing.func, trail))
        m.later(lambda: made.slots.update(attrname=thing.attrname))
        return made
    if dotted == "functools._lru_cache_wrapper" and not type(thing).cache_info(thing).currsize:
        # What a cache already holds may come from variables that have changed since.
        decorate = m.remade(
            "functools.lru_cache", m.value(type(thing).cache_info(thing).maxsize, trail)
        )
        wrapped = m.value(attributes(thing).get("__wrapped__"), trail)
        return m.worked(lambda: m.call(decorate, [wrapped]))
    if dotted == "numpy.vectorize":
        if thing.excluded or thing.signature or thing.cache or thing.otypes not in (None, "d"):
            return MISSING
        typed = {"otypes": (m.class_of(float),)} if thing.otypes else {}
        return m.remade(dotted, m.value(thing.pyfunc, trail), **typed)
    if dotted.startswith("scipy.stats.") and dotted.endswith("_frozen"):
        law: Any = attributes(thing).get("dist")
        home, name = recognising.home_of(law) or ("", "")
        public: Any = names_of("scipy.stats").get(name)
        if home and type(public) is type(law) and (public.a, public.b) == (law.a, law.b):
            _require_usual(m, thing)
            _require_usual(m, law)
            arguments, keywords = m.values(thing.args, trail.attribute("args")), values(thing.kwds)
            if all(isinstance(each, Num | Special) for each in (*arguments, *keywords.values())):
                return m.remade(f"scipy.stats.{name}", *arguments, **keywords)
    return MISSING


def _require_usual(m: Live, law: object) -> None:
    """Of an object of `scipy.stats`, which may have a generator or methods of its own."""
    own, usual = attributes(law), shared("numpy.random.mtrand._rand")
    if recognising.is_patched(type(law)) or any(
        callable(inherited(type(law), name)) for name in own if name[0] != "_" or name == "_rvs"
    ):
        raise m.refuse("a law of SciPy's that has been changed")
    if own.get("_random_state", usual) is not usual:
        raise m.refuse("a law of SciPy's that has a generator of its own")


def _unbound(m: Live, thing: Any, trail: Trail) -> Value:
    """`random.Random.gauss`, `list.append` or the like."""
    owner: Any
    if type(thing) is MethodDescriptorType or type(thing) is WrapperDescriptorType:
        owner, name = thing.__objclass__, thing.__name__
    elif type(thing) is FunctionType:
        first, _, name = thing.__qualname__.partition(".")
        owner = thing.__globals__.get(first)
    else:
        return MISSING
    if not recognising.is_a(owner, type) or inherited(owner, name) is not thing:
        return MISSING
    of = m.value(owner, trail)
    return m.worked(lambda: m.attribute(of, name))
