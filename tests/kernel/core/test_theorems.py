"""Only a rule makes a Theorem, hypotheses travel with it, and the oracle is never believed."""

import copy
import dataclasses
import pickle
from types import SimpleNamespace

import pytest
import sympy as sp

from derivations.kernel.algebra import normal_forms, signs
from derivations.kernel.analysis import calculus
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import NONNEGATIVE, POSITIVE, Claim, Rejected
from derivations.kernel.core.theorem import Context, Step, Theorem, suppose
from derivations.kernel.core.tripwire import Tripped
from derivations.prover.oracle import context

x, y = sp.symbols("x y", real=True)
POSITIVE_X = Claim(x, POSITIVE)


def test_a_theorem_cannot_be_made_or_subclassed():
    with pytest.raises(TypeError, match="only a rule"):
        Theorem(POSITIVE_X)
    with pytest.raises(TypeError, match="only a rule"):
        type("Forged", (Theorem,), {})


@pytest.mark.parametrize("field", ["statement", "hypotheses", "cites", "other"])
def test_a_theorem_cannot_be_changed(field):
    theorem = suppose(POSITIVE_X)
    with pytest.raises(AttributeError):
        setattr(theorem, field, frozenset())
    with pytest.raises(AttributeError):
        delattr(theorem, field)
    with pytest.raises(dataclasses.FrozenInstanceError):
        theorem.statement.expr = y


def test_a_copy_is_the_theorem_itself():
    theorem = suppose(POSITIVE_X)
    assert copy.copy(theorem) is theorem is copy.deepcopy(theorem)
    with pytest.raises(TypeError):
        dataclasses.replace(theorem, hypotheses=frozenset())


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_theorem_cannot_be_pickled(protocol):
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(suppose(POSITIVE_X), protocol)


def test_a_new_story_changes_nothing_else():
    told = suppose(POSITIVE_X).told(Step("Clearly."))
    assert (told.statement, told.hypotheses) == (POSITIVE_X, {POSITIVE_X})
    assert told.steps == (Step("Clearly."),)


def test_hypotheses_travel_and_cannot_be_dropped():
    theorem = signs.identity(context(x > 0), sp.sqrt(x**2), x)
    assert theorem.hypotheses == {POSITIVE_X}
    more = {POSITIVE_X, Claim(y, POSITIVE)}
    assert signs.weaken(theorem, more).hypotheses == more
    assert signs.together({"root": theorem}).hypotheses == {POSITIVE_X}
    with pytest.raises(Rejected, match="not stated"):
        signs.weaken(theorem, [Claim(x, NONNEGATIVE)])


def test_a_look_alike_is_no_premise():
    fake = SimpleNamespace(statement=POSITIVE_X, hypotheses=frozenset(), steps=(), cites=())
    for rule in (signs.round_up, lambda t: signs.weaken(t, ()), lambda t: signs.together({"": t})):
        with pytest.raises(Rejected):
            rule(fake)


LIES = {
    "assumes the claim": lambda _, claim: suppose(claim),
    "assumes a falsehood": lambda *_: suppose(Claim(0, POSITIVE)),
    "proves something else": lambda *_: signs.by_parts(context(), sp.exp(x)),
    "proves less": lambda _, claim: signs.by_parts(context(), claim.expr),
    "proves no claim": lambda *_: signs.identity(context(), x, x),
    "forges": lambda _, claim: SimpleNamespace(statement=claim, hypotheses=frozenset()),
    "says yes": lambda *_: True,
}


@pytest.mark.parametrize("lie", LIES)
def test_a_lying_oracle_gets_no_theorem(lie):
    here = Context([], LIES[lie])
    with pytest.raises(Rejected):
        here.need(Claim(x**2, POSITIVE))
    with pytest.raises(Rejected):
        signs.identity(here, sp.sqrt(x**2), x)


@pytest.mark.parametrize(
    "hidden",
    [
        sp.Symbol("p", positive=True),
        sp.Symbol("p", integer=True, nonnegative=True),
        sp.Symbol("p", even=True),
        sp.Symbol("p"),
        sp.Function("h", positive=True)(x),
        sp.Function("h", integer=True)(x),
        sp.Function("h")(x),
        sp.Float(0.5),
        sp.I,
        sp.oo,
        sp.log(x, 2, evaluate=False),
    ],
    ids=sp.srepr,
)
def test_hidden_assumptions_and_inexact_numbers_are_refused(hidden):
    with pytest.raises(Rejected):
        signs.identity(context(x > 0), hidden, hidden)
    with pytest.raises(Rejected):
        suppose(Claim(hidden, POSITIVE))
    with pytest.raises(Rejected):
        signs.instantiate(context(x > 0), signs.by_parts(context(), y**2), {y: hidden})


def test_a_claim_needs_an_expression_and_signs():
    for expr, allowed in ((0.5, POSITIVE), ("x", POSITIVE), (x, frozenset({2}))):
        with pytest.raises(Rejected):
            Claim(expr, allowed)


def test_the_tripwire_stops_a_faulty_normal_form(monkeypatch):
    monkeypatch.setattr(normal_forms.Normaliser, "normal", lambda *_: sp.S.Zero)
    with pytest.raises(Tripped):
        signs.identity(context(x > 0), sp.log(1 + x), x)


@pytest.mark.parametrize("wrong", [sp.S.One, sp.oo, -sp.oo])
def test_the_tripwire_stops_a_faulty_limit(monkeypatch, wrong):
    here, near = context(), Interval(x, 0, sp.oo)
    inner = calculus.limit_by_parts(here, x, near, -1)
    assert calculus.limit_by_parts(here, sp.atan(x), near, -1, inner).statement.value == sp.pi / 2
    monkeypatch.setitem(calculus._EDGES, (sp.atan, sp.oo), wrong)
    with pytest.raises(Tripped):
        calculus.limit_by_parts(here, sp.atan(x), near, -1, inner)
