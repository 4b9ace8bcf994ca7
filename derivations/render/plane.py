"""Figures of ratio-of-uniforms regions. Each returns its outline, for a chapter to check."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from matplotlib.axes import Axes

from derivations.kernel.core.sample_points import Cloud
from sampling.checks.palette import BLACK, BLUE
from sampling.errors import BadInput
from sampling.laws.numeric import Floats

__all__ = ["Outline", "between", "box", "panels", "polar", "region"]

#: A variable and its two ends.
Range = tuple[sp.Symbol, Any, Any]
#: Shares of a range. They crowd toward its ends, where an edge is steep, and never reach them.
_SHARES = (1 - np.cos(np.linspace(0, np.pi, 2003)[1:-1])) / 2


class Outline(NamedTuple):
    u: Floats
    v: Floats

    @property
    def area(self) -> float:
        return abs(float(self.u @ np.roll(self.v, 1) - self.v @ np.roll(self.u, 1))) / 2


def panels(
    *titles: str, columns: int = 3, size: tuple[float, float] = (3.3, 3.2), shared: bool = False
) -> list[Axes]:
    """A (u, v) plane for each title. `size` is that of one panel, in inches."""
    columns = min(columns, len(titles))
    rows = ceil(len(titles) / columns)
    _, grid = plt.subplots(
        rows, columns, figsize=(size[0] * columns, size[1] * rows), dpi=90, squeeze=False,
        sharex=shared, sharey=shared, layout="constrained",
    )  # fmt: skip
    for axes, title in zip(grid.flat, titles, strict=True):
        axes.set(xlabel="$u$", ylabel="$v$")
        axes.set_title(title, fontsize=10)
        axes.axhline(0, color="0.6", linewidth=0.6, zorder=0)
        axes.spines[["top", "right"]].set_visible(False)
    return list(grid.flat)


def _at(formula: Any, variable: sp.Symbol, points: Floats) -> Floats:
    expr = sp.S(formula) if isinstance(formula, int | float) else formula
    expr = expr.xreplace({number: sp.Rational(number) for number in expr.atoms(sp.Float)})
    if spare := expr.free_symbols - {variable}:
        raise BadInput(f"a figure needs a value for {min(map(str, spare))}")
    return Cloud({variable: points}, points.size)(expr)


def _spread(low: Any, high: Any) -> Floats:
    return float(low) + (float(high) - float(low)) * _SHARES


def _drawn(axes: Axes, u: Floats, v: Floats, colour: str, label: str, fill: float) -> Outline:
    axes.fill(u, v, facecolor=(colour, fill), edgecolor=colour, linewidth=1.3, label=label)
    if label:
        axes.legend(frameon=False, fontsize=8)
    return Outline(u, v)


def region(
    axes: Axes, h: Any, over: Range, colour: str = BLUE, label: str = "", fill: float = 0.3
) -> Outline:
    """The region of a function h, from its boundary u = √h(x), v = x √h(x) and the origin."""
    x, low, high = over
    slopes = np.tan(_spread(np.arctan(float(low)), np.arctan(float(high))))
    reach = np.append(np.sqrt(_at(h, x, slopes)), 0)
    return _drawn(axes, reach, reach * np.append(slopes, 0), colour, label, fill)


def polar(
    axes: Axes, radial: Any, over: Range, colour: str = BLUE, label: str = "", fill: float = 0.3
) -> Outline:
    """The region that has this radial function of the angle."""
    theta, low, high = over
    angles = _spread(low, high)
    reach, angles = np.append(_at(radial, theta, angles), 0), np.append(angles, 0)
    return _drawn(axes, reach * np.cos(angles), reach * np.sin(angles), colour, label, fill)


def between(
    axes: Axes,
    edges: Sequence[Any],
    over: Range,
    colour: str = BLUE,
    label: str = "",
    fill: float = 0.3,
) -> Outline:
    """The region between a lower and an upper edge, which are formulas in u."""
    u, low, high = over
    across = _spread(low, high)
    bottom, top = (_at(edge, u, across) for edge in edges)
    there_and_back = np.concatenate([across, across[::-1]]), np.concatenate([bottom, top[::-1]])
    return _drawn(axes, *there_and_back, colour, label, fill)


def box(axes: Axes, right: Any, bottom: Any, top: Any, style: str = "--") -> None:
    """A rectangle whose left edge is on the v axis."""
    u, low, high = float(right), float(bottom), float(top)
    axes.plot([0, u, u, 0, 0], [low, low, high, high, low], style, color=BLACK, linewidth=0.9)
