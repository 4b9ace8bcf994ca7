"""Turn whatever is to be checked into a stream of blocks of values."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sampling.arguments import real_number, refuse_wrong_names, shown
from sampling.engines import run
from sampling.errors import BadInput, Unsupported
from sampling.program import NeedsCount, Program, read
from sampling.program.evaluate import evaluate
from sampling.sampler import Sampler

#: About how many values are in memory at a time.
BLOCK_VALUES = 2**18


class Block(NamedTuple):
    #: A row for each draw.
    values: np.ndarray
    passes: int = 0
    accepted: int = 0


@dataclass(frozen=True)
class Source:
    name: str
    #: The value of each of its parameters.
    values: Mapping[str, Any]
    draw: Callable[[int], Block]

    def blocks(self, size: int) -> Iterator[Block]:
        done, rows = 0, 1024  # small until the width is known
        while done < size:
            block = self.draw(min(rows, size - done))
            done, rows = done + len(block.values), max(BLOCK_VALUES // block.values.shape[1], 1)
            yield block


def parameters_of(source: object) -> tuple[str, ...]:
    if isinstance(source, Sampler | Program):
        return source.parameters
    return tuple(_signature(source)) if callable(source) else ()


def _signature(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    """The named parameters after the generator."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return {}
    if not parameters:
        raise BadInput("a function to check takes the generator first, as in def f(rng, rate)")
    return {p.name: p for p in parameters[1:] if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}


def as_rows(values: Any, what: str = "the values") -> np.ndarray:
    """Real numbers with a row for each draw. Floats keep their precision."""
    if np.ma.is_masked(values):
        raise BadInput(f"{what} have masked entries: remove or fill them")
    try:
        array = np.asarray(values)
    except ValueError:
        raise BadInput(f"{what} must all have the same number of coordinates") from None
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2):
        raise BadInput(
            f"{what} must be real numbers, in an array of shape (draws,) or (draws, coordinates), "
            f"not {shown(values)}"
        )
    if not array.size:
        raise BadInput("there are no values to check")
    return array.reshape(len(array), -1)


def from_array(rows: np.ndarray) -> Source:
    position = 0

    def draw(count: int) -> Block:
        nonlocal position
        position += count
        return Block(rows[position - count : position])

    return Source("the values", {}, draw)


def from_code(
    code: Any, given: Mapping[str, Any], size: int, rng: np.random.Generator, engine: str
) -> Source:
    """A Sampler, a Program or a function. A function that cannot be read is called instead."""
    if isinstance(code, Sampler):
        values = code.bind(**given)
        return _on_engine(*code.prepare(values, size), values, rng, engine)
    if isinstance(code, Program):
        required = [name for name in code.parameters if name not in dict(code.defaults)]
        refuse_wrong_names(code.name, given, code.parameters, required)
        values = {name: float(evaluate(value, {})) for name, value in code.defaults}
        values |= {name: real_number(name, value) for name, value in given.items()}
        return _on_engine(code, values, values, rng, engine)
    name, signature = getattr(code, "__name__", type(code).__name__), _signature(code)
    known = {key: p.default for key, p in signature.items() if p.default is not p.empty} | {**given}
    refuse_wrong_names(name, known, signature, signature)
    known = {key: known[key] for key in signature}
    for key, value in given.items():
        if isinstance(value, float):
            real_number(key, value)  # NaN would keep a rejection loop going for ever
    try:
        program = _read(code, known)
        arguments = {key: real_number(key, known.get(key)) for key in program.parameters}
    except (Unsupported, BadInput):
        return Source(name, known, lambda count: _call(code, known, count, rng))
    return _on_engine(program, arguments, known, rng, engine)


def _read(function: Callable[..., Any], values: Mapping[str, Any]) -> Program:
    fixed: dict[str, int] = {}
    while True:
        try:
            return read(function, fixed)
        except NeedsCount as need:
            if need.parameter in fixed or type(values.get(need.parameter)) is not int:
                raise
            fixed[need.parameter] = values[need.parameter]


def _call(
    function: Callable[..., Any], values: Mapping[str, Any], count: int, rng: np.random.Generator
) -> Block:
    return Block(as_rows([function(rng, **values) for _ in range(count)], "the function's results"))


def _on_engine(
    program: Program,
    arguments: Mapping[str, float],
    values: Mapping[str, Any],
    rng: np.random.Generator,
    engine: str,
) -> Source:
    def draw(count: int) -> Block:
        result = run(program, count, arguments, rng, engine=engine)
        return Block(result.values, result.passes, result.accepted)

    return Source(program.name, values, draw)
