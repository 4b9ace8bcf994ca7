"""The classical samplers: a quantile function, a mixture or a sum."""

from __future__ import annotations

from derivations.theorems.entry import Entry, as_declared, in_chapter
from sampling.algorithms.exponential import erlang, exponential
from sampling.algorithms.inversion import uniform
from sampling.algorithms.trials import bernoulli, binomial

ENTRIES = in_chapter(
    "01_inversion",
    Entry("uniform", "uniform on any interval", "B, C 4.1", as_declared, uniform),
    Entry("exponential", "exponential, by inversion", "B, C 4.2", as_declared, exponential),
    Entry("bernoulli", "1 with probability p, for 0 ≤ p ≤ 1", "B", as_declared, bernoulli),
) + in_chapter(
    "02_composition_and_convolution",
    Entry("binomial", "binomial, as a sum of n trials, for every n", "B", as_declared, binomial),
    Entry(
        "erlang",
        "Erlang, as a sum of n exponentials, for every n",
        "B, C 4.3",
        as_declared,
        erlang,
    ),
)
