"""Structured code becomes the statements of a Program."""

from __future__ import annotations

from dataclasses import replace

from sampling.program.nodes import Assign, Block, Break, Continue, If, Loop, Repeat, Statement
from sampling.program.residual.code import Branch, Check, Code, Cycle, Leap, Scope, Step
from sampling.program.residual.steps import Supply, rewritten
from sampling.program.residual.structuring import NOWHERE, ROUND, Labels


def with_targets(code: Code, supply: Supply) -> Code:
    """The code with a variable for each Check and each count, as a Program must have."""

    def change(step: Step) -> Code | None:
        if isinstance(step, Check):
            return [Assign(supply.variable(), step.term, step.line)]
        if isinstance(step, Cycle):
            index = None if step.count is None else step.index or supply.variable()
            return [replace(step, body=rewritten(step.body, change), index=index)]
        return None

    return rewritten(code, change)


def lowered(
    code: Code, ends: Labels = NOWHERE, breaks: Labels = NOWHERE, continues: Labels = NOWHERE
) -> Block:
    result: list[Statement] = []
    for place, step in enumerate(code, 1):
        here = ends if place == len(code) else NOWHERE
        match step:
            case Branch(test, then, otherwise, line):
                first, second = (lowered(s, here, breaks, continues) for s in (then, otherwise))
                result.append(If(test, first, second, line))
            case Scope(label, body):
                onward = continues | {label} if None in here else continues
                result += lowered(body, here | {label}, breaks, onward)
            case Cycle(body, line, index, count):
                inner = lowered(body, ROUND, here - ROUND)
                result.append(
                    Repeat(index, count, inner, line) if index and count else Loop(inner, line)
                )
            case Leap(label) if label in here:
                pass
            case Leap(label, line) if label in breaks | continues:
                result.append(Break(line) if label in breaks else Continue(line))
            case _:
                assert isinstance(step, Statement), step
                result.append(step)
    return tuple(result)
