"""What the reader knows at one point of a function, and what is left of it where paths join."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce

from sampling.program.evaluate import exactly
from sampling.program.nodes import Expression
from sampling.program.traits import Traits
from sampling.program.values import NONE, Doubt, Unknown, Value, Vector


@dataclass
class State:
    #: What each Python variable stands for.
    names: dict[str, Value] = field(default_factory=dict)
    #: The variables of the Program whose value is the same on every path to this point.
    known: dict[str, Fraction] = field(default_factory=dict)
    traits: dict[str, Traits] = field(default_factory=dict)

    def copy(self) -> State:
        return State(dict(self.names), dict(self.known), dict(self.traits))

    def record(self, variable: str, value: Fraction | None, traits: Traits) -> None:
        self.traits[variable] = traits
        self.known.pop(variable, None)
        if value is not None:
            self.known[variable] = value
        for name, held in self.names.items():
            if isinstance(held, Doubt) and variable in held.facts:
                facts = {key: fact for key, fact in held.facts.items() if key != variable}
                self.names[name] = replace(held, facts=facts)

    def given(self, test: Expression, outcome: bool) -> State:
        """The state on one side of a test."""
        state = self.copy()
        for name, held in self.names.items():
            if isinstance(held, Doubt):
                when_missing = exactly(test, {**held.facts, **self.known})
                if when_missing is not None and bool(when_missing) != outcome:
                    state.names[name] = held.value
        return state


def join(states: list[State]) -> State | None:
    """None stands for a point that no path reaches."""
    return reduce(_join, states).copy() if states else None


def _join(first: State, second: State) -> State:
    names = {name: _join_variable(name, first, second) for name in first.names | second.names}
    known = {name: value for name, value in first.known.items() if second.known.get(name) == value}
    traits = first.traits | second.traits
    for name in first.traits.keys() & second.traits.keys():
        if first.traits[name] is not second.traits[name]:
            traits[name] = first.traits[name] | second.traits[name]
    return State(names, known, traits)


def _join_variable(name: str, *states: State) -> Value:
    values: list[Value] = []
    doubts: list[Doubt] = []
    for state in states:
        held = state.names.get(name)
        if held is None or held == NONE:
            doubts.append(Doubt(NONE, "unbound" if held is None else "None", state.known))
        elif isinstance(held, Doubt):
            doubts.append(replace(held, facts={**held.facts, **state.known}))
            values.append(held.value)
        else:
            values.append(held)
    unknown = Unknown(f"`{name}`, whose kind or length is not the same on every path,")
    if len({doubt.missing for doubt in doubts}) > 1:
        return unknown
    if not values:
        return NONE
    value = _join_values(values[0], values[-1])
    if value is None or isinstance(value, Unknown):
        return unknown
    if not doubts:
        return value
    facts = {
        key: fact for key, fact in doubts[0].facts.items() if doubts[-1].facts.get(key) == fact
    }
    return Doubt(value, doubts[0].missing, facts)


def _join_values(first: Value, second: Value) -> Value | None:
    if first is second or first == second:
        return first
    if isinstance(first, Vector) and isinstance(second, Vector):
        same = (first.items, first.kind) == (second.items, second.kind)
        return replace(first, shared=True) if same else None
    return None
