"""What a Python expression can stand for while it is read. Only numbers reach the Program."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from sampling.program.nodes import Expression

Kind = Literal["list", "tuple", "array", "iterator"]
#: Whose methods a generator has: NumPy's Generator, `np.random`, `random`, or not known.
Flavour = Literal["numpy", "legacy", "random", "any"]


@dataclass(frozen=True)
class Vector:
    """A sequence of known length.

    Each variable keeps its own copy of the items. That is faithful only while nobody changes a
    list that has two names, so such a list is marked `shared` and changing it is refused.
    """

    items: tuple[Value, ...]
    kind: Kind
    owner: str | None = None
    shared: bool = False


@dataclass(frozen=True)
class Range:
    start: Expression
    stop: Expression
    step: int


@dataclass(frozen=True)
class Generator:
    flavour: Flavour
    #: Set where the user may have chosen the seed: two such streams may repeat each other.
    stream: str | None = None
    #: A parameter, for which a caller might pass a seed.
    given: bool = False


@dataclass(frozen=True)
class External:
    """Something in a library whose meaning is known without its source, such as `math.log`."""

    name: str


@dataclass(frozen=True)
class Method:
    receiver: Generator | Vector
    name: str


@dataclass(frozen=True)
class Plain:
    """None, a string or an infinity."""

    value: str | float | None


@dataclass(frozen=True)
class Function:
    node: ast.FunctionDef | ast.Lambda
    scope: Scope
    lines: list[str] = field(compare=False, repr=False)
    defaults: tuple[tuple[str, Value], ...] = ()
    receiver: Namespace | None = None
    #: The enclosing function's variables. None while that function is the one being read.
    closure: tuple[tuple[str, Value], ...] | None = ()

    @property
    def name(self) -> str:
        return self.node.name if isinstance(self.node, ast.FunctionDef) else "lambda"


@dataclass(frozen=True)
class Unknown:
    """Harmless until it is used, and then refused as `construct`."""

    construct: str


@dataclass(frozen=True)
class Doubt:
    """A variable that holds `value` on some paths, and is unbound or None on the others."""

    value: Value
    missing: Literal["unbound", "None"]
    #: What is known on the paths where it is missing, so that a test can rule them out.
    facts: Mapping[str, Fraction]


class Namespace(ABC):
    """A module, a class or an instance."""

    #: Its name, if it is a module of a known library.
    library_name: str | None = None

    @abstractmethod
    def attribute(self, name: str, line: int) -> Value: ...

    def instance(self) -> Namespace | None:
        """What calling it gives, if it is a class."""
        return None


class Scope(ABC):
    """Where a function finds the names that are not its own."""

    #: Attributes that the surrounding text assigns, so that a library's cannot be trusted.
    patched: Set[str] = frozenset()

    @abstractmethod
    def lookup(self, name: str, line: int) -> Value: ...

    @abstractmethod
    def module(self, name: str, level: int, line: int) -> Value:
        """The module that an import statement names, with `level` leading dots."""


Value = (
    Expression
    | Vector
    | Range
    | Generator
    | External
    | Method
    | Plain
    | Function
    | Unknown
    | Doubt
    | Namespace
)

NONE = Plain(None)


def describe(value: Value) -> str:
    match value:
        case Vector(kind=kind):
            return f"an {kind}" if kind in ("array", "iterator") else f"a {kind}"
        case Generator(stream=str(stream)) if stream.startswith("self."):
            return f"`{stream}`"
        case External(name=name) | Method(name=name) | Function(name=name):
            return f"`{name.removeprefix('builtins.')}`"
        case Plain(value=plain):
            return "a string" if isinstance(plain, str) else f"`{plain}`"
        case Unknown(construct=construct):
            return construct
        case Namespace():
            return "a module, class or instance"
        case Range() | Generator():
            return f"a {type(value).__name__.lower()}"
    return "a number"
