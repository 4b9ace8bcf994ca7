"""Dead code goes. A variable is dead until a step that stays is found to read it."""

from __future__ import annotations

from dataclasses import replace

from sampling.program.nodes import Assign, Raise, Return, Sort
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
)
from sampling.program.residual.liveness import Bits
from sampling.program.residual.steps import targets, whole_guard
from sampling.program.terms import parts

Labels = frozenset[int]


def pruned(code: Code) -> Code:
    return _Pruner().block(code, 0, {}, frozenset())[0]


class _Pruner(Bits):
    def __init__(self) -> None:
        super().__init__()
        #: What is live before a round. It only grows, so an inner Cycle need not start anew.
        self.heads: dict[Cycle, int] = {}

    def block(
        self, code: Code, live: int, labels: dict[int, int], ends: Labels
    ) -> tuple[Code, int]:
        """The steps that stay, and what is live before them. The labels `ends` lie at the end."""
        kept: Code = []
        for old in reversed(code):
            step, live = self._step(old, live, labels, frozenset() if kept else ends)
            if step is not None:
                kept.append(step)
                live |= self.read_by(step)
        return kept[::-1], live

    def _step(
        self, step: Step, live: int, labels: dict[int, int], ends: Labels
    ) -> tuple[Step | None, int]:
        written = self.of(targets(step))
        match step:
            case Assign() | Sort() | Fold() if not written & live:
                return None, live
            case Check(term) if not parts(term):
                return None, live
            case Return() | Raise():
                return step, 0
            case Leap(label):
                return None if label in ends else step, labels[label]
            case Branch(test, then, otherwise, line):
                then, first = self.block(then, live, labels, ends)
                otherwise, second = self.block(otherwise, live, labels, ends)
                kept = Branch(test, then, otherwise, line) if then or otherwise else None
                return kept, first | second
            case Scope(label, body):
                body, live = self.block(body, live, {**labels, label: live}, ends | {label})
                return replace(step, body=body) if body else None, live
            case Group(body):
                body, live = self.block(body, live, labels, ends)
                return replace(step, body=body) if body else None, live
            case Cycle():
                return self._cycle(step, live, labels)
        return step, live & ~written

    def _cycle(self, cycle: Cycle, live: int, labels: dict[int, int]) -> tuple[Step | None, int]:
        index = self.of(targets(cycle))
        head = self.heads.get(cycle, 0) | (0 if cycle.count is None else live)
        while True:
            body, before = self.block(cycle.body, head, labels, frozenset())
            if not before & ~index & ~head:
                break
            head |= before & ~index
        self.heads[cycle] = head
        if body or cycle.count is None or index & live:
            return replace(cycle, body=body), head
        return next(iter(whole_guard(cycle.count, cycle.line)), None), head
