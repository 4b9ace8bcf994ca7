"""`ABC` itself is known to the reader."""

from typing import Any

__all__ = ["abstractmethod"]


def abstractmethod(funcobj: Any) -> Any:
    funcobj.__isabstractmethod__ = True
    return funcobj
