"""`variates prove`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from derivations.cli.options import AsJson, Timeout
from derivations.cli.output import Status, progress, say, say_json, say_table
from sampling.errors import BadInput

if TYPE_CHECKING:
    from derivations.result import Result
    from derivations.theorems.entry import Entry
    from sampling import Sampler

DRAWS = 10**6
#: Far more than any entry needs. It is for a sampler that has been edited.
TIMEOUT = 120.0


def run(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="NAME", help="By default, every result.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="The seed of the checks.")] = 0,
    timeout: Timeout = TIMEOUT,
    as_json: AsJson = False,
) -> int:
    """Prove the catalogue afresh, and check its samplers by simulation."""
    from derivations.catalogue import CATALOGUE, entry_named

    entries = [entry_named(name) for name in dict.fromkeys(names or CATALOGUE)]
    tasks = sum(1 + len(entry.sampler.examples if entry.sampler else ()) for entry in entries)
    results, rows = [], []
    with progress("Proving and checking", tasks) as advance:
        for entry in entries:
            results.append(proved(entry, timeout))
            advance(1)
            rows.append(_row(entry, results[-1]))
            if entry.sampler:
                rows[-1]["check"] = _checked(entry.sampler, seed, advance)
    if as_json:
        say_json({"results": rows})
    else:
        _report(rows, results, seed)
    if any(row["verdict"] == "refuted" or _outcome(row) == "failed" for row in rows):
        return Status.REFUTED
    return Status.PROVED if all(results) else Status.UNDECIDED


def proved(entry: Entry, timeout: float) -> Result:
    from derivations.kernel.theorem import Step
    from derivations.prover.deadline import OutOfTime, within
    from derivations.result import Result

    try:
        return within(timeout, entry.prove)
    except OutOfTime:
        reason = Step(f"The search stopped at its limit of {timeout:g} seconds.")
        return Result(None, name=entry.name, reasons=(reason,))


def _row(entry: Entry, result: Result) -> dict[str, Any]:
    row = {"name": entry.name, "kind": entry.kind, "verdict": result.verdict}
    if result.acceptance is not None:
        row["acceptance"] = str(result.acceptance)
    return row if result else {**row, "reason": result.reason}


def _checked(sampler: Sampler, seed: int, advance: Callable[[int], None]) -> dict[str, Any]:
    import sampling

    runs = []
    for values in sampler.examples:
        try:
            runs.append(sampling.check(sampler, size=DRAWS, rng=seed, at=values).to_json())
        except BadInput as error:  # its own example, so the fault is the sampler's
            runs.append({"passed": False, "subject": sampler.name, "error": str(error)})
        advance(1)
    return {"passed": all(each["passed"] for each in runs), "seed": seed, "runs": runs}


def _outcome(row: dict[str, Any]) -> str:
    return "" if "check" not in row else "passed" if row["check"]["passed"] else "failed"


def _report(rows: list[dict[str, Any]], results: list[Result], seed: int) -> None:
    from derivations.render import show

    table = []
    for row, result in zip(rows, results, strict=True):
        loops = result.acceptance not in (None, 1) and "check" in row
        acceptance = show(result.acceptance).text.strip() if loops else ""
        table.append((row["name"], row["verdict"], _outcome(row), acceptance))
    say_table(("name", "proof", "check", "acceptance"), table)

    outcomes = [_outcome(row) for row in rows if "check" in row]
    summary = f"\n{sum(map(bool, results))} of {len(results)} proved."
    if outcomes:
        summary += (
            f" {outcomes.count('passed')} of {len(outcomes)} samplers passed the check"
            f" ({DRAWS:,} draws at each example, seed {seed})."
        )
    say(summary)
    for row, result in zip(rows, results, strict=True):
        if not result:
            say(f"\n{result.to_text(steps=False)}")
        for each in row["check"]["runs"] if _outcome(row) == "failed" else ():
            failed = [test["name"] for test in each.get("tests", ()) if not test["passed"]]
            if not each["passed"]:
                say(f"\nFailed: {each['subject']}: {each.get('error') or ', '.join(failed)}")
