"""A loop that gives up after so many tries is read as one that never does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from sampling.program.nodes import Assign, Call, Draw, Expression, Number, Raise
from sampling.program.residual.absent import with_zeros
from sampling.program.residual.code import (
    Branch,
    Check,
    Code,
    Cycle,
    Fold,
    Group,
    Leap,
    Scope,
    Step,
    blocks,
    walk,
)
from sampling.program.residual.counters import tries_by_counter
from sampling.program.residual.liveness import Liveness
from sampling.program.residual.pruning import pruned
from sampling.program.residual.steps import (
    names,
    reachable,
    reads,
    rewritten,
    substituted,
    targets,
    whole_guard,
    writes,
)
from sampling.program.terms import ONE, apply


def without_limit(code: Code, parameters: Collection[str]) -> tuple[Code, Expression | None]:
    """The code with its first loop made endless, and the tries that it had; or as it was."""
    fates: dict[int, Raise | None] = {}
    _fate(code, None, {}, fates)
    for cycle in _first_cycles(code):
        for new, tries in _readings(cycle, code, parameters, fates):
            endless = pruned(reachable(_replaced(code, cycle, new)))
            if cycle.index not in reads(endless) and _is_memoryless(endless, cycle, parameters):
                return endless, tries
    return code, None


def _is_memoryless(code: Code, old: Cycle, parameters: Collection[str]) -> bool:
    """If a try leaves something for the next, the limit cuts off a part of the law."""
    live = Liveness(code := with_zeros(code, parameters, old.line))
    return not any(
        writes(cycle.body).intersection(live.members(live.beyond[id(cycle)]))
        for cycle in _first_cycles(code)
        if cycle.line == old.line
    )


def _replaced(code: Code, old: Step, new: Code) -> Code:
    return rewritten(code, lambda step: new if step is old else None)


def _readings(
    cycle: Cycle, code: Code, parameters: Collection[str], fates: dict[int, Raise | None]
) -> Iterator[tuple[Code, Expression]]:
    """Code that may stand for the Cycle, and the number of tries."""
    outside = _Definitions(_replaced(code, cycle, []), parameters)
    changing = writes([cycle])

    def steady(term: Expression) -> Expression | None:
        return outside.expanded(term, changing)

    if cycle.count is not None:
        if (giving_up := fates[id(cycle)]) and (tries := steady(cycle.count)):
            guards = whole_guard(cycle.count, cycle.line) + _some(cycle.count, giving_up)
            yield [*guards, Cycle(cycle.body, cycle.line)], tries
        return
    for branch in walk(cycle.body):
        if not isinstance(branch, Branch):
            continue
        for side, other in ((branch.then, branch.otherwise), (branch.otherwise, branch.then)):
            if (giving_up := fates[id(side)]) and (
                tries := tries_by_counter(cycle, branch, side is branch.then, outside.start, steady)
            ):
                body = _replaced(cycle.body, branch, other)
                yield [*_some(tries, giving_up), replace(cycle, body=body)], tries


def _some(tries: Expression, giving_up: Raise) -> Code:
    if isinstance(tries, Number) and tries.value >= 1:
        return []
    return [Branch(apply("lt", tries, ONE), [giving_up], [], giving_up.line)]


def _first_cycles(code: Code) -> Iterator[Cycle]:
    """The outermost Cycles that come before anything is drawn."""
    inner: set[int] = set()
    for step in walk(code):
        if isinstance(step, Draw | Call | Fold):
            return
        if isinstance(step, Cycle) and id(step) not in inner:
            inner.update(map(id, walk(step.body)))
            yield step


def _fate(
    code: Code, fate: Raise | None, labels: dict[int, Raise | None], fates: dict[int, Raise | None]
) -> Raise | None:
    """The `raise` that the code leads straight to. It is noted for sides and for ends of Cycles."""
    for step in reversed(code):
        match step:
            case Raise(cause=cause):
                fate = step if cause == "raise" else None
            case Leap(label):
                fate = labels[label]
            case Scope(label, body):
                fate = _fate(body, fate, {**labels, label: fate}, fates)
            case Group(body):
                fate = _fate(body, fate, labels, fates)
            case Cycle(body):
                _fate(body, None, labels, fates)
                fates[id(step)], fate = fate, None
            case Assign() | Check():
                pass
            case _:
                for side in blocks(step):
                    fates[id(side)] = _fate(side, fate, labels, fates)
                fate = None
    return fate


class _Definitions:
    """The variables that the code assigns in just one place."""

    #: Terms grow exponentially as Assigns are expanded, and no limit on tries is that long.
    MOST_EXPANDED = 64

    def __init__(self, code: Code, parameters: Collection[str]) -> None:
        self.parameters = parameters
        self.places: dict[str, list[Step]] = defaultdict(list)
        for step in walk(code):
            for name in targets(step):
                self.places[name].append(step)

    def _value(self, name: str) -> Expression | None:
        match self.places[name]:
            case [Assign(value=value)]:
                return value
        return None

    def expanded(self, term: Expression, changing: Collection[str]) -> Expression | None:
        """The term in the parameters alone, unless it depends on one of `changing`."""
        budget = self.MOST_EXPANDED
        while others := [name for name in names([term]) if name not in self.parameters]:
            budget -= len(others)
            values = {n: v for n in others if n not in changing and (v := self._value(n))}
            if budget < 0 or values.keys() != set(others):
                return None
            term = substituted(term, values)
        return term

    def start(self, name: str) -> Number | None:
        value = self._value(name)
        value = value and self.expanded(value, ())
        return value if isinstance(value, Number) else None
