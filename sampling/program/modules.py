"""The names of a module, worked out from its text alone."""

from __future__ import annotations

import ast
import builtins
import math
import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from sampling.errors import Unsupported
from sampling.program import classes, constants, definitions, files, library, syntax
from sampling.program.definitions import Binding
from sampling.program.values import External, Function, Namespace, Scope, Unknown, Value, Vector

_DECORATORS = (f"{library.DECORATOR_MODULE}.sampler", "builtins.staticmethod")
#: The builtins that the reader knows and that `from numpy import *` leaves alone.
_NOT_IN_NUMPY = frozenset(
    [
        "range",
        "len",
        "float",
        "int",
        "sorted",
        "list",
        "tuple",
        "zip",
        "enumerate",
        "reversed",
        "isinstance",
        "staticmethod",
    ]
)


@dataclass
class Loader:
    """Finds each module once."""

    #: Searched before the installed modules, as the folder of a script is.
    folders: list[Path] = field(default_factory=list)
    #: Searched after them.
    fallbacks: list[Path] = field(default_factory=list)
    loaded: dict[Path, Module] = field(default_factory=dict)
    #: The attributes that any of the modules assigns.
    patched: set[str] = field(default_factory=set)

    def top(self, name: str) -> Path | None:
        if name in sys.builtin_module_names:
            return None
        near = files.find_module(name, self.folders)
        if near and (near.is_file() or (near / "__init__.py").is_file()):
            return near
        return files.find_installed(name) or near or files.find_module(name, self.fallbacks)

    def find(self, dotted: str) -> Path | None:
        first, *rest = dotted.split(".")
        path = self.top(first)
        for name in rest:
            path = path and files.find_module(name, [path])
        return path

    def load(self, path: Path, dotted: str) -> Module:
        key = path.resolve()
        if key not in self.loaded:
            file = path / "__init__.py" if path.is_dir() else path
            text = files.read_file(file) if file.exists() else ""
            folder = path if path.is_dir() else None
            self.loaded[key] = Module(text, str(file), self, dotted, folder)
        return self.loaded[key]

    def module(self, dotted: str, line: int) -> Value:
        if library.is_external(dotted) and not self._hides_library(dotted.partition(".")[0]):
            return External(dotted)
        path = self.find(dotted)
        if path is None or not (path.is_dir() or path.suffix == ".py"):
            raise Unsupported(f"the module `{dotted}`, whose source is not to be found,", line)
        return self.load(path, dotted)

    def _hides_library(self, name: str) -> bool:
        """Whether a file of the user's, such as a `random.py`, is what `import` would find."""
        near = files.find_module(name, self.folders)
        if near is None or name not in library.PACKAGES or name in sys.builtin_module_names:
            return False
        installed = near.parent.name in ("site-packages", "dist-packages")
        standard = near.parent.resolve() == Path(random.__file__).parent.resolve()
        return not (installed or standard) and (near.is_file() or (near / "__init__.py").is_file())


class Module(Scope, Namespace):
    def __init__(
        self, text: str, label: str, loader: Loader, dotted: str = "", folder: Path | None = None
    ) -> None:
        self.tree = syntax.parse(text, label)
        self.lines = text.split("\n")
        self.label, self.loader, self.dotted, self.folder = label, loader, dotted, folder
        self.bindings = definitions.bindings_in(self.tree.body)
        self._patches = set(definitions.assigned_attributes(self.tree, on_self=False))
        loader.patched |= self._patches
        self.patched = loader.patched
        self._changed = definitions.declared(self.tree, ast.Global)
        self._rewritten = definitions.rewrites_itself(self.tree)
        self._values: dict[str, Value] = {}
        self._pending: set[str] = set()
        #: The position of the statement being run. Functions are called after the last one.
        self._now = len(self.tree.body)

    def lookup(self, name: str, line: int) -> Value:
        if (value := self._own(name, line)) is not None:
            return value
        if hasattr(builtins, name) and name not in self.patched:
            return External(f"builtins.{name}")
        raise Unsupported(f"the name `{name}`, which is not defined,", line)

    def attribute(self, name: str, line: int) -> Value:
        value = None if name in self._pending else self._own(name, line)
        if value is None and self.folder and files.find_module(name, [self.folder]):
            return self.loader.module(f"{self.dotted}.{name}", line)
        if value is None and self.dotted == "sampling" and self.folder:
            # The package hands out the catalogue's samplers through a `__getattr__`.
            for path in sorted(self.folder.glob("algorithms/[!_]*.py")):
                family = self.loader.load(path, f"sampling.algorithms.{path.stem}")
                if family._defines_sampler(name):
                    return library.member(self, family, name, line)
        if value is None:
            raise Unsupported(f"`{name}`, which {self.label} does not define,", line)
        if is_changeable(value):
            raise Unsupported(f"the list `{name}` of another module", line)
        return value

    def module(self, name: str, level: int, line: int) -> Value:
        package = self.dotted.split(".")[: None if self.folder else -1]
        if level > len(package):
            raise Unsupported("a relative import from outside a package", line)
        start = package[: len(package) - level + 1] if level else []
        return self.loader.module(".".join(filter(None, [*start, name])), line)

    def _defines_sampler(self, name: str) -> bool:
        statements = (binding.statement for binding in self.bindings.get(name, ()))
        return not name.startswith("_") and any(
            isinstance(each, ast.FunctionDef) and each.decorator_list for each in statements
        )

    def constant(self, node: ast.expr, position: int) -> Value:
        with self._running(position):
            return constants.read(self, self.lines, node)

    def function(self, node: ast.FunctionDef, position: int) -> Function:
        for decorator in node.decorator_list:
            self.decorator(decorator, position)
        defaults = []
        for name, default in syntax.defaults(node).items():
            try:
                defaults.append((name, self.constant(default, position)))
            except Unsupported as error:
                defaults.append((name, Unknown(error.construct)))
        return Function(node, self, self.lines, tuple(defaults))

    def decorator(self, node: ast.expr, position: int) -> str:
        """The name of a decorator that leaves the function as it is."""
        try:
            value = self.constant(node.func if isinstance(node, ast.Call) else node, position)
        except Unsupported:
            value = None
        if not isinstance(value, External) or value.name not in _DECORATORS:
            raise Unsupported(f"the decorator {syntax.excerpt(node)}", node.lineno)
        return value.name

    @contextmanager
    def _running(self, position: int) -> Iterator[None]:
        outer, self._now = self._now, position
        try:
            yield
        finally:
            self._now = outer

    def _own(self, name: str, line: int) -> Value | None:
        if self._rewritten:
            raise Unsupported(f"code that rewrites the names of {self.label}", self._rewritten)
        if name in self._changed:
            raise Unsupported(f"`{name}`, which is assigned through `global`,", line)
        if name in self.loader.patched and name not in self._patches:
            raise Unsupported(f"`{name}`, which another module assigns,", line)
        bindings = self._bindings_of(name, line)
        if not bindings:
            return None
        last = bindings[-1]
        alike = len(bindings) == 1 or all(each.text == last.text for each in bindings)
        if alike and last.alias:
            last = bindings[0]
        elif not (alike or last.alias or isinstance(last.statement, syntax.DEFINITIONS)):
            raise Unsupported(f"`{name}`, which is assigned more than once,", line)
        if last.position >= self._now or name in self._pending:
            raise Unsupported(f"using `{name}` before its last definition", line)
        if name not in self._values:
            self._pending.add(name)
            try:
                self._values[name] = self._read(name, last, line)
            finally:
                self._pending.remove(name)
        return self._values[name]

    def _bindings_of(self, name: str, line: int) -> list[Binding]:
        found = list(self.bindings.get(name, []))
        for star in self.bindings.get("*", []):
            exported = self._exports(star, name, line)
            if exported:
                found.append(Binding(star.position, star.statement, ast.alias(name)))
            elif exported is None and not any(each.position > star.position for each in found):
                raise Unsupported(f"`{name}`, which an `import *` may have replaced,", line)
        return sorted(found, key=lambda binding: binding.position)

    def _exports(self, star: Binding, name: str, line: int) -> bool | None:
        """Whether `from ... import *` binds the name; None if there is no telling."""
        statement = star.statement
        if not isinstance(statement, ast.ImportFrom):
            return None
        source = self.module(statement.module or "", statement.level, line)
        if isinstance(source, Module):
            if "__all__" in source.bindings or "*" in source.bindings:
                return None if name in source.bindings or "*" in source.bindings else False
            return name in source.bindings and not name.startswith("_")
        if source == External("math"):
            return hasattr(math, name) and not name.startswith("_")
        if source == External("random"):
            return name in random.__all__
        if source == External("numpy"):
            known = {each for each, _ in library.FORMULAS} | library.CONSTANTS.keys()
            if f"numpy.{name}" in known or name in ("random", "sum", "prod", "min", "max"):
                return True
            return False if name in _NOT_IN_NUMPY else None
        return None

    def _read(self, name: str, binding: Binding, line: int) -> Value:
        statement = binding.statement
        if isinstance(statement, ast.Import | ast.ImportFrom) and binding.alias:
            return library.imported(self, statement, binding.alias, line)
        if isinstance(statement, ast.FunctionDef) and statement.name == name:
            return self.function(statement, binding.position)
        if isinstance(statement, ast.ClassDef) and statement.name == name:
            return classes.Class(self, statement, binding.position)
        if isinstance(statement, ast.AsyncFunctionDef):
            raise Unsupported("`async def`", statement.lineno)
        node = definitions.definition(statement, name)
        if node is None:
            raise Unsupported(f"`{name}`, which is assigned conditionally or in a loop,", line)
        value = self.constant(node, binding.position)
        if is_changeable(value) and not (
            definitions.only_looked_at(self.tree, name)
            and len(syntax.bound_names([statement])) == 1
            and isinstance(value, Vector)
            and not any(map(is_changeable, value.items))
        ):
            raise Unsupported(f"the list `{name}`, which may be changed elsewhere,", line)
        return value


def is_changeable(value: Value) -> bool:
    return isinstance(value, Vector) and (
        value.kind != "tuple" or any(map(is_changeable, value.items))
    )
