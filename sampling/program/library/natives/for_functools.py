"""What the prelude of `functools` cannot say in Python."""

from __future__ import annotations

from sampling.errors import Unsupported
from sampling.program.interpreter import containers, counts, iteration, lanes, numbers, objects
from sampling.program.interpreter.machine import BORN, Exit, Machine
from sampling.program.interpreter.spoiling import STREAM
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    Dict,
    Function,
    Native,
    Num,
    Run,
    Value,
)
from sampling.program.library.models import Models
from sampling.program.nodes import Assign, Name
from sampling.program.residual.code import Scope, walk
from sampling.program.terms import apply

MODELS = Models()
_FOLDS = ("add", "mul")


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


@MODELS.function(pure=False)
def operation_of(m: Machine, function: Value) -> str | None:
    """`add` or `mul`, if that is all that the function does with two floats."""
    if m.loading or not isinstance(function, Function | Native):
        return None
    start = m.mark()
    pair = [Num(Name(m.fresh()), numbers.FLOAT, dense=True) for _ in range(2)]
    try:
        result = iteration.plain_work(m, lambda: m.call(function, pair))
        steps, changes = list(walk(m.code[start.length :])), m.changes(start.journal)
    except (Unsupported, Exit):
        return None
    finally:
        m.restore(start)
    is_plain = all(isinstance(step, Assign | Scope) for step in steps)
    if not (isinstance(result, Num) and is_plain and all((t, BORN) in changes for t, _ in changes)):
        return None
    terms = {name: counts.normal(m, apply(name, *(x.term for x in pair))) for name in _FOLDS}
    return next((name for name in _FOLDS if terms[name] == counts.normal(m, result.term)), None)


@MODELS.function(pure=False)
def fold_of(m: Machine, operation: str, values: Value) -> Num | None:
    """Of a long list of floats. The lanes of such a list cannot pass a total along."""
    run = m.sure(m.get(values, ITEMS))
    if not isinstance(run, Run) or len(run.items) > 1:
        return None
    is_float = isinstance(x := run.items[0], Num) and all(map(numbers.is_float, x.kinds))
    return lanes.fold(m, operation, run, x) if is_float and numbers.is_finite(x) else None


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
