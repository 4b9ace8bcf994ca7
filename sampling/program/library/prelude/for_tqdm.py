"""A progress bar passes its items on."""

from typing import Any

__all__ = ["tqdm", "trange"]


def _shows(*arguments: Any, **keywords: Any) -> None:
    return None


class tqdm:
    __passive__ = True
    close = refresh = set_description = set_postfix = set_postfix_str = update = write = _shows
    __exit__ = _shows

    def __init__(self, iterable: Any = None, desc: Any = None, total: Any = None, **look: Any):
        self.iterable, self._total = iterable, total

    def __iter__(self) -> Any:
        return iter(self.iterable)

    def __len__(self) -> int:
        return self._total if self.iterable is None else len(self.iterable)

    def __enter__(self) -> Any:
        return self


def trange(*ends: Any, **look: Any) -> Any:
    return tqdm(range(*ends), **look)
