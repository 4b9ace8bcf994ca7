"""Variables that are never needed at the same time become one, and all get their final names."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sampling.program.nodes import Assign, Name
from sampling.program.residual.code import Code, Cycle, Step, blocks, walk
from sampling.program.residual.liveness import Liveness
from sampling.program.residual.steps import hint, is_made_up, renamed, rewritten, targets, writes

#: A version of a hint is tried against so many others, which keeps long code from taking n² time.
MOST_TRIED = 8


@dataclass(eq=False)
class _Family:
    """Variables that will be one. `name` is the member that stands for them."""

    name: str
    members: int
    #: Whether the name is the source's own, and is not to be given up for another.
    firm: bool
    #: The variables that are live where a member is assigned.
    clashes: int = 0
    #: With a bit for each counted Cycle: is a member assigned before it, and is one assigned in it?
    before: int = 0
    inside: int = 0
    merged_into: _Family | None = None


class _Families:
    def __init__(self, code: Code, parameters: Sequence[str]) -> None:
        self.live = Liveness(code)
        self.all: dict[str, _Family] = {}
        #: What is live between the rounds of each counted Cycle.
        self.heads: list[int] = []
        for name in parameters:
            self._assigned(name, self.live.at_start | self.live.of(parameters), 0)
            self.all[name].firm = bool(hint(name))
        self._block(code, 0)

    def _assigned(self, name: str, clashes: int, cycles: int) -> None:
        if name not in self.all:
            self.all[name] = _Family(name, self.live.of([name]), not is_made_up(name))
        family = self.all[name]
        family.clashes |= clashes
        family.before |= -1 << len(self.heads)
        family.inside |= cycles

    def _block(self, code: Code, cycles: int) -> None:
        live = self.live
        for step in code:
            clashes, inner = live.after[id(step)] | live.of(targets(step)), cycles
            if source := _copied(step):
                clashes &= ~live.of([source])
            if isinstance(step, Cycle) and step.count is not None:
                inner |= 1 << len(self.heads)
                self.heads.append(live.beyond[id(step)])
                clashes |= self.heads[-1] | live.of(writes(step.body))
            for name in targets(step):
                self._assigned(name, clashes, inner)
            for block in blocks(step):
                self._block(block, inner)

    def of(self, name: str) -> _Family:
        family = self.all[name]
        while family.merged_into:
            family = family.merged_into
        self.all[name] = family
        return family

    def merge(self, first: _Family, second: _Family) -> bool:
        """Make them one, under the first one's name unless only the second's is firm."""
        if first is second:
            return True
        if first.clashes & second.members or second.clashes & first.members:
            return False
        members = first.members | second.members
        # The kernel's induction takes whatever is assigned before and in a loop to be carried.
        both = first.before & second.inside | second.before & first.inside
        if both and any(both >> i & 1 and not head & members for i, head in enumerate(self.heads)):
            return False
        if second.firm and not first.firm:
            first.name, first.firm = second.name, True
        first.members = members
        first.clashes |= second.clashes
        first.before |= second.before
        first.inside |= second.inside
        second.merged_into = first
        return True


def _copied(step: Step) -> str | None:
    return step.value.name if isinstance(step, Assign) and isinstance(step.value, Name) else None


def _wish(variable: str) -> str:
    return hint(variable).removeprefix("^")


def coalesced(code: Code, parameters: Sequence[str]) -> tuple[Code, list[str]]:
    """The code and its parameters, with fewer variables and copies."""
    families = _Families(code, parameters)
    for step in walk(code):
        if source := _copied(step):
            first, second = families.of(source), families.of(targets(step)[0])
            # The source's own `y = x` stays, since a proof speaks of both.
            if not (first.firm and second.firm) or _wish(first.name) == _wish(second.name):
                families.merge(first, second)
    versions: dict[str, list[_Family]] = defaultdict(list)
    for family in dict.fromkeys(map(families.of, list(families.all))):
        others = versions[_wish(family.name)]
        if family.firm and not any(families.merge(o, family) for o in others[:MOST_TRIED]):
            others.append(family)
    new = {name: families.of(name).name for name in list(families.all)}
    # A parameter keeps its name, whatever was copied into it.
    new_names = {new[name]: name for name in parameters if hint(name)}
    new = {name: new_names.get(head, head) for name, head in new.items()}
    code = renamed(code, {old: name for old, name in new.items() if old != name})
    code = rewritten(code, lambda step: [] if (_copied(step),) == targets(step) else None)
    return code, [new[name] for name in parameters]


def final_names(code: Code, parameters: Sequence[str]) -> dict[str, str]:
    """A name for each variable, which depends on where it first appears and not on its serial."""
    variables = dict.fromkeys([*parameters, *(n for step in walk(code) for n in targets(step))])
    wished = set(map(_wish, variables))
    given: Counter[str] = Counter()
    new = {}
    for variable in variables:
        name = wish = _wish(variable)
        given[wish] += 1
        if not wish:
            name = f"%{given[wish]}"
        elif given[wish] > 1:
            while (name := f"{wish}_{given[wish]}") in wished:
                given[wish] += 1
        new[variable] = name
    return new
