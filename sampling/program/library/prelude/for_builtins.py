"""The built-in functions and classes that are plain Python."""

__all__ = ["all", "any", "classmethod", "filter", "frozenset", "map", "property", "staticmethod"]

from typing import Any

from sampling.program.library.natives.builtin_objects import bound


def any(iterable: Any, /) -> bool:
    for item in iterable:  # noqa: SIM110
        if item:
            return True
    return False


def all(iterable: Any, /) -> bool:
    for item in iterable:  # noqa: SIM110
        if not item:
            return False
    return True


def map(function: Any, iterable: Any, /, *others: Any) -> Any:
    if others:
        return (function(*row) for row in zip(iterable, *others))  # noqa: B905
    return (function(item) for item in iterable)


def filter(function: Any, iterable: Any, /) -> Any:
    return (item for item in iterable if (item if function is None else function(item)))


class staticmethod:
    def __init__(self, function: Any, /) -> None:
        self.__func__ = function

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        return self.__func__

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        return self.__func__(*arguments, **keywords)


class classmethod:
    def __init__(self, function: Any, /) -> None:
        self.__func__ = function

    def __get__(self, instance: Any, owner: Any) -> Any:
        return bound(self.__func__, owner)


class property:
    def __init__(
        self, fget: Any = None, fset: Any = None, fdel: Any = None, doc: Any = None
    ) -> None:
        self.fget, self.fset, self.fdel = fget, fset, fdel

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        if self.fget is None:
            raise AttributeError("the property has no getter")
        return self.fget(instance)

    def __set__(self, instance: Any, value: Any) -> None:
        if self.fset is None:
            raise AttributeError("the property has no setter")
        self.fset(instance, value)

    def getter(self, function: Any, /) -> Any:
        return type(self)(function, self.fset, self.fdel)

    def setter(self, function: Any, /) -> Any:
        return type(self)(self.fget, function, self.fdel)

    def deleter(self, function: Any, /) -> Any:
        return type(self)(self.fget, self.fset, function)


class frozenset:
    def __init__(self, iterable: Any = (), /) -> None:
        self._members = set(iterable)

    def __contains__(self, item: Any) -> bool:
        return item in self._members

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Any:
        return iter(self._members)

    def __eq__(self, other: Any) -> Any:
        return self._members == set(other)
