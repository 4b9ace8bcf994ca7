"""Looking for a witness that a sampler does not follow a law."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice, product

import sympy as sp
from flint import arb

from derivations.kernel import laws as rules
from derivations.kernel import witnesses
from derivations.kernel.arithmetic import MayFail, NeedsCases
from derivations.kernel.claims import Claim, Rejected, symbols_of
from derivations.kernel.laws import Follows, Measure, Run, law_pieces
from derivations.kernel.measures import Pieces, forgetting_values
from derivations.kernel.points import inside
from derivations.kernel.theorem import Context, Theorem
from derivations.kernel.witnesses import Differs, Refuted, density_at, during
from derivations.prover import events
from derivations.prover.comparison import Comparison
from derivations.prover.examples import Values, examples, near, roundings
from derivations.prover.guide import Prover
from derivations.prover.regions import is_bound
from derivations.prover.search import context
from derivations.prover.transport import outputs_for
from sampling.errors import BadInput
from sampling.laws import Law

MOST_EXAMPLES = 10
Point = tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Refutation:
    theorem: Theorem[Refuted]
    #: The sampler's measure at the witness's parameters, as densities if they were derived.
    measure: Theorem[Measure]
    comparison: Comparison


def refute(
    here: Context, claim: Follows, suspects: Sequence[tuple[Claim, ...]] = ()
) -> Refutation | None:
    """`suspects` are regions, of the parameters among other things, where a proof came to grief."""
    symbols = sorted(here.free_symbols | claim.subject.free_symbols, key=str)
    clouds = (inside(region) for region in suspects)
    hinted = (
        _simple_in(here, region, symbols) or near(here.claims, cloud, 0, symbols)
        for region, cloud in zip(suspects, clouds, strict=True)
        if cloud.size
    )
    tried: list[Values] = []
    for values in chain(
        islice(filter(None, hinted), 4) if symbols else (), examples(here, symbols)
    ):
        if values not in tried and len(tried) < MOST_EXAMPLES:
            tried.append(values)
            try:
                special = claim.subs(values)
                found = _refute_at(special)
            except MayFail:
                return None
            except (Rejected, NeedsCases, BadInput):
                continue
            if found:
                theorem = witnesses.counterexample(here, claim, values, found[0])
                return Refutation(
                    theorem.told(*found[1].steps), found[1], _comparison(special, *found)
                )
    return None


def _simple_in(
    here: Context, region: tuple[Claim, ...], symbols: Sequence[sp.Symbol]
) -> Values | None:
    """Simple parameters at which the region is not empty."""
    for values in islice(examples(here, symbols), 12):
        special = tuple(claim.subs(values) for claim in region)
        if inside(tuple(claim for claim in special if not claim.trivial)).size:
            return values
    return None


def _comparison(claim: Follows, differs: Theorem[Differs], measure: Theorem[Measure]) -> Comparison:
    assert isinstance(claim.subject, Run)
    pieces = measure.statement.pieces
    curve = len(claim.laws) == 1 and not claim.laws[0].discrete and _are_densities(pieces)
    marks = tuple(float(point[0]) for point in differs.statement.points[:1]) if curve else ()
    return Comparison(claim.subject, claim.laws, pieces if curve else None, marks)


def _are_densities(pieces: Pieces) -> bool:
    return bool(pieces) and all(
        len(set(p.values)) == len(p.values)
        and set(p.values) == set(p.variables)
        and not any(x.is_integer for x in p.variables)
        for p in pieces
    )


def _refute_at(claim: Follows) -> tuple[Theorem[Differs], Theorem[Measure]] | None:
    assert isinstance(claim.subject, Run)
    here, prover, laws = context(), Prover(claim.subject.program), claim.laws
    raw = measure = prover.start(here, claim.subject)
    derived = False
    with suppress(Rejected):
        measure, derived = rules.rewrite(raw, prover.densities(here, raw.statement.pieces)), True
    pieces = measure.statement.pieces
    variables = outputs_for(here, (), [law.discrete for law in laws])
    target = law_pieces(laws, variables)
    if derived and _are_densities(pieces) and not any(law.discrete for law in laws):
        if not measure.statement.whole and all(
            is_bound(c, x) for p in pieces for c in p.region for x in c.free_symbols
        ):
            with suppress(Rejected):
                measure = rules.normalise(here, measure, prover.total(here, pieces).told())
        exact = measure.statement.whole and all(law.normalised for law in laws)
        for points in _telling_points(measure.statement.pieces, target, exact):
            with suppress(Rejected):
                return witnesses.differs_in_density(
                    here, prover, measure, laws, variables, *points
                ), measure
        return None
    if derived and not measure.statement.whole:
        with suppress(Rejected):
            measure = rules.normalise(here, measure, prover.total(here, pieces).told())
    for event, cells in events.candidates(claim, measure.statement, variables, derived):
        with suppress(Rejected):
            return _by_event(here, prover, measure, laws, variables, event, cells), measure
    return None


def _by_event(
    here: Context,
    prover: Prover,
    measure: Theorem[Measure],
    laws: Sequence[Law],
    variables: Sequence[sp.Symbol],
    event: tuple[Claim, ...],
    cells: int,
) -> Theorem[Differs]:
    pieces, target = measure.statement.pieces, law_pieces(laws, variables)
    wanted = [(during(pieces, variables, event), cells), (during(target, variables, event), 2000)]
    if not all(law.normalised for law in laws):
        wanted.append((forgetting_values(target), 2000))
    enclosures = [events.enclosure(here, prover, part, count) for part, count in wanted]
    if not measure.statement.whole and enclosures[0].statement.mass.high > 0:
        enclosures.append(events.enclosure(here, prover, forgetting_values(pieces), cells))
    return witnesses.differs_in_probability(
        here, prover, measure, laws, variables, event, *enclosures
    )


def _places(pieces: Pieces) -> Iterator[Point]:
    """Short decimals in and around each piece, and just past each of its constant bounds."""
    for piece in pieces:
        cloud = inside(piece.region)
        for index in range(min(cloud.size, max(60 // len(pieces), 6))):
            columns = [list(roundings(float(cloud(value)[index]))) for value in piece.values]
            for digits in (0, 1, 3) if all(columns) else ():
                yield tuple(column[min(digits, len(column) - 1)] for column in columns)
        for claim in piece.region if len(piece.values) == 1 else ():
            if is_bound(claim, x := piece.values[0]) and symbols_of(claim.expr) == {x}:
                edge = float(x - claim.expr * claim.expr.coeff(x))
                for step, side in product((0.3, 1e-2, 1e-5, 1e-10), (1, -1)):
                    place = edge + side * step * (abs(edge) or 1)
                    close = (r for r in roundings(place) if abs(r - place) < abs(place - edge) / 2)
                    yield from ((r,) for r in islice(close, 1))


def _telling_points(actual: Pieces, claimed: Pieces, exact: bool) -> Iterator[tuple[Point, ...]]:
    """Where the densities differ most; with a point of reference, if a constant is not known."""
    rows: list[tuple[Point, arb, arb]] = []
    for point in dict.fromkeys(chain(_places(claimed), _places(actual))):
        with suppress(Rejected):
            ours, theirs = density_at(actual, point), density_at(claimed, point)
            if ours.is_finite() and theirs.is_finite():
                rows.append((point, ours, theirs))
    common = [row for row in rows if row[1] > 0 and row[2] > 0]
    references: list[tuple[Point, arb, arb] | None] = [None]
    if not exact:
        # The reference is a plain point in the bulk, with the ratio that most of the bulk has.
        bulk = sorted(
            common,
            key=lambda row: (
                -float(
                    (
                        row[2]
                        * (1 + sum(abs(float(c)) for c in row[0]))
                        * min(1.0, *(abs(float(c)) + 0.05 for c in row[0]))
                    ).log()
                )
            ),
        )[:25]
        ratios = sorted(float((row[1] / row[2]).log()) for row in bulk)
        usual = [
            row
            for row in bulk
            if abs(float((row[1] / row[2]).log()) - ratios[len(ratios) // 2]) < 1e-9
        ]
        references = [min(usual, key=lambda row: _length(row[0]))] if usual else []
    for reference in references:
        scale = arb(1) if reference is None else reference[2] / reference[1]
        ranked = []
        for point, ours, theirs in rows:
            gap = abs(ours * scale - theirs)
            if gap > 0 and gap > (ours * scale + theirs) * 1e-14:
                weight = gap * math.prod(min(abs(float(c)) + 1e-12, 1.0) for c in point)
                ranked.append((float(weight.log()) - 0.5 * _length(point), point))
        for _, point in sorted(ranked, key=lambda entry: -entry[0])[:4]:
            yield (point,) if reference is None else (point, reference[0])


def _length(point: Point) -> int:
    return sum(len(str(value.p)) + len(str(value.q)) for value in point)
