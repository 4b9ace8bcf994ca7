"""Comprehensions, read as the loops that they abbreviate."""

from __future__ import annotations

import ast

from sampling.program import binding, loops, sequences
from sampling.program.frame import Frame
from sampling.program.nodes import Expression
from sampling.program.syntax import Given, at, contains, load, mentions, renamed, store
from sampling.program.terms import ONE, ZERO, apply, number
from sampling.program.values import External, Range, Value, Vector

Comprehension = ast.ListComp | ast.GeneratorExp


def read_eagerly(frame: Frame, node: ast.expr) -> Value:
    """An expression that is used up at once, so a generator expression is as good as a list."""
    if not isinstance(node, Comprehension):
        return frame.reading.grammar.read(frame, node)
    return _collect(frame, *_open(frame, node))


def reduce(frame: Frame, operation: str, node: Comprehension) -> Value:
    """`sum`, `prod`, `min` or `max`: over a range, a Repeat with one accumulator."""
    node, source = _open(frame, node)
    first = node.generators[0]
    extreme = operation in ("min", "max")
    if not isinstance(source, Range) or (extreme and (len(node.generators) > 1 or first.ifs)):
        return sequences.reduce(frame, operation, _collect(frame, node, source).items)
    total = frame.fresh()
    step: ast.expr
    if extreme:
        # There is no infinity to start from, so the first item is taken out of the loop.
        count = loops.length(frame, source)
        frame.guard(apply("lt", count, ONE), f"`{operation}` of no numbers")
        binding.assign(frame, [first.target], source.start, len(frame.block))
        frame.reading.grammar.read_block(frame, [at(node, store(total, node.elt))])
        source = Range(_plus(frame, source.start, source.step), source.stop, source.step)
        step = ast.Call(Given(External(f"builtins.{operation}")), [load(total), node.elt], [])
    else:
        binding.bind(frame, [(total, ZERO if operation == "add" else ONE)], len(frame.block))
        step = ast.BinOp(load(total), ast.Add() if operation == "add" else ast.Mult(), node.elt)
    return _run(frame, node, source, total, store(total, step))


def _plus(frame: Frame, term: Expression, step: int) -> Expression:
    known = frame.exactly(term)
    return apply("add", term, number(step)) if known is None else number(known + step)


def _open(frame: Frame, node: Comprehension) -> tuple[Comprehension, Value]:
    """Give the comprehension variables of its own, and read what it runs through."""
    if contains(node, (ast.NamedExpr, ast.Lambda)) or any(g.is_async for g in node.generators):
        raise frame.refuse("`:=`, `lambda` or `async` in a comprehension")
    targets = [generator.target for generator in node.generators]
    if any(contains(target, (ast.Subscript, ast.Attribute)) for target in targets):
        raise frame.refuse("a comprehension that assigns to an item")
    source = frame.reading.grammar.read(frame, node.generators[0].iter)
    names = {name: f"{frame.fresh()}.{name.rpartition('.')[2]}" for name in mentions(*targets)}
    return renamed(node, names), source


def _collect(frame: Frame, node: Comprehension, source: Value) -> Vector:
    if isinstance(source, Range):
        source = Vector(sequences.items(frame, source), "tuple")
    result = frame.fresh()
    binding.bind(frame, [(result, Vector((), "list"))], len(frame.block))
    append = ast.Call(ast.Attribute(load(result), "append", ast.Load()), [node.elt], [])
    collected = _run(frame, node, source, result, ast.Expr(append))
    return Vector(sequences.items(frame, collected), "list")


def _run(frame: Frame, node: Comprehension, source: Value, result: str, step: ast.stmt) -> Value:
    step = at(node.elt, step)
    for generator in reversed(node.generators):
        for test in reversed(generator.ifs):
            step = ast.If(test, [step], [])
        iterable = Given(source) if generator is node.generators[0] else generator.iter
        step = ast.For(generator.target, iterable, [step], [])
    line = frame.line
    frame.reading.grammar.read_block(frame, [at(node, step)])
    frame.line = line
    value = frame.lookup(result)
    for name in [result, *mentions(*(generator.target for generator in node.generators))]:
        frame.state.names.pop(name, None)
    return value
