"""Errors in C 4.6 to 4.12: the normal law, and the laws that are built from it."""

from __future__ import annotations

from numpy.random import Generator

from derivations.theorems.errata.form import Erratum, claim_about, erratum, misses
from derivations.verification import verify


def swapped(rng: Generator, mu: float, sigma: float) -> float:
    return mu * rng.standard_normal() + sigma


def shifted_and_scaled(rng: Generator, mu: float, sigma: float) -> float:
    return sigma * rng.standard_normal() + mu


def location_scale() -> Erratum:
    law, where = "norm(mu, sigma)", "sigma > 0"
    printed = misses(claim_about(swapped, law, where), {"mu": 3, "sigma": 1}, points=[[3]])
    return Erratum(
        {"For a standard normal Z, μZ + σ has mean μ and standard deviation σ.": printed},
        {"It is σZ + μ.": verify(shifted_and_scaled, law, where=where)},
    )


ENTRIES = (erratum("erratum_location_scale", "μZ + σ should be σZ + μ", "C 4.6", location_scale),)
