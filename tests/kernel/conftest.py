from textwrap import dedent, indent

import pytest

from derivations.kernel.probability.subjects import Run
from sampling.program import read_text


@pytest.fixture
def call():
    """A call of the sampler with this body, whose parameters are given by keyword."""

    def read(body, before="", **arguments):
        head = f"from math import *\n{dedent(before)}\ndef sampler(rng, {', '.join(arguments)}):\n"
        program = read_text(head + indent(dedent(body), "    "), "sampler")
        return Run(program, tuple(arguments.values()))

    return read
