"""The catalogue of samplers, one module a family."""

from collections.abc import Mapping
from types import MappingProxyType

from sampling.algorithms.exponential import exponential_ratio, exponential_spacings
from sampling.algorithms.gamma import gamma_ahrens_dieter, gamma_fishman
from sampling.algorithms.normal import normal_box_muller, normal_polar, normal_ratio
from sampling.sampler import Sampler

__all__ = ["CATALOGUE"]

CATALOGUE: Mapping[str, Sampler] = MappingProxyType(
    {
        entry.name: entry
        for entry in (
            exponential_spacings,
            gamma_ahrens_dieter,
            gamma_fishman,
            normal_box_muller,
            normal_polar,
            exponential_ratio,
            normal_ratio,
        )
    }
)
