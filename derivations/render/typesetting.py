"""The layout of displayed formulas, which Markdown and LaTeX share."""

from __future__ import annotations

from derivations.render.blocks import Display, folded


def displayed(display: Display, width: int) -> str:
    """One line if the formulas take under `width` characters as text; otherwise aligned rows."""
    rows = []
    for label, formulas in folded(display, width):
        # After a label or an &, a minus would be spaced as if it subtracted.
        parts = (f"{{{f.latex}}}" if f.latex.startswith("-") else f.latex for f in formulas)
        rows.append((rf"\text{{{label}:}}" if label else "", r",\quad ".join(parts)))
    length = sum(len(label) + 4 + sum(len(f.text) for f in row) for label, row in display.rows)
    if len(rows) == len(display.rows) and (len(rows) == 1 or length <= width):
        return r" \qquad ".join(rf"{label}\ \ {row}" if label else row for label, row in rows)
    lines = (f"&{label} && {row}" for label, row in rows)
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"
