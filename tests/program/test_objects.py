"""Reading function objects: what is read must be what runs."""

import functools
import importlib.util
import linecache
import math
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from sampling.errors import BadInput, Unsupported
from sampling.program import read
from sampling.program.nodes import Constant, Number
from sampling.program.terms import apply, number

TEXT = "import math\nC = math.sqrt(2)\ndef f(rng):\n    return C * 1\n"
SOURCE = np.random.default_rng(0)


def imported(path, text):
    path.write_text(text)
    spec = importlib.util.spec_from_file_location(path.stem, path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def test_a_constant_is_traced_to_its_definition(tmp_path):
    (result,) = read(imported(tmp_path / "a.py", TEXT).f).body[0].values
    assert result.arguments[0] == apply("sqrt", number(2))


def test_a_file_edited_after_import(tmp_path):
    module = imported(tmp_path / "a.py", TEXT)
    (tmp_path / "a.py").write_text(TEXT.replace("* 1", "* 1.000001"))
    with pytest.raises(BadInput, match="not the code that runs"):
        read(module.f)
    (tmp_path / "a.py").write_text("# Moving it changes nothing.\n" + TEXT)
    linecache.checkcache()
    assert read(module.f).first_line == 4


def test_a_constant_changed_after_import(tmp_path):
    module = imported(tmp_path / "a.py", TEXT)
    module.C = 1.4
    with pytest.raises(Unsupported, match="no longer has the value"):
        read(module.f)


def test_closures_and_defaults():
    def make(scale):
        third = 1 / 3
        return lambda rng, p=math.pi / 2: (scale, third, p)

    program = read(make(0.1))
    assert program.body[0].values[:2] == (
        Number(Fraction(1, 10)),
        apply("div", number(1), number(3)),
    )
    assert program.defaults == (("p", apply("div", Constant("pi"), number(2))),)


def test_generators_from_outside():
    gauss, rand = random.gauss, np.random.rand

    def f(fallback=np.random):
        return random.random() + gauss(0, 1) + rand() + np.random.randn() + fallback.beta(1, 2)

    def g():
        return SOURCE.exponential()

    laws = [each.law for each in read(f).body[:-1] + read(g).body[:-1]]
    assert laws == ["uniform", "norm", "uniform", "norm", "beta", "expon"]


def test_a_replaced_library_function_is_not_taken_for_the_original(monkeypatch):
    def f():
        return random.random()

    with monkeypatch.context() as patch:
        patch.setattr(random, "random", lambda: 4)
        program = read(f)
    assert program.body[0].program.body[0].values == (number(4),)


def test_wrappers_are_not_looked_through():
    def f(rng):
        return rng.random()

    @functools.wraps(f)
    def doubled(rng):
        return 2 * f(rng)

    assert read(doubled).body[0].program == read(f)
    with pytest.raises(Unsupported, match="decorator"):
        read(functools.cache(f))


@pytest.mark.parametrize("thing", [3, math.log, eval("lambda rng: 1")])
def test_things_without_source(thing):
    with pytest.raises(BadInput):
        read(thing)


CELLS = """
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config
shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
for cell in [
    "import math\\nfrom math import e, sqrt\\nBOX = 1\\nROUGH = 1 / 3",
    "%xmode Plain\\nBOX = sqrt(2 / e)\\nfor ROUGH in [0.3]: pass\\nMOVES = 1",
    "import numpy as np\\ndef helper(g):\\n    return np.log(g.random())",
    "def f(g):\\n    return helper(g), BOX, ROUGH",
    "def h(g):\\n    return MOVES\\ndef move():\\n    global MOVES",
]:
    shell.run_cell(cell, store_history=True).raise_error()
from sampling.program import read
program = read(shell.user_ns["f"])
_, box, rough = program.body[1].values
print(program.body[0].program.name, box.operation, rough.value)
try:
    read(shell.user_ns["h"])
except ValueError as error:
    print(error)
"""


def test_jupyter_cells(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    done = subprocess.run([sys.executable, "-c", CELLS], capture_output=True, text=True, check=True)
    *_, read_well, refused = done.stdout.splitlines()
    assert read_well == "helper sqrt 3/10"
    assert "through `global`" in refused
