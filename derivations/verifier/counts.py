"""The hypotheses on a parameter that says how many values, or how many tries, there are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from derivations.kernel.core.claims import NONNEGATIVE, Claim
from derivations.kernel.core.theorem import Step
from derivations.prover.narration import say
from derivations.prover.search import QUICK, prove
from derivations.verifier import inputs
from sampling.errors import BadInput
from sampling.formulas import Hypotheses, canonical_name
from sampling.program import nodes, terms

#: No count from here on is looked at, to see whether it gives no values.
MOST_EMPTY = 8


def _with(hypotheses: Hypotheses, relation: sp.Rel) -> Hypotheses:
    return replace(
        hypotheses,
        relations=tuple(dict.fromkeys((*hypotheses.relations, relation))),
        names=hypotheses.names | {x.name for x in relation.free_symbols},
    )


def _can_hold(hypotheses: Hypotheses) -> bool:
    try:
        inputs.context_of(hypotheses)
    except BadInput:
        return False
    return True


def _at_least(hypotheses: Hypotheses, n: sp.Symbol, least: int) -> bool:
    return bool(prove(inputs.context_of(hypotheses), Claim(n - least, NONNEGATIVE), QUICK))


def allows(hypotheses: Hypotheses, values: dict[str, int]) -> bool:
    for name, value in values.items():
        hypotheses = _with(hypotheses, sp.Eq(hypotheses.symbol(name), value, evaluate=False))
    return _can_hold(hypotheses)


def is_needed_whole(program: nodes.Program, name: str) -> bool:
    """Whether the Program tests that this parameter is an integer, as `range` does."""
    x = nodes.Name(name)
    test = terms.apply("ne", x, terms.apply("floor", x))
    return any(isinstance(s, nodes.If) and s.test == test for s in terms.walk(program.body))


def as_count(hypotheses: Hypotheses, name: str) -> Hypotheses:
    """With the parameter a positive integer, unless it is an integer already or cannot be one."""
    if canonical_name(name) in hypotheses.integers:
        return hypotheses
    integers = hypotheses.integers | {canonical_name(name)}
    relations = tuple(inputs.plain(relation, integers) for relation in hypotheses.relations)
    whole = replace(hypotheses, relations=relations, integers=integers)
    n = whole.symbol(name)
    if not _can_hold(positive := _with(whole, sp.Ge(n, 1, evaluate=False))):
        return hypotheses
    return whole if _at_least(whole, n, 1) else positive


def without_empty(
    hypotheses: Hypotheses, name: str, is_empty: Callable[[int], bool]
) -> tuple[Hypotheses, tuple[Step, ...]]:
    """Leave out the least counts if they give no values, since nothing is then claimed."""
    n, empty = hypotheses.symbol(name), []
    if not n.is_integer or not _at_least(hypotheses, n, 0):
        return hypotheses, ()
    for value in range(MOST_EMPTY):
        if _at_least(hypotheses, n, value + 1):
            continue
        if not is_empty(value):
            break
        empty.append(sp.Eq(n, value, evaluate=False))
        hypotheses = _with(hypotheses, sp.Ge(n, value + 1, evaluate=False))
        if not _can_hold(hypotheses):
            raise BadInput(f"with {name} = {value} the sampler returns no values")
    if not empty:
        return hypotheses, ()
    bound = inputs.context_of(Hypotheses(hypotheses.relations[-1:], hypotheses.integers))
    weaker = [
        relation
        for relation in hypotheses.relations[:-1]
        if relation.free_symbols == {n} and prove(bound, Claim.of(relation), QUICK)
    ]
    kept = tuple(relation for relation in hypotheses.relations if relation not in weaker)
    note = say("For {0} it returns no values, so there is nothing to prove.", tuple(empty))
    return replace(hypotheses, relations=kept), (note,)
