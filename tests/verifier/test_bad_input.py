"""Bad input gets a message that names its cause, and never a verdict."""

from math import log

import pytest
import sympy as sp

from derivations import derive, verify
from sampling import BadInput


def scaled(rng, a, b):
    return -a * log(rng.random()) + b


def pair(rng):
    return rng.random(), rng.random()


def refusal(function, *arguments, **options):
    with pytest.raises(BadInput) as raised:
        function(*arguments, **{"timeout": 300, **options})
    return str(raised.value)


@pytest.mark.parametrize(
    ("claim", "named"),
    [
        ({"law": "exponentail()"}, ["exponentail", "expon"]),
        ({"law": "gamma()"}, ["gamma", "a"]),
        ({"law": "norm(0, 1, 2)"}, ["norm", "loc", "scale"]),
        ({"law": "expon(rate=a)"}, ["rate", "scale"]),
        ({"law": "expon(scale=c)"}, ["c", "not a parameter"]),
        ({"law": "expon(scale=-1)"}, ["scale"]),
        ({"law": "expon(b, a"}, ["("]),
        ({"law": ""}, ["law"]),
        ({"law": 3}, ["not a law"]),
        ({"law": "expon(), expon()"}, ["1 value", "2 laws"]),
        ({}, ["either"]),
        ({"law": "expon()", "pdf": "exp(-x)", "support": "0, oo"}, ["either"]),
        ({"pdf": "exp(-x)"}, ["support"]),
        ({"law": "expon()", "support": "0, oo"}, ["support"]),
        ({"pdf": "x - 1", "support": "0, 3"}, ["negative", "x ="]),
        ({"pdf": "a - x", "support": "0, 1"}, ["negative", "a ="]),
        ({"pdf": "sqrt(x)", "support": "-1, 1"}, ["undefined", "x ="]),
        ({"pdf": "exp(-x)", "support": "1, 0"}, ["lower end"]),
        ({"pdf": "exp(-x)", "support": (0, 1, 2)}, ["two ends"]),
        ({"pdf": "1/2x", "support": "0, 1"}, ["1/(2"]),
        ({"pdf": sp.Symbol("x", positive=True), "support": (0, 1)}, ["assumption"]),
    ],
    ids=str,
)
def test_a_bad_claim(claim, named):
    message = refusal(verify, scaled, **claim, where="a > 0")
    assert all(word in message for word in named), message


def test_too_many_laws():
    assert "2 values" in refusal(verify, pair, "uniform(), uniform(), uniform()")


@pytest.mark.parametrize(
    ("law", "where", "named"),
    [
        ("expon(b, a)", "", "undefined at a ="),
        ("expon(b, a)", "a >= 0", "undefined at a = 0"),
        ("gamma(a - 1)", "a > 0", "undefined at a ="),
        ("expon(scale=1/(a - 3)**2)", "a > 0", "undefined at a = 3"),
        ("norm(log(b), a)", "a > 0", "b ="),
        ("uniform(a, b - a)", "a > 0, b > 0", "undefined"),
        ("bernoulli(a)", "0 < a < 1.001", "undefined at a ="),
        ("binom(a, 1/2)", "a > 0", "integer"),
    ],
)
def test_a_law_that_is_undefined_for_some_allowed_parameters(law, where, named):
    assert named in refusal(verify, scaled, law, where=where)


@pytest.mark.parametrize(
    "where",
    [
        "a > 1, a < 0",
        "0 < a < 0",
        "a > 0, a < b, b < a",
        "a > 0, b**2 < 0",
        "a = 1, a = 2",
        "a = 1, a != 1",
        "a integer, 0 < a < 1",
        "a > 0, exp(a) < 1 + a",
        "a > 0, b > 0, a + b < 1, a*b > 1/4",
    ],
)
def test_contradictory_hypotheses_prove_nothing(where):
    assert "contradict" in refusal(verify, scaled, "norm()", where=where)
    assert "contradict" in refusal(derive, scaled, where=where)


@pytest.mark.parametrize(
    ("where", "named"),
    [
        ("c > 0", "not a parameter"),
        ("a > 0 or a < -1", "or"),
        ("a", "a"),
        ("1 < 0", "1 < 0"),
        (sp.false, "false"),
        (sp.Symbol("a") + 1, "not an inequality"),
    ],
    ids=str,
)
def test_bad_hypotheses(where, named):
    assert named in refusal(verify, scaled, "norm()", where=where)


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), "3", True, None])
def test_a_bad_timeout(timeout):
    assert "timeout" in refusal(verify, pair, "uniform(), uniform()", timeout=timeout)


def test_a_missing_function_or_file(written, tmp_path):
    source = written("return rng.random()").removesuffix(":f")
    assert "absent" in refusal(verify, f"{source}:absent", "uniform()")
    assert "absent.py" in refusal(verify, f"{tmp_path}/absent.py:f", "uniform()")
    assert "no_such_module" in refusal(verify, "no_such_module:f", "uniform()")
    assert "FUNCTION" in refusal(verify, source, "uniform()")


@pytest.mark.parametrize("thing", [None, 3, log])
def test_what_is_not_a_python_function(thing):
    assert "function" in refusal(verify, thing, "uniform()")


def test_a_syntax_error_is_given_with_its_line(written):
    assert "line 4" in refusal(verify, written("u = rng.random()\nreturn u +* 2"), "uniform()")


def test_source_beyond_the_limits(written):
    assert "nested" in verify(written("return " + "-" * 900 + "rng.random()"), "uniform()").reason
    assert "too large" in refusal(
        verify, written("return rng.random() #" + "." * 2**21), "uniform()"
    )
