"""The catalogue's results, one module a topic. A module lists its own in `ENTRIES`."""

from importlib import import_module
from pkgutil import walk_packages

_MODULES = (import_module(found.name) for found in walk_packages(__path__, f"{__name__}."))
#: In the order of the book.
ENTRIES = tuple(
    sorted(
        (entry for module in _MODULES for entry in getattr(module, "ENTRIES", ())),
        key=lambda entry: entry.chapter,
    )
)
