"""pyproject.toml, constraints.txt and environment.yml describe one environment."""

import re
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# The peers of the benchmark are large, and only `make bench` installs them.
EXTRAS = [
    text
    for name, extra in PROJECT["optional-dependencies"].items()
    if name != "bench"
    for text in extra
]
CONSTRAINTS = [
    line
    for line in (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
]


def specifiers(texts):
    return {each.name.lower(): each.specifier for each in map(Requirement, texts)}


def test_constraints_are_plain_pins_that_the_project_allows():
    required = specifiers(PROJECT["dependencies"] + EXTRAS)
    for line in CONSTRAINTS:
        name, version = re.fullmatch(r"([a-z-]+)==([\d.]+)", line).groups()
        assert version in required.get(name, SpecifierSet()), line


def test_what_outputs_and_lint_depend_on_is_pinned():
    pinned = set(specifiers(CONSTRAINTS))
    assert {*specifiers(PROJECT["dependencies"]), "ipython", "mypy", "nbval", "ruff"} <= pinned


def test_conda_installs_what_make_does():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *packages, through_pip = environment["dependencies"]
    project, *others = through_pip["pip"]
    conda = specifiers(re.sub(r"^([\w-]+)=(?=\d)", r"\1==", text) for text in packages + others)
    assert project == "-e ."
    assert set(SpecifierSet(PROJECT["requires-python"])) <= set(conda.pop("python"))
    assert conda == specifiers(["pip", *PROJECT["dependencies"], *EXTRAS, *CONSTRAINTS])
