"""Options that several subcommands share."""

from enum import StrEnum
from typing import Annotated

import typer


class Format(StrEnum):
    text = "text"
    markdown = "markdown"
    latex = "latex"


def _positive(seconds: float) -> float:
    if not seconds > 0:
        raise typer.BadParameter(f"it must be a positive number of seconds, not {seconds:g}.")
    return seconds


Function = Annotated[
    str,
    typer.Argument(
        metavar="SOURCE:FUNCTION",
        help="A function in a .py file, a notebook or a module. It is read, and never run.",
    ),
]
Where = Annotated[
    str,
    typer.Option(
        "--where",
        metavar="HYPOTHESES",
        help='Such as "0 < p < 1, n integer". Other parameters are any real number.',
        show_default=False,
    ),
]
Timeout = Annotated[
    float,
    typer.Option(
        "--timeout", metavar="SECONDS", callback=_positive, help="Then a search is undecided."
    ),
]
InFormat = Annotated[Format, typer.Option("--format", help="How to write the derivation.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
