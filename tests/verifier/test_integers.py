"""Samplers that go through an integer: tables, remainders, signs and rounding."""

import pytest

import derivations

POLAR = """
while True:
    a, b = 2 * rng.random() - 1, 2 * rng.random() - 1
    s = a * a + b * b
    if s < 1:
        r = sqrt(-2 * log(s) / s)
        return round(a * r * 10000) / 10000, round(b * r * 10000) / 10000
"""


def verify(*arguments):
    return derivations.verify(*arguments, timeout=300)


@pytest.mark.parametrize(
    ("value", "law", "verdict"),
    [
        ("[1, 2, 3][int(3 * rng.random())]", "randint(1, 4)", "proved"),
        ("[1, 2, 2][int(3 * rng.random())]", "randint(1, 3)", "refuted"),
        ("int(4 * rng.random()) % 2", "bernoulli(0.5)", "proved"),
        ("int(256 * rng.random()) % 2", "bernoulli(0.5)", "proved"),
        ("int(5 * rng.random()) % 2", "bernoulli(0.5)", "refuted"),
        ("(-1) ** floor(2 * rng.random()) * rng.exponential()", "laplace()", "proved"),
        ("(-1) ** floor(3 * rng.random()) * rng.exponential()", "laplace()", "refuted"),
        ("round(2 * sqrt(rng.random()) / 3)", "bernoulli(7/16)", "proved"),
    ],
)
def test_a_value_made_from_integers(written, value, law, verdict):
    assert verify(written(f"return {value}"), law).verdict == verdict


@pytest.mark.parametrize(
    ("body", "law"),
    [
        ("return round(rng.normal() * 10000) / 10000", "norm()"),
        ("u = round(rng.random() * 100) / 100\nreturn round(sqrt(u + 1) * 100) / 100", "expon()"),
        (POLAR, "norm()"),
    ],
    ids=["normal", "twice", "polar"],
)
def test_a_rounded_value_never_falls_between_two_grid_points(written, body, law):
    result = verify(written(body), law).require("refuted")
    assert result.witness.actual == "0"
    assert "multiple of" in result.reason


def test_rounding_that_leaves_a_density(written):
    verify(written("return round(rng.random()) + rng.random()"), "uniform(0, 2)").require()
