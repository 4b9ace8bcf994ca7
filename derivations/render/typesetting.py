"""The layout of displayed formulas, which Markdown and LaTeX share."""

from __future__ import annotations

from derivations.render.blocks import Display, folded


def displayed(display: Display, width: int) -> str:
    """One line if the formulas take under `width` characters as text; otherwise aligned rows."""
    rows = [
        (rf"\text{{{label}:}}" if label else "", r",\quad ".join(each.latex for each in formulas))
        for label, formulas in folded(display, width)
    ]
    length = sum(len(label) + 4 + sum(len(f.text) for f in row) for label, row in display.rows)
    if len(rows) == len(display.rows) and (len(rows) == 1 or length <= width):
        return r" \qquad ".join(rf"{label}\ \ {row}" if label else row for label, row in rows)
    lines = (f"&{label} && {row}" for label, row in rows)
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"
