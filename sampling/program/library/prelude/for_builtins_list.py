"""The methods of lists that are made of indexing."""

from typing import Any

__all__ = ["copy", "insert", "pop", "remove", "reverse"]


def copy(self: Any, /) -> Any:
    return list(self)


def insert(self: Any, index: Any, value: Any, /) -> None:
    self[index + 0 : index] = [value]


def pop(self: Any, index: Any = -1, /) -> Any:
    value = self[index + 0]
    del self[index]
    return value


def remove(self: Any, value: Any, /) -> None:
    del self[self.index(value)]


def reverse(self: Any, /) -> None:
    self[:] = self[::-1]
