"""A whole module, with a function called `sampler`, from a source of choices."""

import re
from typing import NamedTuple

from . import definitions, expressions, statements
from .expanding import Offer, Writer

RULES = expressions.RULES | statements.RULES | definitions.RULES
_LIBRARIES = ["collections", "contextlib", "copy", "dataclasses", "functools", "itertools", "math"]
_AT_TOP = ["<binding>", "<function>", "<function>", "<class>", "<class>\n<subclass>", "<compound>"]
_INSIDE = ["<binding>"] * 5 + ["<compound>"] * 6 + ["<change>"] * 2 + ["<function>"]
#: Each with what it offers. `comparing` knows the parameters by their names.
_PARAMETERS = {
    "a": "?num a\n?var a",
    "n": "?int n\n?count n",
    "b=1.5": "?num b\n?pos b",
    "j=2": "?int j\n?count j",
    "cap=None": "?seen (1 if cap is None else cap)",
    "flag=True": "?bool flag",
    "w=(1, 2.5, 3)": "?tuple w",
    "memo=[1, 2, 3]": "?seq memo\n?seen memo[0]",
}


class Case(NamedTuple):
    text: str
    #: Whether the parameters that have defaults are left to them.
    defaults: bool = True


def with_imports(body):
    names = [name for name in [*_LIBRARIES, "random"] if re.search(rf"(?<![.\w]){name}\b", body)]
    head = [f"import {', '.join(names)}"] * bool(names) + ["import numpy as np"] * ("np." in body)
    return "\n".join([*head, body, ""])


def generate(source):
    w = Writer(source, {**RULES, "outer": ["global"]}, with_numpy=source.random() > 0.6)
    _generators(w)
    for _ in range(w.pick([1, 0, 1, 2])):
        w.write(w.pick(_AT_TOP), depth=2)
    if w.chance(0.08):
        w.write("<stateful>")
    if w.offers and w.chance(0.3):
        w.write("<binding>\n<change>")
    _sampler(w)
    return Case(with_imports("\n".join(w.lines)), defaults=not w.chance(0.3))


def _generators(w):
    for _ in range(1 + w.chance(0.15)):
        w.write("<generator>")
    _offer_unit(w, 0)


def _offer_unit(w, indent):
    """So that even the last and simplest hole can be a draw."""
    last = w.offers[-1]
    for sort in ("source", "unit", "atom"):
        w.offers.append(Offer(sort, f"{last.text}.random()", indent, False, True))
    w.offers.append(Offer("atom", w.expanded("<const>", 1), indent, False, False))


def _sampler(w):
    chosen = [each for each in _PARAMETERS if w.chance(0.12)]
    given = ["rng"] * (w.with_numpy and w.chance(0.4))
    w.rules["outer"] = ["nonlocal"]
    w.write(f"def sampler({', '.join(given + chosen)}):")
    if given:
        w.write("?numpy rng", 4)
        _offer_unit(w, 4)
    width = w.pick([1, 2, 2, 3])
    for offers in [*map(_PARAMETERS.get, chosen), f"?leap return {', '.join(['<num>'] * width)}"]:
        w.write(offers, 4)
    if w.chance(0.03):
        w.write("<generator>", 4)
    if "memo=[1, 2, 3]" in chosen and w.chance(0.2):
        w.write("memo[<index>] += <num>", 4)
    for _ in range(w.pick([1, 2, 2, 3])):
        if len(w.lines) < 24:
            w.write(w.pick(_INSIDE) if not w.chance(0.08) else "<stateful>", 4)
    w.leave(4)
    seen = [o.text for o in w.offers if o.sort == "seen" and w.fits(o.text, False)][-5:]
    seen += ["<num>"] * (width - len(seen))
    w.write(f"return {', '.join(' + '.join(seen[i::width]) for i in range(width))}", 4)
