"""Joining the two sides of a test that compute one value in two ways, for the sake of rounding."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from derivations.kernel.core.claims import ZERO, Claim, Rejected
from derivations.kernel.core.theorem import Context
from derivations.kernel.probability import measures
from derivations.kernel.probability.measures import Piece, Pieces, then, unchanged
from derivations.prover import narration, numeric
from derivations.prover.measures.regions import only
from derivations.prover.narration import Lemma
from derivations.prover.neat_forms import neat


def rejoined(here: Context, pieces: Pieces) -> Lemma:
    lemma = unchanged(pieces)
    while step := next(
        filter(None, (_joined(here, *pair) for pair in combinations(lemma.statement.after, 2))),
        None,
    ):
        lemma = then(lemma, step)
    return lemma


def _joined(here: Context, first: Piece, second: Piece) -> Lemma | None:
    own = [claim for claim in first.region if claim not in second.region]
    if len(own) != 1 or first.values == second.values:
        return None
    (test,) = own
    whole = replace(first, region=tuple(claim for claim in first.region if claim != test))
    if replace(whole.cut(test.opposite()), values=second.values) != second:
        return None
    inside, pairs = whole.inside(here), zip(first.values, second.values, strict=True)
    if not all(numeric.seems_true(inside.claims, Claim(a - b, ZERO)) for a, b in pairs):
        return None
    with suppress(Rejected):
        values = tuple(neat(inside, value) for value in first.values)
        lemma = unchanged((first, second))
        for side in (first, second):
            lemma = then(lemma, measures.restate(here, side, replace(side, values=values)))
        lemma = then(lemma, measures.join(here, *lemma.statement.after))
        untested = tuple(
            event for event in first.trace if (event.kind, event.what) != ("test", test)
        )
        lemma = then(lemma, unchanged((replace(only(lemma), trace=untested),)))
        text = "Whether or not {0}, the value is the same. So the two ways are one."
        return narration.told(lemma, text, test, at=narration.last(first, "return"))
    return None
