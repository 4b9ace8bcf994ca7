"""Rejection methods for the gamma law: Ahrens and Dieter's below shape 1, Fishman's above."""

from __future__ import annotations

import sympy as sp
from numpy.random import Generator
from sympy import E, exp, oo

from derivations.kernel.algebra.signs import All, equivalent, identity
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.analysis.integration import integral_as
from derivations.kernel.core.claims import Claim
from derivations.kernel.core.theorem import Theorem
from derivations.prover.extrema import supremum
from derivations.prover.measures.integrals import integrate
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.verifier.declarations import as_declared
from derivations.verifier.result import Result
from derivations.verifier.verification import verify
from sampling.algorithms.gamma import gamma_ahrens_dieter, gamma_fishman
from sampling.laws import law

x, p, e1, e2 = sp.symbols("x p e1 e2", real=True)


def ahrens_dieter_bound() -> Theorem[All]:
    here = context(p > 0, p < 1)
    ((_, _, density),) = law("gamma", p).branches(x)
    head, tail = Interval(x, 0, 1), Interval(x, 1, oo)
    envelope = {head: E / (p + E) * p * x ** (p - 1), tail: p / (p + E) * exp(1 - x)}

    masses = []
    for part, g in envelope.items():
        found = integrate(here, g, part)
        masses.append(integral_as(here, found, neat(here, found.statement.value)))
    is_density = identity(here, sp.Add(*(mass.statement.value for mass in masses)), sp.S.One)

    ratio = {part: neat(part.within(here), density / g) for part, g in envelope.items()}
    near = supremum(here, ratio[head], head)
    far = supremum(here, ratio[tail], tail, written=near.statement.value)
    return in_parts(
        {
            "The envelope g has this mass on its first piece": masses[0],
            "It has this mass on its second piece": masses[1],
            "So g is a density": is_density.told(say("The two numerators add up to {0}.", p + E)),
            "For the gamma density f, the least bound M on f/g on the first piece is": near,
            "The least bound on the second piece is the same M": far,
        },
        here.hypotheses,
    )


def branch_and_uniform(rng: Generator, p: float) -> tuple[int, float]:
    u = rng.random()
    if u <= p:
        return 1, u / p
    return 0, (1 - u) / (1 - p)


def uniform_reuse() -> Result:
    return verify(branch_and_uniform, "bernoulli(p), uniform()", where="0 < p < 1")


def fishman_condition() -> Theorem[All]:
    here = context(p > 1)
    g = (x / p) ** (p - 1) * exp(-(p - 1) * (x / p - 1))
    bounded = supremum(here, g, Interval(x, 0, oo))

    # The proposal is p e1, and the uniform is exp(−e2), for standard exponentials e1 and e2.
    chance = g.xreplace({x: p * e1})
    test = Claim.of(chance >= exp(-e2))
    solved = Claim.of(e2 >= sp.factor(-sp.expand_log(sp.log(chance), force=True)))
    in_exponentials = equivalent(here, test, solved, Claim.of(e1 > 0)).told(
        say(
            "Put {0} and {1} in the test, and take logarithms:",
            sp.Eq(x, p * e1),
            sp.Eq(sp.Symbol("U"), exp(-e2)),
            result=solved,
        )
    )
    return in_parts(
        {
            "The acceptance function g reaches 1, and never exceeds it": bounded,
            "The test g ≥ U is a comparison of two exponentials": in_exponentials,
        },
        here.hypotheses,
    )


ENTRIES = in_chapter(
    "07_ahrens_dieter",
    Entry(
        "ahrens_dieter_bound",
        "the least bound M for Ahrens and Dieter's envelope",
        "C 4.4.2",
        ahrens_dieter_bound,
    ),
    Entry(
        "uniform_reuse",
        "one uniform gives a branch and a fresh, independent uniform",
        "C 4.4.2",
        uniform_reuse,
    ),
    Entry(
        "gamma_ahrens_dieter",
        "gamma for 0 < shape < 1, with acceptance 1/M",
        "C 4.4.2",
        as_declared,
        gamma_ahrens_dieter,
    ),
) + in_chapter(
    "08_fishman",
    Entry(
        "fishman_condition",
        "Fishman's g is at most 1, and g ≥ U is a test on two exponentials",
        "C 4.4.3",
        fishman_condition,
    ),
    Entry(
        "gamma_fishman",
        "gamma for shape > 1, by rejection from an exponential",
        "C 4.4.3",
        as_declared,
        gamma_fishman,
    ),
)
