"""`variates show`."""

from typing import Annotated

import typer

from derivations.cli.options import AsJson, Format, InFormat, Timeout
from derivations.cli.output import progress, say_result
from derivations.cli.prove import TIMEOUT, proved


def run(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A name from 'variates list'.")],
    format: InFormat = Format.text,
    timeout: Timeout = TIMEOUT,
    as_json: AsJson = False,
) -> int:
    """Show one derivation of the catalogue, step by step."""
    from derivations.theorems.catalogue import entry_named

    entry = entry_named(name)
    with progress("Proving"):
        result = proved(entry, timeout)
    return say_result(result, format, as_json)
