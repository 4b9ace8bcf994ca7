"""Values that lie on a grid, as a rounded result does, and so have no density."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import sympy as sp

from derivations.kernel.core.claims import Claim, between, symbols_of
from derivations.kernel.probability.measures import Pieces
from sampling.laws import Law
from sampling.program import nodes


def rounds(code: Any) -> bool:
    """Whether a Program, or a part of one, rounds to the nearest integer."""
    if isinstance(code, tuple):
        return any(map(rounds, code))
    if isinstance(code, nodes.Apply) and code.operation == "round":
        return True
    parts = fields(code) if is_dataclass(code) else ()
    return any(rounds(getattr(code, part.name)) for part in parts if part.compare)


def is_counted(pieces: Pieces, j: int) -> bool:
    """Whether the only variables in the j-th value are integers, so that it has no density."""
    return bool(pieces) and all(
        x.is_integer for p in pieces for x in symbols_of(p.values[j]).intersection(p.variables)
    )


def spacing(pieces: Pieces, j: int) -> sp.Expr | None:
    """A rational number of which the j-th value is always a whole multiple."""
    terms = [t.as_coeff_Mul() for p in pieces for t in sp.Add.make_args(sp.expand(p.values[j]))]
    if not terms or not all(factor.is_Rational and rest.is_integer for factor, rest in terms):
        return None
    return sp.Rational(1, sp.ilcm(1, *(factor.q for factor, _ in terms)))


def gaps(
    laws: Sequence[Law], pieces: Pieces, variables: Sequence[sp.Symbol]
) -> Iterator[tuple[Claim, ...]]:
    """For each value that should have a density: that it is strictly between two grid points."""
    for j, (law, x) in enumerate(zip(laws, variables, strict=True)):
        if law.discrete or not is_counted(pieces, j) or (step := spacing(pieces, j)) is None:
            continue
        if len(values := {piece.values[j] for piece in pieces}) == 1 and values.pop().is_number:
            continue  # a constant is better told as one
        for level in (0.6, 0.3):
            place = sp.Float(float(law.numeric().ppf(level)))
            if place.is_finite:
                low = sp.floor(place / step) * step
                yield between(x, low, low + step)
