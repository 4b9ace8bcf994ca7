"""Guessing the law that a `for` loop's accumulator has after k rounds, from the first three."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from derivations.kernel.core.claims import POSITIVE, Claim, Rejected, symbols_of
from derivations.kernel.core.expressions import fresh
from derivations.kernel.core.theorem import Context
from derivations.kernel.probability.laws import law_pieces
from derivations.kernel.probability.measures import Piece, Pieces
from derivations.prover.measures.classical_densities import classical
from derivations.prover.measures.elimination import interval_of
from derivations.prover.measures.identification import binomial_like, one_formula
from derivations.prover.measures.integrals import antiderivative
from derivations.prover.measures.matching import in_order
from derivations.prover.measures.regions import equal_forms
from derivations.prover.narration import Lemma
from derivations.prover.neat_forms import neat
from derivations.prover.signs.limits import limit
from sampling.errors import BadInput
from sampling.laws import Law, law

#: Rewrites pieces as the density of their values.
Densities = Callable[[Context, Pieces], Lemma]

Map = Callable[[sp.Expr], sp.Expr]
#: Views of the accumulator in which its law may be a classical one, each with its inverse.
VIEWS: list[tuple[Map, Map]] = [
    (lambda a: a, lambda x: x),
    (lambda a: -a, lambda x: -x),
    (lambda a: -sp.log(a), lambda x: sp.exp(-x)),
]
#: Views of a parameter in which it may grow by equal steps.
GROWTHS: list[tuple[Map, Map]] = [
    (lambda a: a, lambda x: x),
    (lambda a: 1 / a, lambda x: 1 / x),
    (lambda a: a**2, sp.sqrt),
]


def guess(
    here: Context,
    densities: Densities,
    k: sp.Symbol,
    first: Pieces,
    advance: Callable[[Pieces, int], Pieces],
) -> Pieces | None:
    if not first or len(first[0].values) != 1:
        return None
    with suppress(Rejected):
        return _extreme(here, densities, k, first, advance)
    # A product is looked at through its logarithm.
    multiplies = all(piece.values[0].is_Mul for piece in advance(first, 1))
    for view, inverse in VIEWS[: 3 if multiplies else 2]:
        with suppress(Rejected, BadInput):
            found, pieces = [], first
            for done in (1, 2, 3):
                seen = tuple(replace(piece, values=(view(piece.values[0]),)) for piece in pieces)
                found.append(_classical_law(here, densities(here, seen).statement.after))
                pieces = advance(_viewed(here, found[-1], inverse), done) if done < 3 else ()
            if len({each.name for each in found}) == 1:
                arguments = {
                    name: _in_k(here, k, *(each[name] for each in found))
                    for name, _ in found[0].arguments
                }
                return _viewed(here, law(found[0].name, **arguments), inverse)
    return None


def _extreme(
    here: Context,
    densities: Densities,
    k: sp.Symbol,
    first: Pieces,
    advance: Callable[[Pieces, int], Pieces],
) -> Pieces:
    """The maximum of k terms has the CDF Fᵏ, and their minimum the tail (1 − F)ᵏ."""
    probe = advance((Piece(values=(k,)),), 1)  # k is just a symbol here, for the value so far
    beaten = [piece for piece in probe if k not in symbols_of(piece.values[0])]
    if len(probe) != 2 or len(beaten) != 1 or not any(piece.values == (k,) for piece in probe):
        raise Rejected("the loop does not keep an extreme")
    tests = [claim for claim in beaten[0].region if k in claim.free_symbols]
    signs = tests[0].signs_of(beaten[0].values[0] - k) if len(tests) == 1 else None
    term = replace(beaten[0], region=tuple(c for c in beaten[0].region if c not in tests))
    found = densities(here, (term,)).statement.after
    if signs is None or len(found) != 1 or len(found[0].variables) != 1:
        raise Rejected("the terms have no single density")
    side, (piece,), (y,) = sum(signs), found, found[0].variables
    interval, inside = interval_of(piece, y), piece.inside(here)
    primitive = antiderivative(inside, piece.weight, y)
    share = neat(
        inside, side * (primitive - limit(here, primitive, interval, side).statement.value)
    )
    extreme = replace(piece, weight=k * share ** (k - 1) * piece.weight)
    starts = [p.values[0] for p in first if symbols_of(p.values[0]).isdisjoint(p.variables)]
    if not starts:
        return (extreme,)
    wins = Claim(side * (y - starts[0]), POSITIVE)
    return extreme.cut(wins), replace(extreme.cut(wins.opposite()), values=(starts[0],))


def _viewed(here: Context, found: Law, inverse: Map) -> Pieces:
    x = fresh(
        "m" if found.discrete else "s", here.free_symbols | found.free_symbols, found.discrete
    )
    return tuple(
        replace(piece, values=(inverse(piece.values[0]),)) for piece in law_pieces([found], [x])
    )


def _classical_law(here: Context, pieces: Pieces) -> Law:
    parts = in_order(here, pieces)
    if parts and not any(piece.variables for piece in parts):
        return binomial_like(here, parts)
    if formula := one_formula(parts):
        for found, _ in classical(here, *formula):
            return found
    raise Rejected("the law is not a classical one")


def _in_k(here: Context, k: sp.Symbol, *values: sp.Expr) -> sp.Expr:
    for view, inverse in GROWTHS if 0 not in values else GROWTHS[:1]:
        a, b, c = map(view, values)
        if equal_forms(here, b - a, c - b):
            return inverse(neat(here, neat(here, 2 * a - b) + neat(here, b - a) * k))
    raise Rejected("a parameter does not grow by equal steps")
