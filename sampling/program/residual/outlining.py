"""The code of one call becomes a function of its own, if it can be left only at its end."""

from __future__ import annotations

from collections.abc import Callable

from sampling.program.nodes import Call, Name, Program, Raise, Return
from sampling.program.residual.code import Branch, Code, Leap, Origin, Scope, Step
from sampling.program.residual.liveness import Liveness
from sampling.program.residual.steps import escapes, falls, leaves, rewritten, serial, writes

#: Makes a Program of its code, origin, parameters and width.
Builder = Callable[[Code, Origin, list[str], int], Program]


def outlined(code: Code, build: Builder) -> tuple[Code, list[Origin]]:
    """The code with Calls, and the functions whose code is written in place."""
    in_place: list[Origin] = []
    live: Liveness | None = None

    def change(step: Step) -> Code | None:
        nonlocal live
        if not isinstance(step, Scope):
            return None
        if step.origin and step.body and not leaves([step]):
            live = live or Liveness(code)
            needed = live.after[id(step)] & live.of(writes(step.body))
            return _call(step, step.origin, sorted(live.members(needed), key=_order), build)
        if step.origin:
            in_place.append(step.origin)
        return None if step.label in escapes(step.body) else rewritten(step.body, change)

    return rewritten(code, change), in_place


def _order(variable: str) -> tuple[int, str]:
    return serial(variable), variable


def _call(scope: Scope, origin: Origin, results: list[str], build: Builder) -> Code:
    body = _returning([Scope(scope.label, scope.body, scope.line)], results, scope.line)
    live = Liveness(body)
    given = sorted(live.members(live.at_start), key=lambda name: (name[0] != "^", _order(name)))
    program = build(body, origin, given, len(results))
    call = Call(tuple(results), program, tuple(map(Name, given)), scope.line)
    # Nothing follows a call that never returns, and the caller's block must show that.
    return [call] if falls([scope]) else [call, Raise(f"{origin.name} does not return", scope.line)]


def _returning(code: Code, results: list[str], line: int) -> Code:
    """The code with a Return on each way to its end."""
    if not falls(code):
        return code
    values = tuple(map(Name, results))
    match code[-1] if code else None:
        case Scope(label, body, origin=None):

            def change(step: Step) -> Code | None:
                ends = isinstance(step, Leap) and step.label == label
                return [Return(values, getattr(step, "line", line))] if ends else None

            return code[:-1] + _returning(rewritten(body, change), results, line)
        case Branch(test, then, otherwise, at) if then and otherwise:
            then, otherwise = (_returning(side, results, at) for side in (then, otherwise))
            return [*code[:-1], Branch(test, then, otherwise, at)]
        case last:
            return [*code, Return(values, getattr(last, "line", line))]
