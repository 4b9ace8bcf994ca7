"""Python's operators, on numbers, on arrays item by item, and on lists."""

from __future__ import annotations

import ast
from collections.abc import Callable
from dataclasses import replace

from sampling.errors import BadInput
from sampling.program import limits
from sampling.program.evaluate import evaluate
from sampling.program.frame import Frame
from sampling.program.nodes import Expression, Number
from sampling.program.terms import apply, is_truth, variables
from sampling.program.traits import INTEGER, NUMPY, TRUTH, marked
from sampling.program.values import Plain, Value, Vector

_OPERATORS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "div",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
    ast.BitAnd: "min",
    ast.BitOr: "max",
}


def binary(frame: Frame, operator: ast.operator, left: Value, right: Value) -> Value:
    name = _OPERATORS.get(type(operator))
    if name is None:
        raise frame.refuse(f"the operator {type(operator).__name__}")
    if is_array(left) or is_array(right):
        return each(frame, lambda a, b: operate(frame, name, a, b), left, right)
    if isinstance(left, Vector) and left.kind != "iterator":
        if name == "add" and isinstance(right, Vector) and right.kind == left.kind:
            frame.check_length(len(left.items) + len(right.items))
            return Vector(left.items + right.items, left.kind)
        if name == "mul":
            frame.discard(left)
            copies = max(0, frame.integer(right))
            frame.check_length(max(1, len(left.items)) * copies)
            items = [replace(i, shared=True) if isinstance(i, Vector) else i for i in left.items]
            return Vector(tuple(items) * copies, left.kind)
    elif isinstance(right, Vector) and name == "mul" and isinstance(left, Expression):
        return binary(frame, operator, right, left)
    return operate(frame, name, frame.number(left), frame.number(right))


def operate(frame: Frame, name: str, left: Expression, right: Expression) -> Expression:
    if name in ("min", "max"):
        if not (is_truth(left) and is_truth(right)):
            raise frame.refuse("`&` or `|` on anything but comparisons")
    elif name in ("add", "sub") and TRUTH in (traits := frame.traits(right)):
        others = frame.traits(left)
        if TRUTH in others and NUMPY in traits | others:
            raise frame.refuse("adding or subtracting two of NumPy's truth values")
    elif name == "pow":
        _check_power(frame, left, right)
    return apply(name, left, right)


def signed(frame: Frame, negative: bool, value: Value) -> Value:
    if isinstance(value, Plain) and isinstance(value.value, float):
        return Plain(-value.value) if negative else value

    def one(term: Expression) -> Expression:
        traits = frame.traits(term)
        if traits >= {TRUTH, NUMPY}:
            raise frame.refuse("a sign before one of NumPy's truth values")
        if not negative:
            return marked(term, INTEGER) if TRUTH in traits else term
        if isinstance(term, Number):
            return marked(Number(-term.value), *(traits - {TRUTH}))
        return apply("neg", term)

    return each(frame, one, value) if is_array(value) else one(frame.number(value))


def is_array(value: Value) -> bool:
    return isinstance(value, Vector) and value.kind == "array"


def each(frame: Frame, function: Callable[..., Expression], *values: Value) -> Value:
    """Apply a function of numbers as NumPy does."""
    vectors = [value for value in values if isinstance(value, Vector)]
    if not vectors:
        return function(*map(frame.number, values))
    length = len(vectors[0].items)
    if any(len(vector.items) != length or vector.kind == "iterator" for vector in vectors):
        raise frame.refuse("arithmetic on sequences that are not arrays of one length")
    columns = [
        value.items if isinstance(value, Vector) else (frame.atom(frame.number(value)),) * length
        for value in values
    ]
    rows = zip(*columns, strict=True)
    return Vector(tuple(function(*map(frame.number, row)) for row in rows), "array")


def _check_power(frame: Frame, base: Expression, exponent: Expression) -> None:
    if variables(base, exponent):
        return
    try:
        fits = abs(evaluate(exponent)) <= limits.CONSTANT_EXPONENT
        value = evaluate(apply("pow", base, exponent))
        fits = fits and (value != 0 or evaluate(base) == 0)
    except OverflowError:
        fits = False
    except (ZeroDivisionError, ValueError):
        return
    if not fits:
        raise BadInput(
            f"line {frame.line}: a power of constants must fit in a float,"
            f" with an exponent of at most {limits.CONSTANT_EXPONENT:,}"
        )
