"""An entry of the catalogue."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy as sp

from derivations.judging import judge
from derivations.kernel.arithmetic import fresh
from derivations.kernel.claims import Claim, Rejected
from derivations.kernel.laws import Run, with_acceptance
from derivations.kernel.signs import weaken
from derivations.kernel.theorem import Context, Theorem
from derivations.obligations import left_open
from derivations.prover.deadline import stop_if_late
from derivations.prover.search import context
from derivations.result import Result
from sampling.laws import Law
from sampling.sampler import Sampler

#: The five texts, by the marks that entries use.
SOURCES = {
    "A": "Bustos and Kisbye, *Un método de generación de n exponenciales independientes*",
    "B": "*Generación de observaciones aleatorias para una distribución de probabilidad* "
    "(course notes)",
    "C": "*Métodos específicos de generación de diversas distribuciones continuas* "
    "(course notes, Tema 4)",
    "D": "Ross, *Simulación*, 2nd edition, example 5f and §5.3",
    "E": "Rincón and Delgadillo, *Distribuciones de probabilidad y regiones condicionantes* (2024)",
}

#: The letters by which the mathematics knows a sampler's parameters.
LETTERS = {"shape": "p", "rate": "lam", "loc": "mu", "scale": "sigma"}
LETTERS |= {"df": "nu", "dfn": "m", "dfd": "n"}


@dataclass(frozen=True)
class Entry:
    name: str
    #: One line of plain text.
    summary: str
    #: A mark of `SOURCES` and a section, such as "C 4.4.2". Empty if it goes beyond them.
    source: str
    #: Called with the sampler, if the entry has one, and otherwise with nothing.
    proof: Callable[..., Result | Theorem[Any]]
    sampler: Sampler | None = None
    kind: Literal["theorem", "erratum"] = "theorem"
    #: The notebook that teaches it, such as "08_fishman".
    chapter: str = ""

    def prove(self) -> Result:
        try:
            found = self.proof(self.sampler) if self.sampler else self.proof()
        except Rejected as rejected:
            found = Result(None, reasons=left_open(rejected))
        if isinstance(found, Result):
            if not found:
                stop_if_late()  # a proof that was cut short must not be kept as one that failed
            return replace(found, name=self.name)
        return Result(found.statement, tuple(sorted(found.hypotheses, key=str)), found, self.name)


def in_chapter(chapter: str, *entries: Entry) -> tuple[Entry, ...]:
    return tuple(replace(entry, chapter=chapter) for entry in entries)


def letters_of(sampler: Sampler) -> Mapping[sp.Symbol, sp.Symbol]:
    symbols = map(sampler.hypotheses.symbol, sampler.parameters)
    return {x: fresh(LETTERS.get(x.name, x.name), (), bool(x.is_integer)) for x in symbols}


def declared(sampler: Sampler, counts: Mapping[str, int]) -> tuple[Context, Run, tuple[Law, ...]]:
    """What a sampler declares, in the letters of its theorem."""
    names = {sampler.hypotheses.symbol(name): sp.S(n) for name, n in counts.items()}
    letters = {**letters_of(sampler), **names}
    claims = (Claim.of(relation).subs(letters) for relation in sampler.hypotheses.relations)
    here = context(*(claim for claim in claims if not claim.trivial))
    program = sampler.program(**counts)
    run = Run(
        program, tuple(letters[sampler.hypotheses.symbol(name)] for name in program.parameters)
    )
    laws = tuple(law.subs(letters) for law in sampler.laws) * counts.get(sampler.copies or "", 1)
    return here, run, laws


def as_declared(sampler: Sampler, **counts: int) -> Result:
    """The proof that a sampler has the law and the acceptance that it declares.

    `counts` fixes the parameter that says how many values it returns, if it has one.
    """
    here, run, laws = declared(sampler, counts)
    result = judge(here, run, laws)
    if not result or result.theorem is None:
        return result
    rate = None if sampler.acceptance is None else sampler.acceptance.xreplace(letters_of(sampler))
    return _with_declared_acceptance(here, result, result.theorem, rate)


def _with_declared_acceptance(
    here: Context, result: Result, theorem: Theorem[Any], rate: sp.Expr | None
) -> Result:
    if rate is None and theorem.statement.acceptance is not None:
        raise Rejected("the sampler has a rejection loop, and declares no acceptance probability")
    try:
        theorem = weaken(with_acceptance(here, theorem, rate), here.hypotheses)
    except Rejected as error:
        raise Rejected(
            "the law is right, but the declared acceptance is not shown to be the derived one",
            error.obligation,
        ) from error
    return replace(
        result, claim=theorem.statement, theorem=theorem, acceptance=rate or result.acceptance
    )
