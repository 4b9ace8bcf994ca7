"""How many complete tries an endless Cycle has, if a Branch in it gives up by a counter."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from sampling.program.nodes import Apply, Assign, Expression, Name, Number, Raise, Return
from sampling.program.residual.code import Branch, Code, Cycle, Group, Leap, Scope, walk
from sampling.program.residual.steps import targets, writes
from sampling.program.terms import ONE, ZERO, apply, number

_NEGATED = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "eq": "ne", "ne": "eq"}
_MIRRORED = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le", "eq": "eq", "ne": "ne"}

#: For the variables of which it is known, how far they are above the counter as the round began.
#: Under `_TESTED` is 1 if the round has passed the Branch, and 0 if it has not.
Offsets = dict[str, Fraction]
_TESTED = "#tested"


def tries_by_counter(
    cycle: Cycle,
    branch: Branch,
    gives_up_if: bool,
    start: Callable[[str], Number | None],
    steady: Callable[[Expression], Expression | None],
) -> Expression | None:
    """`start` gives a variable's value before the Cycle, and `steady` a term in the parameters."""
    test, onward = branch.test, branch.otherwise if gives_up_if else branch.then
    while isinstance(test, Apply) and test.operation == "not":
        test, gives_up_if = test.arguments[0], not gives_up_if
    if not isinstance(test, Apply) or test.operation not in _NEGATED:
        return None
    relation = test.operation if gives_up_if else _NEGATED[test.operation]
    counted, bound = test.arguments
    if steady(bound) is None:
        counted, bound, relation = bound, counted, _MIRRORED[relation]
    if (limit := steady(bound)) is None:
        return None
    for counter in sorted(writes(cycle.body)):
        if (first := start(counter)) is None or first.value.denominator != 1:
            continue
        trip = _Trip(branch, onward)
        end = trip.block(cycle.body, {counter: Fraction(0), _TESTED: Fraction(0)}, {})
        offset = _offset(counted, trip.at_test)
        if end is None or (end.get(counter), end.get(_TESTED)) != (1, 1) or offset is None:
            continue
        # The round that gives up is a try only if it has had all its chances by then.
        passed = _rounds_passed(relation, limit, first.value + offset)
        if passed and trip.exits in ({0}, {1}):
            if trip.exits == {1}:
                return passed
            if isinstance(passed, Number):
                return Number(max(passed.value, ZERO.value) + 1)
            return apply("add", apply("max", passed, ZERO), ONE)
    return None


def _rounds_passed(relation: str, limit: Expression, first: Fraction) -> Expression | None:
    """How many of first, first + 1, ... come before one that has the relation; or less if none."""
    if relation == "eq":  # any other limit may never be met
        is_met = isinstance(limit, Number) and limit.value.denominator == 1 and limit.value >= first
        relation = "ge" if is_met else relation
    if relation not in ("gt", "ge"):
        return None
    whole, shift = ("floor", 1 - first) if relation == "gt" else ("ceil", -first)
    if isinstance(limit, Number):
        return number(getattr(math, whole)(limit.value) + shift)
    return apply("add", apply(whole, limit), number(shift)) if shift else apply(whole, limit)


def _offset(term: Expression, known: Offsets) -> Fraction | None:
    match term:
        case Name(name):
            return known.get(name)
        case Apply("add", (other, Number(step))) | Apply("add", (Number(step), other)):
            offset = _offset(other, known)
            return None if offset is None or step.denominator != 1 else offset + step
    return None


def _met(ways: list[Offsets | None]) -> Offsets | None:
    taken = [way for way in ways if way is not None]
    if not taken:
        return None
    return {n: x for n, x in taken[0].items() if all(way.get(n) == x for way in taken)}


class _Trip:
    """One round, followed along every way but the one that gives up."""

    def __init__(self, branch: Branch, onward: Code) -> None:
        self.branch, self.onward = branch, onward
        self.at_test: Offsets = {}
        #: The values of `_TESTED` where the round leaves the Cycle.
        self.exits: set[Fraction | None] = set()

    def block(
        self, code: Code, known: Offsets | None, labels: dict[int, list[Offsets | None]]
    ) -> Offsets | None:
        for step in code:
            if known is None:
                break
            match step:
                case Branch() if step is self.branch:
                    self.at_test, known = known, {**known, _TESTED: Fraction(1)}
                    known = self.block(self.onward, known, labels)
                case Branch(_, then, otherwise):
                    known = _met([self.block(side, known, labels) for side in (then, otherwise)])
                case Scope(label, body):
                    ways: list[Offsets | None] = []
                    ways.append(self.block(body, known, {**labels, label: ways}))
                    known = _met(ways)
                case Group(body):
                    known = self.block(body, known, labels)
                case Cycle(body):
                    if any(inner is self.branch for inner in walk(body)):
                        self.exits.add(None)
                    changing = writes([step])
                    known = {name: x for name, x in known.items() if name not in changing}
                    self.block(body, known, labels)
                case Leap(label) if label in labels:
                    labels[label].append(known)
                    known = None
                case Leap() | Return():
                    self.exits.add(known.get(_TESTED))
                    known = None
                case Raise():
                    known = None
                case Assign(target, value) if (offset := _offset(value, known)) is not None:
                    known = {**known, target: offset}
                case _:
                    known = {name: x for name, x in known.items() if name not in targets(step)}
        return known
