"""Rounding to a number of decimal places."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from sampling.program import limits
from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Num


def to_places(m: Machine, x: Num, places: int, real: Callable[[Any, int], Any] = round) -> Num:
    """`real(x, places)`, where `real` is `round` or `np.round`. The result has the type of x."""
    if abs(places) > limits.LITERAL_DIGITS or any(map(numbers.is_truth, x.kinds)):
        raise m.refuse("this rounding")
    if x.known is not None:
        return numbers.of(m, real(x.known, places))
    if x.whole and places >= 0:
        return x
    if x.dense and m.unrounded and places > 0:
        return replace(x, rounded=True)
    if not x.dense and not all(_agrees(atom, places, real) for atom in x.atoms or ()):
        raise m.opaque("a rounding that the error in a float decides")
    there, back = ("mul", "truediv") if places > 0 else ("truediv", "mul")
    scale = numbers.constant(float(10 ** abs(places)), Fraction(10 ** abs(places)))
    nearest = numbers.compute(m, round, "round", numbers.plain(m, there, x, scale) if places else x)
    result = numbers.plain(m, back, nearest, scale) if places else nearest
    return replace(result, kinds=x.kinds, atoms=None, rounded=x.dense and places > 0)


def unrounded(m: Machine, x: Num) -> Num:
    """A rounding that was left out of the term may only be the last thing that is done."""
    if x.rounded and m.unrounded:
        raise m.refuse("arithmetic after a rounding")
    return x


def _agrees(x: Num, places: int, real: Callable[[Any, int], Any]) -> bool:
    """`round(0.15, 1)` is 0.1, as the float is a little less than what it spells."""
    return x.exact is not None and real(x.known, places) == float(round(x.exact, places))
