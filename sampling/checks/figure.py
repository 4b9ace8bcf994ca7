"""The figure of a check: a histogram over the density, a Q–Q plot, and a scatter for pairs."""

from __future__ import annotations

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sampling.checks.palette import BLACK, CYCLE
from sampling.laws import Law
from sampling.laws.numeric import Floats
from sampling.tables import Atoms

BINS = 60
SCATTER_POINTS = 2000


class CheckFigure(Figure):
    """Shows itself in Jupyter, once, without pyplot."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()

    def __repr__(self) -> str:
        return f"<figure with {len(self.axes)} panels>"


class _Coordinate:
    """One coordinate, on a log scale if its values span too many powers of ten for a plain one."""

    def __init__(self, values: Floats, law: Law, name: str) -> None:
        self.law = law.numeric()
        low, high = self.law.ppf([0.1, 0.9])
        self.logarithmic = not law.discrete and self.law.support[0] == 0 and low < 1e-4 * high
        self.name = f"log₁₀ {name}" if self.logarithmic else name
        self.values = self.scaled(values)
        self.finite = self.values[abs(self.values) < 1e300]

    def scaled(self, values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.log10(values) if self.logarithmic else values

    def density(self, points: Floats) -> Floats:
        if not self.logarithmic:
            return self.law.pdf(points)
        return self.law.pdf(10**points) * 10**points * np.log(10)

    def window(self) -> tuple[float, float]:
        """A range that holds the bulk of the law and of the sample, but not a heavy tail."""
        levels = [0.0005, 0.25, 0.75, 0.9995]
        quantiles = [np.clip(self.scaled(self.law.ppf(levels)), -1e300, 1e300)]
        quantiles += [np.quantile(self.finite, levels)] if len(self.finite) else []
        fence = np.inf if self.law.discrete else 5
        low = min(max(a, b - fence * (c - b)) if c > b else a for a, b, c, _ in quantiles)
        high = max(min(d, c + fence * (c - b)) if c > b else d for _, b, c, d in quantiles)
        if self.logarithmic:
            low, high = max(low, -300), min(high, 300)
        pad = 0 if high > low else max(abs(low) * 1e-9, 1)
        return low - pad, high + pad


def draw(values: Floats, laws: Sequence[Law], subject: str, n: int) -> Figure:
    """A row of panels for each of the first two coordinates."""
    pair = len(laws) > 1
    names = ["X₁", "X₂"] if pair else ["X"]
    coordinates = [_Coordinate(values[:, i], laws[i], name) for i, name in enumerate(names)]
    figure = CheckFigure(figsize=(9.6, 4.6) if pair else (7.5, 3.1), dpi=90, layout="constrained")
    grid = figure.add_gridspec(len(names), 2 + pair, width_ratios=[1.2, 1, 1.9][: 2 + pair])
    for row, coordinate in enumerate(coordinates):
        _histogram(figure.add_subplot(grid[row, 0]), coordinate, CYCLE[row])
        _quantiles(figure.add_subplot(grid[row, 1]), coordinate, CYCLE[row])
    if pair:
        _scatter(figure.add_subplot(grid[:, 2]), *coordinates)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    count = f"{n:,} draws" if len(values) == n else f"the first {len(values):,} of {n:,} draws"
    figure.suptitle(f"{subject}: {count}", fontsize=11, parse_math=False)
    return figure


def _histogram(axes: Axes, coordinate: _Coordinate, colour: str) -> None:
    low, high = coordinate.window()
    table = coordinate.law if isinstance(coordinate.law, Atoms) else None
    if table:
        half = (high - low) / BINS / 2
        edges = np.linspace(low - half, high + half, BINS + 2)
        expected = np.histogram(table.points, edges, weights=table.masses)[0]
        points = edges[:-1] + half
        axes.plot(points[expected > 0], expected[expected > 0], "ko", markersize=3, label="law")
    elif coordinate.law.discrete:
        step = np.ceil((high - low + 1) / BINS)
        edges = np.floor(low) - 0.5 + step * np.arange((high - low + 1) // step + 2)
        points, expected = edges[:-1] + step / 2, np.diff(coordinate.law.cdf(edges)) / step
        axes.plot(points, expected, "o", color=BLACK, markersize=3, label="law")
        axes.locator_params(axis="x", integer=True)
    else:
        edges = np.linspace(low, high, BINS + 1)
        points = np.linspace(low, high, 402)[1:-1]
        expected = coordinate.density(points)
        axes.plot(points, expected, color=BLACK, linewidth=1.2, label="law")
    # Divide by all the values, not by those in view, or the bars would stand above the density.
    heights = np.histogram(coordinate.finite, edges)[0] / len(coordinate.values)
    heights = heights if table else heights / np.diff(edges)
    axes.stairs(heights, edges, fill=True, color=colour, alpha=0.55, label="sample")
    top = max(heights.max(), np.quantile(np.nan_to_num(expected), 0.98))
    axes.set(xlabel=coordinate.name, ylim=(0, 1.3 * top or 1))
    axes.set_ylabel("probability" if coordinate.law.discrete else "density")
    axes.legend(frameon=False, fontsize=8, ncols=2, loc="upper center", borderaxespad=0)


def _quantiles(axes: Axes, coordinate: _Coordinate, colour: str) -> None:
    ordered = np.sort(coordinate.values[~np.isnan(coordinate.values)])
    axes.set(xlabel=f"law's quantile of {coordinate.name}", ylabel="sample's quantile")
    if not (n := len(ordered)):
        return
    outer = np.geomspace(1, n, 60).astype(int) - 1
    ranks = np.unique(np.r_[outer, np.linspace(0, n - 1, 60).astype(int), n - 1 - outer])
    expected = coordinate.scaled(coordinate.law.ppf((ranks + 0.5) / n))
    visible = (abs(expected) < 1e300) & (abs(ordered[ranks]) < 1e300)
    expected, found = expected[visible], ordered[ranks][visible]
    if not visible.any():
        return
    low, high = coordinate.window()
    if np.ptp(expected) > 20 * (high - low):  # heavy tails would squash the bulk to a point
        for set_scale in (axes.set_xscale, axes.set_yscale):
            set_scale("symlog", linthresh=10 ** np.floor(np.log10(high - low)), linscale=2)
        axes.locator_params(numticks=5)
        axes.minorticks_off()
    axes.plot(expected[[0, -1]], expected[[0, -1]], color=BLACK, linewidth=0.8)
    axes.plot(expected, found, "o", color=colour, markersize=2.5)


def _scatter(axes: Axes, first: _Coordinate, second: _Coordinate) -> None:
    x, y = first.values[:SCATTER_POINTS], second.values[:SCATTER_POINTS]
    axes.set(xlabel=first.name, ylabel=second.name, xlim=_padded(first), ylim=_padded(second))
    axes.plot(x, y, ".", color=CYCLE[2], markersize=2.5, alpha=0.6)
    axes.set_title(f"the first {len(x):,} pairs", fontsize=9)


def _padded(coordinate: _Coordinate) -> tuple[float, float]:
    low, high = coordinate.window()
    return low - (high - low) / 20, high + (high - low) / 20
