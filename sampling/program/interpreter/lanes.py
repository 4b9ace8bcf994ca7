"""Long sequences, read through one typical lane.

`rng.random(n)`, and a loop of n passes that fills a list, do the same thing in each of many lanes.
The reader follows one of them. The lanes are independent so long as nothing passes from one to
another: whatever a lane leaves for the next is made unknown, and a draw that they all share is
refused when the Program is finished.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from sampling.program.interpreter import counts, joins, numbers
from sampling.program.interpreter.joins import options_of
from sampling.program.interpreter.machine import BORN, Changes, Exit, Location, Machine
from sampling.program.interpreter.values import (
    ITEMS,
    MISSING,
    RANDOM,
    Axis,
    Either,
    Growing,
    List,
    Num,
    Opaque,
    Place,
    Run,
    Special,
    Unknown,
    Value,
)
from sampling.program.nodes import Name
from sampling.program.residual.code import Fold, Group

#: A sequence of a known length up to this is written out. So is a longer one, up to the second
#: figure, where the Program has to give all the values of a call.
FEW, _MANY = 4, 1_000


def wanted(m: Machine, count: Num) -> bool:
    """Whether a new array of this length is to be long. A later reading may write it out."""
    return not m.plan.get(m.site) and is_long(m, count)


def is_long(m: Machine, count: Num) -> bool:
    return count.known is None or count.known > (FEW if m.many else _MANY)


def kept_alike(m: Machine, first: Run, second: Run) -> bool:
    tests = [run.keep and counts.normal(m, run.keep.term) for run in (first, second)]
    return tests[0] == tests[1]


def run_of(m: Machine, count: Num, item: Callable[[], Value], site: Hashable = None) -> Run:
    """`count` values of `item()`. For the length of a filtered Run, they go beside that one."""
    like = template(m, count, site or m.site)
    return replace(like, items=(loop(m, like.axis, item),))


def template(m: Machine, count: Num, site: Hashable) -> Run:
    """A Run of this length, whose items are yet to be filled in."""
    m.active()
    key = counts.normal(m, count.term)
    if like := m.memo.get(("length", key, m.lanes)):
        return replace(like, axis=replace(like.axis, site=site))
    if count.low < 1:
        m.guard(counts.is_empty(m, count), None, "a long sequence that has no values")
        count = replace(count, low=Fraction(1))
    return Run(Axis(key, m.lanes, count, site), (None,), count)


def aligned(m: Machine, runs: Sequence[Run]) -> Run:
    """The first of some Runs, if they can be combined item by item."""
    first = runs[0]
    usable(m, first)
    for other in runs[1:]:
        plain = not (first.cut or other.cut) and len(first.items) == len(other.items) == 1
        if other.axis != first.axis or not plain or not kept_alike(m, first, other):
            raise opaque(m, other, "combining long sequences that are not laid out alike")
    return first


def usable(m: Machine, run: Run) -> None:
    """Inside a loop over its lanes, a sequence has only its own lane's item."""
    m.active()
    if run.axis.outer != m.lanes:
        raise opaque(m, run, "using the whole of a long sequence inside a long loop")


def opaque(m: Machine, run: Run | Growing, construct: str) -> Opaque:
    m.active()
    return m.opaque(construct, run.axis.site)


def reshaped(m: Machine, run: Run, items: tuple[Value, ...], keep: Num | None = None) -> Run:
    """With other items in each lane, or with fewer of the lanes."""
    if keep is None and len(items) == len(run.items):
        return replace(run, items=items)
    if keep is not None and run.keep is not None:
        keep = numbers.choose(m, run.keep, keep, numbers.FALSE)
    keep = keep or run.keep
    if keep is None and not run.cut:
        length = numbers.plain(m, "mul", run.axis.count, len(items))
        return Run(run.axis, items, length)
    key = ("kept", run.axis, keep and counts.normal(m, keep.term), len(items), run.cut and id(run))
    if key not in m.memo:
        m.memo[key] = some_length(m, run.axis, 0)
    made = Run(run.axis, items, m.memo[key], keep, run.cut)
    if len(items) == 1 and not run.cut:
        m.memo["length", made.length.term, m.lanes] = made
    return made


def some_length(m: Machine, axis: Axis, least: int) -> Num:
    """A count that the Program does not hold."""
    term = m.hole(m.unknown("the length of a long sequence", site=axis.site))
    return Num(term, numbers.INT, low=Fraction(least), whole=True, sources=frozenset([RANDOM]))


def item(m: Machine, run: Run, index: Value) -> Value:
    """`sequence[index]`, for the index of a loop over its lanes or for a leading slice."""
    m.active()
    # Where a budget of passes cuts the lanes short, an item could decide if its lane is finished.
    if _is_own(m, run, index) and not m.cutting:
        return run.items[0]
    if isinstance(index, slice) and index.step is None:
        usable(m, run)
        ends = [numbers.index(m, end) for end in (index.start, index.stop) if end is not None]
        stop = None if index.stop is None else counts.normal(m, ends[-1].term)
        if _is_start(index.start) and stop in (None, counts.normal(m, run.length.term)):
            return run
        if any(RANDOM in end.sources for end in ends) and not _is_wanted(m, ends[-1], index):
            raise opaque(m, run, "a slice of a long sequence at a place that its values may decide")
        if not _is_start(index.start):
            m.memo["shifted"] = True
        if _is_start(index.start) and (ends[-1].known is None or ends[-1].known >= 0):
            m.guard(numbers.plain(m, "lt", ends[-1], 1), None, "a slice that may have no values")
        return replace(run, cut=True, length=some_length(m, run.axis, int(run.length.low >= 1)))
    alone = m.settled(numbers.plain(m, "eq", run.length, 1)) and not m.lanes
    if alone and _is_start(index) and run.keep is None:
        m.memo["alone"] = {run.axis, *m.memo.get("alone", ())}
        return run.items[0]
    raise opaque(m, run, "an item of a long sequence, other than that of a loop over all of it,")


def with_item(m: Machine, run: Run, index: Value, value: Value) -> Run:
    """The contents after `sequence[index] = value`."""
    m.active()
    if isinstance(index, Place) and index.axis in m.lanes:
        gate = m.get(m.notes, gate_of(index.axis))
        if _is_own(m, run, index) and gate is MISSING and not m.cutting:
            return replace(run, items=(value,))
        in_row = index.axis == m.lanes[-1] and 0 <= index.offset < index.step > 1
        in_range = gate is MISSING or (gate == index and _ends_at_limit(m, run, index))
        if in_row and in_range and not m.cutting:
            return _in_rows(m, run, index, value, gated=gate is not MISSING)
    raise opaque(m, run, "setting an item of a long sequence, except in a loop over all of it,")


def still_wanted(m: Machine, axis: Axis) -> Num:
    """`n - len(values)`, which only the earlier passes decide."""
    count = some_length(m, axis, 1)
    m.memo["wanted", count.term] = True
    return count


def _is_wanted(m: Machine, stop: Num, index: slice) -> bool:
    return _is_start(index.start) and ("wanted", counts.normal(m, stop.term)) in m.memo


def _ends_at_limit(m: Machine, run: Run, index: Place) -> bool:
    """Whether the loop counts from 0 to the sequence's length, in steps of the index's."""
    limit, first = m.memo.get(("limit", index.axis)) or (None, None)
    same = limit and counts.normal(m, limit.term) == counts.normal(m, run.length.term)
    return bool(same) and first == replace(index, offset=0)


def _in_rows(m: Machine, run: Run, index: Place, value: Value, gated: bool) -> Run:
    """`out[i + 1] = ...` in a loop that takes an array of one constant two or more at a time."""
    axis, items = index.axis, run.items
    if run.axis != axis or len(items) != index.step or not run.cut:
        blank = items[0]
        is_constant = getattr(blank, "known", None) is not None or isinstance(blank, Unknown)
        is_plain = not (run.keep or run.cut or items[1:]) and run.axis.outer == axis.outer
        if not is_plain or not (blank is None or is_constant):
            raise opaque(m, run, "setting the items of a long sequence in steps")
        items = items * index.step
    if not (_ends_at_limit(m, run, index) and (gated or not index.offset)):
        total = numbers.plain(m, "mul", index.step, axis.count)
        if counts.normal(m, total.term) != counts.normal(m, run.length.term):
            m.guard(
                numbers.plain(m, "ne", total, run.length), None, "an array that the loop misfits"
            )
    items = (*items[: index.offset], value, *items[index.offset + 1 :])
    return Run(axis, items, run.length, cut=True)


def fold(m: Machine, operation: str, run: Run, x: Num) -> Num:
    """`add`, `mul`, `min` or `max` over the lanes, of a number that each lane has."""
    usable(m, run)
    if run.cut or run.keep:
        raise opaque(m, run, "a sum over a part of a long sequence")
    m.emit(Fold(name := m.fresh(), operation, x.term, run.axis, run.axis.count.term, m.line))
    total = Num(Name(name), x.kinds, whole=x.whole, dense=x.dense, doubtful=x.doubtful)
    total.sources = x.sources | {RANDOM}
    total.low = Fraction(0) if x.low >= 0 else total.low
    return total


def grown(m: Machine, contents: Growing, more: tuple[Value, ...] | Run) -> Growing:
    """With these items after it. A batch must be all that its pass adds."""
    added = (*contents.added, more) if isinstance(more, Run) else contents.added + more
    if contents.axis not in m.lanes[-1:] or (
        len(added) > 1 and any(isinstance(each, Run) for each in added)
    ):
        raise opaque(m, contents, "this way of adding to a list in a long loop")
    return replace(contents, added=added)


def length(m: Machine, contents: Growing) -> Value:
    """`len`, which is known in a loop that runs until this list is full."""
    origin, step = m.memo.get(("filling", contents.axis)) or (None, 0)
    if origin is contents.origin and not any(isinstance(each, Run) for each in contents.added):
        return Place(contents.axis, len(contents.added), step)
    if m.memo.get(("batches", contents.axis)) is contents.origin and not contents.added:
        # It is good for nothing but to say how many values are still wanted.
        return (
            m.memo["limit", contents.axis][1]
            if m.memo["limit", contents.axis]
            else _long(m, contents)
        )
    return _long(m, contents)


def _long(m: Machine, contents: Growing) -> Unknown:
    return m.unknown("the length of a list that a long loop is filling", site=contents.axis.site)


def gate_of(axis: Axis) -> Hashable:
    """A note: the count at which the lane has last passed a test that may cut it short."""
    return "gate", axis


@contextmanager
def noting(m: Machine, notes: dict[Hashable, Value]) -> Iterator[None]:
    """What is known of a loop's counter while the loop is read."""
    m.memo.update(notes)
    try:
        yield
    finally:
        m.memo.update(dict.fromkeys(notes))


def loop(m: Machine, axis: Axis, work: Callable[[], Value]) -> Value:
    """What `work` gives in the typical lane. All work on the items of a Run goes through here.

    Lists that it adds to become Runs, and all else that it changes becomes unknown.
    """
    return _loop(m, axis, work, {})[0]


def loop_to_end(m: Machine, axis: Axis, work: Callable[[], Value], head: Changes) -> bool:
    """The same, with what some slots hold as a lane begins. Whether the lanes may be cut short."""
    return _loop(m, axis, work, dict(head))[1]


def _loop(m: Machine, axis: Axis, work: Callable[[], Value], head: Changes) -> tuple[Value, bool]:
    if axis.outer != m.lanes:
        raise m.opaque("using the whole of a long sequence inside a long loop", axis.site)
    m.active()
    start = m.mark()
    while True:
        for location, value in head.items():
            m.put(*location, value)
        since = m.mark().journal
        m.emit(group := Group(axis=axis))
        try:
            with m.setting(code=group.body, lanes=(*m.lanes, axis), cycles=m.cycles + 1):
                result = m.region(work)
        except Exit:
            raise m.refuse("a long loop that never ends its first pass") from None
        if len(m.ends) > start.ends:
            raise m.refuse("leaving a long loop early")
        changes = m.changes(since)
        gated = changes.pop((m.notes, gate_of(axis)), MISSING) is not MISSING
        old = [at for at in changes if (at[0], BORN) not in changes and at[0] is not m.facts]
        m.undo(since)
        wider: Changes = {}
        for at in old:
            wider |= _at_head(m, axis, at, changes)
        if not wider:
            break
        m.restore(start)
        head |= wider
    before = {at: m.get(*at) for at in [*old, *head]}
    for location, value in changes.items():
        m.put(*location, value)
    with m.setting(cutting=(is_cut := m.cutting or gated)):
        after = [_at_end(m, axis, at, value) for at, value in before.items()]
    for location, value in (pair for each in after for pair in each.items()):
        m.put(*location, value)
    return result, is_cut


def _at_head(m: Machine, axis: Axis, at: Location, changes: Changes) -> Changes:
    """What must be assumed as any lane begins, given what this one has made of a slot."""
    before, after = m.get(*at), changes[at]
    if after is before or isinstance(before, Unknown | Place):
        return {}
    if isinstance(before, Run) and isinstance(after, Run) and after.axis == axis:
        return {}
    if isinstance(before, Growing) and before.axis == axis:
        if all(isinstance(each, Growing) and each.origin is at[0] for each in options_of(after)):
            return {}
    elif at[1] == ITEMS and before == () and isinstance(at[0], List | Special):
        return {at: Growing(axis, at[0])}
    elif (
        isinstance(before, List | Special)
        and (before, ITEMS) not in changes
        and all(isinstance(each, List | Special) for each in options_of(after))
        and len({type(each) for each in options_of(after) if each is not before}) == 1
    ):
        # `values = np.append(values, x)` makes a longer copy in each pass.
        if m.get(before, ITEMS) == ():
            return {(before, ITEMS): Growing(axis, before)}
        ends = [changes.get((each, ITEMS), m.get(each, ITEMS)) for each in options_of(after)]
        if all(isinstance(e, Growing) and e.origin is before and e.axis == axis for e in ends):
            return {}
    return {at: _carried(m, axis, at, before, after)}


def _carried(m: Machine, axis: Axis, at: Location, *values: Value) -> Unknown:
    what = f"`{at[1]}`" if at[1] != ITEMS else "a list"
    construct = f"{what}, which a long loop carries from one pass to the next,"
    return joins.lost(m, construct, values, axis.site)


def _at_end(m: Machine, axis: Axis, at: Location, before: Value) -> Changes:
    """What a slot holds after all the lanes."""
    after = m.get(*at)
    if isinstance(before, Growing) and before.axis == axis:
        if after is not before:
            return {at: _gathered(m, axis, after)}
    elif isinstance(before, List | Special) and after is not before:
        copies = [each for each in options_of(after) if each is not before]
        ends = tuple(m.get(each, ITEMS) for each in options_of(after))
        contents = Either(after.selector, ends) if isinstance(after, Either) else ends[0]
        return {at: copies[0], (copies[0], ITEMS): _gathered(m, axis, contents)}
    elif isinstance(before, Run) or (after is before and not isinstance(before, Place)):
        return {}
    return {at: _carried(m, axis, at, before, after)}


def _gathered(m: Machine, axis: Axis, contents: Value) -> Value:
    """Each lane must add the same number of items, or none."""
    full = [position for position, each in enumerate(options_of(contents)) if each.added]
    if len(full) != 1:
        return m.unknown("a list to which passes add different numbers of items", site=axis.site)
    added, keep = options_of(contents)[full[0]].added, None
    if isinstance(contents, Either):
        keep = numbers.plain(m, "eq", contents.selector, full[0])
    if not isinstance(added[0], Run):
        count = some_length(m, axis, 1) if m.cutting else axis.count
        return reshaped(m, Run(axis, (None,), count, cut=m.cutting), added, keep)
    # Only for the list that the loop measures has the filter become a rejection.
    measured = m.memo.get(("batches", axis))
    if not measured or (added[0].keep and options_of(contents)[0].origin is not measured):
        return m.unknown("a list of batches", site=axis.site)
    return Run(axis, added[0].items, some_length(m, axis, 1), cut=True)


def _is_own(m: Machine, run: Run, index: Value) -> bool:
    plain = run.keep is None and not run.cut and len(run.items) == 1
    return plain and run.axis in m.lanes and isinstance(index, Place) and index == Place(run.axis)


def _is_start(index: Value) -> bool:
    return index is None or (isinstance(index, Num) and index.kinds == {int} and index.known == 0)
