"""Reading statements."""

from __future__ import annotations

import ast

from sampling.program import (
    arithmetic,
    binding,
    branches,
    calls,
    comprehensions,
    expressions,
    library,
    loops,
    sequences,
)
from sampling.program.frame import Frame, Grammar
from sampling.program.nodes import Apply, Assign, Expression, If, Raise, Return
from sampling.program.syntax import assigns, contains, excerpt
from sampling.program.terms import COMPARISONS, operands, subterms, walk
from sampling.program.traits import OPTIONAL, TYPES
from sampling.program.values import NONE, Kind, Value, Vector, describe

#: The operations that raise for no arguments.
_TOTAL = COMPARISONS | {"add", "sub", "mul", "neg", "not", "abs", "min", "max"}


def read_block(frame: Frame, body: list[ast.stmt]) -> None:
    primers: set[int] = set()
    primed: set[int] = set()
    for index, node in enumerate(body):
        if isinstance(node, ast.While) and (start := index - len(node.body)) >= 0:
            span = set(range(start, index))
            if not span & primed and loops.is_primed(body[start:index], node):
                primers |= span
                primed.add(index)
    for index, node in enumerate(body):
        if not frame.reachable:
            return
        frame.step()
        frame.line = node.lineno
        if isinstance(node, ast.While) and index not in primers:
            loops.read_while(frame, node, index in primed)
        elif index not in primers:
            _read(frame, node)


def end_without_value(frame: Frame, reason: str) -> None:
    if frame.discards:
        frame.emit(Return((), frame.line))
    else:
        frame.emit(Raise(reason, frame.line))
        frame.returned_traits |= {OPTIONAL}
    frame.reachable = False


def _read(frame: Frame, node: ast.stmt) -> None:
    mark = len(frame.block)
    match node:
        case ast.Pass() | ast.Expr(value=ast.Constant()) | ast.AnnAssign(value=None, simple=1):
            pass
        case ast.Expr(value=ast.Call() as call):
            if not sequences.change(frame, call):
                frame.discard(calls.read(frame, call, discards=True))
        case ast.Expr(value=value):
            frame.discard(expressions.read(frame, value))
        case ast.Assign(targets=[ast.Tuple() | ast.List()] as places, value=value):
            binding.assign(frame, places, comprehensions.read_eagerly(frame, value), mark)
        case ast.Assign(targets=places, value=value):
            binding.assign(frame, places, expressions.read(frame, value), mark)
        case ast.AnnAssign(target=place, value=ast.expr() as value):
            binding.assign(frame, [place], expressions.read(frame, value), mark)
        case ast.AugAssign():
            _augment(frame, node)
        case ast.If(test=test, body=then, orelse=otherwise):
            branches.branch(
                frame,
                _test(frame, test, checking=_only_raises(then)),
                lambda: read_block(frame, then),
                lambda: read_block(frame, otherwise),
            )
        case ast.Assert(test=test):
            reason = f"the assertion {excerpt(test)} fails"
            checked = _test(frame, test, checking=True)
            branches.branch(frame, checked, lambda: None, lambda: _raise(frame, reason))
        case ast.Raise():
            _raise(frame, _reason(node))
        case ast.Return(value=value):
            _return(frame, expressions.read(frame, value) if value else NONE)
        case ast.For():
            loops.read_for(frame, node)
        case ast.Break() | ast.Continue():
            frame.loops[-1].jump(node)
        case ast.Try(finalbody=[]):
            _try(frame, node)
        case ast.FunctionDef(decorator_list=[]):
            binding.bind(frame, [(node.name, calls.define(frame, node))], len(frame.block))
        case ast.FunctionDef(decorator_list=[decorator, *_]):
            raise frame.refuse(f"the decorator {excerpt(decorator)}")
        case ast.Import() | ast.ImportFrom():
            for alias in node.names:
                name = alias.asname or alias.name.partition(".")[0]
                imported = library.imported(frame.scope, node, alias, frame.line)
                binding.bind(frame, [(name, imported)], len(frame.block))
        case _:
            raise frame.refuse(excerpt(node))


def _test(frame: Frame, node: ast.expr, checking: bool) -> Expression:
    outer, frame.checking = frame.checking, checking
    test = expressions.read_test(frame, node)
    frame.checking = outer
    return test


def _augment(frame: Frame, node: ast.AugAssign) -> None:
    mark = len(frame.block)
    place = node.target
    # The index of an item is read twice below, which must make no difference.
    if not isinstance(place, ast.Name) and (
        assigns(node) or frame.trial(lambda: expressions.read(frame, place))
    ):
        raise frame.refuse(excerpt(node))
    old, operand = expressions.read_all(frame, [place, node.value])
    if not isinstance(old, Vector) or old.kind == "tuple":
        binding.assign(frame, [place], arithmetic.binary(frame, node.op, old, operand), mark)
        return
    if assigns(node):
        raise frame.refuse(excerpt(node))
    name, vector = binding.changeable(frame, place)
    if vector.kind == "array":
        new = sequences.items(frame, arithmetic.binary(frame, node.op, old, operand))
        new = tuple(sequences.array_item(frame, vector, item) for item in new)
        binding.put(frame, name, 0, new, mark)
    elif isinstance(node.op, ast.Add) and not arithmetic.is_array(operand):
        binding.put(frame, name, len(vector.items), sequences.items(frame, operand), mark)
    else:
        raise frame.refuse(excerpt(node))


def _return(frame: Frame, value: Value) -> None:
    if frame.discards or (value == NONE and len(frame.reading.stack) == 1):
        frame.discard(value)
        end_without_value(frame, "the function returns None")
        return
    kind: Kind | None = None
    if isinstance(value, Vector) and value.kind != "iterator":
        kind, terms = value.kind, tuple(sequences.numbers(frame, value))
        frame.returns_shared |= value.shared and kind != "tuple"
    elif isinstance(value, Expression):
        terms = (value,)
    else:
        raise frame.refuse(f"returning {describe(value)}")
    if frame.returned not in (None, (kind, len(terms))):
        raise frame.refuse("returning values of different kinds or lengths")
    frame.returned = kind, len(terms)
    frame.returned_traits = frame.returned_traits.union(*(frame.traits(t) & TYPES for t in terms))
    frame.emit(Return(terms, frame.line))
    frame.reachable = False


def _raise(frame: Frame, reason: str) -> None:
    frame.emit(Raise(reason, frame.line))
    frame.reachable = False


def _reason(node: ast.Raise) -> str:
    match node.exc:
        case ast.Call(func=error, args=[ast.Constant(value=str(message))]):
            return f"{ast.unparse(error)}: {message}"
    return ast.unparse(node.exc) if node.exc else "an error is raised again"


def _only_raises(body: list[ast.stmt]) -> bool:
    return len(body) == 1 and isinstance(body[0], ast.Raise)


def _divides_by_zero(node: ast.expr) -> ast.expr | None:
    """A test for whether plain arithmetic divides by 0; None if it is anything but plain."""
    if isinstance(node, ast.Name | ast.Constant):
        return ast.Constant(False)
    plain = (
        isinstance(node, ast.UnaryOp | ast.IfExp)
        or (isinstance(node, ast.Compare) and len(node.ops) == 1)
        or (
            isinstance(node, ast.BinOp)
            and isinstance(node.op, ast.Add | ast.Sub | ast.Mult | ast.Div)
        )
    )
    inner = [
        _divides_by_zero(part) for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)
    ]
    tests = [test for test in inner if test is not None]
    if not plain or len(tests) < len(inner):
        return None
    if isinstance(node, ast.IfExp):
        tests = [tests[0], ast.IfExp(node.test, tests[1], tests[2])]
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        tests.append(ast.Compare(node.right, [ast.Eq()], [ast.Constant(0)]))
    return ast.BoolOp(ast.Or(), [ast.Constant(False), *tests])


def _as_guard(node: ast.Try) -> ast.If | None:
    """`try: c = a / b` with `except ZeroDivisionError` is `if b == 0`."""
    match node:
        case ast.Try(
            body=[ast.Assign(targets=[ast.Name()], value=value)],
            handlers=[
                ast.ExceptHandler(type=ast.Name("ZeroDivisionError"), name=None, body=handler)
            ],
            finalbody=[],
        ) if test := _divides_by_zero(value):
            guard = ast.If(test, handler, [*node.body, *node.orelse])
            return ast.fix_missing_locations(ast.copy_location(guard, node))
    return None


def _is_ieee(handler: ast.ExceptHandler) -> bool:
    """Whether it only meets an overflow as NumPy would: a test fails, or a result is infinite.

    Real numbers do not overflow, so such a handler is no part of the Program.
    """
    match handler.body:
        case [ast.Pass()]:
            quiet = True
        case [ast.Return(ast.Name("inf") | ast.UnaryOp(ast.USub(), ast.Name("inf")))]:
            quiet = True
        case _:
            quiet = False
    return quiet and getattr(handler.type, "id", None) == "OverflowError"


def _try(frame: Frame, node: ast.Try) -> None:
    """Handlers can be left out if they only turn one error into another, or can never run."""
    if guarded := _as_guard(node):
        read_block(frame, [guarded])
        return
    with frame.nested(frame.state) as block:
        read_block(frame, node.body)
    frame.block += block
    # An import leaves no statement behind, but it can fail.
    harmless = not any(contains(statement, (ast.Import, ast.ImportFrom)) for statement in node.body)
    harmless = harmless and all(
        isinstance(statement, Assign | If | Return)
        and all(
            part.operation in _TOTAL
            for term in operands(statement)
            for part in subterms(term)
            if isinstance(part, Apply)
        )
        for statement in walk(block)
    )
    recovering = [h for h in node.handlers if not _only_raises(h.body) and not _is_ieee(h)]
    if recovering and not harmless:
        raise frame.refuse("a `try` that recovers from an error")
    read_block(frame, node.orelse)


GRAMMAR = Grammar(
    expressions.read,
    expressions.read_all,
    expressions.read_test,
    expressions.truth,
    sequences.items,
    sequences.array_item,
    read_block,
    end_without_value,
)
