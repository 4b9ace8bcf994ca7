"""How many draws a Program is expected to make, so that a hopeless call is refused in advance."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping

from sampling.program import nodes
from sampling.program.evaluate import evaluate

#: The chance that a pass of a Program's loop is accepted, at these arguments; 1 if it is not known.
Acceptance = Callable[[nodes.Program, Mapping[str, float]], float]
_ENDS = (nodes.Return, nodes.Raise, nodes.Break, nodes.Continue)


def expected_draws(
    program: nodes.Program, arguments: Mapping[str, float], acceptance: Acceptance
) -> float:
    """An estimate for one call. Of two branches between which a draw decides, the dearer counts."""

    def block(statements: nodes.Block, known: dict[str, float], rate: float) -> float:
        """`known` holds the variables that no draw has a say in, and is kept up to date."""
        total = 0.0
        for place, statement in enumerate(statements):
            match statement:
                case nodes.Assign(target, value):
                    found = _value(value, known)
                    known.pop(target, None)
                    known.update({} if found is None else {target: found})
                case nodes.Draw(target):
                    total += 1
                    known.pop(target, None)
                case nodes.Call(targets, callee, given):
                    pairs = zip(callee.parameters, (_value(e, known) for e in given), strict=True)
                    values = {name: value for name, value in pairs if value is not None}
                    total += expected_draws(callee, values, acceptance)
                    for target in targets:
                        known.pop(target, None)
                case nodes.If(test, then, otherwise):
                    rest = statements[place + 1 :]
                    if (taken := _value(test, known)) is not None:
                        return total + block((*(then if taken else otherwise), *rest), known, rate)
                    if any(isinstance(last, _ENDS) for last in then[-1:]):
                        early = block(then, dict(known), rate)
                        return total + max(early, block((*otherwise, *rest), known, rate))
                    total += max(maybe(then, known, rate), maybe(otherwise, known, rate))
                case nodes.Loop(body):
                    total += maybe(body, known, 1) / rate if rate else math.inf
                case nodes.Repeat(_, count, body):
                    rounds = _value(count, known)
                    if rounds is None or rounds > 0:
                        total += (rounds or 1) * maybe(body, known, rate)
                case _ if isinstance(statement, _ENDS):
                    break
        return total

    def maybe(statements: nodes.Block, known: dict[str, float], rate: float) -> float:
        """A block that may run any number of times: what it changes is no longer known."""
        after = dict(known)
        total = block(statements, after, rate)
        for name in [name for name in known if after.get(name) != known[name]]:
            del known[name]
        return total

    return block(program.body, dict(arguments), acceptance(program, arguments))


def _value(term: nodes.Expression, known: Mapping[str, float]) -> float | None:
    try:
        return evaluate(term, known)
    except (KeyError, ValueError, TypeError, ArithmeticError):
        return None
