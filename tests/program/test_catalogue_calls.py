"""A reader's function may call any catalogue sampler through the package."""

import pytest

import sampling
from sampling.errors import Unsupported
from sampling.program import read, read_text

SPELT_OUT = "from sampling.algorithms.gamma import gamma\ndef f(rng, p):\n return gamma(rng, p, p)"


@pytest.mark.parametrize(
    "lines", ["from sampling import gamma", "import sampling\ngamma = sampling.gamma"]
)
def test_a_file_gets_the_sampler_and_not_the_module_of_the_same_name(lines):
    program = read_text(f"{lines}\ndef f(rng, p):\n    return gamma(rng, p, p)\n", "f")
    assert program.body[0].program == read_text(SPELT_OUT, "f").body[0].program


def test_a_live_function_gets_it_too():
    def f(rng, p):
        return sampling.gamma(rng, p, p)

    assert read(f).body[0].program == read_text(SPELT_OUT, "f").body[0].program


@pytest.mark.parametrize("name", ["_log_gamma", "log", "no_such_sampler"])
def test_what_the_package_does_not_hand_out_is_not_read(name):
    with pytest.raises(Unsupported, match=name):
        read_text(f"import sampling\ndef f(rng):\n    return sampling.{name}(rng, 2)\n", "f")
