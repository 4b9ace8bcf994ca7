"""Tables and custom mass functions."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from sampling import BadInput, check
from sampling.formulas.reading import parse_range
from sampling.laws import from_mass, from_table, parse_laws

k = sp.Symbol("k", integer=True)


def test_a_table_is_scipys_in_any_order():
    (table,) = parse_laws("rv_discrete(values=([5, -1, 2], (1/2, 0.3, 1/5)))")
    theirs, points = stats.rv_discrete(values=([5, -1, 2], [0.5, 0.3, 0.2])), np.arange(-2, 7)
    assert table.support == (-1, 5) and parse_laws(str(table)) == (table,)
    assert [b.density for b in table.branches(k)] == list(sp.S(["3/10", "1/5", "1/2"]))
    assert table.numeric().pdf(points) == pytest.approx(theirs.pmf(points))
    assert table.numeric().cdf(points) == pytest.approx(theirs.cdf(points))
    assert "Table" in table.latex()


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("[0, 1], [3/2, -1/2]", "-1/2 is negative"),
        ("[0, 1], [0, 0]", "all zero"),
        ("[0, 1], [nan, 1]", "nan"),
        ("[0, 1], [oo, 1]", "oo|finite"),
        ("[0, 1], [0.5, 0.4]", "add up to 9/10"),
        ("[1, 1], [0.5, 0.5]", "twice"),
        ("[0, 0.5], [0.5, 0.5]", "integers"),
        ("[0, 1], [1]", "one probability for each"),
        ("[], []", "one probability for each"),
        ("[0, 1]", "two lists"),
        ("[0, 1], [1, 0", "."),
    ],
)
def test_what_is_no_table_is_refused(columns, cause):
    with pytest.raises(BadInput, match=cause):
        parse_laws(f"rv_discrete(values=({columns}))")


def test_a_pmf_is_normalised_in_floating_point():
    points = np.arange(700, 900)
    ours = from_mass(800**k / sp.gamma(k + 1), k, 0, sp.oo).numeric()
    assert ours.pdf(points) == pytest.approx(stats.poisson.pmf(points, 800), rel=1e-8)


@pytest.mark.parametrize(
    ("mass", "cause"), [(k - 2, "negative"), (1 / k, "undefined"), (1 / (k + 1), "no finite sum")]
)
def test_what_is_no_pmf_has_no_numeric_side(mass, cause):
    with pytest.raises(BadInput, match=cause):
        from_mass(mass, k, 0, sp.oo).numeric()


def test_a_range_includes_its_ends():
    assert parse_range("1, oo") == parse_range("[1, oo)") == (1, sp.oo)
    for text in ("(0, oo)", "[0, 6)", "]0, 6]", "0 < k < 6"):
        with pytest.raises(BadInput):
            parse_range(text)


@pytest.mark.parametrize(
    ("theirs", "right", "wrong"),
    [
        (stats.zipf(2.5), "zipf(2.5)", "zipf(2.7)"),
        (stats.hypergeom(20, 7, 12), "hypergeom(20, 7, 12)", "binom(12, 7/20)"),
        (stats.betabinom(9, 2, 3), "betabinom(9, 2, 3)", "betabinom(9, 3, 2)"),
        (stats.bernoulli(0.25), from_table([1, 0], [0.25, 0.75]), from_table([0, 2], [0.75, 0.25])),
        (stats.geom(0.5), from_mass(2**-k, k, 1, sp.oo), from_mass(2**-k, k, 0, sp.oo)),
    ],
)
def test_check_tells_the_laws_apart(theirs, right, wrong):
    values = theirs.rvs(20_000, random_state=0)
    assert check(values, right) and not check(values, wrong)
