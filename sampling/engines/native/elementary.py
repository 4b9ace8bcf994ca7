"""Elementary functions of all lanes at once, where a call of the C library would take each in turn.

Each reduces its argument to a short interval and evaluates a polynomial there. The polynomials are
Chebyshev interpolants, computed when the code is written. Rare arguments go to the C library.
"""

from __future__ import annotations

import inspect
import math
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import mpmath

from sampling.engines.native.code import REAL, REALS, TRUTH, WORD, WORDS, Value, bits_of

_LEAST, _GREATEST = sys.float_info.min, sys.float_info.max
#: Adding this rounds a float to an integer, which is then the sum's last bits.
_ROUNDER = 1.5 * 2**52
#: The widest angle for which three pieces of pi/2 leave an accurate remainder.
_WIDEST_ANGLE = 1024

_MP = mpmath.MPContext()
_MP.prec = 200
#: What is left of each function after its first terms, and the interval on which that is needed.
_REMAINDERS: dict[str, tuple[Callable[[Any], Any], float, float]] = {
    "log": (lambda z: 2 * (_MP.atanh(z**0.5) / z**0.5 - 1) / z, 0, 0.02944),
    "finer log": (lambda z: 2 * (_MP.atanh(z**0.5) / z**0.5 - 1 - z / 3) / z**2, 0, 0.02944),
    "exp": (lambda r: (_MP.expm1(r) - r) / r**2, -0.3466, 0.3467),
    "sin": (lambda z: (_MP.sin(z**0.5) / z**0.5 - 1) / z, 0, 0.6169),
    "wider sin": (lambda z: (_MP.sin(z**0.5) / z**0.5 - 1) / z, 0, 2.4675),
    "cos": (lambda z: (_MP.cos(z**0.5) - 1 + z / 2) / z**2, 0, 0.6169),
}


@cache
def _coefficients(name: str, terms: int) -> list[float]:
    """From the highest power down. mpmath 1.4 wants to be told the order, and 1.3 cannot be."""
    function, *interval = _REMAINDERS[name]
    order = {"asc": False} if "asc" in inspect.signature(_MP.chebyfit).parameters else {}
    return [float(each) for each in _MP.chebyfit(function, interval, terms, **order)]


def _remainder(name: str, terms: int, x: Value) -> Value:
    highest, *others = _coefficients(name, terms)
    total = x.like(highest)
    for coefficient in others:
        total = total.times_plus(x, coefficient)
    return total


def _pieces(number: Any, *widths: int) -> list[float]:
    """Floats that add up to the number. A short one times a small integer is exact."""
    pieces = []
    for width in widths:
        fraction, exponent = _MP.frexp(number)
        pieces.append(math.ldexp(int(_MP.nint(fraction * 2**width)), exponent - width))
        number -= pieces[-1]
    return [*pieces, float(number)]


def by_library(name: str, lanes: Value, others: Value, *arguments: Value) -> Value:
    """The C library's function in these lanes, and `others` in the rest."""
    code = lanes.code
    result = code.cell(REALS, others)
    with code.when(lanes.differs(0), rare=True):
        # Only these copies are indexed, which leaves `result` free to stay in registers.
        answers, *given = (code.cell(REALS, each) for each in (others, *arguments))
        left = code.cell(WORD, lanes)
        code.place(top := code.label())
        lane = left.get().intrinsic("cttz", code.constant(TRUTH, 0))
        numbers = [each.pointer.at(lane, REAL).get() for each in given]
        answers.pointer.at(lane, REAL).set(code.call(REAL, name, *numbers))
        left.set(rest := left.get() & (left.get() - 1))
        code.jump_if(rest.differs(0), top)
        result.set(answers.get())
    return result.get()


def _split_exponent(x: Value) -> tuple[Value, Value]:
    """k and m with x = 2**k * m and sqrt(1/2) <= m < sqrt(2), where `_is_ordinary(x)`."""
    root = bits_of(math.sqrt(0.5))
    words = x.cast(WORDS) + (bits_of(1) - root)
    k = ((words >> 52) | bits_of(2.0**52)).cast(REALS) - (2.0**52 + 1023)
    return k, ((words & (2**52 - 1)) + root).cast(REALS)


def _is_ordinary(x: Value) -> Value:
    """Whether it is positive, finite and not subnormal, which one addition shows in its bits."""
    return x.cast(WORDS) + bits_of(_LEAST) >= 2 * bits_of(_LEAST)


def _log_plus(x: Value, correction: Value | None) -> Value:
    # log(1 + f) = 2 atanh(s), where s = f / (2 + f) and 2s = f - sf.
    k, m = _split_exponent(x)
    f = m - 1
    s = (f / (m + 1)).abreast()
    z = s * s
    rest = z.times_plus(_remainder("log", 7, z), -f)
    if correction is None:
        return s.intrinsic("fmuladd", rest, k.times_plus(math.log(2), f))
    return k.times_plus(math.log(2), s.times_plus(rest, correction) + f)


def log(active: Value, x: Value) -> Value:
    result = _log_plus(x, None)
    if not x.within(_LEAST, _GREATEST):
        return by_library("log", active & ~_is_ordinary(x).mask(), result, x)
    low, high = map(math.log, x.bounds)
    return replace(result, bounds=(low - abs(low) * 1e-9, high + abs(high) * 1e-9))


def log1p(active: Value, x: Value) -> Value:
    total = x + 1
    result = total.equals(1).choose(x, _log_plus(total, (x - (total - 1)) / total))
    return by_library("log1p", active & ~_is_ordinary(total).mask(), result, x)


def _clamped(x: Value, low: float, high: float) -> Value:
    """NaN stays NaN."""
    if x.within(low, high):
        return x
    x = (x < low).choose(x.like(low), x)
    return (x > high).choose(x.like(high), x)


def _exp_parts(x: Value, correction: Value | None, terms: int) -> tuple[Value, Value]:
    """Words that end in k, and e, with exp(x + correction) = 2**k * (1 + e)."""
    rounded = x.times_plus(1 / math.log(2), _ROUNDER)
    k = rounded - _ROUNDER
    high, low = _pieces(+_MP.ln2, 40)
    r = k.times_plus(-high, x)
    r = k.times_plus(-low, r) if correction is None else r + k.times_plus(-low, correction)
    return rounded.cast(WORDS), (r * r).times_plus(_remainder("exp", terms, r), r)


def _power_of_two(k: Value) -> Value:
    return ((k + 1023) << 52).cast(REALS)


def _exp_plus(x: Value, correction: Value | None) -> Value:
    k, e = _exp_parts(_clamped(x, -746, 710), correction, 10)
    # In two factors, since 2**k itself may be out of range when the result is not.
    half = k >> 1
    return (e + 1) * _power_of_two(half) * _power_of_two(k - half)


def exp(active: Value, x: Value) -> Value:
    return _exp_plus(x, None)


def expm1(active: Value, x: Value) -> Value:
    k, e = _exp_parts(_clamped(x, -40, 710), None, 11)
    half = _power_of_two(k - 1)
    return (abs(x) < 2.0**-54).choose(x, half.times_plus(e, half - 0.5) * 2)


def _product(a: Value, b: Value) -> tuple[Value, Value]:
    """The rounded product and its error (Dekker)."""
    product = a * b
    if "fma" in a.code.features:
        return product, a.intrinsic("fma", b, -product)
    a_high, b_high = (((x.cast(WORDS) + 2**26) & -(2**27)).cast(REALS) for x in (a, b))
    a_low, b_low = a - a_high, b - b_high
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low


def _sum(larger: Value, smaller: Value) -> tuple[Value, Value]:
    """The rounded sum and its error."""
    total = larger + smaller
    return total, larger - total + smaller


def _finer_log(x: Value) -> tuple[Value, Value]:
    """The logarithm to some 64 bits, as a sum of two floats: `power` magnifies its error."""
    k, m = _split_exponent(x)
    f = m - 1
    below, below_error = _sum(f.like(2), f)
    reciprocal = f.like(1) / below
    s = f * reciprocal
    back, back_error = _product(s, below)
    s_error = (-s).times_plus(below_error, f - back - back_error) * reciprocal
    z, z_error = _product(s, s)
    cube, cube_error = _product(s, z)
    two_thirds, its_error = _pieces(_MP.mpf(2) / 3, 53)
    third, small = _product(cube, x.like(two_thirds))
    small = s.times_plus(z_error, cube_error).times_plus(two_thirds, small)
    small = cube.times_plus(z.times_plus(_remainder("finer log", 7, z), its_error), small)
    small = s_error.times_plus(z.times_plus(z.times_plus(2, 2), 2), small)
    high, low = _pieces(+_MP.ln2, 40)
    total, first_error = _sum(k * high, s + s)
    total, second_error = _sum(total, third)
    return _sum(total, k.times_plus(low, first_error + second_error) + small)


def power(active: Value, x: Value, y: Value) -> Value:
    logarithm, error = _finer_log(x)
    exponent, small = _product(y, logarithm)
    small = (abs(exponent) < 746).choose(y.times_plus(error, small), 0)
    ordinary = _is_ordinary(x) & (abs(y) < 1e300)
    return by_library("pow", active & ~ordinary.mask(), _exp_plus(exponent, small), x, y)


def _less_quarter_turns(x: Value, k: Value) -> Value:
    short = "fma" in x.code.features and x.within(-8, 8)
    for piece in _pieces(_MP.pi / 2, *([53] if short else [43, 43])):
        x = k.times_plus(-piece, x)
    return x


def _quadrant(x: Value) -> tuple[Value, Value, Value, Value]:
    """With x = k pi/2 + r and |r| <= pi/4: k's last two bits, as signs, and sin(r) and cos(r)."""
    rounded = x.times_plus(2 / math.pi, _ROUNDER)
    r = _less_quarter_turns(x, rounded - _ROUNDER)
    z = r * r
    sine = (r * z).times_plus(_remainder("sin", 6, z), r)
    cosine = z.times_plus(z.times_plus(_remainder("cos", 6, z), -0.5), 1)
    k = rounded.cast(WORDS)
    return (k << 63).abreast(), (k << 62) & -(2**63), sine, cosine


def _flipped(x: Value, sign: Value) -> Value:
    return (x.cast(WORDS) ^ sign).cast(REALS)


def _at_any_angle(name: str, active: Value, x: Value, result: Value) -> Value:
    if name != "cos" and not x.within(_LEAST, _GREATEST):
        result = x.equals(0).choose(x, result)  # keeps the sign of a zero
    if x.within(-_WIDEST_ANGLE, _WIDEST_ANGLE):
        return result if name == "tan" else replace(result, bounds=(-1, 1))
    return by_library(name, active & (abs(x) > _WIDEST_ANGLE).mask(), result, x)


def sin(active: Value, x: Value) -> Value:
    odd, half, sine, cosine = _quadrant(x)
    return _at_any_angle("sin", active, x, _flipped((odd < 0).choose(cosine, sine), half))


def cos(active: Value, x: Value) -> Value:
    odd, half, sine, cosine = _quadrant(x)
    return _at_any_angle("cos", active, x, _flipped((odd < 0).choose(sine, cosine), half ^ odd))


def lone_cos(active: Value, x: Value) -> Value:
    """Cheaper where no sine shares the work: cos((2k - 1) pi/2 + r) = (-1)**k sin(r)."""
    rounded = x.times_plus(1 / math.pi, 0.5) + _ROUNDER
    r = _less_quarter_turns(x, (rounded - _ROUNDER).times_plus(2, -1))
    z = r * r
    sine = _clamped((r * z).times_plus(_remainder("wider sin", 8, z), r), -1, 1)
    return _at_any_angle("cos", active, x, _flipped(sine, rounded.cast(WORDS) << 63))


def tan(active: Value, x: Value) -> Value:
    odd, _, sine, cosine = _quadrant(x)
    ratio = (odd < 0).choose(-cosine, sine) / (odd < 0).choose(sine, cosine)
    return _at_any_angle("tan", active, x, ratio)
