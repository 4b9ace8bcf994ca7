"""Which variables may still be read, at each step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sampling.program.nodes import Raise, Return
from sampling.program.residual.code import Branch, Code, Cycle, Group, Leap, Scope, Step
from sampling.program.residual.steps import names, operands, targets


class Bits:
    """Sets of variables as integers, since long code has many large sets that differ little."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}

    def of(self, variables: Iterable[str]) -> int:
        bits = 0
        for name in variables:
            bits |= 1 << self._places.setdefault(name, len(self._places))
        return bits

    def read_by(self, step: Step) -> int:
        return self.of(names(operands(step)))

    def members(self, bits: int) -> list[str]:
        digits = reversed(f"{bits:b}")
        return [name for name, digit in zip(self._places, digits, strict=False) if digit == "1"]


class Liveness(Bits):
    """The tables go by the `id` of a step. One that stands in two places has the union."""

    def __init__(self, code: Code) -> None:
        super().__init__()
        #: Live at the end of the step.
        self.after: dict[int, int] = defaultdict(int)
        #: Live once the step has evaluated its operands. For a Cycle, also before every round.
        self.beyond: dict[int, int] = defaultdict(int)
        self.at_start = self._block(code, 0, {})

    def _block(self, code: Code, live: int, labels: dict[int, int]) -> int:
        for step in reversed(code):
            self.after[id(step)] |= live
            live = self._through(step, live, labels)
            self.beyond[id(step)] |= live
            live |= self.read_by(step)
        return live

    def _through(self, step: Step, live: int, labels: dict[int, int]) -> int:
        written = self.of(targets(step))
        if written and not isinstance(step, Cycle):
            return live & ~written
        match step:
            case Return() | Raise():
                return 0
            case Leap(label):
                return labels[label]
            case Branch(_, then, otherwise):
                return self._block(then, live, labels) | self._block(otherwise, live, labels)
            case Scope(label, body):
                return self._block(body, live, {**labels, label: live})
            case Group(body):
                return self._block(body, live, labels)
            case Cycle(body, count=count):
                head = self.beyond[id(step)] | (0 if count is None else live)
                while more := self._block(body, head, labels) & ~written & ~head:
                    head |= more
                return head
        return live
