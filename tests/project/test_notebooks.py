"""What nbval does not see in a stored notebook, and evidence that it sees the rest."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

ROOT = Path(__file__).parents[2]
MACHINE_PATH = re.compile(
    r"(?<![\w.:/])/(home|Users|root|tmp|work|var|opt|usr|mnt)/|\b[A-Z]:\\\\\w+\\\\|site-packages"
)


def faults(notebook):
    """nbval skips a cell that has no count, so a notebook that was never run would pass it."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    outputs = [output for cell in cells for output in cell.outputs]
    # An image's base64 could spell anything.
    text = re.sub(r'"image/png": "[^"]*"', "", json.dumps(notebook))
    found = {
        "not run in order": [cell.execution_count for cell in cells]
        != list(range(1, len(cells) + 1)),
        "an error": any(o.output_type == "error" or o.get("name") == "stderr" for o in outputs),
        "a path": MACHINE_PATH.search(text),
        "timings": any("execution" in cell.metadata for cell in cells),
        "exempt from nbval": re.search(r"(?i)nbval[-_](skip|ignore)", text),
    }
    return [fault for fault, present in found.items() if present]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_is_stored_as_it_ran(path):
    assert faults(nbformat.read(path, 4)) == [], "run `make notebooks`"


def printing(text, count=1, **fields):
    output = new_output("stream", name="stdout", text=text)
    return new_code_cell("print(6 * 7)", execution_count=count, outputs=[output], **fields)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([printing("42\n"), printing("42\n", 2)], []),
        ([new_code_cell("print(6 * 7)")], ["not run in order"]),
        ([printing("42\n", 2), printing("42\n", 1)], ["not run in order"]),
        ([printing("/home/ada/book")], ["a path"]),
        ([printing("42\n", metadata={"execution": {}})], ["timings"]),
        ([printing("42\n", metadata={"tags": ["nbval-ignore-output"]})], ["exempt from nbval"]),
        (
            [new_code_cell("1/0", execution_count=1, outputs=[new_output("error")])],
            ["an error"],
        ),
    ],
)
def test_each_fault_is_found(cells, expected):
    assert faults(new_notebook(cells=cells)) == expected


@pytest.mark.slow
def test_the_makefiles_nbval_command_fails_a_stale_output(tmp_path):
    for name, text in {"fresh": "42\n", "stale": "41\n"}.items():
        nbformat.write(new_notebook(cells=[printing(text)]), tmp_path / f"{name}.ipynb")
    (options,) = re.findall(
        r"pytest (.*--nbval.*) \$\(NOTEBOOKS\)", (ROOT / "Makefile").read_text()
    )
    command = [sys.executable, "-m", "pytest", *shlex.split(options), "-n0", "-rA", "."]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    outcomes = re.findall(r"^(PASSED|FAILED) (\w+)\.ipynb", done.stdout, re.MULTILINE)
    assert outcomes == [("PASSED", "fresh"), ("FAILED", "stale")]
