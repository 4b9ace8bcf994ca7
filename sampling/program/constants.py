"""Expressions that run once, outside any function: a constant stands for its definition."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from sampling.errors import BadInput, Unsupported
from sampling.program import expressions, limits, syntax
from sampling.program.frame import Frame, Reading
from sampling.program.nodes import Assign, Call, Expression, If, Return, Statement
from sampling.program.statements import GRAMMAR
from sampling.program.terms import draws, substitute, subterms
from sampling.program.traits import marked
from sampling.program.values import Function, Range, Scope, Value, Vector

Terms = dict[str, Expression]


def read(scope: Scope, lines: list[str], node: ast.expr) -> Value:
    """The value, with no variable left in it."""
    syntax.check_nesting(node)
    frame = Frame(Reading(GRAMMAR, stack=[node]), scope, lines, line=node.lineno)
    value = expressions.read(frame, node)
    if draws(frame.block):
        raise Unsupported("a constant that is drawn at random", node.lineno)
    terms: Terms = {}
    _inline(frame, frame.block, terms)

    def close(value: Value) -> Value:
        if isinstance(value, Expression):
            return marked(_expand(frame, value, terms), *frame.traits(value))
        if isinstance(value, Vector) and value.kind != "iterator":
            return Vector(tuple(map(close, value.items)), value.kind, shared=True)
        if isinstance(value, Function):
            return replace(value, defaults=tuple((k, close(v)) for k, v in value.defaults))
        if isinstance(value, Vector | Range):
            raise frame.refuse("a range or an iterator as a constant")
        return value

    return close(value)


def _inline(frame: Frame, block: Sequence[Statement], terms: Terms) -> tuple[Expression, ...]:
    """Run straight through the block on expressions, and give what it returns."""
    for position, statement in enumerate(block):
        frame.step()
        match statement:
            case Assign(target=target, value=value):
                terms[target] = _expand(frame, value, terms)
            case Return(values=values):
                return tuple(_expand(frame, value, terms) for value in values)
            case Call(targets=targets, program=program, arguments=arguments):
                values = tuple(_expand(frame, argument, terms) for argument in arguments)
                inner = dict(zip(program.parameters, values, strict=True))
                terms.update(zip(targets, _inline(frame, program.body, inner), strict=True))
            case If(test=test, then=then, otherwise=otherwise) if (
                known := frame.exactly(_expand(frame, test, terms))
            ) is not None:
                rest = [*(then if known else otherwise), *block[position + 1 :]]
                return _inline(frame, rest, terms)
            case _:
                raise frame.refuse("a constant that takes loops or branches to compute")
    return ()


def _expand(frame: Frame, term: Expression, terms: Terms) -> Expression:
    result = substitute(term, terms)
    if next(islice(subterms(result), limits.CONSTANT_TERMS, None), None):
        raise BadInput(
            f"line {frame.line}: a constant is too large once its definitions are written out:"
            f" the limit is {limits.CONSTANT_TERMS:,} terms"
        )
    return result
