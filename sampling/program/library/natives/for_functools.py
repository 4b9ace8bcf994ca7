"""What the prelude of `functools` cannot say in Python."""

from __future__ import annotations

from sampling.program.interpreter import containers, iteration, objects
from sampling.program.interpreter.machine import BORN, Machine
from sampling.program.interpreter.spoiling import STREAM
from sampling.program.interpreter.values import MISSING, Dict, Function, Num, Value
from sampling.program.library.models import Models

MODELS = Models()


@MODELS.function("functools.update_wrapper", pure=False)
def update_wrapper(m: Machine, wrapper: Value, wrapped: Value) -> Value:
    pairs = {"__name__": m.attribute(wrapped, "__name__")}
    if isinstance(wrapped, Function):
        pairs |= dict(containers.pairs_of(m, containers.view_of(m, wrapped)))
    elif objects.special(m, wrapped, "__call__") is not MISSING:
        raise m.refuse("`wraps` of an instance")
    for name, value in (*pairs.items(), ("__wrapped__", wrapped)):
        objects.set_attribute(m, wrapper, name, value)
    return wrapper


def _is_fixed(value: Value) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_fixed, value))
    return value is None or isinstance(value, Num | str)


def _is_as_loaded(m: Machine, table: Dict) -> bool:
    """Whether the cache is older than this call, which has changed nothing that is as old."""
    changes = m.changes(0)
    return (table, BORN) not in changes and all(
        (thing, BORN) in changes or thing in (m.facts, m.notes) or key == STREAM
        for thing, key in changes
    )


@MODELS.function(pure=False)
def remembered(
    m: Machine, table: Dict, most: Value, function: Value, arguments: tuple, keywords: Dict
) -> Value:
    """A call through a cache. What it stores is state, unless every call would store the same."""
    named = containers.pairs_of(m, keywords)
    # Python keeps a lone int apart from the float that equals it.
    lone = len(arguments) == 1 and not named and getattr(arguments[0], "kinds", None) == {int}
    key = (arguments, named, "int" if lone else "")
    if (found := containers.find(m, table, key)) is not MISSING:
        return found

    def call() -> Value:
        return m.call(function, arguments, dict(named))

    may_forget = not m.loading and _is_fixed(key) and _is_as_loaded(m, table)
    result = iteration.plain_work(m, call) if may_forget else MISSING
    if result is MISSING:
        result = call()
    elif _is_fixed(result) and _is_as_loaded(m, table):
        return result
    if most is not None and m.decide(m.truth(m.operate("ge", containers.length(m, table), most))):
        raise m.refuse("a cache that is full")
    containers.set_item(m, table, key, result)
    return result
