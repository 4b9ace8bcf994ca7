"""The methods of sets."""

from typing import Any

from sampling.program.library.natives.builtin_containers import members, refill

__all__ = ["add", "copy", "difference", "discard", "intersection", "remove", "union", "update"]


def add(self: Any, item: Any, /) -> None:
    refill(self, [*members(self), item])


def update(self: Any, other: Any, /) -> None:
    refill(self, members(self) + members(other))


def discard(self: Any, item: Any, /) -> None:
    refill(self, members(difference(self, [item])))


def remove(self: Any, item: Any, /) -> None:
    if item not in self:
        raise KeyError("there is no such member")
    discard(self, item)


def copy(self: Any, /) -> Any:
    return set(self)


def union(self: Any, other: Any, /) -> Any:
    return set(members(self) + members(other))


def intersection(self: Any, other: Any, /) -> Any:
    return difference(self, difference(self, other))


def difference(self: Any, other: Any, /) -> Any:
    other = set(other)
    return {item for item in members(self) if item not in other}
