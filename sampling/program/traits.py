"""What Python knows about a number and the Program does not: its type, and where it came from.

`range(n / 2)` is a TypeError and NumPy's `True + True` is True, so the reader must know types in
order to refuse these. A set of traits holds the words below and the names of parameters.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from weakref import WeakValueDictionary

from sampling.program.nodes import Apply, Choose, Constant, Expression, Name
from sampling.program.terms import COMPARISONS, parts

Traits = frozenset[str]

FLOAT, INTEGER, TRUTH, NUMPY = "%float", "%integer", "%truth", "%numpy"
#: The result of a function that can reach its end, and so give None.
OPTIONAL = "%optional"
RANDOM, INDEX = "%random", "%index"
TYPES = frozenset([FLOAT, TRUTH, NUMPY, OPTIONAL])

_KEEP_INTEGERS = frozenset(["add", "sub", "mul", "floordiv", "mod", "pow", "neg", "abs", "sign"])
_ROUNDINGS = frozenset(["floor", "ceil", "trunc", "round"])

# By identity, since the nodes for 3 and 3.0 are equal.
_MARKED: dict[str, WeakValueDictionary[int, Expression]] = {
    trait: WeakValueDictionary() for trait in (FLOAT, INTEGER, TRUTH, NUMPY)
}


def marked(term: Expression, *traits: str) -> Expression:
    """A copy of the term, to which Python gives this type."""
    copy = replace(term)
    for trait in _MARKED.keys() & traits:
        _MARKED[trait][id(copy)] = copy
    return copy


def traits_of(term: Expression, table: Mapping[str, Traits]) -> Traits:
    inner = [traits_of(part, table) for part in parts(term)]
    found = set().union(*inner)
    if isinstance(term, Name):
        found = set(table.get(term.name, ()))
    elif isinstance(term, Constant):
        found.add(FLOAT)
    elif isinstance(term, Choose):
        found = (found - TYPES) | inner[1] | inner[2]
    elif isinstance(term, Apply) and term.operation not in ("min", "max"):
        found -= {TRUTH, OPTIONAL}
        if term.operation in COMPARISONS or term.operation == "not":
            found = (found - {FLOAT}) | {TRUTH}
        elif term.operation in _ROUNDINGS:
            found -= {FLOAT}
        elif term.operation not in _KEEP_INTEGERS:
            found.add(FLOAT)
        elif term.operation in ("mul", "abs") and all(TRUTH in each for each in inner):
            found.add(TRUTH)
    marks = {trait for trait, terms in _MARKED.items() if id(term) in terms}
    if marks & {FLOAT, INTEGER}:
        found -= {FLOAT, TRUTH}
    return frozenset(found | (marks - {INTEGER}))


def parameters_in(traits: Traits) -> list[str]:
    """The parameters that a value depends on; none if it depends on a draw or a loop as well."""
    return [] if traits & {RANDOM, INDEX} else sorted(traits - TYPES)
