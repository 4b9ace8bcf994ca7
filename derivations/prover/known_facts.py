"""A context that knows some theorems, for proofs about undefined functions."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cache

from derivations.kernel.algebra.signs import instantiate
from derivations.kernel.core.claims import Claim, Rejected
from derivations.kernel.core.theorem import Context, Theorem
from derivations.prover import search
from derivations.prover.oracle import oracle as general_oracle


def knowing(here: Context, *facts: Theorem[Claim]) -> Context:
    """The same hypotheses, with an oracle that may use the facts.

    A fact is used wherever its own hypotheses follow, with the facts before it. The search is by
    algebra alone: calculus says nothing of an undefined function.
    """

    @cache
    def informed(hypotheses: tuple[object, ...]) -> Context:
        there, usable = Context(hypotheses, general_oracle), dict[Claim, Theorem[Claim]]()
        for fact in facts:
            if all(isinstance(h, Claim) for h in fact.hypotheses - there.assumed):
                with suppress(Rejected), search.effort(search.QUICK):
                    usable[fact.statement] = instantiate(_using(there, usable), fact, {})
        return _using(there, usable)

    def oracle(there: Context, claim: Claim) -> Theorem[Claim] | None:
        return search.prove(informed(there.hypotheses), claim, search.QUICK)

    return Context(here.hypotheses, oracle)


def _using(here: Context, facts: Mapping[Claim, Theorem[Claim]]) -> Context:
    """Search with the facts as hypotheses, and then put their proofs in their places."""
    proofs = Context(here.hypotheses, lambda at, claim: facts.get(claim) or here.oracle(at, claim))

    def oracle(_: Context, claim: Claim) -> Theorem[Claim] | None:
        found = here.assuming(*facts).maybe(claim)
        return found and instantiate(proofs, found, {})

    return Context(here.hypotheses, oracle)
