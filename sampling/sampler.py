"""A sampler: a plain function, with what it claims written beside it."""

from __future__ import annotations

import ast
import functools
import inspect
import math
import textwrap
from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import sympy as sp

from sampling.arguments import (
    Seed,
    Size,
    generator,
    real_number,
    refuse_wrong_names,
    shape_of,
    shown,
)
from sampling.errors import BadInput
from sampling.formulas import Hypotheses, canonical_name, holds, parse_formula, parse_hypotheses
from sampling.formulas.arithmetic import approximate
from sampling.laws import Law, parse_laws

if TYPE_CHECKING:
    from sampling.program.nodes import Program

__all__ = ["MAX_COPIES", "Sampler", "sampler"]

#: A function that returns n values is unrolled for that n before it runs, hence a limit.
MAX_COPIES = 200
#: A call that is expected to go round its loop more often than this would seem to hang.
MAX_PASSES = 10**11


class Sampler:
    """A function of `rng` and some parameters. Call it for one value, or use `sample`.

    Its claims are declarations, which `sampling.check` tests and `derivations` proves.
    """

    __wrapped__: Callable[..., Any]

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        law: str,
        where: str = "",
        acceptance: str | None = None,
        copies: str | None = None,
        examples: Iterable[Mapping[str, float]] = (),
        ranges: Mapping[str, tuple[float, float]] | None = None,
        better: str | None = None,
        approximates: str | None = None,
    ) -> None:
        functools.update_wrapper(self, function)
        signature = list(inspect.signature(function).parameters.values())[1:]
        self.name: str = function.__name__
        self.parameters = tuple(parameter.name for parameter in signature)
        self.defaults = MappingProxyType(
            {p.name: p.default for p in signature if p.default is not p.empty}
        )
        #: The parameter that says how many independent copies of the law are returned, if any.
        self.copies = copies
        #: Parameter values at which to check it.
        self.examples = tuple(MappingProxyType(dict(values)) for values in examples or [{}])
        self.ranges, self.better, self.approximates = dict(ranges or {}), better, approximates
        self._law, self._where, self._acceptance = law, where, acceptance
        self._programs: dict[tuple[tuple[str, int], ...], Program] = {}
        if copies is not None and copies not in self.parameters:
            raise BadInput(f"copies={copies!r} is not a parameter of {self.name}")

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.__wrapped__(*args, **kwargs)

    @functools.cached_property
    def hypotheses(self) -> Hypotheses:
        hypotheses = parse_hypotheses(self._where, self.parameters)
        self._refuse_strangers("where", hypotheses.names)
        return hypotheses

    @functools.cached_property
    def laws(self) -> tuple[Law, ...]:
        """The law of each independent coordinate; with `copies`, the one law that they share."""
        laws = parse_laws(self._law, self.hypotheses, self.parameters)
        self._refuse_strangers("law", (free for law in laws for free in law.free_symbols))
        return laws

    @functools.cached_property
    def acceptance(self) -> sp.Expr | None:
        """The probability that one pass through the loop returns. None if there is no loop."""
        if self._acceptance is None:
            return None
        formula = parse_formula(self._acceptance, self.hypotheses, self.parameters)
        self._refuse_strangers("acceptance", formula.free_symbols)
        return formula

    def _refuse_strangers(self, claim: str, names: Iterable[object]) -> None:
        if strangers := set(map(str, names)) - set(map(canonical_name, self.parameters)):
            listed = ", ".join(sorted(strangers))
            raise BadInput(f"{self.name} has no parameter {listed}, which its {claim}= mentions")

    @functools.cached_property
    def source(self) -> str:
        """The function's text from `def` on."""
        text = textwrap.dedent(inspect.getsource(self.__wrapped__))
        return "\n".join(text.split("\n")[ast.parse(text).body[0].lineno - 1 :])

    def program(self, **counts: int) -> Program:
        """The function as the kernel and the engines see it, with these parameters fixed."""
        from sampling.program import read

        key = tuple(sorted(counts.items()))
        if key not in self._programs:
            self._programs[key] = read(self.__wrapped__, fixed=counts)
        return self._programs[key]

    def bind(self, /, **parameters: object) -> dict[str, float]:
        """Every parameter's value, defaults included. BadInput if one is not allowed."""
        given = {**self.defaults, **parameters}
        refuse_wrong_names(self.name, given, self.parameters, self.parameters)
        allowed = f"{self.name} needs {self.hypotheses}" if self.hypotheses.text else self.name
        try:
            values = {name: real_number(name, given[name]) for name in self.parameters}
        except BadInput as error:
            raise BadInput(f"{error} ({allowed})") from None
        for name, value in values.items():
            if name == self.copies and not 1 <= value <= MAX_COPIES:
                raise BadInput(
                    f"{name} = {shown(given[name])} is not allowed: "
                    f"{self.name} takes {name} from 1 to {MAX_COPIES}"
                )
            if name == self.copies or canonical_name(name) in self.hypotheses.integers:
                if not value.is_integer():
                    raise BadInput(f"{name} must be an integer, not {value} ({allowed})")
                values[name] = int(value)
        for relation in self.hypotheses.relations:
            if not holds(relation, values):
                involved = set(map(str, relation.free_symbols))
                names = [name for name in self.parameters if canonical_name(name) in involved]
                culprits = ", ".join(f"{name} = {shown(given[name])}" for name in names)
                raise BadInput(f"{culprits} is not allowed: {allowed}")
        return values

    def prepare(self, values: Mapping[str, float], count: int) -> tuple[Program, dict[str, float]]:
        """The Program and the arguments that an engine needs to draw `count` times at `values`."""
        acceptance = 1 if self.acceptance is None else approximate(self.acceptance, values)
        if count > MAX_PASSES * acceptance:
            at = ", ".join(f"{name} = {value:g}" for name, value in values.items())
            raise BadInput(
                f"{self.name} accepts one pass in {1 / acceptance if acceptance else math.inf:.3g} "
                f"at {at}, so size {count:,} would take over {MAX_PASSES:.0e} passes"
            )
        program = self.program(**({self.copies: int(values[self.copies])} if self.copies else {}))
        return program, {name: values[name] for name in program.parameters}

    def sample(
        self,
        /,
        size: Size = None,
        *,
        rng: Seed = None,
        engine: str = "numpy",
        progress: Callable[[int], None] | None = None,
        **parameters: object,
    ) -> Any:
        """Draw an array of shape `size`, or one value if that is None.

        A sampler that returns several values adds a last axis for them. `rng` is None, a seed, a
        SeedSequence or a Generator, as in SciPy. Each parameter is a single number: arrays are
        refused, not broadcast.
        """
        from sampling.engines import run

        values = self.bind(**parameters)
        shape = shape_of(size, int(values[self.copies]) if self.copies else len(self.laws))
        source, count = generator(rng), math.prod(shape)
        program, arguments = self.prepare(values, count)
        try:
            drawn = run(program, count, arguments, source, engine=engine, progress=progress).values
        except MemoryError:
            raise BadInput(f"size {size} does not fit in memory: draw in parts") from None
        drawn = drawn.reshape((*shape, program.width) if program.returns_sequence else shape)
        return drawn.item() if size is None and drawn.ndim == 0 else drawn

    def __repr__(self) -> str:
        copies = f"{self.copies} copies of " if self.copies else ""
        where = f" where {self._where}" if self._where else ""
        return f"<sampler {self.name}({', '.join(self.parameters)}): {copies}{self._law}{where}>"

    def _repr_markdown_(self) -> str:
        return f"```python\n{self.source.rstrip()}\n```"

    def __reduce__(self) -> str:
        return self.name  # by reference, as for the function that it replaces


def sampler(
    *,
    law: str,
    where: str = "",
    acceptance: str | None = None,
    copies: str | None = None,
    examples: Iterable[Mapping[str, float]] = (),
    ranges: Mapping[str, tuple[float, float]] | None = None,
    better: str | None = None,
    approximates: str | None = None,
) -> Callable[[Callable[..., Any]], Sampler]:
    """Declare a function's law, its hypotheses and, if it has a loop, its acceptance."""
    return functools.partial(
        Sampler,
        law=law,
        where=where,
        acceptance=acceptance,
        copies=copies,
        examples=examples,
        ranges=ranges,
        better=better,
        approximates=approximates,
    )
