"""Code is arranged so that every Leap can be a `break` or a `continue` of the nearest Cycle."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from sampling.program.nodes import Assign, Name
from sampling.program.residual.code import Branch, Code, Cycle, Leap, Scope, Step, blocks, walk
from sampling.program.residual.steps import Supply, escapes, falls, rewritten
from sampling.program.terms import ONE, ZERO

#: The most statements that are moved into a side of a Branch.
MOST_NESTED = 30

#: The labels that lie at one place. None is the end of a round of the nearest Cycle.
Labels = frozenset[int | None]
NOWHERE: Labels = frozenset()
ROUND: Labels = frozenset([None])


def structured(code: Code, supply: Supply, ends: Labels = NOWHERE, near: Labels = NOWHERE) -> Code:
    """`ends` lie at the end of the code, and a `break` or `continue` reaches those `near`."""
    result: Code = []
    pending = code[::-1]
    while pending:
        step = pending.pop()
        if isinstance(step, Branch) and (nested := _nested(step, pending, ends - near)):
            step, pending = nested, []
        here = NOWHERE if pending else ends
        match step:
            case Leap(label) if label in here:
                pass
            case Branch(test, then, otherwise, line):
                then, otherwise = (structured(s, supply, here, near) for s in (then, otherwise))
                result.append(Branch(test, then, otherwise, line))
            case Scope():
                result += _scope(step, supply, here, near)
            case Cycle(body) if here.issuperset(escapes(body)):
                result.append(replace(step, body=structured(body, supply, ROUND, here - ROUND)))
            case Cycle():
                pending += reversed(_flagged(step, supply, here))
            case _:
                result.append(step)
    return result


def _nested(branch: Branch, pending: Code, ends: Labels) -> Branch | None:
    """The Branch with the rest of its block in one side, if that brings a Leap to the end."""
    if not 0 < len(pending) <= MOST_NESTED or any(islice(walk(pending), MOST_NESTED, None)):
        return None
    if not falls(branch.then) and ends.intersection(escapes(branch.then)):
        return replace(branch, otherwise=_joined(branch.otherwise, pending[::-1]))
    if not falls(branch.otherwise) and ends.intersection(escapes(branch.otherwise)):
        return replace(branch, then=_joined(branch.then, pending[::-1]))
    return None


def _joined(side: Code, rest: Code) -> Code:
    return side + rest if falls(side) else side


def _scope(scope: Scope, supply: Supply, here: Labels, near: Labels) -> Code:
    label, ends = scope.label, here | {scope.label}
    ends_round = None in here
    body = structured(scope.body, supply, ends, near | {label} if ends_round else near)
    if not ends_round and _strays(body, label):
        body = structured([Cycle(scope.body, scope.line, None, ONE)], supply, ends, near)
    return [Scope(label, body, scope.line)] if label in escapes(body) else body


def _strays(code: Code, label: int) -> bool:
    """Whether a Leap to the label skips a step, other than by leaving a Cycle that comes last."""
    last = () if not code or isinstance(code[-1], Cycle) else blocks(code[-1])
    return label in escapes(code[:-1]) or any(_strays(block, label) for block in last)


def _flagged(cycle: Cycle, supply: Supply, here: Labels) -> Code:
    """The Cycle, left only to its own end, where flags tell which Leap was meant."""
    out, line, labels = supply.label(), cycle.line, escapes(cycle.body)
    far = [label for label in labels if label not in here]
    onward: Code = []
    if cycle.count is None and far == labels:  # one way out is known by the others' flags
        onward = [Leap(far.pop(), line)]
    flags = {label: supply.variable() for label in far}

    def change(step: Step) -> Code | None:
        if not isinstance(step, Leap) or step.label not in labels:
            return None
        raised: Code = [Assign(flags[step.label], ONE, step.line)] if step.label in flags else []
        return [*raised, Leap(out, step.line)]

    return [
        *(Assign(flag, ZERO, line) for flag in flags.values()),
        Scope(out, rewritten([cycle], change), line),
        *(Branch(Name(flag), [Leap(label, line)], [], line) for label, flag in flags.items()),
        *onward,
    ]
