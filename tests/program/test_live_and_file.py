"""A function that is passed live gets the meaning that it has in its file."""

import inspect
import tomllib
from pathlib import Path

import pytest

from sampling.errors import BadInput, Unsupported
from sampling.program.reader import Loaded
from sampling.program.request import Request

from .importing import imported

CASES = [
    pytest.param(case["sampler"], case["source"], id=f"{path.stem}-{case['sampler']}")
    for path in sorted((Path(__file__).parents[1] / "cases" / "reading").glob("*.toml"))
    for case in tomllib.loads(path.read_text(encoding="utf-8"))["claim"]
]
#: Numba has frozen the values that its globals had when it compiled the function.
DECLINED_LIVE = {"compiled"}


def reading(load):
    try:
        return load().read(Request(typical=True))
    except (Unsupported, BadInput) as error:
        return error


@pytest.mark.parametrize(("name", "text"), CASES)
def test_both_readings_are_one(tmp_path, name, text):
    if "." in name:
        owner, method = name.split(".")
        with imported(tmp_path, text) as module:
            parameters = inspect.signature(getattr(module, owner)).parameters.values()
        arguments = ", ".join(
            "7 / 3" for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL
        )
        text += f"subject = {owner}({arguments}).{method}\n"
    else:
        text += f"subject = {name}\n"
    static = reading(lambda: Loaded.of_text(text, "subject"))
    try:
        with imported(tmp_path, text) as module:
            live = reading(lambda: Loaded.of(module.subject))
    except ModuleNotFoundError as error:
        pytest.skip(str(error))
    if name in DECLINED_LIVE:
        assert isinstance(live, Unsupported)
    else:
        assert isinstance(static, Exception) or live == static
