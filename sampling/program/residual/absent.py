"""A variable that may be read before it is assigned is set to 0 first.

Such a variable is the payload of a value that is absent on that path, so nothing depends on what
it holds. A 0 from outside a loop would look like state that one round leaves to the next, and one
from outside a function like an argument. So both get a 0 of their own, and pruning keeps those
that are needed.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from sampling.program.nodes import Assign
from sampling.program.residual.code import Branch, Check, Code, Cycle, Leap, Scope, Step, walk
from sampling.program.residual.liveness import Liveness
from sampling.program.residual.pruning import pruned
from sampling.program.residual.steps import names, operands, serial, targets, with_blocks
from sampling.program.terms import ZERO


def with_zeros(code: Code, parameters: Collection[str], line: int) -> Code:
    live = Liveness(code)
    absent = sorted(set(live.members(live.at_start)).difference(parameters), key=serial)
    if not absent:
        return code
    everywhere = _assignments(code)

    def block(steps: Code, variables: list[str]) -> Code:
        return [inside(step, variables) for step in steps] if variables else steps

    def inside(step: Step, variables: list[str]) -> Step:
        if not isinstance(step, Cycle | Scope):
            return with_blocks(step, lambda steps: block(steps, variables))
        here = _assignments(step.body)
        own = [name for name in variables if 0 < here[name] == everywhere[name]]
        if isinstance(step, Cycle):
            carried = _read_first(step.body) | _assigned_last(step.body, True, {})[0]
            if step.count is not None:
                carried.update(live.members(live.after[id(step)]))
            own = [name for name in own if name not in carried]
        zeros = _zeros(own, step.line) if isinstance(step, Cycle) or step.origin else []
        return replace(step, body=zeros + block(step.body, own))

    return pruned(_zeros(absent, line) + block(code, absent))


def _zeros(variables: list[str], line: int) -> Code:
    return [Assign(name, ZERO, line) for name in variables]


def _assignments(code: Code) -> Counter[str]:
    return Counter(name for step in walk(code) for name in targets(step))


def _read_first(code: Code) -> set[str]:
    read: set[str] = set()
    written: set[str] = set()
    for step in walk(code):
        read |= set(names(operands(step))) - written
        written.update(targets(step))
    return read


def _assigned_last(code: Code, last: bool, labels: dict[int, bool]) -> tuple[set[str], bool]:
    """What is assigned on a way into the next round, and whether the code starts on such a way."""
    found: set[str] = set()
    for step in reversed(code):
        if last:
            found.update(targets(step))
        match step:
            case Leap(label):
                last = labels.get(label, False)
            case Branch(_, then, otherwise):
                for side in then, otherwise:
                    found |= _assigned_last(side, last, labels)[0]
                last = False
            case Scope(label, body):
                more, last = _assigned_last(body, last, {**labels, label: last})
                found |= more
            case Cycle(body):
                found |= _assigned_last(body, False, labels)[0]
                last = False
            case _:
                last = last and isinstance(step, Assign | Check)
    return found, last
