"""The catalogue against NumPy's Generator, randompack and mkl_random: `make bench`.

Every side makes 2**20 values on one thread and allocates its result. The sides take turns, and each
keeps its least CPU time, so that other work on the machine counts for little. A peer with several
generators or methods is credited with the fastest. docs/performance.md records a run.
"""

import argparse
import math
import os
import platform
import random
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module, metadata
from types import ModuleType

import numpy as np

import sampling
from sampling.engines import ENGINES
from sampling.engines.native.loading import host

SIZE = 2**20
#: For each law: our samplers and their parameters, NumPy's method, and randompack's with its own.
LAWS = {
    "exponential": (["exponential"], {}, "standard_exponential", "exp", {}),
    "normal": (["normal_box_muller", "normal_polar"], {}, "standard_normal", "normal", {}),
    "gamma(0.5)": (
        ["gamma", "gamma_ahrens_dieter"],
        {"shape": 0.5},
        "standard_gamma",
        "gamma",
        {"shape": 0.5},
    ),
    "gamma(2.5)": (
        ["gamma", "gamma_cheng", "gamma_fishman"],
        {"shape": 2.5},
        "standard_gamma",
        "gamma",
        {"shape": 2.5},
    ),
    "beta(2, 3)": (["beta_gamma_ratio"], {"alpha": 2, "beta": 3}, "beta", "beta", {"a": 2, "b": 3}),
    "t(5)": (["student_t"], {"df": 5}, "standard_t", "t", {"nu": 5}),
}
PEERS = ["Generator", "randompack", "mkl_random"]
#: A side, one of its ways to draw, and a function that draws SIZE values in that way.
Entry = tuple[str, str, Callable[[], np.ndarray]]


def entries(law: str) -> Iterator[Entry]:
    names, parameters, method, packs_method, packs_parameters = LAWS[law]
    rng = np.random.default_rng(0)
    for name in names:
        sampler = getattr(sampling, name)
        rows = SIZE // len(sampler.laws)
        for engine in ENGINES:
            yield engine, name, partial(sampler.sample, rows, rng=rng, engine=engine, **parameters)
    yield "Generator", "PCG64", partial(getattr(rng, method), *parameters.values(), size=SIZE)
    if randompack := optional("randompack"):
        for bits in ("x256++simd", "sfc64simd"):
            draw = getattr(randompack.Rng(bits), packs_method)
            yield "randompack", bits, partial(draw, SIZE, **packs_parameters)
    if mkl_random := optional("mkl_random"):
        state = mkl_random.MKLRandomState(0, brng="SFMT19937")
        draw = partial(getattr(state, method), *parameters.values(), size=SIZE)
        yield "mkl_random", "default", draw
        if law == "normal":
            yield "mkl_random", "BoxMuller2", partial(draw, method="BoxMuller2")


def optional(name: str) -> ModuleType | None:
    try:
        return import_module(name)
    except ImportError:
        return None


def timed(draw: Callable[..., np.ndarray], *arguments: int) -> int:
    start = time.thread_time_ns()
    draw(*arguments)
    return time.thread_time_ns() - start


def race(law: str, repeats: int) -> dict[str, tuple[float, str]]:
    """For each side, its least time in ns a value, and the way that took it."""
    runners, best = list(entries(law)), {}
    for _, _, draw in runners:
        assert draw().size == SIZE  # this also compiles
    order = random.Random(0)
    for _ in range(repeats):
        order.shuffle(runners)  # each finds the caches as the one before it left them
        for side, way, draw in runners:
            taken = timed(draw) / SIZE, way
            best[side] = min(best.get(side, taken), taken)
    return best


def table(heads: list[str], rows: list[list[str]]) -> None:
    for row in [heads, ["---"] * len(heads), *rows]:
        print("| " + " | ".join(row) + " |")
    print()


def speeds(repeats: int) -> None:
    rows, gains = [], []
    for law in LAWS:
        best = race(law, repeats)
        ns = {side: taken for side, (taken, _) in best.items()}
        gains.append(ns["Generator"] / ns["numba"])
        rows.append(
            [
                law,
                *(f"{ns[side]:.2f}" if side in ns else "absent" for side in ["numba", *PEERS]),
                f"{min(ns.get(peer, math.inf) for peer in PEERS) / ns['numba']:.2f}",
                f"{ns['numpy']:.1f}",
                f"{ns['numpy'] / ns['Generator']:.2f}",
                ", ".join(dict.fromkeys(f"`{best[side][1]}`" for side in ("numba", "numpy"))),
            ]
        )
    ratios = ["Fastest peer ÷ `numba`", "`numpy`", "`numpy` ÷ Generator"]
    table(["ns a value", "`numba`", *PEERS, *ratios, "Our sampler"], rows)
    print(f"Generator ÷ `numba`, geometric mean: {statistics.geometric_mean(gains):.2f}\n")


def scaling() -> None:
    """The Generator is there to show what fresh memory costs, which a large result always is."""
    rng = np.random.default_rng(0)
    sides = {
        f"`{engine}`": partial(sampling.gamma.sample, shape=2.5, rng=rng, engine=engine)
        for engine in ENGINES
    }
    rows = []
    for side, draw in (sides | {"Generator": partial(rng.standard_gamma, 2.5)}).items():
        turns = {10**6: 20, 10**7: 4, 10**8: 1}
        times = [min(timed(draw, size) for _ in range(turns[size])) / size for size in turns]
        tracemalloc.start()
        extra = -draw(10**7).nbytes + tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append([side, *(f"{taken:.1f}" for taken in times), f"{extra / 1e6:.2f}"])
    table(["gamma(2.5), ns a value", "10⁶", "10⁷", "10⁸", "MB beyond the result"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=40)
    parser.add_argument("--no-scaling", action="store_true", help="skip the runs of up to 10**8")
    options = parser.parse_args()
    os.environ["MKL_NUM_THREADS"] = "1"
    vectors = [name for name in ("avx2", "avx512f", "neon") if f"+{name}," in f"{host().features},"]
    print(f"{host().name} ({', '.join(vectors)}), Python {platform.python_version()}", end="")
    for package in ("numpy", "llvmlite", "randompack", "mkl_random"):
        print(f", {package} {metadata.version(package) if optional(package) else 'absent'}", end="")
    print(f"; the least of {options.repeats} turns\n")
    speeds(options.repeats)
    if not options.no_scaling:
        scaling()


if __name__ == "__main__":
    main()
