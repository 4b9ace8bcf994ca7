"""Inversion: the CDF, the quantile function, and a sampler that is that function of a uniform."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate
from typing import NamedTuple

import sympy as sp

from derivations.designer import python_formulas, sampler_files
from derivations.designer.inverse_formulas import Solver
from derivations.designer.python_formulas import Writer
from derivations.designer.sampler_files import Lines, indented
from derivations.designer.target import Target, U
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import Rejected, symbols_of
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability.inverses import Inverts
from derivations.prover.examples import Values
from derivations.prover.measures.analytic_intervals import example, stretches
from derivations.prover.measures.quantiles import Rise, inverts, rise
from derivations.prover.measures.regions import equal_forms
from derivations.prover.narration import say
from derivations.prover.neat_forms import neat
from derivations.prover.search import MODERATE, normal, size, strict_sign
from derivations.prover.signs.limits import limit
from derivations.verifier.inputs import X, elementary
from sampling.program import nodes, read_text
from sampling.program.evaluate import evaluate


class Branch(NamedTuple):
    """The quantile function for the levels of one stretch."""

    rise: Rise
    levels: Interval
    quantile: sp.Expr


def branches(here: Context, density: sp.Expr, support: Interval) -> list[Branch]:
    found = stretches(here, support, density, at_zeros=True)
    rises = [rise(here, formula, interval) for interval, (formula,) in found if formula != 0]
    rises = _joined(here, rises)
    masses = list(accumulate(each.stop - each.start for each in rises))
    cuts = [sp.S.Zero, *(neat(here, mass / masses[-1]) for mass in masses[:-1]), sp.S.One]
    levels = [Interval(U, *cuts[k : k + 2]) for k in range(len(rises))]
    return [
        Branch(r, each, _quantile(here, r, each)) for r, each in zip(rises, levels, strict=True)
    ]


def _joined(here: Context, rises: list[Rise]) -> list[Rise]:
    """Drop the cuts that only helped to look for zeros."""
    kept = rises[:1]
    for each in rises[1:]:
        last, x = kept[-1], each.interval.low
        smooth = (last.primitive, last.interval.high) == (each.primitive, x)
        if (
            smooth
            and (value := each.density.xreplace({X: x})).is_finite
            and not equal_forms(here, value, sp.S.Zero)
        ):
            kept[-1] = last._replace(
                interval=Interval(X, last.interval.low, each.interval.high), stop=each.stop
            )
        else:
            kept.append(each)
    return kept


def _quantile(here: Context, found: Rise, levels: Interval) -> sp.Expr:
    interval, inside = found.interval, found.interval.within(here)
    at = example(here, found.density, interval.low, interval.high, but=X)
    low, high = (end.xreplace(at) for end in (interval.low, interval.high))
    share = sp.Rational(5, 13)
    if (high - low).is_finite:
        at[X] = low + share * (high - low)
    else:
        at[X] = low + share if low.is_finite else high - share if high.is_finite else share
    failure = None
    for form in dict.fromkeys([found.primitive, normal(inside, found.primitive)]):
        core = _core(form)
        start, stop = (neat(here, limit(here, core, interval, s).statement.value) for s in (1, -1))
        y = sp.Dummy("y", real=True)
        try:
            solved = Solver({**at, y: core.xreplace(at)}).solve(core, y)
        except Rejected as rejected:
            failure = failure or rejected
            continue
        slope = (stop - start) / (levels.high - levels.low)
        return _tidy(here, solved.xreplace({y: start + (U - levels.low) * slope}))
    function = neat(inside, (found.primitive - found.start) / (found.stop - found.start))
    raise Rejected("found no closed form for the x that solves", sp.Eq(function, U)) from failure


def _core(primitive: sp.Expr) -> sp.Expr:
    """The antiderivative without its constant term and its constant factor."""
    while True:
        bare = primitive.as_independent(X, as_Add=True)[1].as_independent(X, as_Add=False)[1]
        if bare == primitive:
            return bare
        primitive = bare


def _line(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, b) if the formula is a·u + b."""
    if (
        U in symbols_of(expr)
        and expr.is_polynomial(U)
        and U not in symbols_of(slope := expr.diff(U))
    ):
        return slope, expr.xreplace({U: sp.S.Zero})
    return None


def _tidy(here: Context, expr: sp.Expr) -> sp.Expr:
    """Collect each part that is linear in u, and put each sum of fractions over one line."""
    if isinstance(expr, sp.Abs) and (side := strict_sign(here, expr.args[0], MODERATE)):
        return side * expr.args[0]
    if U not in symbols_of(expr) or expr == U:
        return expr
    if line := _line(expr):
        slope, offset = (min(c, sp.expand(c), sp.factor(c), key=size) for c in line)
        return min(slope * U + offset, sp.factor_terms(slope * U + offset), key=size)
    if expr.is_Add and expr.is_polynomial(U) and (factored := sp.factor(expr)).is_Mul:
        return factored
    if expr.is_Add and expr.is_rational_function(U) and not expr.is_polynomial(U):
        top, bottom = sp.fraction(sp.factor(expr))
        if top.could_extract_minus_sign():
            return -top / sp.expand_mul(-bottom) if bottom.is_Add else sp.expand_mul(top) / bottom
        return top / bottom
    return expr.func(*(_tidy(here, part) for part in expr.args))


def proof(here: Context, branch: Branch) -> Theorem[Inverts]:
    found = branch.rise
    theorem = inverts(here, found, elementary(branch.quantile), branch.levels)
    cdf = theorem.statement.function
    return theorem.told(
        say(
            "For {0}, an antiderivative of {1} is",
            found.interval,
            found.density,
            result=found.primitive,
        ),
        say(
            "Scaled to rise from {0} to {1}, it is the CDF:",
            branch.levels.low,
            branch.levels.high,
            result=cdf,
        ),
        say(
            "Set that equal to {0} and solve. Putting the root back gives {0} again.",
            U,
            result=branch.quantile,
        ),
    )


def quantile_of(found: Sequence[Branch]) -> sp.Expr:
    *others, last = found
    return sp.Piecewise(*((b.quantile, b.levels.high >= U) for b in others), (last.quantile, True))


def returning(here: Context, write: Writer, found: Sequence[Branch], clamped: bool) -> Lines:
    """Lines that return the quantile of u."""
    setup, lines = [], []
    names: dict[sp.Expr, sp.Expr] = {}
    for k, branch in enumerate(found[:-1], 1):
        if not (cut := branch.levels.high).is_Rational:
            names[cut] = write.variable(f"cut{k}")
            setup.append(sampler_files.assignment(write, names[cut], python_formulas.steady(cut)))
    for branch in found:
        ends = branch.levels.low, branch.levels.high
        gaps = sp.Dummy("from_start", real=True), sp.Dummy("to_end", real=True)
        start, end = (write(names.get(each, each)) for each in ends)
        write.texts |= {gaps[0]: f"(u - {start})", gaps[1]: f"({end} - u)"}
        anchored = _anchored(here, branch.quantile, ends, (U if ends[0] == 0 else gaps[0], gaps[1]))
        value = python_formulas.steady(anchored, {gaps[1]: U} if ends[1] == 1 else {})
        body = _returned(write, _clamped(value, branch) if clamped else value, branch)
        lines += body if branch is found[-1] else [f"if u < {end}:", *indented(body)]
    return [*setup, *lines]


def _anchored(
    here: Context, expr: sp.Expr, ends: Sequence[sp.Expr], gaps: Sequence[sp.Expr]
) -> sp.Expr:
    """Write each linear part that is 0 at an end as a multiple of the distance from that end."""
    if (line := _line(expr)) is None:
        return (
            expr.func(*(_anchored(here, p, ends, gaps) for p in expr.args)) if expr.has(U) else expr
        )
    for end, gap, side in zip(ends, gaps, (1, -1), strict=True):
        if equal_forms(here, expr.xreplace({U: end}), sp.S.Zero):
            return side * line[0] * gap
    return expr


def _clamped(value: sp.Expr, branch: Branch) -> sp.Expr:
    """Keep rounding from taking an argument out of its range, or the value out of the support."""
    for wave in (sp.asin, sp.acos):
        value = value.replace(
            wave,
            lambda a, wave=wave: wave(
                python_formulas.clamp_below(python_formulas.clamp_above(a, 1), -1)
            ),
        )
    low, high = branch.rise.interval.low, branch.rise.interval.high
    value = value if low.is_infinite else python_formulas.clamp_below(value, low)
    return value if high.is_infinite else python_formulas.clamp_above(value, high)


def _returned(write: Writer, value: sp.Expr, branch: Branch) -> Lines:
    line, interval = f"return {write(value)}", branch.rise.interval
    growing = [
        f.args[-1] for f in value.atoms(sp.exp, python_formulas.expm1, sp.Pow) if f.has(U, sp.Dummy)
    ]
    ends = [end for end in (interval.low, interval.high) if end.is_infinite]
    if len(ends) != 1 or all(power.is_Rational and abs(power) < 16 for power in growing):
        return [line]
    endless = "-" * (ends[0] == -sp.oo) + write.library("inf")
    if endless.lstrip("-") != "inf":
        return [line]
    why = f"    return {endless}  # the value is beyond the largest float"
    return ["try:", f"    {line}", "except OverflowError:", why]


def sources(target: Target, found: Sequence[Branch]) -> Iterator[str]:
    """The sampler, with no more guards than the extreme uniforms call for.

    If it needs clamps, the one without follows: it can be off by a rounding error.
    """

    def source(nonzero: bool, clamped: bool) -> str:
        write = Writer(target.parameters)
        draw = "u = rng.random()" + " or 2**-54  # a generator may return 0" * nonzero
        body = [draw, *returning(target.here, write, found, clamped)]
        return sampler_files.file(target, write, "inversion", body)

    def overshoot(text: str) -> float:
        program = read_text(text, "sample")
        return max(_overshoot(program, found, values) for values in target.examples)

    plain = min((source(nonzero, False) for nonzero in (False, True)), key=overshoot)
    if overshoot(plain) > 0:
        clamped = min((source(nonzero, True) for nonzero in (False, True)), key=overshoot)
        yield from [clamped] * (overshoot(clamped) == 0)
    if overshoot(plain) < 1e-7:
        yield plain


def _overshoot(program: nodes.Program, found: Sequence[Branch], values: Values) -> float:
    """How far from the support the worst uniform leads, in floating point: ∞ for an error."""
    low, high = (
        float(e.xreplace(values))
        for e in (found[0].rise.interval.low, found[-1].rise.interval.high)
    )
    cuts = [0.0, 0.5, *(float(branch.levels.high.xreplace(values)) for branch in found)]
    levels = {(round(cut * 2**53) + k) / 2**53 for cut in cuts for k in range(-3, 4)}
    worst = 0.0
    for u in (level for level in levels if 0 <= level < 1):
        try:
            with suppress(OverflowError):
                x = _run(program.body, {p.name: float(v) for p, v in values.items()}, u)
                assert x is not None
                worst = max(
                    worst, math.inf if math.isnan(x) else max(low - x, x - high) / (1 + abs(x))
                )
        except (ArithmeticError, ValueError, TypeError):
            return math.inf
    return worst


def _run(block: nodes.Block, known: dict[str, float], u: float) -> float | None:
    for statement in block:
        match statement:
            case nodes.Draw(target):
                known[target] = u
            case nodes.Assign(target, value):
                known[target] = evaluate(value, known)
            case nodes.Return(values):
                return evaluate(values[0], known)
            case nodes.If(test, then, otherwise):
                if (
                    found := _run(then if evaluate(test, known) else otherwise, known, u)
                ) is not None:
                    return found
    return None
