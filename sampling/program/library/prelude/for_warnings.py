"""The manager that puts the filters back."""

from typing import Any

from sampling.program.library.natives.for_warnings import filters, restore

__all__ = ["catch_warnings"]


class catch_warnings:
    __passive__ = True

    def __init__(self) -> None:
        self._before = None

    def __enter__(self) -> None:
        self._before = filters()

    def __exit__(self, *details: Any) -> None:
        restore(self._before)
