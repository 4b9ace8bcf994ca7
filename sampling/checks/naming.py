"""What a source that is given as text stands for."""

from __future__ import annotations

import difflib
import functools
import importlib
import os
import runpy
import sys
from contextlib import redirect_stdout
from typing import Any

from sampling.arguments import shown
from sampling.errors import BadInput, Unsupported
from sampling.program import read_source


def resolve(text: str) -> Any:
    """A catalogue sampler, the function `SOURCE:FUNCTION`, or else the text itself, as a path."""
    from sampling.algorithms import CATALOGUE

    if text in CATALOGUE:
        return CATALOGUE[text]
    if text == "-" or os.path.exists(text):
        return text
    place, _, name = text.rpartition(":")
    if len(place) > 1 and all(part.isidentifier() for part in name.split(".")):
        return _function(place, name)
    near = difflib.get_close_matches(text, CATALOGUE, n=3)
    hint = f". Did you mean {' or '.join(near)}?" if near else ""
    raise BadInput(f"no file and no sampler is called {shown(text)}{hint}")


def _function(place: str, name: str) -> Any:
    """Its Program, if it is in the sampler language. If not it has to be imported, and so run."""
    try:
        return read_source(f"{place}:{name}")
    except (BadInput, Unsupported) as unread:
        is_file = place.endswith(".py") and os.path.isfile(place)
        if not is_file and (place.endswith((".py", ".ipynb")) or os.sep in place):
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
