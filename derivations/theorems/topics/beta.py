"""The beta law: two shapes by inversion, and every shape as a share in a sum."""

from __future__ import annotations

from numpy.random import Generator

from derivations.prover.measures.citing import Library
from derivations.theorems.entry import Entry, in_chapter
from derivations.verifier.declarations import as_declared
from derivations.verifier.result import Result
from derivations.verifier.verification import verify
from sampling.algorithms.beta import beta_gamma_ratio, beta_johnk, beta_unit_alpha, beta_unit_beta


def reflected(rng: Generator, alpha: float, beta: float) -> float:
    y = rng.beta(alpha, beta)
    return 1 - y


def beta_reflection(library: Library) -> Result:
    return verify(reflected, "beta(beta, alpha)", where="alpha > 0, beta > 0", library=library)


ENTRIES = in_chapter(
    "09_beta",
    Entry("beta_unit_alpha", "Beta(1, β), by inversion", "C 4.5 i", as_declared, beta_unit_alpha),
    Entry("beta_unit_beta", "Beta(α, 1), by inversion", "C 4.5 ii", as_declared, beta_unit_beta),
    Entry(
        "beta_reflection",
        "if X is Beta(α, β), then 1 − X is Beta(β, α)",
        "C 4.5 iii",
        beta_reflection,
    ),
    Entry(
        "beta_gamma_ratio",
        "beta, as one gamma's share in the sum of two",
        "C 4.5 iv",
        as_declared,
        beta_gamma_ratio,
    ),
    Entry(
        "beta_johnk",
        "beta, by Jöhnk's rejection of two powers of uniforms",
        "C 4.5",
        as_declared,
        beta_johnk,
    ),
)
