"""The catalogue of samplers, one module a family. Each `@sampler` in this package is in it.

It may import `sampling.sampler`, and the kinds of sampler in `arrays` and `tables`.
"""

from collections.abc import Mapping
from importlib import import_module
from pkgutil import iter_modules
from types import MappingProxyType

from sampling.sampler import OUR_OWN, Sampler

__all__ = ["CATALOGUE"]

for _found in iter_modules(__path__, f"{__name__}."):
    import_module(_found.name)
CATALOGUE: Mapping[str, Sampler] = MappingProxyType(dict(sorted(OUR_OWN.items())))
