"""`variates prove`, `list` and `show`."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import sampling
from derivations.kernel.core.claims import Rejected
from derivations.theorems import catalogue

ROOT = Path(__file__).parents[2]


def test_list_has_every_entry_on_one_line(variates):
    lines = variates("list").out.splitlines()[1:]
    assert [line.split()[0] for line in lines] == list(catalogue.CATALOGUE)
    rows = {row["name"]: row for row in variates("list", "--json").json["results"]}
    assert rows["gamma_fishman"]["parameters"] == ["shape", "rate"]


def test_show_gives_the_derivation(variates):
    done = variates("show", "gamma_fishman")
    assert done.status == 0
    assert "gamma_fishman(shape=p, rate=λ)" in done.out
    assert "e1 = -log(rng.random())" in done.out
    assert r"\Gamma(p)" in variates("show", "gamma_fishman", "--format=markdown").out


def test_prove_checks_each_example_with_the_seed(variates):
    examples = sampling.exponential_ratio.examples
    done = variates("prove", "exponential_ratio", "--seed=5", "--json")
    (row,) = done.json["results"]
    assert (done.status, done.err) == (0, "")
    assert (row["name"], row["kind"], row["verdict"]) == ("exponential_ratio", "theorem", "proved")
    assert (row["check"]["passed"], row["check"]["seed"]) == (True, 5)
    assert [run["n"] for run in row["check"]["runs"]] == [10**6] * len(examples)
    again = sampling.check(sampling.exponential_ratio, at=examples[0], rng=5)
    assert row["check"]["runs"][0]["mean"] == again.mean


def test_prove_prints_a_table(variates):
    out = variates("prove", "normal_polar").out
    assert out.splitlines()[1].split() == ["normal_polar", "proved", "passed", "π/4"]
    assert "1,000,000 draws at each example, seed 0" in out


@pytest.fixture
def only(monkeypatch):
    def install(**changes):
        entry = replace(catalogue.CATALOGUE["exponential_ratio"], **changes)
        monkeypatch.setattr(catalogue, "CATALOGUE", {entry.name: entry})

    return install


def test_an_open_proof_exits_3(variates, only):
    def stuck():
        raise Rejected("the bound is not known")

    only(proof=stuck, sampler=None)
    done = variates("prove")
    assert done.status == 3
    assert "The bound is not known" in done.out


def test_an_endless_search_stops(variates, only):
    def endless():
        while True:
            pass

    only(proof=endless, sampler=None)
    done = variates("prove", "--timeout=0.05", "--json")
    assert (done.status, done.json["results"][0]["verdict"]) == (3, "undecided")


def test_a_failed_check_exits_1_even_with_a_proof(variates, only):
    result = catalogue.theorem("exponential_ratio")
    mistaken = sampling.Sampler(sampling.exponential_ratio.__wrapped__, law="expon(scale=1.1)")
    only(proof=lambda _: result, sampler=mistaken)
    done = variates("prove")
    assert done.status == 1
    assert done.out.splitlines()[1].split()[1:3] == ["proved", "failed"]
    assert "Kolmogorov-Smirnov" in done.out


@pytest.mark.slow
def test_an_error_of_one_in_a_million_fails_the_proof(tmp_path):
    for package in ("derivations", "sampling"):
        shutil.copytree(ROOT / package, tmp_path / package)
    path = tmp_path / "sampling/algorithms/gamma.py"
    source, line = path.read_text(encoding="utf-8"), "return shape * e1 / rate"
    assert source.count(line) == 1
    path.write_text(source.replace(line, f"{line} * 1.000001"), encoding="utf-8")
    command = [sys.executable, "-m", "derivations", "prove", "gamma_fishman", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    (row,) = json.loads(done.stdout)["results"]
    # No simulation could see it.
    assert (done.returncode, row["verdict"], row["check"]["passed"]) == (1, "refuted", True)
