"""The two approximate samplers: the laws that they do follow, and their errors."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from derivations.kernel.algebra.signs import Equal, instantiate
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.analysis.integration import integral_as, total_of_law
from derivations.kernel.core.claims import NONNEGATIVE, Rejected
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability import distances, moments
from derivations.kernel.probability import laws as rules
from derivations.kernel.probability.distances import Cumulative, Distance
from derivations.kernel.probability.guide import reverse
from derivations.kernel.probability.laws import Follows, Weighs
from derivations.kernel.probability.measures import Piece, join, restate, then
from derivations.kernel.probability.moments import Moments
from derivations.kernel.probability.subjects import Run, Sums
from derivations.kernel.programs import sums
from derivations.kernel.programs.evaluation import NeedsCases
from derivations.prover.measures.citing import Library
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.integrals import antiderivative, integrate
from derivations.prover.measures.masses import total_weight
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.oracle import context
from derivations.prover.signs.limits import limit
from derivations.prover.verdicts.proving import follows
from derivations.theorems.entry import Entry, in_chapter
from derivations.theorems.parts import in_parts
from derivations.verifier.declarations import as_declared, declared, letters_of
from derivations.verifier.result import Result
from sampling.algorithms.approximate import gamma_erlang_mixture, normal_clt
from sampling.laws import Law, law
from sampling.sampler import Sampler

x, s, z, p, lam = sp.symbols("x s z p lam", real=True)
k, n = sp.symbols("k n", integer=True)
TOLERANCE = sp.Rational(1, 10**10)


def _primitive(inside: Context, density: sp.Expr) -> sp.Expr:
    with suppress(Rejected):
        return neat(inside, antiderivative(inside, density, x))
    # With x = z², a gamma density whose shape is half an integer becomes a Gaussian one.
    positive = context(z > 0)
    in_z = neat(positive, 2 * z * density.xreplace({x: z**2}))
    return antiderivative(positive, in_z, z).xreplace({z: sp.sqrt(x)})


def _cdf(stated: Law) -> Theorem[Cumulative]:
    here, branches = context(), stated.branches(x)
    first = Interval(x, *branches[0][:2])
    if (known := stated.cdf(x)) is not None:
        formulas = [formula for formula, _ in known.args] if branches[1:] else [known]
    else:
        primitive = _primitive(first.within(here), branches[0].density)
        formulas = [primitive - limit(here, primitive, first, 1).statement.value]
    return distances.cumulative(here, stated, x, formulas, limit(here, formulas[0], first, 1))


def cdf_distance(first: Law, second: Law) -> Theorem[Distance]:
    """The greatest gap between the CDFs of two laws that have numbers for their arguments."""
    curves = _cdf(first), _cdf(second)
    theorem = distances.distance(*curves, TOLERANCE)
    steps = [
        say(
            "The CDF of {0} is this function, which starts from 0 and has the right derivative:",
            found.law,
            result=found.formulas[0],
        )
        if len(found.formulas) == 1
        else say(
            f"The CDF of {{0}} is made of {len(found.formulas)} formulas. Each has the right "
            "derivative, the first starts from 0, and neighbours meet.",
            found.law,
        )
        for found in (curve.statement for curve in curves)
    ]
    end = say(
        "Cut the line into cells. In each, interval arithmetic and the mean value theorem bound "
        "the gap from above. Its value near {0} bounds the greatest gap from below.",
        sp.Eq(
            abs(x) if first.support[0] == -first.support[1] else x,
            abs(theorem.statement.at.evalf(4)),
        ),
    )
    return theorem.told(*steps, end)


def _mass(here: Context, piece: Piece) -> Theorem[Weighs]:
    """The mass of a piece. The two parts of a mixture are integrated one by one."""
    mixed = next((f for f in sp.Mul.make_args(piece.weight) if f.is_Add and f.has(x)), None)
    if mixed is None:
        return total_weight(here, piece)
    prover, rest = Prover(), piece.weight / mixed
    joined = join(here, *(replace(piece, weight=rest * part) for part in mixed.as_independent(x)))
    apart = reverse(here, prover, then(joined, restate(here, joined.statement.after[0], piece)))
    total = then(apart, prover.total(here, apart.statement.after))
    theorem = rules.weighs(rules.given(here, prover, (piece,)), total)
    return rules.weighs_as(here, theorem, neat(here, theorem.statement.mass))


def moments_of(here: Context, stated: Law, orders: int = 2) -> Theorem[Moments]:
    """The moments of a law on the positive numbers."""
    raw = [_mass(here, *moments.weighted(stated, x, j + 1)) for j in range(orders)]
    powers = (sp.Function("E")(sp.Symbol("X") ** (j + 1)) for j in range(orders))
    values = tuple(Equal(a, b.statement.mass) for a, b in zip(powers, raw, strict=True))
    step = say("Integrate the powers of {0} against the density of {1}:", x, stated, result=values)
    return moments.moments(here, stated, x, raw).told(step)


def _target(sampler: Sampler) -> Law:
    if sampler.target is None:
        raise Rejected("the sampler does not say which law it approximates")
    return sampler.target.subs(letters_of(sampler))


def erlang_mixture(sampler: Sampler, library: Library) -> Result | Theorem[Any]:
    exact = as_declared(sampler, library)
    if not exact or exact.theorem is None:
        return exact
    here, (mixture,), target = context(*exact.hypotheses), exact.laws, _target(sampler)
    wanted = moments_of(here, target)
    mean, variance = (neat(here, v) for v in (wanted.statement.mean, wanted.statement.variance))
    wanted = moments.moments_as(here, wanted, mean=mean, variance=variance)
    excess = mixture["r"] * (1 - mixture["r"]) / lam**2
    found = moments.moments_as(
        here, moments_of(here, mixture), mean=mean, variance=variance + excess
    )
    at = {p: sp.Rational(3, 2), lam: sp.S.One}
    return in_parts(
        {
            "Its exact law is a mixture of two Erlangs": exact.theorem,
            "Its target is the gamma": wanted,
            "The mixture has the same mean, and unless p is whole, a larger variance": found,
            "At p = 1.5 it misses the target by this much": cdf_distance(
                mixture.subs(at), target.subs(at)
            ),
        },
        here.hypotheses,
    )


def _as_sum(here: Context, run: Run, claimed: Law) -> Theorem[Sums]:
    """The call as a sum of uniforms, shifted and scaled as the claimed law is."""
    one_round, term = sums.stages(run, s)[1], law("uniform")
    wanted = Sums(run, n, term, claimed["loc"], claimed["scale"])
    try:
        lemma = follows(here, one_round, [law("uniform", loc=s)])
        theorem = sums.independent_sum(here, Prover(), wanted, s, lemma)
    except NeedsCases as needed:
        raise Rejected("the code depends on whether", needed.claim) from None
    return theorem.told(
        say(
            "Whatever the total {0} is before a round of the loop, after it the total has the law "
            "{1}. So the terms are independent, and {2}.",
            s,
            *lemma.statement.laws,
            theorem.statement,
        )
    )


def _irwin_hall(here: Context, total: Theorem[Sums], claimed: Law) -> Theorem[Follows]:
    there = here.assuming(*context(s > 0).hypotheses)
    of_term = integrate(there, sp.exp(-s * z), Interval(z, 0, 1))
    of_term = integral_as(there, of_term, neat(there, of_term.statement.value))

    c, g, end = sums.delayed_terms(claimed, z, k)
    each = there.assuming(*Interval(k, 0, end).claims(NONNEGATIVE))
    value = sp.gamma(n) * sp.exp(-s * k) / s**n
    delayed = total_of_law(each, sp.exp(-s * z) * g, z, law("gamma", n, k, 1 / s), value)
    added = sums.binomial_theorem(there, c * value, k, end, -sp.exp(-s) / s, 1 / s)

    theorem = sums.by_transform(here, total, claimed, s, of_term, delayed, added)
    density = sp.Sum((-1) ** k * sp.binomial(n, k) * g / sp.gamma(n), (k, 0, sp.floor(z)))
    return theorem.told(
        *total.steps,
        say(
            "For {0}, one term has this Laplace transform, and the sum has its power {1}:",
            s > 0,
            n,
            result=of_term.statement,
        ),
        say("On {0}, Irwin and Hall's density is", Interval(z, 0, end), result=density),
        say(
            "Its term {0} starts at {1}. Continued to ∞, that term gives a gamma integral:",
            k,
            sp.Eq(z, k),
            result=delayed.statement,
        ),
        say(
            "By the binomial theorem the transforms of all the terms add up to {0}. That is the "
            "transform of the sum, so the sum has this density.",
            of_term.statement.value**n,
        ),
    )


def _standardised(here: Context, total: Theorem[Sums]) -> Theorem[Moments]:
    term = moments_of(context(), total.statement.term, 4)
    theorem = moments.moments_of_sum(total, term)
    found = theorem.statement
    forms = {name: neat(here, getattr(found, name)) for name in ("low", "high", "mean", "variance")}
    end = say("So {0}. The cumulants of the sum are {1} times a term's.", term.statement, n)
    return moments.moments_as(here, theorem, **forms).told(*term.steps, end)


def central_limit(sampler: Sampler) -> Theorem[Any]:
    here, run, (claimed,) = declared(sampler, {})
    total = _as_sum(here, run, claimed)
    exact, shape, twelve = (
        _irwin_hall(here, total, claimed),
        _standardised(here, total),
        {n: sp.S(12)},
    )
    return in_parts(
        {
            "Its exact law is Irwin and Hall's": exact,
            "It has the mean and the variance of a standard normal, but not its tails": shape,
            "The usual choice is n = 12": instantiate(context(), shape, twelve).told(
                say("Put {0}.", sp.Eq(n, 12))
            ),
            "At n = 12 it misses the target by this much": cdf_distance(
                claimed.subs(twelve), _target(sampler)
            ),
        },
        here.hypotheses,
    )


ENTRIES = in_chapter(
    "12_approximations",
    Entry(
        "gamma_erlang_mixture",
        "only roughly a gamma: the mean is exact, and the variance is r(1 − r)/λ² too large",
        "C 4.4.1",
        erlang_mixture,
        gamma_erlang_mixture,
    ),
    Entry(
        "normal_clt",
        "only roughly a normal: Irwin and Hall's law, with kurtosis 3 − 6/(5n)",
        "C 4.6.1",
        central_limit,
        normal_clt,
    ),
)
