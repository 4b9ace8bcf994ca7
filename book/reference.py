"""The API reference: every public name, with its docstring."""

from __future__ import annotations

import inspect
from importlib import import_module

import sampling

PUBLIC = {
    "derivations": None,
    "derivations.render": ["show", "explore"],
    "sampling": None,
    "sampling.sampler": ["sampler"],
}
#: Methods that the package's own parts call on one another.
INTERNAL = "drawing, program, refuse_cost"


def _entry(module: str, name: str) -> str:
    thing = getattr(import_module(module), name)
    if inspect.isclass(thing):
        return f".. autoclass:: {module}.{name}\n   :members:\n   :exclude-members: {INTERNAL}"
    return f".. autofunction:: {module}.{name}" if callable(thing) else ""


def page() -> str:
    parts = ["API reference\n============="]
    for module, names in PUBLIC.items():
        parts.append(f"{module}\n{'-' * len(module)}")
        parts += [_entry(module, name) for name in names or import_module(module).__all__]
    parts.append("The catalogue's samplers\n------------------------")
    parts.append("Each is a `Sampler`, found as `sampling.NAME` and as `sampling.CATALOGUE[NAME]`.")
    for name, sampler in sampling.CATALOGUE.items():
        parts.append(f":doc:`theorems/{name}` ``({', '.join(('rng', *sampler.parameters))})``")
    return "\n\n".join(parts) + "\n"
