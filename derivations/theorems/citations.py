"""The catalogue as a library: the theorem of a sampler, for the proofs of those that call it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import replace
from functools import lru_cache
from typing import Any

from derivations.kernel.algebra.signs import All
from derivations.kernel.core.theorem import Theorem
from derivations.kernel.probability.laws import Follows
from derivations.kernel.probability.subjects import Run
from derivations.prover.search import FULL, effort
from derivations.theorems.entry import Entry
from derivations.verifier.result import Result
from sampling.program.nodes import Program, without_lines

_proving: ContextVar[tuple[Program, ...]] = ContextVar("proving", default=())


class Citations:
    """The results of some entries, which may be gathered later. `named` proves one by its name."""

    def __init__(self, entries: Mapping[str, Entry], named: Callable[[str], Result]) -> None:
        self._entries, self.named = entries, named
        self._about = lru_cache(maxsize=256)(self._prove)

    def __call__(self, program: Program, /) -> Theorem[Follows] | None:
        """The law of a catalogue sampler's Program, or of a copy's, proved once in a process."""
        if program in (outer := _proving.get()):
            return None  # a proof cannot cite itself
        try:
            _proving.set((*outer, program))
            with effort(FULL):
                return self._about(program)
        finally:
            _proving.set(outer)

    def _prove(self, program: Program) -> Theorem[Follows] | None:
        entry = self._entries.get(program.name.lstrip("_"))
        if entry is None or entry.sampler is None or entry.sampler.copies:
            return None
        if entry.sampler.parameters != program.parameters:
            return None
        own = entry.sampler.program()
        if own == program:
            result = self.named(entry.name)
        elif without_lines(own) == without_lines(program):
            twin = object.__new__(type(entry.sampler))
            vars(twin).update(vars(entry.sampler))
            twin.program = lambda: program  # type: ignore[method-assign,assignment,misc]
            result = replace(entry, sampler=twin).prove()
        else:
            return None
        return _law_in(result.theorem, program) if result and result.theorem else None


def _law_in(theorem: Theorem[Any], program: Program) -> Theorem[Follows] | None:
    """The theorem, or that part of it, which gives the Program's law for symbolic arguments."""
    match theorem.statement:
        case Follows(Run(called, arguments)) if called == program:
            symbols = {argument for argument in arguments if argument.is_Symbol}
            return theorem if len(symbols) == len(arguments) else None
        case All():
            return next(filter(None, (_law_in(part, program) for part in theorem.premises)), None)
    return None
