"""`variates derive`."""

from derivations.cli.options import AsJson, Format, Function, InFormat, Timeout, Where
from derivations.cli.output import progress, say_result


def run(
    function: Function,
    where: Where = "",
    timeout: Timeout = 30,
    format: InFormat = Format.text,
    as_json: AsJson = False,
) -> int:
    """Find the law of your sampler, with a proof."""
    from derivations.theorems.with_catalogue import derive

    with progress("Searching"):
        result = derive(function, where=where, timeout=timeout)
    return say_result(result, format, as_json)
