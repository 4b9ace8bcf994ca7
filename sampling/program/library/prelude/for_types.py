"""A plain namespace."""

from typing import Any

from sampling.program.library.natives.builtin_objects import bound

__all__ = ["MethodType", "SimpleNamespace"]
MethodType = bound


class SimpleNamespace:
    def __init__(self, /, **named: Any) -> None:
        for name, value in named.items():
            setattr(self, name, value)

    def __eq__(self, other: Any) -> Any:
        return vars(self) == vars(other) if isinstance(other, SimpleNamespace) else NotImplemented
