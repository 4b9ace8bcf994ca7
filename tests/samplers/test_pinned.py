"""A seed gives the same values in every release, to within a processor's rounding.

After adding a sampler, run this file to add its values to pinned.json. It changes no others.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from sampling import CATALOGUE
from sampling.engines import ENGINES

PINNED = Path(__file__).with_name("pinned.json")


def values(name, engine):
    """The first two, one from a later block, and the mean size of them all."""
    sampler = CATALOGUE[name]
    drawn = sampler.sample(40_000, rng=2024, engine=engine, **sampler.examples[0]).ravel()
    return [*drawn[[0, 1, -1]].tolist(), float(np.abs(drawn).mean())]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", CATALOGUE)
def test_seeded_values_are_pinned(name, engine):
    pinned = json.loads(PINNED.read_text(encoding="utf-8"))[f"{name} {engine}"]
    assert values(name, engine) == pytest.approx(pinned, rel=1e-9, abs=0)


if __name__ == "__main__":
    fresh = {f"{name} {engine}": values(name, engine) for name in CATALOGUE for engine in ENGINES}
    rows = sorted((fresh | json.loads(PINNED.read_text(encoding="utf-8"))).items())
    lines = ",\n".join(f'"{key}": [{", ".join(f"{x:.12g}" for x in row)}]' for key, row in rows)
    PINNED.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
