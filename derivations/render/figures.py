"""The figure of a refutation: the law that the sampler has, over the law that was claimed."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm
from matplotlib.figure import Figure

from derivations.kernel.core.refutations import Refuted
from derivations.kernel.probability.witnesses import Differs
from derivations.prover.verdicts.comparison import Comparison
from derivations.render.blocks import plain
from derivations.render.characters import printable
from derivations.render.statements import phrase
from derivations.results.finding import Finding
from sampling.checks.figure import CheckFigure
from sampling.checks.palette import BLACK, BLUE, GREEN, VERMILION
from sampling.errors import BadInput
from sampling.laws.numeric import Floats, NumericLaw

__all__ = ["comparison"]

DRAWS = 400_000
BINS = 60
SCATTER_POINTS = 2000
#: A pair is counted in a grid of this many cells a side, which the claim makes equally likely.
GRID = 12
_LEVELS = np.array([0.001, 0.25, 0.75, 0.999])


def comparison(result: Finding) -> Figure:
    """The two laws, and beside them their ratio or difference, where a faint error shows."""
    found = result.comparison
    if found is None:
        raise BadInput(
            f"there is nothing to plot: this result is {result.verdict}, and only a sampler "
            "that is refuted has a law to set beside the claimed one"
        )
    figure = CheckFigure(figsize=(8.4, 3.3), dpi=90, layout="constrained")
    left, right = figure.subplots(1, 2)
    laws, marks = [law.numeric() for law in found.laws], _marks(result, found)
    if len(laws) > 1:
        _pair(left, right, found.draws(DRAWS), laws)
    else:
        if found.pieces is not None:
            _curves(left, right, found, laws[0], marks)
        else:
            _histogram(left, right, found.draws(DRAWS)[:, 0], laws[0], marks)
        for axes in (left, right):
            axes.set_xlabel("x")
            for index, mark in enumerate(marks):
                label = "witness" if axes is left and index == 0 else None
                axes.axvline(mark, color=GREEN, linestyle=":", linewidth=1.4, label=label)
        right.ticklabel_format(axis="y", scilimits=(-3, 3), useMathText=True)
    left.legend(
        frameon=False, fontsize=8, ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1),
        borderaxespad=0, markerscale=3 if len(laws) > 1 else 1,
    )  # fmt: skip
    for axes in (left, right):
        axes.spines[["top", "right"]].set_visible(False)
    title = f"{plain(phrase(found.run))} against {plain(phrase(found.laws[:2]))}"
    figure.suptitle(printable(title), fontsize=11, parse_math=False)
    return figure


def _marks(result: Finding, found: Comparison) -> list[float]:
    """The points at which the witness compares densities, or else the ends of its event."""
    refuted = result.theorem.statement if result.theorem else None
    if not (isinstance(refuted, Refuted) and isinstance(refuted.witness, Differs)):
        return list(found.marks)
    x, marks = refuted.witness.variables[0], [float(p[0]) for p in refuted.witness.points]
    for claim in refuted.witness.event:
        if (slope := claim.expr.diff(x)).is_number and slope and claim.free_symbols == {x}:
            marks.append(float(-claim.expr.subs(x, 0) / slope))
    return marks


def _window(marks: list[float], *quantiles: Floats) -> tuple[float, float]:
    """A range for the witness and the bulk of each law, given by its quartiles and far ends."""
    lows = [max(a, b - 5 * (c - b)) if c > b else a for a, b, c, _ in quantiles]
    highs = [min(d, c + 5 * (c - b)) if c > b else d for _, b, c, d in quantiles]
    ends = [end for end in (*lows, *highs, *marks) if abs(end) < 1e300] or [0.0]
    pad = (max(ends) - min(ends)) / 25 or 1.0
    return min(ends) - pad, max(ends) + pad


def _quantiles(values: Floats) -> list[Floats]:
    finite = values[np.isfinite(values)]
    return [np.quantile(finite, _LEVELS)] if finite.size else []


def _top(values: Floats) -> float:
    """The greatest size of a curve, unless that belongs to a pole."""
    sizes = np.abs(values[np.isfinite(values)])
    sizes = sizes[sizes > 1e-6 * sizes.max(initial=0)]
    return float(min(sizes.max(), 3 * np.quantile(sizes, 0.95))) if sizes.size else 1.0


def _curves(
    left: Axes, right: Axes, found: Comparison, law: NumericLaw, marks: list[float]
) -> None:
    low, high = _window(marks, law.ppf(_LEVELS), *_quantiles(found.draws(5000)[:, 0]))
    # A fault may be far narrower than the grid, so look closely around the witness.
    steps = np.geomspace(1e-5, 1e-2, 40) * (high - low)
    near = [mark + side * steps for mark in marks for side in (1, -1)]
    x = np.unique(np.concatenate([np.linspace(low, high, 1200), *near]))
    actual, claimed = found.density(x), law.pdf(x)
    left.fill_between(x, actual, color=BLUE, alpha=0.2, linewidth=0)
    left.plot(x, actual, color=BLUE, linewidth=1.8, label="actual")
    left.plot(x, claimed, color=BLACK, linewidth=1.1, linestyle="--", label="claimed")
    even = np.linspace(low, high, 400)
    top = max(_top(found.density(even)), _top(law.pdf(even)))
    left.set(ylabel="density", xlim=(low, high), ylim=(0, 1.1 * top))
    if np.any((actual > 0) & (claimed == 0)):
        level, error, label = 0, actual - claimed, "actual − claimed"
    else:  # a ratio shows a fault in a tail, where any difference is tiny
        level, error, label = 1, actual / np.where(claimed > 0, claimed, np.nan), "actual / claimed"
    right.fill_between(x, error, level, color=VERMILION, alpha=0.25, linewidth=0)
    right.plot(x, error, color=VERMILION, linewidth=1.3)
    right.axhline(level, color=BLACK, linewidth=0.6)
    reach = 3 if level else 1.1 * top
    bottom, peak = np.clip(right.get_ylim(), -0.1 if level else -reach, reach)
    right.set(ylabel=label, xlim=(low, high), ylim=(bottom, peak))


def _histogram(
    left: Axes, right: Axes, values: Floats, law: NumericLaw, marks: list[float]
) -> None:
    low, high = _window(marks, law.ppf(_LEVELS), *_quantiles(values))
    if law.discrete:
        step = np.ceil((high - low + 1) / BINS)
        edges = np.floor(low) - 0.5 + step * np.arange((high - low + 1) // step + 2)
    else:
        edges = np.linspace(low, high, BINS + 1)
    widths, middles = np.diff(edges), (edges[1:] + edges[:-1]) / 2
    expected = np.diff(law.cdf(edges))
    actual, claimed = np.histogram(values, edges)[0] / values.size / widths, expected / widths
    if law.discrete:
        left.bar(middles, actual, 0.8 * widths, color=BLUE, alpha=0.55, label="actual")
        left.plot(middles, claimed, "o", color=BLACK, markersize=3.5, label="claimed")
        for axes in (left, right):
            axes.locator_params(axis="x", integer=True)
    else:
        x = np.linspace(low, high, 600)
        left.stairs(actual, edges, fill=True, color=BLUE, alpha=0.55, label="actual")
        left.plot(x, law.pdf(x), color=BLACK, linewidth=1.1, linestyle="--", label="claimed")
    left.set_ylabel("probability" if law.discrete else "density")
    left.set_ylim(0, 1.1 * max(actual.max(), claimed.max()) or 1)
    noise = 2 * np.sqrt(np.clip(expected * (1 - expected), 0, 1) / values.size) / widths
    right.stairs(noise, edges, baseline=-noise, fill=True, color=BLACK, alpha=0.15)
    right.bar(middles, actual - claimed, 0.8 * widths, color=VERMILION)
    right.axhline(0, color=BLACK, linewidth=0.6)
    right.set_ylabel("actual − claimed")
    right.use_sticky_edges = False
    right.set_title(f"{values.size:,} draws; grey is ± 2 standard errors", fontsize=9)


def _pair(left: Axes, right: Axes, values: Floats, laws: list[NumericLaw]) -> None:
    first, second = laws[:2]
    claimed = np.random.default_rng(0).random((2, SCATTER_POINTS))
    left.plot(
        first.ppf(claimed[0]), second.ppf(claimed[1]), ".", color="0.7", ms=2.5, label="claimed"
    )
    left.plot(*values[:SCATTER_POINTS, :2].T, ".", color=BLUE, ms=2.5, alpha=0.7, label="actual")
    xlim, ylim = (_window([], laws[i].ppf(_LEVELS), *_quantiles(values[:, i])) for i in (0, 1))
    left.set(xlabel="X₁", ylabel="X₂", xlim=xlim, ylim=ylim)

    # Spreading each atom over its jump of the CDF makes a discrete law uniform too.
    spread, levels = np.random.default_rng(1).random((2, len(values))), []
    for law, column, share in zip(laws, values.T, spread, strict=False):
        level = law.cdf(column)
        levels.append(level - share * (level - law.cdf(column - 1)) if law.discrete else level)
    edges = np.linspace(0, 1, GRID + 1)
    ratio = np.histogram2d(levels[0], levels[1], [edges, edges])[0].T * GRID**2 / len(values)
    reach = max(float(np.abs(ratio - 1).max()), 0.1)
    colours = LinearSegmentedColormap.from_list("ratio", [BLUE, "white", VERMILION])
    ticks = [max(1 - reach, 0), 1, 1 + reach]
    scale = TwoSlopeNorm(1, ticks[0], ticks[2])
    mesh = right.pcolormesh(edges, edges, ratio, cmap=colours, norm=scale)
    right.figure.colorbar(mesh, ax=right, label="actual / claimed", ticks=ticks, format="%.2g")
    right.set(xlabel="claimed CDF at X₁", ylabel="claimed CDF at X₂")
    right.set_title(f"{len(values):,} draws", fontsize=9)
