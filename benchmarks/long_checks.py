"""Every sampler passes a check of 10⁸ draws, and two subtly wrong ones fail a long one.

python benchmarks/long_checks.py [--engine numpy] [NAME...]
"""

from __future__ import annotations

import argparse
import sys
import time
from math import log
from typing import Any

from numpy.random import Generator

import sampling


def twelve_uniforms(rng: Generator) -> float:
    return sum(rng.random() for _ in range(12)) - 6


def box_cut_short(rng: Generator) -> float:
    """The box should reach √(2/e) = 0.8578. This one misses 2 values in 10,000."""
    while True:
        u, v = rng.random(), 0.855 * (2 * rng.random() - 1)
        if (v / u) ** 2 <= -4 * log(u):
            return v / u


def as_expected(should_pass: bool, source: Any, **options: Any) -> bool:
    start = time.perf_counter()
    report = sampling.check(source, rng=0, **options)
    verdict = "passed" if report else "failed"
    print(f"{verdict} {time.perf_counter() - start:6.1f} s {report.n:.0e} {report.subject}")
    if report.passed != should_pass:
        print(f"That is not as it should be.\n{report}")
    return report.passed == should_pass


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="by default, all")
    parser.add_argument("--engine", default="numba")
    arguments = parser.parse_args()
    engine = arguments.engine
    samplers = [sampling.CATALOGUE[name] for name in arguments.names or sampling.CATALOGUE]
    right = [as_expected(True, s, at=s.examples[0], size=10**8, engine=engine) for s in samplers]
    if not arguments.names:
        right += [
            as_expected(True, sampling.normal_ratio, size=10**9, engine=engine),
            as_expected(False, twelve_uniforms, law="norm()", size=10**6, engine=engine),
            as_expected(False, box_cut_short, law="norm()", size=10**9, engine=engine),
        ]
    print(f"{sum(right)} of {len(right)} are as they should be.")
    return not all(right)


if __name__ == "__main__":
    sys.exit(main())
