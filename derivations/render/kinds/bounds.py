"""The least constant of an envelope or a box, and the inverse of a function."""

from __future__ import annotations

import sympy as sp

from derivations.kernel.analysis.bounds import Bounded, Least
from derivations.kernel.probability.inverses import Inverts
from derivations.render.blocks import Block, Display, Line, Math, Paragraph
from derivations.render.formulas import chain, with_decimal
from derivations.render.statements import blocks, finished, phrase

M = sp.Symbol("M", real=True)


def _condition(of: Bounded) -> Line:
    scaled = M if of.bottom == 1 else sp.Mul(M, of.bottom, evaluate=of.bottom.is_Mul)
    return (chain(of.top, "<=", scaled), " for ", *phrase(of.interval))


def _value(least: Least) -> Math:
    if least.high == sp.oo:
        return chain(M, ">=", least.low)
    if least.low != least.high:
        return chain(least.low, "<=", M, "<=", least.high)
    lead, value = chain(M), with_decimal(least.low)
    return Math(f"{lead.text} = {value.text}", f"{lead.latex} = {value.latex}")


def _lead(least: Least) -> Line:
    verb = " is" if least.low == least.high else " has"
    return ("the least ", chain(M), " with ", *_condition(least.of), verb)


@phrase.register
def _bounded(of: Bounded) -> Line:
    return ("some constant ", chain(M), " has ", *_condition(of))


@phrase.register
def _least(least: Least) -> Line:
    if least.low == sp.oo:
        return ("no constant ", chain(M), " has ", *_condition(least.of))
    return (*_lead(least), " ", _value(least))


@blocks.register
def _least_apart(least: Least) -> list[Block]:
    if least.low == sp.oo:
        return [Paragraph(finished(phrase(least)))]
    return [Paragraph(finished((*_lead(least), ":"))), Display((("", (_value(least),)),))]


def _map(it: Inverts) -> Line:
    function = chain(it.image.x, "==", it.function)
    return (function, " maps ", *phrase(it.source), " onto ", *phrase(it.image))


@phrase.register
def _inverts(it: Inverts) -> Line:
    return (*_map(it), ", with the inverse ", chain(it.source.x, "==", it.inverse))


@blocks.register
def _inverts_apart(it: Inverts) -> list[Block]:
    inverse = chain(it.source.x, "==", it.inverse)
    return [Paragraph((*_map(it), ", with the inverse")), Display((("", (inverse,)),))]
