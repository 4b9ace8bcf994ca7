"""The least box around a region."""

from __future__ import annotations

from derivations.kernel.probability.boxes import LeastBox
from derivations.render.blocks import Block, Display, Line, Math, Paragraph, joined
from derivations.render.formulas import chain
from derivations.render.statements import blocks, finished, phrase
from derivations.render.totals import region_of


def _lead(box: LeastBox) -> Line:
    where = joined(list(map(region_of, box.pieces)), ", together with ")
    return ("the least box around ", *where, " is")


def _sides(box: LeastBox) -> tuple[Math, ...]:
    return tuple(chain(side.low, "<=", side.x, "<=", side.high) for side in box.sides)


@phrase.register
def _box(box: LeastBox) -> Line:
    return (*_lead(box), " ", *joined([(side,) for side in _sides(box)]))


@blocks.register
def _box_apart(box: LeastBox) -> list[Block]:
    return [Paragraph(finished((*_lead(box), ":"))), Display((("", _sides(box)),))]
