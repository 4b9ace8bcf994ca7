"""The picture of a design: the CDF and its inverse, the envelope, or the region in its box."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from derivations.designer import proposals
from derivations.designer.target import Target
from derivations.kernel.core.refutations import Refuted
from derivations.kernel.core.theorem import Theorem
from derivations.prover.examples import Values
from sampling.checks.figure import CheckFigure
from sampling.checks.palette import BLACK, BLUE, VERMILION
from sampling.errors import BadInput
from sampling.laws import Law


class Drawable(Protocol):
    """What a picture needs of a design, which is true if it is proved."""

    @property
    def target(self) -> Target: ...
    @property
    def method(self) -> str | None: ...
    @property
    def theorem(self) -> Theorem[Any] | None: ...
    @property
    def proposal(self) -> Law | None: ...
    @property
    def quantile(self) -> sp.Expr | None: ...
    @property
    def bound(self) -> sp.Expr | None: ...
    @property
    def shift(self) -> sp.Expr | None: ...
    @property
    def u_max(self) -> sp.Expr | None: ...
    @property
    def v_min(self) -> sp.Expr | None: ...
    @property
    def v_max(self) -> sp.Expr | None: ...

    def values_at(self, given: Mapping[str, Any]) -> Values: ...

    def __bool__(self) -> bool: ...


def figure(design: Drawable, given: Mapping[str, Any]) -> Figure:
    """A refuted design is drawn at its witness's parameters, unless others are given."""
    if design.theorem is None:
        raise BadInput("there is nothing to plot: the design is undecided")
    values = design.values_at(given)
    if isinstance(refuted := design.theorem.statement, Refuted) and not given:
        values = dict(refuted.values)
    drawn = CheckFigure(figsize=(5.6, 3.3), dpi=90, layout="constrained")
    axes = drawn.subplots()
    with np.errstate(all="ignore"):
        _PICTURES[str(design.method)](axes, design, values)
    axes.spines[["top", "right"]].set_visible(False)
    at = ", ".join(f"{p} = {float(value):g}" for p, value in values.items())
    drawn.legend(frameon=False, fontsize=9, ncols=3, loc="outside upper center", title=at or None)
    return drawn


def _bulk(design: Drawable, values: Values) -> np.ndarray:
    """Even points where most of the law lies."""
    points, cdf, _ = design.target.tabulated(values)
    start, first, third, stop = np.interp([0.0005, 0.25, 0.75, 0.9995], cdf, points)
    spread = third - first
    low, high = (
        max(start - spread / 2, first - 6 * spread),
        min(stop + spread / 2, third + 6 * spread),
    )
    return np.linspace(max(low, points[0]), min(high, points[-1]), 1200)


def _cdf(axes: Axes, design: Drawable, values: Values) -> None:
    points, cdf, _ = design.target.tabulated(values)
    x, levels = _bulk(design, values), np.linspace(0.1, 0.9, 9)
    axes.plot(x, np.interp(x, points, cdf), color=BLUE, linewidth=1.8, label="the CDF")
    assert design.quantile is not None
    quantile = design.quantile.xreplace(values)
    places = [float(quantile.subs(dict.fromkeys(quantile.free_symbols, u))) for u in levels]
    axes.hlines(
        levels, x[0], places, color=VERMILION, linewidth=0.7, label="from u to its quantile"
    )
    axes.vlines(places, 0, levels, color=VERMILION, linewidth=0.7)
    axes.set(xlabel="x", ylabel="u", xlim=(x[0], x[-1]), ylim=(0, 1.02))


def _envelope(axes: Axes, design: Drawable, values: Values) -> None:
    assert design.proposal
    x = _bulk(design, values)
    density = design.target.log_density(x, values)
    if design.bound is None:
        scale, label = design.target.tabulated(values)[2], "the proposal, with the same area"
    else:
        scale, label = float(sp.log(design.bound.xreplace(values))), "M times the proposal"
    # A density too large for a float is drawn relative to its area.
    unit = scale if abs(scale) > 200 else 0
    density, cover = (
        np.exp(density - unit),
        np.exp(scale - unit + proposals.log_density(design.proposal, x, values)),
    )
    axes.fill_between(x, density, color=BLUE, alpha=0.2, linewidth=0)
    axes.plot(x, density, color=BLUE, linewidth=1.6, label="the density")
    axes.plot(x, cover, color=VERMILION, linewidth=1.4, linestyle="--", label=label)
    heights = np.maximum(density, cover)[np.isfinite(density + cover)]
    top = min(heights.max(), 4 * np.quantile(heights, 0.95))
    axes.set(
        xlabel="x",
        ylabel="density, rescaled" if unit else "density",
        xlim=(x[0], x[-1]),
        ylim=(0, 1.08 * top),
    )


def _region(axes: Axes, design: Drawable, values: Values) -> None:
    points, _, total = design.target.tabulated(values)
    unit = total / 2 if abs(total) > 200 else 0
    shift = float(design.shift.xreplace(values)) if design.shift else 0.0
    u = np.exp(design.target.log_density(points, values) / 2 - unit)
    v = (points - shift) * u
    axes.fill([0, *u, 0], [0, *v, 0], color=BLUE, alpha=0.25, linewidth=0)
    axes.plot([0, *u, 0], [0, *v, 0], color=BLUE, linewidth=1.4, label="the region")
    if design:
        edges = sp.Tuple(design.u_max, design.v_min, design.v_max).xreplace(values)
        right, low, high = (float(sp.exp(-unit) * edge) for edge in edges)
        box = Rectangle((0, low), right, high - low, fill=False, color=VERMILION, linestyle="--")
        axes.add_patch(box).set(label="the least box", linewidth=1.4)
    else:
        bulk = (_bulk(design, values)[30] < points) & (points < _bulk(design, values)[-1])
        right, low, high = (
            min(u.max(), 4 * u[bulk].max()),
            2 * min(v[bulk].min(), 0),
            2 * max(v[bulk].max(), 0),
        )
    pad = (high - low) / 20
    axes.axhline(0, color=BLACK, linewidth=0.5)
    names = [f"{name}, rescaled" if unit else name for name in "uv"]
    axes.set(xlabel=names[0], ylabel=names[1], xlim=(0, 1.05 * right), ylim=(low - pad, high + pad))


_PICTURES = {"inverse": _cdf, "envelope": _envelope, "ratio": _region}
