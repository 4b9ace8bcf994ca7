import itertools
import textwrap

import pytest


@pytest.fixture
def written(tmp_path):
    """Write the body of `f` to a new file, and give its SOURCE:FUNCTION."""
    numbers = itertools.count()

    def write(body, parameters=""):
        path = tmp_path / f"sampler_{next(numbers)}.py"
        body = textwrap.indent(textwrap.dedent(body).strip("\n"), "    ")
        head = "from math import cos, exp, floor, log, pi, sin, sqrt, tan"
        path.write_text(f"{head}\ndef f(rng, {parameters}):\n{body}\n", encoding="utf-8")
        return f"{path}:f"

    return write
