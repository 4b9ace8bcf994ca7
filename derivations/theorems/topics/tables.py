"""Inversion of a finite table.

The method is proved for every length. A Program has a fixed number of parameters, so the source is
proved to be that method at each of a few lengths, with its values and weights as symbols.
"""

from __future__ import annotations

from typing import Any

import sympy as sp

from derivations.kernel.algebra.provisos import provided
from derivations.kernel.algebra.signs import All, instantiate
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.analysis.quantifiers import ForAll, generalise, induction, instance
from derivations.kernel.core.claims import NONNEGATIVE, Claim, Rejected, between
from derivations.kernel.core.theorem import Context, Theorem, suppose
from derivations.kernel.probability import chances, laws
from derivations.kernel.probability.chances import Picks
from derivations.kernel.probability.measures import Piece
from derivations.kernel.probability.subjects import Run
from derivations.kernel.programs.execution import execute
from derivations.prover.known_facts import knowing
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.piece_moves import restated, share_of_uniform
from derivations.prover.narration import say
from derivations.prover.oracle import context
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.theorems.topics.quantiles import UNIT, u
from sampling.algorithms.tables import discrete_inversion
from sampling.sampler import Sampler

i, k, n = sp.symbols("i k n", integer=True)
S, w = sp.Function("S", real=True), sp.Function("w", real=True)
ROWS = between(k, 1, n, NONNEGATIVE)
LENGTHS = (1, 2, 3)


def _never_fall(here: Context, *steps: ForAll) -> Theorem[ForAll]:
    """S(i) ≤ S(k) for 0 ≤ i ≤ k ≤ n, by induction on k."""
    start = Claim.of(i >= 0)
    between_ends = here.assuming(start, *between(k, i, n - 1, NONNEGATIVE))
    facts = (instance(between_ends, suppose(step), {k: k + 1}) for step in steps)
    known = knowing(here.assuming(start), *facts)
    from_i = induction(known, Claim.of(S(i) <= S(k)), Interval(k, i, n))
    given = (start, *from_i.statement.given)
    return generalise(instance(here.assuming(*given), from_i, {}), [i, k], *given)


def _every_length() -> dict[str, Theorem[Any]]:
    steps = (
        ForAll((k,), ROWS, Claim.of(w(k) >= 0)),
        ForAll((k,), ROWS, Claim.of(sp.Eq(S(k), S(k - 1) + w(k)))),
    )
    here = context(sp.Eq(S(0), 0), *steps, S(n) > 0)
    rising, row = _never_fall(here, *steps), here.assuming(*ROWS)

    def in_order(there: Context, first: sp.Expr, second: sp.Expr) -> Theorem[Claim]:
        return instance(there, rising, {i: first, k: second})

    target, ends = u * S(n), (S(k - 1) / S(n), S(k) / S(n))
    event = Claim.of(ends[0] <= u), Claim.of(u < ends[1])
    sides = []
    for rows, order, side in (
        (between(i, 1, k - 1, NONNEGATIVE), (i, k - 1), S(i) <= target),
        (between(i, k, n, NONNEGATIVE), (k, i), S(i) > target),
    ):
        there = row.assuming(*event, *rows)
        known = knowing(context(S(n) > 0, *event, in_order(there, *order).statement))
        shown = instantiate(knowing(there, in_order(there, *order)), known.need(Claim.of(side)), {})
        sides.append(generalise(shown, [k, i, u], *ROWS, *rows, *event))

    facts = [instance(row, suppose(step), {}) for step in steps]
    known = knowing(row, *facts, in_order(row, sp.S.Zero, k - 1), in_order(row, k, n))
    uniform = Piece((u,), UNIT)
    # The search is lost among equations, so it is first given only the order of the totals.
    ordered = knowing(context(S(n) > 0, S(k - 1) >= 0, S(k - 1) <= S(k), S(k) <= S(n)))
    length = share_of_uniform(ordered, uniform.cut(*event), u, (S(k) - S(k - 1), S(n)), ends[0])
    length = restated(known, instantiate(known, length, {}), weight=w(k) / S(n))
    total = Prover().total(context(), (uniform,))
    chance = chances.chance(known, Prover(), uniform, total, event, length)
    return {
        "The running totals S of the weights w never fall": rising.told(
            say("Each total is the one before it and a weight. Use induction on {0}.", k)
        ),
        "So a target in the k-th gap has passed all the earlier totals": sides[0].told(
            say("By (a), {0}.", S(i) <= S(k - 1))
        ),
        "It has passed no other, so the method picks row k": sides[1].told(
            say("By (a), {0}.", S(i) >= S(k))
        ),
        "That has the probability of the row's share of the weight": generalise(
            chance, [k], *ROWS
        ).told(
            say(
                "By (a), the interval from {0} to {1} lies between 0 and 1. It is empty if the "
                "weight is 0, and its length is",
                *ends,
                result=chance.statement.value,
            )
        ),
    }


def _of_length(sampler: Sampler, length: int) -> Theorem[Any]:
    values, weights = (sp.symbols(f"{name}1:{length + 1}", real=True) for name in "vw")
    totals = [sp.Add(*weights[:place]) for place in range(length + 1)]
    here = context(*(weight >= 0 for weight in weights if length > 1), totals[-1] > 0)
    program = sampler.program(values=length, weights=length)
    if len(program.parameters) != 2 * length:
        raise Rejected("the function must use both its values and its weights as lists")
    measure = execute(here, Prover(program), Run(program, (*values, *weights)))
    for piece in measure.statement.pieces:
        if len(piece.variables) != 1 or len(piece.values) != 1 or piece.values[0] not in values:
            raise Rejected("this proof is for one draw, which picks one of the values")
        place = values.index(piece.values[0])
        share, start = (weights[place], totals[-1]), totals[place] / totals[-1]
        lemma = share_of_uniform(knowing(here), piece, piece.variables[0], share, start)
        measure = laws.rewrite(measure, lemma)
    table: Theorem[Picks] = chances.picks(measure)
    if [value for value, _ in table.statement.rows] != list(values):
        raise Rejected("each of the values must be returned on just one path")
    step = say(
        "Follow each path through the source. The one that returns value {0} is taken just when "
        "the uniform lies in the interval of (d)."
        if length == LENGTHS[0]
        else "Likewise.",
        k,
    )
    return provided(table, *here.hypotheses).told(step)


def any_table(sampler: Sampler) -> Theorem[All]:
    source = {
        f"The source is this method, for a table of length {length}": _of_length(sampler, length)
        for length in LENGTHS
    }
    return in_parts(_every_length() | source)


ENTRIES = in_chapter(
    "01_inversion",
    Entry(
        "discrete_inversion",
        "inverting the running totals picks each row of a table in proportion to its weight",
        "B",
        any_table,
        discrete_inversion,
    ),
)
