"""`variates verify`."""

from pathlib import Path
from typing import Annotated

import typer

from derivations.cli.files import kind_of, replacing
from derivations.cli.options import AsJson, Format, Function, InFormat, Timeout, Where
from derivations.cli.output import note, progress, say_result
from sampling.errors import BadInput


def run(
    function: Function,
    law: Annotated[
        str | None,
        typer.Option(
            "--law",
            metavar="LAW",
            help='As in scipy.stats: "gamma(p, scale=1/a)". Several claim independence.',
        ),
    ] = None,
    pdf: Annotated[
        str | None,
        typer.Option(metavar="EXPR", help="Or a density in x, which need not be normalised."),
    ] = None,
    support: Annotated[
        str | None, typer.Option(metavar='"A, B"', help='The ends of that density: "0, oo".')
    ] = None,
    where: Where = "",
    timeout: Timeout = 30,
    format: InFormat = Format.text,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="If it is refuted, draw both laws: .png, .svg or .pdf."),
    ] = None,
    as_json: AsJson = False,
) -> int:
    """Prove or refute that your sampler follows a law."""
    if (law is None) == (pdf is None) or (pdf is None) != (support is None):
        raise BadInput('claim one law: give either --law LAW, or --pdf EXPR with --support "A, B"')
    kind = kind_of(plot, ("png", "svg", "pdf")) if plot else None

    from derivations.verification import verify

    with progress("Searching"):
        result = verify(function, law, pdf=pdf, support=support, where=where, timeout=timeout)
    if plot:
        try:
            figure = result.plot()
        except BadInput as error:  # the verdict stands without a picture
            note(f"{plot} is not written: {error}")
        else:
            with replacing(plot) as file:
                figure.savefig(file, format=kind, dpi=150)
    return say_result(result, format, as_json)
