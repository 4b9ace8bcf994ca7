"""How statements about sequences are written. No rule depends on it."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derivations.kernel.core.claims import RELATIONS, Claim, flipped


class Written:
    """Something that can be said in words and formulas, as plain text or in LaTeX's math mode."""

    def words(self) -> tuple[Any, ...]:
        """Strings of prose, formulas, and things with a `latex` of their own."""
        raise NotImplementedError

    def __str__(self) -> str:
        return "".join(map(_text, self.words()))

    def latex(self) -> str:
        return " ".join(map(_latex, self.words()))

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))


class Spelled(Written):
    """A word that the two notations spell differently."""

    def __init__(self, text: str, latex: str) -> None:
        self._text, self._latex = text, latex

    def __str__(self) -> str:
        return self._text

    def latex(self) -> str:
        return self._latex


DOTS, EQUALS = Spelled(", …, ", r", \ldots,"), Spelled(" = ", "=")
FOR = Spelled(" for ", r"\quad \text{for }")


def formula(term: Any) -> sp.Basic:
    """A formula or a `When` as SymPy shows it: with V(i) subscripted, and cases in a Piecewise."""
    if isinstance(term, sp.Basic):
        calls = term.atoms(AppliedUndef)
        return term.xreplace({call: sp.IndexedBase(call.name)[call.args] for call in calls})
    test, then, rest = _relation(term.test), formula(term.then), formula(term.otherwise)
    if isinstance(test, sp.Eq) and not isinstance(then, sp.Piecewise):
        then = then.xreplace({test.lhs: test.rhs})
    later = rest.args if isinstance(rest, sp.Piecewise) else [(rest, True)]
    return sp.Piecewise((then, test), *later, evaluate=False)


def _relation(test: Claim) -> sp.Basic:
    """A test, solved for the first of its symbols in the alphabet if that is easy."""
    left, relation, right = test.sides()
    for x in sorted(test.free_symbols, key=str)[:1]:
        if (slope := test.expr.coeff(x)) in (1, -1):
            signs = test.signs if slope == 1 else flipped(test.signs)
            relation = next(text for text in RELATIONS if RELATIONS[text] == signs)
            left, right = x, x - test.expr / slope
    return sp.Rel(left, right, relation, evaluate=False)


def _text(part: Any) -> str:
    if isinstance(part, sp.Piecewise):
        cases = (
            _text(value) + (" otherwise" if test is sp.true else f" if {_text(test)}")
            for value, test in part.args
        )
        return "{" + "; ".join(cases) + "}"
    if isinstance(part, sp.Eq):
        return f"{part.lhs} = {part.rhs}"
    return str(formula(part) if isinstance(part, sp.Basic) else part)


def _latex(part: Any) -> str:
    if isinstance(part, str):
        return rf"\text{{{part}}}"
    if not isinstance(part, sp.Basic):
        return part.latex()
    names = {x: r"\lambda" for x in part.atoms(sp.Symbol) if x.name == "lam"}
    text = sp.latex(formula(part), symbol_names=names)
    return text.replace(r"\text{for}\:", r"\text{if }")
