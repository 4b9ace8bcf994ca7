"""What a source that is given as text stands for."""

from __future__ import annotations

import difflib
import functools
import importlib
import os
import runpy
import sys
from collections.abc import Collection
from contextlib import redirect_stdout
from typing import Any

from sampling.arguments import shown
from sampling.errors import BadInput, Unsupported
from sampling.formulas import canonical_name
from sampling.program import Program
from sampling.program.reader import Loaded
from sampling.program.request import Request


def resolve(text: str, given: Collection[str] = ()) -> Any:
    """A catalogue sampler, the function `SOURCE:FUNCTION`, or else the text itself, as a path."""
    from sampling.algorithms import CATALOGUE

    if text in CATALOGUE:
        return CATALOGUE[text]
    if text == "-" or os.path.exists(text):
        return text
    place, _, name = text.rpartition(":")
    if len(place) > 1 and all(part.isidentifier() for part in name.split(".")):
        return _function(place, name, given)
    near = difflib.get_close_matches(text, CATALOGUE, n=3)
    hint = f". Did you mean {' or '.join(near)}?" if near else ""
    raise BadInput(f"no file and no sampler is called {shown(text)}{hint}")


def _program(loaded: Loaded, given: Collection[str]) -> Program:
    opened = frozenset([*given, *map(canonical_name, given)])
    reading = loaded.read(Request(opened=opened))
    if reading.numeric_defaults:  # the law may name them, so the Program is to carry their values
        reading = loaded.read(Request(opened=opened.union(reading.numeric_defaults)))
    return reading.program


def _function(place: str, name: str, given: Collection[str]) -> Any:
    """Its Program, if it is in the sampler language. If not it has to be imported, and so run."""
    is_file = place.endswith(".py") and os.path.isfile(place)
    can_run = is_file or not (place.endswith((".py", ".ipynb")) or os.sep in place)
    try:
        loaded = Loaded.of(f"{place}:{name}")
        # One that takes a size is asked for many draws at once, which may be other code.
        if not can_run or "size" not in loaded.parameters or "size" in given:
            return _program(loaded, given)
    except (BadInput, Unsupported) as unread:
        if not can_run:
            raise BadInput(str(unread)) from None
    folder = os.path.dirname(os.path.abspath(place)) if is_file else os.getcwd()
    first, *rest = name.split(".")
    sys.path.insert(0, folder)
    try:
        with redirect_stdout(sys.stderr):
            names = runpy.run_path(place) if is_file else vars(importlib.import_module(place))
        found = functools.reduce(getattr, rest, names.get(first))
    except (Exception, SystemExit) as error:
        raise BadInput(f"cannot load {place}:{name}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)
    if not callable(found):
        raise BadInput(f"{place} has no function {name}")
    return found
