"""A Program without the work that nothing reads, such as the unused half of a pair of normals.

Every draw stays, so the same uniforms give the same results.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from sampling.engines.liveness import Needs, before
from sampling.program.nodes import Assign, Block, Call, If, Loop, Program, Repeat, Return, Sort
from sampling.program.terms import targets


def pruned(program: Program, results: Sequence[int] | None = None) -> Program:
    """The Program that gives only the results at these places, or all of them."""
    wanted = range(program.width) if results is None else results
    return replace(program, body=_block(program.body, Needs(), wanted), width=len(wanted))


def _block(block: Block, needs: Needs, wanted: Sequence[int]) -> Block:
    kept = []
    for statement in reversed(block):
        match statement:
            case Assign() | Sort() if needs.after.isdisjoint(targets(statement)):
                continue
            case Call(targets=names, program=program):
                used = [place for place, name in enumerate(names) if name in needs.after]
                names = tuple(names[place] for place in used)
                statement = replace(statement, targets=names, program=pruned(program, used))
            case Return(values=values):
                statement = replace(statement, values=tuple(values[place] for place in wanted))
            case If(then=then, otherwise=otherwise):
                then, otherwise = _block(then, needs, wanted), _block(otherwise, needs, wanted)
                statement = replace(statement, then=then, otherwise=otherwise)
            case Loop(body=body) | Repeat(body=body):
                head = before(statement, needs)
                body = _block(body, Needs(head, needs.after, head), wanted)
                statement = replace(statement, body=body)
        kept.append(statement)
        needs = replace(needs, after=before(statement, needs))
    return tuple(reversed(kept))
