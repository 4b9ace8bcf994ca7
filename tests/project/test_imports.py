"""Data flows one way, only the kernel makes theorems, and no text is ever run as code."""

import ast
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MAKERS = {"conclude", "_build"}
EXECUTORS = {"eval", "exec", "sympify", "parse_expr", "lambdify"}


@cache
def tree_of(path):
    return ast.parse(path.read_bytes())


def modules(folder):
    found = sorted((ROOT / folder).rglob("*.py"))
    assert found
    return [(path.relative_to(ROOT), tree_of(path)) for path in found]


def imported(tree, package):
    """Every dotted name that a module imports, inside functions too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


def mentioned(tree):
    fields = {ast.Name: "id", ast.Attribute: "attr", ast.alias: "name"}
    return {getattr(node, fields[type(node)]) for node in ast.walk(tree) if type(node) in fields}


def test_the_readers_see_every_spelling():
    tree = ast.parse("import a.b\ndef f():\n    from ..c import eval as d\n    e.sympify(exec)")
    assert set(imported(tree, "x.y")) == {"a.b", "x.c.eval"}
    assert mentioned(tree) & EXECUTORS == {"eval", "exec", "sympify"}


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("sampling", []),
        ("derivations/kernel", ["kernel"]),
        ("derivations/prover", ["kernel", "prover"]),
        ("derivations/render", ["kernel", "prover.verdicts.comparison", "render", "result"]),
    ],
)
def test_imports_point_one_way(folder, allowed):
    prefixes = tuple(f"derivations.{part}." for part in allowed)
    strays = [
        f"{path} imports {name}"
        for path, tree in modules(folder)
        for name in imported(tree, ".".join(path.parent.parts))
        if name.split(".")[0] == "derivations" and not f"{name}.".startswith(prefixes)
    ]
    assert strays == []


def test_only_the_kernel_makes_theorems():
    makers = {path.parts[1] for path, tree in modules("derivations") if mentioned(tree) & MAKERS}
    assert makers == {"kernel"}


@pytest.mark.parametrize("package", ["derivations", "sampling"])
def test_nothing_runs_text_as_code(package):
    used = {str(path): mentioned(tree) & EXECUTORS for path, tree in modules(package)}
    assert {path: names for path, names in used.items() if names} == {}
