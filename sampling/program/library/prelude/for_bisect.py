"""Bisection, by the real comparisons, so that it is right for a list that is not sorted too."""

from typing import Any

__all__ = ["bisect", "bisect_left", "bisect_right", "insort"]


def _search(is_before: Any, a: Any, lo: Any, hi: Any, key: Any) -> Any:
    if lo < 0:
        raise ValueError("lo must be non-negative")
    if lo >= hi:
        return lo
    middle = (lo + hi) // 2
    if is_before(a[middle] if key is None else key(a[middle])):
        return _search(is_before, a, lo, middle, key)
    return _search(is_before, a, middle + 1, hi, key)


def _end(a: Any, hi: Any) -> Any:
    return len(a) if hi is None or hi == -1 else hi


def bisect_right(a: Any, x: Any, lo: Any = 0, hi: Any = None, *, key: Any = None) -> Any:
    return _search(lambda item: x < item, a, lo, _end(a, hi), key)


def bisect_left(a: Any, x: Any, lo: Any = 0, hi: Any = None, *, key: Any = None) -> Any:
    return _search(lambda item: not item < x, a, lo, _end(a, hi), key)


bisect = bisect_right


def insort(a: Any, x: Any) -> None:
    a.insert(bisect_right(a, x), x)
