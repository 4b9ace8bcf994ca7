"""Jacobian matrices and determinants of any size, entry by entry."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from derivations.kernel.core.claims import NONNEGATIVE, Claim, Rejected, derivative
from derivations.kernel.core.expressions import substituted
from derivations.kernel.core.theorem import Context, Theorem, conclude, stated
from derivations.kernel.sequences.families import (
    Accumulates,
    Row,
    Term,
    When,
    defined,
    equal,
    i,
    j,
    lift,
    put,
    require_length,
    throughout,
    within,
)
from derivations.kernel.sequences.notation import DOTS, EQUALS, Spelled, Written

ROW_OPERATIONS = "adding a multiple of one row to another keeps the determinant"
TRIANGULAR = "the determinant of a triangular matrix is the product of its diagonal"


@dataclass(frozen=True)
class Space(Written):
    """Real variables: the terms of an unknown sequence from 1 to `length`, and then some others."""

    sequence: Any
    length: sp.Expr
    others: tuple[sp.Symbol, ...] = ()

    def __post_init__(self) -> None:
        require_length(self.length)
        plain = [sp.Symbol(x.name, real=True) for x in dict.fromkeys(self.others)]
        if self.sequence != sp.Function(self.sequence.name, real=True) or plain != [*self.others]:
            raise Rejected("variables must be distinct, and declared real=True and nothing else")

    @property
    def size(self) -> sp.Expr:
        return self.length + len(self.others)

    def words(self) -> tuple[Any, ...]:
        rest = (part for x in self.others for part in (", ", x))
        return "(", self.sequence(1), DOTS, self.sequence(self.length), *rest, ")"


@dataclass(frozen=True)
class Square(Written):
    """The matrix with `entry` in row i and column j, for both from 1 to `size`."""

    size: sp.Expr
    entry: Term

    def __post_init__(self) -> None:
        require_length(self.size)

    @property
    def places(self) -> dict[sp.Symbol, sp.Expr]:
        return {i: self.size, j: self.size}

    @property
    def diagonal(self) -> Row:
        return Row(self.size, put(self.entry, {j: i}))

    def words(self) -> tuple[Any, ...]:
        return (self.entry,)


@dataclass(frozen=True)
class Jacobian(Written):
    """The values are smooth, and row i of the matrix holds the derivatives of the i-th of them."""

    space: Space
    values: Row
    matrix: Square

    def words(self) -> tuple[Any, ...]:
        return "entry (", i, ", ", j, ") is ", self.matrix


@dataclass(frozen=True)
class Determinant(Written):
    matrix: Square
    value: sp.Expr

    def words(self) -> tuple[Any, ...]:
        return "the determinant is ", self.value


@dataclass(frozen=True)
class Stretches(Written):
    """The map from the space to the values is smooth, and this is its Jacobian determinant."""

    space: Space
    values: Row
    determinant: sp.Expr

    def words(self) -> tuple[Any, ...]:
        size, x = self.values.length, sp.IndexedBase("x")
        fraction = Spelled(
            f"det ∂(x[1], …, x[{size}])/∂{self.space}",
            rf"\det\frac{{\partial (x_1, \ldots, x_{{{sp.latex(size)}}})}}"
            rf"{{\partial {self.space.latex()}}}",
        )
        return fraction, EQUALS, self.determinant, ", where ", x[i], EQUALS, self.values.term


def jacobian(context: Context, space: Space, values: Row) -> Theorem[Jacobian]:
    """Differentiate. By the chain rule, each V(a) in a formula adds its share to column a."""
    if values.length != space.size:
        raise Rejected(f"there are {values.length} values of {space.size} variables")
    premises: list[Theorem[Any]] = [
        *context.need_all([Claim(space.length, NONNEGATIVE)]),
        throughout(context, {i: values.length}, defined, values.term),
        within(context, values, space.sequence, space.length),
    ]

    def slopes(expr: sp.Expr) -> Term:
        calls = sorted(expr.atoms(space.sequence), key=sp.default_sort_key)
        holes = {call: sp.Dummy(real=True) for call in calls}
        flat, back = expr.xreplace(holes), {hole: call for call, hole in holes.items()}
        shares = [
            When(sp.Eq(j, call.args[0]), substituted(derivative(flat, hole), back), 0)
            for call, hole in holes.items()
        ]
        entry, last = lift(sp.Add, *shares), space.length
        for x in space.others:
            entry, last = When(j <= last, entry, substituted(derivative(flat, x), back)), last + 1
        return entry

    matrix = Square(space.size, lift(slopes, values.term))
    return conclude("differentiate", Jacobian(space, values, matrix), premises)


def restate(context: Context, theorem: Theorem[Jacobian], entry: Term) -> Theorem[Jacobian]:
    """Write the same entries in another way."""
    known = stated(theorem, Jacobian)
    same = throughout(context, known.matrix.places, equal, entry, known.matrix.entry)
    statement = Jacobian(known.space, known.values, Square(known.matrix.size, entry))
    return conclude("restate", statement, [theorem, same])


def triangular(
    context: Context, matrix: Square, product: Theorem[Accumulates]
) -> Theorem[Determinant]:
    """With only zeros below the diagonal, the determinant is the product along it."""
    found = stated(product, Accumulates)
    if (found.operation, found.row) != (sp.Mul, matrix.diagonal):
        raise Rejected("the lemma is not about the product of the diagonal")
    wanted = When(i > j, sp.S.Zero, matrix.entry)
    zeros = throughout(context, matrix.places, equal, wanted, matrix.entry)
    statement = Determinant(matrix, found.total)
    return conclude("triangular", statement, [product, zeros], cites=[TRIANGULAR])


def add_rows(
    context: Context, matrix: Square, multiples: Row, reduced: Theorem[Determinant]
) -> Theorem[Determinant]:
    """Going down the matrix, add to row i a multiple of what the row above it has become."""
    known = stated(reduced, Determinant)
    if not matrix.size == known.matrix.size == multiples.length:
        raise Rejected("the matrices and the multiples are not of one size")

    def check(
        here: Context, new: sp.Expr, above: sp.Expr, multiple: sp.Expr, old: sp.Expr
    ) -> list[Theorem[Any]]:
        return equal(here, old + multiple * above, new)

    above = When(i > 1, put(known.matrix.entry, {i: i - 1}), 0)
    terms = known.matrix.entry, above, multiples.term, matrix.entry
    premises: list[Theorem[Any]] = [reduced, throughout(context, matrix.places, check, *terms)]
    return conclude("add rows", Determinant(matrix, known.value), premises, cites=[ROW_OPERATIONS])


def stretches(
    derivatives: Theorem[Jacobian], determinant: Theorem[Determinant]
) -> Theorem[Stretches]:
    """The factor by which a map stretches volume, from its Jacobian matrix and the determinant."""
    found, known = stated(derivatives, Jacobian), stated(determinant, Determinant)
    if found.matrix != known.matrix:
        raise Rejected("the determinant is not that of the Jacobian matrix")
    statement = Stretches(found.space, found.values, known.value)
    return conclude("Jacobian", statement, [derivatives, determinant])
