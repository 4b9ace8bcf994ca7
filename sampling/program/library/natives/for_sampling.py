"""The decorator that declares a sampler."""

from __future__ import annotations

from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Class, Function, Native, Value
from sampling.program.library.models import Models

MODELS = Models()


@MODELS.function("sampling.sampler.sampler")
def _sampler(m: Machine, /, **declaration: Value) -> Value:
    """The result stands for the function itself."""
    if isinstance(declaration.get("kind"), Class | Function):
        raise m.refuse("a sampler of a kind of its own")

    def declare(m: Machine, function: Value) -> Function:
        if not isinstance(function, Function):
            raise m.refuse("declaring anything but a function")
        made = m.new(Function(function.node, function.scope, function.defaults, function.lines))
        made.declared = True
        m.put(made, "__wrapped__", function)
        return made

    return Native("sampling.declare", declare)
