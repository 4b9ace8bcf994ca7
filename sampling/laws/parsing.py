"""Read laws from text, such as "gamma(p, scale=1/a)" or "norm(), expon()"."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

import sympy as sp

from sampling.formulas import Hypotheses
from sampling.formulas.parser import Parser
from sampling.formulas.reading import parser_for
from sampling.laws.discrete import TABLE
from sampling.laws.model import Law, family_named, from_table, law

_Part = TypeVar("_Part")

#: What parameters are called when they stretch a law, when they do so in a law on (0, oo), and when
#: they are the upper end of a range.
_SCALES = frozenset({"scale", "sigma", "σ", "sd", "std", "rate"})
_POSITIVE_SCALES = frozenset(
    {"lam", "lamb", "lambd", "lambda_", "lmbda", "lamda", "beta", "β", "theta", "θ", "mean"}
    | {"xm", "x_m"}
)
_UPPER_ENDS = frozenset({"high", "hi", "upper", "right", "stop"})


def parse_laws(
    text: str, hypotheses: Hypotheses | None = None, parameters: Collection[str] = ()
) -> tuple[Law, ...]:
    """One law, or several with commas between them: the laws of independent coordinates."""
    return _several(parser_for(text, hypotheses, parameters), _one_law)


def parse_components(
    text: str, hypotheses: Hypotheses | None = None, parameters: Collection[str] = ()
) -> tuple[Law | None, ...]:
    """As `parse_laws`, with None for each `_`: a component about which nothing is claimed."""
    parser = parser_for(text, hypotheses, parameters)
    components = _several(parser, lambda _: None if parser.take("_") else _one_law(parser))
    if all(component is None for component in components):
        parser.fail("every component is ignored, so nothing is claimed")
    return components


def _several(parser: Parser, read: Callable[[Parser], _Part]) -> tuple[_Part, ...]:
    bracketed = parser.take("(", "[")
    parts = [read(parser)]
    while parser.take(","):
        parts.append(read(parser))
    if bracketed:
        parser.expect(")", "]")
    parser.finish()
    return tuple(parts)


def _one_law(parser: Parser) -> Law:
    if parser.peek().kind != "name":
        parser.unexpected("a law, such as norm() or gamma(p, scale=1/a)")
    if parser.take(TABLE):
        return _table(parser)
    family = family_named(parser.advance().text)
    positional: list[sp.Expr] = []
    keywords: dict[str, sp.Expr] = {}
    if parser.take("("):
        while not parser.take(")"):
            if parser.peek(1).text == "=":
                key = parser.advance().text
                parser.advance()
                if key in keywords:
                    parser.fail(f"{key} is given twice")
                keywords[key] = parser.formula()
            elif keywords and parser.peek().kind != "end":
                parser.fail(f"an argument without a name follows a named one: {family.signature}")
            else:
                positional.append(parser.formula())
            if parser.peek().text != ")":
                parser.expect(",", ")")
    provisos = parser.provisos(*positional, *keywords.values())
    stated = replace(law(family.name, *positional, **keywords), provisos=provisos)
    if not stated.discrete and not keywords:
        _refuse_other_convention(parser, stated, positional)
    return stated


def _table(parser: Parser) -> Law:
    """What follows `rv_discrete`."""
    if not all(parser.take(word) for word in ("(", "values", "=")):
        parser.fail(f"a table is written as {TABLE}(values=([1, 2], [1/3, 2/3]))")
    columns = _bracketed(parser, lambda _: _bracketed(parser, Parser.formula))
    if len(columns) != 2:
        parser.fail("a table has two lists: the values, and their probabilities")
    parser.expect(")")
    return replace(from_table(*columns), provisos=parser.provisos(*columns[0], *columns[1]))


def _bracketed(parser: Parser, read: Callable[[Parser], _Part]) -> list[_Part]:
    closing = "]" if parser.peek().text == "[" else ")"
    parser.expect("[", "(")
    parts = []
    while not parser.take(closing):
        parts.append(read(parser))
        if parser.peek().text != closing:
            parser.expect(",", closing)
    return parts


def _refuse_other_convention(parser: Parser, stated: Law, positional: list[sp.Expr]) -> None:
    """Refuse `expon(rate)` and `uniform(low, high)`: the names belie what SciPy makes of them."""
    count = len(family_named(stated.name).shapes)
    start = stated.name + "(" + "".join(f"{shape}, " for shape in positional[:count])
    loc, scale = stated["loc"], stated["scale"]
    if len(positional) == count + 1:
        names = _SCALES if stated.support[0] is -sp.oo else _SCALES | _POSITIVE_SCALES
        if str(loc) in names or (loc.is_Pow and loc.exp == -1 and str(loc.base) in names):
            parser.fail(
                f"it is ambiguous, since SciPy takes {loc} as a shift: write {start}loc={loc}) "
                f"or {start}scale={loc}), or for a rate {start}scale={1 / loc})"
            )
    elif stated.name == "uniform" and loc != 0 and str(scale) in _UPPER_ENDS:
        parser.ambiguous(f"{start}{loc}, scale={scale})", f"{start}{loc}, {scale - loc})")
