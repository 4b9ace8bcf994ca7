"""An old path of a module works however it is spelled, and whatever was loaded before."""

import subprocess
import sys
from importlib import import_module

import pytest

from derivations._forwards import FORWARDS

#: Each leaves in `found` what the module at `old` calls `name`.
SPELLINGS = [
    "import {old}\nfound = {old}.{name}",
    "import {old} as module\nfound = module.{name}",
    "from {old} import {name} as found",
    "from {old} import *\nfound = {name}",
    "from {parent} import {leaf}\nfound = {leaf}.{name}",
    "import {parent}\nfound = {old}.{name}",
]


def a_name_in(module):
    own = (k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__)
    return next(name for name in getattr(module, "__all__", own) if not name.startswith("_"))


def in_a_new_interpreter(code):
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code], capture_output=True, text=True
    )
    return done.returncode, done.stderr


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_old_path_gives_the_present_module(spelling):
    lines = []
    for old, new in FORWARDS.items():
        (parent, _, leaf), name = old.rpartition("."), a_name_in(import_module(new))
        lines.append(spelling.format(old=old, parent=parent, leaf=leaf, name=name))
        lines.append(f"import sys\nassert found is sys.modules[{new!r}].{name}")
    assert in_a_new_interpreter("\n".join(lines)) == (0, "")


def test_a_forward_loads_nothing_until_it_is_used():
    code = "import sys, derivations.kernel.sequences\nassert 'sympy' not in sys.modules"
    assert in_a_new_interpreter(code) == (0, "")


@pytest.mark.parametrize("package", ["derivations", "derivations.kernel.sequences"])
def test_a_name_that_never_was_is_still_an_error(package):
    with pytest.raises(AttributeError, match=f"'{package}' has no attribute 'nothing'"):
        _ = import_module(package).nothing
    with pytest.raises(ModuleNotFoundError):
        import_module(f"{package}.nothing")
