"""Assignment: to names, to several at once, and to the items of a list."""

from __future__ import annotations

import ast
from collections import Counter
from dataclasses import replace

from sampling.program.frame import Frame, flag_name
from sampling.program.nodes import Assign, Call, Draw, Expression, Name, Sort
from sampling.program.syntax import assigns, excerpt
from sampling.program.terms import ONE, ZERO, operands, targets, variables, walk
from sampling.program.values import NONE, Doubt, Method, Range, Value, Vector, describe

Moves = list[tuple[str, Expression]]


def assign(frame: Frame, places: list[ast.expr], value: Value, mark: int) -> None:
    """`a = b = value`. The block had `mark` statements before the value was read."""
    if len(places) > 1:
        value = _all_shared(value)
        if isinstance(value, Expression):
            value = frame.atom(value)
        frame.discard(value)
    pairs = [pair for place in places for pair in _unpack(frame, place, value)]
    named = [(place.id, item) for place, item in pairs if isinstance(place, ast.Name)]
    if len(named) == len(pairs):
        bind(frame, named, mark)
        return
    # An index is evaluated after the targets to its left have been assigned.
    held = [(place, frame.snapshot(item) if len(pairs) > 1 else item) for place, item in pairs]
    for place, item in held:
        if isinstance(place, ast.Name):
            bind(frame, [(place.id, item)], len(frame.block))
        else:
            _set_item(frame, place, item)


def bind(frame: Frame, pairs: list[tuple[str, Value]], mark: int) -> None:
    """Give the names their values, all at once."""
    moves: Moves = []
    for _, value in pairs:
        share(frame, value)
    stored = {name: _store(frame, name, name, value, moves) for name, value in pairs}
    move(frame, moves, mark)
    frame.state.names.update(stored)
    for name, value in stored.items():
        if name in frame.flagged:
            frame.assign(flag_name(name), ZERO if value == NONE else ONE)


def share(frame: Frame, value: Value) -> None:
    """Note that the lists in this value have gained a second name."""
    if isinstance(value, Vector):
        held = frame.state.names.get(value.owner or "")
        if isinstance(held, Vector) and value.owner:
            frame.state.names[value.owner] = replace(held, shared=True)
        for item in value.items:
            share(frame, item)


def changeable(frame: Frame, node: ast.expr) -> tuple[str, Vector]:
    """The list that a statement is about to change."""
    value = frame.reading.grammar.read(frame, node)
    if not isinstance(node, ast.Name) or not isinstance(value, Vector) or value.kind == "tuple":
        raise frame.refuse(f"changing {excerpt(node)}")
    held = frame.state.names.get(node.id)
    if value.shared or value.owner != node.id or isinstance(held, Doubt):
        raise frame.refuse(f"changing `{node.id}`, which may have another name too,")
    if node.id in frame.iterated:
        raise frame.refuse(f"changing `{node.id}` inside a loop over it")
    return node.id, value


def put(frame: Frame, name: str, start: int, items: tuple[Value, ...], mark: int) -> None:
    """Overwrite the items of a list from `start` on, making it longer if need be."""
    moves: Moves = []
    share(frame, Vector(items, "tuple"))
    stored = tuple(
        _store(frame, None, _slot(name, start + offset), item, moves)
        for offset, item in enumerate(items)
    )
    move(frame, moves, mark)
    held = frame.state.names[name]
    assert isinstance(held, Vector)
    changed = held.items[:start] + stored + held.items[start + len(items) :]
    frame.check_length(len(changed))
    frame.state.names[name] = replace(held, items=changed)


def move(frame: Frame, moves: Moves, mark: int) -> None:
    """Simultaneous assignment of numbers."""
    moves = _send_directly(frame, moves, mark)
    still_read = Counter(variables(*(term for _, term in moves)))
    written = Counter(target for target, _ in moves)
    delayed: Moves = []
    for target, term in moves:
        still_read.subtract(variables(term))
        if still_read[target] or written[target] > 1:
            delayed.append((target, frame.assign(frame.fresh(), term)))
        elif term != Name(target):
            frame.assign(target, term)
        else:
            frame.state.traits[target] = frame.traits(term)
    for target, term in delayed:
        frame.assign(target, term)


def _send_directly(frame: Frame, moves: Moves, mark: int) -> Moves:
    """Turn `%1 = draw; u = %1` into `u = draw` where nothing between sees the difference."""
    writer: dict[str, int] = {}
    last_seen: dict[str, int] = {}
    uses: Counter[str] = Counter()
    for position in range(mark, len(frame.block)):
        writer.update(dict.fromkeys(targets(frame.block[position]), position))
        for statement in walk([frame.block[position]]):
            names = [*targets(statement), *variables(*operands(statement))]
            uses.update(names)
            last_seen.update(dict.fromkeys(names, position))
    pending = Counter(variables(*(term for _, term in moves)))
    pending.update(target for target, _ in moves)
    left: Moves = []
    for target, term in moves:
        source = term.name if isinstance(term, Name) else ""
        position = writer.get(source, -1)
        if not (
            source[:1] == "%"
            and source[1:2].isdigit()
            and uses[source] == pending[source] == pending[target] == 1
            and last_seen.get(target, -1) < position
        ):
            left.append((target, term))
            continue
        statement = frame.block[position]
        if isinstance(statement, Assign | Draw):
            frame.block[position] = replace(statement, target=target)
        elif isinstance(statement, Call | Sort):
            new = tuple(target if name == source else name for name in statement.targets)
            frame.block[position] = replace(statement, targets=new)
        else:
            left.append((target, term))
            continue
        frame.state.record(target, frame.exactly(term), frame.traits(term))
        frame.state.traits.pop(source, None)
        frame.state.known.pop(source, None)
    return left


def _slot(name: str, index: int) -> str:
    return f"%{name.removeprefix('%')}[{index}]"


def _store(frame: Frame, owner: str | None, place: str, value: Value, moves: Moves) -> Value:
    if isinstance(value, Expression):
        moves.append((place, value))
        return Name(place)
    if isinstance(value, Vector) and value.kind != "iterator":
        items = tuple(
            _store(frame, None, _slot(place, index), item, moves)
            for index, item in enumerate(value.items)
        )
        shared = value.shared or value.owner is not None or owner is None
        return Vector(items, value.kind, owner, shared)
    if isinstance(value, Vector | Range) or (
        isinstance(value, Method) and isinstance(value.receiver, Vector)
    ):
        raise frame.refuse(f"keeping {describe(value)} in a variable")
    return value


def _all_shared(value: Value) -> Value:
    if isinstance(value, Vector):
        return replace(value, items=tuple(map(_all_shared, value.items)), shared=True)
    return value


def _unpack(frame: Frame, place: ast.expr, value: Value) -> list[tuple[ast.expr, Value]]:
    if not isinstance(place, ast.Tuple | ast.List):
        return [(place, value)]
    items = list(frame.reading.grammar.items(frame, value))
    places = list(place.elts)
    for index, each in enumerate(places):
        if isinstance(each, ast.Starred) and len(items) >= len(places) - 1:
            rest = slice(index, len(items) - (len(places) - 1 - index))
            items[rest] = [Vector(tuple(items[rest]), "list")]
            places[index] = each.value
    if len(items) != len(places):
        raise frame.refuse(f"unpacking {len(items)} values into {len(places)} names")
    return [pair for each in zip(places, items, strict=True) for pair in _unpack(frame, *each)]


def _set_item(frame: Frame, place: ast.expr, value: Value) -> None:
    if not isinstance(place, ast.Subscript) or isinstance(place.slice, ast.Slice):
        raise frame.refuse(f"assigning to {excerpt(place)}")
    if assigns(place):
        raise frame.refuse("`:=` inside the target of an assignment")
    index = frame.integer(frame.reading.grammar.read(frame, place.slice))
    name, vector = changeable(frame, place.value)
    if vector.kind == "array":
        value = frame.reading.grammar.array_item(frame, vector, value)
    if not -len(vector.items) <= index < len(vector.items):
        raise frame.refuse(f"an index past the end of `{name}`")
    put(frame, name, index % len(vector.items), (value,), len(frame.block))
