"""pyproject.toml, constraints.txt and environment.yml agree with each other."""

import os
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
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
    tools = {"import-linter", "ipython", "mypy", "nbval", "ruff"}
    assert {*specifiers(PROJECT["dependencies"]), *tools} <= pinned


def test_conda_asks_conda_forge_alone_for_the_projects_own_ranges():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *packages, through_pip = environment["dependencies"]
    project, *others = through_pip["pip"]
    conda = specifiers(packages + others)
    conda["matplotlib"] = conda.pop("matplotlib-base")  # the same, without Qt
    assert (project, environment["channels"]) == ("-e .", ["conda-forge"])
    assert set(SpecifierSet(PROJECT["requires-python"])) <= set(conda.pop("python"))
    assert conda == specifiers(["pip", *PROJECT["dependencies"], *EXTRAS])


@pytest.fixture
def make_conda(tmp_path):
    """What `make conda` would run in a new checkout, on a machine with only these programs."""
    if not (make := shutil.which("make")):
        pytest.skip("needs make")
    for name in ("Makefile", "environment.yml", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)

    def run(*programs, **variables):
        for name in programs:
            (tmp_path / name).touch(mode=0o755)
        environment = {"PATH": os.fspath(tmp_path), **variables}
        command = [make, "--dry-run", "conda"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        return (done.stdout + done.stderr).decode()

    return run


@pytest.mark.parametrize("program", ["micromamba", "mamba", "conda"])
def test_make_conda_uses_the_program_that_is_there(make_conda, program, tmp_path):
    commands = make_conda(program)
    assert f'"{tmp_path / program}" env create' in commands
    assert ".conda-env/bin/variates prove" in commands and ".venv" not in commands
    assert re.search(r"\.conda-env/bin/pytest .*--nbval ", commands)


@pytest.mark.parametrize("variable", ["MAMBA_EXE", "CONDA_EXE"])
def test_make_conda_finds_a_program_that_is_not_on_the_path(make_conda, variable):
    assert '"elsewhere/program" env create' in make_conda(**{variable: "elsewhere/program"})


def test_make_conda_says_what_it_needs(make_conda):
    assert "micromamba, mamba or conda is needed" in make_conda()
