"""Partial application, folds and caches."""

from typing import Any

from sampling.program.library.natives.for_functools import (
    fold_of,
    operation_of,
    remembered,
    update_wrapper,
)

__all__ = ["cache", "cached_property", "lru_cache", "partial", "reduce", "wraps"]


class partial:
    def __init__(self, func: Any, /, *args: Any, **keywords: Any) -> None:
        self.func, self.args, self.keywords = func, args, keywords

    def __call__(self, /, *args: Any, **keywords: Any) -> Any:
        return self.func(*self.args, *args, **{**self.keywords, **keywords})


def wraps(wrapped: Any) -> Any:
    return lambda wrapper: update_wrapper(wrapper, wrapped)


def reduce(function: Any, iterable: Any, /, *initial: Any) -> Any:
    if not initial and (operation := operation_of(function)):
        iterable = list(iterable)
        if (total := fold_of(operation, iterable)) is not None:
            return total
    started, value = bool(initial), initial[0] if initial else 0
    for item in iterable:
        started, value = True, function(value, item) if started else item
    if not started or len(initial) > 1:
        raise TypeError("the arguments do not fit `reduce`")
    return value


def lru_cache(maxsize: Any = 128) -> Any:
    if callable(maxsize):
        return lru_cache()(maxsize)

    def decorate(function: Any) -> Any:
        table: Any = {}

        def cached(*arguments: Any, **keywords: Any) -> Any:
            return remembered(table, maxsize, function, arguments, keywords)

        wrapper = update_wrapper(cached, function)
        wrapper.cache_clear = table.clear
        wrapper.cache_info = wrapper.cache_parameters = lambda: id(table)  # which is unknown
        return wrapper

    return decorate


def cache(user_function: Any, /) -> Any:
    return lru_cache(None)(user_function)


class cached_property:
    def __init__(self, func: Any) -> None:
        self.func = func

    def __set_name__(self, owner: Any, name: str) -> None:
        self.attrname = name

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if instance is None:
            return self
        value = instance.__dict__[self.attrname] = self.func(instance)
        return value
