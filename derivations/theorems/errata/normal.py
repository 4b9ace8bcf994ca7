"""Errors in C 4.6 to 4.12: the normal law, those that are built from it, and Laplace's."""

from __future__ import annotations

from math import cos, log, pi, sin, sqrt

import sympy as sp
from numpy.random import Generator

from derivations.kernel.algebra.signs import increasing
from derivations.kernel.core.claims import Claim
from derivations.kernel.probability import laws as rules
from derivations.kernel.probability.measures import unchanged
from derivations.kernel.probability.subjects import Run
from derivations.prover.measures.changes import change_one, to_cartesian
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.regions import each
from derivations.prover.oracle import context
from derivations.prover.search import remember
from derivations.theorems.entry import Citable
from derivations.theorems.errata.form import (
    Erratum,
    cited,
    claim_about,
    differs_at,
    equal,
    erratum,
    has_law,
    misses,
)
from derivations.theorems.topics.ratio_steps import in_proportion
from derivations.verifier.result import Result
from sampling.laws import law
from sampling.program import read

theta, r, w, x, z, V1, V2 = sp.symbols("theta r w x z V1 V2", real=True)
n = sp.Symbol("n", integer=True)


def swapped(rng: Generator, mu: float, sigma: float) -> float:
    return mu * rng.standard_normal() + sigma


def shifted_and_scaled(rng: Generator, mu: float, sigma: float) -> float:
    return sigma * rng.standard_normal() + mu


def location_scale() -> Erratum:
    normal = "norm(mu, sigma)", "sigma > 0"
    printed = misses(claim_about(swapped, *normal), {"mu": 3, "sigma": 1}, points=[[3]])
    return Erratum(
        {"For a standard normal Z, μZ + σ has mean μ and standard deviation σ.": printed},
        {"It is σZ + μ.": has_law(shifted_and_scaled, *normal)},
    )


def coordinate(rng: Generator) -> float:
    return 2 * rng.random() - 1


def polar_square() -> Erratum:
    cosine, sine = sp.cos(theta), sp.sin(theta)
    return Erratum(
        {
            "V = 2U − 1 is uniform from 0 to 2.": misses(
                claim_about(coordinate, "uniform(0, 2)"), event=lambda value: [value < 0]
            ),
            "With V₁ = R cos θ and V₂ = R sin θ, as the text later has them, tan θ is V₁/V₂.": (
                differs_at(
                    sp.tan(theta), cosine / sine, [theta > 0, theta < sp.pi / 2], theta=sp.pi / 3
                )
            ),
        },
        {
            "It is uniform from −1 to 1.": has_law(coordinate, "uniform(-1, 2)"),
            "The tangent is V₂/V₁.": equal(sp.tan(theta), sine / cosine, [sp.Ne(cosine, 0)]),
        },
    )


def both_ratios(rng: Generator) -> tuple[float, float]:
    while True:
        v1, v2 = 2 * rng.random() - 1, 2 * rng.random() - 1
        if v1**2 + v2**2 <= 1:
            return v1 / v2, v2 / v1


def cauchy_pair(library: Citable) -> Erratum:
    printed = misses(
        claim_about(both_ratios, "cauchy(), cauchy()"), event=lambda a, b: [a < 0, b > 0]
    )
    product = sp.Mul(V1 / V2, V2 / V1, evaluate=False)
    return Erratum(
        {"For a point of the disc, V₁/V₂ and V₂/V₁ are independent Cauchy values.": printed},
        {
            "Their product is 1, so each settles the other.": equal(
                product, sp.S.One, [sp.Ne(V1, 0), sp.Ne(V2, 0)]
            ),
            "One ratio is Cauchy. Keep one from each point.": cited(library, "cauchy_disc"),
        },
    )


def squared_distance(rng: Generator) -> float:
    u1, u2 = rng.random(), rng.random()
    return (u1 * sin(2 * pi * u2)) ** 2 + (u1 * cos(2 * pi * u2)) ** 2


def point_of_disc(rng: Generator) -> tuple[float, float]:
    u1, u2 = rng.random(), rng.random()
    return sqrt(u1) * sin(2 * pi * u2), sqrt(u1) * cos(2 * pi * u2)


def printed_ratio(rng: Generator) -> float:
    u1, u2 = rng.random(), rng.random()
    theta = 2 * pi * u2
    return u1 * sin(theta) / (u1 * cos(theta))


def _in_the_plane() -> Result:
    here, run = context(), Run(read(point_of_disc), ())
    prover = Prover(run.program)
    measure = prover.start(here, run)
    (piece,) = measure.statement.pieces
    u1, u2 = piece.variables
    lemma = each(unchanged((piece,)), lambda at: change_one(here, at, u1, r, sp.sqrt(u1), None))
    lemma = each(lemma, lambda at: change_one(here, at, u2, theta, 2 * sp.pi * u2, None))
    square = (r * sp.cos(theta)) ** 2 + (r * sp.sin(theta)) ** 2
    in_proportion(here, 1 - square, sp.S.One, 1 - r**2)
    inside = context(r > 0, square < 1)
    remember(increasing(inside, sp.S(2), r, sp.S.One, inside.need(Claim.of(r**2 < 1))))
    lemma = each(lemma, lambda at: to_cartesian(here, prover, at, r, theta, (w, z)))
    theorem = rules.rewrite(measure, lemma)
    return Result(theorem.statement, (), theorem, program=run.program)


def disc_radius() -> Erratum:
    printed = misses(claim_about(squared_distance, "uniform()"), points=[[sp.Rational(1, 16)]])
    return Erratum(
        {
            "With the radius u₁ and the angle 2πu₂, the point is uniform in the disc. Then its "
            "squared distance from the centre is uniform, by the text's Proposition 4.5.": printed
        },
        {
            "The radius is √u₁. Then the density is constant on the disc.": _in_the_plane(),
            "The radius cancels in the ratio, so the printed method does give a Cauchy.": has_law(
                printed_ratio, "cauchy()"
            ),
        },
    )


def twice_the_logs(rng: Generator, m: int) -> float:
    return -2 * sum(log(rng.random()) for _ in range(m))


def chi2_erlang() -> Erratum:
    claimed = claim_about(twice_the_logs, "gamma(1/2, scale=1/m)", "m integer, m >= 1")
    chi2, erlang = (
        each.branches(x)[0].density for each in (law("chi2", n), law("gamma", n / 2, 0, 2))
    )
    return Erratum(
        {
            "For n = 2m, the text's χ² value is Erlang(½, n/2). In the order of its §4.3, that is "
            "the shape ½ and the rate m.": misses(claimed, {"m": 2}, points=[[2]])
        },
        {
            "It is Erlang(n/2, ½), with the shape m and the rate ½.": has_law(
                twice_the_logs, "erlang(m, scale=2)", "m integer, m >= 1"
            ),
            "That density is the χ² one, so the method itself is right.": equal(
                chi2, erlang, [n >= 1, x > 0]
            ),
        },
    )


def rounded_up(rng: Generator, m: int) -> float:
    return rng.standard_normal() ** 2 - 2 * sum(log(rng.random()) for _ in range(m + 1))


def chi2_odd(library: Citable) -> Erratum:
    claimed = claim_about(rounded_up, "chi2(2*m + 1)", "m integer, m >= 0")
    return Erratum(
        {
            "For an odd n, draw n/2 uniforms. Then n/2 is a whole number.": differs_at(
                n / 2, sp.floor(n / 2), "n odd, n >= 1", n=3
            ),
            "Or read that count as rounded up, with n = 2m + 1.": (
                misses(claimed, {"m": 0}, points=[[2]])
            ),
        },
        {
            "Round down: draw (n − 1)/2 uniforms, as the line above implies.": cited(
                library, "chi2_odd"
            )
        },
    )


def branch_on_mu(rng: Generator, mu: float, theta: float) -> float:
    u = rng.random()
    if mu <= 1 / 2:
        return mu + theta * log(2 * u)
    return mu - theta * log(2 * (1 - u))


def laplace_branch(library: Citable) -> Erratum:
    claimed = claim_about(branch_on_mu, "laplace(mu, theta)", "theta > 0")
    return Erratum(
        {
            "The inverse of Laplace's CDF takes its first form if μ ≤ ½, and else its second.": (
                misses(claimed, {"mu": 0, "theta": 1}, event=lambda value: [value > 1])
            )
        },
        {"The test is on u, as in the steps that follow it.": cited(library, "laplace_inversion")},
    )


ENTRIES = (
    erratum("erratum_location_scale", "μZ + σ should be σZ + μ", "C 4.6", location_scale),
    erratum(
        "erratum_polar_square",
        "U(0, 2) should be U(−1, 1), and tan θ is V₂/V₁",
        "C 4.6.3",
        polar_square,
    ),
    erratum(
        "erratum_cauchy_pair",
        "V₁/V₂ and V₂/V₁ are not independent: their product is 1",
        "C 4.7.2, Proposition 4.6",
        cauchy_pair,
    ),
    erratum(
        "erratum_disc_radius",
        "a uniform point of the disc has the radius √u₁; the ratio is Cauchy either way",
        "C 4.7.2",
        disc_radius,
    ),
    erratum(
        "erratum_chi2_erlang",
        "Erlang(½, n/2) should be Erlang(n/2, ½), in the order of §4.3",
        "C 4.9.2",
        chi2_erlang,
    ),
    erratum("erratum_chi2_odd", "n/2 uniforms should be (n − 1)/2", "C 4.9.3", chi2_odd),
    erratum(
        "erratum_laplace_branch",
        "the inverse of Laplace's CDF should test u, and not μ",
        "C 4.12.1",
        laplace_branch,
    ),
)
