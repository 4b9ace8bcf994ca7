"""The examples of the README and the manual run, and print what they are shown to print."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import pytest

from derivations.cli import main

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
#: Its one example reads functions that the reader is to supply.
PAGES = [README, *(p for p in sorted(ROOT.glob("docs/*.md")) if p.stem != "sampler-language")]


def blocks(path, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_of_a_page_runs(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (script := tmp_path / "page.py").write_text("\n".join(blocks(path, "python")), encoding="utf-8")
    assert runpy.run_path(str(script))


def test_the_readmes_commands_print_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(blocks(README, "python")[0], encoding="utf-8")
    (console,) = blocks(README, "console")
    runs = re.findall(r"(?m)^\$ variates (.*)\n((?:[^$\n].*\n)*)", console)
    assert len(runs) == console.count("$ ") > 0
    for command, shown in runs:
        main([*shlex.split(command), "--timeout", "300"])
        printed = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
    assert Path("refuted.png").is_file()
