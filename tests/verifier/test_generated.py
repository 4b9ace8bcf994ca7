"""No verdict on a generated sampler or its mutant contradicts quadrature or simulation.

For a longer run, set GENERATED_SAMPLERS to the number of seeds.
"""

import os
import random
from collections import Counter

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from derivations import verify
from derivations.verifier import proof_or_witness

from . import grammar
from .grammar import Law, Stage, Undefined, a

SEEDS = range(int(os.environ.get("GENERATED_SAMPLERS", 30)))
#: Most searches end within the short time. The long one is for a slow machine.
SHORT, GENEROUS = 1.5, 120
DRAWS = 4000


def assert_simulation_agrees(stages, law):
    names = {}
    exec(grammar.source(stages), names)
    rng = np.random.default_rng(0)
    try:
        values = np.sort([names["f"](rng) for _ in range(DRAWS)])
    except (OverflowError, ValueError, ZeroDivisionError):
        return  # the exponential of a Cauchy variable leaves the range of floats
    for rank in (DRAWS // 10, DRAWS // 2, DRAWS * 9 // 10):
        below = law.probability(-sp.oo, sp.Rational(values[rank - 1]))
        low, high = stats.beta(rank, DRAWS + 1 - rank).interval(1 - 1e-9)
        assert low < below < high, "the grammar's own law is wrong"


def interval_of(event):
    """The range of an event that is given by linear inequalities, or None."""
    low, high = -sp.oo, sp.oo
    for claim in event:
        (x,) = claim.free_symbols
        slope = claim.expr.diff(x)
        if not slope.is_number or len(claim.signs - {0}) != 1:
            return None
        root = -claim.expr.subs(x, 0) / slope
        if (slope > 0) == (1 in claim.signs):
            low = max(low, root)
        else:
            high = min(high, root)
    return low, high


def quantity(differs, law):
    """What the witness compares, by quadrature. None if its event is not an interval."""
    if differs.points:
        first, *others = (law.density(point) for (point,) in differs.points)
        return first / others[0] if others else first
    ends = interval_of(differs.event)
    return law.probability(*ends) if ends else None


def assert_witness_agrees(result, claimed, actual):
    differs, witness = result.theorem.statement.witness, result.witness
    for law, bounds, shown in (
        (claimed, differs.claimed, witness.claimed),
        (actual, differs.actual, witness.actual),
    ):
        if (number := quantity(differs, law)) is not None:
            assert bounds.low * (1 - 1e-7) - 1e-300 <= number <= bounds.high * (1 + 1e-7) + 1e-300
            if shown[0].isdigit():
                assert float(shown) == pytest.approx(float(number), rel=1e-3, abs=1e-300)


def judged(path, stages, where, claimed, timeout):
    """The verdict on the claim that the stages have this law, once it is checked."""
    path.write_text(grammar.source(stages))
    result = verify(f"{path}:f", **claimed.as_claim(), where=where, timeout=timeout)

    def law_at(value):
        return Law([Stage(kind, c.subs(a, value)) for kind, c in stages])

    if result.verdict == "proved":
        # The range of a parameter is from c to 2c, and is written "c <= a <= 2c".
        for value in where.split(" <= a <= "):
            actual = law_at(sp.Rational(value or 1))
            assert actual.equals(claimed)
            if not result.acceptance.has(sp.Integral):  # SymPy may never finish evaluating one
                acceptance = float(result.acceptance.subs(a, sp.Rational(value or 1)).evalf())
                assert acceptance == pytest.approx(actual.acceptance, rel=1e-6)
    elif result.verdict == "refuted":
        try:
            actual = law_at(result.witness.parameters.get("a", 1))
        except Undefined:
            return result.verdict
        assert not actual.equals(claimed)
        assert_witness_agrees(result, claimed, actual)
    return result.verdict


def trial(seed, folder, timeout):
    """The verdicts on a sampler and on a mutant of it, both claimed to have the sampler's law."""
    chance = random.Random(seed)
    stages, law = grammar.generate(chance)
    assert_simulation_agrees(stages, law)
    for name, (each, where) in {
        "original": (stages, ""),
        "mutant": grammar.mutate(chance, stages),
    }.items():
        try:
            yield name, judged(folder / f"{name}_{seed}.py", each, where, law, timeout)
        except Exception as error:
            error.add_note(f"seed {seed}: {grammar.source(each)}{law.as_claim()} {where}")
            raise


@pytest.mark.slow
def test_verdicts_agree_with_quadrature_and_simulation(tmp_path, monkeypatch):
    monkeypatch.setattr(proof_or_witness, "EVIDENCE_SECONDS", 0)
    decided = {}

    def enough():
        counts = Counter(decided.values())
        return min(counts["proved"] / 0.7, counts["refuted"] / 0.5) >= len(SEEDS)

    for timeout in (SHORT, GENEROUS):
        for seed in SEEDS:
            if timeout == GENEROUS and enough():
                return
            decided.update(
                ((seed, name), verdict)
                for name, verdict in trial(seed, tmp_path, timeout)
                if verdict != "undecided"
            )
    assert enough(), Counter(decided.values())
