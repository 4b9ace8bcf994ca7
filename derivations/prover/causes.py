"""Saying in plain words why a sampler does not follow a law."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from derivations.kernel.claims import Rejected
from derivations.kernel.measures import Pieces
from derivations.kernel.theorem import Step
from derivations.kernel.witnesses import Bounds, Differs
from derivations.prover import numeric
from derivations.prover.deriving import named
from derivations.prover.examples import hold_at
from derivations.prover.guide import Prover
from derivations.prover.refutation import Refutation
from derivations.prover.search import MODERATE, context, effort
from derivations.prover.story import say


def quantity(differs: Differs) -> Step:
    """What the witness compares."""
    if differs.event:
        return say("the probability that {0}", differs.event)
    places = [
        tuple(
            sp.Eq(x, value, evaluate=False)
            for x, value in zip(differs.variables, point, strict=True)
        )
        for point in differs.points
    ]
    return say("the density at {0}" + (", relative to that at {1}" if places[1:] else ""), *places)


def figures(claimed: Bounds, actual: Bounds) -> tuple[str, str]:
    """The two values, to just enough digits to tell them apart."""
    for digits in range(4, 40):
        texts = [_figure(bounds, digits) for bounds in (claimed, actual)]
        if texts[0] != texts[1]:
            break
    return texts[0], texts[1]


def _figure(bounds: Bounds, digits: int) -> str:
    def short(number: sp.Expr, rounding: type | None = None) -> str:
        if number == 0:
            return "0"
        size = sp.S(10) ** (
            int(sp.log(abs(sp.Float(number, 30)), 10).evalf(20).floor()) + 1 - digits
        )
        steps = (rounding or sp.floor)(number / size + (0 if rounding else sp.S.Half))
        return sp.sstr(
            sp.Float(steps * size, digits + 2), full_prec=False, min=-5, max=9
        ).removesuffix(".0")

    low, high = bounds
    if high.is_infinite:
        return f"at least {short(low, sp.floor)}"
    if high - low <= high / 10 ** (digits + 1):
        return short((low + high) / 2)
    return (
        f"at most {short(high, sp.ceiling)}"
        if low <= 0
        else f"between {short(low, sp.floor)} and {short(high, sp.ceiling)}"
    )


def explain(refutation: Refutation, general: Pieces) -> Iterator[Step]:
    """`general` is what the failed proof made of the sampler, with the parameters symbolic."""
    refuted, pieces = refutation.theorem.statement, refutation.measure.statement.pieces
    differs, found = refuted.witness, False
    assert isinstance(differs, Differs)
    for step in _faulty_tests(pieces, general, dict(refuted.values)):
        found = True
        yield step
    if not pieces:
        yield say("The loop never accepts, so the sampler never returns.")
        return
    if not found and (step := _support(differs, pieces)):
        found = True
        yield step
    with suppress(Rejected), effort(MODERATE):
        densities = all(set(piece.variables) <= set(piece.values) for piece in pieces)
        if densities and (true := named(context(), Prover(), refutation.measure)):
            found = True
            at = "At these parameters it" if refuted.values else "It"
            yield say(f"{at} follows {{0}}, not {{1}}.", true.statement.laws, differs.laws)
    if not found:
        yield say(
            "Its law is not the claimed one: they differ in " + quantity(differs).text + ".",
            *quantity(differs).formulas,
        )
    if distance := refutation.comparison.distance():
        yield say(
            f"By numerical integration, the probability of an event is off by up to about {distance:.2g}."
        )


def _faulty_tests(
    pieces: Pieces, general: Pieces, values: dict[sp.Symbol, sp.Expr]
) -> Iterator[Step]:
    """The first test that reaches past the range of its draw, or that lets too much through."""
    for source in (general, pieces):
        for piece in source:
            own = tuple(
                claim for claim in piece.region if claim.free_symbols.isdisjoint(piece.variables)
            )
            event = next((e for e in piece.trace if e.kind in ("overreach", "squeeze")), None)
            if (
                event is None
                or not any(
                    e.kind == event.kind and e.line == event.line for p in pieces for e in p.trace
                )
                or not hold_at(own, values)
            ):
                continue
            when = "For {2}, the" if own else "The"
            if event.kind == "squeeze":
                text = f"{when} quick test on line {event.line} accepts points at which {{0}} fails, so it is no squeeze."
                yield say(text, event.what[0], None, own, at=event)
            else:
                asked, drawn, is_envelope = event.what
                fault = (
                    "the envelope is too low"
                    if is_envelope
                    else "the box cuts off a part of the region"
                )
                text = f"{when} test on line {event.line} would accept all of {{0}}, which in places reaches past the draw's own range, {{1}}. So {fault}."
                yield say(text, asked, drawn, own, at=event)
            return


def _support(differs: Differs, pieces: Pieces) -> Step | None:
    tied = len(differs.laws) > 1 and all(
        len([x for x in p.variables if not x.is_integer]) < len(p.values) or _are_tied(p)
        for p in pieces
    )
    if tied and not any(law.discrete for law in differs.laws):
        return say("The values are tied to one another, so they are not independent.")
    place = quantity(differs).formulas[0]
    where = "with {0}" if differs.event else "near {0}"
    if differs.actual.high == 0:
        ends = (
            [
                c
                for p in pieces
                for c in p.region
                if len(c.free_symbols) == 1 and p.values == p.variables
            ]
            if len(pieces) == 1
            else []
        )
        reach = " Its values all have {1}." if ends and not differs.event else ""
        return say(
            f"It never returns a value {where}, though the claimed law does.{reach}",
            place,
            tuple(c.subs({pieces[0].values[0]: differs.variables[0]}) for c in ends),
        )
    if differs.claimed.high == 0:
        return say(f"It returns values {where}, which the claimed law never takes.", place)
    return None


def _are_tied(piece: sp.Basic) -> bool:
    """Whether the Jacobian of the values seems to be short of full rank."""
    import numpy as np

    from derivations.kernel.claims import derivative

    cloud = numeric.inside(piece.region)
    real = [x for x in piece.variables if not x.is_integer]
    slopes = np.array([[cloud(derivative(value, x))[:4] for x in real] for value in piece.values])
    usable = [m for m in np.moveaxis(slopes, -1, 0) if np.isfinite(m).all()]
    return bool(usable) and all(
        np.linalg.matrix_rank(m, tol=1e-9 * np.abs(m).max()) < len(piece.values) for m in usable
    )
