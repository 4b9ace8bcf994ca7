"""Function objects, read with the values that their names have now.

`heap` keeps one value for each real object, and `kinds` hands each to the part that makes
it. `recognising` tells what an object is, and `spelling` what a float was written as. None of
the user's code is run: objects are looked at through their types' tables, and compared by identity.
"""

from __future__ import annotations

from functools import partial
from types import FunctionType, MethodType

from sampling.errors import BadInput, Unsupported
from sampling.program import origin
from sampling.program.interpreter.values import Unknown, Value
from sampling.program.library.loading import Loader
from sampling.program.live import recognising
from sampling.program.live.kinds import Reader

__all__ = ["entry", "machine"]

#: Wrappers within wrappers can be made to form a circle.
_MOST_WRAPPERS = 100


def machine() -> Loader:
    return Reader()


def entry(m: Loader, thing: object) -> Value:
    """A function, a bound method, a callable instance, a partial or a Sampler. `m` must be new."""
    assert isinstance(m, Reader)
    function = _innermost(thing)
    origin.find(function)
    m.reads_random = recognising.library_of(function.__globals__) == "random"
    if isinstance(value := m.value(thing, m.trail(function.__globals__)), Unknown):
        raise Unsupported(value.construct, value.line)
    return value


def _innermost(thing: object) -> FunctionType:
    """The function that a call comes to first."""
    for _ in range(_MOST_WRAPPERS):
        kind = type(thing)
        if type(thing) is FunctionType:
            if (library := recognising.library_of(thing.__globals__)) not in (None, "random"):
                raise Unsupported(f"`{thing.__qualname__}`, which is a part of {library},", 1)
            return thing
        if type(thing) is MethodType or type(thing) is staticmethod:
            thing = thing.__func__
        elif type(thing) is partial:
            thing = thing.func
        elif recognising.is_sampler(kind):
            thing = recognising.attributes(thing).get("__wrapped__")
        elif recognising.name_of(kind) == "numpy.vectorize":
            thing = recognising.attributes(thing).get("pyfunc")
        elif type(call := recognising.inherited(kind, "__call__")) is FunctionType:
            thing = call
        elif "__wrapped__" in recognising.attributes(thing):
            raise Unsupported(f"the decorator that made {recognising.described(thing)}", 1)
        else:
            break
    raise BadInput(f"expected a function written in Python, not {recognising.described(thing)}")
