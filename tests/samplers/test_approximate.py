"""The approximate samplers pass against their own laws, and are not mistaken for their targets."""

import pytest

import sampling
from sampling import BadInput, gamma_erlang_mixture, normal_clt


@pytest.mark.parametrize(
    ("sampler", "at"),
    [(normal_clt, {"n": 12}), (gamma_erlang_mixture, {"shape": 1.5, "rate": 2})],
)
def test_the_check_tells_the_law_from_the_target(sampler, at):
    values = sampler.sample(10**6, rng=0, **at)
    sampling.check(values, sampler.laws[0].subs(at)).require()
    assert not sampling.check(values, sampler.target.subs(at)).passed


def test_a_long_mixture_does_not_underflow():
    at = {"shape": 900.25, "rate": 1e100}
    sampling.check(gamma_erlang_mixture, size=5000, rng=0, at=at).require()


def test_the_mixture_refuses_a_shape_below_one():
    with pytest.raises(BadInput, match="shape >= 1"):
        gamma_erlang_mixture.sample(1, shape=0.5)
