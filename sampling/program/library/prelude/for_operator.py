"""Getters. The operators themselves are natives."""

from typing import Any

__all__ = ["getitem", "itemgetter", "not_"]


def not_(a: Any, /) -> bool:
    return not a


def getitem(a: Any, b: Any, /) -> Any:
    return a[b]


def itemgetter(item: Any, /) -> Any:
    return lambda owner: owner[item]
