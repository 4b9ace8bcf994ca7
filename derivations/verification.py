"""Proving or refuting the law of a reader's own sampler, and finding it when none is claimed."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from derivations import claiming
from derivations.claiming import Where
from derivations.kernel.arithmetic import MayFail
from derivations.kernel.claims import Claim, Rejected
from derivations.kernel.laws import Follows, Run
from derivations.kernel.measures import Pieces
from derivations.kernel.signs import weaken
from derivations.kernel.theorem import Context, Step, Theorem
from derivations.kernel.witnesses import Differs
from derivations.prover.deadline import OutOfTime, within
from derivations.prover.examples import examples
from derivations.prover.measures.guide import Prover
from derivations.prover.search import context
from derivations.prover.story import say
from derivations.prover.verdicts import causes
from derivations.prover.verdicts.deriving import derived
from derivations.prover.verdicts.proving import Leaky, Unmatched, follows
from derivations.prover.verdicts.refutation import refute
from derivations.result import Result, Witness
from sampling.errors import BadInput, Unsupported
from sampling.laws import Law

TIMEOUT = 30.0
#: The most seconds that a proof may take before there is a look for a witness.
FIRST_TRY = 12.0
#: The time that the empirical check of an undecided claim may take, after the search has stopped.
EVIDENCE_SECONDS = 10.0


def verify(
    sampler: Any,
    law: Any = None,
    *,
    pdf: Any = None,
    support: Any = None,
    where: Where = "",
    timeout: float = TIMEOUT,
) -> Result:
    """Prove or refute that a sampler follows a law, for all parameters that `where` allows.

    `sampler` is a function, or "SOURCE:FUNCTION" for one in a file, a notebook or a module. It is
    read and never run. `law` has the names of scipy.stats, as in "gamma(p, scale=1/a)"; several
    laws claim independent values. Or give `pdf`, a formula in x that need not be normalised, with
    its `support`. The search stops after `timeout` seconds, with the verdict "undecided".
    """

    def work(here: Context, run: Run, read: Callable[..., tuple[Law, ...]]) -> Result:
        laws = read(law, pdf, support)
        within(timeout, lambda: claiming.require_fit(here, run.program, laws))
        return judge(here, run, laws, timeout)

    return _answer(sampler, where, timeout, work)


def derive(sampler: Any, *, where: Where = "", timeout: float = TIMEOUT) -> Result:
    """Find and prove a sampler's density, and name its law if it is a known one."""

    def work(here: Context, run: Run, _: object) -> Result:
        prover = Prover(run.program)
        open_result = Result(None, here.hypotheses, name=run.program.name, program=run.program)
        try:
            theorem, density = within(timeout, lambda: derived(here, prover, run))
        except Rejected as rejected:
            return replace(open_result, reasons=left_open(rejected))
        named = theorem.statement.laws if isinstance(theorem.statement, Follows) else ()
        named = named if all(each.normalised for each in named) else ()
        result = _proved(open_result, here, theorem, prover)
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
        program, counts = claiming.program_of(sampler, where)
    except Unsupported as error:
        return Result(
            None,
            reasons=(
                Step(_literally(f"The function could not be read: {error}."), line=error.line),
            ),
        )
    names = (*program.parameters, *counts)
    hypotheses = claiming.hypotheses_of(where, names)
    fixed = {hypotheses.symbol(name): sp.S(n) for name, n in counts.items()}

    def read(*claim: Any) -> tuple[Law, ...]:
        return tuple(each.subs(fixed) for each in claiming.laws_of(*claim, hypotheses, names))  # type: ignore[call-arg]

    run = claiming.run_of(program, hypotheses, counts)
    try:
        stated = within(max(timeout, 5), lambda: claiming.context_of(hypotheses))
        claims = [claim.subs(fixed) for claim in stated.claims]
        return work(
            Context([claim for claim in claims if not claim.trivial], stated.oracle), run, read
        )
    except OutOfTime:
        return Result(None, name=program.name, program=program, reasons=(out_of_time(timeout),))


def judge(here: Context, run: Run, laws: Sequence[Law], timeout: float = math.inf) -> Result:
    """Try for a proof, then for a witness, and failing both run the empirical check."""
    claim, prover, stop = Follows(run, tuple(laws)), Prover(run.program), time.monotonic() + timeout
    result = Result(claim, here.hypotheses, name=run.program.name, program=run.program)

    def attempt(seconds: float) -> Result | Rejected | None:
        try:
            theorem = within(seconds, lambda: follows(here, run, laws, prover))
        except Rejected as rejected:
            return rejected
        except RecursionError:
            return Rejected("the formulas are nested too deeply")
        except OutOfTime:
            return None
        return _proved(result, here, theorem, prover)

    # A search for a proof of something false must leave time to look for the witness.
    prover.wary = True
    outcome = attempt(min(0.4 * timeout, FIRST_TRY))
    unfinished = outcome is None or isinstance(outcome, Leaky)
    if not isinstance(outcome, Result | MayFail):
        with suppress(OutOfTime, RecursionError):
            seconds = (stop - time.monotonic()) * (
                0.4 if outcome is None else 0.8 if unfinished else 1
            )
            if (refuted := _refuted(result, here, outcome, seconds)) is not None:
                return refuted
    if unfinished:
        prover.wary = False
        outcome = attempt(stop - time.monotonic())
    if isinstance(outcome, Result):
        return outcome
    reasons = left_open(outcome) if outcome else (out_of_time(timeout),)
    return _with_evidence(replace(result, reasons=reasons), here, claim)


def _proved(result: Result, here: Context, theorem: Theorem[Any], prover: Prover) -> Result:
    theorem = weaken(theorem, here.hypotheses)
    acceptance = prover.acceptance(theorem)
    return replace(result, claim=theorem.statement, theorem=theorem, acceptance=acceptance)


def _refuted(
    result: Result, here: Context, failure: Rejected | None, seconds: float
) -> Result | None:
    general: Pieces = failure.pieces if isinstance(failure, Unmatched) else ()
    suspects = [
        p.inside(here).claims
        for p in general
        if any(e.kind in ("overreach", "squeeze") for e in p.trace)
    ]
    suspects.sort(
        key=lambda region: -sum(claim.free_symbols <= here.free_symbols for claim in region)
    )
    if failure and isinstance(failure.obligation, Claim):
        suspects.append(
            (*(h for h in failure.given if isinstance(h, Claim)), failure.obligation.opposite())
        )
    stop = time.monotonic() + seconds
    found = within(seconds, lambda: refute(here, result.claim, suspects))
    if found is None:
        return None
    refuted = found.theorem.statement
    differs = refuted.witness
    assert isinstance(differs, Differs)
    reasons: list[Step] = []
    with suppress(OutOfTime, Rejected):  # the verdict stands without the whole explanation
        within(
            max(stop - time.monotonic(), 5),
            lambda: reasons.extend(causes.explain(here, found, general)),
        )
    witness = Witness(
        {x.name: value for x, value in refuted.values},
        causes.quantity(differs),
        *causes.figures(differs.claimed, differs.actual),
    )
    reasons = reasons or [say("Its law is not the claimed one.")]
    return replace(
        result,
        theorem=found.theorem,
        reasons=tuple(reasons),
        witness=witness,
        comparison=found.comparison,
    )


def _literally(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def left_open(rejected: Rejected) -> tuple[Step, ...]:
    """What a failed proof needed, and if the code may fail, a place where it does."""
    return (
        *_obligation(rejected),
        *(_failing_place(rejected) if isinstance(rejected, MayFail) else ()),
    )


def _obligation(rejected: Rejected) -> tuple[Step, ...]:
    text = _literally(rejected.reason[:1].upper() + rejected.reason[1:])
    given = tuple(rejected.given)
    if rejected.obligation is None or (
        isinstance(rejected.obligation, Claim) and rejected.obligation.absurd
    ):
        return (say(f"{text}, where {{0}}.", given) if given else say(f"{text}."),)
    return (say(f"{text} {{0}}" + (", where {1}." if given else "."), rejected.obligation, given),)


def _failing_place(failure: MayFail) -> tuple[Step, ...]:
    if isinstance(failure.obligation, Claim):
        with suppress(OutOfTime, Rejected):
            there = context(
                *failure.given,
                *([] if failure.obligation.absurd else [failure.obligation.opposite()]),
            )
            place = within(
                2, lambda: next(examples(there, sorted(there.free_symbols, key=str)), None)
            )
            if place:
                return (
                    say(
                        "That fails at {0}, for one. A hypothesis may be missing.",
                        tuple(sp.Eq(x, v, evaluate=False) for x, v in place.items()),
                    ),
                )
    return ()


def out_of_time(timeout: float) -> Step:
    return say(
        f"The search stopped at its limit of {timeout:g} seconds, with the claim itself still open."
    )


def _with_evidence(result: Result, here: Context, claim: Follows) -> Result:
    import sampling

    assert isinstance(claim.subject, Run)
    values = next(
        examples(here, sorted(here.free_symbols | claim.subject.free_symbols, key=str)), None
    )
    if values is None:
        return result
    try:
        special = claim.subs(values)
        program = claim.subject.program
        at = {
            name: float(a.xreplace(values))
            for name, a in zip(program.parameters, claim.subject.arguments, strict=True)
        }
        report = within(
            EVIDENCE_SECONDS, lambda: sampling.check(program, special.laws, rng=0, at=at)
        )
    except BadInput as error:
        return replace(
            result,
            reasons=(
                *result.reasons,
                say(_literally(f"The empirical check could not run: {error}.")),
            ),
        )
    except OutOfTime:
        return replace(
            result, reasons=(*result.reasons, say("The empirical check took too long as well."))
        )
    return replace(
        result, evidence=report, evidence_at={x.name: value for x, value in values.items()}
    )
