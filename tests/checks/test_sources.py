"""Callables of every shape, rounded values, and runs that are shared among processes."""

import random
import runpy

import numpy as np
import pytest
from scipy import stats

import sampling
from sampling import BadInput, check
from sampling.checks import streaming


def significant(values, digits):
    return np.array([float(f"{x:.{digits}g}") for x in values])


@pytest.mark.parametrize(
    ("make", "law", "parameters"),
    [
        (lambda: random.Random(0).random, "uniform()", {}),
        (lambda: random.Random(0).expovariate, "expon(scale=1/lambd)", {"lambd": 2}),
        (lambda: random.Random(0).gauss, "norm()", {}),
        (lambda: np.random.default_rng(0).standard_normal, "norm()", {}),
        (lambda: stats.gamma(2).rvs, "gamma(2)", {}),
        (lambda: lambda rng, size: rng.normal(size=(size, 2)), "norm()", {}),
        (lambda: lambda n, rng: rng.exponential(size=n), "expon()", {}),
        (lambda: lambda source, /, a: source.pareto(a), "lomax(a)", {"a": 3}),
    ],
)
def test_any_callable_is_checked(make, law, parameters):
    assert check(make(), law, size=20_000, rng=0, **parameters).require().n == 20_000
    assert not check(make(), "cauchy()", size=20_000, rng=0, **parameters)


def test_a_function_must_return_the_size_that_it_is_asked_for():
    with pytest.raises(BadInput, match="asked for 1,024 draws, and returned 3"):
        check(lambda size: [1, 2, 3], "norm()")


@pytest.mark.parametrize(
    ("law", "draw", "rounded", "note"),
    [
        ("norm()", lambda r, n: r.normal(size=n), lambda x: x.round(1), "1 decimal,"),
        ("norm(100, 15)", lambda r, n: r.normal(100, 15, n), np.rint, "0 decimals"),
        ("uniform(0, 2/3)", lambda r, n: r.random(n) * 2 / 3, lambda x: x.round(2), "2 decimals"),
        ("gamma(0.3)", lambda r, n: r.gamma(0.3, size=n), lambda x: x.round(3), "3 decimals"),
        ("expon()", lambda r, n: r.exponential(size=n), lambda x: x.round(2).astype("f"), "2 dec"),
        ("cauchy()", lambda r, n: r.standard_cauchy(n), lambda x: significant(x, 2), "2 signif"),
    ],
)
def test_rounding_is_allowed_for_and_excuses_nothing_else(law, draw, rounded, note):
    values = draw(np.random.default_rng(0), 200_000)
    assert note in check(rounded(values), law).require().notes[0]
    assert not check(rounded(values), law, rounded=False)
    assert not check(rounded(1.1 * values), law)
    assert check(values, law).require().notes == ()


def test_cutting_off_digits_is_not_rounding_and_a_sampler_may_not_round():
    values = np.random.default_rng(0).exponential(size=200_000)
    assert not check(np.floor(10 * values) / 10, "expon()")
    assert not check(lambda rng, size: rng.exponential(size=size).round(1), "expon()", rng=0)


def test_rounding_that_leaves_nothing_to_check_is_refused():
    with pytest.raises(BadInput, match="too coarse"):
        check(np.zeros(1000), "norm(0, 0.01)")


def test_a_seed_gives_one_result_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(streaming, "SEGMENT_VALUES", 2**14)
    seen = []
    one, two = (
        check(sampling.normal_polar, size=100_000, rng=0, workers=n, progress=seen.append)
        for n in (1, 2)
    )
    assert one.require().to_json() == two.to_json()
    assert one.n == sum(seen) / 2 == 100_000
    assert not check(sampling.normal_polar, "norm(0, 1.03)", size=100_000, rng=0, workers=2)


DEFAULTS = """
from math import log
def scaled(rng, rate=2, kind="plain", shift=None):
    assert kind == "plain"
    return -log(rng.random()) / rate + (0 if shift is None else shift)
def summed(rng, k=3):
    return sum([-log(rng.random()) for _ in range(k)])
def many(rng, size=None):
    return 0.5 if size is None else rng.exponential(size=size)
def listed(n, rng):
    return [-log(rng.random()) for _ in range(n)]
"""


@pytest.mark.parametrize(
    ("name", "law", "given"),
    [
        ("scaled", "expon(scale=1/rate)", {}),
        ("scaled", "expon(shift, 1/rate)", {"rate": 3, "shift": 1}),
        ("summed", "gamma(k)", {}),
        ("summed", "gamma(k)", {"k": 2}),
        ("many", "expon()", {}),
        ("listed", "expon()", {}),
    ],
)
def test_parameters_that_are_not_given_take_their_defaults(tmp_path, name, law, given):
    (path := tmp_path / "mine.py").write_text(DEFAULTS)
    for source in (f"{path}:{name}", runpy.run_path(str(path))[name]):
        assert check(source, law, size=2000, rng=0, **given).passed
