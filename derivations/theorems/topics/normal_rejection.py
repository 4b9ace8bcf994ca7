"""The normal by rejection from an exponential, and the exponential that is left over."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from derivations.kernel.algebra.signs import All, Equal, identity, weaken
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import Claim, Rejected
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability.laws import Follows, with_acceptance
from derivations.kernel.probability.subjects import Measure, Run
from derivations.kernel.programs import call_counts, chains
from derivations.prover.extrema import supremum
from derivations.prover.measures.citing import Library, cited
from derivations.prover.measures.guide import Prover, statements
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.prover.verdicts.proving import follows
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.verifier.declarations import as_declared, letters_of
from derivations.verifier.result import Result
from sampling.algorithms.exponential import exponential
from sampling.algorithms.normal import normal_recycling, normal_rejection, normal_with_exponential
from sampling.laws import law
from sampling.program.nodes import Call, Loop
from sampling.sampler import Sampler

x, c = sp.symbols("x c", real=True)


def least_bound() -> Theorem[Any]:
    """The least c with f ≤ c g, for the density f of |Z| and the exponential density g."""
    here, sizes = context(), Interval(x, 0, sp.oo)
    f, g = (law(name).branches(x)[0].density for name in ("halfnorm", "expon"))
    return supremum(here, neat(sizes.within(here), f / g), sizes)


def rejection(sampler: Sampler, library: Library) -> Result:
    result = as_declared(sampler, library)
    if not result or result.theorem is None:
        return result
    bound = least_bound()
    normal = with_acceptance(context(*result.hypotheses), result.theorem, 1 / bound.statement.value)
    theorem = in_parts(
        {
            "For the density f of |Z| and the exponential g, the least bound c on f/g is": bound,
            "The sampler is right, and accepts a pass with probability 1/c": normal,
        }
    )
    return replace(result, claim=theorem.statement, theorem=theorem)


class _Citing(Prover):
    """Runs each call that has no theorem in its place.

    A helper's law, given its random argument, is far less simple than the law of the whole.
    """

    def summary(self, context: Context, run: Run) -> Theorem[Measure] | None:
        with suppress(Rejected):
            return cited(context, self, run, self.library)
        return None


def _cost_of_loops(here: Context, run: Run, library: Library) -> list[Theorem[call_counts.Calls]]:
    """The mean number of exponentials in each rejection loop that the call may come to."""
    called = (line.program for line in statements(run.program.body) if isinstance(line, Call))
    lemmas = []
    for program in dict.fromkeys(each for each in called if isinstance(each.body[0], Loop)):
        theorem = follows(
            here, Run(program, ()), [law("norm"), law("expon")], Prover(program, library)
        )
        found = call_counts.calls_in_loop(
            here, _Citing(library=library), theorem, exponential.program()
        )
        lemmas.append(call_counts.calls_as(here, found, neat(here, found.statement.mean)))
    return lemmas


def _cost(
    here: Context,
    chain: Theorem[chains.Chain],
    start: Theorem[Follows],
    first: Theorem[Follows],
    library: Library,
) -> tuple[Theorem[call_counts.Calls], Theorem[Equal]]:
    """The mean number of exponentials for all of the normals, and for one."""
    parts, counted = chain.statement, exponential.program()
    loops = _cost_of_loops(here, parts.first, library)
    at_start = call_counts.calls_without_loop(here, _Citing(library=library), parts.start, counted)
    by_first = call_counts.calls_without_loop(
        here, _Citing(library=library), parts.first, counted, *loops
    )

    bound, once = least_bound().statement.value, at_start.statement.mean
    each = neat(here, by_first.statement.mean / bound) * c - once
    if each != 2 * c - 1:  # the theorem says so in words, which the kernel does not read
        raise Rejected("a round is not shown to cost 2c − 1 exponentials")
    total = once + parts.count * each.subs(c, bound)
    cost = call_counts.calls_as(here, chains.calls(chain, start, first, at_start, by_first), total)
    share = identity(here, total / parts.count, each.subs(c, bound) + once / parts.count)
    rounds = say(
        "Count the calls along each way through a round, and integrate. With {0}, the mean is {1}. "
        "Every round begins with the same law, and the first spare adds {2}.",
        Equal(c, bound),
        each,
        once,
    )
    long_run = say(
        "Divide by {0}. As it grows, that tends to {1}, which is about {2}.",
        parts.count,
        each,
        each.subs(c, bound).evalf(4),
    )
    by_wald = (say("By Wald's identity, {0}.", lemma.statement) for lemma in loops)
    return cost.told(*by_wald, rounds), share.told(long_run)


def recycling(sampler: Sampler, library: Library) -> Theorem[All]:
    letters = letters_of(sampler)
    here = context(*(Claim.of(h).subs(letters) for h in sampler.hypotheses.relations))
    chain = chains.read(here, sampler, list(letters.values()))
    parts, spare = chain.statement, law("expon")
    if parts.count != letters[sampler.hypotheses.symbol(sampler.copies or "")]:
        raise Rejected(f"it returns {parts.count} values, and not {sampler.copies}")

    first = follows(here, parts.first, [*sampler.laws, spare], _Citing(library=library))
    start = follows(here, parts.start, [spare], Prover(parts.start.program, library))
    induction = say(
        "The first spare has the law {0}. Suppose that after some rounds the values and the spare "
        "are independent, and that the spare still has that law. The next round sees only the "
        "spare and fresh draws, so by (a) the same is true after it. By induction, it is true "
        "after {1} rounds.",
        spare,
        parts.count,
    )
    cost, share = _cost(here, chain, start, first, library)
    theorems: dict[str, Theorem[Any]] = {
        "A round turns the spare into a normal and a new spare": first,
        "For every count": chains.independent(chain, start, first).told(induction),
        "The cost": cost,
        "So one normal costs 2c − 1 exponentials in the long run, for c = √(2e/π)": share,
    }
    return weaken(in_parts(theorems), here.hypotheses)


ENTRIES = in_chapter(
    "05_normal_from_exponentials",
    Entry(
        "normal_rejection",
        "a normal by rejection from an exponential, in c = √(2e/π) passes on average",
        "D 5f",
        rejection,
        normal_rejection,
    ),
    Entry(
        "normal_with_exponential",
        "the leftover of the test is an exponential, independent of the normal",
        "D 5f",
        as_declared,
        normal_with_exponential,
    ),
    Entry(
        "normal_recycling",
        "reusing each leftover gives n independent normals, at 2c − 1 exponentials each",
        "D 5f, remark 2",
        recycling,
        normal_recycling,
    ),
)
