"""Groups, which hold the code of one lane of many, and the Folds that run it for every lane."""

from __future__ import annotations

from collections.abc import Iterator

from sampling.program.nodes import Assign, Call, Draw, Name, Number, Raise
from sampling.program.residual.code import (
    Check,
    Code,
    Cycle,
    Fold,
    Group,
    Scope,
    Step,
    blocks,
    walk,
)
from sampling.program.residual.steps import (
    Supply,
    escapes,
    hint,
    leaves,
    names,
    reads,
    renamed,
    rewritten,
    serial,
    substituted,
    writes,
)
from sampling.program.terms import ONE, ZERO, apply, draws, number

#: A step, and the axes of the Groups around it.
Placed = tuple[Step, tuple[object, ...]]


class Entangled(Exception):
    """The lanes of an axis cannot be taken one at a time."""

    def __init__(self, axis: object, line: int) -> None:
        super().__init__(f"line {line}: the lanes are not independent")
        self.axis, self.line = axis, line


def require_independent(code: Code, axis: object) -> None:
    """One lane may stand for all only if they share nothing that is random."""
    for step in walk(rewritten(code, lambda step: [] if _axes(step) else None)):
        if isinstance(step, Fold) or (isinstance(step, Draw | Call) and draws([step])):
            raise Entangled(axis, step.line)


def folded(code: Code, supply: Supply, axis: object = None) -> Code:
    """The code without Folds and Groups."""
    while fold := next((step for step in walk(code) if isinstance(step, Fold)), None):
        code = _without(fold, code, supply)
    for group in walk(code):
        # What is left of other lanes runs once, so it must not matter how often it runs.
        if isinstance(group, Group) and group.axis not in (None, axis):
            steps = list(walk(group.body))
            stop = next((step for step in steps if isinstance(step, Raise | Check)), None)
            if stop and any(isinstance(step, Draw | Call) for step in steps):
                raise Entangled(group.axis, stop.line)
    return _spliced(code)


def _spliced(code: Code) -> Code:
    return rewritten(code, lambda step: _spliced(step.body) if isinstance(step, Group) else None)


def _axes(step: Step) -> tuple[object, ...]:
    return (step.axis,) if isinstance(step, Group) and step.axis is not None else ()


def _opened(step: Step, around: tuple[object, ...], axis: object) -> Iterator[Placed]:
    """The step, or its parts if they run one after another and are not a Group of the axis."""
    if (isinstance(step, Group) and step.axis != axis) or (
        isinstance(step, Scope) and step.label not in escapes(step.body)
    ):
        for inner in step.body:
            yield from _opened(inner, around + _axes(step), axis)
    else:
        yield step, around


def _way_to(fold: Fold, code: Code, around: tuple[object, ...], way: list[Placed]) -> list[Placed]:
    """The steps that run in a row up to the Fold, which is the last of them."""
    for step in code:
        if step is fold:
            return [*way, (fold, around)]
        for block in blocks(step):
            if any(inner is fold for inner in walk(block)):
                in_a_row = isinstance(step, Scope | Group)
                return _way_to(fold, block, around + _axes(step), way if in_a_row else [])
        way += _opened(step, around, fold.axis)
    raise AssertionError("the Fold is not in the code")


def _slice(fold: Fold, groups: Code) -> Code:
    """The Groups that the item depends on, and those, such as checks, that depend on these."""
    uses = [(group, reads([group]), writes([group])) for group in groups]
    chosen: set[int] = set()
    needed, made = set(names([fold.item])), set[str]()
    while more := [
        (group, read, written)
        for group, read, written in uses
        if id(group) not in chosen and (written & needed or read & made)
    ]:
        for group, read, written in more:
            chosen.add(id(group))
            needed |= read
            made |= written
    return [group for group in groups if id(group) in chosen]


def _may_move(moved: Code, way: Code) -> bool:
    """Whether the Groups do at the end of the way what they did where they stood."""
    read: set[str] = set()
    may_fail = False
    for step in way:
        if any(step is group for group in moved):
            read |= reads([step])
            may_fail |= any(isinstance(inner, Check | Raise | Call) for inner in walk([step]))
        elif read & writes([step]) or (may_fail and leaves([step])):
            return False
    return not leaves(moved)


def _without(fold: Fold, code: Code, supply: Supply) -> Code:
    *way, (_, around) = _way_to(fold, code, (), [])
    # A Group among other lanes than the Fold's would run more or less often than it does now.
    moved = _slice(
        fold, [step for step, axes in way if axes == around and fold.axis in _axes(step)]
    )
    gone = set(map(id, moved))
    rest = rewritten(code, lambda step: [] if step is fold or id(step) in gone else None)
    unmoved: Code = [step for step in walk(rest) if fold.axis in _axes(step)]
    if (
        fold.axis in around
        or writes(moved) & reads(rest).union(names([fold.count]))
        or writes(unmoved) & reads(moved).union(names([fold.item]))
        or not _may_move(moved, [step for step, _ in way])
    ):
        raise Entangled(fold.axis, fold.line)
    loop = _accumulation(fold, _spliced(moved), supply)
    return rewritten(code, lambda step: loop if step is fold else [] if id(step) in gone else None)


def _accumulation(fold: Fold, lane: Code, supply: Supply) -> Code:
    target, count, line = fold.target, fold.count, fold.line
    start: Code
    if fold.operation in ("add", "mul"):
        start = [Assign(target, ZERO if fold.operation == "add" else ONE, line)]
    else:
        new = {name: supply.variable(hint(name)) for name in sorted(writes(lane), key=serial)}
        first = substituted(fold.item, {old: Name(name) for old, name in new.items()})
        start = [*renamed(lane, new), Assign(target, first, line)]
        count = number(count.value - 1) if isinstance(count, Number) else apply("sub", count, ONE)
    gather = Assign(target, apply(fold.operation, Name(target), fold.item), line)
    return [*start, Cycle([*lane, gather], line, supply.variable(), count)]
