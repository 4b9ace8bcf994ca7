"""`check`: settle what is claimed, stream the values through a Tally, and report."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from sampling.arguments import Seed, generator, is_integer, real_number, refuse_wrong_names, shown
from sampling.checks import battery, sources
from sampling.checks.cells import cells_of
from sampling.checks.report import Report
from sampling.checks.tally import Tally
from sampling.errors import BadInput
from sampling.formulas import canonical_name, exact, parse_formula
from sampling.formulas.arithmetic import approximate
from sampling.laws import Law, parse_laws
from sampling.program import Program
from sampling.sampler import Sampler

DEFAULT_SIZE = 1_000_000
MAX_SIZE = 10**11
MAX_WIDTH = 1000
LEAST_FALSE_ALARM = 1e-12


def check(
    source: Any,
    /,
    law: str | Law | Sequence[Law] | None = None,
    *,
    size: int | None = None,
    rng: Seed = None,
    false_alarm: float = 1e-6,
    acceptance: str | float | sp.Expr | None = None,
    engine: str = "numpy",
    progress: Callable[[int], None] | None = None,
    at: Mapping[str, object] | None = None,
    **parameters: object,
) -> Report:
    """Test whether draws are independent and follow a law.

    `source` is a Sampler, a Program, a function `f(rng, ...)` that returns one draw, or an array
    with a row for each draw. `law` and `acceptance` default to what a Sampler declares. A single
    law for several coordinates claims independent copies of it.

    `size` is the number of draws, a million by default. A right sampler fails with probability at
    most `false_alarm`. `progress` is called with the number of draws that each block adds.

    Other keywords give the parameters of the source and the law. A parameter that is called like
    one of the options goes in the mapping `at`.
    """
    if not LEAST_FALSE_ALARM <= real_number("false_alarm", false_alarm) < 1:
        raise BadInput(f"false_alarm must be from {LEAST_FALSE_ALARM} up to 1, not {false_alarm}")
    given, own = {**(at or {}), **parameters}, sources.parameters_of(source)
    laws, rate = _laws(source, law, own), _acceptance(source, acceptance, own)
    claims: list[Any] = [*laws, *([] if rate is None else [rate])]
    needed = {str(symbol) for claim in claims for symbol in claim.free_symbols}
    extra = sorted(needed - set(map(canonical_name, own)))
    given = {name if name in own else canonical_name(name): v for name, v in given.items()}
    if "n" in given and "n" not in (*own, *extra):
        raise BadInput("there is no parameter n here: the number of draws is size=")
    refuse_wrong_names("this check", given, (*own, *extra), extra)

    own_values = {name: value for name, value in given.items() if name in own}
    stream, size = _open(source, own_values, size, generator(rng), engine)
    point = {
        name: value if is_integer(value) else real_number(name, value)
        for name, value in {**given, **stream.values}.items()
        if canonical_name(name) in needed
    }
    laws = tuple(each.subs(point) for each in laws)
    proved = None if rate is None else approximate(rate, point)
    if proved is not None and not 0 < proved <= 1:
        raise BadInput(f"acceptance must be a probability above 0, not {proved:g}")

    tally = None
    for block in stream.blocks(size):
        tally = tally or _tally(laws, block.values)
        if block.values.shape[1] != len(tally.marginals):
            raise BadInput("the draws must all have the same number of coordinates")
        if proved is not None and not block.passes:
            raise BadInput(f"acceptance cannot be measured: no loop was seen in {stream.name}")
        tally.add(*block)
        if progress:
            progress(len(block.values))
    assert tally is not None
    means = tuple(marginal.total / tally.n for marginal in tally.marginals)
    return Report(
        subject=_subject(stream),
        laws=tuple(marginal.cells.law for marginal in tally.marginals),
        n=tally.n,
        mean=means if len(means) > 1 else means[0],
        tests=battery.outcomes(tally, proved, float(false_alarm)),
        false_alarm=float(false_alarm),
        measured_acceptance=tally.accepted / tally.passes if tally.passes else None,
        proved_acceptance=proved,
        _kept=tally.kept,
    )


def _laws(source: object, law: object, parameters: Collection[str]) -> tuple[Law, ...]:
    if law is None and isinstance(source, Sampler):
        return source.laws
    if isinstance(law, str):
        return parse_laws(law, parameters=parameters)
    if isinstance(law, Law):
        return (law,)
    if isinstance(law, list | tuple) and law:
        return tuple(one for each in law for one in _laws(None, each, parameters))
    raise BadInput(f'law must be text such as "gamma(2.5)", a Law or several, not {shown(law)}')


def _acceptance(source: object, claim: object, parameters: Collection[str]) -> sp.Expr | None:
    if claim is None:
        return source.acceptance if isinstance(source, Sampler) else None
    if isinstance(claim, str):
        return parse_formula(claim, parameters=parameters)
    return claim if isinstance(claim, sp.Expr) else exact(real_number("acceptance", claim))


def _open(
    source: object, values: Mapping[str, Any], size: Any, rng: np.random.Generator, engine: str
) -> tuple[sources.Source, int]:
    if callable(source) or isinstance(source, Program):
        size = DEFAULT_SIZE if size is None else size
        if not (is_integer(size) and 1 <= size <= MAX_SIZE):
            raise BadInput(f"size must be an integer from 1 to {MAX_SIZE:.0e}, not {shown(size)}")
        return sources.from_code(source, values, size, rng, engine), int(size)
    rows = sources.as_rows(source, "a source that is not a sampler or a function")
    if size is not None:
        raise BadInput("size does not apply to an array: all of its values are checked")
    return sources.from_array(rows), len(rows)


def _tally(laws: tuple[Law, ...], first: np.ndarray) -> Tally:
    width = first.shape[1]
    if width > MAX_WIDTH:
        raise BadInput(f"a draw has {width:,} coordinates; the limit is {MAX_WIDTH:,}")
    if len(laws) not in (1, width):
        raise BadInput(f"there are {len(laws)} laws, but each draw has {width} coordinate(s)")
    if first.dtype == np.float16:
        raise BadInput("float16 is too coarse to check: use float32 or float64")
    precision = np.float32 if first.dtype == np.float32 else np.float64
    return Tally([cells_of(each, precision) for each in laws * (width // len(laws))])


def _subject(stream: sources.Source) -> str:
    values = [
        f"{name}={float(value):g}" if isinstance(value, numbers.Real) else f"{name}={shown(value)}"
        for name, value in stream.values.items()
    ]
    return f"{stream.name}({', '.join(values)})" if values else stream.name
