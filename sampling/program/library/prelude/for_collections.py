"""Containers that hold a dict or a list. A method that is not here is unknown."""

from typing import Any

from sampling.program.library.natives.builtin_objects import decline

__all__ = ["Counter", "defaultdict", "deque"]


class _Holder:
    _held: Any

    def __len__(self) -> int:
        return len(self._held)

    def __iter__(self) -> Any:
        return iter(self._held)

    def __contains__(self, item: Any) -> bool:
        return item in self._held

    def __delitem__(self, key: Any) -> None:
        decline("deleting from this container")

    def __eq__(self, other: Any) -> Any:
        decline("comparing this container")

    def clear(self) -> None:
        self._held.clear()


class _Mapping(_Holder):
    __extends__ = dict
    __missing__: Any

    def __getitem__(self, key: Any) -> Any:
        return self._held[key] if key in self._held else self.__missing__(key)

    def __setitem__(self, key: Any, value: Any) -> None:
        self._held[key] = value

    def keys(self) -> Any:
        return self._held.keys()

    def values(self) -> Any:
        return self._held.values()

    def items(self) -> Any:
        return self._held.items()

    def get(self, key: Any, default: Any = None, /) -> Any:
        return self._held.get(key, default)


class defaultdict(_Mapping):
    def __init__(self, default_factory: Any = None, items: Any = (), /) -> None:
        self.default_factory, self._held = default_factory, dict(items)

    def __missing__(self, key: Any) -> Any:
        if self.default_factory is None:
            raise KeyError("there is no such key")
        value = self[key] = self.default_factory()
        return value


class Counter(_Mapping):
    def __init__(self, iterable: Any = (), /) -> None:
        self._held = {}
        self.update(iterable)

    def __missing__(self, key: Any) -> Any:
        return 0

    def update(self, iterable: Any, /) -> None:
        if isinstance(iterable, dict):
            for key, count in iterable.items():
                self._held[key] = count + self[key]
        else:
            for key in iterable:
                self._held[key] = self[key] + 1


class deque(_Holder):
    def __init__(self, iterable: Any = ()) -> None:
        self._held = list(iterable)

    def __getitem__(self, place: Any) -> Any:
        return self._held[place + 0]  # a slice has no sum, and is no index of a deque

    def append(self, item: Any, /) -> None:
        self._held.append(item)

    def appendleft(self, item: Any, /) -> None:
        self._held.insert(0, item)

    def extend(self, items: Any, /) -> None:
        self._held.extend(list(items))

    def pop(self) -> Any:
        return self._held.pop()

    def popleft(self) -> Any:
        return self._held.pop(0)
