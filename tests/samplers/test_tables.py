"""A table's sampler: its lookup against the plain function, its edges, and its check."""

import random
import re
from fractions import Fraction

import numpy as np
import pytest

import sampling
from sampling import BadInput, discrete_inversion
from sampling.engines import ENGINES
from sampling.tables import Lookup

EDGE = 2.0**-53


class Fixed:
    def __init__(self, u):
        self.random = lambda: u


def random_weights(rng):
    size = rng.choice([1, 2, 5, 60, 300])
    spread = rng.choice([0, 3, 100])
    weights = 10.0 ** rng.uniform(-spread, spread, size) * (rng.random(size) < 0.7)
    weights[rng.integers(size)] = 10.0 ** rng.choice([-100, 0, 100])
    return weights


@pytest.mark.parametrize("seed", range(25))
def test_the_lookup_is_the_plain_function_even_at_the_totals_and_the_extreme_uniforms(seed):
    rng = np.random.default_rng(seed)
    weights = random_weights(rng)
    rows = np.arange(len(weights), dtype=float)
    joins = np.cumsum(weights)[:20] / weights.sum()
    near = [joins, np.nextafter(joins, 0), np.nextafter(joins, 1), np.arange(16) / 16]
    uniforms = np.r_[rng.random(100), *near, 1].clip(EDGE, 1 - EDGE)
    plain = discrete_inversion.__wrapped__
    expected = [plain(Fixed(u), rows.tolist(), weights.tolist()) for u in uniforms.tolist()]
    for count in (0, 10, 10**6):
        Lookup(rows, weights, count).replace(found := uniforms.copy())
        assert found.tolist() == expected
    assert weights[np.array(expected, dtype=int)].all()


@pytest.mark.parametrize("engine", ENGINES)
def test_an_engine_inverts_its_own_uniforms(engine):
    table = {"values": [3, 1, 2, 7], "weights": [1, 0, 2, 1]}
    uniforms = sampling.uniform.sample(40_000, low=0, high=1, rng=3, engine=engine)
    drawn = discrete_inversion.sample(40_000, rng=3, engine=engine, **table)
    assert np.array_equal(drawn, np.select([uniforms < 1 / 4, uniforms < 3 / 4], [3, 2], 7))


def test_a_weight_of_0_at_either_end_is_never_drawn():
    for u in (0.0, 1 - EDGE):
        assert discrete_inversion(Fixed(u), [1, 2, 3], [0, 1e-100, 0]) == 2


def test_columns_come_in_many_forms():
    draw = discrete_inversion.sample
    assert draw((2, 3), values=range(4), weights=np.int8([100] * 4), rng=0).shape == (2, 3)
    assert draw(0, values=[1], weights=[1]).shape == (0,)
    assert draw(values=4, weights=2) == 4
    assert draw(values=[Fraction(1, 4), 9], weights=[10**30, 0]) == 0.25
    assert discrete_inversion(random.Random(0), (5, 6), weights=np.array([0, 3])) == 6


@pytest.mark.parametrize(
    ("values", "weights", "message"),
    [
        ([1, 2], [1], "values has 2 entries and weights has 1"),
        ([], [], "values must be a flat list of one or more"),
        ([[1, 2]], [1, 1], "values must be a flat list"),
        ([1, [2]], [1, 1], "values must be a flat list"),
        ([1, 2], [1, -1], "weights[1] = -1 is not allowed"),
        ([1, 2], [0, 0], "the largest of weights is 0"),
        ([1, 2], [1, 1e101], "from 1e-100 to 1e+100"),
        ([1, np.nan], [1, 1], "values[1] must be a finite real number"),
        ([1, 2], [np.inf, 1], "weights[0] must be a finite real number"),
        ([1, "b"], [1, 1], "values[1] must be a finite real number, not 'b'"),
        ([1, 2j], [1, 1], "values[1] must be"),
        ({1, 2}, [1, 1], "values[0] must be"),
        ([1, 2], np.ma.array([1, 1], mask=[0, 1]), "weights has masked entries"),
    ],
)
def test_what_is_no_table_is_refused(values, weights, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        discrete_inversion.sample(values=values, weights=weights)
    with pytest.raises(BadInput, match=re.escape(message)):
        discrete_inversion(random.Random(0), values, weights)


def test_a_large_table_passes_its_check():
    rng = np.random.default_rng(0)
    table = {"values": rng.normal(size=10**5), "weights": rng.random(10**5) ** 9}
    sampling.check(discrete_inversion, size=200_000, rng=1, **table).require()


@pytest.mark.parametrize("scale", [1e-100, 0.1, 1e100])
def test_the_check_sees_a_wrong_weight_and_a_value_that_has_none(scale):
    values = scale * np.array([1, 2, 3, 4])
    law = discrete_inversion.laws[0].subs({"values": values, "weights": [1, 0, 1, 1]})

    def failures(weights):
        drawn = discrete_inversion.sample(100_000, values=values, weights=weights, rng=0)
        return {test.name for test in sampling.check(drawn, law).tests if not test.passed}

    assert not failures([1, 0, 1, 1])
    assert "chi-square" in failures([1, 0, 1.1, 1])
    assert "support" in failures([1, 1e-3, 1, 1])
