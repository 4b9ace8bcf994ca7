"""The value of a Program's expression along one path, and the paths into which its tests fork."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

import sympy as sp

from derivations.kernel.claims import (
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    ZERO,
    Claim,
    Rejected,
    domain,
    symbols_of,
)
from derivations.kernel.guide import Guide, almost_surely
from derivations.kernel.measures import Piece
from derivations.kernel.theorem import Context, Theorem, conclude
from sampling.program import nodes

_COMPARISONS = {
    "lt": NEGATIVE, "le": NONPOSITIVE, "gt": POSITIVE, "ge": NONNEGATIVE, "eq": ZERO, "ne": NONZERO,
}  # fmt: skip

#: The operations that are one formula. They fail where the formula is undefined.
_FORMULAS: dict[str, Callable[..., sp.Expr]] = {
    "add": lambda a, b: a + b, "sub": lambda a, b: a - b, "mul": lambda a, b: a * b,
    "div": lambda a, b: a / b, "pow": lambda a, b: a**b, "neg": lambda a: -a,
    "exp": sp.exp, "expm1": lambda a: sp.exp(a) - 1, "log": sp.log, "log1p": lambda a: sp.log(1 + a),
    "log2": lambda a: sp.log(a) / sp.log(2), "log10": lambda a: sp.log(a) / sp.log(10),
    "sqrt": sp.sqrt, "hypot": lambda a, b: sp.sqrt(a**2 + b**2),
    "sin": sp.sin, "cos": sp.cos, "tan": sp.tan, "asin": sp.asin, "acos": sp.acos, "atan": sp.atan,
    "sinh": lambda a: (sp.exp(a) - sp.exp(-a)) / 2, "cosh": lambda a: (sp.exp(a) + sp.exp(-a)) / 2,
    "tanh": lambda a: (sp.exp(2 * a) - 1) / (sp.exp(2 * a) + 1),
    "asinh": lambda a: sp.log(a + sp.sqrt(a**2 + 1)), "acosh": lambda a: sp.log(a + sp.sqrt(a**2 - 1)),
    "atanh": lambda a: (sp.log(1 + a) - sp.log(1 - a)) / 2,
    "gamma": sp.gamma, "lgamma": lambda a: sp.log(sp.gamma(a)), "erf": sp.erf, "erfc": sp.erfc,
}  # fmt: skip


def _define(operation: str, *arguments: nodes.Expression | int) -> nodes.Apply:
    parts = (nodes.Number(part) if isinstance(part, int) else part for part in arguments)  # type: ignore[arg-type]
    return nodes.Apply(operation, tuple(parts))


def _definitions() -> dict[str, nodes.Expression]:
    """The other operations on a and b, in terms of tests, formulas and `floor`."""
    a, b, pi, op, choose = (
        nodes.Name("a"),
        nodes.Name("b"),
        nodes.Constant("pi"),
        _define,
        nodes.Choose,
    )
    negative, third, quarter_turn = op("lt", a, 0), op("div", 1, 3), op("div", pi, 2)
    slope = op("atan", op("div", a, b))
    nearest = op("floor", op("add", a, op("div", 1, 2)))
    return {
        "not": op("eq", a, 0),
        "min": choose(op("le", a, b), a, b),
        "max": choose(op("ge", a, b), a, b),
        "abs": choose(negative, op("neg", a), a),
        "sign": op("sub", op("gt", a, 0), negative),
        # The sign of a float zero is not a fact about real numbers, so b = 0 is made to fail.
        "copysign": op("div", op("abs", a), op("sign", b)),
        "cbrt": op("mul", op("sign", a), op("pow", op("abs", a), third)),
        "floordiv": op("floor", op("div", a, b)),
        "mod": op("sub", a, op("mul", b, op("floordiv", a, b))),
        "ceil": op("neg", op("floor", op("neg", a))),
        "trunc": choose(negative, op("ceil", a), op("floor", a)),
        "round": choose(
            op("eq", op("sub", nearest, a), op("div", 1, 2)),
            op("sub", nearest, op("mod", nearest, 2)),
            nearest,
        ),
        "atan2": choose(
            op("gt", b, 0),
            slope,
            op(
                "copysign", choose(op("eq", b, 0), quarter_turn, op("sub", pi, op("abs", slope))), a
            ),
        ),
    }


_DEFINITIONS = _definitions()


class NeedsCases(Exception):
    """The path depends on the parameters, so each answer to this claim needs its own proof."""

    def __init__(self, claim: Claim) -> None:
        self.claim = claim


class MayFail(Rejected):
    """The sampler was not shown to be safe from an error at this line."""


class Stale(Rejected):
    """A variable is read whose value may come from an earlier pass through a loop."""


class Event(NamedTuple):
    """Something that happened on a path. Only the story of a proof reads it."""

    kind: str
    line: int
    code: str
    name: str
    what: Any


@dataclass(frozen=True)
class Path:
    """The runs that have taken the same turns so far. A variable that is None must not be read."""

    piece: Piece
    variables: Mapping[str, sp.Expr | None] = field(default_factory=dict)
    #: How it left its block early, if it has: the class of a Break, Continue or Return.
    leaving: type | None = None
    #: Whether nothing has been drawn, so that every run takes this path.
    certain: bool = True

    def with_piece(self, **changes: Any) -> Path:
        return replace(self, piece=replace(self.piece, **changes))

    def setting(self, values: Mapping[str, sp.Expr | None]) -> Path:
        return replace(self, variables={**self.variables, **values})


def fresh(name: str, taken: Iterable[sp.Symbol], integer: bool = False) -> sp.Symbol:
    names = {symbol.name for symbol in taken}
    stem = name.rstrip("0123456789") or "x"
    candidates = (name if i == 1 else f"{stem}{i}" for i in count(1))
    chosen = next(candidate for candidate in candidates if candidate not in names)
    return sp.Symbol(chosen, integer=True) if integer else sp.Symbol(chosen, real=True)


class Evaluator:
    """Evaluates expressions, and collects the evidence that they almost never fail."""

    def __init__(
        self,
        context: Context,
        guide: Guide,
        parameters: frozenset[sp.Symbol],
        outer: frozenset[sp.Symbol],
    ) -> None:
        self.context, self.guide = context, guide
        self.parameters = parameters
        #: The parameters, and the variables of any path that this evaluation lies within.
        self.outer = outer
        self.evidence: list[Theorem[Any]] = []
        self.line, self.code = 0, ""

    def note(self, path: Path, kind: str, name: str, what: Any) -> Path:
        return path.with_piece(
            trace=(*path.piece.trace, Event(kind, self.line, self.code, name, what))
        )

    def keep(self, path: Path, theorems: Iterable[Theorem[Any]]) -> None:
        self.evidence.append(conclude("on a path", None, local=[path.piece.local(theorems)]))

    def new_symbol(self, path: Path, name: str, integer: bool = False) -> sp.Symbol:
        return fresh(name, [*self.outer, *path.piece.variables], integer)

    def surely(self, path: Path, claim: Claim) -> bool:
        shown = almost_surely(self.context, self.guide, path.piece, claim)
        self.evidence += [shown] if shown else []
        return shown is not None

    def require(self, path: Path, claim: Claim, what: str) -> None:
        if claim.trivial or self.surely(path, claim):
            return
        if claim.free_symbols <= self.parameters and claim.signs in (POSITIVE, NEGATIVE):
            edge = Claim(claim.expr, ZERO)  # the root of 0, say, is fine once the 0 is written in
            if claim.free_symbols and self.context.maybe(Claim(claim.expr, claim.signs | ZERO)):
                raise NeedsCases(edge)
        raise MayFail(
            f"line {self.line}: {what}", claim, path.piece.inside(self.context).hypotheses
        )

    def fork(self, path: Path, claim: Claim) -> list[tuple[Path, bool]]:
        sides = [(claim, True), (claim.opposite(), False)]
        for side, outcome in sides:
            if side.trivial or (side.signs == NONZERO and self.surely(path, side)):
                return [(path, outcome)]
            if shown := path.piece.inside(self.context).maybe(side):
                self.keep(path, [shown])
                return [(path, outcome)]
        if claim.free_symbols and claim.free_symbols <= self.parameters:
            raise NeedsCases(claim)
        return [
            (
                self.note(
                    replace(path, piece=path.piece.cut(side), certain=False), "test", "", side
                ),
                outcome,
            )
            for side, outcome in sides
        ]

    def test(self, path: Path, expression: nodes.Expression) -> list[tuple[Path, bool]]:
        return [
            f
            for p, value in self.value(path, expression)
            for f in self.fork(p, Claim(value, NONZERO))
        ]

    def values(
        self, path: Path, expressions: Iterable[nodes.Expression]
    ) -> list[tuple[Path, tuple[sp.Expr, ...]]]:
        found: list[tuple[Path, tuple[sp.Expr, ...]]] = [(path, ())]
        for expression in expressions:
            found = [
                (q, (*so_far, value))
                for p, so_far in found
                for q, value in self.value(p, expression)
            ]
        return found

    def value(self, path: Path, expression: nodes.Expression) -> list[tuple[Path, sp.Expr]]:
        match expression:
            case nodes.Number(number):
                return [(path, sp.Rational(number.numerator, number.denominator))]
            case nodes.Constant(name):
                return [(path, {"pi": sp.pi, "e": sp.E}[name])]
            case nodes.Name(name):
                if (value := path.variables.get(name)) is None:
                    reason = f"line {self.line}: {name} may carry a value from one pass to the next"
                    raise (
                        Stale(reason)
                        if name in path.variables
                        else MayFail(f"line {self.line}: {name} may have no value")
                    )
                return [(path, value)]
            case nodes.Choose(test, then, otherwise):
                forks = self.test(path, test)
                return [
                    found
                    for p, passed in forks
                    for found in self.value(p, then if passed else otherwise)
                ]
            case nodes.Apply(operation, arguments):
                parts = self.values(path, arguments)
                return [found for p, values in parts for found in self._apply(p, operation, values)]
        raise Rejected(f"{expression!r} is not an expression")

    def _apply(
        self, path: Path, operation: str, values: tuple[sp.Expr, ...]
    ) -> list[tuple[Path, sp.Expr]]:
        if operation in _COMPARISONS:
            forks = self.fork(path, Claim(values[0] - values[1], _COMPARISONS[operation]))
            return [(p, sp.S(int(passed))) for p, passed in forks]
        if operation in _DEFINITIONS:
            inner = replace(path, variables=dict(zip("ab", values, strict=False)))
            found = self.value(inner, _DEFINITIONS[operation])
            return [(replace(p, variables=path.variables), value) for p, value in found]
        if operation == "floor":
            return [self._floor(path, values[0])]
        if operation in ("sqrt", "pow") and values[0] == 0 and values[1:] != (0,):
            self.require(
                path, Claim(values[-1] if values[1:] else sp.S.One, POSITIVE), "a power of 0 needs"
            )
            return [(path, sp.S.Zero)]
        _refuse_huge(operation, values)
        holes = [sp.Dummy(real=True) for _ in values]
        if operation == "pow" and values[1].is_Integer:
            holes[1] = values[1]
        filled = {hole: value for hole, value in zip(holes, values, strict=True) if hole.is_Dummy}
        for condition in domain(_FORMULAS[operation](*holes)):
            self.require(path, condition.subs(filled), f"`{operation}` may fail; it needs")
        return [(path, _FORMULAS[operation](*values))]

    def _floor(self, path: Path, value: sp.Expr) -> tuple[Path, sp.Expr]:
        """The floor of a random value is a new integer variable k, with k ≤ value < k + 1."""
        if value.is_integer or symbols_of(value) <= self.parameters:
            return path, value if value.is_integer else _whole_part(value)
        k = self.new_symbol(path, "k", integer=True)
        piece = path.piece.cut(Claim(value - k, NONNEGATIVE), Claim(k + 1 - value, POSITIVE))
        piece = replace(piece, variables=(*piece.variables, k))
        return self.note(replace(path, piece=piece, certain=False), "floor", k.name, value), k


def _whole_part(value: sp.Expr) -> sp.Expr:
    # SymPy would find the floor of an irrational number in floating point.
    return sp.floor(value) if value.is_Rational else sp.floor(value, evaluate=False)


def _refuse_huge(operation: str, values: tuple[sp.Expr, ...]) -> None:
    """SymPy would work these out to the last digit."""
    size = abs(values[-1]) if values[-1].is_Rational else 0
    if operation == "pow" and size > 1:
        digits = [max(abs(n.p), n.q).bit_length() for n in values[0].atoms(sp.Rational)]
        size *= max(digits, default=1)
    if operation in ("pow", "gamma", "lgamma") and size > 20_000:
        raise Rejected(f"a result of `{operation}` is too large to work with exactly")
