"""Managers that are plain classes."""

from typing import Any

__all__ = ["nullcontext", "suppress"]


class suppress:
    def __init__(self, *exceptions: Any) -> None:
        self._kinds = exceptions

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: Any, error: Any, traceback: Any) -> bool:
        return kind is not None and issubclass(kind, self._kinds)


class nullcontext:
    __passive__ = True

    def __init__(self, enter_result: Any = None) -> None:
        self.enter_result = enter_result

    def __enter__(self) -> Any:
        return self.enter_result

    def __exit__(self, *details: Any) -> None:
        return None
