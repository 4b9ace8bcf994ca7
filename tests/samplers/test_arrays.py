"""The code for long lists gives what the plain function gives."""

from types import SimpleNamespace

import numpy as np
import pytest

import sampling
from sampling.engines import ENGINES

LISTS = [(sampling.exponential_spacings, {"rate": 2.5}), (sampling.normal_recycling, {})]
each = pytest.mark.parametrize(("sampler", "others"), LISTS, ids=["spacings", "recycling"])


@each
@pytest.mark.parametrize("n", [1, 2, 1500])
def test_the_same_uniforms_give_the_same_values(sampler, others, n):
    one, many = np.random.default_rng(0), np.random.default_rng(0)
    plain = sampler.__wrapped__(SimpleNamespace(random=one.random), n, **others)
    assert sampler.on_arrays(many.random, 1, n, **others)[0] == pytest.approx(plain, rel=1e-11)
    assert one.random() == many.random()


@each
@pytest.mark.parametrize("engine", ENGINES)
def test_many_long_lists_follow_the_law(sampler, others, engine):
    drawn = sampler.sample((3, 100), n=1000, rng=0, engine=engine, **others)
    assert drawn.shape == (3, 100, 1000)
    law = sampler.laws[0].subs(others)
    for order in "CF":  # along the lists, and across them
        sampling.check(drawn.ravel(order), law).require()
