"""When to go into polar coordinates, and when to come out of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from derivations.kernel.core.claims import Rejected, symbols_of
from derivations.kernel.core.expressions import fresh
from derivations.kernel.core.sample_points import affine
from derivations.kernel.core.theorem import Context
from derivations.kernel.probability.guide import Guide
from derivations.kernel.probability.measures import Piece, then, unchanged
from derivations.prover import narration
from derivations.prover.measures.changes import change_one, to_cartesian, to_polar
from derivations.prover.measures.matching import overlaid
from derivations.prover.measures.regions import equal_forms, only
from derivations.prover.narration import Lemma
from derivations.prover.search import MODERATE, factors, size, strict_sign
from derivations.prover.signs.goals import bounds

Move = Callable[[], Lemma]


class Turn(NamedTuple):
    """A value holds radius × cos(angle), or the sine, and the variable `w` alone sets the angle."""

    w: sp.Symbol
    angle: sp.Expr
    radius: sp.Expr


def moves(
    here: Context, guide: Guide, piece: Piece, outputs: tuple[sp.Symbol, ...]
) -> Iterator[Move]:
    if turn := next(_turns(here, piece), None):
        yield partial(_flatten, here, guide, piece, outputs, turn)
    formulas = (*piece.values, *(claim.expr for claim in piece.region))
    sums = [part for formula in formulas for part in formula.atoms(sp.Add)]
    taken = here.free_symbols | piece.symbols | set(outputs)
    for a, b in combinations(
        (x for x in piece.variables if not x.is_integer and x not in outputs), 2
    ):
        lines = ((affine(total, a**2), affine(total, b**2)) for total in sums)
        if any(first and second and first[0] == second[0] for first, second in lines):
            yield partial(to_polar, here, piece, (a, b), fresh("r", taken), fresh("theta", taken))
            return


def _turns(here: Context, piece: Piece) -> Iterator[Turn]:
    inside, variables = piece.inside(here), set(piece.variables)
    for value in piece.values:
        for wave in sorted(value.atoms(sp.sin, sp.cos), key=sp.default_sort_key):
            own = sorted(symbols_of(wave) & variables, key=str)
            if (
                len(own) != 1
                or own[0] in symbols_of(piece.weight)
                or not _is_arc(inside, wave.args[0], own[0], len(piece.values))
            ):
                continue
            products = sorted((p for p in value.atoms(sp.Mul) if wave in p.args), key=size)
            for radius in (product / wave for product in products[:1]):
                if (
                    not symbols_of(radius) <= variables
                    or strict_sign(inside, radius, MODERATE) != 1
                ):
                    radius = sp.Mul(
                        *[b**e for b, e in factors(inside, radius) if symbols_of(b**e) & variables]
                    )
                if symbols_of(radius) & variables and strict_sign(inside, radius, MODERATE) == 1:
                    yield Turn(own[0], wave.args[0], radius)


def _is_arc(inside: Context, angle: sp.Expr, w: sp.Symbol, width: int) -> bool:
    """Whether the angle goes once round, or for a pair of values, half or a quarter of the way."""
    line, (lows, highs) = affine(angle, w), bounds(inside, w)
    if line is None or not len(lows) == len(highs) == 1:
        return False
    lengths = (2 * sp.pi, sp.pi, sp.pi / 2) if width > 1 else (2 * sp.pi,)
    return any(
        equal_forms(inside, abs(line[0]) * (highs[0] - lows[0]), length) for length in lengths
    )


def _flatten(
    here: Context, guide: Guide, piece: Piece, outputs: tuple[sp.Symbol, ...], turn: Turn
) -> Lemma:
    spare = [
        x
        for x in piece.variables
        if x in symbols_of(turn.radius) and x != turn.w and x not in outputs
    ]
    if not spare:
        raise Rejected("the radius and the angle come from one draw")
    lemma, names = unchanged((piece,)), []
    for old, value, name in ((turn.w, turn.angle, "theta"), (spare[-1], turn.radius, "rho")):
        current = only(lemma)
        names.append(old if value == old else fresh(name, here.free_symbols | current.symbols))
        if value != old:
            at = narration.assignment_of(piece, value) or narration.last(piece, "return")
            (changed,) = overlaid(here, change_one(here, current, old, names[-1], value, at))
            lemma = then(lemma, changed)
            if len(lemma.statement.after) != 1:
                raise Rejected("the radius has no single density")
    (angle, radius), current = names, only(lemma)
    inside, taken = current.inside(here), current.symbols | here.free_symbols | set(outputs)

    def coordinate(wave: type, name: str) -> sp.Symbol:
        returned = (
            x
            for x, v in zip(outputs, current.values, strict=True)
            if equal_forms(inside, v, radius * wave(angle))
        )
        return next(returned, fresh(name, taken))

    plane = coordinate(sp.cos, "a"), coordinate(sp.sin, "b")
    return then(lemma, to_cartesian(here, guide, current, radius, angle, plane))
