"""How many designs in tests/designer come out right: `python benchmarks/designs.py [WORD]`."""

import math
import statistics
import sys
import time
import tomllib
from collections import Counter
from pathlib import Path

import numpy as np
import sympy as sp

import derivations

CASES = Path(__file__).parents[1] / "tests/designer/cases.toml"
OUTWARD = {"bound": 1, "u_max": 1, "v_max": 1, "v_min": -1}


def number(formula, at):
    names = {name: sp.Rational(str(value)) for name, value in at.items()}
    return float(sp.sympify(str(formula), names).evalf(25))


def outcome(case, found):
    """Right if the verdict and the answers are, and the file draws values inside the support."""
    if found.verdict != case["verdict"]:
        return "undecided" if found.verdict == "undecided" else "wrong"
    if not found:
        return "right"
    at = case.get("at", {})
    for name, answer in case["answer"].items():
        for point in [{"u": u} for u in (0.1, 0.6, 0.95)] if name == "quantile" else [{}]:
            got, wanted = (number(each, at | point) for each in (getattr(found, name), answer))
            short = OUTWARD.get(name, 0) * (got - wanted) < -1e-15 * abs(wanted)
            if short or not math.isclose(got, wanted, rel_tol=1e-9):
                return "wrong"
    names, rng = {}, np.random.default_rng(0)
    exec(found.source, names)
    low, high = (number(end, at) for end in found.target.law.support)
    inside = all(low <= names["sample"](rng, **at) <= high for _ in range(5000))
    return "right" if inside else "wrong"


def main(word=""):
    outcomes, seconds = Counter(), []
    for case in tomllib.loads(CASES.read_text("utf-8"))["design"]:
        options = {key: case[key] for key in ("method", "proposal", "where") if key in case}
        if word in (label := " | ".join([case["pdf"], *options.values()])):
            start = time.process_time()
            pdf = case.get("typed", case["pdf"])
            found = derivations.design(pdf, case["support"], **options, timeout=240)
            seconds.append(time.process_time() - start)
            outcomes[result := outcome(case, found)] += 1
            print(f"{result:10}{seconds[-1]:5.1f} s  {label}", flush=True)
    print(dict(outcomes), f"median {statistics.median(seconds):.1f} s, most {max(seconds):.1f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
