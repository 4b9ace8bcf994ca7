"""The laws that are built from normals, or from the direction of a pair of them."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from derivations.kernel.algebra.signs import All, weaken
from derivations.kernel.core.claims import Rejected
from derivations.kernel.core.theorem import Theorem
from derivations.kernel.probability import laws as rules
from derivations.kernel.probability.laws import Follows, law_pieces
from derivations.prover.measures.changes import to_polar
from derivations.prover.measures.citing import Library
from derivations.prover.measures.elimination import eliminate
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.named_quantities import named_draws
from derivations.prover.measures.regions import each
from derivations.prover.oracle import context
from derivations.prover.verdicts.proving import recognised
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.verifier.declarations import as_declared, declared
from derivations.verifier.result import Result
from sampling.algorithms import from_normal
from sampling.laws import Law, law
from sampling.sampler import Sampler

x, z, r, theta, mu, sigma = sp.symbols("x z r theta mu sigma", real=True)


def normal_location_scale() -> Theorem[All]:
    here, prover = context(sigma > 0), Prover()

    def mapped(old: Law, variable: sp.Symbol, value: sp.Expr, new: Law) -> Theorem[Follows]:
        pieces = tuple(replace(p, values=(value,)) for p in law_pieces([old], [variable]))
        return recognised(here, prover, rules.given(here, prover, pieces), [new])

    standard, general = law("norm"), law("norm", mu, sigma)
    return in_parts(
        {
            "If Z is standard normal, then σZ + μ is normal": mapped(
                standard, z, sigma * z + mu, general
            ),
            "Conversely, if X = σZ + μ has that law, then Z is standard normal": mapped(
                general, x, (x - mu) / sigma, standard
            ),
        },
        here.hypotheses,
    )


def through_polar_coordinates(sampler: Sampler, library: Library) -> Result:
    """The search finds a proof too, but a far longer one, for it does not think of the angle."""
    here, run, laws = declared(sampler, {})
    prover = Prover(run.program, library)
    measure = prover.start(here, run)
    if [len(piece.variables) for piece in measure.statement.pieces] != [2]:
        raise Rejected("this proof is for one point of the plane")
    lemma = each(
        named_draws(here, measure.statement.pieces[0], (x,)),
        lambda piece: to_polar(here, piece, (piece.variables[1], piece.variables[0]), r, theta),
    )
    lemma = each(lemma, lambda piece: eliminate(here, piece, r))
    theorem = recognised(here, prover, rules.rewrite(measure, lemma), laws)
    theorem = weaken(rules.with_acceptance(here, theorem, sampler.acceptance), here.hypotheses)
    return Result(
        theorem.statement,
        here.hypotheses,
        theorem,
        program=run.program,
        acceptance=sampler.acceptance,
    )


def _entry(sampler: Sampler, source: str, summary: str) -> Entry:
    return Entry(sampler.name, summary, source, as_declared, sampler)


ENTRIES = in_chapter(
    "11_laws_from_the_normal",
    Entry(
        "normal_location_scale",
        "σZ + μ is normal with mean μ and variance σ² if and only if Z is standard normal",
        "C 4.6",
        normal_location_scale,
    ),
    _entry(from_normal.lognormal, "C 4.8", "the exponential of a normal is lognormal"),
    _entry(
        from_normal.chi2_normals,
        "C 4.9.1",
        "the squares of df independent normals add up to a chi-square, for every df",
    ),
    _entry(from_normal.chi2_even, "C 4.9.2", "a chi-square with even df is an Erlang"),
    _entry(
        from_normal.chi2_odd,
        "C 4.9.3",
        "a chi-square with odd df is a squared normal plus an independent Erlang",
    ),
    _entry(
        from_normal.student_t,
        "C 4.10",
        "Student's t for every real df > 0, from a normal and an independent chi-square",
    ),
    _entry(from_normal.snedecor_f, "C 4.11", "Snedecor's F, from two independent chi-squares"),
    Entry(
        "cauchy_disc",
        "the ratio of the coordinates of a point of the disc is Cauchy",
        "C 4.7.2",
        through_polar_coordinates,
        from_normal.cauchy_disc,
    ),
    _entry(from_normal.cauchy_angle, "C 4.7.2", "the slope of a uniform direction is Cauchy"),
)
