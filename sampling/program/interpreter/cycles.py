"""A loop that stays in the Program. Its pass is read until it assumes nothing that it undoes."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from fractions import Fraction

from sampling.program.interpreter import joins, numbers
from sampling.program.interpreter.machine import BORN, Changes, Exit, Machine
from sampling.program.interpreter.values import (
    INDEX,
    Method,
    Num,
    Range,
    Run,
    Thing,
    Value,
)
from sampling.program.nodes import Name
from sampling.program.residual.code import Cycle, Group

_MOST_READINGS = 12


class Head:
    """What the heap may be taken to hold at the start of every pass."""

    def __init__(self, m: Machine, site: Hashable, hidden: str | None = None) -> None:
        self.m, self.joiner = m, joins.Joiner(m, site)
        self.joiner.hidden = hidden
        self.slots: Changes = {}
        self._readings = 0

    def assume(self) -> joins.Moves:
        """Put it in the heap, and give the assignments that make it true of the first pass."""
        moves = joins.Moves()
        for at, pattern in self.slots.items():
            self.joiner.fit(pattern, self.m.get(*at), moves)
            self.m.put(*at, pattern)
        return moves

    def holds_after(self, changes: Changes) -> joins.Moves | None:
        """The assignments that lead back to it; or None, once it has been widened.

        The heap must be as the pass found it.
        """
        m, moves, holds = self.m, joins.Moves(), True

        def is_passing(value: Value) -> bool:
            if isinstance(value, Run):
                return bool(value.keep or value.cut)
            if isinstance(value, Thing):
                return (value, BORN) in changes
            return isinstance(value, Method | Range | slice)

        self.joiner.is_passing = is_passing
        for at, after in changes.items():
            if (at[0], BORN) in changes or at[0] is m.facts:
                continue
            before = m.get(*at)
            if at in self.slots and self.joiner.fit(before, after, moves):
                continue
            if at in self.slots or not joins.same(before, after):
                self.slots[at] = self.joiner.pattern([before, after], joins.hint_of(at))
                holds = False
        self._readings += 1
        if not holds and self._readings > _MOST_READINGS:
            raise m.refuse("a loop whose variables do not settle")
        return moves if holds else None


def cycle(
    m: Machine, one_pass: Callable[[Num], None], site: Hashable, count: Num | None = None
) -> None:
    """Run passes for ever, or `count` times. Each is told how many went before it."""
    start, head = m.mark(), Head(m, site)
    while True:
        m.emit(entry := Group())
        joins.at_once(m, head.assume(), entry.body)
        since, name = m.mark().journal, m.fresh()
        index = Num(Name(name), numbers.INT, low=Fraction(0), whole=True)
        index.sources = frozenset([INDEX])
        index.high = count.high - 1 if count else index.high
        m.emit(loop := Cycle([], start.line, name, count.term) if count else Cycle([], start.line))
        changes: Changes = {}
        with m.setting(code=loop.body, cycles=m.cycles + 1):
            try:
                m.region(lambda: one_pass(index))  # noqa: B023
                changes = m.changes(since)
            except Exit as exit:
                m.leave(exit)
        m.undo(since)
        m.line = start.line
        if (moves := head.holds_after(changes)) is not None:
            joins.at_once(m, moves, loop.body)
            break
        m.restore(start)
    if count is None:
        raise Exit
