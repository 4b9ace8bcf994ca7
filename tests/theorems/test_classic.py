"""The edges of the classical theorems: closed ranges, and one value computed in two ways."""

from math import exp, log

import pytest
import sympy as sp

from derivations import start, verify
from derivations.kernel.probability.laws import law_pieces
from sampling import beta_johnk
from sampling.laws import law

n, k = sp.symbols("n k", integer=True)


@pytest.mark.parametrize(
    ("certain", "value"),
    [(law("binom", n, 0), 0), (law("binom", n, 1, loc=2), n + 2), (law("binom", 100, 1), 100)],
    ids=str,
)
def test_a_mass_with_a_power_of_zero_is_one_atom(certain, value):
    (piece,) = law_pieces([certain], [k])
    assert (piece.variables, piece.weight, piece.values) == ((), 1, (value,))


def test_a_chance_that_is_nearly_one_leaves_every_value():
    (piece,) = law_pieces([law("binom", n, 1 - sp.Rational(1, 10**30))], [k])
    assert piece.variables == (k,)


def all_of_them(rng, n):
    return n


def test_a_certain_count_is_not_the_wrong_end():
    where = "n integer, n >= 1"
    verify(all_of_them, "binom(n, 1)", where=where).require()
    verify(all_of_them, "binom(n, 0)", where=where).require("refuted")


def nearly_one_formula(rng):
    t = log(rng.random())
    return exp(t) if t < -1 else exp(t * (1 + 1e-20))


def test_branches_are_joined_only_if_their_values_are_equal():
    assert len(start(beta_johnk).weights) == 1
    assert len(start(nearly_one_formula).weights) == 2
