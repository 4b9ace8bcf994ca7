"""The cosine of a random angle, for the NumPy engine.

NumPy calls the C library for each number, whose branches a random angle defeats. A polynomial in
whole columns takes half the time, and is within 4 units in the last place.
"""

from __future__ import annotations

import math

import numpy as np

from sampling.engines.lanes import Array, Column

#: Below this, the cost of calling NumPy thirty times outweighs the gain.
_FEW = 2_000
#: Taylor's coefficients of r**21, r**19, ..., r**3 in sin(r).
_SINE = [(-1) ** k / math.factorial(2 * k + 1) for k in range(10, 0, -1)]
#: What math.pi lacks of pi.
_PI_ERROR = math.sin(math.pi)


def cosine(x: Column, out: Array | None = None) -> Column:
    if np.size(x) < _FEW or not 0 <= x.min() <= x.max() <= 2 * math.pi:
        return np.cos(x, out=out)
    # cos(x) = sin(r), where r = max(pi/2 - x, x - 3pi/2). The rounding of pi matters only near
    # those two zeros, and a linear term puts it right at both.
    r, z = math.pi / 2 - x, x - 1.5 * math.pi
    np.maximum(r, z, out=r)
    np.multiply(x, -2 * _PI_ERROR / math.pi, out=z)
    z += 1.5 * _PI_ERROR
    r += z
    np.square(r, out=z)
    total = np.multiply(z, _SINE[0], out=out)
    for coefficient in _SINE[1:]:
        total += coefficient
        total *= z
    total *= r
    total += r
    return total.clip(-1, 1, out=total)
