"""The reader and the engine together must do what CPython does with the same draws."""

import inspect
import random
import runpy
from pathlib import Path

import pytest

from sampling.program import NeedsCount, read, read_source

CASES = Path(__file__).parents[1] / "cases"
VALUES = {"n": 4, "m": 3, "p": 1.7, "alpha": 0.8, "beta": 1.3, "a": 1.2, "b": 2.5}
BELOW_ONE = {"geometric", "geometric_from_zero", "two_coins", "ahrens_dieter"}
GENERATORS = {"rng", "gen", "source"}
HELPERS = {"density", "check_positive", "by_rejection"}


def functions_in(file):
    names = runpy.run_path(str(CASES / file))
    return [
        pytest.param(file, function, id=name)
        for name, function in names.items()
        if inspect.isfunction(function) and name not in HELPERS
    ]


@pytest.mark.parametrize(
    ("file", "function"), functions_in("samplers.py") + functions_in("spellings.py")
)
def test_cases(agree, file, function):
    name = function.__name__
    try:
        fixed = {}
        program = read(function)
    except NeedsCount as need:
        fixed = {need.parameter: VALUES[need.parameter]}
        program = read(function, fixed)
    if file == "spellings.py" or name in ("polar", "lognormal"):
        assert read_source(f"{CASES / file}:{name}", fixed) == program
    arguments = {each: VALUES.get(each, 0.9) for each in program.parameters}
    if name in BELOW_ONE:
        arguments["p"] = 0.4
    (generator,) = GENERATORS.intersection(inspect.signature(function).parameters)
    agree(program, lambda rng: function(**{generator: rng}, **arguments, **fixed), arguments)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("expovariate", {"lambd": 2}),
        ("paretovariate", {"alpha": 2}),
        ("normalvariate", {"mu": 1, "sigma": 2}),
        ("gammavariate", {"alpha": 0.5, "beta": 2}),
        ("gammavariate", {"alpha": 1, "beta": 2}),
        ("gammavariate", {"alpha": 2.5, "beta": 2}),
        ("weibullvariate", {"alpha": 2, "beta": 3}),
        ("lognormvariate", {"mu": 1, "sigma": 0.5}),
        ("betavariate", {"alpha": 0.5, "beta": 3}),
        ("vonmisesvariate", {"mu": 1, "kappa": 2}),
        ("uniform", {"a": 3, "b": 1}),
    ],
)
def test_the_standard_library(agree, name, arguments):
    def plain(rng):
        generator = random.Random()
        generator.random = rng.random
        return getattr(generator, name)(**arguments)

    program = read(getattr(random, name))
    assert read_source(f"random:Random.{name}") == program
    agree(program, plain, arguments)
