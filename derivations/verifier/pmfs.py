"""Reading a claimed pmf, and refusing one that is no law."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from itertools import islice
from typing import Any

import sympy as sp

from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.theorem import Context
from derivations.prover.examples import examples
from derivations.prover.measures.analytic_intervals import moderate_examples
from derivations.prover.verdicts.divergence import sum_diverges
from derivations.verifier import inputs
from sampling.errors import BadInput
from sampling.formulas import Hypotheses, parse_formula, substitute
from sampling.formulas.arithmetic import TooLarge
from sampling.formulas.reading import parse_range
from sampling.laws import Law, from_mass

K = sp.Symbol("k", integer=True)
#: How many terms from each end are looked at.
TERMS = 32


def pmf_of(pmf: Any, support: Any, hypotheses: Hypotheses, parameters: Collection[str]) -> Law:
    if support is None:
        raise BadInput('a pmf needs its support: the first and the last value, such as "0, oo"')
    if "k" in parameters:
        raise BadInput("a pmf is written in k, so the sampler cannot have a parameter called k")
    known = replace(hypotheses, integers=hypotheses.integers | {"k"})
    mass = (
        parse_formula(pmf, known, {*parameters, "k"})
        if isinstance(pmf, str)
        else inputs.plain(pmf, known.integers)
    )
    ends = (
        parse_range(support, known, parameters)
        if isinstance(support, str)
        else [inputs.plain(end, known.integers) for end in support]
    )
    if len(ends) != 2:
        raise BadInput(f"a support has two ends, not {len(ends)}")
    return from_mass(inputs.elementary(mass), K, *ends)


def require_sums(here: Context, laws: Collection[Law]) -> None:
    """Look for allowed parameters at which a pmf is undefined, negative, 0 or not summable."""
    for pmf in (law for law in laws if law.discrete and not law.normalised):
        symbols = sorted(here.free_symbols | pmf.free_symbols, key=str)
        tried = [*moderate_examples(here, symbols, 6), *islice(examples(here, symbols), 6)]
        for values in {tuple(each.items()): each for each in tried}.values():
            try:
                fault = _fault(pmf.subs(values))
            except TooLarge:
                continue
            if fault:
                place = ", ".join(f"{x} = {value}" for x, value in values.items())
                allowed = f", for {place}, which the hypotheses allow" * bool(values)
                raise BadInput(f"the pmf {pmf['density']} {fault}{allowed}")


def _fault(pmf: Law) -> str | None:
    mass, k, (low, high) = pmf["density"], pmf.variable, pmf.support
    start = low if low.is_finite else high - TERMS if high.is_finite else sp.S(-TERMS // 2)
    terms = []
    for point in (start + j for j in range(TERMS + 1) if start + j <= high):
        try:
            terms.append(substitute(mass, {k: point}))
        except TooLarge:
            return None
        except BadInput:
            return f"is undefined at {k} = {point}"
        if terms[-1].is_negative:
            return f"is negative at {k} = {point}"
    vanishes = any(factor.as_base_exp()[0] == 0 for factor in sp.Mul.make_args(mass))
    if (vanishes or len(terms) == high - low + 1) and all(term == 0 for term in terms):
        return "is zero all over its support"
    return "has no finite sum" if sum_diverges(mass, Interval(k, low, high)) else None
