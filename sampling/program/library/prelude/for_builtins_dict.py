"""The methods of dicts."""

from typing import Any

from sampling.program.library.natives.builtin_containers import entries
from sampling.program.library.natives.builtin_objects import decline

__all__ = ["copy", "fromkeys", "get", "items", "keys", "pop", "setdefault", "update", "values"]


class _View:
    def __init__(self, mapping: Any, part: str) -> None:
        self._mapping, self._part = mapping, part

    def __iter__(self) -> Any:
        return entries(self._mapping, self._part)

    def __reversed__(self) -> Any:
        return reversed(list(self))

    def __len__(self) -> int:
        return len(self._mapping)

    def __contains__(self, item: Any) -> bool:
        return item in list(self)

    def __eq__(self, other: Any) -> Any:
        decline("comparing the keys or the values of a dict")


def keys(self: Any, /) -> Any:
    return _View(self, "keys")


def values(self: Any, /) -> Any:
    return _View(self, "values")


def items(self: Any, /) -> Any:
    return _View(self, "items")


def get(self: Any, key: Any, default: Any = None, /) -> Any:
    return self[key] if key in self else default  # noqa: SIM401


def setdefault(self: Any, key: Any, default: Any = None, /) -> Any:
    if key not in self:
        self[key] = default
    return self[key]


def pop(self: Any, key: Any, /, *default: Any) -> Any:
    if default and key not in self:
        (value,) = default
        return value
    value = self[key]
    del self[key]
    return value


def update(self: Any, other: Any = (), /, **named: Any) -> None:
    for key, value in dict(other, **named).items():
        self[key] = value


def copy(self: Any, /) -> Any:
    return dict(self)


@staticmethod  # type: ignore[misc]
def fromkeys(iterable: Any, value: Any = None, /) -> Any:
    return {key: value for key in iterable}  # noqa: C420
