"""Reading expressions. Draws and calls become statements, in the order that Python runs them."""

from __future__ import annotations

import ast
import math
from collections.abc import Sequence

from sampling.program import (
    arithmetic,
    binding,
    branches,
    calls,
    comprehensions,
    library,
    sequences,
)
from sampling.program.frame import Frame
from sampling.program.nodes import Expression, Number
from sampling.program.syntax import Given, assigns, excerpt, literal
from sampling.program.terms import ONE, ZERO, apply, is_truth, number
from sampling.program.traits import FLOAT, OPTIONAL, TRUTH, marked
from sampling.program.values import (
    NONE,
    Doubt,
    External,
    Function,
    Generator,
    Method,
    Plain,
    Value,
    Vector,
)

_COMPARISONS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq"}
_COMPARISONS[ast.NotEq] = "ne"


def read(frame: Frame, node: ast.expr) -> Value:
    frame.step()
    line, frame.line = frame.line, getattr(node, "lineno", frame.line)
    value = _read(frame, node)
    frame.line = line
    return value


def read_all(frame: Frame, nodes: Sequence[ast.expr]) -> list[Value]:
    """From left to right, with `*` spread out."""
    last_assignment = max((i for i, node in enumerate(nodes) if i and assigns(node)), default=0)
    values: list[Value] = []
    for index, node in enumerate(nodes):
        if isinstance(node, ast.Starred):
            new = sequences.items(frame, comprehensions.read_eagerly(frame, node.value))
        else:
            new = (read(frame, node),)
        values += map(frame.snapshot, new) if index < last_assignment else new
    return values


def read_test(frame: Frame, node: ast.expr) -> Expression:
    """An expression of which only the truth matters."""
    if isinstance(node, ast.BoolOp):
        return frame.number(_short_circuit(frame, node.op, node.values, testing=True))
    return truth(frame, read(frame, node))


def truth(frame: Frame, value: Value) -> Expression:
    if isinstance(value, Plain):
        return ONE if value.value else ZERO
    if isinstance(value, Vector) and value.kind in ("list", "tuple"):
        frame.discard(value)
        return ONE if value.items else ZERO
    if isinstance(value, Generator):
        frame.reading.asks_for_generator |= value.given
        return ONE
    return _never_none(frame, frame.number(value))


def _read(frame: Frame, node: ast.expr) -> Value:
    match node:
        case Given():
            return node.given
        case ast.Constant(value=bool(value)):
            return marked(number(int(value)), TRUTH)
        case ast.Constant(value=int(value)):
            return Number(literal(node, value))
        case ast.Constant(value=float(value)):
            return marked(Number(literal(node, value)), FLOAT)
        case ast.Constant(value=str() | None as plain):
            return Plain(plain)
        case ast.Name(id=name):
            return frame.lookup(name)
        case ast.Attribute(value=owner, attr=name):
            return library.attribute(frame, read(frame, owner), name)
        case ast.BinOp(left=left, op=operator, right=right):
            return arithmetic.binary(frame, operator, *read_all(frame, [left, right]))
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return apply("not", read_test(frame, operand))
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return arithmetic.signed(frame, isinstance(sign, ast.USub), read(frame, operand))
        case ast.BoolOp(op=connective, values=values):
            return _short_circuit(frame, connective, values, testing=False)
        case ast.Compare(left=left, ops=operators, comparators=others):
            return _is_none(frame, node) or _chain(frame, read(frame, left), operators, others)
        case ast.IfExp(test=test, body=then, orelse=otherwise):
            chosen = read_test(frame, test)
            return branches.choose(
                frame, chosen, lambda: read(frame, then), lambda: read(frame, otherwise)
            )
        case ast.NamedExpr(target=ast.Name(id=name), value=source) if frame.node:
            mark = len(frame.block)
            binding.bind(frame, [(name, frame.number(read(frame, source)))], mark)
            return frame.lookup(name)
        case ast.Tuple(elts=elements) | ast.List(elts=elements):
            items = tuple(read_all(frame, elements))
            frame.check_length(len(items))
            return Vector(items, "tuple" if isinstance(node, ast.Tuple) else "list")
        case ast.ListComp():
            return comprehensions.read_eagerly(frame, node)
        case ast.Subscript():
            return sequences.subscript(frame, node)
        case ast.Call():
            return calls.read(frame, node)
        case ast.Lambda():
            return calls.define(frame, node)
    raise frame.refuse(excerpt(node))


def _short_circuit(
    frame: Frame, connective: ast.boolop, nodes: list[ast.expr], testing: bool
) -> Value:
    first = read_test(frame, nodes[0]) if testing else read(frame, nodes[0])
    if len(nodes) == 1:
        return first
    is_or = isinstance(connective, ast.Or)
    if isinstance(first, Expression) and not testing and not is_truth(first):
        first = frame.atom(first)
    test = truth(frame, first)
    if isinstance(first, Expression) and (testing or is_truth(first)):
        types = {TRUTH} if testing else frame.traits(first)
        first = marked(ONE if is_or else ZERO, *types)

    def rest() -> Value:
        return _short_circuit(frame, connective, nodes[1:], testing)

    sides = (lambda: first, rest) if is_or else (rest, lambda: first)
    return branches.choose(frame, test, *sides)


def _chain(frame: Frame, left: Value, operators: list[ast.cmpop], nodes: list[ast.expr]) -> Value:
    if assigns(nodes[0]):
        left = frame.snapshot(left)
    right = read(frame, nodes[0])
    test = _compare(frame, operators[0], left, right)
    if len(nodes) == 1:
        return test
    false = marked(ZERO, *frame.traits(test))
    return branches.choose(
        frame, test, lambda: _chain(frame, right, operators[1:], nodes[1:]), lambda: false
    )


def _compare(frame: Frame, operator: ast.cmpop, left: Value, right: Value) -> Expression:
    name = _COMPARISONS.get(type(operator))
    if name is None:
        raise frame.refuse("a comparison with `in` or `is`")
    if isinstance(left, Expression) and isinstance(right, Expression):
        if name in ("eq", "ne"):
            left, right = _never_none(frame, left), _never_none(frame, right)
        return apply(name, left, right)
    if isinstance(left, Plain) and isinstance(right, Plain) and name in ("eq", "ne"):
        return marked(number((left == right) == (name == "eq")), TRUTH)
    # Every real number compares with an infinity as 0 does.
    sides = []
    for side in (left, right):
        if isinstance(side, Plain) and isinstance(side.value, float):
            sides.append(number(int(math.copysign(1, side.value))))
        else:
            frame.discard(_never_none(frame, frame.number(side)))
            sides.append(ZERO)
    return marked(number(frame.exactly(apply(name, *sides)) or 0), TRUTH)


def _is_none(frame: Frame, node: ast.Compare) -> Expression | None:
    match node:
        case ast.Compare(
            ops=[ast.Is() | ast.IsNot() | ast.Eq() | ast.NotEq() as operator],
            comparators=[ast.Constant(value=None)],
        ):
            wanted = isinstance(operator, ast.Is | ast.Eq)
        case _:
            return None
    if isinstance(node.left, ast.Name):
        held = frame.state.names.get(node.left.id)
        if isinstance(held, Doubt) and held.missing == "None":
            return apply("eq", frame.flag(node.left.id), ZERO if wanted else ONE)
    value = read(frame, node.left)
    if isinstance(value, Vector) and isinstance(operator, ast.Is | ast.IsNot):
        frame.discard(value)
    elif isinstance(value, Expression):
        frame.discard(_never_none(frame, value))
    elif not isinstance(value, Function | Method | External):
        truth(frame, value)
    return marked(number((value == NONE) == wanted), TRUTH)


def _never_none(frame: Frame, term: Expression) -> Expression:
    if OPTIONAL in frame.traits(term):
        raise frame.refuse("testing the result of a function that may return None")
    return term
