"""What the sampler returns, as the values of a Program."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from sampling.errors import BadInput
from sampling.program.interpreter import containers, iteration, lanes, numbers
from sampling.program.interpreter.machine import Exit, Machine
from sampling.program.interpreter.values import (
    Cursor,
    Lazy,
    List,
    Num,
    Opaque,
    Place,
    Run,
    Special,
    Unknown,
    Value,
    describe,
)
from sampling.program.nodes import Call, Draw, Raise, Return
from sampling.program.request import Request
from sampling.program.residual.code import Code, Cycle, Leap, Scope, walk
from sampling.program.residual.steps import leaves

#: The label at the end of a lane that is filtered out.
_SKIPPED = -1
Parts = list[list[Value]]


@dataclass
class Returns:
    """Is given the result on each path, and keeps what they have in common."""

    m: Machine
    request: Request
    parts: tuple[int, ...] | None = None
    is_sequence: bool = False
    runs: list[Run] = field(default_factory=list)
    rounded: bool = False
    empty: bool = False

    def __call__(self, value: Value) -> None:
        m, runs = self.m, list[Run]()
        if isinstance(value := m.sure(value), Lazy | Cursor):
            value = self._drained(value)
        if value is None:
            self._stop("the function returns None")
        parts = self._components(value, runs)
        if runs and runs[0].keep and not m.decide(runs[0].keep):
            m.emit(Leap(_SKIPPED, m.line))
            raise Exit
        values = [self._number(each) for part in parts for each in part]
        if not values:
            self.empty = True
            m.emit(Raise("the function returns no values", m.line, "unread"))
            raise Exit
        if self.parts not in (None, shape := tuple(map(len, parts))):
            raise m.refuse("returning different numbers of values")
        self.parts, self.runs = shape, self.runs + runs
        self.is_sequence |= not isinstance(value, Num) and not self._is_bare(value)
        self.rounded |= any(x.rounded for x in values)
        m.emit(Return(tuple(x.term for x in values), m.line))

    def filtered(self, code: Code) -> Code:
        """A lane that is filtered out gives way to the next, as a rejected pass does."""
        if not any(run.keep for run in self.runs):
            return code
        draws = [any(isinstance(each, Draw | Call) for each in walk([step])) for step in code]
        first = draws.index(True) if True in draws else 0
        line = next(step.line for step in walk(code[first:]) if hasattr(step, "line"))
        return [*code[:first], Cycle([Scope(_SKIPPED, code[first:], line)], line)]

    def _drained(self, iterator: Lazy | Cursor) -> List:
        """An iterator that never ends is not a sampler that never returns."""
        m, start = self.m, self.m.mark()
        try:
            return m.sure(m.region(lambda: iteration.collected(m, iterator)))
        finally:
            loops = (step for step in walk(start.code[start.length :]) if isinstance(step, Cycle))
            if any(loop.count is None and not leaves([loop]) for loop in loops):
                raise m.refuse("yielding without end (yield in `for _ in range(n)`)")

    def _stop(self, reason: str) -> None:
        self.m.emit(Raise(reason, self.m.line))
        raise Exit

    def _is_bare(self, value: Value) -> bool:
        is_array = isinstance(value, Special) and value.real_type() is not tuple
        return is_array and getattr(value, "ndim", 1) == 0

    def _contents(self, value: Value) -> Sequence[Value] | Run | None:
        if not isinstance(value, List | tuple | Special) or self._is_bare(value):
            return None
        found = containers.contents(self.m, value)
        return found if isinstance(found, Run) else containers.listed(self.m, value)

    def _components(self, value: Value, runs: list[Run]) -> Parts:
        found = self._contents(value)
        if found is None:
            return self._wanted([[value]])
        if isinstance(found, Run):
            rows = [self._contents(self.m.sure(each)) for each in self._lane(found, runs)]
            if all(row is None for row in rows):
                return self._wanted([list(found.items)])
            if not all(isinstance(row, tuple) for row in rows) or len(set(map(len, rows))) > 1:  # type: ignore[arg-type]
                raise lanes.opaque(self.m, found, "returning rows of different lengths")
            return self._wanted([list(column) for column in zip(*rows, strict=True)])
        parts: Parts = []
        short = 0
        for (each,) in self._wanted([[each] for each in found]):
            inner = self._contents(each := self.m.sure(each))
            short += not isinstance(inner, Run)
            parts.append(self._flat(each, runs))
        if runs and short:
            construct = "returning many values beside a single one (write `_` for that in the law)"
            raise self.m.refuse(construct)
        return parts

    def _flat(self, value: Value, runs: list[Run]) -> list[Value]:
        self.m.step()
        if (found := self._contents(value)) is None:
            return [value]
        if isinstance(found, Run):
            return list(self._lane(found, runs))
        return [x for each in found for x in self._flat(self.m.sure(each), [*runs, None])]  # type: ignore[list-item]

    def _lane(self, run: Run, runs: list[Run]) -> Sequence[Value]:
        m = self.m
        if not self.request.typical or None in runs:
            raise lanes.opaque(m, run, "returning a long sequence")
        if runs and (runs[0].axis != run.axis or not lanes.kept_alike(m, runs[0], run)):
            raise lanes.opaque(m, run, "returning long sequences that are not laid out alike")
        if m.memo.get("alone", set()) - {run.axis}:
            raise lanes.opaque(m, run, "many values that may share an item of another sequence")
        runs.append(run)
        return run.items

    def _wanted(self, parts: Parts) -> Parts:
        wanted = self.request.wanted
        if wanted and len(wanted) != len(parts):
            raise BadInput(
                f"line {self.m.line}: the claim has {len(wanted)} components,"
                f" and the result has {len(parts)}"
            )
        return [part for position, part in enumerate(parts) if not wanted or wanted[position]]

    def _number(self, value: Value) -> Num:
        if isinstance(value := self.m.sure(value), Unknown):
            raise Opaque(value)
        if value is None:
            self._stop("the function returns None among its values")
        if not isinstance(value, Num | Special | Place):
            raise self.m.refuse(f"returning {describe(value)}")
        if not numbers.is_finite(x := numbers.need(self.m, value)):
            self._stop(f"the function returns {x.known}")
        return x
