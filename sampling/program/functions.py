"""Calls to the library's functions."""

from __future__ import annotations

import ast
import itertools
import math

from sampling.program import arithmetic, comprehensions, library, sequences
from sampling.program.frame import Frame
from sampling.program.limits import NeedsGenerator
from sampling.program.nodes import Choose, Expression, Name
from sampling.program.syntax import assigns, body_of, bound_names, parameters
from sampling.program.terms import ONE, ZERO, apply, either, fractional, is_truth, number
from sampling.program.traits import FLOAT, INTEGER, NUMPY, TRUTH, marked, parameters_in
from sampling.program.values import NONE, External, Generator, Plain, Range, Value, Vector

_REDUCTIONS = {
    **dict.fromkeys(["builtins.sum", "math.fsum", "numpy.sum"], "add"),
    **dict.fromkeys(["math.prod", "numpy.prod"], "mul"),
    **dict.fromkeys(["builtins.min", "numpy.min", "numpy.amin"], "min"),
    **dict.fromkeys(["builtins.max", "numpy.max", "numpy.amax"], "max"),
}
#: These use up their first argument at once, so it may be a generator expression.
_EAGER = {"builtins.sorted", "builtins.list", "builtins.tuple"} | {
    name for name in _REDUCTIONS if not name.startswith("numpy.")
}
_STREAMS = itertools.count()
_ARRAY_METHODS = frozenset(["sum", "prod", "min", "max", "mean", "cumsum"])
_INTEGER_TYPES = {"builtins.int", "numbers.Integral", "numpy.integer"}
_REAL_TYPES = {"numbers.Real", "numbers.Number"}


def call(frame: Frame, name: str, node: ast.Call) -> Value:
    if name in library.GENERATORS and frame.node is None:
        return Generator(library.GENERATORS[name], f"stream {next(_STREAMS)}")
    if name == "numpy.where" and len(node.args) == 3 and not node.keywords:
        return _where(frame, node)
    match name, node.args, node.keywords:
        case "builtins.sum", [ast.GeneratorExp() as terms, ast.Constant() as start], []:
            first = frame.reading.grammar.read(frame, start)
            return arithmetic.binary(
                frame, ast.Add(), first, comprehensions.reduce(frame, "add", terms)
            )
    if len(node.args) == 1 and isinstance(node.args[0], comprehensions.Comprehension):
        is_list = isinstance(node.args[0], ast.ListComp)
        if name in _REDUCTIONS and not node.keywords and (is_list or name in _EAGER):
            total = comprehensions.reduce(frame, _REDUCTIONS[name], node.args[0])
            return _typed(name, frame.number(total))
        if name in _EAGER and not assigns(node):
            row = comprehensions.read_eagerly(frame, node.args[0])
            rest = ast.Call(node.func, [], node.keywords)
            return _call(frame, name, [row], arguments(frame, rest)[1])
    return _call(frame, name, *arguments(frame, node))


def call_method(frame: Frame, vector: Vector, name: str, node: ast.Call) -> Value:
    if not node.args and not node.keywords:
        if name == "copy" and vector.kind in ("list", "array"):
            return Vector(vector.items, vector.kind)
        if vector.kind == "array" and name == "tolist":
            return Vector(vector.items, "list")
        if vector.kind == "array" and name in _ARRAY_METHODS:
            return _call(frame, f"numpy.{name}", [vector], {})
    raise frame.refuse(f"this use of the method `{name}`")


def arguments(frame: Frame, node: ast.Call) -> tuple[list[Value], dict[str, Value]]:
    names = [keyword.arg for keyword in node.keywords if keyword.arg]
    if len(names) < len(node.keywords):
        raise frame.refuse("`**` in a call")
    values = frame.reading.grammar.read_all(
        frame, [*node.args, *(each.value for each in node.keywords)]
    )
    count = len(values) - len(names)
    return values[:count], dict(zip(names, values[count:], strict=True))


def _call(frame: Frame, name: str, values: list[Value], keywords: dict[str, Value]) -> Value:
    result: Value | None = None
    if name in library.GENERATORS:
        result = _generator(frame, name, [*values, *keywords.values()])
    elif not keywords:
        result = _of_numbers(frame, name, values) or _reduction(frame, name, values)
    result = result or _of_sequences(frame, name, values, keywords)
    if result is None:
        raise frame.refuse(f"this call of `{name.removeprefix('builtins.')}`")
    return result


def _typed(name: str, term: Expression) -> Expression:
    """Give a function's result the type that it has in Python."""
    module, _, function = name.rpartition(".")
    if module in ("numpy", "scipy.special"):
        rounds = function in ("floor", "ceil", "trunc", "round", "rint", "fabs", "float_power")
        return marked(term, NUMPY, *[FLOAT] * rounds)
    return marked(term, FLOAT) if name in ("math.pow", "math.fabs", "math.fsum") else term


def _of_numbers(frame: Frame, name: str, values: list[Value]) -> Value | None:
    if formula := library.FORMULAS.get((name, len(values))):

        def one(*terms: Expression) -> Expression:
            if name.endswith(("pow", "power")):
                return _typed(name, arithmetic.operate(frame, "pow", *terms))
            return _typed(name, formula(*terms))

        if name.startswith(("numpy.", "scipy.")) or any(map(arithmetic.is_array, values)):
            if name.startswith("math.") or name == "builtins.round":
                return None
            return arithmetic.each(frame, one, *values)
        return one(*map(frame.number, values))
    match name, values:
        case "builtins.float", [Plain(value="inf" | "-inf" | "+inf" as text)]:
            return Plain(float(str(text)))
        case "builtins.float" | "numpy.float64", [value]:
            return marked(frame.number(value), FLOAT, *[NUMPY] * name.startswith("numpy"))
        case "builtins.int", [value]:
            term = frame.number(value)
            return marked(term if is_truth(term) else apply("trunc", term), INTEGER)
        case "builtins.bool", [value]:
            term = frame.reading.grammar.truth(frame, value)
            return term if is_truth(term) else apply("ne", term, ZERO)
        case "builtins.divmod", [first, second]:
            terms = frame.number(first), frame.number(second)
            return Vector((apply("floordiv", *terms), apply("mod", *terms)), "tuple")
        case "operator.index", [value]:
            frame.guard(fractional(term := frame.whole(value)), "`index` needs an integer")
            return term
        case "math.factorial", [value]:
            bad = either(apply("lt", term := frame.whole(value), ZERO), fractional(term))
            frame.guard(bad, "`factorial` needs an integer that is not negative")
            if (known := frame.exactly(term)) is not None and known in range(171):
                return number(math.factorial(int(known)))
            return marked(apply("gamma", apply("add", term, ONE)), INTEGER)
        case "builtins.isinstance", [value, types]:
            return _is_instance(frame, value, types)
        case _, [value] if name.partition(".")[0] in ("math", "numpy"):
            if name.partition(".")[2] in ("isfinite", "isinf", "isnan"):
                frame.discard(frame.number(value))
                return _typed(name, marked(number(name.endswith("isfinite")), TRUTH))
    return None


def _reduction(frame: Frame, name: str, values: list[Value]) -> Value | None:
    operation = _REDUCTIONS.get(name)
    if operation is None or not values:
        return None
    if name.startswith("numpy."):
        values = [sequences.array(frame, values[0]), *values[1:]]
    if len(values) == 1:
        values = list(sequences.items(frame, values[0]))
    elif name == "builtins.sum" and len(values) == 2:
        values = [values[1], *sequences.items(frame, values[0])]
    elif name not in ("builtins.min", "builtins.max"):
        return None
    return _typed(name, sequences.reduce(frame, operation, values))


def _of_sequences(
    frame: Frame, name: str, values: list[Value], keywords: dict[str, Value]
) -> Value | None:
    def items(value: Value) -> tuple[Value, ...]:
        return sequences.items(frame, value)

    match name.removeprefix("builtins."), [*values, *keywords.values()], list(keywords):
        case "range", [_] | [_, _] | [_, _, _], []:
            ends = [frame.whole(value) for value in values[:2]]
            step = frame.integer(values[2]) if len(values) == 3 else 1
            return Range(ends[0] if len(ends) == 2 else ZERO, ends[-1], step) if step else None
        case "len", [Vector(kind="list" | "tuple" | "array") | Range() as row], []:
            frame.discard(row)
            return number(len(items(row)))
        case "list", [] | [_], []:
            return Vector(items(values[0]) if values else (), "list")
        case "tuple", [row], []:
            return Vector(items(row), "tuple")
        case ("sorted", [_], []) | ("sorted", [_, _], ["reverse"]):
            return Vector(sequences.ordered(frame, *values, *keywords.values()), "list")
        case "reversed", [Vector(kind="list" | "tuple" | "array") | Range() as row], []:
            return Vector(items(row)[::-1], "iterator")
        case ("enumerate", [row, *start], []) | ("enumerate", [row, *start], ["start"]):
            if len(start) <= 1 and values:
                rows = enumerate(items(row), frame.integer(start[0]) if start else 0)
                return Vector(tuple(Vector((number(i), x), "tuple") for i, x in rows), "iterator")
        case "zip", _, [] | ["strict"]:
            columns = [items(value) for value in values]
            strict = bool(frame.integer(keywords.get("strict", ZERO)))
            if not strict or len(set(map(len, columns))) <= 1:
                frame.discard(Vector(tuple(values), "tuple"))
                zipped = zip(*columns, strict=False)
                return Vector(tuple(Vector(each, "tuple") for each in zipped), "iterator")
        case "itertools.pairwise", [row], []:
            pairs = itertools.pairwise(map(frame.atom, sequences.numbers(frame, row)))
            return Vector(tuple(Vector(pair, "tuple") for pair in pairs), "iterator")
        case "itertools.accumulate", [row], []:
            return sequences.running(frame, "add", row, "iterator")
        case "numpy.array", [row], []:
            return sequences.array(frame, row)
        case "numpy.asarray", [row], []:
            return row if arithmetic.is_array(row) else sequences.array(frame, row)
        case "numpy.zeros" | "numpy.ones", [count], []:
            fill = marked(ZERO if name == "numpy.zeros" else ONE, FLOAT, NUMPY)
            length = frame.check_length(frame.integer(count))
            return Vector((fill,) * length, "array") if length >= 0 else None
        case "numpy.sort", [row], []:
            return Vector(sequences.ordered(frame, sequences.array(frame, row)), "array")
        case "numpy.cumsum", [row], []:
            return sequences.running(frame, "add", sequences.array(frame, row), "array")
        case "numpy.diff", [row], []:
            return sequences.differences(frame, row)
        case "numpy.mean", [row], []:
            terms = sequences.array(frame, row).items
            return apply("div", sequences.reduce(frame, "add", terms), number(len(terms)))
    return None


def _where(frame: Frame, node: ast.Call) -> Value:
    """NumPy evaluates both sides. The other side matters only if Python would raise there."""
    values, _ = arguments(frame, node)
    if len(values) != 3:
        raise frame.refuse("this call of `numpy.where`")
    test, *sides = map(frame.number, values)
    for index, side in enumerate(node.args[1:]):
        if any(_may_raise(frame, part) for part in ast.walk(side)):
            sides[index] = frame.atom(sides[index])
    return marked(Choose(frame.reading.grammar.truth(frame, test), *sides), NUMPY)


def _may_raise(frame: Frame, node: ast.AST) -> bool:
    match node:
        case ast.Call(func=ast.Name() | ast.Attribute(value=ast.Name()) as callee):
            function = frame.reading.grammar.read(frame, callee)
            return not (isinstance(function, External) and function.name.startswith("numpy."))
        case ast.BinOp(op=ast.Div(), right=ast.Constant(value=value)):
            return not value
        case ast.BinOp(op=operator):
            return not isinstance(operator, ast.Add | ast.Sub | ast.Mult)
    return isinstance(node, ast.Call)


def _generator(frame: Frame, name: str, values: list[Value]) -> Value | None:
    flavour = library.GENERATORS[name]
    match values:
        case [] | [Plain(value=None)] if name != "numpy.random.Generator":
            return Generator(flavour)
        case [Generator(given=False) as generator] if name == "numpy.random.default_rng":
            return generator if generator.flavour == "numpy" else None
        case [Generator(given=True, stream=stream)]:
            # If the caller passes a seed, a second generator would repeat the first.
            if frame.seeded or frame.loops or len(frame.reading.stack) > 1:
                raise frame.refuse("making a generator from the same seed more than once")
            frame.seeded = frame.reading.asks_for_generator = True
            return Generator(flavour, stream)
        case [Name() as seed] if sources := parameters_in(frame.traits(seed)):
            raise NeedsGenerator(sources[0], frame.line)
    if values and values != [NONE]:
        raise frame.refuse("a generator that starts from the same seed at every call")
    return None


def _is_instance(frame: Frame, value: Value, types: Value) -> Expression | None:
    """Only in a check of a parameter, which we take to be an int if it is a whole number."""
    if not frame.checking or frame.node is None or len(frame.reading.stack) > 1:
        return None
    so_far = [each for each in body_of(frame.node) if each.lineno <= frame.line]
    if not isinstance(value, Name) or value.name in bound_names(so_far):
        return None
    if value.name not in parameters(frame.node):
        return None
    listed = types.items if isinstance(types, Vector) and types.kind == "tuple" else (types,)
    names = {each.name if isinstance(each, External) else "" for each in listed}
    if not names <= _INTEGER_TYPES | _REAL_TYPES | {"builtins.float", "numpy.floating"}:
        return None
    takes_ints = bool(names & {"builtins.int", "numbers.Integral"})
    if names & _REAL_TYPES or (takes_ints and "builtins.float" in names):
        return ONE
    return apply("not", fractional(value)) if takes_ints else None
