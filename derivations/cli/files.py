"""Writing a file so that it is either whole or as it was before."""

from __future__ import annotations

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from derivations.cli.output import note
from sampling.errors import BadInput

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES = ("png", "svg", "pdf")


def kind_of(path: Path, kinds: Collection[str]) -> str:
    """The file's suffix, once it is known that such a file can be written there."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in kinds:
        endings = " or ".join(f".{each}" for each in kinds)
        raise BadInput(f"cannot write {path}: its name must end in {endings}")
    target = Path(os.path.realpath(path))
    if not os.path.isdir(target.parent):
        raise BadInput(f"cannot write {path}: there is no folder {path.parent}")
    if os.path.exists(target) and not os.path.isfile(target):
        raise BadInput(f"cannot write {path}: it is not an ordinary file")
    if not all(os.access(p, os.W_OK) for p in (target, target.parent) if os.path.exists(p)):
        raise BadInput(f"cannot write {path}: permission is denied")
    return kind


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file, which takes the place of `path` only if the block ends well."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".variates-{secrets.token_hex(6)}.part")
    try:
        with _termination_as_interrupt():
            try:
                with draft.open("xb") as file:
                    if target.exists():
                        shutil.copymode(target, draft)
                    yield file
                draft.replace(target)
            finally:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror or error}") from None


def save_figure(draw: Callable[[], Figure], path: Path) -> None:
    try:
        figure = draw()
    except BadInput as error:  # the verdict stands without a picture
        note(f"{path} is not written: {error}")
        return
    with replacing(path) as file:
        figure.savefig(file, format=kind_of(path, FIGURES), dpi=150)


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """By default `kill` ends Python without running any `finally`."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
