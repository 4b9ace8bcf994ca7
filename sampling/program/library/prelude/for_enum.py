"""The members of an `Enum`. An instance that holds them stands for its class."""

from typing import Any

from sampling.program.library.natives.builtin_objects import decline

__all__ = ["__enumeration__", "auto"]


class auto:
    pass


class _Member:
    def __init__(self, name: str, value: Any) -> None:
        self.name, self.value = name, value


class __enumeration__:
    def __init__(self, pairs: Any) -> None:
        self._members: Any = {}
        counted = [isinstance(value, auto) for _, value in pairs]
        for place, (name, value) in enumerate(pairs, 1):
            if any(counted) != all(counted) or value in [each.value for each in self]:
                decline("an `Enum` with aliases, or with `auto` among other values")
            self._members[name] = _Member(name, place if counted[0] else value)
            setattr(self, name, self._members[name])

    def __iter__(self) -> Any:
        return iter(self._members.values())

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, name: str) -> Any:
        return self._members[name]

    def __call__(self, value: Any) -> Any:
        for member in self:
            if member is value or member.value == value:
                return member
        raise ValueError("no member has this value")
