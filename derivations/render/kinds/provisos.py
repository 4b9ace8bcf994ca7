"""A statement that carries its own hypotheses."""

from __future__ import annotations

from derivations.kernel.algebra.provisos import Provided
from derivations.kernel.core.claims import Claim
from derivations.render.blocks import Block, Line, Paragraph
from derivations.render.statements import blocks, continued, hypotheses, phrase


def _lead(it: Provided) -> Line:
    """Some hypotheses are sentences, and "for" cannot introduce those."""
    if all(isinstance(each, Claim) for each in it.given):
        return ("for ", *hypotheses(it.given), ",")
    return ("if ", *hypotheses(it.given), ", then")


@phrase.register
def _provided(it: Provided) -> Line:
    return (*_lead(it), " ", *phrase(it.statement))


@blocks.register
def _provided_apart(it: Provided) -> list[Block]:
    word, *others = _lead(it)
    lead: Line = (str(word).capitalize(), *others)
    first, *rest = blocks(it.statement)
    if isinstance(first, Paragraph):
        return [Paragraph((*lead, " ", *continued(first.line))), *rest]
    return [Paragraph(lead), first, *rest]
