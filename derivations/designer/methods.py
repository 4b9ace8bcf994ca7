"""What the three methods share: ending in a proved design, or in a refuted one. And inversion."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

import sympy as sp

from derivations.designer import inversion, least_bounds
from derivations.designer.designs import METHODS, Design
from derivations.designer.least_bounds import Peak, Unbounded
from derivations.designer.target import Target
from derivations.designer.unbounded import Failure, refutation
from derivations.kernel.algebra.signs import weaken
from derivations.kernel.analysis.bounds import Bounded
from derivations.kernel.core.claims import Rejected
from derivations.kernel.core.theorem import Step, Theorem
from derivations.kernel.probability.laws import Follows
from derivations.prover.examples import examples
from derivations.prover.narration import say
from derivations.theorems.parts import in_parts
from derivations.verifier.inputs import X

CERTIFIED = (
    "No closed form was proved for a bound, so it is a decimal that Arb certifies: "
    "rounded outward, and within 1e-9 of the least, relatively."
)


class CannotWork(Exception):
    """The method is refuted."""

    def __init__(self, design: Design) -> None:
        self.design = design


def proved_sampler(target: Target, sources: Iterable[str]) -> tuple[str, Theorem[Follows]]:
    """The first of the texts that the kernel proves."""
    failure, tried = None, set()
    for source in sources:
        try:
            if source not in tried:
                return source, target.proof_of(source)
        except Rejected as rejected:
            failure = failure or rejected
            tried.add(source)
    raise failure or Rejected("found no way to write the sampler that is safe in floating point")


def concluded(
    target: Target,
    method: str,
    parts: Mapping[str, Theorem[Any]],
    sampler: tuple[str, Theorem[Follows]],
    **answers: Any,
) -> Design:
    source, follows = sampler
    given = target.here.hypotheses
    theorem = weaken(in_parts({**parts, "The sampler": follows}), given)
    rate = follows.statement.acceptance
    design = Design(
        *(theorem.statement, given, theorem, METHODS[method].removeprefix("the ")),
        program=follows.statement.subject.program,  # type: ignore[union-attr]
        acceptance=sp.S.One if method == "inverse" else rate,
        **{"target": target, "method": method, "source": source, **answers},
    )
    return design if design.exact else replace(design, remarks=(*design.remarks, CERTIFIED))


def peak_or_refuse(
    target: Target,
    method: str,
    claim: Bounded,
    why: Callable[[Failure], Step],
    power: int = 1,
    **answers: Any,
) -> Peak:
    """Where the ratio is highest. If it has no bound for some parameters, raise CannotWork."""
    here = target.here
    if (failure := refutation(here, claim, target.examples)) is None:
        try:
            return least_bounds.peak(here, claim, power)
        except Unbounded as unbounded:
            trials = examples(here.assuming(*unbounded.tests), target.parameters)
            if (failure := refutation(here, claim, islice(trials, 3))) is None:
                raise Rejected("there seems to be no bound; could not refute that", claim) from None
    at = tuple(sp.Eq(p, value, evaluate=False) for p, value in failure.values.items())
    reasons = [say("Take {0}, which the hypotheses allow.", at)] * bool(at)
    raise CannotWork(
        Design(
            *(claim, here.hypotheses, failure.theorem, METHODS[method].removeprefix("the ")),
            reasons=(*reasons, why(failure)),
            **{"target": target, "method": method, **answers},
        )
    )


def by_inversion(target: Target) -> Design:
    found = inversion.branches(target.here, target.density, target.support)
    sampler = proved_sampler(target, inversion.sources(target, found))
    proofs = [inversion.proof(target.here, branch) for branch in found]
    if len(proofs) > 24:
        raise Rejected("the density has too many pieces")
    labels = [f", piece {k}" * (len(proofs) > 1) for k in range(1, len(proofs) + 1)]
    parts = {f"The CDF and its inverse{k}": t for k, t in zip(labels, proofs, strict=True)}
    cases, reached = [], target.support.low
    for each in (theorem.statement for theorem in proofs):
        cases += [(each.image.low, each.source.low >= X)] * (each.source.low != reached)
        cases.append((each.function, (reached := each.source.high) >= X))
    last = sp.S.One if reached != target.support.high else cases.pop()[0]
    cdf, quantile = sp.Piecewise(*cases, (last, True)), inversion.quantile_of(found)
    return concluded(target, "inverse", parts, sampler, cdf=cdf, quantile=quantile)
