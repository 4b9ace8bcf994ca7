"""How the user's call stands to the Program that the kernel's theorem is about."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from derivations.kernel.core.theorem import Step

#: Stands for the probability that a try is accepted, where no formula for it was found.
ACCEPTANCE = sp.Symbol("acceptance", real=True)


@dataclass(frozen=True)
class Scope:
    #: Whether the call returns the values of any number of independent runs of the Program.
    repeated: bool = False
    #: How many of the Program's values belong to each component of the call's result.
    parts: tuple[int, ...] = ()
    #: If the call raises after this many tries, which the Program makes without end.
    tries: sp.Expr | None = None
    #: The parameters that took their defaults, each with its default's text.
    defaults: tuple[tuple[str, str], ...] = ()
    #: What else must be read with the statement.
    notes: tuple[Step, ...] = ()

    @property
    def steps(self) -> tuple[Step, ...]:
        """What the reader did before the kernel's first step."""
        steps = []
        if self.repeated:
            text = (
                "The values come from independent runs of the same code, so the reader reduces "
                "the function to one run. What follows is about that run."
            )
            steps.append(Step(text))
        if self.tries is not None:
            text = (
                "The tries are independent and alike, so a value that is returned within {0} "
                "tries has the law that it would have with no limit. The reader lifts the limit."
            )
            steps.append(Step(text, (self.tries,)))
        return tuple(steps)

    def gives_up(self, acceptance: sp.Expr | None) -> sp.Expr | None:
        """The chance that every try is rejected. The power is left as it is, as it can be vast."""
        if self.tries is None or acceptance == 1:
            return None
        rejected = 1 - (ACCEPTANCE if acceptance is None else acceptance)
        return rejected if self.tries == 1 else sp.Pow(rejected, self.tries, evaluate=False)
