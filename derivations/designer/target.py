"""The density that a sampler is wanted for, with its hypotheses and its parameters."""

from __future__ import annotations

import keyword
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import sympy as sp

from derivations.kernel.algebra.signs import instantiate, weaken
from derivations.kernel.analysis.calculus import Interval
from derivations.kernel.core.claims import Rejected
from derivations.kernel.core.theorem import Context, Theorem
from derivations.kernel.probability.laws import Follows, Weighs, law_pieces
from derivations.kernel.probability.measures import forgetting_values
from derivations.kernel.probability.subjects import Run
from derivations.prover.examples import Values
from derivations.prover.measures.analytic_intervals import Stretch, moderate_examples, stretches
from derivations.prover.measures.guide import Prover
from derivations.prover.measures.masses import total_weight
from derivations.prover.search import MODERATE, effort
from derivations.prover.signs import scanning
from derivations.prover.verdicts.proving import follows
from derivations.verifier.inputs import X
from sampling.errors import BadInput, Unsupported
from sampling.formulas import Hypotheses
from sampling.laws import Law
from sampling.program import read_text

U = sp.Symbol("u", real=True)


@dataclass(frozen=True)
class Target:
    law: Law
    hypotheses: Hypotheses
    here: Context
    #: Those of the sampler: all that the density, the hypotheses and a proposal mention.
    parameters: tuple[sp.Symbol, ...]

    def __post_init__(self) -> None:
        for name in map(str, self.parameters):
            if name in ("x", "u", "rng"):
                role = {"x": "the variable", "u": "the uniform", "rng": "the generator"}[name]
                raise BadInput(f"a parameter cannot be called {name}, which is {role}")
            if not name.isidentifier() or keyword.iskeyword(name) or name.startswith("_"):
                raise BadInput(f"a parameter cannot be called {name!r} in Python; rename it")

    @property
    def density(self) -> sp.Expr:
        return self.law["density"]

    @property
    def support(self) -> Interval:
        return Interval(X, *self.law.support)

    @cached_property
    def stretches(self) -> list[Stretch]:
        return stretches(self.here, self.support, self.density)

    @cached_property
    def examples(self) -> list[Values]:
        """Allowed values of the parameters, the usual ones first."""
        return moderate_examples(self.here, self.parameters, 10)

    @cached_property
    def total(self) -> Theorem[Weighs] | None:
        """The integral of the density, if a closed form is found."""
        with suppress(Rejected), effort(MODERATE):
            return total_weight(self.here, *forgetting_values(law_pieces([self.law], [X])))
        return None

    def without(self, parameter: sp.Symbol) -> Target:
        relations = tuple(r for r in self.hypotheses.relations if not r.has(parameter))
        names = self.hypotheses.names - {parameter.name}
        text = ", ".join(map(str, relations))
        hypotheses = replace(self.hypotheses, relations=relations, text=text, names=names)
        others = tuple(p for p in self.parameters if p != parameter)
        return Target(self.law, hypotheses, self.here.without(parameter), others)

    def log_density(self, points: np.ndarray, values: Values) -> np.ndarray:
        """In floating point, for plots and for guesses."""
        found = np.full(points.size, -np.inf)
        for interval, (formula,) in self.stretches:
            low, high = (float(end.xreplace(values)) for end in (interval.low, interval.high))
            if formula != 0:
                inside = (low < points) & (points <= high)
                found[inside] = scanning.log_size(formula.xreplace(values), X, points[inside])
        return np.where(np.isnan(found), -np.inf, found)

    def tabulated(self, values: Values) -> tuple[np.ndarray, np.ndarray, float]:
        """Points, the CDF at them, and the logarithm of the integral: by the trapezoid rule."""
        whole = Interval(X, *(end.xreplace(values) for end in self.law.support))
        (_, mode), *_ = scanning.peaks(lambda points: self.log_density(points, values), whole)
        steps = np.geomspace(1e-9, 1e9, 3000)
        points = np.unique(np.concatenate([scanning.grid(whole), mode - steps, mode + steps]))
        points = points[(float(whole.low) < points) & (points < float(whole.high))]
        logs = self.log_density(points, values)
        top = logs[np.isfinite(logs)].max()
        heights = np.exp(np.minimum(logs - top, 0))
        masses = np.cumsum(np.diff(points) * (heights[1:] + heights[:-1]) / 2)
        return points, np.append(0, masses / masses[-1]), float(top + np.log(masses[-1]))

    def proof_of(self, source: str) -> Theorem[Follows]:
        """The theorem that the function `sample` in this text follows the density."""
        try:
            program = read_text(source, "sample")
        except (BadInput, Unsupported) as error:
            raise Rejected(f"the sampler would be beyond the language's limits ({error})") from None
        run = Run(program, self.parameters)
        theorem = follows(self.here, run, [self.law], Prover(program))
        return weaken(instantiate(self.here, theorem, {}), self.here.hypotheses)
