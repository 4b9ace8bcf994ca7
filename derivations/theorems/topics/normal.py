"""Normals in pairs, through polar coordinates."""

from __future__ import annotations

from math import acos, pi, sqrt

from numpy.random import Generator

from derivations.theorems.entry import Entry, in_chapter
from derivations.verifier.declarations import as_declared
from derivations.verifier.result import Result
from derivations.verifier.verification import verify
from sampling.algorithms.normal import normal_box_muller, normal_polar


def polar_coordinates(rng: Generator) -> tuple[float, float]:
    """R² and θ for a uniform point of the disc. Each half of the disc has its formula for θ."""
    while True:
        v1, v2 = 2 * rng.random() - 1, 2 * rng.random() - 1
        s = v1**2 + v2**2
        if s < 1 and v2 > 0:
            return s, acos(v1 / sqrt(s))
        if s < 1 and v2 < 0:
            return s, 2 * pi - acos(v1 / sqrt(s))


def disc_polar_independence() -> Result:
    return verify(polar_coordinates, "uniform(), uniform(scale=2*pi)")


ENTRIES = in_chapter(
    "06_box_muller_and_polar",
    Entry(
        "normal_box_muller",
        "two independent standard normals, from a radius and an angle",
        "C 4.6.2, D 5.3",
        as_declared,
        normal_box_muller,
    ),
    Entry(
        "disc_polar_independence",
        "in the disc, R² and θ are independent and uniform",
        "C 4.6.3",
        disc_polar_independence,
    ),
    Entry(
        "normal_polar",
        "two independent standard normals, from a point of the disc",
        "C 4.6.3",
        as_declared,
        normal_polar,
    ),
)
