"""The package works when it is installed far from the checkout, with no extra."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def wheel(pip, folder):
    subprocess.run([*pip, "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True)
    (built,) = folder.glob("*.whl")
    return built


def repository(pip, folder):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the project is not a Git repository")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("package", [wheel, repository])
def test_an_install_proves_verifies_and_designs(package, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], check=True)
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
    install = [*pip, "--python", tmp_path / "env", "install", "-q", "--no-compile"]
    pinned = ["-c", ROOT / "constraints.txt"]
    subprocess.run([*install, *pinned, package(pip, tmp_path)], check=True, env=ENVIRONMENT)

    def variates(*words, status=0):
        command = [tmp_path / "env/bin/variates", *words]
        done = subprocess.run(
            command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return json.loads(done.stdout) if "--json" in words else done.stdout + done.stderr

    rows = variates("prove", "gamma_fishman", "erratum_normal_box", "--json")["results"]
    assert [row["verdict"] for row in rows] == ["proved"] * 2 and rows[0]["check"]["passed"]
    density = ["--pdf", "x e^(-x)", "--support", "(0, inf)"]
    variates("design", *density, "--method", "ratio", "--emit", "mine.py")
    assert variates("verify", "mine.py:sample", *density, "--json")["verdict"] == "proved"

    assert "pip install jupyterlab" in variates("notebooks", "book")
    names = [
        {path.name for path in at.glob("*.ipynb")} for at in (ROOT / "notebooks", tmp_path / "book")
    ]
    assert names[0] == names[1]
    assert "pip install" in variates("sample", "exponential", "-n1", "--engine=numba", status=2)
