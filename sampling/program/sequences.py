"""Lists, tuples and small arrays, which exist only while reading, as rows of variables."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from sampling.program import arithmetic, binding
from sampling.program.frame import Frame
from sampling.program.nodes import Choose, Expression, Name, Sort
from sampling.program.syntax import Given, assigns, bound_names, excerpt
from sampling.program.terms import ONE, ZERO, apply, either, fractional, number
from sampling.program.traits import (
    FLOAT,
    INDEX,
    INTEGER,
    NUMPY,
    RANDOM,
    TRUTH,
    marked,
    parameters_in,
)
from sampling.program.values import NONE, Kind, Plain, Range, Value, Vector, describe

#: Longer sums go through a variable now and then, so that no expression is deep.
_TERMS = 16
#: The longest list that can be indexed by a value known only at run time.
_TABLE = 64


def items(frame: Frame, value: Value) -> tuple[Value, ...]:
    if isinstance(value, Vector):
        return value.items
    if not isinstance(value, Range):
        raise frame.refuse(f"{describe(value)} in the place of a sequence")
    span = range(frame.integer(value.start), frame.integer(value.stop), value.step)
    frame.check_length(len(span[:1_000_000]))
    return tuple(map(number, span))


def numbers(frame: Frame, value: Value) -> list[Expression]:
    return [frame.number(item) for item in items(frame, value)]


def subscript(frame: Frame, node: ast.Subscript) -> Value:
    index = node.slice
    bounds = [index.lower, index.upper, index.step] if isinstance(index, ast.Slice) else [index]
    vector, *places = frame.reading.grammar.read_all(
        frame, [node.value, *(b or Given(NONE) for b in bounds)]
    )
    if not isinstance(vector, Vector) or vector.kind == "iterator":
        raise frame.refuse(f"indexing {describe(vector)}")
    frame.discard(vector)
    if isinstance(index, ast.Slice):
        start, stop, step = (None if place == NONE else frame.integer(place) for place in places)
        if step == 0:
            raise frame.refuse("a slice with a step of 0")
        part = vector.items[start:stop:step]
        # A slice of an array is a view of it.
        return replace(vector, items=part) if vector.kind == "array" else Vector(part, vector.kind)
    place, length = frame.whole(places[0]), len(vector.items)
    traits = frame.traits(place)
    if vector.kind == "array" and TRUTH in traits:
        raise frame.refuse("a truth value as the index of an array")
    # The index of a `for` is better settled by unrolling, and a parameter by fixing it.
    varies = INDEX not in traits and (RANDOM in traits or not parameters_in(traits))
    if varies and frame.exactly(place) is None and 0 < length <= _TABLE:
        return _look_up(frame, numbers(frame, vector), frame.atom(place))
    if -length <= (position := frame.integer(place)) < length:
        return vector.items[position]
    frame.guard(ONE, f"the index of {excerpt(node.value)} is out of range")
    return ZERO


def _look_up(frame: Frame, table: list[Expression], place: Expression) -> Expression:
    length = number(len(table))
    outside = either(apply("lt", place, number(-len(table))), apply("ge", place, length))
    frame.guard(either(outside, fractional(place)), "an index is out of range")
    result = table[-1]
    for position in reversed(range(len(table) - 1)):
        test = apply("eq", apply("mod", place, length), number(position))
        result = Choose(test, table[position], result)
    return result


def fold(frame: Frame, operation: str, terms: Sequence[Expression]) -> Expression:
    total = terms[0]
    for count, term in enumerate(terms[1:], 1):
        total = apply(operation, total if count % _TERMS else frame.atom(total), term)
    return total


def reduce(frame: Frame, operation: str, values: Sequence[Value]) -> Expression:
    """A sum, a product, a least or a greatest item."""
    if operation in ("min", "max"):
        idle = Plain(float("inf" if operation == "min" else "-inf"))
        values = [value for value in values if value != idle]
        if not values:
            raise frame.refuse(f"`{operation}` of no numbers")
    terms = [frame.number(value) for value in values] or [ZERO if operation == "add" else ONE]
    total = fold(frame, operation, terms)
    counts = operation in ("add", "mul") and TRUTH in frame.traits(total)
    return marked(total, INTEGER) if counts else total


def running(frame: Frame, operation: str, value: Value, kind: Kind) -> Vector:
    totals: list[Expression] = []
    for term in numbers(frame, value):
        totals.append(
            frame.atom(arithmetic.operate(frame, operation, totals[-1], term)) if totals else term
        )
    return Vector(tuple(totals), kind)


def differences(frame: Frame, value: Value) -> Vector:
    pairs = pairwise(map(frame.atom, numbers(frame, array(frame, value))))
    return Vector(tuple(arithmetic.operate(frame, "sub", b, a) for a, b in pairs), "array")


def ordered(frame: Frame, value: Value, reverse: Value = ZERO) -> tuple[Expression, ...]:
    terms = tuple(numbers(frame, value))
    if len(terms) > 1:
        traits = frozenset().union(*map(frame.traits, terms))
        names = tuple(frame.result(traits) for _ in terms)
        frame.emit(Sort(names, terms, frame.line))
        terms = tuple(map(Name, names))
    return terms[::-1] if frame.integer(reverse) else terms


def array(frame: Frame, value: Value) -> Vector:
    """A new array. One float makes floats of all its items."""
    if isinstance(value, Vector) and value.kind == "iterator":
        raise frame.refuse("an iterator in the place of an array")
    terms = numbers(frame, value)
    floats = [FLOAT] if any(FLOAT in frame.traits(term) for term in terms) else []
    return Vector(tuple(marked(term, NUMPY, *floats) for term in terms), "array")


def array_item(frame: Frame, vector: Vector, value: Value) -> Expression:
    """A value about to be stored in an array. An array of integers would cut it short."""
    if not all(FLOAT in frame.traits(term) for term in numbers(frame, vector)):
        raise frame.refuse("changing an array that may hold integers")
    return marked(frame.number(value), FLOAT, NUMPY)


def change(frame: Frame, node: ast.Call) -> bool:
    """Read a statement such as `values.append(x)`; False if the call is of another sort."""
    match node.func:
        case ast.Attribute(value=ast.Name(id=name) as owner, attr=method) if (
            name in frame.state.names
            and method in ("append", "extend", "insert", "sort", "reverse")
        ):
            pass
        case _:
            return False
    if assigns(node) and name in bound_names([node]):
        raise frame.refuse(f"assigning `{name}` while changing it")
    mark = len(frame.block)
    values = frame.reading.grammar.read_all(
        frame, [*node.args, *(each.value for each in node.keywords)]
    )
    _, vector = binding.changeable(frame, owner)
    keywords = [each.arg for each in node.keywords]
    start, old = len(vector.items), vector.items
    new: tuple[Value, ...]
    match vector.kind, method, values, keywords:
        case "list", "append", [value], []:
            new = (value,)
        case "list", "extend", [value], []:
            new = items(frame, value)
        case "list", "insert", [place, value], []:
            start = len(old[: frame.integer(place)])
            new = (value, *old[start:])
        case "list", "reverse", [], []:
            start, new = 0, old[::-1]
        case (_, "sort", [], []) | ("list", "sort", [_], ["reverse"]):
            start, new = 0, ordered(frame, vector, *values)
        case _:
            raise frame.refuse(excerpt(node))
    binding.put(frame, name, start, new, mark)
    return True
