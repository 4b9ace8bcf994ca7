"""`iter(function, sentinel)`."""

from typing import Any

__all__ = ["until"]


def until(function: Any, sentinel: Any) -> Any:
    while True:
        value = function()
        if value == sentinel:
            return
        yield value
