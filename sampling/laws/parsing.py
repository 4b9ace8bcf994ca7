"""Read laws from text, such as "gamma(p, scale=1/a)" or "norm(), expon()"."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import sympy as sp

from sampling.formulas import Hypotheses
from sampling.formulas.parser import Parser
from sampling.formulas.reading import parser_for
from sampling.laws.model import Law, family_named, law


def parse_laws(
    text: str, hypotheses: Hypotheses | None = None, parameters: Collection[str] = ()
) -> tuple[Law, ...]:
    """One law, or several with commas between them: the laws of independent coordinates."""
    parser = parser_for(text, hypotheses, parameters)
    bracketed = parser.take("(", "[")
    laws = [_one_law(parser)]
    while parser.take(","):
        laws.append(_one_law(parser))
    if bracketed:
        parser.expect(")", "]")
    parser.finish()
    return tuple(laws)


def _one_law(parser: Parser) -> Law:
    if parser.peek().kind != "name":
        parser.unexpected("a law, such as norm() or gamma(p, scale=1/a)")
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
    return replace(law(family.name, *positional, **keywords), provisos=provisos)
