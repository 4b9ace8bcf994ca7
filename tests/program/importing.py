"""Imports a text for real, and afterwards puts the libraries back as they were."""

import builtins
import contextlib
import importlib.util
import io
import itertools
import math
import random
import sys
import warnings

import numpy as np

_SERIALS = itertools.count()


@contextlib.contextmanager
def imported(folder, text):
    path = folder / f"imported_{next(_SERIALS)}.py"
    path.write_text(text, encoding="utf-8")
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    owners = [builtins, math, random, random.Random, random._inst, np, np.random]
    before = [dict(vars(owner)) for owner in owners]
    states = random.getstate(), np.random.get_state()
    try:
        with warnings.catch_warnings(), np.errstate(), contextlib.redirect_stdout(io.StringIO()):
            warnings.simplefilter("ignore")
            spec.loader.exec_module(module)
        yield module
    finally:
        del sys.modules[path.stem]
        for owner, names in zip(owners, before, strict=True):
            for name, value in list(vars(owner).items()):
                if name in names and names[name] is not value:
                    setattr(owner, name, names[name])
                elif name not in names and not isinstance(value, type(sys)):
                    delattr(owner, name)
        random.setstate(states[0])
        np.random.set_state(states[1])
