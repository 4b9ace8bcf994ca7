"""Samplers of the normal law."""

from math import cos, e, log, pi, sin, sqrt

from numpy.random import Generator

from sampling.sampler import sampler


@sampler(law="norm(), norm()")
def normal_box_muller(rng: Generator) -> tuple[float, float]:
    """Two independent standard normals, from a random radius and a uniform angle.

    Each has density exp(-x**2 / 2) / sqrt(2 * pi).
    Example: normal_box_muller.sample(1000, rng=0)
    """
    radius = sqrt(-2 * log(rng.random()))
    angle = 2 * pi * rng.random()
    return radius * cos(angle), radius * sin(angle)


@sampler(law="norm(), norm()", acceptance="pi/4")
def normal_polar(rng: Generator) -> tuple[float, float]:
    """Two independent standard normals, from a uniform point of the disc: no sine or cosine.

    Each has density exp(-x**2 / 2) / sqrt(2 * pi).
    Example: normal_polar.sample(1000, rng=0)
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
    examples=[{"loc": 0, "scale": 1}, {"loc": -3, "scale": 0.5}],
)
def normal_ratio(rng: Generator, loc: float = 0, scale: float = 1) -> float:
    """A normal, as the slope v/u of a uniform point in the region (v/u)**2 <= -4 log u.

    The density is proportional to exp(-((x - loc) / scale)**2 / 2), for scale > 0.
    Example: normal_ratio.sample(1000, loc=10, scale=2, rng=0)
    """
    while True:
        u = rng.random()
        v = sqrt(2 / e) * (2 * rng.random() - 1)
        x = v / u
        if x**2 <= -4 * log(u):
            return loc + scale * x
