"""What a real object is, and whether it is a library's own, found without asking the object.

Even `isinstance` may run a property, and `==` on a class may run its metaclass.
"""

from __future__ import annotations

import math
import os
import random
import sys
from collections.abc import Mapping
from types import (
    BuiltinFunctionType,
    FunctionType,
    GetSetDescriptorType,
    MemberDescriptorType,
    ModuleType,
)
from typing import Any

from sampling.program.interpreter.values import MISSING
from sampling.program.library import policy

_STANDARD = os.path.dirname(os.__file__)
#: The public homes of what says that it is from somewhere else, or does not say.
_HOMES = {"io": "builtins", "_io": "builtins", "posix": "os", "nt": "os"}
#: A flag of a type that is written in C.
_IMMUTABLE = 1 << 8
_COMPILED = ("_ArrayFunctionDispatcher", "cython_function_or_method", "builtin_function_or_method")
_RANDOM_CONSTANTS = {
    "NV_MAGICCONST": 1.7155277699214135,
    "TWOPI": 6.283185307179586,
    "LOG4": 1.3862943611198906,
    "SG_MAGICCONST": 2.504077396776274,
    "_e": 2.718281828459045,
    "_pi": 3.141592653589793,
}


def of_class(kind: type, name: str) -> Any:
    """`__mro__`, `__dict__` or the like, whatever the metaclass is."""
    return vars(type)[name].__get__(kind)


def inherited(kind: type, name: str) -> Any:
    tables = (of_class(each, "__dict__") for each in of_class(kind, "__mro__"))
    return next((table[name] for table in tables if name in table), MISSING)


def is_compiled(kind: type) -> bool:
    return bool(of_class(kind, "__flags__") & _IMMUTABLE)


def is_a(thing: object, kind: type) -> bool:
    return any(each is kind for each in of_class(type(thing), "__mro__"))


def namespace(thing: object) -> dict[str, Any]:
    """Its `__dict__`."""
    table = inherited(type(thing), "__dict__")
    if type(table) is GetSetDescriptorType or type(table) is MemberDescriptorType:
        found = table.__get__(thing)
        return (
            found if type(found) is dict else dict(dict.items(found) if is_a(found, dict) else ())
        )
    return {}


def attributes(thing: object) -> dict[str, Any]:
    """What its `__dict__` and its `__slots__` hold."""
    found = {name: value for name, value in namespace(thing).items() if type(name) is str}
    for kind in reversed(of_class(type(thing), "__mro__")):
        table = of_class(kind, "__dict__")
        for name, member in table.items() if "__slots__" in table else ():
            if type(member) is MemberDescriptorType:
                try:
                    found[name] = member.__get__(thing)
                except (AttributeError, TypeError):
                    found.pop(name, None)
    return found


def described(thing: object) -> str:
    if is_a(thing, type):
        return f"the class `{of_class(thing, '__name__')}`"  # type: ignore[arg-type]
    if type(thing) is BuiltinFunctionType:
        return f"the built-in `{thing.__name__}`"
    return f"an object of the type `{of_class(type(thing), '__name__')}`"


def names_of(dotted: object) -> dict[str, Any]:
    """The variables of a module, if it has been imported."""
    return namespace(sys.modules.get(dotted)) if type(dotted) is str else {}


def library_of(names: Mapping[str, Any]) -> str | None:
    """The library's module that has these variables. A user's `statistics.py` is not one."""
    if type(dotted := names.get("__name__")) is not str or names_of(dotted) is not names:
        return None
    top, file = dotted.partition(".")[0], names.get("__file__")
    if top in sys.stdlib_module_names:
        return dotted if type(file) is not str or file.startswith(_STANDARD) else None
    if top in ("sampling", "derivations"):
        # The samplers of the catalogue and of its errata are read as if they were a user's.
        return (
            None if dotted.startswith(("sampling.algorithms", "derivations.theorems")) else dotted
        )
    is_package = "__path__" in names_of(top) or top == "pylab"
    return dotted if top in policy.LIBRARIES and is_package else None


def home_of(thing: Any) -> tuple[str, str] | None:
    """The library that a function, a class or a law says it is from, and its own name there."""
    kind = type(thing)
    if kind is FunctionType:
        home, name = library_of(thing.__globals__), thing.__name__
        if home and type(said := thing.__module__) is str and home.startswith(f"{said}."):
            home = said
    elif kind is BuiltinFunctionType and type(thing.__self__) is ModuleType:
        home, name = library_of(vars(thing.__self__)), thing.__name__
    elif is_a(thing, type):
        home, name = library_of(names_of(_module_of(thing))), of_class(thing, "__name__")
    elif (of := home_of(kind)) == ("numpy", "ufunc"):
        name = thing.__name__
        home = "numpy" if names_of("numpy").get(name) is thing else "scipy.special"
    elif of_class(kind, "__name__") in _COMPILED and is_compiled(kind):
        home, name = library_of(names_of(thing.__module__)), thing.__name__
    elif of and of[0].startswith("scipy.stats") and of[1].endswith("_gen"):
        home, name = of[0], of[1].removesuffix("_gen")
    else:
        home, name = of if of and of[0] == "sys" else (None, "")
    return (home, name) if home else None


def name_of(thing: object) -> str | None:
    """The public name of a library's own object. It is sought where the object itself says it is
    from, so that `math.log = math.exp` deceives nobody."""
    if (found := home_of(thing)) is None:
        return None
    home, name = found
    if type(thing) is BuiltinFunctionType and home in ("math", "builtins"):
        return f"{home}.{name}"
    public = home if home == "_random" else home.removeprefix("_").partition("._")[0]
    public = "numpy.random" if public.startswith("numpy.random.") else public
    places = (_HOMES.get(home, public), home)
    return next((f"{place}.{name}" for place in places if names_of(place).get(name) is thing), None)


def is_numpy_number(kind: type) -> bool:
    home, name = home_of(kind) or ("", "")
    return home == "numpy" and name.rstrip("_0123456789") in ("bool", "int", "uint", "float")


def is_sampler(kind: type) -> bool:
    """Whether to call one is to call the function that it wraps."""
    base, call = names_of("sampling.sampler").get("Sampler"), inherited(kind, "__call__")
    return (
        any(each is base for each in of_class(kind, "__mro__"))
        and type(call) is FunctionType
        and (library_of(call.__globals__) or "").startswith("sampling.")
        and inherited(kind, "__getattribute__") is object.__getattribute__
        and inherited(kind, "__wrapped__") is MISSING
    )


def is_patched(kind: type) -> bool:
    """Whether a library's class, or something that its methods rely on, has been replaced."""
    for each in of_class(kind, "__mro__"):
        if not is_compiled(each):
            members = of_class(each, "__dict__").items()
            if any(_is_stranger(name, member, each) for name, member in members):
                return True
        if each is random.Random and _random_is_patched():
            return True
    return False


def _is_stranger(name: str, member: Any, kind: type) -> bool:
    if type(member) is staticmethod or type(member) is classmethod:
        member = member.__func__
    is_written = type(member) is FunctionType and member.__code__.co_filename != "<string>"
    if is_written and library_of(member.__globals__) is None:
        return True
    if _module_of(kind) != "random" or name[0] == "_" or name == "VERSION":
        return callable(member) and library_of(names_of(_module_of(type(member)))) is None
    return type(member) is not FunctionType or member.__name__ not in (name, "_notimplemented")


def _random_is_patched() -> bool:
    names = vars(random)
    functions = ["log", "exp", "sqrt", "acos", "cos", "sin", "floor", "ceil"]
    return any(name_of(names.get(f"_{name}")) != f"math.{name}" for name in functions) or any(
        type(now := names.get(name)) is not float or not math.isclose(now, value, rel_tol=1e-15)
        for name, value in _RANDOM_CONSTANTS.items()
    )


def _module_of(kind: type) -> str | None:
    try:
        found = of_class(kind, "__module__")
    except AttributeError:
        return None
    return found if type(found) is str else None
