"""The methods of generators, as standard draws with arithmetic and argument checks around them."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass

from sampling.program.frame import Frame
from sampling.program.nodes import Draw, Expression, Name
from sampling.program.terms import ONE, ZERO, apply
from sampling.program.traits import FLOAT, NUMPY, RANDOM, marked
from sampling.program.values import NONE, Generator, Value, Vector


@dataclass(frozen=True)
class _Method:
    law: str
    #: In order, each with its default if it has one.
    parameters: tuple[tuple[str, Expression | None], ...] = ()
    #: How many of the parameters, from the first, are shapes of the standard law.
    shapes: int = 0
    #: From the standard value and the other parameters.
    result: Callable[..., Expression] = lambda x: x
    #: The parameters that must be above 0, and those that must not be below it.
    positive: tuple[str, ...] = ()
    not_negative: tuple[str, ...] = ()


def _scaled(x: Expression, scale: Expression) -> Expression:
    return x if scale == ONE else apply("mul", scale, x)


def _placed(x: Expression, loc: Expression, scale: Expression) -> Expression:
    return _scaled(x, scale) if loc == ZERO else apply("add", loc, _scaled(x, scale))


def _between(u: Expression, low: Expression, high: Expression) -> Expression:
    return _placed(u, low, high if low == ZERO else apply("sub", high, low))


def _at_rate(x: Expression, rate: Expression) -> Expression:
    return x if rate == ONE else apply("div", x, rate)


_SCALE = ("scale", ONE)
_NUMPY = {
    "random": _Method("uniform"),
    "uniform": _Method("uniform", (("low", ZERO), ("high", ONE)), 0, _between),
    "standard_normal": _Method("norm"),
    "normal": _Method("norm", (("loc", ZERO), _SCALE), 0, _placed, (), ("scale",)),
    "standard_exponential": _Method("expon"),
    "exponential": _Method("expon", (_SCALE,), 0, _scaled, (), ("scale",)),
    "standard_gamma": _Method("gamma", (("shape", None),), 1, not_negative=("shape",)),
    "gamma": _Method("gamma", (("shape", None), _SCALE), 1, _scaled, (), ("shape", "scale")),
    "beta": _Method("beta", (("a", None), ("b", None)), 2, positive=("a", "b")),
    "chisquare": _Method("chi2", (("df", None),), 1, positive=("df",)),
}
_LEGACY = {
    **dict.fromkeys(["rand", "random_sample", "ranf"], _NUMPY["random"]),
    "randn": _NUMPY["standard_normal"],
}
_ALPHA_BETA = (("alpha", None), ("beta", None))
_NORMAL = _Method("norm", (("mu", ZERO), ("sigma", ONE)), 0, _placed)
_RATE = ("lambd", ONE if sys.version_info >= (3, 12) else None)
_RANDOM = {
    "random": _NUMPY["random"],
    "uniform": _Method("uniform", (("a", None), ("b", None)), 0, _between),
    "gauss": _NORMAL,
    "normalvariate": _NORMAL,
    "expovariate": _Method("expon", (_RATE,), 0, _at_rate),
    "gammavariate": _Method("gamma", _ALPHA_BETA, 1, _scaled, ("alpha", "beta")),
    "betavariate": _Method("beta", _ALPHA_BETA, 2, positive=("alpha", "beta")),
}
_METHODS = {
    "numpy": _NUMPY,
    "legacy": _NUMPY | _LEGACY,
    "random": _RANDOM,
    "any": _RANDOM | _NUMPY | _LEGACY,
}
METHOD_NAMES = frozenset(_METHODS["any"])


def draw(
    frame: Frame, generator: Generator, name: str, values: list[Value], keywords: dict[str, Value]
) -> Value:
    flavour = generator.flavour
    if (
        flavour == "any"
        and name in _RANDOM
        and (name not in _NUMPY or keywords.keys() & {"a", "b"})
    ):
        flavour = "random"
    method = _METHODS[flavour].get(name)
    if method is None:
        raise frame.refuse(f"the generator's method `{name}`")
    _note_stream(frame, generator)

    names = [parameter for parameter, _ in method.parameters] + ["size"] * (flavour != "random")
    given = dict(zip(names, values, strict=False))
    allowed = set() if name in ("rand", "randn") else set(names[len(values) :])
    if len(values) > len(names) or not keywords.keys() <= allowed:
        raise frame.refuse(f"`{name}` with these arguments")
    given |= keywords
    arguments: dict[str, Expression] = {}
    for parameter, default in method.parameters:
        if (value := given.get(parameter, default)) is None:
            raise frame.refuse(f"`{name}` without its argument `{parameter}`")
        arguments[parameter] = frame.number(value)

    for parameter in method.positive:
        frame.guard(apply("le", arguments[parameter], ZERO), f"`{name}` needs {parameter} > 0")
    for parameter in method.not_negative:
        frame.guard(apply("lt", arguments[parameter], ZERO), f"`{name}` needs {parameter} >= 0")
    if name == "uniform" and flavour in ("numpy", "any"):
        frame.guard(apply("lt", arguments["high"], arguments["low"]), "`uniform` needs low <= high")
    terms = tuple(arguments.values())

    def one() -> Expression:
        target = frame.result(frozenset([FLOAT, RANDOM]))
        frame.emit(Draw(target, method.law, terms[: method.shapes], frame.line))
        return method.result(Name(target), *terms[method.shapes :])

    size = given.get("size", NONE)
    if size == NONE:
        return one()
    if isinstance(size, Vector) and len(size.items) == 1:
        size = size.items[0]
    if (count := frame.check_length(frame.integer(size))) < 0:
        raise frame.refuse("a negative size")
    return Vector(tuple(marked(one(), NUMPY) for _ in range(count)), "array")


def _note_stream(frame: Frame, generator: Generator) -> None:
    if generator.stream:
        frame.reading.streams.add(generator.stream)
    if len(frame.reading.streams) > 1:
        raise frame.refuse("drawing from two generators, which may have the same seed,")
