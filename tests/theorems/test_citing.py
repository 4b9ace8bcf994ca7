"""A proof that meets a call of a catalogue sampler uses that sampler's theorem, and no other's."""

import inspect
from contextlib import suppress

import pytest
import sympy as sp

from derivations import theorem, verify
from derivations.kernel.core.claims import Rejected
from derivations.kernel.probability.laws import measure_of
from derivations.kernel.probability.subjects import Run
from derivations.prover.deadline import OutOfTime, within
from derivations.prover.measures.citing import cited
from derivations.prover.measures.guide import Prover
from derivations.prover.oracle import context
from derivations.theorems.catalogue import LIBRARY
from derivations.theorems.entry import Entry
from derivations.verifier import verification
from derivations.verifier.result import Result
from sampling.algorithms import exponential as module
from sampling.algorithms.gamma import gamma_fishman
from sampling.algorithms.normal import normal_box_muller

p, x, y = sp.symbols("p x y", real=True)
CALLER = "\ndef halved(rng, r):\n    return exponential(rng, r) + exponential(rng, r)\n"


def cites(result):
    return [step.text.split("`")[1] for step in result.steps if "By the theorem" in step.text]


def caller_beside(tmp_path, source):
    """A file with its own `exponential`, at other line numbers than the catalogue's."""
    path = tmp_path / "copy.py"
    path.write_text(f"from math import log\n{source}{CALLER}", encoding="utf-8")
    return f"{path}:halved"


def test_the_story_names_the_theorem_which_is_proved_once():
    assert cites(theorem("erlang").require()) == ["exponential"]
    assert LIBRARY(module.exponential.program()) is theorem("exponential").theorem


def test_a_prover_cites_only_what_it_is_handed(tmp_path):
    claim = caller_beside(tmp_path, module.exponential.source), "gamma(2, scale=1/r)"
    handed = verification.verify(*claim, where="r > 0", library=LIBRARY)
    assert cites(handed.require()) == ["exponential"]
    assert cites(verification.verify(*claim, where="r > 0").require()) == []


def test_a_copy_is_proved_from_its_own_program(tmp_path):
    caller = caller_beside(tmp_path, module.exponential.source)
    result = verify(caller, "gamma(2, scale=1/r)", where="r > 0")
    assert cites(result.require()) == ["exponential"]


def test_a_changed_function_of_the_same_name_is_not_taken_for_the_original(tmp_path):
    changed = inspect.cleandoc("""
        def exponential(rng, rate=1):
            return -log(rng.random()) * rate
    """)
    caller = caller_beside(tmp_path, f"{changed}\n")
    assert verify(caller, "gamma(2, scale=1/r)", where="r > 0").verdict == "refuted"
    assert cites(verify(caller, "gamma(2, scale=r)", where="r > 0").require()) == []


def test_the_hypotheses_of_the_cited_theorem_must_be_met():
    run = Run(gamma_fishman.program(), (p + 1, sp.S.One))
    assert cited(context(p > 0), Prover(), run, LIBRARY).hypotheses == context(p > 0).assumed
    with pytest.raises(Rejected, match="hypothesis"):
        cited(context(p >= 0), Prover(), run, LIBRARY)


def test_each_value_of_a_law_needs_a_new_variable_of_its_own():
    pair = LIBRARY(normal_box_muller.program())
    (piece,) = measure_of(context(), Prover(), pair, [x, y]).statement.pieces
    assert piece.values == (x, y)
    with pytest.raises(Rejected):
        measure_of(context(), Prover(), pair, [x, x])
    single = theorem("exponential").theorem
    (rate,) = single.statement.subject.arguments
    with pytest.raises(Rejected):
        measure_of(context(rate > 0), Prover(), single, [rate])


def test_a_proof_that_the_callers_deadline_cuts_short_has_no_result_to_keep():
    def swallowing():
        with suppress(OutOfTime):
            while True:
                pass
        return Result(None)

    with pytest.raises(OutOfTime):
        within(0.2, Entry("cut_short", "", "", swallowing).prove)
    assert Entry("failed", "", "", lambda: Result(None)).prove().verdict == "undecided"
