"""Counts in a normal form, so that two spellings of one length are seen to be one."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import Num
from sampling.program.nodes import Apply, Expression, Name, Number
from sampling.program.terms import ONE, apply, number

_DEPTH = 10


def normal(m: Machine, term: Expression, depth: int = _DEPTH) -> Expression:
    """An equal term, with its variables written out and its sums collected."""
    parts = [(part, k) for part, k in _linear(m, term, depth).items() if k]
    terms = [
        number(k) if part == ONE else part if k == 1 else apply("mul", number(k), part)
        for part, k in sorted(parts, key=repr)
    ]
    total = terms[0] if terms else number(0)
    for each in terms[1:]:
        total = apply("add", total, each)
    return total


def same(m: Machine, first: Num, second: Num) -> bool:
    return normal(m, first.term) == normal(m, second.term)


def is_empty(m: Machine, count: Num) -> Num:
    """`a // b < 1` is put as `a < b`, which is easier to disprove."""
    match normal(m, count.term):
        case Apply("floordiv", (a, Number(b))) if b > 0:
            return numbers.test(apply("lt", a, number(b)), count)
        case Apply("floor" | "trunc", (a,)):
            return numbers.test(apply("lt", a, ONE), count)
        case Apply("ceil", (a,)):
            return numbers.test(apply("le", a, number(0)), count)
    return numbers.plain(m, "lt", count, 1)


def _linear(m: Machine, term: Expression, depth: int) -> dict[Expression, Fraction]:
    def combined(*parts: tuple[Fraction | int, Expression]) -> dict[Expression, Fraction]:
        total: dict[Expression, Fraction] = defaultdict(Fraction)
        for factor, each in parts:
            for part, k in _linear(m, each, depth - 1).items():
                total[part] += factor * k
        return total

    match term:
        case Number(value):
            return {ONE: value}
        case _ if not depth:
            pass
        case Name(name) if name in m.definitions:
            return combined((1, m.definitions[name]))
        case Apply("add" | "sub" as operation, (a, b)):
            return combined((1, a), (1 if operation == "add" else -1, b))
        case Apply("mul", (Number(k), a)) | Apply("mul", (a, Number(k))):
            return combined((k, a))
        case Apply(operation, arguments):
            term = Apply(operation, tuple(normal(m, each, depth - 1) for each in arguments))
    return {term: Fraction(1)}
