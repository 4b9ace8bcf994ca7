"""Order statistics, changes of n variables and products of densities."""

import pytest
import sympy as sp

import sampling
from derivations.kernel.core.claims import Rejected
from derivations.kernel.probability.subjects import Run
from derivations.kernel.programs import list_samplers
from derivations.kernel.sequences import vectors
from derivations.kernel.sequences.families import Row, When, accumulate, i, lift, put
from derivations.kernel.sequences.lists import V
from derivations.kernel.sequences.vectors import S
from derivations.prover import indices, oracle
from derivations.prover.measures.sequences import accumulated, by_running_sums
from derivations.prover.verdicts.proving import follows
from sampling.laws import law
from sampling.program import read_text

n = sp.Symbol("n", integer=True)
z, lam = sp.symbols("z lam", real=True)
HERE, GENERAL = (module.context(n >= 1, lam > 0) for module in (indices, oracle))
INVERSE = {V: Row(n - 1, S(i) / S(n)), z: S(n)}
POSITIVE = (sp.S.Zero, sp.oo)


class Proof:
    """The steps of the proof for the catalogue's sampler, for a test to spoil one of."""

    def __init__(self):
        self.code = list_samplers.read(HERE, sampling.exponential_spacings, (n, lam))
        read = self.code.statement
        self.space, self.values = read.space, read.values
        self.total = follows(GENERAL, read.draws[0], [law("gamma", n, scale=1 / lam)])
        self.cut = follows(GENERAL, read.sample, [law("uniform")])
        self.drawn = self.joint([self.total], self.cut, n - 1)
        self.stretch = by_running_sums(indices.context(n >= 1, z > 0), self.space, self.values)
        self.sums = accumulated(HERE, sp.Add, self.values)
        self.density = self.change()

    def joint(self, draws, cut, count):
        ordered = vectors.order_statistics(HERE, cut, count)
        product = accumulated(HERE, sp.Mul, ordered.statement.densities)
        return vectors.joint(self.code, draws, ordered, product)

    def change(self, inverse=INVERSE, ends=POSITIVE, here=HERE, stretch=None, sums=None):
        stretch, sums = stretch or self.stretch, sums or self.sums
        return vectors.change(here, self.drawn, stretch, sums, inverse, ends)

    def recognise(self, claimed, multiplied=None):
        product = accumulated(HERE, sp.Mul, vectors.densities(multiplied or claimed, n))
        return vectors.recognise(HERE, self.density, claimed, product)


@pytest.fixture(scope="module")
def proof():
    return Proof()


def drawn_from(method, name):
    program = read_text(f"def draw(rng):\n    return rng.{method}()", "draw")
    return follows(oracle.context(), Run(program, ()), [law(name)])


@pytest.mark.parametrize(
    ("method", "name", "count"),
    [("random", "uniform", m) for m in (1, 2, 3, 4)]
    + [("standard_exponential", "expon", m) for m in (1, 2, 3)],
)
def test_the_density_of_a_sorted_sample_integrates_to_one(method, name, count):
    found = vectors.order_statistics(HERE, drawn_from(method, name), n - 1).statement
    v, at = sp.symbols(f"v0:{count + 1}", positive=True), {n: sp.S(count + 1)}
    high = law(name).support[1]
    chain = [0, *v[1:], *([] if high == sp.oo else [high])]

    def listed(row):
        terms = (put(row.at(sp.S(k + 1)), at) for k in range(row.length.subs(at)))
        return [term.replace(V, lambda k: v[k]) for term in terms]

    assert listed(found.gaps) == [chain[k + 1] - chain[k] for k in range(len(chain) - 1)]
    density = found.orders.subs(at) * sp.Mul(*listed(found.densities))
    assert sp.integrate(density, *[(v[k], chain[k - 1], high) for k in range(count, 0, -1)]) == 1


def test_a_sample_cannot_have_a_negative_size(proof):
    with pytest.raises(Rejected):
        vectors.order_statistics(HERE, proof.cut, n - 2)


def test_discrete_draws_can_tie():
    program = read_text("def coin(rng):\n    return 1 if rng.random() < 0.5 else 0", "coin")
    coin = follows(oracle.context(), Run(program, ()), [law("bernoulli", sp.S.Half)])
    with pytest.raises(Rejected):
        vectors.order_statistics(HERE, coin, n)


def test_the_lemmas_must_be_about_the_draws_of_the_source(proof):
    other = drawn_from("random", "uniform")
    for attempt in [
        ([proof.total], proof.cut, n),  # n! in the place of (n − 1)!
        ([proof.total], other, n - 1),
        ([proof.cut], proof.cut, n - 1),
        ([], proof.cut, n - 1),
    ]:
        with pytest.raises(Rejected, match="not about the draws"):
            proof.joint(*attempt)


def test_the_product_must_be_of_the_sample_s_densities(proof):
    ordered = vectors.order_statistics(HERE, proof.cut, n - 1)
    with pytest.raises(Rejected):
        vectors.joint(
            proof.code, [proof.total], ordered, accumulated(HERE, sp.Mul, Row(n - 1, lam))
        )


@pytest.mark.parametrize(
    "wrong",
    [
        {z: 2 * S(n)},
        {z: S(n - 1)},
        {z: S(n + 1)},
        {z: z},
        {V: Row(n - 1, S(i))},
        {V: Row(n - 1, S(i + 1) / S(n))},
        {V: Row(n - 1, S(i) / z)},
        {V: Row(n - 1, V(i))},
        {V: Row(n - 2, S(i) / S(n))},
        {V: Row(n - 1, When(i > 20, S(i - 1), S(i) / S(n)))},
        {V: Row(n - 1, When(sp.Eq(n, 2), 1 - S(i) / S(n), S(i) / S(n)))},
        {lam: sp.S.One},
    ],
)
def test_a_wrong_inverse_is_rejected(proof, wrong):
    with pytest.raises(Rejected):
        proof.change(INVERSE | wrong)


@pytest.mark.parametrize(
    "ends", [(-sp.oo, sp.oo), (-1, sp.oo), (sp.Rational(1, 1000), sp.oo), (0, 1000), (0, 2 * z)]
)
def test_a_wrong_region_is_rejected(proof, ends):
    with pytest.raises(Rejected):
        proof.change(ends=tuple(map(sp.S, ends)))


def test_a_hypothesis_cannot_stand_in_for_the_region(proof):
    with pytest.raises(Rejected):
        proof.change(ends=(sp.S.Zero, sp.S.One), here=indices.context(n >= 1, lam > 0, z < 1))
    narrow = by_running_sums(indices.context(n >= 1, z > 5), proof.space, proof.values)
    assert not narrow.hypotheses <= proof.stretch.hypotheses
    with pytest.raises(Rejected, match="bound variable"):
        proof.change(stretch=narrow)


def test_a_hypothesis_cannot_restrict_the_sequence(proof):
    odd = When(i < n, z * V(i), z + sp.log(V(1) ** 2) - 2 * sp.log(V(1)))
    sums = accumulate(indices.context(n >= 1, V(1) > 0), sp.Add, proof.values, odd, z)
    with pytest.raises(Rejected):
        proof.change(sums=sums)


def test_the_determinant_and_the_sums_must_be_of_the_same_map(proof):
    doubled = Row(n, lift(lambda value: 2 * value, proof.values.term))
    stretch = by_running_sums(indices.context(n >= 1, z > 0), proof.space, doubled)
    with pytest.raises(Rejected, match="another map"):
        proof.change(stretch=stretch)
    with pytest.raises(Rejected, match="something other"):
        proof.change(sums=accumulated(HERE, sp.Add, doubled))


def test_only_the_right_law_is_recognised(proof):
    right = law("expon", scale=1 / lam)
    assert proof.recognise(right).hypotheses == HERE.assumed
    for scale in (lam, 1, sp.Rational(1000001, 1000000) / lam, 1 / (n * lam)):
        with pytest.raises(Rejected):
            proof.recognise(law("expon", scale=scale))
        with pytest.raises(Rejected):
            proof.recognise(law("expon", scale=scale), multiplied=right)
    with pytest.raises(Rejected, match="support"):
        proof.recognise(law("expon", loc=1, scale=1 / lam), multiplied=right)
