import pytest
import sympy as sp

from derivations.kernel.probability.witnesses import Bounds
from derivations.render.decimals import told_apart


def exactly(text):
    return Bounds(sp.Rational(text), sp.Rational(text))


@pytest.mark.parametrize(
    ("first", "second", "written"),
    [
        ("0.241970", "0.483941", ("0.242", "0.4839")),
        ("0.15915494309", "0.15915507752", ("0.15915494", "0.15915508")),  # equal at six digits
        ("1", "1.0000000000000002", ("1", "1.0000000000000002")),
    ],
)
def test_two_values_get_enough_digits_to_differ(first, second, written):
    assert told_apart(exactly(first), exactly(second)) == written
