"""Only the kernel makes theorems, and no text is run as code. `.importlinter` has the layers."""

import ast
from functools import cache
from pathlib import Path

import grimp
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


def mentioned(tree):
    fields = {ast.Name: "id", ast.Attribute: "attr", ast.alias: "name"}
    return {getattr(node, fields[type(node)]) for node in ast.walk(tree) if type(node) in fields}


def test_the_reader_sees_every_spelling():
    tree = ast.parse("def f():\n    from ..c import eval as d\n    e.sympify(exec)")
    assert mentioned(tree) & EXECUTORS == {"eval", "exec", "sympify"}


def test_no_module_imports_the_package_that_imports_it():
    """`lint-imports` looks for circles among a folder's members, and not through its `__init__`."""
    graph = grimp.build_graph("derivations", "sampling", cache_dir=None)
    packages = [module for module in graph.modules if graph.find_children(module)]
    circles = [
        (package, *chain)
        for package in packages
        for first in graph.find_modules_directly_imported_by(package)
        if (chain := graph.find_shortest_chain(first, package))
    ]
    assert "sampling.laws" in packages
    assert circles == []


def test_only_the_kernel_makes_theorems():
    makers = {path.parts[1] for path, tree in modules("derivations") if mentioned(tree) & MAKERS}
    assert makers == {"kernel"}


@pytest.mark.parametrize("package", ["derivations", "sampling"])
def test_nothing_runs_text_as_code(package):
    used = {str(path): mentioned(tree) & EXECUTORS for path, tree in modules(package)}
    assert {path: names for path, names in used.items() if names} == {}
