"""A loop that stays in the Program. Its pass is read until it assumes nothing that it undoes."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from fractions import Fraction

from sampling.program.interpreter import joins, numbers
from sampling.program.interpreter.iterators import is_spent
from sampling.program.interpreter.machine import BORN, Changes, Exit, Machine
from sampling.program.interpreter.values import (
    INDEX,
    ITEMS,
    MISSING,
    Either,
    Frame,
    Function,
    Growing,
    Lazy,
    List,
    Method,
    Num,
    Range,
    Run,
    Thing,
    Unknown,
    Value,
)
from sampling.program.nodes import Name
from sampling.program.residual.code import Cycle, Group

_MOST_READINGS = 40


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
            # What this pass has made is undone now, as is what an earlier reading of it made.
            if at[0].slots.get(BORN) is MISSING or at[0] is m.facts:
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
                _reuse_lists(m, since)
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


def _reuse_lists(m: Machine, since: int) -> None:
    """To give a variable a new list is to refill its old one, if neither has another name."""
    earlier = m.earlier(since)
    for at, old in earlier.items():
        new = m.get(*at)
        lists = joins.options_of(new)
        if not (isinstance(at[0], Frame) and isinstance(old, List)) or new is old:
            continue
        if not all(isinstance(x, List) and (x is old or (x, BORN) in earlier) for x in lists):
            continue
        ends = [m.get(each, ITEMS) for each in lists]
        made = {thing for thing, key in m.changes(0) if key == BORN}
        if old not in made or not all(map(_is_flat, ends)) or len(set(map(len, ends))) > 1:
            continue
        # Only what has been made or changed since the old list was made can refer to it.
        holders = {thing for thing, _ in m.changes(0)} - _ended_calls(m, made)
        others = [v for each in holders for key, v in each.slots.items() if (each, key) != at]
        others += [value for each in holders if not is_spent(m, each) for value in each.held()]
        if not any(_refers(value, {old, *lists}) for value in others):
            items = ends[-1]
            for position, end in enumerate(ends[:-1]):
                taken = numbers.plain(m, "eq", new.selector, position)
                items = tuple(numbers.choose(m, taken, *x) for x in zip(end, items, strict=True))
            m.put(old, ITEMS, items)
            m.put(*at, old)


def _ended_calls(m: Machine, born: set[Thing]) -> set[Thing]:
    """The frames of calls that are over, and that no closure or iterator keeps alive."""
    ended: set[Thing] = {each for each in born if isinstance(each, Frame) and each.is_over}
    scopes = [each.scope for each in born if isinstance(each, Function)]
    lazy = (each for each in born if isinstance(each, Lazy) and not is_spent(m, each))
    scopes += [x[-1] for each in lazy for x in each.held() if type(x) is tuple and x]
    for scope in scopes:
        while isinstance(scope, Frame):
            ended.discard(scope)
            scope = scope.parent
    return ended


def _is_flat(items: Value) -> bool:
    return type(items) is tuple and all(isinstance(x, Num) and numbers.is_finite(x) for x in items)


def _refers(value: Value, things: set[Thing]) -> bool:
    match value:
        case Thing():
            return value in things
        case Method(_, receiver):
            return _refers(receiver, things)
        case (
            tuple(parts)
            | Either(options=parts)
            | Unknown(reach=parts)
            | Run(items=parts)
            | Growing(added=parts)
        ):
            return any(_refers(part, things) for part in parts)
    return False
