"""The passes that make a Program of the reader's code, in their order."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from sampling.program import terms
from sampling.program.nodes import Expression, Program
from sampling.program.residual.absent import with_zeros
from sampling.program.residual.checks import without_needless_checks
from sampling.program.residual.code import Code, Origin, Scope, walk
from sampling.program.residual.inlining import inlined
from sampling.program.residual.lanes import Entangled, folded, require_independent
from sampling.program.residual.lowering import lowered, with_targets
from sampling.program.residual.naming import coalesced, final_names
from sampling.program.residual.outlining import outlined
from sampling.program.residual.patience import without_limit
from sampling.program.residual.pruning import pruned
from sampling.program.residual.steps import Supply, reachable, reads, renamed, serial
from sampling.program.residual.structuring import structured

__all__ = ["Entangled", "Finished", "Hole", "finish"]


class Finished(NamedTuple):
    program: Program
    #: The number of tries after which the source gives up, though the Program does not.
    tries: Expression | None


class Hole(Exception):
    """The code needs a value that is not known."""

    def __init__(self, variable: str) -> None:
        super().__init__(variable)
        self.variable = variable


def finish(
    code: Code,
    origin: Origin,
    parameters: Sequence[str],
    width: int,
    *,
    holes: Collection[str],
    axis: object = None,
    patient: bool = False,
) -> Finished:
    """With an axis, the Program is one lane of it. If patient, its first loop never gives up."""
    code, tries = reachable(code), None
    supply = Supply(code)
    # A Fold takes steps out of their function, so their lines may turn up in any Program.
    texts = _lines({step.origin: 0 for step in walk(code) if isinstance(step, Scope)})
    if patient:
        code, tries = without_limit(code, parameters)
    code = pruned(code)
    if holes and (needed := [name for name in reads(code) if name in holes]):
        raise Hole(min(needed, key=serial))
    if axis is not None:
        require_independent(code, axis)
    code = with_zeros(reachable(folded(code, supply, axis)), parameters, origin.first_line)

    def build(code: Code, origin: Origin, parameters: Sequence[str], width: int) -> Program:
        code, in_place = outlined(code, build)
        code, parameters = coalesced(inlined(structured(code, supply)), parameters)
        code = with_targets(inlined(code), supply)
        new = final_names(code, parameters)
        body = lowered(renamed(code, new))
        others = {s.line: texts[s.line] for s in terms.walk(body) if s.line in texts}
        others.update(_lines(in_place))
        own = _lines([origin])
        return Program(
            origin.name,
            tuple(new[name] for name in parameters),
            body,
            width,
            returns_sequence=width != 1,
            source=origin.source,
            first_line=origin.first_line,
            other_lines=tuple(sorted(item for item in others.items() if item[0] not in own)),
        )

    return Finished(build(without_needless_checks(code), origin, parameters, width), tries)


def _lines(origins: Iterable[Origin | None]) -> dict[int, str]:
    return {
        line: text.strip()
        for origin in origins
        if origin
        for line, text in enumerate(origin.source.split("\n"), origin.first_line)
    }
