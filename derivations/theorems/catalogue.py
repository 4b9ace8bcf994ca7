"""The catalogue: every result by name, and how to prove it afresh."""

from __future__ import annotations

import difflib
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from types import MappingProxyType

from derivations.theorems import errata, topics
from derivations.theorems.citations import Citations
from derivations.theorems.entry import Entry
from derivations.verifier.result import Result
from sampling.errors import BadInput

_entries: dict[str, Entry] = {}
#: In the order of the book.
CATALOGUE: Mapping[str, Entry] = MappingProxyType(_entries)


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


def _listed() -> list[Entry]:
    packages = (topics, errata)
    modules = (found.name for p in packages for found in iter_modules(p.__path__, f"{p.__name__}."))
    found = (entry for name in modules for entry in getattr(import_module(name), "ENTRIES", ()))
    return sorted(found, key=lambda entry: entry.chapter)


#: The catalogue as the prover cites it. The entries' own proofs are handed it too.
LIBRARY = Citations(CATALOGUE, theorem)
_entries.update({entry.name: replace(entry, library=LIBRARY) for entry in _listed()})
