"""Replacing a draw by the quantity that the code makes of it, where that shortens the formulas."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import sympy as sp

from derivations.kernel.core.claims import Rejected, symbols_of
from derivations.kernel.core.expressions import fresh
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context
from derivations.kernel.probability.measures import Event, Piece, unchanged
from derivations.prover import narration
from derivations.prover.measures.changes import change_one
from derivations.prover.measures.matching import overlaid
from derivations.prover.measures.regions import each
from derivations.prover.narration import Lemma
from derivations.prover.search import size


def _formulas(piece: Piece) -> list[sp.Expr]:
    return [*piece.values, *(claim.expr for claim in piece.region)]


def _bulk(piece: Piece) -> int:
    return sum(map(size, _formulas(piece)))


def named_draws(here: Context, piece: Piece, outputs: tuple[sp.Symbol, ...]) -> Lemma:
    lemma = unchanged((piece,))
    for u in piece.variables if len(piece.variables) > 1 else ():
        if u not in outputs and not u.is_integer:
            lemma = each(lemma, partial(_named, here, outputs, u, 2))
    return lemma


def _named(
    here: Context, outputs: tuple[sp.Symbol, ...], u: sp.Symbol, times: int, piece: Piece
) -> Lemma:
    """What a draw has become may itself be only ever squared, hence more than one time."""
    lemma = _renamed(here, piece, u, outputs) if times else None
    if lemma is None:
        return unchanged((piece,))
    (new,) = set(lemma.statement.after[0].variables) - set(piece.variables)
    return each(lemma, partial(_named, here, outputs, new, times - 1))


def _renamed(
    here: Context, piece: Piece, u: sp.Symbol, outputs: tuple[sp.Symbol, ...]
) -> Lemma | None:
    for name, value, at in _aliases(piece, u):
        with suppress(Rejected):
            new = fresh(name, here.free_symbols | piece.symbols | set(outputs))
            attempt = change_one(here, piece, u, new, value, at)
            if value == u**2:  # both signs give the same square
                (attempt,) = overlaid(here, attempt)
            after = attempt.statement.after
            if 0 < len(after) <= 1 + value.has(sp.tan) and (
                value == u**2 or max(map(_bulk, after)) < _bulk(piece)
            ):
                return attempt
    return None


def _aliases(piece: Piece, u: sp.Symbol) -> Iterator[tuple[str, sp.Expr, Event | None]]:
    def of_u_alone(expr: sp.Expr) -> bool:
        return expr != u and symbols_of(expr).intersection(piece.variables) == {u}

    origin, formulas = narration.origin_of(piece, u), _formulas(piece)
    assigned = (e for e in piece.trace if e.kind == "assign" and of_u_alone(e.what))
    event = next((e for e in assigned if e.what not in piece.values), None)
    if event and not event.what.has(sp.sin, sp.cos):
        yield event.name if event.name.isidentifier() else "v", event.what, event
    if not any(u in symbols_of(formula.xreplace({u**2: sp.S.One})) for formula in formulas) and any(
        v.has(u) for v in piece.values
    ):
        yield "s1", u**2, origin
    parts = sorted({p for f in formulas for p in f.atoms(sp.log, sp.Pow)}, key=sp.default_sort_key)
    if any(isinstance(p, sp.log) and p.args[0].is_Mul and u in p.args[0].args for p in parts):
        yield "w1", -sp.log(u), origin
    for part in [part for part in parts if of_u_alone(part)][:2]:
        if isinstance(part, sp.log) and part.args[0] in (u, 1 - u):
            yield "w1", -part, origin
        elif part.is_Pow and part.exp == 2 and part.base != u and affine(part.base, u):
            yield "v1", part.base, origin
