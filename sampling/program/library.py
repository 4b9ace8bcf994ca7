"""The names in `math`, NumPy, `random` and the builtins that are known without their source."""

from __future__ import annotations

import ast
import math
from collections.abc import Callable

from sampling.errors import Unsupported
from sampling.program import draws
from sampling.program.frame import Frame
from sampling.program.limits import NeedsGenerator
from sampling.program.nodes import OPERATIONS, Constant, Expression, Name
from sampling.program.terms import ONE, apply, number
from sampling.program.traits import parameters_in
from sampling.program.values import (
    External,
    Flavour,
    Generator,
    Method,
    Namespace,
    Plain,
    Scope,
    Value,
    Vector,
    describe,
)

#: Imports of these, and of what lies inside them, are not followed.
PACKAGES = frozenset(
    ["builtins", "math", "numpy", "random", "_random", "scipy", "operator", "numbers", "itertools"]
)
DECORATOR_MODULE = "sampling.sampler"

CONSTANTS: dict[str, Value] = {
    **{f"{module}.pi": Constant("pi") for module in ("math", "numpy")},
    **{f"{module}.e": Constant("e") for module in ("math", "numpy")},
    **{f"{module}.inf": Plain(math.inf) for module in ("math", "numpy")},
    "math.tau": apply("mul", number(2), Constant("pi")),
}
GENERATORS: dict[str, Flavour] = {
    "numpy.random.default_rng": "numpy",
    "numpy.random.Generator": "numpy",
    "numpy.random.RandomState": "legacy",
    "random.Random": "random",
    "random.SystemRandom": "random",
}
_SHARED: dict[str, Flavour] = {"random": "random", "numpy.random": "legacy"}


def _same(module: str, names: str) -> dict[str, str]:
    return {f"{module}.{name}": name for name in names.split()}


_BOTH = "floor ceil trunc exp expm1 log log1p log2 log10 sqrt cbrt copysign hypot pow atan2"
_TRIGONOMETRY = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_OPERATIONS = {
    **_same("math", f"{_BOTH} {_TRIGONOMETRY} gamma lgamma erf erfc"),
    **_same("numpy", f"{_BOTH} {_TRIGONOMETRY} abs sign mod round"),
    **_same("builtins", "abs pow round"),
    **_same("scipy.special", "gamma erf erfc expm1 log1p cbrt"),
    **{
        f"numpy.arc{name}": f"a{name}"
        for name in ["sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh"]
    },
    **dict.fromkeys(["math.fabs", "numpy.fabs", "numpy.absolute"], "abs"),
    **dict.fromkeys(["numpy.power", "numpy.float_power"], "pow"),
    **dict.fromkeys(["numpy.minimum", "numpy.fmin"], "min"),
    **dict.fromkeys(["numpy.maximum", "numpy.fmax"], "max"),
    "numpy.remainder": "mod",
    "numpy.rint": "round",
    "numpy.multiply": "mul",
    "numpy.divide": "div",
    "scipy.special.gammaln": "lgamma",
}


def _operation(name: str) -> Callable[..., Expression]:
    return lambda *arguments: apply(name, *arguments)


def _times_pi_over(x: Expression, denominator: int) -> Expression:
    return apply("mul", x, apply("div", Constant("pi"), number(denominator)))


#: Functions of numbers, by name and number of arguments.
FORMULAS: dict[tuple[str, int], Callable[..., Expression]] = {
    **{(name, OPERATIONS[each]): _operation(each) for name, each in _OPERATIONS.items()},
    ("math.log", 2): lambda x, base: apply("div", apply("log", x), apply("log", base)),
    ("math.hypot", 3): lambda x, y, z: apply("hypot", apply("hypot", x, y), z),
    ("math.exp2", 1): lambda x: apply("pow", number(2), x),
    ("numpy.exp2", 1): lambda x: apply("pow", number(2), x),
    ("math.radians", 1): lambda x: _times_pi_over(x, 180),
    ("numpy.radians", 1): lambda x: _times_pi_over(x, 180),
    ("numpy.square", 1): lambda x: apply("pow", x, number(2)),
    ("numpy.clip", 3): lambda x, low, high: apply("min", apply("max", x, low), high),
    ("scipy.special.logit", 1): lambda p: apply("log", apply("div", p, apply("sub", ONE, p))),
}


def is_external(module: str) -> bool:
    return module.partition(".")[0] in PACKAGES or module == DECORATOR_MODULE


def member(scope: Scope, owner: Value, name: str, line: int) -> Value:
    """An attribute of anything but a number or a list."""
    if name in scope.patched:
        raise Unsupported(f"`{name}`, which the file assigns as an attribute,", line)
    if isinstance(owner, Namespace):
        return owner.attribute(name, line)
    if isinstance(owner, Generator):
        return Method(owner, name)
    if not isinstance(owner, External):
        raise Unsupported(f"the attribute `{name}` of {describe(owner)}", line)
    dotted = f"{owner.name}.{name}"
    if owner.name in _SHARED and dotted not in GENERATORS:
        return Method(Generator(_SHARED[owner.name]), name)
    return CONSTANTS.get(dotted, External(dotted))


def attribute(frame: Frame, owner: Value, name: str) -> Value:
    if isinstance(owner, Vector):
        return Method(owner, name)
    if isinstance(owner, Name) and name in draws.METHOD_NAMES:
        for parameter in parameters_in(frame.traits(owner)):
            raise NeedsGenerator(parameter, frame.line)
    return member(frame.scope, owner, name, frame.line)


def as_generator(value: Value) -> Generator | None:
    """Also for the modules `random` and `np.random`, which serve as generators."""
    if isinstance(value, External) and value.name in _SHARED:
        return Generator(_SHARED[value.name])
    if isinstance(value, Namespace) and value.library_name in _SHARED:
        return Generator(_SHARED[value.library_name])
    return value if isinstance(value, Generator) else None


def imported(scope: Scope, node: ast.Import | ast.ImportFrom, alias: ast.alias, line: int) -> Value:
    if isinstance(node, ast.ImportFrom):
        return member(scope, scope.module(node.module or "", node.level, line), alias.name, line)
    return scope.module(alias.name if alias.asname else alias.name.partition(".")[0], 0, line)
