"""Verdicts on code as people write it, and on code that is easy to misread: tests/cases/reading.

A seeded quarter of the claims is tried, and with --exhaustive all are.
"""

import tomllib
from pathlib import Path

import pytest

import derivations
from derivations.verifier import proof_or_witness
from sampling import BadInput

CLAIMS = [
    pytest.param(claim, id=f"{path.stem}-{claim['sampler']}-{claim['verdict']}")
    for path in sorted((Path(__file__).parents[1] / "cases" / "reading").glob("*.toml"))
    for claim in tomllib.loads(path.read_text(encoding="utf-8"))["claim"]
]


@pytest.mark.sampled(1 / 4)
@pytest.mark.parametrize("claim", CLAIMS)
def test_a_claim_gets_its_verdict(claim, tmp_path, monkeypatch):
    """One that is marked `open` may stay undecided, as one that is `never` something may."""
    monkeypatch.setattr(proof_or_witness, "EVIDENCE_SECONDS", 0)
    (path := tmp_path / "case.py").write_text(claim["source"], encoding="utf-8")
    stated = {key: claim[key] for key in ("law", "pdf", "support", "where") if key in claim}
    wanted = claim["verdict"]
    is_firm = not wanted.startswith("never") and not claim.get("open")
    try:
        found = derivations.verify(
            f"{path}:{claim['sampler']}", **stated, timeout=300 if is_firm else 3
        )
        verdict, reason = found.verdict, found.reason
    except BadInput as error:
        verdict, reason = "refused", str(error)
    if is_firm:
        assert verdict == wanted, reason
    else:
        assert verdict != ("refuted" if wanted in ("proved", "never refuted") else "proved")
