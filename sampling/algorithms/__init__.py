"""The catalogue of samplers, one module a family. Each `@sampler` in this package is in it."""

from collections.abc import Mapping
from importlib import import_module
from pkgutil import iter_modules
from types import MappingProxyType

from sampling.sampler import Sampler

__all__ = ["CATALOGUE"]

_MODULES = (import_module(found.name) for found in iter_modules(__path__, f"{__name__}."))
_SAMPLERS = {
    name: member
    for module in _MODULES
    for name, member in vars(module).items()
    if isinstance(member, Sampler) and not name.startswith("_")
}
CATALOGUE: Mapping[str, Sampler] = MappingProxyType(dict(sorted(_SAMPLERS.items())))
