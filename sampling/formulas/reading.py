"""Read one formula, or the two ends of a support."""

from __future__ import annotations

from collections.abc import Callable, Collection

import sympy as sp

from sampling.formulas.arithmetic import INFINITIES
from sampling.formulas.hypotheses import Hypotheses
from sampling.formulas.parser import Parser, symbol


def parser_for(text: str, hypotheses: Hypotheses | None, parameters: Collection[str]) -> Parser:
    hypotheses = hypotheses or Hypotheses()
    return Parser(text, hypotheses.integers, {*hypotheses.names, *parameters})


def parse_with_provisos(
    text: str, hypotheses: Hypotheses | None = None, parameters: Collection[str] = ()
) -> tuple[sp.Expr, tuple[sp.Rel, ...]]:
    """A formula, and the conditions that simplifying it hid: `exp(log(x))` is x, if x > 0."""
    parser = parser_for(text, hypotheses, parameters)
    formula = parser.formula()
    parser.finish()
    return formula, parser.provisos(formula)


def parse_formula(
    text: str, hypotheses: Hypotheses | None = None, parameters: Collection[str] = ()
) -> sp.Expr:
    """Read a formula, with exact numbers. `e` is Euler's number unless it is among `parameters`.

    A formula that simplifies to one with a wider range, like `sqrt(x)^2`, is refused. A removable
    gap, as in `x^2/x`, is filled. `parse_with_provisos` accepts both and reports them.
    """
    parser = parser_for(text, hypotheses, parameters)
    formula = parser.formula()
    parser.finish()
    _refuse_hidden_ranges(parser, hypotheses, formula)
    return formula


def _refuse_hidden_ranges(parser: Parser, hypotheses: Hypotheses | None, formula: sp.Expr) -> None:
    stated = {
        relation.gts - relation.lts
        for relation in (hypotheses.relations if hypotheses else ())
        if not isinstance(relation, sp.Eq | sp.Ne)
    }
    for proviso in parser.provisos(formula):
        if not isinstance(proviso, sp.Ne) and proviso.gts - proviso.lts not in stated:
            parser.fail(
                f"it needs {proviso}, but simplifies to {formula}, which does not; "
                "write that, if it is what you mean"
            )


def parse_support(
    text: str, hypotheses: Hypotheses | None = None, parameters: Collection[str] = ()
) -> tuple[sp.Expr, sp.Expr]:
    """Read "0, oo", "[0, 1]" or "0 < x < 1". Whether an end is included makes no difference."""
    parser = parser_for(text, hypotheses, parameters)

    def end() -> sp.Expr:
        value = parser.formula()
        _refuse_hidden_ranges(parser, hypotheses, value)
        return value

    if parser.peek().text == "x" and parser.peek(1).text == "in":
        parser.position += 2
    if parser.span(parser.position, len(parser.tokens)) == "R" and "R" not in parser.declared:
        return -sp.oo, sp.oo
    words = {token.text for token in parser.tokens}
    compares = "x" in words and words & {"<", "<=", ">", ">="}
    low, high = _compared(parser, end) if compares else _listed(parser, end)
    parser.finish()
    finite = low not in INFINITIES and high not in INFINITIES
    if low is sp.oo or high is -sp.oo or (finite and (high - low).is_nonpositive):
        parser.fail(f"the lower end, {low}, must be less than the upper end, {high}")
    return low, high


def parse_range(
    text: str, hypotheses: Hypotheses | None = None, parameters: Collection[str] = ()
) -> tuple[sp.Expr, sp.Expr]:
    """Read "1, n" or "[0, oo)": the first and the last of some integers. Both are included."""
    parser = parser_for(text, hypotheses, parameters)

    def end() -> sp.Expr:
        value = parser.formula()
        _refuse_hidden_ranges(parser, hypotheses, value)
        return value

    low, high = _listed(parser, end)
    parser.finish()
    if _is_bracketed(parser):
        words = [token.text for token in parser.tokens if token.kind != "end"]
        if (words[0] != "[" and low != -sp.oo) or (words[-1] != "]" and high != sp.oo):
            parser.fail(
                "it is not clear whether the ends are included: give the first and the last "
                'value with no brackets, as in "1, oo"'
            )
    return low, high


def _is_bracketed(parser: Parser) -> bool:
    depth, comma_depths = 0, []
    for token in parser.tokens:
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        comma_depths += [depth] * (token.text in (",", ";"))
    if not comma_depths:
        parser.fail('a support is two ends with a comma between them, as in "0, inf"')
    return 0 not in comma_depths


def _listed(parser: Parser, end: Callable[[], sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    bracketed = _is_bracketed(parser)
    if bracketed:
        parser.expect("(", "[", "]")
    low = end()
    parser.expect(",", ";")
    high = end()
    if bracketed:
        parser.expect(")", "]", "[")
    return low, high


def _compared(parser: Parser, end: Callable[[], sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    sides = [end()]
    rising = parser.peek().text in ("<", "<=")
    while parser.take(*(("<", "<=") if rising else (">", ">="))):
        sides.append(end())
    sides = sides if rising else sides[::-1]
    x = symbol("x", parser.integers)
    sides = [-sp.oo] * (sides[0] == x) + sides + [sp.oo] * (sides[-1] == x)
    if len(sides) != 3 or sides[1] != x or sides[0].has(x) or sides[2].has(x):
        parser.fail('a support is one interval, as in "0, inf" or "0 < x < 1"')
    return sides[0], sides[2]
