"""From the code of one call to a Program."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from sampling.errors import Unsupported
from sampling.program.interpreter import functions, numbers
from sampling.program.interpreter.machine import BORN, Exit, Machine
from sampling.program.interpreter.spoiling import STREAM
from sampling.program.interpreter.values import (
    MISSING,
    RANDOM,
    Axis,
    Function,
    Instance,
    Keywords,
    Misused,
    Num,
    Opaque,
    Value,
)
from sampling.program.nodes import Call, Name, Return
from sampling.program.residual.code import Code
from sampling.program.residual.finishing import Entangled, Finished, Hole, finish


def finished(
    m: Machine,
    code: Code,
    function: Function,
    parameters: Sequence[str],
    width: int,
    axis: Axis | None = None,
    patient: bool = False,
) -> Finished:
    """Opaque, if the result depends on something that is not known."""
    origin = functions.origin_of(function)
    try:
        return finish(code, origin, parameters, width, holes=m.holes, axis=axis, patient=patient)
    except Hole as hole:
        raise Opaque(m.holes[hole.variable]) from None
    except Entangled as tangle:
        with m.setting(line=tangle.line):
            construct = "a long sequence whose values depend on one another"
            raise m.opaque(construct, getattr(tangle.axis, "site", None)) from None


def code_of(m: Machine, work: Callable[[], object]) -> tuple[Code, bool]:
    """The code of some work, apart from the rest, and whether any path comes to its end."""
    code: Code = []
    with m.setting(code=code):
        try:
            m.region(work)
        except Exit as exit:
            m.leave(exit)
            return code, False
    return code, True


def call_declared(m: Machine, function: Function, bound: Keywords) -> Value:
    """A declared sampler is called as its own Program, so that its theorem can be cited.

    MISSING, if that Program would not mean what this call does.
    """
    given = {name: x for name, x in bound.items() if isinstance(x, Num)}
    others = [value for name, value in bound.items() if name not in given]
    if m.loading or m.handlers or not all(map(_is_faithful, given.values())):
        return MISSING
    if not all(isinstance(each, Instance) and STREAM in each.slots for each in others):
        return MISSING
    start, results = m.mark(), list[Value]()

    def returning(value: Value) -> None:
        parts = tuple(map(m.sure, value)) if type(value) is tuple else (value,)
        if not all(isinstance(each, Num) and numbers.is_finite(each) for each in parts):
            raise m.refuse("a result that is not numbers")
        results.append(parts if type(value) is tuple else value)
        m.emit(Return(tuple(each.term for each in parts), m.line))

    generic = bound | {name: numbers.parameter(name, name) for name in given}
    try:
        with m.setting(facts=type(m.facts)(), lanes=(), plan={}):
            code, _ = code_of(m, lambda: functions.invoke(m, function, generic, returning))
            changes = m.changes(start.journal)
            lasting = [
                at for at in changes if (at[0], BORN) not in changes and at[0] is not m.facts
            ]
        shapes = {len(each) if type(each) is tuple else None for each in results}
        if len(shapes) != 1 or lasting:
            return MISSING
        (shape,) = shapes
        program = finished(m, code, function, list(given), shape or 1).program
    except (Unsupported, Misused):
        return MISSING
    finally:
        m.restore(start)
    m.active()
    targets = tuple(m.fresh() for _ in range(program.width))
    program = replace(program, returns_sequence=shape is not None)
    m.emit(Call(targets, program, tuple(x.term for x in given.values()), m.line))
    columns = zip(*(each if shape else (each,) for each in results), strict=True)
    values = tuple(map(_result, targets, columns))
    return values if shape else values[0]


def _is_faithful(x: Num) -> bool:
    """Whether a parameter's exact value decides all things as this argument's float would."""
    near = x.known is None or (x.exact is not None and float(x.exact) == x.known)
    return near and not x.doubtful


def _result(variable: str, options: Sequence[Num]) -> Num:
    x = numbers.covering(Name(variable), options)
    return replace(x, sources=frozenset([RANDOM]), dense=x.dense or not x.whole)
