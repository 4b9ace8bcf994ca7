"""Samplers of the normal law."""

from math import cos, e, log, pi, sin, sqrt

from numpy.random import Generator

from sampling import arrays
from sampling.algorithms.exponential import exponential
from sampling.sampler import sampler

RANGES = {"loc": (-1e100, 1e100), "scale": (1e-100, 1e100)}
EXAMPLES: list[dict[str, float]] = [
    {"loc": 0, "scale": 1},
    {"loc": -3, "scale": 0.5},
    {"loc": 0, "scale": 1e-100},
    {"loc": -1e100, "scale": 1e100},
]


@sampler(law="norm(), norm()")
def normal_box_muller(rng: Generator) -> tuple[float, float]:
    """Two independent standard normals, from a random radius and a uniform angle.

    Each has density exp(-x**2 / 2) / sqrt(2 * pi).
    Example: normal_box_muller.sample(1000, rng=0)
    Tails: they end at 8.57 on either side, the radius that the least uniform gives.
    """
    radius = sqrt(-2 * log(rng.random()))
    angle = 2 * pi * rng.random()
    return radius * cos(angle), radius * sin(angle)


@sampler(law="norm(), norm()", acceptance="pi/4")
def normal_polar(rng: Generator) -> tuple[float, float]:
    """Two independent standard normals, from a uniform point of the disc: no sine or cosine.

    Each has density exp(-x**2 / 2) / sqrt(2 * pi).
    Example: normal_polar.sample(1000, rng=0)
    Tails: they end at 11.6 on either side.
    """
    while True:
        v1 = 2 * rng.random() - 1
        v2 = 2 * rng.random() - 1
        s = v1**2 + v2**2
        if 0 < s < 1:  # in floating point the centre can be hit, and log(0) fails
            stretch = sqrt(-2 * log(s) / s)
            return v1 * stretch, v2 * stretch


@sampler(
    law="norm(loc, scale)",
    where="scale > 0",
    acceptance="sqrt(pi*e)/4",
    ranges=RANGES,
    examples=EXAMPLES,
)
def normal_ratio(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A normal, as the slope v/u of a uniform point in the region (v/u)**2 <= -4 log u.

    The density is proportional to exp(-((x - loc) / scale)**2 / 2), for scale > 0.
    Example: normal_ratio.sample(1000, loc=10, scale=2, rng=0)
    Tails: they end 12.0 scales from loc.
    """
    while True:
        u = rng.random()
        v = sqrt(2 / e) * (2 * rng.random() - 1)
        x = v / u
        if x**2 <= -4 * log(u):
            return loc + scale * x


def _with_random_sign(rng: Generator, size: float) -> float:
    return size if rng.random() < 1 / 2 else -size


@sampler(
    law="norm(loc, scale)",
    where="scale > 0",
    acceptance="sqrt(pi/(2*e))",
    ranges=RANGES,
    examples=EXAMPLES,
)
def normal_rejection(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A normal, whose size comes by rejection from an exponential and whose sign from a coin.

    The density is proportional to exp(-((x - loc) / scale)**2 / 2), for scale > 0.
    Example: normal_rejection.sample(1000, loc=10, scale=2, rng=0)
    Tails: they end 9.57 scales from loc.
    """
    while True:
        y1 = exponential(rng)
        y2 = exponential(rng)
        if y2 >= (y1 - 1) ** 2 / 2:
            return loc + scale * _with_random_sign(rng, y1)


@sampler(law="norm(), expon()", acceptance="sqrt(pi/(2*e))")
def normal_with_exponential(rng: Generator) -> tuple[float, float]:
    """A standard normal by rejection, and the margin by which it passed: a free exponential.

    The two are independent, with the joint density exp(-z**2 / 2 - y) / sqrt(2 * pi) on y > 0.
    Example: normal_with_exponential.sample(1000, rng=0)
    Tails: the normal's end at 9.57 on either side, and the exponential's at 36.7.
    """
    while True:
        y1 = exponential(rng)
        y2 = exponential(rng)
        leftover = y2 - (y1 - 1) ** 2 / 2
        if leftover > 0:
            return _with_random_sign(rng, y1), leftover


def _normal_from_spare(rng: Generator, spare: float) -> tuple[float, float]:
    """`normal_with_exponential`, with a spare exponential as its first proposal."""
    leftover = exponential(rng) - (spare - 1) ** 2 / 2
    if leftover > 0:
        return _with_random_sign(rng, spare), leftover
    return normal_with_exponential(rng)  # the spare is used up, so start afresh


@sampler(
    law="norm()",
    where="n integer, n >= 1",
    copies="n",
    kind=arrays.with_arrays(arrays.recycling),
    examples=[{"n": 1}, {"n": 2}, {"n": 5}],
)
def normal_recycling(rng: Generator, n: int) -> list[float]:
    """n independent standard normals by rejection. Each leftover is the next one's first proposal.

    Each has density exp(-x**2 / 2) / sqrt(2 * pi).
    Example: normal_recycling.sample(1000, n=3, rng=0)
    Tails: they end at 9.57 on either side.
    """
    normals = []
    spare = exponential(rng)
    for _ in range(n):
        z, spare = _normal_from_spare(rng, spare)
        normals.append(z)
    return normals
