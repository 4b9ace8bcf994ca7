"""A law as text that parses back, and as LaTeX for a reader."""

from __future__ import annotations

import sympy as sp

from sampling.laws.discrete import TABLE
from sampling.laws.family import Family, Stated

_TITLES = {"norm": r"\mathcal{N}", "uniform": r"\mathcal{U}", "chi2": r"\chi^2", "chi": r"\chi"}


def _changed_defaults(law: Stated, family: Family) -> list[str]:
    return [name for name, default in family.defaults.items() if law[name] != default]


def columns(table: Stated) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The values of a table, and their probabilities."""
    *entries, _ = (value for _, value in table.arguments)
    return entries[: len(entries) // 2], entries[len(entries) // 2 :]


def text(law: Stated, family: Family | None) -> str:
    if law.name == TABLE:
        return f"{TABLE}(values={columns(law)})"
    if family is None and law.discrete:
        return f"pmf proportional to {law['density']} from {law['low']} to {law['high']}"
    if family is None:
        return f"density proportional to {law['density']} on ({law['low']}, {law['high']})"
    shapes = [str(law[name]) for name in family.shapes]
    others = [f"{name}={law[name]}" for name in _changed_defaults(law, family)]
    return f"{law.name}({', '.join(shapes + others)})"


def _latex(value: sp.Expr) -> str:
    names = {symbol: r"\lambda" for symbol in value.free_symbols if symbol.name == "lam"}
    words = {
        symbol: rf"\mathit{{{symbol.name}}}"
        for symbol in value.free_symbols
        if symbol.name.isalpha() and len(symbol.name) > 1 and sp.latex(symbol) == symbol.name
    }
    return sp.latex(value, symbol_names=words | names)


def latex(law: Stated, family: Family | None) -> str:
    if law.name == TABLE:
        rows = (f"{_latex(x)}: {_latex(p)}" for x, p in zip(*columns(law), strict=True))
        return r"\mathrm{Table}\left(" + r",\ ".join(rows) + r"\right)"
    if family is None:
        low, high = map(_latex, law.support)
        variable, density = _latex(law.variable), _latex(law["density"])
        if law.discrete:
            return rf"P({variable}) \propto {density} \text{{ from }} {low} \text{{ to }} {high}"
        return rf"f({variable}) \propto {density} \text{{ on }} \left({low}, {high}\right)"
    if law.name == "norm":  # mean and variance, as in print
        parts = [_latex(law["loc"]), _latex(law["scale"] ** 2)]
    elif law.name == "uniform":
        parts = [_latex(end) for end in law.support]
    else:
        others = _changed_defaults(law, family) or ["scale"] * (not family.shapes)
        label = r"\text{shape }" if others and family.shapes in (("a",), ("b",), ("c",)) else ""
        parts = [label + _latex(law[name]) for name in family.shapes]
        parts += [rf"\text{{{name} }}{_latex(law[name])}" for name in others]
    title = _TITLES.get(law.name, rf"\mathrm{{{family.title}}}")
    return title + r"\left(" + r",\ ".join(parts) + r"\right)"
