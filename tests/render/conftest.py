import pytest

import derivations

SOURCE = """\
from math import exp, log, sqrt

def half_normal(rng):
    while True:
        x = -log(rng.random())
        if rng.random() <= exp(-(x - 1) ** 2 / 2):
            return x

def exponential(rng, rate):
    return -log(rng.random()) / rate  # <b>$x$</b> `[red]` \\input{f} 100% \x1b[2J 名

def coin(rng):
    return 1 if rng.random() < 0.3 else 0

def twins(rng):
    u = rng.random()
    return u, 1 - u

def unreadable(rng):
    return open("file").read()
"""


@pytest.fixture(scope="session")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("render") / "mine.py"
    path.write_text(SOURCE, encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def proved(source):
    return derivations.verify(f"{source}:half_normal", "halfnorm()")


@pytest.fixture(scope="session")
def refuted(source):
    return derivations.verify(f"{source}:exponential", "expon(scale=rate)", where="rate > 0")
