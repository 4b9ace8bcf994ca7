"""n independent exponentials from their total and n − 1 uniform cuts."""

from __future__ import annotations

import sympy as sp

from derivations.kernel.algebra.signs import Equal, together, weaken
from derivations.kernel.core.claims import Claim, Rejected
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.programs import list_samplers
from derivations.kernel.sequences import vectors
from derivations.kernel.sequences.determinants import Space, Stretches
from derivations.kernel.sequences.families import Row, i, lift
from derivations.kernel.sequences.lists import Returns, V
from derivations.kernel.sequences.notation import formula
from derivations.kernel.sequences.vectors import Copies, Density, Joint, S
from derivations.prover import indices, oracle
from derivations.prover.measures.citing import Library
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.sequences import accumulated, by_running_sums, shortened
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.verdicts.proving import follows
from derivations.theorems.entry import Entry, in_chapter
from derivations.verifier.declarations import as_declared, letters_of
from derivations.verifier.result import Result
from sampling.algorithms.exponential import exponential_spacings
from sampling.laws import Law, law
from sampling.sampler import Sampler

n = sp.Symbol("n", integer=True)
z = sp.Symbol("z", real=True)
x = sp.IndexedBase("x")


def jacobian() -> Theorem[Stretches]:
    here = indices.context(n >= 1, z > 0)
    cuts = Row.of(sp.S.Zero) + Row(n - 1, V(i)) + Row.of(sp.S.One)
    pieces = Row(n, lift(lambda left, right: z * (right - left), cuts.at(i), cuts.at(i + 1)))
    theorem = by_running_sums(here, Space(V, n - 1, (z,)), shortened(here, pieces))
    start = say(
        "The map cuts a length {0} into {1} pieces. With {2} and {3}, they are",
        z,
        n,
        Equal(formula(V(0)), sp.S.Zero),
        Equal(formula(V(n)), sp.S.One),
        result=Equal(x[i], formula(z * (V(i) - V(i - 1)))),
    )
    return weaken(theorem.told(start, *theorem.steps), here.hypotheses)


def _draws(here: Context, code: Theorem[Returns], claimed: Law, library: Library) -> Theorem[Joint]:
    """The joint density of the total and the sorted cuts."""
    read = code.statement
    if len(read.draws) != 1 or claimed.name != "expon":
        raise Rejected("this proof is for exponentials that are cut from one total")
    general, count = oracle.context(*here.hypotheses), read.values.length
    erlang = law("gamma", count, scale=claimed["scale"])
    total = follows(general, read.draws[0], [erlang], Prover(read.draws[0].program, library))
    cut = follows(general, read.sample, [law("uniform")])
    ordered = vectors.order_statistics(here, cut, read.space.length)
    product = accumulated(here, sp.Mul, ordered.statement.densities)
    theorem = vectors.joint(code, [total], ordered, product)
    at = {event.kind: event for event in read.trace}
    return theorem.told(
        say("Now let {0} be any count. First find the law of the total.", count, at=at["draw"]),
        *total.steps,
        say(
            "The {0} cuts are uniform on the unit cube. Ties have probability 0, and sorting folds "
            "all the orders onto one. So the sorted cuts have a constant density, the number of "
            "orders:",
            read.space.length,
            at=at["sort"],
            result=Equal(sp.factorial(read.space.length), ordered.statement.orders),
        ),
        say(
            "The total {0} and the cuts come from different draws, so they are independent, and "
            "their densities multiply. The factorials cancel, and leave",
            *read.space.others,
            at=at["sort"],
            result=theorem.statement.weight,
        ),
        say(
            "Each index lies within its list. Value {0} of the result is",
            i,
            at=at["return"],
            result=Equal(x[i], formula(shortened(here, read.values).term)),
        ),
    )


def _pieces(here: Context, drawn: Theorem[Joint], claimed: Law) -> Theorem[Density]:
    """The joint density of the pieces."""
    space, values = drawn.statement.space, drawn.statement.values
    count, (total,) = values.length, space.others
    stretch = by_running_sums(here.assuming(*drawn.statement.bounds), space, values)
    inverse = {V: Row(space.length, S(i) / S(count)), total: S(count)}
    sums = accumulated(here, sp.Add, values)
    theorem = vectors.change(here, drawn, stretch, sums, inverse, claimed.support)
    weight = theorem.statement.weight
    return theorem.told(
        *drawn.steps,
        *stretch.steps,
        say(
            "Write {0} for the sum of the first {1} values. Then {2} and {3} undo the map, in both "
            "directions, and the sorted cuts with a positive total match the points whose "
            "coordinates are all positive. Dividing by the determinant gives the density there:",
            formula(S(i)),
            i,
            Equal(total, formula(inverse[total])),
            Equal(formula(V(i)), formula(inverse[V].term)),
            result=formula(neat(oracle.context(*here.hypotheses, S(count) > 0), weight)),
        ),
    )


def for_every_count(sampler: Sampler, library: Library) -> Theorem[Copies]:
    """The declared law, from the sampler's own source with its count left as a symbol."""
    letters = letters_of(sampler)
    here = indices.context(*(Claim.of(h).subs(letters) for h in sampler.hypotheses.relations))
    claimed = sampler.laws[0].subs(letters)
    code = list_samplers.read(here, sampler, list(letters.values()))
    count = code.statement.values.length
    if count != letters[sampler.hypotheses.symbol(sampler.copies or "")]:
        raise Rejected(f"it returns {count} values, and not {sampler.copies}")
    density = _pieces(here, _draws(here, code, claimed, library), claimed)
    product = accumulated(here, sp.Mul, vectors.densities(claimed, count))
    theorem = vectors.recognise(here, density, claimed, product)
    end = say(
        "By induction, that is the product of the density of {0} at each value. So the values are "
        "independent, and each has that law.",
        claimed,
        result=Equal(
            sp.Product(claimed.branches(z)[0].density.subs(z, x[i]), (i, 1, count)),
            formula(product.statement.total),
        ),
    )
    return weaken(theorem.told(*density.steps, end), here.hypotheses)


def spacings(sampler: Sampler, library: Library) -> Result | Theorem:
    # The case of two comes first: it is the easier to follow, and if it fails it has a witness.
    two = as_declared(sampler, library, n=2)
    if not two or two.theorem is None:
        return two
    pair = two.theorem.told(say("Begin with two values."), *two.steps)
    return together({"for two values": pair, "for every count": for_every_count(sampler, library)})


ENTRIES = in_chapter(
    "03_exponential_spacings",
    Entry(
        "spacings_jacobian",
        "cutting a length z into n pieces has the Jacobian determinant zⁿ⁻¹, for every n",
        "A 3",
        jacobian,
    ),
    Entry(
        "exponential_spacings",
        "one Erlang total, cut at n − 1 sorted uniforms, gives n independent exponentials",
        "A 2, 3",
        spacings,
        exponential_spacings,
    ),
)
