"""Cases on indices, induction, Jacobians and determinants of any size."""

import random

import pytest
import sympy as sp

from derivations.kernel.core.claims import NONNEGATIVE, RELATIONS, Claim, Rejected
from derivations.kernel.sequences import determinants
from derivations.kernel.sequences.determinants import Space, Square, add_rows, jacobian, triangular
from derivations.kernel.sequences.families import (
    Row,
    When,
    accumulate,
    equal,
    i,
    j,
    lift,
    positive,
    put,
    throughout,
)
from derivations.prover.indices import context
from derivations.prover.measures.sequences import accumulated, by_running_sums, derivatives

n = sp.Symbol("n", integer=True)
z, w = sp.symbols("z w", real=True)
V = sp.Function("V", real=True)
ONE, ZERO = sp.S.One, sp.S.Zero

HERE = context(n >= 1, z > 0)
SPACE = Space(V, n - 1, (z,))
CUTS = Row.of(ZERO) + Row(n - 1, V(i)) + Row.of(ONE)
PIECES = Row(n, lift(lambda a, b: z * (b - a), CUTS.at(i), CUTS.at(i + 1)))
GAP = lift(lambda piece: piece / z, PIECES.term)
REDUCED = Square(n, When(sp.Eq(j, n), When(i < n, V(i), 1), When(sp.Eq(i, j), z, 0)))


def entries(below):
    return When(sp.Eq(j, n), GAP, When(sp.Eq(i, j), z, When(below, -z, 0)))


def written_out(matrix, size):
    def entry(row, column):
        return put(matrix.entry, {n: sp.S(size), i: sp.S(row + 1), j: sp.S(column + 1)})

    return sp.Matrix(size, size, entry)


def by_diagonal(matrix):
    return triangular(HERE, matrix, accumulated(HERE, sp.Mul, matrix.diagonal))


@pytest.mark.parametrize("signs", RELATIONS.values())
def test_the_sides_of_a_test_cover_each_integer_once(signs):
    sides = list(When(Claim(i - 2, signs), 1, 0).sides())
    for value in map(sp.S, range(-1, 6)):
        met = [ok for claims, ok in sides if all(c.subs({i: value}).trivial for c in claims)]
        assert met == [sp.sign(value - 2) in signs]


@pytest.mark.parametrize("test", [z > 0, V(i) > 0, i / 2 > 1, sp.floor(z) > i])
def test_a_case_depends_on_integers_alone(test):
    with pytest.raises(Rejected):
        When(test, 1, 0)


@pytest.mark.parametrize(("length", "term"), [(z, ONE), (n / 2, ONE), (i, ONE), (n, V(j))])
def test_a_row_has_a_whole_length_and_one_index(length, term):
    with pytest.raises(Rejected):
        Row(length, term)


@pytest.mark.parametrize("place", [1, 2, 1000, n, n - 1])
def test_one_wrong_term_is_found(place):
    throughout(HERE, {i: n}, equal, When(sp.Eq(i, place), V(place), V(i)), V(i))
    with pytest.raises(Rejected):
        throughout(HERE, {i: n}, equal, When(sp.Eq(i, place), V(place + 1), V(i)), V(i))


def test_terms_outside_the_row_do_not_matter():
    throughout(HERE, {i: n}, positive, When(i > n, -1, When(i < 1, -1, z)))


def test_a_hypothesis_cannot_narrow_the_index():
    with pytest.raises(Rejected, match="bound variable"):
        throughout(context(n >= 1, i >= 2), {i: n}, positive, When(i >= 2, 1, 0))


def test_writing_an_index_in_does_not_hide_an_undefined_term():
    with pytest.raises(Rejected, match="undefined"):
        throughout(HERE, {i: ONE}, equal, (i - 1) * sp.log(w), ZERO)


def test_the_integer_oracle_agrees_with_enumeration():
    rng = random.Random(0)

    def claim():
        line = sum(rng.randint(-2, 2) * x for x in (i, j)) + rng.randint(-3, 3)
        return Claim(line, rng.choice(list(RELATIONS.values())))

    points, proved = [{i: sp.S(a), j: sp.S(b)} for a in range(-4, 5) for b in range(-4, 5)], 0
    for _ in range(150):
        given, goal = [claim() for _ in range(3)], claim()
        if context(*given).maybe(goal):
            proved += 1
            inside = (p for p in points if all(c.subs(p).trivial for c in given))
            assert all(goal.subs(p).trivial for p in inside)
    assert proved > 30


@pytest.mark.parametrize(
    ("operation", "term", "running"),
    [
        (sp.Add, i, i * (i + 1) / 2),
        (sp.Add, V(i) - V(i - 1), V(i) - V(0)),
        (sp.Mul, z, z**i),
        (sp.Mul, (i + 1) / i, i + 1),
    ],
)
def test_induction(operation, term, running):
    row, total = Row(n, term), running.subs(i, n)
    theorem = accumulate(HERE, operation, row, running, total)
    assert theorem.hypotheses <= HERE.assumed
    wrong_start = operation(running, 2)
    for attempt in [
        (wrong_start, wrong_start.subs(i, n)),
        (running, running.subs(i, n + 1)),
        (running, running),
        (When(sp.Eq(i, 40), running + 1, running), total),
    ]:
        with pytest.raises(Rejected):
            accumulate(HERE, operation, row, *attempt)


def test_a_row_that_may_be_empty_has_the_empty_total():
    row = Row(n - 1, When(i > 1, V(i) - V(i - 1), V(i)))
    accumulate(context(n >= 2), sp.Add, row, V(i), V(n - 1))
    with pytest.raises(Rejected):
        accumulate(HERE, sp.Add, row, V(i), V(n - 1))


NEIGHBOURS = Row(n, lift(lambda a, b: sp.exp(a * z) * b**2 + i * z, CUTS.at(i), CUTS.at(i + 1)))
MIRRORED = Row(n, lift(lambda a, b: a * b * z, CUTS.at(i), CUTS.at(n + 1 - i)))


@pytest.mark.parametrize("values", [PIECES, NEIGHBOURS, MIRRORED])
def test_jacobians_agree_with_sympy(values):
    matrix = jacobian(HERE, SPACE, values).statement.matrix
    for size in range(1, 7):
        column = sp.Matrix([put(values.at(sp.S(k + 1)), {n: sp.S(size)}) for k in range(size)])
        expected = column.jacobian([*map(V, range(1, size)), z])
        assert (written_out(matrix, size) - expected).expand().is_zero_matrix


@pytest.mark.parametrize(
    "values",
    [
        Row(n, z * V(i)),
        Row(n, When(i < n, V(i - 1), z)),
        Row(n, When(i < n, V(V(i)), z)),
        Row(n, When(i < n, sp.floor(V(i)), z)),
        Row(n, When(i < n, sp.log(V(i)), z)),
        Row(n, When(i < n, sp.Function("f", real=True)(V(i)), z)),
        Row(n - 1, V(i)),
    ],
)
def test_only_a_smooth_square_map_of_the_variables_has_a_jacobian(values):
    with pytest.raises(Rejected):
        jacobian(HERE, SPACE, values)


@pytest.mark.parametrize(
    ("sequence", "others"),
    [(sp.Function("V", positive=True), ()), (V, (z, z)), (V, (n,)), (V, (sp.Symbol("z"),))],
)
def test_variables_are_plain_and_distinct(sequence, others):
    with pytest.raises(Rejected):
        Space(sequence, n, others)


def test_the_misprinted_index_is_rejected():
    derived = jacobian(HERE, SPACE, PIECES)
    determinants.restate(HERE, derived, entries(sp.Eq(i, j + 1)))
    with pytest.raises(Rejected):
        determinants.restate(HERE, derived, entries(sp.Eq(i, j - 1)))


def test_row_operations_are_checked():
    matrix, easy = Square(n, entries(sp.Eq(i, j + 1))), by_diagonal(REDUCED)
    assert add_rows(HERE, matrix, Row(n, ONE), easy).statement.value == z ** (n - 1)
    for wrong, multiples in [
        (matrix, Row(n, -ONE)),
        (matrix, Row(n, When(i < n, 1, 0))),
        (matrix, Row(n - 1, ONE)),
        (Square(n, entries(sp.Eq(i, j - 1))), Row(n, ONE)),
        (Square(n, When(sp.Eq(n, 1), 2, matrix.entry)), Row(n, ONE)),
        (Square(n, When(sp.Eq(n, 2), 2, matrix.entry)), Row(n, ONE)),
    ]:
        with pytest.raises(Rejected):
            add_rows(HERE, wrong, multiples, easy)


@pytest.mark.parametrize("total", [z**n, z ** (n - 2), -(z ** (n - 1))])
def test_the_diagonal_has_no_other_product(total):
    with pytest.raises(Rejected):
        accumulate(HERE, sp.Mul, REDUCED.diagonal, When(i < n, z**i, total), total)


def test_a_triangular_matrix_has_nothing_below_its_own_diagonal():
    corner = When(sp.Eq(i - j, n - 1), When(i > 5, 1, REDUCED.entry), REDUCED.entry)
    diagonal = Square(n, corner).diagonal
    product = accumulate(HERE, sp.Mul, diagonal, When(i < n, z**i, z ** (n - 1)), z ** (n - 1))
    with pytest.raises(Rejected):
        triangular(HERE, Square(n, corner), product)
    for other in (
        accumulated(HERE, sp.Mul, Row(n, z)),
        accumulated(HERE, sp.Add, REDUCED.diagonal),
    ):
        with pytest.raises(Rejected, match="diagonal"):
            triangular(HERE, REDUCED, other)


def test_the_determinant_must_be_the_jacobian_s():
    with pytest.raises(Rejected):
        determinants.stretches(derivatives(HERE, SPACE, PIECES), by_diagonal(REDUCED))


@pytest.mark.parametrize("stretch", [z, z**2, 3 * z, sp.exp(z)])
def test_determinants_agree_with_sympy(stretch):
    values = Row(n, lift(lambda gap: stretch * gap, GAP))
    theorem = by_running_sums(HERE, SPACE, values)
    assert theorem.hypotheses <= {Claim(n - 1, NONNEGATIVE), Claim.of(z > 0)}
    matrix = jacobian(HERE, SPACE, values).statement.matrix
    for size in range(1, 7):
        found = theorem.statement.determinant.subs(n, size)
        assert sp.expand(written_out(matrix, size).det(method="berkowitz") - found) == 0
