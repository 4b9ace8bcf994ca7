"""A statement that carries its own hypotheses."""

from __future__ import annotations

from derivations.kernel.provisos import Provided
from derivations.render.blocks import Block, Line, Paragraph
from derivations.render.statements import blocks, continued, hypotheses, phrase


@phrase.register
def _provided(it: Provided) -> Line:
    return ("for ", *hypotheses(it.given), ", ", *phrase(it.statement))


@blocks.register
def _provided_apart(it: Provided) -> list[Block]:
    lead: Line = ("For ", *hypotheses(it.given), ",")
    first, *rest = blocks(it.statement)
    if isinstance(first, Paragraph):
        return [Paragraph((*lead, " ", *continued(first.line))), *rest]
    return [Paragraph(lead), first, *rest]
