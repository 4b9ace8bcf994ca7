"""What a law can be stated of, a call or a written measure, and the first statements about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from derivations.kernel.core.claims import (
    Rejected,
    symbols_of,
)
from derivations.kernel.core.expressions import substituted
from derivations.kernel.core.theorem import freeze
from derivations.kernel.probability.measures import Pieces
from sampling.laws import Law
from sampling.program.nodes import Program


@dataclass(frozen=True)
class Run:
    """A call of a Program."""

    program: Program
    arguments: tuple[sp.Expr, ...]

    def __post_init__(self) -> None:
        freeze(self, arguments=self.arguments)

    @property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*map(symbols_of, self.arguments))

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> Run:
        return Run(self.program, tuple(substituted(value, values) for value in self.arguments))

    def __str__(self) -> str:
        return f"{self.program.name}({', '.join(map(str, self.arguments))})"


@dataclass(frozen=True)
class Given:
    """A measure that is written down: a region of the plane, say, with the weight 1."""

    pieces: Pieces

    def __post_init__(self) -> None:
        freeze(self, pieces=self.pieces)

    @property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(piece.free_symbols for piece in self.pieces))

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> Given:
        mentioned = set(values).union(*map(symbols_of, values.values()))
        if any(not mentioned.isdisjoint(piece.variables) for piece in self.pieces):
            raise Rejected("a substitution would capture a variable of the measure")
        return Given(tuple(piece.at(values, piece.variables) for piece in self.pieces))


@dataclass(frozen=True)
class Measure:
    """The subject's law is the sum of these sound pieces, divided by their mass if that is not 0.

    If `whole`, the mass is 1. If not, it is the probability that one pass through the subject's
    rejection loop is accepted, or the mass of the measure that was given.
    """

    subject: Run | Given
    pieces: Pieces
    whole: bool


@dataclass(frozen=True)
class Sums:
    """The call returns shift + factor × a sum of `count` independent terms, each with one law.

    The count is at least 1, and the factor is positive.
    """

    subject: Run
    count: sp.Expr
    term: Law
    shift: sp.Expr
    factor: sp.Expr
