"""Which variables are still needed at a statement, so that lanes carry no others along."""

from __future__ import annotations

from dataclasses import dataclass

from sampling.program.nodes import (
    Apply,
    Assign,
    Block,
    Break,
    Continue,
    If,
    Loop,
    Name,
    Raise,
    Repeat,
    Return,
    Statement,
)
from sampling.program.terms import operands, targets, variables, walk

Names = frozenset[str]
NOTHING: Names = frozenset()


@dataclass(frozen=True)
class Needs:
    """The variables that are needed at each place where a piece of code can go next."""

    after: Names = NOTHING
    on_break: Names = NOTHING
    on_continue: Names = NOTHING


def assigned(statement: Statement) -> Names:
    """The variables that the statement, or one inside it, may change."""
    return frozenset(name for each in walk([statement]) for name in targets(each))


def before_block(block: Block, needs: Needs) -> Names:
    live = needs.after
    for statement in reversed(block):
        live = before(statement, Needs(live, needs.on_break, needs.on_continue))
    return live


def before(statement: Statement, needs: Needs) -> Names:
    match statement:
        case If(then=then, otherwise=otherwise):
            live = before_block(then, needs) | before_block(otherwise, needs)
        case Loop(body=body):
            # What a later pass needs from before the loop, the first pass needs too.
            live = before_block(body, Needs(on_break=needs.after))
        case Repeat(index=index, body=body):
            live = needs.after | (before_block(body, Needs(on_break=needs.after)) - {index})
        case Break():
            live = needs.on_break
        case Continue():
            live = needs.on_continue
        case Return() | Raise():
            live = NOTHING
        case _:
            live = needs.after.difference(targets(statement))
    return live.union(variables(*operands(statement)))


def only_adds(statement: Repeat, carried: Names) -> bool:
    """Whether all rounds run, and do nothing to these variables but add to them.

    The rounds are then independent, and may run side by side.
    """
    for each in walk(statement.body):
        match each:
            case Break() | Return():
                return False
            case Assign(target, Apply("add" | "sub", (Name(name), term))) if target == name:
                if not carried.isdisjoint(variables(term)):
                    return False
            case _ if not carried.isdisjoint([*variables(*operands(each)), *targets(each)]):
                return False
    return True
