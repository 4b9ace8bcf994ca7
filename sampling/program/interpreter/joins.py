"""Where paths meet: one value that stands for the value on each of them.

Numbers that differ share a variable, which each path assigns on its way in. Values of unlike shape
become the options of an Either.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from fractions import Fraction

from sampling.program import limits
from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import BORN, End, Exit, Location, Machine
from sampling.program.interpreter.values import (
    MISSING,
    Either,
    Growing,
    List,
    Num,
    Place,
    Run,
    Special,
    Thing,
    Unknown,
    Value,
)
from sampling.program.nodes import Assign, Choose, Expression, Name
from sampling.program.residual.code import Code
from sampling.program.terms import apply, number

Moves = list[tuple[str, Expression]]


def join(m: Machine, ends: Sequence[End]) -> Value:
    """The heap must be as it was before any of the paths began."""
    if not ends:
        raise Exit
    if len(ends) == 1:
        for location, value in ends[0].changes.items():
            m.put(*location, value)
        return ends[0].value
    joiner, moves = Joiner(m), [Moves() for _ in ends]
    holders: dict[Thing, list[int]] = {}
    for position, end in enumerate(ends):
        for thing, key in end.changes:
            if key == BORN:
                holders.setdefault(thing, []).append(position)

    def joined(values: dict[int, Value], hint: str) -> Value:
        pattern = joiner.pattern(list(values.values()), hint)
        for position, value in values.items():
            joiner.fit(pattern, value, moves[position])
        return pattern

    for at in dict.fromkeys(at for end in ends for at in end.changes):
        old = m.get(*at)
        values = {i: ends[i].changes.get(at, old) for i in holders.get(at[0], range(len(ends)))}
        if at[0] is not m.facts:
            m.put(*at, joined(values, hint_of(at)))
        elif len(set(values.values())) == 1:
            m.put(*at, values[0])
    value = joined({position: end.value for position, end in enumerate(ends)}, "")
    for end, each in zip(ends, moves, strict=True):
        end.edge.extend(Assign(target, term, m.line) for target, term in each)
    return value


def hint_of(at: Location) -> str:
    return at[1] if isinstance(at[1], str) and at[1].isidentifier() else ""


def at_once(m: Machine, moves: Moves, code: Code) -> None:
    """Assignments that may read each other's targets."""
    moves = [(target, term) for target, term in moves if term != Name(target)]
    held = [m.fresh() for _ in moves]
    code += [Assign(name, term, m.line) for name, (_, term) in zip(held, moves, strict=True)]
    code += [Assign(to, Name(name), m.line) for name, (to, _) in zip(held, moves, strict=True)]


def lost(m: Machine, construct: str, values: Sequence[Value], site: Hashable = None) -> Unknown:
    """An unknown value that is one of these, or is like them."""
    site = next((v.site for v in values if isinstance(v, Unknown) and v.site), site)
    return Unknown(construct, m.line, tuple(values), site, all(map(_is_data, values)))


def _is_data(value: Value) -> bool:
    if isinstance(value, Either | tuple):
        return all(map(_is_data, value if isinstance(value, tuple) else value.options))
    if isinstance(value, Unknown):
        return value.quiet
    data = Num | str | Place | Run | Growing | List | Special
    return value is None or value is MISSING or isinstance(value, data)


def same(a: Value, b: Value) -> bool:
    if a is b:
        return True
    if isinstance(a, Num) and isinstance(b, Num):
        return a.term == b.term and a.kinds == b.kinds and repr(a.known) == repr(b.known)
    if isinstance(a, Num | Either) or isinstance(b, Num | Either):
        return False
    (key, first), (other, second) = _parts(a), _parts(b)
    return key == other and all(map(same, first, second))


def _parts(value: Value) -> tuple[Hashable, Sequence[Value]]:
    """Values with one key differ only in their parts."""
    if isinstance(value, Num):
        return ("number" if numbers.is_finite(value) else repr(value.known)), ()
    if isinstance(value, tuple):
        return (type(value), len(value)), value
    if isinstance(value, Growing):
        return (value.axis, value.origin, len(value.added)), value.added
    if isinstance(value, Run):
        return (value.axis, id(value.length), id(value.keep), len(value.items)), value.items
    return (value if isinstance(value, str | Place) else id(value)), ()


def _with_parts(value: Value, parts: tuple[Value, ...]) -> Value:
    if isinstance(value, tuple):
        return type(value)(parts)
    if isinstance(value, Growing):
        return replace(value, added=parts)
    return replace(value, items=parts) if isinstance(value, Run) else value


def options_of(value: Value) -> tuple[Value, ...]:
    return value.options if isinstance(value, Either) else (value,)


class Joiner:
    """Makes patterns, with new variables where values differ, and fits values to them."""

    def __init__(self, m: Machine, site: Hashable = None) -> None:
        self.m, self.site = m, site
        self.variables: dict[str, Num] = {}
        #: At the head of a loop: whether a value belongs to one pass, so that the next may not
        #: hold it. Every number of a pass must then go through a variable of the head's.
        self.is_passing: Callable[[Value], bool] | None = None
        #: What to call the variables, if they are to be holes.
        self.hidden: str | None = None

    def pattern(self, values: Sequence[Value], hint: str, forced: bool = False) -> Value:
        self.m.step()
        if not forced and all(same(values[0], value) for value in values[1:]):
            return values[0]
        options = [option for value in values for option in options_of(value)]
        if unknown := next((each for each in options if isinstance(each, Unknown)), None):
            return replace(lost(self.m, unknown.construct, options), line=unknown.line)
        groups: dict[Hashable, list[Value]] = {}
        for option in options:
            groups.setdefault(_parts(option)[0], []).append(option)
        what = f"`{hint}`" if hint else "a list or a value"
        advice = "" if hint else " (to fill a list, write `while len(values) < n` and `append`)"
        if self.is_passing and (len(groups) > 3 or any(map(self.is_passing, options))):
            why = self.hidden or f"{what}, which a loop changes{advice},"
            return lost(self.m, why, options, self.site)
        if len(groups) > limits.TABLE:
            return lost(self.m, f"{what}, which may be one of very many things,", options)
        forced = forced or (self.is_passing is not None and len(groups) > 1)
        merged = tuple(self._merged(group, hint, forced) for group in groups.values())
        if len(merged) == 1:
            return merged[0]
        positions = [numbers.constant(position) for position in range(len(merged))]
        return Either(self._variable(positions, ""), merged)

    def fit(self, pattern: Value, value: Value, moves: Moves) -> bool:
        """Whether the pattern covers the value. `moves` gets the assignments that make it so."""
        if isinstance(pattern, tuple):
            self.m.step()
        if isinstance(pattern, Unknown):
            return True
        if isinstance(pattern, Either) and self._is_new(pattern.selector):
            keys = [_parts(option)[0] for option in pattern.options]
            if any(_parts(option)[0] not in keys for option in options_of(value)):
                return False
            places = [keys.index(_parts(option)[0]) for option in options_of(value)]
            term: Expression = number(places[-1])
            for position, place in reversed(list(enumerate(places[:-1]))):
                test = apply("eq", value.selector.term, number(position))
                term = Choose(test, number(place), term)
            if isinstance(value, Either) and places == list(range(len(places))):
                term = value.selector.term
            moves.append((pattern.selector.term.name, term))  # type: ignore[union-attr]
            pairs = zip(places, options_of(value), strict=True)
            return all([self.fit(pattern.options[at], each, moves) for at, each in pairs])  # noqa: C419
        if isinstance(pattern, Num) and self._is_new(pattern):
            if not isinstance(value, Num) or not numbers.is_finite(value):
                return False
            moves.append((pattern.term.name, value.term))  # type: ignore[union-attr]
            return self.is_passing is None or _covers(pattern, value)
        if isinstance(pattern, Num | Either) or isinstance(value, Num | Either):
            return same(pattern, value)
        (key, wanted), (other, parts) = _parts(pattern), _parts(value)
        pairs = zip(wanted, parts, strict=False)
        return key == other and all([self.fit(a, b, moves) for a, b in pairs])  # noqa: C419

    def _is_new(self, x: Num) -> bool:
        return isinstance(x.term, Name) and self.variables.get(x.term.name) is x

    def _merged(self, group: list[Value], hint: str, forced: bool) -> Value:
        first = group[0]
        if isinstance(first, Num) and numbers.is_finite(first):
            alike = all(same(first, each) for each in group) and not self._is_new(first)
            return first if alike and not (forced and first.known is None) else (
                self._variable(group, hint)
            )  # fmt: skip
        columns = zip(*(_parts(each)[1] for each in group), strict=True)
        return _with_parts(first, tuple(self.pattern(column, "", forced) for column in columns))

    def _variable(self, options: Sequence[Num], hint: str) -> Num:
        m = self.m
        name = m.hole(m.unknown(self.hidden)).name if self.hidden else m.fresh(hint)
        x = self.variables[name] = numbers.covering(Name(name), options)
        if self.is_passing:
            # Bounds that have moved once are taken to move for ever.
            first, x.atoms = options[0], None
            x.low = x.low if x.low >= first.low else Fraction(0) if x.low >= 0 else -math.inf
            x.high = x.high if x.high <= max(first.high, 1) else math.inf
        return x


def _covers(pattern: Num, x: Num) -> bool:
    return (
        x.kinds <= pattern.kinds
        and x.sources <= pattern.sources
        and pattern.low <= x.low
        and x.high <= pattern.high
        and (x.whole or not pattern.whole)
        and x.dense <= pattern.dense
        and x.doubtful <= pattern.doubtful
        and x.rounded <= pattern.rounded
    )
