import json
from typing import NamedTuple

import pytest

from derivations.cli import main

SOURCE = """\
from math import exp, log

def exponential(rng, λ):
    return -log(rng.random()) / λ

def half_normal(rng):
    while True:
        x = -log(rng.random())
        if rng.random() <= exp(-(x - 1) ** 2 / 2):
            return x

def unreadable(rng):
    return open("file").read()
"""


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def variates(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in a folder that holds only mine.py."""
    (tmp_path / "mine.py").write_text(SOURCE, encoding="utf-8")
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main(words)
        return Done(status, *capsys.readouterr())

    return run
