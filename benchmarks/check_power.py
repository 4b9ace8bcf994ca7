"""Measure the false-alarm rate and the power of `sampling.check`. Prints Markdown tables.

python benchmarks/check_power.py [--seeds 2000] [--power-seeds 20]
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable

import numpy as np
from numpy.random import Generator

import sampling
from sampling import Report, check

Draw = Callable[[Generator, int], np.ndarray]
Trial = Callable[[Generator, int], Report]


def against(law: str, draw: Draw) -> Trial:
    return lambda rng, n: check(draw(rng, n), law)


def cut_exponential(rng: Generator, n: int) -> np.ndarray:
    return -np.log1p(rng.random(n) * math.expm1(-10))


def correlated(rng: Generator, n: int) -> np.ndarray:
    x, y = rng.standard_normal((2, n))
    return np.c_[x, 0.01 * x + math.sqrt(1 - 0.01**2) * y]


def same_size(rng: Generator, n: int) -> np.ndarray:
    x, y = rng.standard_normal((2, n))
    return np.c_[x, np.where(rng.random(n) < 0.01, abs(x) * np.sign(y), y)]


def moving_average(rng: Generator, n: int) -> np.ndarray:
    noise = rng.standard_normal(n + 1)
    return (noise[1:] + 0.01 * noise[:-1]) / math.hypot(1, 0.01)


RIGHT: dict[str, Draw] = {
    "norm()": lambda rng, n: rng.standard_normal(n),
    "cauchy()": lambda rng, n: rng.standard_cauchy(n),
    "pareto(2.1)": lambda rng, n: 1 + rng.pareto(2.1, n),
    "lognorm(3)": lambda rng, n: rng.lognormal(0, 3, n),
    "gamma(0.001)": lambda rng, n: rng.gamma(0.001, size=n),
    "poisson(3)": lambda rng, n: rng.poisson(3, n),
    "norm(), expon()": lambda rng, n: np.c_[rng.standard_normal(n), rng.exponential(size=n)],
}
WRONG: dict[str, Trial] = {
    "Normal, scale 1% too large": against("norm", lambda rng, n: rng.normal(0, 1.01, n)),
    "Normal, scale 0.5% too large": against("norm", lambda rng, n: rng.normal(0, 1.005, n)),
    "Cauchy, scale 2% too large": against("cauchy", lambda rng, n: 1.02 * rng.standard_cauchy(n)),
    "Poisson(3.015) for Poisson(3)": against("poisson(3)", lambda rng, n: rng.poisson(3.015, n)),
    "Exponential, cut off at 10": against("expon", cut_exponential),
    "Sum of twelve uniforms": against("norm", lambda rng, n: rng.random((12, n)).sum(axis=0) - 6),
    "Normal pair, correlation 0.01": against("norm, norm", correlated),
    "Uncorrelated normal pair, 1% of equal size": against("norm, norm", same_size),
    "Normals, serial correlation 0.01": against("norm", moving_average),
    "Polar method, acceptance claimed as 0.78": lambda rng, n: check(
        sampling.normal_polar, acceptance=0.78, size=n, rng=rng
    ),
}


def least_rate(report: Report) -> float:
    """The least `false_alarm` at which this report would have failed."""
    return min(test.p_value for test in report.tests) * len(report.tests)


def false_alarms(seeds: int, n: int = 20_000) -> None:
    trials = {law: against(law, draw) for law, draw in RIGHT.items()}
    trials["normal_ratio"] = lambda rng, n: check(sampling.normal_ratio, size=n, rng=rng)
    print(f"| Right sampler ({seeds:,} seeds, {n:,} draws) | Stated 5% | Stated 1% |")
    print("| --- | --- | --- |")
    for name, trial in trials.items():
        rates = np.array([least_rate(trial(np.random.default_rng(s), n)) for s in range(seeds)])
        print(f"| `{name}` | {np.mean(rates <= 0.05):.2%} | {np.mean(rates <= 0.01):.2%} |")


def power(seeds: int) -> None:
    print(f"| Wrong sampler (caught, of {seeds} seeds) | 10⁵ draws | 10⁶ draws |")
    print("| --- | --- | --- |")
    for name, trial in WRONG.items():
        caught = [
            sum(not trial(np.random.default_rng(seed), n).passed for seed in range(seeds))
            for n in (10**5, 10**6)
        ]
        print(f"| {name} | {caught[0]} | {caught[1]} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2000)
    parser.add_argument("--power-seeds", type=int, default=20)
    options = parser.parse_args()
    false_alarms(options.seeds)
    print()
    power(options.power_seeds)
