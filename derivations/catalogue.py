"""The catalogue: every result by name, and how to prove it afresh."""

from __future__ import annotations

import difflib
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from types import MappingProxyType

from derivations import theorems
from derivations.result import Result
from derivations.theorems.entry import Entry
from sampling.errors import BadInput

_MODULES = walk_packages(theorems.__path__, f"{theorems.__name__}.")
_ENTRIES = [e for found in _MODULES for e in getattr(import_module(found.name), "ENTRIES", ())]
#: In the order of the book.
CATALOGUE: Mapping[str, Entry] = MappingProxyType(
    {entry.name: entry for entry in sorted(_ENTRIES, key=lambda entry: entry.chapter)}
)


def entry_named(name: str) -> Entry:
    if name in CATALOGUE:
        return CATALOGUE[name]
    near = difflib.get_close_matches(str(name), CATALOGUE, n=3)
    hint = f"Did you mean {' or '.join(near)}? " if near else ""
    raise BadInput(f"no result is called {name!r}. {hint}The results are: {', '.join(CATALOGUE)}")


@cache
def theorem(name: str) -> Result:
    """The catalogue's result of this name. It is proved on first use, and never read from disk."""
    return entry_named(name).prove()
