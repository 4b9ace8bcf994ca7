"""Proving or refuting the law of a reader's own sampler, and finding it when none is claimed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import sympy as sp

from derivations.kernel.core.claims import Rejected
from derivations.kernel.core.theorem import Context, Step
from derivations.kernel.probability.laws import Follows
from derivations.kernel.probability.subjects import Run
from derivations.prover.deadline import OutOfTime, within
from derivations.prover.measures.citing import Library, no_theorems
from derivations.prover.measures.guide import Prover
from derivations.prover.verdicts.deriving import derived
from derivations.verifier import inputs
from derivations.verifier.inputs import Where
from derivations.verifier.obligations import left_open, literally, out_of_time
from derivations.verifier.proof_or_witness import judge, with_proof
from derivations.verifier.result import Result
from sampling.errors import BadInput, Unsupported
from sampling.laws import Law

TIMEOUT = 30.0


def verify(
    sampler: Any,
    law: Any = None,
    *,
    pdf: Any = None,
    support: Any = None,
    where: Where = "",
    timeout: float = TIMEOUT,
    library: Library = no_theorems,
) -> Result:
    """`derivations.verify`, citing only the theorems of this library."""

    def work(here: Context, run: Run, read: Callable[..., tuple[Law, ...]]) -> Result:
        laws = read(law, pdf, support)
        within(timeout, lambda: inputs.require_fit(here, run.program, laws))
        return judge(here, run, laws, library, timeout)

    return _answer(sampler, where, timeout, work)


def derive(
    sampler: Any, *, where: Where = "", timeout: float = TIMEOUT, library: Library = no_theorems
) -> Result:
    """`derivations.derive`, citing only the theorems of this library."""

    def work(here: Context, run: Run, _: object) -> Result:
        prover = Prover(run.program, library)
        open_result = Result(None, here.hypotheses, name=run.program.name, program=run.program)
        try:
            theorem, density = within(timeout, lambda: derived(here, prover, run))
        except Rejected as rejected:
            return replace(open_result, reasons=left_open(rejected))
        named = theorem.statement.laws if isinstance(theorem.statement, Follows) else ()
        named = named if all(each.normalised for each in named) else ()
        result = with_proof(open_result, here, theorem, prover)
        return replace(
            result,
            pdf=density.pdf,
            support=density.support,
            law=named[0] if len(named) == 1 else named or None,
            acceptance=density.acceptance or result.acceptance,
        )

    return _answer(sampler, where, timeout, work)


def _answer(sampler: Any, where: Where, timeout: float, work: Callable[..., Result]) -> Result:
    if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not timeout > 0:
        raise BadInput(f"timeout must be a positive number of seconds, not {timeout!r}")
    try:
        program, counts = inputs.program_of(sampler, where)
    except Unsupported as error:
        reason = Step(literally(f"The function could not be read: {error}."))
        return Result(None, reasons=(reason,))
    names = (*program.parameters, *counts)
    hypotheses = inputs.hypotheses_of(where, names)
    fixed = {hypotheses.symbol(name): sp.S(n) for name, n in counts.items()}

    def read(law: Any, pdf: Any, support: Any) -> tuple[Law, ...]:
        laws = inputs.laws_of(law, pdf, support, hypotheses, names)
        return tuple(each.subs(fixed) for each in laws)

    run = inputs.run_of(program, hypotheses, counts)
    try:
        stated = within(max(timeout, 5), lambda: inputs.context_of(hypotheses))
        claims = [claim.subs(fixed) for claim in stated.claims]
        return work(
            Context([claim for claim in claims if not claim.trivial], stated.oracle), run, read
        )
    except OutOfTime:
        return Result(None, name=program.name, program=program, reasons=(out_of_time(timeout),))
