"""Runs a module in CPython and its Program on the same draws, and says whether they agree."""

import inspect
import math
import random
import re
import traceback
import warnings
from numbers import Real
from typing import NamedTuple

import numpy as np

from sampling.errors import Unsupported
from sampling.program import read_text
from sampling.program.reader import Loaded
from sampling.program.request import Request

from ..running import Endless, Stopped, run_program
from .exactly import run_exactly
from .streams import Script, Spent, World

CALLS = 8
_NUDGES = 12
_ARGUMENTS = {
    "a": [0.8125, -1.375, 2, 2.71],
    "n": [2, 3, 1, 0],
    "b": [0.75, 3],
    "j": [1, 3],
    "cap": [0.4375, 2],
    "flag": [True, False],
}


class Verdict(NamedTuple):
    #: "agrees", "declined", "no case", or one of the two FAULTS.
    kind: str
    detail: str = ""
    #: Whether CPython returned numbers at some call.
    returns: bool = False

    @property
    def symptom(self):
        """The same for faults that look alike."""
        return f"{self.kind}: {re.sub(r'[{][^}]*[}]|[-0-9.e, ]{2,}|[0-9]', ' ', self.detail)}"


FAULTS = ("disagrees", "crashes")


class Outcome(NamedTuple):
    #: None, for a failure.
    values: tuple | None
    draws: int = 0
    note: str = ""

    def __str__(self):
        found = f"gives {list(self.values)} from {self.draws} draws" if self.values else "fails"
        return f"{found} {self.note}".strip()


def read(case):
    if case.defaults:
        return Loaded.of_text(case.text, "sampler").read(Request(opened=frozenset())).program
    return read_text(case.text, "sampler")


def imported(text):
    """None, if the import itself raises."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return World(compile(text, "<generated>", "exec"))
    except (Exception, Spent):
        return None


def attempt(reading):
    """What was read, or else the Verdict."""
    try:
        return reading()
    except Unsupported as error:
        return Verdict("declined", error.construct)
    except Exception as error:
        last = traceback.extract_tb(error.__traceback__)[-1]
        return Verdict("crashes", f"{error!r} in {last.name}, {last.filename}:{last.lineno}")


def compare(case, reader=read):
    if (world := imported(case.text)) is None or "sampler" not in world.names:
        return Verdict("no case")
    if isinstance(program := attempt(lambda: reader(case)), Verdict):
        return program
    returns, unread = False, None
    for call in range(CALLS):
        real, ours = in_cpython(world, program, call), in_program(program, call)
        if "endless" in (real.note, ours.note) and real.values is ours.values is None:
            break
        returns |= real.values is not None
        if ours.values is None and real.note == "not finite":
            continue
        if ours.note.startswith("unread"):
            unread = ours.note
        elif not alike(real, ours) and not _is_near_tie(case, program, call, real, ours):
            given = _arguments(program, call)
            return Verdict("disagrees", f"call {call} {given}: CPython {real}, Program {ours}")
    return Verdict("declined", unread) if unread else Verdict("agrees", returns=returns)


def alike(first, second):
    if first.values is None or second.values is None:
        return first.values is second.values
    return first.draws == second.draws and close(first.values, second.values)


def close(first, second):
    return len(first) == len(second) and all(
        math.isclose(x, y, rel_tol=1e-7, abs_tol=1e-9) for x, y in zip(first, second, strict=True)
    )


def _arguments(program, call):
    choose = random.Random(call).choice
    return {name: choose(_ARGUMENTS.get(name, [1])) for name in program.parameters}


def in_cpython(world, program, call, nudge=None):
    sampler, faults = world.names["sampler"], []
    arguments = _arguments(program, call)
    if "rng" in inspect.signature(sampler).parameters:
        arguments["rng"] = world.rng
    world.follow(script := Script(call, nudge=nudge))
    try:
        with np.errstate(all="call", under="ignore", call=lambda *_: faults.append(1)):
            result = sampler(**arguments)
        values = tuple(map(_number, result if isinstance(result, tuple | list) else [result]))
    except Spent:
        return Outcome(None, note="endless")
    except Exception as error:
        return Outcome(None, note=repr(error))
    return Outcome(values, script.used, "not finite" if faults else "")


def _number(x):
    if not isinstance(x, Real | np.bool_ | np.ndarray) or not math.isfinite(x):
        raise ValueError(f"returns {x}")
    return float(x)


def in_program(program, call, nudge=None, run=run_exactly):
    script = Script(call, nudge=nudge)
    try:
        values = run(program, _arguments(program, call), script.draw)
    except (Endless, Spent):
        return Outcome(None, note="endless")
    except Stopped as stopped:
        stop = stopped.stop
        return Outcome(None, note=f"{stop.cause}: {stop.reason}" if stop else "undefined")
    except Exception as error:
        return Outcome((), note=f"a Program that cannot be run: {error!r}")
    return Outcome(values if all(map(math.isfinite, values)) else None, script.used)


def _is_near_tie(case, program, call, real, ours):
    """Whether either side changes its own answer when the draws move by a few roundings."""
    # A parameter ranges over the reals, so it is a near tie if `n * 0.1 <= 0.3` at n = 3.
    if program.parameters and alike(real, in_program(program, call, run=run_program)):
        return True
    nudge = random.Random(0)
    for _ in range(_NUDGES):
        world = imported(case.text)
        again = [in_cpython(world, program, each, nudge) for each in range(call + 1)][-1]
        if not alike(real, again) or not alike(ours, in_program(program, call, nudge)):
            return True
    return False
