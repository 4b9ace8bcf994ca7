"""Stopping a search after a time, in any thread and on any platform."""

from __future__ import annotations

import ctypes
import math
import sys
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from derivations.prover import search

T = TypeVar("T")


class OutOfTime(BaseException):
    """Not an Exception, so that no handler inside SymPy or the search can swallow it."""


class _Deadline(threading.local):
    #: When the first of the calls of `within` that this thread is inside runs out.
    first = math.inf


_deadline = _Deadline()


def stop_if_late() -> None:
    """Raise OutOfTime again, if an inner search may have taken an outer one's for its own."""
    if time.monotonic() >= _deadline.first:
        raise OutOfTime


def _is_importing(thread: int) -> bool:
    """A module whose import is cut short may never load again."""
    frame = sys._current_frames().get(thread)
    while frame is not None and frame.f_code is not within.__code__:
        if "importlib._bootstrap" in frame.f_code.co_filename:
            return True
        frame = frame.f_back
    return False


def within(seconds: float, work: Callable[[], T]) -> T:
    """The result of the work, or OutOfTime.

    The interpreter raises the exception between two bytecodes of this thread. Signals would work
    only in the main thread of a Unix process, and a theorem cannot be sent from another process.
    """
    thread, running = ctypes.c_ulong(threading.get_ident()), True
    ended = threading.Event()

    def watch() -> None:
        wait = min(max(seconds, 0.0), threading.TIMEOUT_MAX)
        while not ended.wait(wait) and running:
            wait = 0.05
            if _is_importing(thread.value) or not running:
                continue
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(OutOfTime))
            wait = 0.5  # again, if it landed in a destructor and was ignored

    report = sys.unraisablehook
    sys.unraisablehook = lambda lost: None if lost.exc_type is OutOfTime else report(lost)
    watcher = threading.Thread(target=watch, daemon=True)
    outer = _deadline.first
    try:
        _deadline.first = min(outer, time.monotonic() + seconds)
        watcher.start()
        return work()
    finally:
        running, _deadline.first = False, outer
        try:
            # An exception that is already on its way lands here. Withdrawing it instead would
            # hang Python 3.11 under a profiler or a debugger.
            ended.set()
            watcher.join()
        finally:
            sys.unraisablehook = report
            search.reset()
