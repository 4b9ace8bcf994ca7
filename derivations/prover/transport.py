"""From the measure of a sampler's draws to the density of what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations

import sympy as sp

from derivations.kernel.arithmetic import fresh
from derivations.kernel.claims import Rejected, symbols_of
from derivations.kernel.guide import Guide
from derivations.kernel.measures import Piece, Pieces, then, unchanged
from derivations.kernel.points import affine
from derivations.kernel.theorem import Context
from derivations.prover import changes, story
from derivations.prover.changes import change_one, new_symbol
from derivations.prover.elimination import eliminate, eliminate_all
from derivations.prover.naming import named_draws
from derivations.prover.regions import each, only, tidy
from derivations.prover.search import normal
from derivations.prover.squeezes import without_squeezes
from derivations.prover.story import Lemma, say

Outputs = tuple[sp.Symbol, ...]
MOST_VARIABLES = 9


def outputs_for(
    here: Context,
    pieces: Pieces,
    integers: Sequence[bool],
    avoid: frozenset[sp.Symbol] = frozenset(),
) -> Outputs:
    """Symbols for the values. A variable that every piece returns as it is keeps its name."""
    taken = set(here.free_symbols | avoid).union(*(piece.symbols for piece in pieces))
    wishes = {event.name for piece in pieces for event in piece.trace if event.kind == "assign"}
    chosen: list[sp.Symbol] = []
    for place, integer in enumerate(integers):
        values = {piece.values[place] for piece in pieces}
        own = values.pop() if len(values) == 1 else None
        if (
            own is not None
            and own.is_Symbol
            and bool(own.is_integer) == integer
            and own not in chosen
            and own not in avoid
            and all(own in piece.variables for piece in pieces)
        ):
            chosen.append(own)
            continue
        names = {symbol.name for symbol in taken}
        letters = (
            ["xkm"[integer:], "yzwtxqjmk"]
            if len(integers) == 1
            else ["xy"[place : place + 1], "zw"[place : place + 1]]
            if len(integers) == 2
            else []
        )
        free = [
            letter
            for letter in "".join(letters)
            if letter not in names and (letter not in "km" or integer)
        ]
        name = next((letter for letter in free if letter not in wishes), None) or next(
            iter(free), f"x{place + 1}"
        )
        chosen.append(fresh(name, taken, integer))
        taken.add(chosen[-1])
    return tuple(chosen)


def densities(here: Context, guide: Guide, pieces: Pieces, outputs: Outputs) -> Lemma:
    """Pieces whose variables are the outputs themselves, apart from values that are constant."""
    if any(len(piece.variables) > MOST_VARIABLES for piece in pieces):
        raise Rejected(f"there are more than {MOST_VARIABLES} draws on one path")
    lemma = each(without_squeezes(here, pieces), lambda piece: tidy(here, piece))
    parts = lemma.statement.after
    for number, piece in enumerate(parts, 1):
        followed = each(
            named_draws(here, piece, outputs), lambda part: _transport(here, guide, part, outputs)
        )
        if len(parts) > 1 and followed.steps:
            heading = say(
                f"Take case {number} of {len(parts)}.",
                at=story.last(piece, "test"),
                result=(piece,),
            )
            followed = followed.told(heading, *followed.steps)
        lemma = then(lemma, followed)
    return lemma


def _transport(
    here: Context, guide: Guide, piece: Piece, outputs: Outputs, round_trips: int = 2
) -> Lemma:
    def go_on(lemma: Lemma, trips: int = round_trips) -> Lemma:
        return each(lemma, lambda part: _transport(here, guide, part, outputs, trips))

    variables = set(piece.variables)
    pending = [
        j
        for j, value in enumerate(piece.values)
        if value != outputs[j] and symbols_of(value) & variables
    ]
    if not pending:
        return eliminate_all(here, piece, tuple(x for x in outputs if x in piece.values))
    used = frozenset().union(*map(symbols_of, piece.values))
    for w in reversed(piece.variables):
        if w not in used and not w.is_integer:
            with suppress(Rejected):
                lemma = eliminate(here, piece, w, substitutions=0)
                break
    else:
        lemma = None
    if lemma:
        return go_on(lemma)

    turning = (
        [(move, round_trips - 1) for move in _turns(here, guide, piece, outputs)]
        if round_trips
        else []
    )
    direct = [(move, round_trips) for move in _one_value(here, piece, outputs, pending)]
    simple = (
        len(outputs) == 1
        and any(affine(piece.values[0], w) for w in piece.variables)
        and not piece.values[0].has(sp.sin, sp.cos)
    )
    failure = None
    for move, trips in [*direct, *turning] if simple else [*turning, *direct]:
        try:
            return go_on(move(), trips)
        except Rejected as error:
            failure = failure or error
    raise failure or Rejected("the values are tied to one another, so they have no joint density")


Move = Callable[[], Lemma]


def _one_value(here: Context, piece: Piece, outputs: Outputs, pending: list[int]) -> Iterator[Move]:
    """Ways to make one value a variable."""
    options = []
    for j in pending:
        value = piece.values[j]
        for place, w in enumerate(piece.variables):
            if (
                w in symbols_of(value)
                and not (w in outputs and w in piece.values)
                and bool(w.is_integer) == bool(outputs[j].is_integer)
            ):
                crowd = len(symbols_of(value) & set(piece.variables).difference(outputs))
                options.append(
                    (
                        (crowd, j, affine(sp.expand_mul(value), w) is None, value.count(w), -place),
                        j,
                        w,
                    )
                )
    at = story.last(piece, "return")
    for _, j, w in sorted(options, key=lambda option: option[0])[:3]:
        new, value = outputs[j], piece.values[j]
        core = _core(value, piece.variables)
        if core not in (value, w) and len(piece.variables) > len(outputs):
            new, value = fresh("z", here.free_symbols | piece.symbols | set(outputs)), core
        yield partial(
            change_one, here, piece, w, new, value, story.assignment_of(piece, value) or at
        )


def _core(value: sp.Expr, variables: Outputs) -> sp.Expr:
    """The least part of the value that holds all of its chance. The rest is best put back last."""
    if value.is_Add or value.is_Mul:
        fixed, varying = value.as_independent(*variables, as_Add=value.is_Add)
        if varying.func == value.func and len(varying.args) > 1:
            numbers = [part for part in value.func.make_args(fixed) if part.is_number]
            return value.func(varying, *numbers)
        inner = _core(varying, variables)
        return value if inner == varying and fixed.is_number else inner
    random = [part for part in value.args if not symbols_of(part).isdisjoint(variables)]
    return _core(random[0], variables) if len(random) == 1 else value


def _turns(here: Context, guide: Guide, piece: Piece, outputs: Outputs) -> Iterator[Move]:
    """Ways into polar coordinates and out of them."""
    taken = here.free_symbols | piece.symbols | set(outputs)
    if turn := changes.full_turn(here, piece):
        yield lambda: _flatten(here, guide, piece, outputs, *turn)
    sums = [
        s for part in (*piece.values, *(c.expr for c in piece.region)) for s in part.atoms(sp.Add)
    ]
    for a, b in combinations(
        (x for x in piece.variables if not x.is_integer and x not in outputs), 2
    ):
        if any(
            (first := affine(s, a**2)) and (second := affine(s, b**2)) and first[0] == second[0]
            for s in sums
        ):
            yield lambda a=a, b=b: changes.to_polar(
                here, piece, (a, b), fresh("r", taken), fresh("theta", taken)
            )  # type: ignore[misc]
            break


def _flatten(
    here: Context,
    guide: Guide,
    piece: Piece,
    outputs: Outputs,
    w: sp.Symbol,
    angle: sp.Expr,
    radius: sp.Expr,
) -> Lemma:
    lemma, names = unchanged((piece,)), []
    spare = [x for x in piece.variables if x in symbols_of(radius) and x != w and x not in outputs]
    if not spare:
        raise Rejected("there is no radius")
    for old, value, name in ((w, angle, "theta"), (spare[-1], radius, "rho")):
        names.append(old if value == old else new_symbol(here, only(lemma), name))
        if value != old:
            at = story.assignment_of(piece, value) or story.last(piece, "return")
            lemma = then(lemma, change_one(here, only(lemma), old, names[-1], value, at))
            if len(lemma.statement.after) != 1:
                raise Rejected("the radius is not a monotone function")
    current = only(lemma)
    wanted = [names[1] * wave(names[0]) for wave in (sp.cos, sp.sin)]
    inside, taken, plane = (
        current.inside(here),
        set(current.symbols | here.free_symbols | set(outputs)),
        [],
    )
    for coordinate, name in zip(wanted, "ab", strict=True):
        matches = [
            x
            for x, value in zip(outputs, current.values, strict=True)
            if normal(inside, value - coordinate) == 0
        ]
        plane.append(matches[0] if matches else fresh(name, taken))
    return then(
        lemma, changes.to_cartesian(here, guide, current, names[1], names[0], (plane[0], plane[1]))
    )
