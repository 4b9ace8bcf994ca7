"""The numbers behind the figure of a refutation."""

import numpy as np
import pytest

import derivations


def line(axes, label):
    return next(each for each in axes.lines if each.get_label() == label).get_data()


def test_curves_are_the_two_densities_and_their_ratio(refuted):
    rate = float(refuted.witness.parameters["rate"])
    figure = refuted.plot()
    left, right = figure.axes
    x, actual = line(left, "actual")
    claimed, inside = line(left, "claimed")[1], x > 0
    assert actual[inside] == pytest.approx(rate * np.exp(-rate * x[inside]), rel=1e-4)
    assert claimed[inside] == pytest.approx(np.exp(-x[inside] / rate) / rate)
    assert right.lines[0].get_ydata()[inside] == pytest.approx(actual[inside] / claimed[inside])
    assert line(left, "witness")[0][0] == refuted.comparison.marks[0]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_discrete_law_has_bars(source):
    left, right = derivations.verify(f"{source}:coin", "bernoulli(1/2)").plot().axes

    def heights(axes):
        return {round(bar.get_center()[0]): bar.get_height() for bar in axes.containers[0]}

    assert [heights(left)[0], heights(left)[1]] == pytest.approx([0.7, 0.3], abs=0.005)
    assert [heights(right)[0], heights(right)[1]] == pytest.approx([0.2, -0.2], abs=0.005)


def test_a_pair_has_a_scatter_and_a_map_of_the_ratio(source):
    left, right, _ = derivations.verify(f"{source}:twins", "uniform(), uniform()").plot().axes
    assert sum(line(left, "actual")) == pytest.approx(1)
    ratio = np.asarray(right.collections[0].get_array())
    assert ratio == pytest.approx(len(ratio) * np.eye(len(ratio))[::-1], rel=0.03)


def test_a_proof_has_nothing_to_plot(proved):
    with pytest.raises(ValueError, match="nothing to plot: this result is proved"):
        proved.plot()
