"""The reader's own variables are written into the step that uses them."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from sampling.program.nodes import Assign, Choose, Expression, Name
from sampling.program.residual.code import Branch, Check, Code, Step
from sampling.program.residual.liveness import Liveness
from sampling.program.residual.steps import is_made_up, operands, with_blocks, with_values
from sampling.program.terms import parts

MOST_NODES = 200


class _Done(NamedTuple):
    """A step, with the size of its terms and their variables, so that a long chain is cheap."""

    step: Step
    size: int
    read: frozenset[str]


def inlined(code: Code) -> Code:
    live = Liveness(code)

    def block(steps: Code) -> Code:
        done: list[_Done] = []
        for old in steps:
            step = with_blocks(old, block)
            later = live.beyond[id(old)]
            if isinstance(step, Branch) and (plain := _without_sides(step)):
                # What only the sides read is now read by the step itself.
                step, later = plain, live.after[id(old)]
            done.append(_absorbing(step, done, live, later))
        return [entry.step for entry in done]

    return block(code)


def _without_sides(branch: Branch) -> Step | None:
    match branch.then, branch.otherwise:
        case [], []:
            return Check(branch.test, branch.line)
        case [Assign(target, then)], [Assign(other, otherwise)] if target == other:
            choice = Choose(branch.test, then, otherwise)
            if is_made_up(target) and _survey(choice, 0, True, defaultdict(list)) <= MOST_NODES:
                return Assign(target, choice, branch.line)
    return None


def _survey(term: Expression, place: int, sure: bool, uses: dict[str, list[int | None]]) -> int:
    """The size. Each use of a variable is noted by its place, or as None if it may be skipped."""
    if isinstance(term, Name):
        uses[term.name].append(place if sure else None)
        return 1
    size = 1
    for position, part in enumerate(parts(term)):
        size += _survey(part, place, sure and not (position and isinstance(term, Choose)), uses)
    return size


def _absorbing(step: Step, done: list[_Done], live: Liveness, later: int) -> _Done:
    """The step, with as many of the Assigns just before it as can be taken off `done`."""
    uses: dict[str, list[int | None]] = defaultdict(list)
    sizes = [_survey(term, place, True, uses) for place, term in enumerate(operands(step))]
    values: dict[str, Expression] = {}
    taken: set[str] = set()
    while done and isinstance(last := done[-1].step, Assign):
        name, size = last.target, done[-1].size
        if not is_made_up(name) or name not in uses or name in values or name in taken:
            break
        if later & live.of([name]):
            break
        if parts(last.value):
            place = uses[name][0]
            if len(uses[name]) > 1 or place is None or sizes[place] + size > MOST_NODES:
                break
            sizes[place] += size - 1
        values[name] = last.value
        taken |= done.pop().read
    read = frozenset(taken.union(uses.keys() - values.keys()))
    return _Done(with_values(step, values) if values else step, sum(sizes), read)
