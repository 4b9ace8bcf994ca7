"""Data classes."""

from typing import Any

from sampling.program.library.natives.builtin_objects import decline
from sampling.program.library.natives.for_dataclasses import annotated, initializer, own

__all__ = ["dataclass", "field", "replace"]
_ABSENT = object()


class field:
    def __init__(
        self,
        *,
        default: Any = _ABSENT,
        default_factory: Any = _ABSENT,
        init: Any = True,
        repr: Any = True,
        compare: Any = True,
        metadata: Any = None,
        kw_only: Any = None,
    ) -> None:
        if default is not _ABSENT and default_factory is not _ABSENT:
            raise ValueError("cannot specify both default and default_factory")
        self.default, self.factory = default, default_factory
        self.name, self.init, self.compare, self.kw_only = "", init, compare, kw_only


def dataclass(
    cls: Any = None,
    /,
    *,
    init: Any = True,
    repr: Any = True,
    eq: Any = True,
    frozen: Any = False,
    kw_only: Any = False,
    slots: Any = False,
) -> Any:
    def decorate(cls: Any) -> Any:
        fields: Any = {}
        for base in cls.__mro__[:0:-1]:
            fields.update(own(base, "__fields__", {}))
        for name in annotated(cls):
            fields[name] = _declared(cls, name, kw_only)
        cls.__fields__ = fields
        if init and own(cls, "__init__", None) is None:
            cls.__init__ = initializer(cls, list(fields.values()), _ABSENT, frozen)
        if eq and own(cls, "__eq__", None) is None:
            cls.__eq__ = _equal
        if frozen:
            _freeze(cls)
        if slots:
            cls.__slots__ = tuple(fields)
        return cls

    return decorate if cls is None else decorate(cls)


def _declared(cls: Any, name: str, kw_only: Any) -> Any:
    made = default = getattr(cls, name, _ABSENT)
    if not isinstance(made, field):
        made = field(default=default)
    elif made.default is _ABSENT:
        delattr(cls, name)
    else:
        setattr(cls, name, made.default)
    if isinstance(made.default, (list, dict, set)) or hasattr(made.default, "tolist"):
        decline("a default that can be changed (write `field(default_factory=...)`)")
    made.name, made.kw_only = name, kw_only if made.kw_only is None else made.kw_only
    return made


def _equal(self: Any, other: Any) -> Any:
    if type(other) is not type(self):
        return NotImplemented
    names = [name for name, each in self.__fields__.items() if each.compare]
    return [getattr(self, name) for name in names] == [getattr(other, name) for name in names]


def _freeze(cls: Any) -> None:
    def change(self: Any, name: str, *value: Any) -> None:
        if type(self) is cls or name in cls.__fields__:
            raise AttributeError("the instance is frozen")
        object.__setattr__(self, name, *value)

    cls.__setattr__ = cls.__delattr__ = change


def replace(obj: Any, /, **changes: Any) -> Any:
    kept = {name: getattr(obj, name) for name, each in obj.__fields__.items() if each.init}
    return type(obj)(**{**kept, **changes})
