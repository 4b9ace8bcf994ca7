"""The theorems on undefined functions say what they should, and need each of their hypotheses."""

import pytest
import sympy as sp

import derivations
from derivations.kernel.analysis.function_properties import IsDensity
from derivations.kernel.analysis.quantifiers import ForAll, instance
from derivations.kernel.core.claims import Claim, Rejected
from derivations.kernel.core.theorem import suppose
from derivations.kernel.probability.laws import REJECTION
from derivations.prover.known_facts import knowing
from derivations.prover.measures.piece_moves import of_density
from derivations.prover.oracle import context
from derivations.theorems.topics import rejection
from derivations.theorems.topics.rejection import LINE, M, f, g, n, x

F, lam = sp.Function("F", real=True), sp.Function("lam", real=True)
j, z = sp.Symbol("j", integer=True), sp.Symbol("z", real=True)


def parts(name):
    """Each part's statement, without the conditions that it carries."""
    found = [part for _, part in derivations.theorem(name).require().claim.parts]
    return [getattr(part, "statement", part) for part in found]


def test_inversion_gives_f():
    assert parts("inversion")[-1].value == F(x)


def test_composition_gives_the_weighted_sums():
    chance, mixed = parts("composition")
    assert chance.value == sp.Sum(lam(j) * F(j, x), (j, 1, sp.oo))
    assert mixed.density == sp.Sum(lam(j) * f(j, x), (j, 1, sp.oo))


def test_convolution_gives_the_integral():
    assert parts("convolution")[0].density == sp.Integral(f(x) * g(z - x), (x, -sp.oo, sp.oo))


def test_rejection_is_summed_over_the_passes_and_not_cited():
    accepted, value, joint, count, mean, in_box, from_box = parts("rejection")
    assert accepted.value == in_box.value == 1 / M
    assert value.density == from_box.density == f(x)
    assert joint.density == (1 - 1 / M) ** (n - 1) * f(x) / M
    assert (count.laws[0].name, count.laws[0]["p"], mean.value) == ("geom", 1 / M, M)
    assert REJECTION not in derivations.theorem("rejection").cites


@pytest.mark.parametrize("slack", [1, sp.Rational(101, 100)])
def test_rejection_needs_the_envelope_to_lie_above(slack):
    densities = IsDensity(f(x), LINE), IsDensity(g(x), LINE)
    bound = ForAll((x,), (), Claim.of(f(x) <= slack * M * g(x)))
    here = context(*densities, M > 0, bound)
    (f_sign, target), (g_sign, proposal) = (of_density(here, suppose(h)) for h in densities)
    known = knowing(here, f_sign, g_sign, instance(here, suppose(bound), {}))
    loop = rejection._Loop(known, target, proposal)
    if slack == 1:
        assert loop.accepted.statement.value == 1 / M
    else:
        with pytest.raises(Rejected):
            _ = loop.accepted
